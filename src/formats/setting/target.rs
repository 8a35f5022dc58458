//! What a setting is for. Names may hold dots, so each dot of its path is tried as the end of the name.

use super::{Setting, unquoted};
use crate::error::{Error, Result};
use crate::model::{Key, Model, NameOf, NodeId, Owner};
use crate::text::{quoted, suggestion};

pub struct Target {
    pub subject: Subject,
    pub key: Key,
    /// The part of the key's value, such as `every` in `pace.every`.
    pub part: Option<String>,
}

/// What has the key.
pub enum Subject {
    Nodes(Vec<NodeId>),
    /// A resource or a shift, which the model lists `under` one of its keys.
    Listed {
        under: Key,
        name: String,
    },
    Model,
}

/// A key, and perhaps a part of its value.
pub struct KeyPath {
    key: Key,
    part: Option<String>,
}

impl KeyPath {
    /// Reads `time` or `pace.every`.
    fn parse(text: &str) -> Option<Self> {
        let Some((key, part)) = text.split_once('.') else {
            let key = Key::named(text)?;
            return Some(Self { key, part: None });
        };
        let key = Key::named(key).filter(|key| key.has_parts())?;
        let part = unquoted(part).unwrap_or_else(|| part.to_owned());
        Some(Self {
            key,
            part: Some(part),
        })
    }

    fn on(self, subject: Subject) -> Target {
        Target {
            subject,
            key: self.key,
            part: self.part,
        }
    }
}

/// Reads a path such as `demand.items`, which starts with a key of the model itself.
pub fn model_key(path: &str) -> Option<KeyPath> {
    KeyPath::parse(path).filter(|path| path.key.stands_on(Owner::Model))
}

impl Setting {
    pub fn target(&self, model: &Model) -> Result<Target> {
        let path = match self.node.as_str() {
            "" => self.key.clone(),
            node => format!("{node}.{}", self.key),
        };
        // Spaces around the path are a slip, unless a name really has them.
        for path in [&path, path.trim()] {
            for (dot, _) in path.rmatch_indices('.') {
                if let Some(key) = KeyPath::parse(&path[dot + 1..])
                    && let Some(subject) = subject(model, &path[..dot], key.key)
                {
                    return Ok(key.on(subject));
                }
            }
        }
        match model_key(&path) {
            Some(key) => Ok(key.on(Subject::Model)),
            None => Err(self.why_not(model, path.trim())),
        }
    }

    fn why_not(&self, model: &Model, path: &str) -> Error {
        let dots = || path.rmatch_indices('.').map(|(dot, _)| dot);
        for dot in dots() {
            let name = &path[..dot];
            let Some(owner) = owner_named(model, name) else {
                continue;
            };
            let key = path[dot + 1..].split('.').next().unwrap_or_default();
            let error = match Key::parse(key, owner) {
                Ok(key) => Error::new(format!("{key} has no parts"), "set all of it"),
                Err(error) => error,
            };
            return match owner {
                Owner::Resource => error.about(NameOf::Resource.titled(name)),
                Owner::Shift => error.about(NameOf::Shift.titled(name)),
                _ => error.on_node(name),
            };
        }
        let before_a_key = dots().rfind(|&dot| KeyPath::parse(&path[dot + 1..]).is_some());
        let name = before_a_key.map_or(self.node.as_str(), |dot| &path[..dot]);
        let names =
            [NameOf::Node, NameOf::Resource, NameOf::Shift].map(|kind| model.names_of(kind));
        let remedy = suggestion(
            name,
            names.concat(),
            "use the name of one of the model's nodes",
        );
        Error::new(format!("there is no node {}", quoted(name)), remedy)
    }
}

fn owner_named(model: &Model, name: &str) -> Option<Owner> {
    if name == "*" || model.named(name).is_some() {
        Some(Owner::Node)
    } else if model.names_of(NameOf::Resource).contains(&name) {
        Some(Owner::Resource)
    } else if model.names_of(NameOf::Shift).contains(&name) {
        Some(Owner::Shift)
    } else {
        None
    }
}

/// What has this name and can have `key`. A shift may share its name with a node or a resource.
fn subject(model: &Model, name: &str, key: Key) -> Option<Subject> {
    if key.stands_on(Owner::Node) {
        if let Some(node) = model.named(name) {
            return Some(Subject::Nodes(vec![node]));
        }
        if name == "*" {
            let nodes = model.nodes().filter(|&node| can_have(model, node, key));
            return Some(Subject::Nodes(nodes.collect()));
        }
    }
    let under =
        if key.stands_on(Owner::Resource) && model.names_of(NameOf::Resource).contains(&name) {
            Key::Resources
        } else if key.stands_on(Owner::Shift) && model.names_of(NameOf::Shift).contains(&name) {
            Key::Shifts
        } else {
            return None;
        };
    let name = name.to_owned();
    Some(Subject::Listed { under, name })
}

/// Whether `*` takes in this node.
fn can_have(model: &Model, node: NodeId, key: Key) -> bool {
    let behaviour = model.behaviour(node);
    let makes_sense = match key {
        Key::Buffer => {
            !model.senders(node).is_empty()
                || model.inlets(node).any(|inlet| model.can_block(inlet))
        }
        Key::Stock => !model.inputs(node).is_empty(),
        Key::Mix => model.is_source(node),
        Key::Manual | Key::Walk => behaviour.values().has(Key::By),
        Key::Machines | Key::Mtbf | Key::Mttr => !behaviour.values().has(Key::At),
        _ => true,
    };
    makes_sense && key.suits(behaviour.node_type())
}
