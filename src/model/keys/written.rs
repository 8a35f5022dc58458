//! Values as people write them, before a key gives them a meaning: in a file, in `--set` or in the edit form.

use std::borrow::Cow;

use crate::error::Error;

/// Text from a file is a slice of that file, and that is how a reader finds the place of an error.
pub type Text<'t> = Cow<'t, str>;

/// One entry of a map: a key and its value.
pub type Keyed<'t> = (Text<'t>, Written<'t>);

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Written<'t> {
    Null,
    /// A number, a time or a keyword. All that comes from a file is of this kind.
    Scalar(Text<'t>),
    /// A user's own words, which stay as they are even where they look like a number or like `3*x`.
    Name(Text<'t>),
    List(Vec<Written<'t>>),
    Map(Vec<Keyed<'t>>),
    /// The value of an unknown key, which was not read.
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
        let entries = entries.into_iter().map(|(key, value)| (key.into(), value));
        Self::Map(entries.collect())
    }

    /// The text of a single value.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Scalar(text) | Self::Name(text) => Some(text),
            _ => None,
        }
    }

    /// The entries of a map. Any other value has none.
    pub fn entries(&self) -> &[Keyed<'t>] {
        match self {
            Self::Map(entries) => entries,
            _ => &[],
        }
    }

    /// The value under exactly this key.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let entry = self.entries().iter().find(|(own, _)| own == key);
        entry.map(|(_, value)| value)
    }

    /// The items of a list. Any other value is its own only item.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            single => std::slice::from_ref(single),
        }
    }
}

/// Keys may be written in any case, and with spaces around them.
pub fn is_same_key(written: &str, key: &str) -> bool {
    written.trim().eq_ignore_ascii_case(key)
}

/// Splits `50*cup` into 50 and `cup`.
pub fn split_repeat(text: &str) -> Option<(usize, &str)> {
    let (digits, item) = text.split_once('*')?;
    let bare_digits = digits.trim_end();
    if bare_digits.is_empty() || !bare_digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // A number that is too large to read is over the limit like any other large one.
    let copies = bare_digits.parse().unwrap_or(usize::MAX);
    // In `50 * cup` the spaces belong to the star.
    let has_spaces = bare_digits.len() < digits.len();
    Some((copies, if has_spaces { item.trim_start() } else { item }))
}

/// An error in what is written, and the texts that are nearest to it.
#[derive(Debug)]
pub struct Refusal<'a> {
    /// The nearest comes first.
    pub near: Vec<&'a str>,
    pub error: Error,
}

impl<'a> Refusal<'a> {
    /// An error in the value of `entry`.
    pub fn at((key, value): &'a Keyed, error: Error) -> Self {
        let mut near = Vec::from_iter(value.text());
        near.push(key);
        Self { near, error }
    }

    /// An error at the end of `path`, which leads into `entries` by keys, and perhaps to an item at last.
    pub fn along(entries: &'a [Keyed], path: &[String], error: Error) -> Self {
        let mut near: Vec<&str> = Vec::new();
        let mut entries = entries;
        let mut items: &[Written] = &[];
        for step in path {
            let exact = entries.iter().find(|(key, _)| key == step);
            let entry = exact.or_else(|| entries.iter().find(|(key, _)| is_same_key(key, step)));
            if let Some((key, value)) = entry {
                near.push(key);
                near.extend(value.text());
                entries = value.entries();
                items = value.items();
            } else {
                near.extend(
                    items
                        .iter()
                        .filter_map(Written::text)
                        .find(|text| text == step),
                );
            }
        }
        near.reverse();
        Self { near, error }
    }

    /// Adds a text to fall back on, where the place of the nearer ones is not known.
    pub fn or_near(mut self, text: &'a str) -> Self {
        self.near.push(text);
        self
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
