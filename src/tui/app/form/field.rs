//! One line of the form: what it is for, and its text.

use crate::formats::yaml;
use crate::model::{Form, Key, NodeType, Value, Values, Written};
use crate::tui::app::text_box::TextBox;

/// What a field belongs to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Subject {
    /// The selected node.
    Node,
    /// The resource or the shift of this name.
    Named(String),
    Model,
}

/// What a field sets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Key(Key),
    /// The standard deviation of the node's time. Typing one is the quick way to make a fixed time vary.
    Spread,
    NodeName,
}

impl Item {
    /// The key that it sets, or of which it sets a part.
    pub fn key(self) -> Option<Key> {
        match self {
            Self::Key(key) => Some(key),
            Self::Spread => Some(Key::Time),
            Self::NodeName => None,
        }
    }

    /// Its text for something that has these `values`. That is empty where it is not set.
    pub(super) fn text_in(self, values: &Values) -> String {
        let Some(value) = self.key().and_then(|key| values.get(key)) else {
            return String::new();
        };
        let written = value.written("");
        // A typed `sd` makes a gamma distribution, so such a time is shown as a mean and an `sd` again.
        let is_gamma = written.get("dist").and_then(Written::text) == Some("gamma");
        let part = |name| written.get(name).map(yaml::inline).unwrap_or_default();
        match self {
            Self::Key(Key::Time) if is_gamma => part("mean"),
            Self::Spread if is_gamma => part("sd"),
            Self::Spread | Self::NodeName => String::new(),
            Self::Key(Key::After) => as_plain_list(value).unwrap_or_else(|| yaml::inline(&written)),
            Self::Key(key) if *key.form() == Form::Text => value.text().unwrap_or("").to_owned(),
            Self::Key(_) => yaml::inline(&written),
        }
    }
}

/// Names as `saw, drill`, if they can be read back from that.
fn as_plain_list(value: &Value) -> Option<String> {
    let mut names = Vec::new();
    for item in value.items() {
        let name = item.text()?;
        if name.contains([',', '[', '{', '"']) || name.trim() != name {
            return None;
        }
        names.push(name);
    }
    Some(names.join(", "))
}

pub struct Field {
    pub subject: Subject,
    pub item: Item,
    /// The heading under which it stands. The first section has none.
    pub(super) section: String,
    pub text: TextBox,
    /// The text with which it started.
    offered: String,
}

impl Field {
    pub(super) fn new(subject: Subject, item: Item, section: &str, offered: String) -> Self {
        Self {
            subject,
            item,
            section: section.to_owned(),
            text: TextBox::offering(offered.clone()),
            offered,
        }
    }

    pub fn label(&self) -> &'static str {
        match self.item {
            Item::Key(key) => key.name(),
            Item::Spread => "sd",
            Item::NodeName => "name",
        }
    }

    /// A few words on what it means.
    pub fn help(&self) -> &'static str {
        match self.item {
            Item::Key(key) => key.help(),
            Item::Spread => "how much the time varies",
            Item::NodeName => "what the node is called",
        }
    }

    /// A value as it would be typed.
    pub fn example(&self) -> &'static str {
        match self.item {
            Item::Key(key) => key.example(),
            Item::Spread => "0.5",
            Item::NodeName => "paint",
        }
    }

    pub(super) fn is_changed(&self) -> bool {
        self.text.value() != self.offered
    }

    pub(super) fn is_shown_for(&self, node_type: NodeType) -> bool {
        match (&self.subject, self.item.key()) {
            (Subject::Node, Some(key)) => key.suits(node_type),
            _ => true,
        }
    }
}
