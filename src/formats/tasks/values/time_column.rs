//! Reading the cells of one column as times. The column as a whole settles what a single cell cannot.

use crate::error::Result;
use crate::formats::UnitChoice;
use crate::formats::sheet::{Cell, Content};
use crate::formats::tasks::words::{Title, TitleUnit};
use crate::time::{DecimalMark, Quantity, Unit, parse_number};

/// What the two parts of a time such as `1:30` are.
#[derive(Clone, Copy, PartialEq)]
enum TwoParts {
    HoursAndMinutes,
    MinutesAndSeconds,
    Unknown,
}

pub struct TimeColumn<'a> {
    pub column: usize,
    /// The unit of the column's bare numbers.
    pub unit: Option<TitleUnit>,
    /// A word that follows every number of the column, and is no unit that we know.
    pub own_word: Option<&'a str>,
    two_parts: TwoParts,
    /// Whether some clock time in the column has seconds. Then all were typed with their hours.
    has_seconds: bool,
    mark: DecimalMark,
}

impl<'a> TimeColumn<'a> {
    /// `filled` are the column's cells that are not blank, or a sample of them.
    pub fn new(
        column: usize,
        title: &Title,
        filled: impl Iterator<Item = &'a Cell> + Clone,
        mark: DecimalMark,
    ) -> Self {
        let mut unit = title.unit();
        let mut own_word = None;
        if unit.is_none() {
            own_word = word_after_numbers(filled.clone());
            unit = own_word.map(|word| TitleUnit {
                name: word.to_owned(),
                is_stated: true,
            });
        }
        let unit_name = unit
            .as_ref()
            .map_or(String::new(), |it| it.name.to_lowercase());
        let two_parts = if unit_name.starts_with('h') {
            TwoParts::HoursAndMinutes
        } else if unit_name.starts_with('m') && unit_name.contains(':') {
            TwoParts::MinutesAndSeconds
        } else {
            TwoParts::Unknown
        };
        let mut clocks = filled.filter(|cell| matches!(cell.content, Content::Clock { .. }));
        Self {
            column,
            unit,
            own_word,
            two_parts,
            has_seconds: clocks.any(|cell| !cell.text.ends_with(":00")),
            mark,
        }
    }

    /// Puts the unit that the user gives in the place of the one that was guessed.
    pub fn set_unit(&mut self, choice: &UnitChoice) {
        self.unit = choice.name().map(|name| TitleUnit {
            name: name.to_owned(),
            is_stated: false,
        });
        match choice {
            UnitChoice::Known(Unit::Hour) => self.two_parts = TwoParts::HoursAndMinutes,
            UnitChoice::Known(Unit::Minute) => self.two_parts = TwoParts::MinutesAndSeconds,
            _ => {}
        }
    }

    pub fn unit_name(&self) -> Option<&str> {
        self.unit.as_ref().map(|unit| unit.name.as_str())
    }

    /// The column's unit, if it is one that can be converted.
    pub fn known_unit(&self) -> Option<Unit> {
        self.unit_name().and_then(Unit::named)
    }

    pub fn has_stated_unit(&self) -> bool {
        self.unit.as_ref().is_some_and(|unit| unit.is_stated)
    }

    /// The time in a cell, with a unit only if the cell itself has one.
    pub fn read(&self, cell: &Cell) -> Result<Quantity> {
        match cell.content {
            Content::Text => self.read_text(&cell.text),
            // Whoever types 1:30 for 90 seconds gets an hour and a half from the spreadsheet.
            Content::Clock {
                shows_hours: true,
                shows_seconds: false,
            } => {
                if self.has_seconds || self.two_parts == TwoParts::HoursAndMinutes {
                    Quantity::parse(&cell.text, DecimalMark::Point)
                } else {
                    self.read_text(cell.text.strip_suffix(":00").unwrap_or(&cell.text))
                }
            }
            _ => cell.quantity(self.mark),
        }
    }

    /// The time in the text of a cell, or in one item of a list in a cell.
    pub fn read_text(&self, text: &str) -> Result<Quantity> {
        if text.matches(':').count() == 1 {
            let in_full = match self.two_parts {
                TwoParts::HoursAndMinutes => format!("{text}:00"),
                TwoParts::MinutesAndSeconds => format!("0:{text}"),
                TwoParts::Unknown => text.to_owned(),
            };
            return Quantity::parse(&in_full, self.mark);
        }
        let (number, word) = split_after_digits(text);
        if self.own_word.is_some_and(|own| own.starts_with(word)) {
            return Ok(Quantity {
                value: parse_number(number, self.mark)?,
                unit: None,
            });
        }
        parse_planned_time(text, self.mark)
    }
}

/// Reads a time as planning programs write it. They put `?` after an estimate, and `e` before the
/// unit of elapsed time, as in `2 edays`. A line has no days off, so that is the same as `2 days`.
pub fn parse_planned_time(text: &str, mark: DecimalMark) -> Result<Quantity> {
    let text = text.trim_end_matches('?');
    match elapsed_unit(text) {
        Some(unit) => Ok(Quantity {
            value: parse_number(split_after_digits(text).0, mark)?,
            unit: Some(unit),
        }),
        None => Quantity::parse(text, mark),
    }
}

/// The unit of a text that ends in elapsed time, as `3FS+2 edays` does.
pub fn elapsed_unit(text: &str) -> Option<Unit> {
    let (number, word) = split_after_digits(text);
    if number.is_empty() {
        return None;
    }
    Unit::named(word.strip_prefix('e')?)
}

/// The word after every number of a column, if it is no unit that we know. It may be in the singular
/// in some cells, as in `1 month` and `3 months`, and then the longest form is returned.
pub fn word_after_numbers<'a>(filled: impl Iterator<Item = &'a Cell>) -> Option<&'a str> {
    const LONGEST_WORD: usize = 24;
    let mut words = Vec::new();
    for cell in filled {
        let (_, word) = split_after_digits(&cell.text);
        let starts_with_number = cell.text.starts_with(|c: char| c.is_ascii_digit());
        if !starts_with_number || word.is_empty() || Unit::named(word).is_some() {
            return None;
        }
        words.push(word);
    }
    let longest = words.iter().copied().max_by_key(|word| word.len())?;
    let is_word = longest.starts_with(char::is_alphabetic) && longest.len() <= LONGEST_WORD;
    let is_shared = words.len() > 1 && words.iter().all(|word| longest.starts_with(word));
    if !is_word || !is_shared {
        return None;
    }
    Some(longest)
}

/// A text up to its last digit, and the word after that.
fn split_after_digits(text: &str) -> (&str, &str) {
    let number = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let word = text[number.len()..].trim_end_matches(['?', '.']).trim();
    (number, word)
}
