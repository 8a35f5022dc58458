//! Reading a value that is no list and no map: a time, a count, a share, a word or a name.

use super::written::is_same_key;
use super::{Form, Key, Value};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::NodeType;
use crate::text::{quoted, suggestion};
use crate::time::calendar::{self, Dates, Days, Hours};
use crate::time::{DecimalMark, Exact, Quantity, Time, parse_number};

/// Which value is being read, for messages.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    pub key: Key,
    /// The key and the parts that lead to the value, as in `pause.every`.
    pub path: &'s str,
}

impl std::fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&quoted(self.path))
    }
}

/// `unit` is the model's, which a time is converted to.
pub fn single_value(
    form: &Form,
    text: &str,
    unit: Option<&str>,
    subject: Subject,
) -> Result<Value> {
    let about = |error: Error| error.about(subject);
    Ok(match form {
        Form::Name(kind) => Value::Name(*kind, text.to_owned()),
        Form::Flag => Value::Flag(flag(text, subject)?),
        Form::Word(words) => Value::Word(word(text, words, subject)?),
        Form::Type => Value::Type(NodeType::parse(text)?),
        Form::Integer => Value::Integer(integer(text, subject)?),
        Form::Count { least } => Value::Count(count(text, *least, subject)?),
        Form::Time => Value::Time(time(text, unit, subject)?),
        Form::Share => Value::Share(share(text, subject)?),
        Form::Days => Value::Days(Days::parse(text).map_err(about)?),
        Form::Hours => Value::Hours(Hours::parse(text).map_err(about)?),
        Form::Date => Value::Date(calendar::parse_date(text).map_err(about)?),
        Form::Dates => Value::Dates(Dates::parse(text).map_err(about)?),
        _ => Value::Text(text.to_owned()),
    })
}

fn time(text: &str, unit: Option<&str>, subject: Subject) -> Result<Time> {
    let quantity = Quantity::parse(text, DecimalMark::Point);
    let quantity = quantity.map_err(|error| error.about(subject))?;
    let time = quantity.in_unit(unit)?;
    if time < Time::ZERO {
        let cause = format!("{subject} is negative ({time})");
        return Err(Error::new(cause, "use 0 or more"));
    }
    Ok(time)
}

fn flag(text: &str, subject: Subject) -> Result<bool> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => {
            let cause = format!("{subject} is {}", quoted(text));
            Err(Error::new(cause, "write `true` or `false`"))
        }
    }
}

fn word(text: &str, words: &[&'static str], subject: Subject) -> Result<&'static str> {
    let found = words.iter().find(|word| is_same_key(text, word));
    found.copied().ok_or_else(|| {
        let choices: Vec<String> = words.iter().map(|word| quoted(word)).collect();
        let otherwise = format!("write {} or a number", choices.join(", "));
        let remedy = suggestion(text, words.iter().copied(), &otherwise);
        Error::new(format!("{subject} cannot be {}", quoted(text)), remedy)
    })
}

fn number(text: &str, subject: Subject) -> Result<Exact> {
    parse_number(text, DecimalMark::Point).map_err(|error| error.about(subject))
}

fn integer(text: &str, subject: Subject) -> Result<i32> {
    let number = number(text, subject)?;
    match number.as_whole() {
        Some(whole) if whole.abs() <= limits::FACTOR.into() => Ok(whole as i32),
        _ => Err(Error::new(
            format!("{subject} is {number}"),
            "use a whole number from -1,000,000 to 1,000,000",
        )),
    }
}

fn count(text: &str, least: u32, subject: Subject) -> Result<u32> {
    let number = number(text, subject)?;
    let cause = match number.as_whole() {
        Some(whole) if whole > limits::FACTOR.into() => {
            format!("{subject} is {number}, over the limit of 1,000,000")
        }
        Some(whole) if whole >= least.into() => return Ok(whole as u32),
        _ => format!("{subject} is {number}"),
    };
    let remedy = format!("use a whole number from {least} to 1,000,000");
    Err(Error::new(cause, remedy))
}

fn share(text: &str, subject: Subject) -> Result<Exact> {
    let share = match text.trim().strip_suffix('%') {
        Some(percent) => number(percent, subject)?.over(100)?,
        None => number(text, subject)?,
    };
    if share < Exact::ZERO || share > Exact::ONE {
        let cause = format!("{subject} is {}", quoted(text));
        let remedy = "write a share from 0% to 100%, with its percent sign";
        return Err(Error::new(cause, remedy));
    }
    Ok(share)
}
