//! The cells for a workbook's numbers, clocks and dates.
//!
//! Workbooks hold these as floats. Here each becomes the decimal text that `Content` describes, so
//! that everything after this is exact.

use calamine::{ExcelDateTime, ExcelDateTimeType};

use crate::formats::sheet::{Cell, Content};
use crate::time::Unit;

const MILLISECONDS_IN_A_DAY: u64 = 86_400_000;
/// A clock of more days than this would not fit into an integer as milliseconds.
const LONGEST_CLOCK: f64 = 1e9;
/// The number of the day after 31 December 9999, the last that a spreadsheet can show.
const END_OF_DATES: f64 = 2_958_466.0;

/// The year from which a workbook counts its days.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum DateSystem {
    #[default]
    From1900,
    /// Older versions of Excel for the Mac count from here.
    From1904,
}

pub fn number(value: f64, unit: Option<Unit>) -> Cell {
    if !value.is_finite() {
        return Cell::of(Content::Error, "#NUM!");
    }
    // A spreadsheet shows 15 digits. Those after them are the noise of its binary arithmetic.
    let rounded: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    Cell::of(Content::Number(unit), &rounded.to_string())
}

/// A length of time, which a workbook gives in days.
pub fn clock(days: f64, shows_hours: bool, shows_seconds: bool) -> Cell {
    if !(0.0..LONGEST_CLOCK).contains(&days) {
        return number(days, Some(Unit::Day));
    }
    let content = Content::Clock {
        shows_hours,
        shows_seconds,
    };
    Cell::of(content, &clock_text(milliseconds(days)))
}

/// A date, which a workbook gives as the days since the start of its date system.
pub fn date(days: f64, system: DateSystem) -> Cell {
    if !(0.0..END_OF_DATES).contains(&days) {
        // This is what a spreadsheet shows for such a date.
        return Cell::of(Content::Error, "####");
    }
    let whole_days = milliseconds(days) / MILLISECONDS_IN_A_DAY;
    let time_of_day = milliseconds(days) % MILLISECONDS_IN_A_DAY;
    let midnight = ExcelDateTime::new(
        whole_days as f64,
        ExcelDateTimeType::DateTime,
        system == DateSystem::From1904,
    );
    let (year, month, day, ..) = midnight.to_ymd_hms_milli();
    let mut text = format!("{year:04}-{month:02}-{day:02}");
    if time_of_day > 0 {
        let is_before_ten = time_of_day < 10 * 3_600_000;
        text += if is_before_ten { " 0" } else { " " };
        text += &clock_text(time_of_day);
    }
    Cell::of(Content::Date, &text)
}

/// A date that the file gives as text, such as `2026-01-31T08:30:00`.
pub fn iso_date(text: &str) -> Cell {
    let text = text.trim();
    let text = text.strip_suffix("T00:00:00").unwrap_or(text);
    Cell::of(Content::Date, &text.replace('T', " "))
}

/// The days in a time with no date, written as `PT1H30M` or as `01:30:00`.
pub fn iso_days(text: &str) -> Option<f64> {
    let text = text.trim();
    if let Some(duration) = text.strip_prefix('P') {
        return duration_days(duration);
    }
    // Some programs put a time on day zero of the workbook's calendar, and differ on which that is.
    let time = ["1899-12-30T", "1899-12-31T", "T"]
        .iter()
        .find_map(|day_zero| text.strip_prefix(day_zero))
        .unwrap_or(text);
    let mut parts = time.trim_end_matches('Z').split(':');
    let hours: u32 = parts.next()?.parse().ok()?;
    let minutes: u32 = parts.next()?.parse().ok()?;
    let seconds: f64 = parts.next().unwrap_or("0").parse().ok()?;
    Some(f64::from(hours) / 24.0 + f64::from(minutes) / 1440.0 + seconds / 86_400.0)
}

/// `duration` is what follows the `P`, such as `1DT2H30M`.
fn duration_days(duration: &str) -> Option<f64> {
    let (whole_days, time) = duration.split_once('T').unwrap_or((duration, ""));
    let mut days = 0.0;
    if !whole_days.is_empty() {
        // Months and years have no fixed length, so only days are taken.
        days += whole_days.strip_suffix('D')?.parse::<f64>().ok()?;
    }
    for part in time.split_inclusive(char::is_alphabetic) {
        let (amount, letter) = part.split_at_checked(part.len() - 1)?;
        let in_a_day = match letter {
            "H" => 24.0,
            "M" => 1440.0,
            "S" => 86_400.0,
            _ => return None,
        };
        days += amount.parse::<f64>().ok()? / in_a_day;
    }
    Some(days)
}

fn milliseconds(days: f64) -> u64 {
    (days * MILLISECONDS_IN_A_DAY as f64).round() as u64
}

/// `h:mm:ss`, with the milliseconds after it if there are any.
fn clock_text(milliseconds: u64) -> String {
    let hours = milliseconds / 3_600_000;
    let minutes = milliseconds / 60_000 % 60;
    let seconds = milliseconds / 1000 % 60;
    match milliseconds % 1000 {
        0 => format!("{hours}:{minutes:02}:{seconds:02}"),
        fraction => format!("{hours}:{minutes:02}:{seconds:02}.{fraction:03}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_keeps_its_value() {
        let text = |days, system| date(days, system).text.into_string();
        assert_eq!(text(46024.0, DateSystem::From1900), "2026-01-02");
        assert_eq!(text(46024.25, DateSystem::From1900), "2026-01-02 06:00:00");
        assert_eq!(text(44562.75, DateSystem::From1904), "2026-01-02 18:00:00");
        assert_eq!(text(46023.9999999999, DateSystem::From1900), "2026-01-02");
        assert_eq!(
            iso_date("2026-01-02T06:00:00"),
            date(46024.25, DateSystem::From1900)
        );
    }

    #[test]
    fn only_a_time_with_no_date_has_a_length() {
        for text in ["PT6H", "P0DT5H60M", "06:00:00", "1899-12-31T06:00:00Z"] {
            assert_eq!(iso_days(text).map(milliseconds), Some(21_600_000), "{text}");
        }
        for text in ["2026-01-02", "2026-01-02T06:00:00", "P1M", "PT6"] {
            assert_eq!(iso_days(text), None, "{text}");
        }
    }
}
