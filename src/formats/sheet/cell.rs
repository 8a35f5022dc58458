//! One cell of a table: its value as text, and the type that says how to read that text.

use crate::error::{Error, Result};
use crate::text::quoted;
use crate::time::{DecimalMark, Quantity, Unit, parse_number};

/// What a spreadsheet program writes into a text file for a formula that failed.
const ERROR_TEXTS: [&str; 9] = [
    "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#Н/Д",
];
const WORDS_FOR_NOTHING: [&str; 7] = ["none", "n/a", "na", "nan", "null", "nil", "нет"];
/// A text of this many bytes or more is not tried as a number.
const TOO_LONG_FOR_A_NUMBER: usize = 48;

/// The type of a cell. A text file has only `Text` and `Error`; a workbook has them all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
    Text,
    /// A number, with the unit of time that its format shows. Its text has a decimal point in
    /// every language.
    Number(Option<Unit>),
    /// A number that is formatted as a time. Its text is always `h:mm:ss`, and the fields tell
    /// which of these parts the user sees.
    Clock {
        shows_hours: bool,
        shows_seconds: bool,
    },
    /// A day, or a moment of one. Its text is `2026-01-31` or `2026-01-31 08:30:00`, whatever the
    /// format shows.
    Date,
    /// The result of a formula that failed, such as `#REF!`.
    Error,
    /// A formula with no saved result.
    Unsaved,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Cell {
    pub text: Box<str>,
    pub content: Content,
    /// The number of spaces that stood before the text. Some exports show an outline that way.
    pub indent: u8,
    /// Whether this cell repeats the one above it, because the two are merged.
    pub is_merged: bool,
}

impl Cell {
    /// A cell for text as the user typed it, with the space around it taken off.
    pub fn of_text(text: &str) -> Self {
        let trimmed = text.trim_matches(is_invisible);
        let spaces = text.bytes().take_while(|&byte| byte == b' ').count();
        let content = if ERROR_TEXTS.contains(&trimmed) {
            Content::Error
        } else {
            Content::Text
        };
        Self {
            text: with_ascii_digits(trimmed),
            content,
            indent: u8::try_from(spaces).unwrap_or(u8::MAX),
            is_merged: false,
        }
    }

    /// A cell whose text is already in the form that its type asks for.
    pub fn of(content: Content, text: &str) -> Self {
        Self {
            text: text.into(),
            content,
            ..Self::default()
        }
    }

    /// A formula with no saved result. It needs some text, since empty cells are not stored.
    pub fn unsaved() -> Self {
        Self::of(Content::Unsaved, "=")
    }

    pub fn of_boolean(value: bool) -> Self {
        Self::of_text(if value { "TRUE" } else { "FALSE" })
    }

    /// Whether the cell is empty, or holds a dash or a word that stands for nothing.
    pub fn is_blank(&self) -> bool {
        let is_dash = |c: char| matches!(c, '-' | '–' | '—' | '−');
        if self.text.chars().all(is_dash) {
            return true;
        }
        // Longer texts cannot be one of the words, so they need not be copied to lower case.
        let is_short = self.text.len() <= "нет".len();
        is_short && WORDS_FOR_NOTHING.contains(&self.text.to_lowercase().as_str())
    }

    /// Whether the cell looks like a number or a duration, even an ambiguous one such as `1,250`.
    pub fn is_numeric(&self) -> bool {
        match self.content {
            Content::Number(_) | Content::Clock { .. } => true,
            Content::Text => looks_numeric(without_estimate_mark(&self.text)),
            Content::Date | Content::Error | Content::Unsaved => false,
        }
    }

    /// The cell's bare number as a float. It serves to tell what a column or a row is; no result
    /// is computed from it.
    pub fn roughly(&self) -> Option<f64> {
        let number: f64 = self.text.replace(',', ".").parse().ok()?;
        if !number.is_finite() {
            return None;
        }
        Some(number)
    }

    /// The cell as a length of time, with the unit that its text or its format gives.
    ///
    /// `mark` is the decimal mark of the table's text cells. A cell that may hold another time than
    /// the user sees in it is refused.
    pub fn quantity(&self, mark: DecimalMark) -> Result<Quantity> {
        match self.content {
            Content::Number(unit) => Ok(Quantity {
                value: parse_number(&self.text, DecimalMark::Point)?,
                unit,
            }),
            Content::Clock {
                shows_hours,
                shows_seconds,
            } => self.clock_quantity(shows_hours, shows_seconds),
            Content::Date => Err(Error::new(
                format!(
                    "the cell holds a date, {}, and not a length of time",
                    quoted(&self.text)
                ),
                "format it as a number or as [h]:mm:ss, and type the time again",
            )),
            Content::Text | Content::Error | Content::Unsaved => {
                Quantity::parse(without_estimate_mark(&self.text), mark)
            }
        }
    }

    /// Someone who types `1:30` for 90 seconds gets an hour and a half from a spreadsheet. So a
    /// clock is trusted only if its format lets the user see what it really holds.
    fn clock_quantity(&self, shows_hours: bool, shows_seconds: bool) -> Result<Quantity> {
        if !shows_hours && !self.text.starts_with("0:") {
            return Err(Error::new(
                format!(
                    "the cell holds {}, but its format hides the hours",
                    quoted(&self.text)
                ),
                "type it with its hours, as in 0:01:30, or format it as h:mm:ss",
            ));
        }
        if !shows_seconds && let Some(as_shown) = self.text.strip_suffix(":00") {
            // The parser refuses a clock of two parts as ambiguous, and says how to write it.
            return Quantity::parse(as_shown, DecimalMark::Point);
        }
        Quantity::parse(&self.text, DecimalMark::Point)
    }
}

/// White space, the end-of-file mark of DOS, the zero-width space and the byte-order mark.
fn is_invisible(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\x1a' | '\u{200b}' | '\u{feff}')
}

/// Planning programs put a question mark after a duration that is an estimate.
fn without_estimate_mark(text: &str) -> &str {
    text.trim_end_matches('?')
}

fn looks_numeric(text: &str) -> bool {
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    if !has_digit || text.len() >= TOO_LONG_FOR_A_NUMBER {
        return false;
    }
    let is_part_of_number = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | ':');
    text.chars().all(is_part_of_number) || Quantity::parse(text, DecimalMark::Point).is_ok()
}

/// East Asian keyboards may type a number in full-width forms, as in `１２．５`. Such a number gets
/// ASCII digits, and any other text stays as it is.
fn with_ascii_digits(text: &str) -> Box<str> {
    let mut number = String::new();
    for c in text.chars() {
        match c {
            '.' | '．' => number.push('.'),
            '０'..='９' => number.extend(char::from_digit(u32::from(c) - u32::from('０'), 10)),
            _ => return text.into(),
        }
    }
    number.into()
}
