//! Numbers and durations as people write them. What could mean two things is refused.

use std::str::FromStr;

use super::{Cycle, Exact, Time, Unit};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::quoted;

/// What the other numbers of a file show its decimal mark to be. It settles `1,250` and `1.250`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum DecimalMark {
    #[default]
    Point,
    Comma,
}

impl DecimalMark {
    /// `Comma` where some of `numbers` can only be read with a decimal comma.
    pub fn shown_by<'a>(numbers: impl IntoIterator<Item = &'a str>) -> Self {
        let is_evidence = |number: &str| {
            let number = number
                .trim_end_matches(|c: char| !c.is_ascii_digit())
                .trim();
            number.matches(',').count() == 1
                && number.rfind(',') > number.rfind('.')
                && !is_grouped(number, ',')
        };
        if numbers.into_iter().any(is_evidence) {
            Self::Comma
        } else {
            Self::Point
        }
    }
}

/// A duration as written, perhaps with a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quantity {
    pub value: Exact,
    pub unit: Option<Unit>,
}

impl Quantity {
    /// Reads `2.5`, `7/3`, `90 s`, `1h 30min` or `0:01:30`.
    pub fn parse(text: &str, mark: DecimalMark) -> Result<Self> {
        let text = text.trim();
        if text.contains(':') {
            return clock(text, mark);
        }
        let (number, unit, mut rest) = split_unit(text)?;
        let mut value = parse_number(number, mark)?;
        while let (Some(unit), false) = (unit, rest.is_empty()) {
            let (number, Some(part_unit), after) = split_unit(rest)? else {
                return Err(not_a_number(text));
            };
            if text.contains('-') {
                return Err(not_a_number(text));
            }
            value = value.plus(part_unit.convert(parse_number(number, mark)?, unit)?)?;
            rest = after;
        }
        Ok(Self { value, unit })
    }

    /// The value in the model's unit.
    pub fn in_unit(self, model_unit: Option<&str>) -> Result<Time> {
        let Some(unit) = self.unit else {
            return Ok(self.value);
        };
        let written = || quoted(&format!("{} {}", self.value, unit.symbol()));
        match model_unit.map(|name| (name, Unit::named(name))) {
            Some((_, Some(target))) => Ok(unit.convert(self.value, target)?),
            Some((name, None)) => Err(Error::new(
                format!(
                    "{} cannot be converted to the model's unit {}",
                    written(),
                    quoted(name)
                ),
                format!(
                    "write a bare number, or make the model's unit one of {}",
                    Unit::SYMBOLS
                ),
            )),
            None => Err(Error::new(
                format!(
                    "{} has a unit, but other times in the model have none",
                    written()
                ),
                "say what those are in, with `unit: min` in a model file or `time (min)` in a table's header",
            )),
        }
    }

    /// The unit for a file that declares none: the first one written, if every time has one.
    pub fn common_unit(quantities: impl IntoIterator<Item = Self>) -> Option<Unit> {
        let mut units = quantities
            .into_iter()
            .filter(|it| it.unit.is_some() || !it.value.is_zero())
            .map(|it| it.unit);
        units.next()?.filter(|_| units.all(|unit| unit.is_some()))
    }
}

/// Splits `90 s ...` into its number, its unit and the rest.
fn split_unit(text: &str) -> Result<(&str, Option<Unit>, &str)> {
    let is_exponent = |at: usize, c| {
        matches!(c, 'e' | 'E')
            && text[at + 1..].starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '-')
    };
    let start = text
        .char_indices()
        .find(|&(at, c)| c.is_alphabetic() && !is_exponent(at, c));
    let Some((start, _)) =
        start.filter(|&(at, _)| text[..at].contains(|c: char| c.is_ascii_digit()))
    else {
        return Ok((text, None, ""));
    };
    let end = text[start..]
        .find(|c: char| c.is_ascii_digit())
        .map_or(text.len(), |at| start + at);
    let unit = Unit::named(&text[start..end]).ok_or_else(|| {
        Error::new(
            format!(
                "{} in {} is not a unit of time",
                quoted(text[start..end].trim()),
                quoted(text)
            ),
            format!("write a bare number, or use {}", Unit::SYMBOLS),
        )
    })?;
    Ok((&text[..start], Some(unit), &text[end..]))
}

fn clock(text: &str, mark: DecimalMark) -> Result<Quantity> {
    let parts: Vec<&str> = text.splitn(4, ':').collect();
    if !parts
        .iter()
        .all(|part| part.starts_with(|c: char| c.is_ascii_digit()))
    {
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
    let minutes = parse_number(hours, mark)?
        .times(60)?
        .plus(parse_number(minutes, mark)?)?;
    Ok(Quantity {
        value: minutes.times(60)?.plus(parse_number(seconds, mark)?)?,
        unit: Some(Unit::Second),
    })
}

/// Reads an integer, a decimal with a point, a comma or an exponent, or `n/d`.
pub fn parse_number(text: &str, mark: DecimalMark) -> Result<Exact> {
    let text = text.trim();
    let Some((numerator, denominator)) = text.split_once('/') else {
        return decimal(text, text, mark);
    };
    let denominator = decimal(denominator.trim(), text, mark)?;
    if denominator.is_zero() {
        return Err(not_finite(text));
    }
    decimal(numerator.trim(), text, mark)?
        .over(denominator)
        .map_err(|_| out_of_range(text))
}

/// Reads a cycle number or a count of items: `41`, `1e12`.
pub fn parse_cycle(text: &str) -> Result<Cycle> {
    match parse_number(text, DecimalMark::Point)?.as_whole() {
        Some(cycle @ 0..=limits::CYCLE) => Ok(cycle),
        Some(1..) => Err(limits::cycle_too_large()),
        _ => Err(Error::new(
            format!("{} is not a number of cycles", quoted(text)),
            "use a whole number, 0 or more",
        )),
    }
}

/// `whole` is the text that messages quote.
fn decimal(text: &str, whole: &str, mark: DecimalMark) -> Result<Exact> {
    if let Some(number) = short_decimal(text, mark) {
        return Ok(number);
    }
    let magnitude = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    if ["inf", "infinity", "nan", "∞"]
        .iter()
        .any(|word| magnitude.trim_start_matches('.').eq_ignore_ascii_case(word))
    {
        return Err(not_finite(whole));
    }
    let (mantissa, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
    let (integer, places) = split_at_mark(mantissa, whole, mark)?;
    let separator = integer.chars().find(|c| !c.is_ascii_digit());
    let exponent_digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let well_formed = separator.is_none_or(|separator| is_grouped(integer, separator))
        && places
            .bytes()
            .chain(exponent_digits.bytes())
            .all(|byte| byte.is_ascii_digit())
        && !exponent_digits.is_empty()
        && integer.len() + places.len() > 0;
    if !well_formed {
        return Err(not_a_number(whole));
    }
    let value = scaled(integer, places.trim_end_matches('0'), exponent)
        .ok_or_else(|| out_of_range(whole))?;
    Ok(if text.starts_with(['-', '−']) {
        value.negated()
    } else {
        value
    })
}

/// Bare digits, perhaps with the expected point: nearly every number of a file.
fn short_decimal(text: &str, mark: DecimalMark) -> Option<Exact> {
    let (mut digits, mut power) = (0u64, None);
    for byte in Some(text)
        .filter(|text| text.len() <= 18 && text.ends_with(|c: char| c.is_ascii_digit()))?
        .bytes()
    {
        match byte {
            b'0'..=b'9' => {
                (digits, power) = (
                    10 * digits + u64::from(byte - b'0'),
                    power.map(|power| 10 * power),
                )
            }
            b'.' if mark == DecimalMark::Point && power.is_none() => power = Some(1u64),
            _ => return None,
        }
    }
    Some(Exact::fraction(digits.into(), power.unwrap_or(1).into()))
}

fn scaled(integer: &str, places: &str, exponent: &str) -> Option<Exact> {
    let mut digits = integer
        .chars()
        .chain(places.chars())
        .filter_map(|c| c.to_digit(10));
    let digits = digits.try_fold(0i128, |sum, digit| {
        sum.checked_mul(10)?.checked_add(digit.into())
    })?;
    let exponent = exponent
        .parse::<i32>()
        .ok()?
        .checked_sub(i32::try_from(places.len()).ok()?)?;
    let power = 10i128.checked_pow(exponent.unsigned_abs())?;
    if exponent < 0 {
        Some(Exact::fraction(digits, power))
    } else {
        digits.checked_mul(power).map(Exact::whole)
    }
}

/// The parts before and after the decimal mark.
fn split_at_mark<'a>(
    mantissa: &'a str,
    whole: &str,
    mark: DecimalMark,
) -> Result<(&'a str, &'a str)> {
    let Some(at) = mantissa.rfind(['.', ',']) else {
        return Ok((mantissa, ""));
    };
    let (integer, places) = (&mantissa[..at], &mantissa[at + 1..]);
    let (found, expected) = (
        char::from(mantissa.as_bytes()[at]),
        if mark == DecimalMark::Comma { ',' } else { '.' },
    );
    if integer.contains(found) {
        return Ok((mantissa, ""));
    }
    if found != expected && is_grouped(mantissa, found) {
        return Err(Error::new(
            format!(
                "{} is ambiguous: `{found}` may separate thousands or decimals",
                quoted(whole)
            ),
            format!("write `{integer}{places}` or `{integer}{expected}{places}`"),
        ));
    }
    Ok((integer, places))
}

/// Whether `text` is digits in threes, as in `12,345,678`.
fn is_grouped(text: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = text.split_once(separator) else {
        return false;
    };
    (separator.is_whitespace() || matches!(separator, ',' | '.' | '_' | '\'' | '’'))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && rest
            .split(separator)
            .all(|group| group.len() == 3 && is_digits(group))
}

fn not_a_number(text: &str) -> Error {
    let cause = if text.is_empty() {
        "the value is empty".to_owned()
    } else {
        format!("{} is not a number", quoted(text))
    };
    Error::new(cause, "write a number such as `4`, `2.5` or `7/3`")
}

fn not_finite(text: &str) -> Error {
    Error::new(
        format!("{} is not a finite number", quoted(text)),
        "write a number such as `4`, `2.5` or `7/3`",
    )
}

fn out_of_range(text: &str) -> Error {
    Error::new(
        format!("{} is over the limit of 38 digits", quoted(text)),
        "use fewer digits, or another unit",
    )
}

impl FromStr for Exact {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_number(text, DecimalMark::Point)
    }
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
