//! New values for a model's keys, as `--set` and the dashboard's editor take them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::yaml;
use crate::error::{Error, Result};
use crate::model::{Change, Draft, Key, Keyed, Model, NodeId, NodeType, Written};
use crate::text::quoted;

/// A new value for a key or for a part of one, as in `pace.every`. An empty value or `none` removes it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setting {
    /// `*` stands for every node that can have the key.
    pub node: String,
    pub key: String,
    pub value: String,
}

impl std::fmt::Display for Setting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}={}", self.node, self.key, self.value)
    }
}

impl Setting {
    /// Reads `NODE.KEY=VALUE`. The node's name may itself hold dots and equals signs.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = || {
            Error::new(
                format!("{} is not NODE.KEY=VALUE", quoted(text)),
                "write it like `oven.time=12`",
            )
        };
        let (path, value) = text.rsplit_once('=').ok_or_else(malformed)?;
        let (node, key) = path.trim().rsplit_once('.').ok_or_else(malformed)?;
        Ok(Self {
            node: node.to_owned(),
            key: key.to_owned(),
            value: value.to_owned(),
        })
    }

    /// The one that makes this change to a key.
    pub fn of_change(change: &Change) -> Option<Self> {
        let value = change
            .to
            .as_ref()
            .map(yaml::inline)
            .or(change.key?.implied().map(str::to_owned))
            .unwrap_or_default();
        Some(Self {
            node: change.node.clone(),
            key: change.key?.name().to_owned(),
            value,
        })
    }

    /// The nodes that it is for, the key, and the part of that.
    pub fn target(&self, model: &Model) -> Result<(Vec<NodeId>, Key, Option<String>)> {
        let path = format!("{}.{}", self.node, self.key);
        let split_at = |dot: usize| {
            let (key, part) = path[dot + 1..]
                .split_once('.')
                .map_or((&path[dot + 1..], None), |(key, part)| (key, Some(part)));
            Some((
                &path[..dot],
                Key::named(key).filter(|key| part.is_none() || key.has_parts())?,
                part.map(str::to_owned),
            ))
        };
        let splits: Vec<_> = path
            .rmatch_indices('.')
            .take(16)
            .filter_map(|(dot, _)| split_at(dot))
            .collect();
        match splits
            .iter()
            .find(|(node, ..)| model.named(node).is_some() || *node == "*")
            .or(splits.last())
            .cloned()
        {
            Some(("*", key, part)) if model.named("*").is_none() => {
                let can_have = |&node: &NodeId| match key {
                    Key::Buffer => model.inlets(node).any(|inlet| model.can_block(inlet)),
                    Key::Stock => !model.inputs(node).is_empty(),
                    key => key.suits(model.rule(node).kind.node_type()),
                };
                Ok((model.nodes().filter(can_have).collect(), key, part))
            }
            Some((node, key, part)) => Ok((vec![model.find(node)?], key, part)),
            None => Err(match model.find(&self.node) {
                Err(error) if self.node != "*" => error,
                _ => Key::parse(&self.key)
                    .err()
                    .unwrap_or_else(|| Error::new("this key has no parts", "set all of it"))
                    .on_node(&self.node),
            }),
        }
    }
}

/// What is typed for a key. `None` removes it.
pub fn value_of(key: Key, text: &str) -> Result<Option<Written<'static>>> {
    let text = text.trim();
    Ok(match key {
        _ if text.is_empty() => None,
        Key::Note => Some(Written::name(text)),
        _ if text.starts_with(['[', '{', '"']) => {
            Some(yaml::read_value(text).map_err(|error| error.about(key))?)
        }
        Key::After => Some(Written::List(
            text.split(',')
                .map(|name| Written::name(name.trim()))
                .collect(),
        )),
        _ if text.eq_ignore_ascii_case("none") => None,
        _ => Some(Written::scalar(text)),
    })
}

/// Applies all settings together, so that `time` and `first` may move past each other.
pub fn apply(model: &Model, settings: &[Setting]) -> Result<Model> {
    let mut edited: BTreeMap<NodeId, Vec<Keyed>> = BTreeMap::new();
    for setting in settings {
        let (nodes, key, part) = setting.target(model)?;
        for node in nodes {
            let entries = edited
                .entry(node)
                .or_insert_with(|| model.draft(node).written(""));
            set(
                entries,
                key,
                part.as_deref(),
                value_of(key, &setting.value).map_err(model.blame(node))?,
            )
            .map_err(model.blame(node))?;
        }
    }
    let (mut result, mut reshaped) = (model.clone(), BTreeMap::new());
    for (node, entries) in edited {
        let draft = Draft::read(model.name(node), &entries, model.unit())
            .map_err(|refusal| refusal.error.on_node(model.name(node)))?;
        let old = model.draft(node);
        if (
            &draft.after,
            &draft.note,
            draft.behaviour.rule.kind.node_type(),
        ) == (&old.after, &old.note, old.behaviour.rule.kind.node_type())
        {
            result.set_behaviour(node, draft.behaviour);
        } else {
            reshaped.insert(node, draft);
        }
    }
    if reshaped.is_empty() {
        return result
            .check_caps()
            .map(|()| result)
            .map_err(|(_, error)| error);
    }
    let drafts = result
        .nodes()
        .map(|node| reshaped.remove(&node).unwrap_or_else(|| result.draft(node)))
        .collect();
    result.rebuilt(drafts, model.name(model.final_node()))
}

fn put(
    entries: &mut Vec<Keyed<'static>>,
    key: &str,
    value: Option<Written<'static>>,
) -> Option<Written<'static>> {
    let old = entries
        .iter()
        .position(|(own, _)| own == key)
        .map(|at| entries.remove(at).1);
    entries.extend(value.map(|value| (key.to_owned().into(), value)));
    old
}

fn set(
    entries: &mut Vec<Keyed<'static>>,
    key: Key,
    part: Option<&str>,
    value: Option<Written<'static>>,
) -> Result<()> {
    let inputs = |entries: &[Keyed]| -> Vec<String> {
        let after = entries
            .iter()
            .filter(|(own, _)| own == Key::After.name())
            .flat_map(|(_, value)| value.items());
        after.filter_map(Written::text).map(str::to_owned).collect()
    };
    // A new limit leaves the end of a cap where it is.
    let part = part.or(
        (key == Key::Wip && value.as_ref().is_some_and(|it| it.text().is_some()))
            .then_some("limit"),
    );
    let Some(part) = part else {
        let new_type = (key == Key::Type)
            .then(|| {
                value
                    .as_ref()
                    .and_then(Written::text)
                    .map_or(Ok(NodeType::Op), NodeType::parse)
            })
            .transpose()?;
        put(entries, key.name(), value);
        // What the node can no longer have goes with the change.
        let inputs = inputs(entries);
        entries.retain_mut(|(own, value)| match (Key::named(own), value) {
            (Some(own), _) if new_type.is_some_and(|it| !own.suits(it)) => false,
            (Some(Key::Buffer | Key::Stock), value) if key == Key::After => {
                if let Written::Map(by_input) = value {
                    by_input.retain(|(name, _)| inputs.iter().any(|input| input == name));
                }
                !inputs.is_empty()
            }
            _ => true,
        });
        return Ok(());
    };
    let mut parts = match (put(entries, key.name(), None), key) {
        (Some(Written::Map(parts)), _) => parts,
        (Some(all), Key::Buffer | Key::Stock) => inputs(entries)
            .into_iter()
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .map(|name| (name.into(), all.clone()))
            .collect(),
        (Some(limit), Key::Wip) => vec![("limit".into(), limit)],
        (Some(mean @ Written::Scalar(_)), Key::Time | Key::Mttr) => {
            let family = if part == "sd" { "gamma" } else { "exponential" };
            vec![
                ("dist".into(), Written::scalar(family)),
                ("mean".into(), mean),
            ]
        }
        _ => Vec::new(),
    };
    let part = if matches!(key, Key::Buffer | Key::Stock) {
        part.to_owned()
    } else {
        part.trim().to_lowercase()
    };
    put(&mut parts, &part, value);
    let is_spent = parts.is_empty() || parts == [("start".into(), Written::scalar(0))];
    put(
        entries,
        key.name(),
        (!is_spent || part == "start").then_some(Written::Map(parts)),
    );
    Ok(())
}
