//! Numbers as people write them, with a decimal point or a decimal comma. What could mean two things is refused.

use std::str::FromStr;

use super::{Cycle, Exact};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::quoted;

const EXAMPLES: &str = "write a number such as `4`, `2.5` or `7/3`";

/// The decimal mark that a file uses. It decides whether `1,250` and `1.250` are read or refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum DecimalMark {
    #[default]
    Point,
    Comma,
}

impl DecimalMark {
    /// It is `Comma` if one of a file's `numbers` can only be read with a decimal comma.
    pub fn shown_by<'a>(numbers: impl IntoIterator<Item = &'a str>) -> Self {
        if numbers.into_iter().any(needs_decimal_comma) {
            Self::Comma
        } else {
            Self::Point
        }
    }

    fn character(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

fn needs_decimal_comma(text: &str) -> bool {
    let number = text.trim_end_matches(|c: char| !c.is_ascii_digit()).trim();
    let has_one_comma = number.matches(',').count() == 1;
    let comma_is_last_mark = number.rfind(',') > number.rfind('.');
    has_one_comma && comma_is_last_mark && !is_grouped(number, ',')
}

/// Reads an integer, a decimal with a point, a comma or an exponent, or `n/d`.
pub fn parse_number(text: &str, mark: DecimalMark) -> Result<Exact> {
    let text = text.trim();
    let reader = NumberReader {
        written: text,
        mark,
    };
    let Some((numerator, denominator)) = text.split_once('/') else {
        return reader.decimal(text);
    };
    let denominator = reader.decimal(denominator.trim())?;
    if denominator.is_zero() {
        return Err(reader.not_finite());
    }
    let numerator = reader.decimal(numerator.trim())?;
    numerator
        .over(denominator)
        .map_err(|_| reader.too_many_digits())
}

/// Reads a cycle number or a count of items: `41`, `1e12`.
pub fn parse_cycle(text: &str) -> Result<Cycle> {
    match parse_number(text, DecimalMark::Point)?.as_whole() {
        Some(cycle) if cycle > limits::CYCLE => Err(limits::cycle_too_large()),
        Some(cycle) if cycle >= 0 => Ok(cycle),
        _ => Err(Error::new(
            format!("{} is not a number of cycles", quoted(text)),
            "use a whole number, 0 or more",
        )),
    }
}

impl FromStr for Exact {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_number(text, DecimalMark::Point)
    }
}

/// Reads a number, or one side of a fraction.
struct NumberReader<'a> {
    /// The whole number or fraction, which messages quote.
    written: &'a str,
    mark: DecimalMark,
}

impl NumberReader<'_> {
    fn decimal(&self, text: &str) -> Result<Exact> {
        let magnitude = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        // YAML writes these words after a full stop.
        let word = magnitude.trim_start_matches('.');
        if ["inf", "infinity", "nan", "∞"]
            .iter()
            .any(|known| word.eq_ignore_ascii_case(known))
        {
            return Err(self.not_finite());
        }
        let (mantissa, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
        let (integer, fraction) = self.split_at_mark(mantissa)?;
        if !is_well_formed(integer, fraction, exponent) {
            return Err(not_a_number(self.written));
        }
        let value = value_of(integer, fraction.trim_end_matches('0'), exponent)
            .ok_or_else(|| self.too_many_digits())?;
        let is_negative = text.starts_with(['-', '−']);
        Ok(if is_negative { value.negated() } else { value })
    }

    /// The parts before and after the decimal mark, which is the last point or comma.
    fn split_at_mark<'t>(&self, mantissa: &'t str) -> Result<(&'t str, &'t str)> {
        let Some(position) = mantissa.rfind(['.', ',']) else {
            return Ok((mantissa, ""));
        };
        let found = char::from(mantissa.as_bytes()[position]);
        let integer = &mantissa[..position];
        let fraction = &mantissa[position + 1..];
        if integer.contains(found) {
            // A mark that stands several times separates thousands.
            return Ok((mantissa, ""));
        }
        let expected = self.mark.character();
        if found != expected && is_grouped(mantissa, found) {
            return Err(Error::new(
                format!(
                    "{} is ambiguous: `{found}` may separate thousands or decimals",
                    quoted(self.written)
                ),
                format!("write `{integer}{fraction}` or `{integer}{expected}{fraction}`"),
            ));
        }
        Ok((integer, fraction))
    }

    fn not_finite(&self) -> Error {
        Error::new(
            format!("{} is not a finite number", quoted(self.written)),
            EXAMPLES,
        )
    }

    fn too_many_digits(&self) -> Error {
        Error::new(
            format!("{} is over the limit of 38 digits", quoted(self.written)),
            "use fewer digits, or another unit",
        )
    }
}

fn is_well_formed(integer: &str, fraction: &str, exponent: &str) -> bool {
    let integer_is_sound = match integer.chars().find(|c| !c.is_ascii_digit()) {
        Some(separator) => is_grouped(integer, separator),
        None => true,
    };
    let has_a_digit = !integer.is_empty() || !fraction.is_empty();
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    integer_is_sound
        && has_a_digit
        && is_digits(fraction)
        && !exponent.is_empty()
        && is_digits(exponent)
}

/// The value of a well-formed number, if it fits.
fn value_of(integer: &str, fraction: &str, exponent: &str) -> Option<Exact> {
    let mut digits: i128 = 0;
    // The separators of thousands are skipped.
    for digit in integer
        .chars()
        .chain(fraction.chars())
        .filter_map(|c| c.to_digit(10))
    {
        digits = digits.checked_mul(10)?.checked_add(digit.into())?;
    }
    let places = i32::try_from(fraction.len()).ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(places)?;
    let power = 10i128.checked_pow(exponent.unsigned_abs())?;
    if exponent < 0 {
        Some(Exact::fraction(digits, power))
    } else {
        digits.checked_mul(power).map(Exact::whole)
    }
}

/// Whether `text` is digits in groups of three, as in `12,345,678`.
fn is_grouped(text: &str, separator: char) -> bool {
    let is_separator =
        separator.is_whitespace() || matches!(separator, ',' | '.' | '_' | '\'' | '’');
    let Some((first, rest)) = text.split_once(separator) else {
        return false;
    };
    let first_is_sound =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first);
    is_separator
        && first_is_sound
        && rest
            .split(separator)
            .all(|group| group.len() == 3 && is_digits(group))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn not_a_number(text: &str) -> Error {
    if text.is_empty() {
        return Error::new("the value is empty", EXAMPLES);
    }
    Error::new(format!("{} is not a number", quoted(text)), EXAMPLES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_numbers_settle_the_decimal_mark() {
        let mark = DecimalMark::shown_by(["1,250", "2,5 s"]);
        assert_eq!(parse_number("1,250", mark), Ok(Exact::fraction(5, 4)));
        assert!(parse_number("1.250", mark).is_err());
        assert_eq!(
            DecimalMark::shown_by(["1,250", "1,234.5"]),
            DecimalMark::Point
        );
    }
}
