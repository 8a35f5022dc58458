//! Durations as people write them: `2.5`, `90 s`, `1h 30min` or `0:01:30`.

use super::number::not_a_number;
use super::{DecimalMark, Exact, Time, Unit, parse_number};
use crate::error::{Error, Result};
use crate::text::quoted;

/// A duration as it was written, perhaps with a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quantity {
    pub value: Exact,
    pub unit: Option<Unit>,
}

impl Quantity {
    /// A duration of several parts, such as `1h 30min`, gets the unit of its first part.
    pub fn parse(text: &str, mark: DecimalMark) -> Result<Self> {
        let text = text.trim();
        if text.contains(':') {
            return parse_clock(text, mark);
        }
        let first = Part::at_start_of(text)?;
        let mut value = parse_number(first.number, mark)?;
        let Some(unit) = first.unit else {
            return Ok(Self { value, unit: None });
        };
        let mut rest = first.rest;
        while !rest.is_empty() {
            let part = Part::at_start_of(rest)?;
            let Some(part_unit) = part.unit else {
                return Err(not_a_number(text));
            };
            // It would be unclear which of the parts a minus sign belongs to.
            if text.contains('-') {
                return Err(not_a_number(text));
            }
            value = value.plus(part_unit.convert(parse_number(part.number, mark)?, unit)?)?;
            rest = part.rest;
        }
        Ok(Self {
            value,
            unit: Some(unit),
        })
    }

    /// The value in the model's unit.
    pub fn in_unit(self, model_unit: Option<&str>) -> Result<Time> {
        let Some(unit) = self.unit else {
            return Ok(self.value);
        };
        if let Some(target) = model_unit.and_then(Unit::named) {
            return Ok(unit.convert(self.value, target)?);
        }
        let written = quoted(&format!("{} {}", self.value, unit.symbol()));
        Err(match model_unit {
            Some(name) => Error::new(
                format!(
                    "{written} cannot be converted to the model's unit {}",
                    quoted(name)
                ),
                format!(
                    "write a bare number, or make the model's unit one of {}",
                    Unit::SYMBOLS
                ),
            ),
            None => Error::new(
                format!("{written} has a unit, but other times in the model have none"),
                "say what those are in, with `unit: min` in a model file or `time (min)` in a table's header",
            ),
        })
    }

    /// The unit for a file that declares none: the first one written, if every time has one. A bare 0 needs none.
    pub fn common_unit(quantities: impl IntoIterator<Item = Self>) -> Option<Unit> {
        let mut first = None;
        for quantity in quantities {
            if quantity.unit.is_none() && !quantity.value.is_zero() {
                return None;
            }
            first = first.or(quantity.unit);
        }
        first
    }
}

/// One number and its unit, and the text after them.
struct Part<'a> {
    number: &'a str,
    unit: Option<Unit>,
    rest: &'a str,
}

impl<'a> Part<'a> {
    fn at_start_of(text: &'a str) -> Result<Self> {
        let Some(unit_start) = start_of_unit(text) else {
            return Ok(Self {
                number: text,
                unit: None,
                rest: "",
            });
        };
        let (number, after_number) = text.split_at(unit_start);
        let unit_length = after_number
            .find(|c: char| c.is_ascii_digit())
            .unwrap_or(after_number.len());
        let (name, rest) = after_number.split_at(unit_length);
        let Some(unit) = Unit::named(name) else {
            return Err(Error::new(
                format!(
                    "{} in {} is not a unit of time",
                    quoted(name.trim()),
                    quoted(text)
                ),
                format!("write a bare number, or use {}", Unit::SYMBOLS),
            ));
        };
        Ok(Self {
            number,
            unit: Some(unit),
            rest,
        })
    }
}

/// The position of the first letter, if a digit comes before it. The `e` of an exponent is no letter.
fn start_of_unit(text: &str) -> Option<usize> {
    let mut has_digit = false;
    for (position, character) in text.char_indices() {
        has_digit |= character.is_ascii_digit();
        let is_exponent = matches!(character, 'e' | 'E')
            && text[position + 1..].starts_with(|next: char| matches!(next, '0'..='9' | '+' | '-'));
        if character.is_alphabetic() && !is_exponent {
            return if has_digit { Some(position) } else { None };
        }
    }
    None
}

/// Reads `h:mm:ss`, as seconds.
fn parse_clock(text: &str, mark: DecimalMark) -> Result<Quantity> {
    let parts: Vec<&str> = text.splitn(4, ':').collect();
    let starts_with_digit = |part: &&str| part.starts_with(|c: char| c.is_ascii_digit());
    if !parts.iter().all(starts_with_digit) {
        return Err(not_a_number(text));
    }
    let [hours, minutes, seconds] = parts[..] else {
        return Err(Error::new(
            format!(
                "{} is ambiguous: hours and minutes, or minutes and seconds",
                quoted(text)
            ),
            "write it with units, as in `1 min 30 s`, or as h:mm:ss",
        ));
    };
    let hours = parse_number(hours, mark)?;
    let minutes = hours.times(60)?.plus(parse_number(minutes, mark)?)?;
    let seconds = minutes.times(60)?.plus(parse_number(seconds, mark)?)?;
    Ok(Quantity {
        value: seconds,
        unit: Some(Unit::Second),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minutes(text: &str) -> String {
        let time = Quantity::parse(text, DecimalMark::Point).and_then(|it| it.in_unit(Some("min")));
        time.map_or_else(|error| error.one_line(), |time| time.to_string())
    }

    #[test]
    fn reads_what_people_write() {
        let table = [
            ("0.10", "0.1"),
            ("010", "10"),
            (" 7 / 3 ", "7/3"),
            ("2,5", "2.5"),
            ("0,125", "0.125"),
            (".5", "0.5"),
            ("5.", "5"),
            ("1.5E+3", "1500"),
            ("25e-2", "0.25"),
            ("1\u{a0}200,5", "1200.5"),
            ("1,234.5", "1234.5"),
            ("1.234,5", "1234.5"),
            ("1,000,000", "1000000"),
            ("1_000", "1000"),
            ("90 s", "1.5"),
            ("2h", "120"),
            ("1,5 мин.", "1.5"),
            ("1h 30min", "90"),
            ("0:01:30", "1.5"),
            ("1e3 ms", "1/60"),
            ("−2", "-2"),
        ];
        for (text, value) in table {
            assert_eq!(minutes(text), value, "{text}");
        }
    }

    #[test]
    fn refuses_what_it_would_have_to_guess() {
        let table = [
            ("1,000", "is ambiguous"),
            ("1:30", "is ambiguous"),
            ("1 1/2", "not a number"),
            ("1 2", "not a number"),
            ("1.2.3", "not a number"),
            (".inf", "not a finite"),
            ("NaN", "not a finite"),
            ("1/0", "not a finite"),
            ("1e999999999", "38 digits"),
            ("1e-999999999", "38 digits"),
            ("5 kg", "not a unit"),
            ("0x10", "not a unit"),
            ("1h 30", "not a number"),
            ("2-3", "not a number"),
            (".", "not a number"),
            ("", "is empty"),
        ];
        for (text, cause) in table {
            assert!(minutes(text).contains(cause), "{text}: {}", minutes(text));
        }
    }
}
