//! Days of the week, hours and dates, as a model writes them.

use std::fmt;

use super::{DAY, Date, HOUR, MINUTE, Seconds};
use crate::error::{Error, Result};
use crate::text::quoted;

const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// Days of the week in a row, counted from Monday. They may run past Sunday, as in `sun-thu`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Days {
    first: i64,
    last: i64,
}

impl Days {
    pub const ALL: Self = Self { first: 0, last: 6 };

    /// Reads `mon`, `Monday` or `mon-fri`.
    pub fn parse(text: &str) -> Result<Self> {
        let (first, last) = split_range(text).unwrap_or((text, text));
        if let Some(first) = weekday(first)
            && let Some(last) = weekday(last)
        {
            return Ok(Self { first, last });
        }
        let cause = format!(
            "{} is no day of the week and no range of days",
            quoted(text)
        );
        Err(Error::new(
            cause,
            "write it like `sat`, `mon-fri` or `[mon, wed]`",
        ))
    }

    pub(super) fn contains(self, weekday: i64) -> bool {
        (weekday - self.first).rem_euclid(7) <= (self.last - self.first).rem_euclid(7)
    }
}

impl fmt::Display for Days {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |weekday: i64| &WEEKDAYS[weekday as usize][..3];
        if self.first == self.last {
            f.write_str(short(self.first))
        } else {
            write!(f, "{}-{}", short(self.first), short(self.last))
        }
    }
}

fn weekday(text: &str) -> Option<i64> {
    let text = text.trim().to_lowercase();
    if text.len() < 3 {
        return None;
    }
    let position = WEEKDAYS.iter().position(|name| name.starts_with(&text))?;
    Some(position as i64)
}

fn split_range(text: &str) -> Option<(&str, &str)> {
    text.split_once("..")
        .or_else(|| text.split_once(['-', '–']))
}

/// A part of a day. One that ends no later than it begins runs past midnight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Hours {
    pub(super) from: Seconds,
    to: Seconds,
}

impl Hours {
    /// Reads `06:00-14:00`.
    pub fn parse(text: &str) -> Result<Self> {
        let (from, to) = split_range(text).unwrap_or_default();
        if let Some(from) = time_of_day(from)
            && let Some(to) = time_of_day(to)
            && from < DAY
        {
            return Ok(Self { from, to });
        }
        Err(Error::new(
            format!("{} cannot be read as hours", quoted(text)),
            "write them like `06:00-14:00`, on a clock of 24 hours",
        ))
    }

    pub(super) fn length(self) -> Seconds {
        if self.to > self.from {
            self.to - self.from
        } else {
            self.to + DAY - self.from
        }
    }
}

impl fmt::Display for Hours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clock = |at: Seconds| format!("{:02}:{:02}", at / HOUR, at % HOUR / MINUTE);
        write!(f, "{}-{}", clock(self.from), clock(self.to))
    }
}

/// Reads `6:00` to `24:00`.
fn time_of_day(text: &str) -> Option<Seconds> {
    let (hours, minutes) = text.trim().split_once(':')?;
    if minutes.len() != 2 {
        return None;
    }
    let hours = Seconds::from(hours.parse::<u8>().ok()?);
    let minutes = Seconds::from(minutes.parse::<u8>().ok()?);
    let seconds = hours * HOUR + minutes * MINUTE;
    if minutes >= 60 || seconds > DAY {
        return None;
    }
    Some(seconds)
}

/// Reads `2027-01-04`.
pub fn parse_date(text: &str) -> Result<Date> {
    let text = text.trim();
    let is_in_place = |(position, byte): (usize, u8)| match position {
        4 | 7 => byte == b'-',
        _ => byte.is_ascii_digit(),
    };
    if text.len() != 10 || !text.bytes().enumerate().all(is_in_place) {
        let cause = format!("{} cannot be read as a date", quoted(text));
        return Err(Error::new(
            cause,
            "write year, month and day, as in `2027-01-04`",
        ));
    }
    text.parse().map_err(|_| {
        let cause = format!("the date {} does not exist", quoted(text));
        Error::new(
            cause,
            "check that the month has that day; the order is year, month, day",
        )
    })
}

/// Dates in a row, with both ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dates {
    pub(super) first: Date,
    pub(super) last: Date,
}

impl Dates {
    /// Reads `2027-03-26` or `2027-12-24..2027-12-31`.
    pub fn parse(text: &str) -> Result<Self> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let first = parse_date(first)?;
        let last = parse_date(last)?;
        if last < first {
            let cause = format!("{} ends before it begins", quoted(text));
            return Err(Error::new(cause, "put the earlier date first"));
        }
        Ok(Self { first, last })
    }
}

impl fmt::Display for Dates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}..{}", self.first, self.last)
        }
    }
}
