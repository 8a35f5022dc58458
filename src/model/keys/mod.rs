//! The keys of a model: one table that everything else is derived from.
//!
//! A value arrives as text, from a file, from `--set` or from the edit form, and is read as its key's row says.
//!
//! - `table`: one row for each key, which says where the key may stand and what form its value has.
//! - `form`: the forms that a value can take.
//! - `written`: a value as text, before it is read.
//! - `matching`: finds which of a key's forms the text is meant to have.
//! - `reader`: reads the text by that form.
//! - `single`: reads one number, word or name.
//! - `value`: the typed result, which can be turned into text again.
//! - `unknown`: explains a key that is not in the table.
//! - `feature`: what an engine must be able to do for each key.

mod feature;
mod form;
mod matching;
mod reader;
mod single;
mod table;
mod unknown;
mod value;
mod written;

use std::fmt;

pub use feature::{Feature, Features};
pub use form::{Form, NameOf, Part};
pub use reader::Reader;
pub use table::Key;
pub use value::{Value, Values};
pub use written::{Keyed, Refusal, Text, Written, is_same_key, split_repeat};

use super::NodeType;
use crate::error::Result;

/// What a key can stand on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Model,
    Shift,
    Resource,
    Node,
}

/// Keys that belong together, for a form or a manual.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    General,
    Work,
    Flow,
    Resources,
    Products,
    Failures,
    Calendar,
}

impl Group {
    pub fn title(self) -> &'static str {
        match self {
            Self::General => "general",
            Self::Work => "work",
            Self::Flow => "flow",
            Self::Resources => "people and machines",
            Self::Products => "products",
            Self::Failures => "failures",
            Self::Calendar => "calendar",
        }
    }
}

/// All that is known about one key.
struct Row {
    name: &'static str,
    /// The types of node that can have it.
    nodes: &'static [NodeType],
    /// What else can have it.
    others: &'static [Owner],
    /// Whether everything that can have it must have it.
    is_required: bool,
    form: Form,
    /// The value that means the same as leaving the key out.
    default: Option<&'static str>,
    /// What an engine must be able to do for a model that has this key.
    feature: Option<Feature>,
    group: Group,
    help: &'static str,
    example: &'static str,
    /// What people call it elsewhere, in lower case and without spaces.
    synonyms: &'static [&'static str],
}

impl Key {
    fn row(self) -> &'static Row {
        &table::ROWS[self as usize]
    }

    /// The keys that `owner` can have, in the order in which they are written.
    pub fn of(owner: Owner) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let all = Self::ALL.iter().copied();
        all.filter(move |key| key.stands_on(owner))
    }

    /// The keys that a node of some type can have.
    pub fn of_nodes() -> impl DoubleEndedIterator<Item = Self> + Clone {
        Self::of(Owner::Node)
    }

    /// The key of this name, in any case.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim();
        let mut all = Self::ALL.iter().copied();
        all.find(|key| key.name().eq_ignore_ascii_case(text))
    }

    /// The key of this name, if `owner` can have it.
    pub fn parse(text: &str, owner: Owner) -> Result<Self> {
        match Self::named(text) {
            Some(key) if key.stands_on(owner) => Ok(key),
            _ => Err(unknown::unknown_key(text, owner)),
        }
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn form(self) -> &'static Form {
        &self.row().form
    }

    pub fn group(self) -> Group {
        self.row().group
    }

    /// A few words on what it means.
    pub fn help(self) -> &'static str {
        self.row().help
    }

    /// A value for it, as it would be typed.
    pub fn example(self) -> &'static str {
        self.row().example
    }

    /// The value that it has when it is left out, if that can be written.
    pub fn implied(self) -> Option<&'static str> {
        self.row().default
    }

    pub fn is_required(self) -> bool {
        self.row().is_required
    }

    pub fn stands_on(self, owner: Owner) -> bool {
        match owner {
            Owner::Node => !self.row().nodes.is_empty(),
            other => self.row().others.contains(&other),
        }
    }

    /// Whether a node of this type can have it.
    pub fn suits(self, node_type: NodeType) -> bool {
        self.row().nodes.contains(&node_type)
    }

    /// Whether its value may be a map, so that `--set` can change a part of it.
    pub fn has_parts(self) -> bool {
        self.form().choices().iter().any(Form::is_map)
    }

    /// The key with its example, as a remedy shows it.
    pub fn usage(self) -> String {
        format!("`{}: {}`", self.name(), self.example())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_mentions_every_key() {
        let manual = concat!(
            include_str!("../../../docs/model.md"),
            include_str!("../../../docs/plant.md")
        );
        let is_mentioned = |key: &Key| {
            let name = key.name();
            manual.contains(&format!("`{name}`")) || manual.contains(&format!("`{name}: "))
        };
        let missing: Vec<&Key> = Key::ALL.iter().filter(|key| !is_mentioned(key)).collect();
        assert!(missing.is_empty(), "{missing:?}");
    }

    #[test]
    fn no_word_stands_for_two_keys() {
        let mut seen = std::collections::HashSet::new();
        for key in Key::ALL {
            assert!(seen.insert(key.name()), "{key}");
            for synonym in key.row().synonyms {
                assert!(seen.insert(synonym), "{synonym}");
            }
        }
    }
}
