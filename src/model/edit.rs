//! Changing a model's values, and telling what was changed.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Key, Model, NodeId, Rule, Values};
use crate::error::{Error, Result};
use crate::text::quoted;
use crate::time::{DecimalMark, Exact};

/// A new value for one key, as a user writes it. An empty value or `none` removes the key.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setting {
    pub node: String,
    pub key: String,
    pub value: String,
}

impl Setting {
    /// Reads `NODE.KEY=VALUE`. The node's name may itself hold dots and equals signs.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed =
            || Error::new(format!("{} is not NODE.KEY=VALUE", quoted(text)), "write it like `oven.time=12`");
        let (path, value) = text.rsplit_once('=').ok_or_else(malformed)?;
        let (node, key) = path.trim().rsplit_once('.').ok_or_else(malformed)?;
        let (node, key) = match node.rsplit_once('.') {
            Some((node, group)) if Key::parse(&format!("{group}.{key}")).is_ok() => (node, format!("{group}.{key}")),
            _ => (node, key.to_owned()),
        };
        Ok(Self { node: node.to_owned(), key, value: value.to_owned() })
    }
}

/// One value that differs between two versions of a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Change {
    pub node: NodeId,
    pub key: Key,
    pub from: Option<Exact>,
    pub to: Option<Exact>,
}

impl Change {
    pub fn setting(&self, model: &Model) -> Setting {
        let value = self.to.map(|value| value.to_string()).unwrap_or_default();
        Setting { node: model.name(self.node).to_owned(), key: self.key.name().to_owned(), value }
    }
}

impl Model {
    /// `rule` must be of the node's present type, which its inputs were checked against.
    pub fn set_rule(&mut self, node: NodeId, rule: Rule) {
        debug_assert_eq!(rule.kind.node_type(), self.rule(node).kind.node_type());
        Arc::make_mut(&mut self.rules)[node] = rule;
    }

    /// The rule that `node` would have with these values.
    pub fn rule_from(&self, node: NodeId, values: Values) -> Result<Rule> {
        values.into_rule(self.rule(node).kind.node_type()).map_err(|(_, error)| error.on_node(self.name(node)))
    }

    /// Applies all settings together, so that `time` and `first` may move past each other.
    pub fn with_settings(&self, settings: &[Setting]) -> Result<Self> {
        let mut edited = BTreeMap::new();
        for setting in settings {
            let node = self.find(&setting.node)?;
            let key = Key::parse(&setting.key).map_err(self.blame(node))?;
            let values = edited.entry(node).or_insert_with(|| self.rule(node).values());
            values[key] = self.read_value(key, &setting.value).map_err(self.blame(node))?;
            if key == Key::PaceEvery && values[key].is_none() && values[Key::PaceStart] == Some(Exact::ZERO) {
                values[Key::PaceStart] = None;
            }
        }
        let mut model = self.clone();
        for (node, values) in edited {
            model.set_rule(node, self.rule_from(node, values)?);
        }
        Ok(model)
    }

    fn read_value(&self, key: Key, text: &str) -> Result<Option<Exact>> {
        if text.trim().is_empty() || text.trim().eq_ignore_ascii_case("none") {
            return Ok(None);
        }
        key.read(text, DecimalMark::Point)?.in_unit(self.unit()).map(Some)
    }

    /// What differs from `before`, a version of the same graph.
    pub fn changes_since<'a>(&'a self, before: &'a Self) -> impl Iterator<Item = Change> + 'a {
        let compared = if Arc::ptr_eq(&self.rules, &before.rules) { 0 } else { self.node_count() };
        let nodes = self.nodes().take(compared).filter(|&node| self.rule(node) != before.rule(node));
        nodes.flat_map(|node| self.changes_at(node, before))
    }

    pub fn changes_at(&self, node: NodeId, before: &Self) -> impl Iterator<Item = Change> + use<> {
        let (from, to) = (before.rule(node).values(), self.rule(node).values());
        let keys = Key::ALL.into_iter().filter(move |&key| from[key] != to[key]);
        keys.map(move |key| Change { node, key, from: from[key], to: to[key] })
    }

    /// Whether the two differ in values only.
    pub fn has_structure_of(&self, other: &Self) -> bool {
        let same_type = |node| self.rule(node).kind.node_type() == other.rule(node).kind.node_type();
        self.graph == other.graph && self.nodes().all(same_type)
    }
}
