//! What to say about a key that is not known: it may be a slip of the YAML, another word for one of our
//! keys, one of our keys in the wrong place, or a spelling mistake.

use super::written::{Keyed, Written, is_same_key};
use super::{Key, Owner};
use crate::error::Error;
use crate::text::{quoted, suggestion};

/// The error for `text`, which is no key of `owner`.
pub fn unknown_key(text: &str, owner: Owner) -> Error {
    let word = text.to_lowercase().replace(['_', '-', ' '], "");
    let remedy = explained(&word, owner)
        .or_else(|| translated(&word, owner))
        .unwrap_or_else(|| by_spelling(text, owner));
    Error::new(format!("unknown key {}", quoted(text)), remedy)
}

/// The error for `text`, which is none of the `known` parts of a value.
pub fn unknown_part(text: &str, known: &[&str]) -> Error {
    let otherwise = format!("the keys here are {}", known.join(", "));
    let remedy = suggestion(text, known.iter().copied(), &otherwise);
    Error::new(format!("unknown key {}", quoted(text)), remedy)
}

/// Some words of the field have no single key of the same meaning.
fn explained(word: &str, owner: Owner) -> Option<String> {
    let remedy = match (word, owner) {
        ("setup" | "setuptime", Owner::Node) => {
            "write `changeover` for a set-up between products, or `first` for one at the start: the set-up and `time` together"
        }
        ("setup" | "setuptime", Owner::Resource) => "write `changeover`, as in `changeover: 3`",
        ("yield" | "fpy" | "quality", Owner::Node) => {
            "write `scrap` for what is lost: a yield of 95% is `scrap: 5%`"
        }
        ("lot" | "lotsize", Owner::Node) => {
            "write `pause: {every: 200, time: 10}` for a changeover after each lot, or `batch` if one machine works on a whole lot at once"
        }
        ("oee", Owner::Node | Owner::Resource) => {
            "write `uptime` for its availability, as in `uptime: 85%`, and `scrap` on an operation for its quality"
        }
        ("dist" | "sd" | "mean", Owner::Node) => {
            "put it under `time`, as in `time: {dist: gamma, mean: 4, sd: 1}`"
        }
        ("count" | "capacity", Owner::Node) => {
            "write `machines` for how many work side by side, or `buffer` for the places in front"
        }
        ("machines" | "people" | "operators" | "workers", Owner::Model) => {
            "list them under `resources`, as in `resources: {mill: 2, fitters: 3}`"
        }
        _ => return None,
    };
    Some(remedy.to_owned())
}

/// The word may be another name for a key, or a key that belongs elsewhere.
fn translated(word: &str, owner: Owner) -> Option<String> {
    let is_called_so =
        |key: &Key| key.name().replace('_', "") == word || key.row().synonyms.contains(&word);
    let key = Key::ALL.iter().copied().find(is_called_so)?;
    if key.stands_on(owner) {
        return Some(format!("write {key}, as in {}", key.usage()));
    }
    if key.name() != word {
        return None;
    }
    let place = if key.stands_on(Owner::Node) {
        "on a node"
    } else if key.stands_on(Owner::Resource) {
        "on a resource, under `resources`"
    } else if key.stands_on(Owner::Shift) {
        "on a shift, under `shifts`"
    } else {
        "at the top of the file, with no indent"
    };
    let otherwise = format!("{key} belongs {place}");
    Some(suggestion(word, Key::of(owner).map(Key::name), &otherwise))
}

fn by_spelling(text: &str, owner: Owner) -> String {
    let mut names: Vec<&str> = Key::of(owner).map(Key::name).collect();
    if owner == Owner::Model {
        names.insert(0, "version");
        names.push("nodes");
    }
    let otherwise = format!("the keys here are {}", names.join(", "));
    suggestion(text, names, &otherwise)
}

/// Inside braces, a stray comma or a missing space makes a key with no value. `previous` is the entry
/// before it.
pub fn slip_of_syntax((key, value): &Keyed, previous: Option<&Keyed>) -> Option<Error> {
    if *value != Written::Null {
        return None;
    }
    if key.contains(':') {
        let cause = format!("{} has no space after its colon", quoted(key));
        return Some(Error::new(cause, "write `key: value`"));
    }
    let (previous_key, previous_value) = previous?;
    let previous_text = previous_value.text()?;
    let mut takes_words = [Key::After, Key::Send, Key::Note].into_iter();
    if takes_words.any(|known| is_same_key(previous_key, known.name())) {
        let cause = format!(
            "unknown key {}: inside braces a comma ends the value of {}",
            quoted(key),
            quoted(previous_key)
        );
        let remedy =
            "put several inputs in brackets, as in `after: [a, b]`, and text with commas in quotes";
        return Some(Error::new(cause, remedy));
    }
    split_number(previous_text, key)
}

/// The error for `{time: 2,5}`, which YAML reads as a `time` of 2 and a key `5`.
pub fn split_number(before_comma: &str, after_comma: &str) -> Option<Error> {
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    if !starts_with_digit(before_comma) || !starts_with_digit(after_comma) {
        return None;
    }
    let cause = format!(
        "{} is ambiguous: inside braces a comma ends the value",
        quoted(&format!("{before_comma},{after_comma}"))
    );
    let remedy = format!(
        "write {} for a decimal, and no separator for thousands",
        quoted(&format!("{before_comma}.{after_comma}"))
    );
    Some(Error::new(cause, remedy))
}
