//! What a user can say about a file with flags, and how to spell it as flags again.

use std::fmt;
use std::ops::RangeInclusive;

use super::ColumnChoice;
use crate::error::{Error, Result};
use crate::text::quoted;
use crate::time::{DecimalMark, Quantity, Time, Unit};

/// What a user says about a file. Whatever is left out is guessed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Options {
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub sheet: Option<String>,
    pub header: Option<HeaderChoice>,
    pub rows: Option<RowRanges>,
    pub columns: Vec<ColumnChoice>,
    pub unit: Option<UnitChoice>,
    pub day: Option<WorkingDay>,
}

impl Options {
    /// These options as they are once the flags of `later` are typed after them.
    pub fn followed_by(&self, later: &Self) -> Self {
        let earlier = self.clone();
        let later = later.clone();
        Self {
            encoding: later.encoding.or(earlier.encoding),
            sheet: later.sheet.or(earlier.sheet),
            header: later.header.or(earlier.header),
            rows: later.rows.or(earlier.rows),
            columns: [earlier.columns, later.columns].concat(),
            unit: later.unit.or(earlier.unit),
            day: later.day.or(earlier.day),
        }
    }

    /// Only those options that mean nothing unless the file is a table.
    pub fn about_tables(&self) -> Self {
        Self {
            encoding: None,
            ..self.clone()
        }
    }

    /// The flags that give these options, ready to be pasted into a shell.
    pub fn flags(&self) -> String {
        let mut flags = Vec::new();
        if let Some(encoding) = self.encoding {
            flags.push(flag("encoding", encoding.name()));
        }
        if let Some(sheet) = &self.sheet {
            flags.push(flag("sheet", sheet));
        }
        if let Some(header) = self.header {
            flags.push(flag("header", header));
        }
        if let Some(rows) = &self.rows {
            flags.push(flag("rows", rows));
        }
        for choice in &self.columns {
            let value = format!("{}={}", choice.role.name(), choice.header);
            flags.push(flag("column", value));
        }
        if let Some(unit) = &self.unit {
            flags.push(flag("unit", unit.name().unwrap_or(NONE)));
        }
        if let Some(day) = self.day {
            flags.push(flag("day", format!("{}h", day.hours)));
        }
        flags.join(" ")
    }
}

/// The value of a flag which says that the table has no such thing.
const NONE: &str = "none";

fn flag(name: &str, value: impl fmt::Display) -> String {
    let value = value.to_string();
    // After a space, a value that starts with a dash would be taken for the next flag.
    let separator = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{separator}{}", shell_word(&value))
}

/// `text` as one word for a POSIX shell, in quotes only where it needs them.
fn shell_word(text: &str) -> String {
    let is_harmless =
        |character: char| character.is_alphanumeric() || "=,._-/#".contains(character);
    if !text.is_empty() && !text.starts_with(['#', '=']) && text.chars().all(is_harmless) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// The value of `--header`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeaderChoice {
    /// The number of the row that has the titles, counted from 1 as the file counts it.
    Row(usize),
    None,
}

impl HeaderChoice {
    pub fn parse(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case(NONE) {
            return Ok(Self::None);
        }
        row_number(
            text,
            "give the number of the row that has the titles, or `none`",
        )
        .map(Self::Row)
    }
}

impl fmt::Display for HeaderChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(number) => write!(f, "{number}"),
            Self::None => f.write_str(NONE),
        }
    }
}

fn row_number(text: &str, remedy: &str) -> Result<usize> {
    match text.trim().parse() {
        Ok(number) if number >= 1 => Ok(number),
        _ => Err(Error::new(
            format!("{} is not the number of a row", quoted(text)),
            remedy,
        )),
    }
}

/// Rows by their numbers in the file, written as in `2..9,12,15..`. A range includes both its ends.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RowRanges(Vec<RangeInclusive<usize>>);

impl RowRanges {
    /// The end of a range that goes on to the last row.
    const OPEN_END: usize = usize::MAX;
    const REMEDY: &str =
        "write the first and the last row as in 2..9, or a list as in 2..9,12,15..";

    pub fn parse(text: &str) -> Result<Self> {
        let ranges: Result<_> = text.split(',').map(Self::parse_range).collect();
        ranges.map(Self)
    }

    fn parse_range(text: &str) -> Result<RangeInclusive<usize>> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let first = row_number(first, Self::REMEDY)?;
        if last.trim().is_empty() {
            return Ok(first..=Self::OPEN_END);
        }
        let last = row_number(last, Self::REMEDY)?;
        if last < first {
            let cause = format!("{} ends before it starts", quoted(text));
            return Err(Error::new(cause, Self::REMEDY));
        }
        Ok(first..=last)
    }

    /// Adds a row as a range of its own.
    pub fn start_range(&mut self, row: usize) {
        self.0.push(row..=row);
    }

    /// Stretches the last range down to this row.
    pub fn extend_range(&mut self, row: usize) {
        match self.0.last_mut() {
            Some(range) => *range = *range.start()..=row,
            None => self.start_range(row),
        }
    }

    pub fn range_count(&self) -> usize {
        self.0.len()
    }

    pub fn contains(&self, row: usize) -> bool {
        self.0.iter().any(|range| range.contains(&row))
    }

    /// Whether the row's own number is written, as the first or the last of a range.
    pub fn names(&self, row: usize) -> bool {
        let is_an_end =
            |range: &RangeInclusive<usize>| row == *range.start() || row == *range.end();
        self.0.iter().any(is_an_end)
    }

    pub fn first(&self) -> usize {
        self.0.iter().map(|range| *range.start()).min().unwrap_or(1)
    }

    pub fn last(&self) -> usize {
        self.0.iter().map(|range| *range.end()).max().unwrap_or(1)
    }
}

impl fmt::Display for RowRanges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, range) in self.0.iter().enumerate() {
            if index > 0 {
                f.write_str(",")?;
            }
            write!(f, "{}", range.start())?;
            if *range.end() == Self::OPEN_END {
                f.write_str("..")?;
            } else if range.end() > range.start() {
                write!(f, "..{}", range.end())?;
            }
        }
        Ok(())
    }
}

/// The value of `--unit`: what the bare numbers among a table's times are in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum UnitChoice {
    Known(Unit),
    /// A word such as `months`, which is shown but never converted.
    Other(String),
    None,
}

impl UnitChoice {
    pub fn parse(text: &str) -> Result<Self> {
        const LONGEST_WORD: usize = 24;
        let text = text.trim();
        if text.eq_ignore_ascii_case(NONE) {
            return Ok(Self::None);
        }
        if let Some(unit) = Unit::named(text) {
            return Ok(Self::Known(unit));
        }
        let is_word = text.chars().all(char::is_alphabetic);
        if is_word && (1..=LONGEST_WORD).contains(&text.chars().count()) {
            return Ok(Self::Other(text.to_owned()));
        }
        Err(Error::new(
            format!("{} is not the name of a unit", quoted(text)),
            format!("use {}, a word of your own, or `none`", Unit::SYMBOLS),
        ))
    }

    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Known(unit) => Some(unit.symbol()),
            Self::Other(word) => Some(word),
            Self::None => None,
        }
    }
}

/// The value of `--day`: how long a day is in a project plan. Its week has five such days.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WorkingDay {
    pub hours: Time,
}

impl WorkingDay {
    pub const DAYS_IN_WEEK: i128 = 5;

    /// A bare number is in hours.
    pub fn parse(text: &str) -> Result<Self> {
        let hours = Quantity::parse(text, DecimalMark::Point)?.in_unit(Some("h"))?;
        if hours <= Time::ZERO || hours > Time::whole(24) {
            return Err(Error::new(
                format!("a working day cannot last {}", quoted(text)),
                "give a time above 0 and up to 24 h, such as 8h",
            ));
        }
        Ok(Self { hours })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_spell_themselves_as_flags() {
        let options = Options {
            encoding: Some(encoding_rs::KOI8_R),
            sheet: Some("Ann's line".to_owned()),
            header: Some(HeaderChoice::None),
            rows: Some(RowRanges::parse("2..9, 12,15..").unwrap()),
            columns: vec![ColumnChoice::parse("time=Time (s),4").unwrap()],
            unit: Some(UnitChoice::parse("minutes").unwrap()),
            day: Some(WorkingDay::parse("450 min").unwrap()),
        };
        assert_eq!(
            options.flags(),
            r"--encoding KOI8-R --sheet 'Ann'\''s line' --header none --rows 2..9,12,15.. --column 'time=Time (s),4' --unit min --day 7.5h"
        );
        assert_eq!(Options::default().flags(), "");
    }

    #[test]
    fn rows_include_both_ends_of_a_range() {
        let rows = RowRanges::parse("2..4,7,9..").unwrap();
        let contained: Vec<usize> = (1..=10).filter(|&row| rows.contains(row)).collect();
        assert_eq!(contained, [2, 3, 4, 7, 9, 10]);
        let named: Vec<usize> = (1..=10).filter(|&row| rows.names(row)).collect();
        assert_eq!(named, [2, 4, 7, 9]);
    }

    #[test]
    fn values_that_mean_nothing_are_refused() {
        for rows in ["", "0..4", "5..2", "a..b", "2..4,", "2-4"] {
            assert!(RowRanges::parse(rows).is_err(), "{rows}");
        }
        assert!(HeaderChoice::parse("0").is_err());
        assert!(UnitChoice::parse("5 min").is_err());
        assert!(WorkingDay::parse("25h").is_err());
    }
}
