//! Values as people write them, before a key gives them a meaning: in a file, in `--set` or in the editor.

use std::borrow::Cow;

use crate::error::Error;
use crate::text::{quoted, suggestion};

/// Text from a file is a slice of it, and that is how a reader finds the place of an error.
pub type Text<'t> = Cow<'t, str>;
pub type Keyed<'t> = (Text<'t>, Written<'t>);

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Written<'t> {
    Null,
    /// A number, a time or a keyword.
    Scalar(Text<'t>),
    /// A user's own words, which stay text even where they look like a number.
    Name(Text<'t>),
    List(Vec<Written<'t>>),
    Map(Vec<Keyed<'t>>),
    /// The value of an unknown key.
    Skipped,
}

impl<'t> Written<'t> {
    pub fn scalar(value: impl ToString) -> Self {
        Self::Scalar(value.to_string().into())
    }

    pub fn name(name: &str) -> Self {
        Self::Name(name.to_owned().into())
    }

    pub fn map<const N: usize>(entries: [(&'static str, Self); N]) -> Self {
        Self::Map(
            entries
                .into_iter()
                .map(|(key, value)| (key.into(), value))
                .collect(),
        )
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Scalar(text) | Self::Name(text) = self {
            Some(text)
        } else {
            None
        }
    }

    /// None, unless it is a map.
    pub fn entries(&self) -> &[Keyed<'t>] {
        if let Self::Map(entries) = self {
            entries
        } else {
            &[]
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries()
            .iter()
            .find(|(own, _)| own == key)
            .map(|(_, value)| value)
    }

    /// A list's items, or else itself.
    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self {
            items
        } else {
            std::slice::from_ref(self)
        }
    }
}

/// An error, and the texts nearest to it, nearest first.
#[derive(Debug)]
pub struct Refusal<'a> {
    pub near: Vec<&'a str>,
    pub error: Error,
}

impl<'a> Refusal<'a> {
    pub fn at((key, value): &'a Keyed, error: Error) -> Self {
        Self {
            near: value.text().into_iter().chain([&**key]).collect(),
            error,
        }
    }
}

impl From<Error> for Refusal<'_> {
    fn from(error: Error) -> Self {
        Self {
            near: Vec::new(),
            error,
        }
    }
}

/// The entry for each of the `known` keys, unless it is null. Any other key, or one given twice, is an error.
pub fn by_key<'a, 't, const N: usize>(
    entries: impl IntoIterator<Item = &'a Keyed<'t>>,
    known: [&str; N],
) -> Result<[Option<&'a Keyed<'t>>; N], Refusal<'a>> {
    let (mut found, mut previous) = ([None; N], None);
    for entry @ (key, _) in entries {
        let trimmed = key.trim();
        let error = match known
            .iter()
            .position(|known| known.eq_ignore_ascii_case(trimmed))
        {
            Some(index) if found[index].replace(entry).is_none() => {
                previous = Some(entry);
                continue;
            }
            Some(_) => Error::new(
                format!("the key {} is given twice", quoted(key)),
                "remove one of the two",
            ),
            None => unknown_key(entry, previous, &known),
        };
        return Err(Refusal {
            near: vec![key],
            error,
        });
    }
    Ok(found.map(|entry| entry.filter(|(_, value)| !matches!(value, Written::Null))))
}

fn unknown_key((key, value): &Keyed, previous: Option<&Keyed>, known: &[&str]) -> Error {
    let stands_alone = matches!(value, Written::Null);
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let follows =
        |name: &str| previous.is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case(name));
    match previous.and_then(|(before, value)| Some((before, value.text()?))) {
        Some((_, number))
            if stands_alone
                && starts_with_digit(key)
                && starts_with_digit(number)
                && !follows("after") =>
        {
            Error::new(
                format!(
                    "{} is ambiguous: inside braces a comma ends the value",
                    quoted(&format!("{number},{key}"))
                ),
                format!(
                    "write {} for a decimal, and no separator for thousands",
                    quoted(&format!("{number}.{key}"))
                ),
            )
        }
        _ if stands_alone && key.contains(':') => Error::new(
            format!("{} has no space after its colon", quoted(key)),
            "write `key: value`",
        ),
        Some((before, _)) if stands_alone && (follows("after") || follows("note")) => Error::new(
            format!(
                "unknown key {}: inside braces a comma ends the value of {}",
                quoted(key),
                quoted(before)
            ),
            "put several inputs in brackets, as in `after: [a, b]`, and text with commas in quotes",
        ),
        _ => {
            let nearest = || {
                suggestion(
                    key,
                    known.iter().copied(),
                    &format!("the keys here are {}", known.join(", ")),
                )
            };
            let translated = our_word_for(key).filter(|_| known.contains(&"after"));
            Error::new(
                format!("unknown key {}", quoted(key)),
                translated.map_or_else(nearest, str::to_owned),
            )
        }
    }
}

/// For a line designer's usual words, which are too far from our keys for a suggestion by spelling.
fn our_word_for(key: &str) -> Option<&'static str> {
    Some(
        match key.to_lowercase().replace(['_', '-', ' '], "").as_str() {
            "duration" | "cycletime" => "write `time`",
            "setup" | "setuptime" | "changeover" | "warmup" => {
                "write `first`: the set-up and `time` together"
            }
            "predecessors" | "dependson" | "input" | "inputs" => "write `after`",
            "servers" | "parallel" => "write `machines`",
            "queue" | "places" | "buffersize" => "write `buffer`",
            "tokens" | "initialtokens" | "pallets" => "write `stock`",
            "conwip" | "kanban" => "write `wip`",
            "toolchange" => "write `pause: {every: 10, time: 12}`",
            "dist" | "sd" | "mean" => {
                "put it under `time`, as in `time: {dist: gamma, mean: 4, sd: 1}`"
            }
            _ => return None,
        },
    )
}
