//! The model file. Only this module names `serde_yaml`, which is no longer maintained.
//!
//! Reading:
//! - `events`: the event parser, which tells where things stand in a file.
//! - `guard`: goes over the events first, and refuses what would harm the loader.
//! - `tree`: loads the file as a tree of source text.
//! - `templates`: finds the top-level keys that only hold the user's templates.
//! - `interpret`: makes the model from the rest of the tree.
//!
//! Saving:
//! - `write`: makes a new file.
//! - `splice`: changes only what differs in an existing file.
//! - `outline`: where each key and value stands in that file.
//! - `editor`: changes the text at those places.
//!
//! For editors:
//! - `schema`: the JSON Schema of the file.

mod editor;
mod events;
mod guard;
mod interpret;
#[cfg(test)]
mod limit_tests;
mod outline;
mod schema;
mod splice;
mod templates;
#[cfg(test)]
mod tests;
mod tree;
mod write;

use std::borrow::Cow;
use std::sync::LazyLock;

pub use splice::splice;
pub use write::{inline, write};

use super::decode::lines;
use crate::error::{Error, Place, Result};
use crate::model::{Model, Written, is_same_key};
use crate::text::quoted;
use outline::Located;

/// A JSON Schema of the model file, for editors.
pub static SCHEMA: LazyLock<String> = LazyLock::new(schema::schema);

pub fn read(text: &str) -> Result<Model> {
    let text = events::without_idle_tabs(text);
    let text = with_long_escapes(&text);
    let model = guard::check(&text)
        .and_then(|()| tree::parse(&text))
        .and_then(|top| interpret::model(&text, top));
    model.map_err(|error| left_by_pasting(&text).unwrap_or(error))
}

/// One value in brackets, braces or quotes.
pub fn read_value(text: &str) -> Result<Written<'static>> {
    let source = format!("value: {text}");
    if guard::check(&source).is_ok()
        && events::events(&source).all(|event| event.is_ok())
        && let Some(file) = Located::of_file(&source)
        && let Some(entry) = file.get("value")
    {
        return Ok(entry.value.written());
    }
    let cause = format!("{} is no list and no map", quoted(text));
    Err(Error::new(
        cause,
        "write it like `[5, 5, 8]` or `{every: 10, time: 12}`",
    ))
}

/// JSON writes an emoji as two escapes, `\ud83d\ude00`, and the loader takes only YAML's one, `\U0001f600`.
/// Two spaces after the closing quote make up for each shorter escape, so that all else stays in its place.
fn with_long_escapes(text: &str) -> Cow<'_, str> {
    let has_pair = text.contains("\\ud") || text.contains("\\uD");
    if !has_pair || !is_json(text) {
        return Cow::Borrowed(text);
    }
    let mut corrected = String::with_capacity(text.len());
    let mut padding = 0;
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        if let Some(joined) = surrogate_pair(rest) {
            corrected += &format!("\\U{:08x}", u32::from(joined));
            padding += 2;
            rest = &rest[12..];
            continue;
        }
        // In JSON, a backslash is always followed by one ASCII character that belongs to it.
        let length = if character == '\\' {
            2
        } else {
            character.len_utf8()
        };
        corrected += &rest[..length];
        rest = &rest[length..];
        if character == '"' {
            corrected += &" ".repeat(std::mem::take(&mut padding));
        }
    }
    Cow::Owned(corrected)
}

/// The character that `text` starts with, if it is written as two escapes.
fn surrogate_pair(text: &str) -> Option<char> {
    let unit = |at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let joined = char::decode_utf16([unit(0)?, unit(6)?]).next()?.ok()?;
    if joined.len_utf16() == 2 {
        Some(joined)
    } else {
        None
    }
}

fn is_json(text: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

/// Finds a code fence or a no-break space, as left by a paste from a web page. The loader's own error for these
/// points at the wrong place.
fn left_by_pasting(text: &str) -> Option<Error> {
    const NO_BREAK_SPACE: char = '\u{a0}';
    for (line, number) in lines(text).zip(1..) {
        if line.starts_with("```") {
            let error = Error::new(
                "this line is a Markdown code fence",
                "delete the lines of backticks",
            );
            return Some(error.at(Place::Line(number)));
        }
        if let Some((key, value)) = line.split_once(':')
            && !line.trim_start().starts_with('#')
            && (value.starts_with(NO_BREAK_SPACE)
                || key.trim_start_matches(' ').starts_with(NO_BREAK_SPACE))
        {
            let cause = "this line has a no-break space where YAML needs an ordinary one";
            return Some(Error::new(cause, "type the spaces again").at(Place::Line(number)));
        }
    }
    None
}

/// Whether `text` looks like a model file.
pub fn is_recognised(text: &str) -> bool {
    let is_nodes_key = |line: &str| {
        line.split_once(':')
            .is_some_and(|(key, _)| is_same_key(key, "nodes"))
    };
    text.trim_start().starts_with('{') || lines(text).any(is_nodes_key)
}

#[cfg(test)]
pub fn fits_schema(text: &str) -> bool {
    static VALIDATOR: LazyLock<jsonschema::Validator> = LazyLock::new(|| {
        jsonschema::validator_for(&serde_json::from_str(&SCHEMA).unwrap()).unwrap()
    });
    VALIDATOR.is_valid(&serde_yaml::from_str(text).unwrap())
}
