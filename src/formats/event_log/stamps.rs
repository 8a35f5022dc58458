//! The times in a log, in the spellings that programs export them in.

use jiff::civil::Date;

use crate::error::{Error, Result};
use crate::text::quoted;

const SECONDS_IN_A_DAY: f64 = 86_400.0;
/// Numbers in this range are seconds since 1970: the years 2001 to 2096.
const UNIX_SECONDS: std::ops::Range<f64> = 1e9..4e9;

/// Which comes first in a date such as `01/02/2026`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stamp {
    /// Seconds since 1970 for a date, and otherwise the number as it was written.
    pub value: f64,
    pub is_date: bool,
}

#[derive(Default)]
pub struct StampReader {
    pub date_order: Option<DateOrder>,
    /// The offset from UTC, in seconds, of the first time that had one. All times are put on that
    /// clock, so that lengths stay right across a change to summer time.
    first_offset: Option<f64>,
}

impl StampReader {
    pub fn with_order(date_order: Option<DateOrder>) -> Self {
        Self {
            date_order,
            first_offset: None,
        }
    }

    pub fn read(&mut self, text: &str) -> Result<Stamp> {
        if let Some(number) = plain_number(text) {
            return Ok(stamp_of_number(number));
        }
        if self.date_order.is_none() && needs_date_order(text) {
            return Err(Error::new(
                format!(
                    "in {}, either the day or the month may come first",
                    quoted(text)
                ),
                "add --dates day-first or --dates month-first",
            ));
        }
        match self.seconds(text) {
            Some(value) => Ok(Stamp {
                value,
                is_date: true,
            }),
            None => Err(Error::new(
                format!("{} is not a time", quoted(text)),
                "write it as in 2026-01-31 08:30:00, or name the right column with --column",
            )),
        }
    }

    fn seconds(&mut self, text: &str) -> Option<f64> {
        let (date, time) = split_date(text);
        let mut seconds = 0.0;
        if !date.is_empty() {
            seconds += days_since_1970(date, self.date_order)? * SECONDS_IN_A_DAY;
        }
        if time.is_empty() {
            return Some(seconds);
        }
        let clock_end = time.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
        let (clock, suffix) = time.split_at(clock_end.unwrap_or(time.len()));
        let time_of_day = clock_seconds(clock)?;
        let half_day = SECONDS_IN_A_DAY / 2.0;
        seconds += match suffix.trim() {
            "" => time_of_day,
            "AM" | "am" => time_of_day % half_day,
            "PM" | "pm" => time_of_day % half_day + half_day,
            zone => {
                let offset = offset_seconds(zone)?;
                time_of_day - offset + *self.first_offset.get_or_insert(offset)
            }
        };
        Some(seconds)
    }
}

/// Whether the text has a date such as `01/02/2026`. One with points always has its day first.
pub fn needs_date_order(text: &str) -> bool {
    let (date, _) = split_date(text);
    let first_part = date.split(['/', '-']).next().unwrap_or_default();
    date_parts(date).is_some() && first_part.len() <= 2 && !date.contains('.')
}

/// The order that this one date proves, by having a number over 12.
pub fn date_order_shown_by(text: &str) -> Option<DateOrder> {
    if !needs_date_order(text) {
        return None;
    }
    let [first, second, _] = date_parts(split_date(text).0)?;
    if first > 12 {
        Some(DateOrder::DayFirst)
    } else if second > 12 {
        Some(DateOrder::MonthFirst)
    } else {
        None
    }
}

/// A number with a point or a comma as its decimal mark.
pub fn plain_number(text: &str) -> Option<f64> {
    let number: f64 = match text.parse() {
        Ok(number) => number,
        Err(_) if text.contains(',') => text.replace(',', ".").parse().ok()?,
        Err(_) => return None,
    };
    // Larger numbers are no times, and their squares would not be finite.
    if number.abs() < 1e18 {
        Some(number)
    } else {
        None
    }
}

/// The seconds in `8:30`, `08:30:15` or `08:30:15.250`.
pub fn clock_seconds(clock: &str) -> Option<f64> {
    let mut parts = clock.split(':');
    let hours: u32 = parts.next()?.parse().ok()?;
    let minutes: u32 = parts.next()?.parse().ok()?;
    let seconds = parts.next().map_or(Some(0.0), plain_number)?;
    if minutes >= 60 || !(0.0..61.0).contains(&seconds) || parts.next().is_some() {
        return None;
    }
    Some(f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}

fn stamp_of_number(number: f64) -> Stamp {
    for seconds in [number, number / 1000.0] {
        if UNIX_SECONDS.contains(&seconds) {
            return Stamp {
                value: seconds,
                is_date: true,
            };
        }
    }
    Stamp {
        value: number,
        is_date: false,
    }
}

/// The date and the time of day. Either may be empty.
fn split_date(text: &str) -> (&str, &str) {
    let (first, rest) = text.split_once(['T', ' ']).unwrap_or((text, ""));
    if first.contains(':') {
        return ("", text);
    }
    (first.trim_end_matches(','), rest.trim_start())
}

fn date_parts(date: &str) -> Option<[i16; 3]> {
    let mut parts = date.split(['-', '/', '.']);
    let mut next = || parts.next()?.parse().ok();
    let numbers = [next()?, next()?, next()?];
    if parts.next().is_some() {
        return None;
    }
    Some(numbers)
}

fn days_since_1970(date: &str, order: Option<DateOrder>) -> Option<f64> {
    let [first, second, third] = date_parts(date)?;
    let [mut year, month, day] = if first > 31 {
        [first, second, third]
    } else if date.contains('.') || order? == DateOrder::DayFirst {
        [third, second, first]
    } else {
        [third, first, second]
    };
    if year < 100 {
        year += 2000;
    }
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    let seconds = date.duration_since(Date::constant(1970, 1, 1)).as_secs();
    Some(seconds as f64 / SECONDS_IN_A_DAY)
}

/// Reads `Z`, `UTC`, `+02`, `+0200` or `-05:30`.
fn offset_seconds(zone: &str) -> Option<f64> {
    if zone == "Z" || zone == "UTC" {
        return Some(0.0);
    }
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let (hours, minutes) = digits.split_at_checked(2)?;
    let mut seconds = 3600.0 * f64::from(hours.parse::<u8>().ok()?);
    if !minutes.is_empty() {
        seconds += 60.0 * f64::from(minutes.parse::<u8>().ok()?);
    }
    Some(if zone.starts_with('-') {
        -seconds
    } else {
        seconds
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_moment_in_every_spelling() {
        for text in [
            "2012-01-30T18:24:00",
            "2012-01-30 18:24:00+02:00",
            "2012/01/30 18:24:00.000",
            "30.01.2012 18:24",
            "1/30/2012 6:24 PM",
            "30/01/12, 18:24",
            "1327947840",
            "1327947840000",
        ] {
            let mut reader = StampReader::with_order(date_order_shown_by(text));
            assert_eq!(reader.read(text).unwrap().value, 1_327_947_840.0, "{text}");
        }
    }

    #[test]
    fn a_change_of_offset_changes_no_length() {
        let mut reader = StampReader::default();
        let before = reader.read("2026-03-29T01:30:00+01:00").unwrap();
        let after = reader.read("2026-03-29T03:30:00+02:00").unwrap();
        assert_eq!(after.value - before.value, 3600.0);
    }

    #[test]
    fn what_is_no_moment_is_refused() {
        for text in [
            "2026-02-30 08:00",
            "2026-02-03 08:61",
            "soon",
            "inf",
            "1/2/2026",
        ] {
            assert!(StampReader::default().read(text).is_err(), "{text}");
        }
    }
}
