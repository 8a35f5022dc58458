//! New values for a model's keys, as `--set` and the dashboard's editor take them.
//!
//! A setting changes the keys as they would be written in a file, and the keys are then read again. So a setting is
//! checked exactly as a file is.
//!
//! - `target`: finds the node, resource or shift that a setting is for.
//! - `entries`: changes the written keys of that target.

mod entries;
mod target;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::yaml;
use crate::error::{Error, Result};
use crate::model::{About, Change, Draft, Form, Key, Keyed, Model, NodeId, Reader, Written};
use crate::text::{is_unprintable, quoted};
use target::Subject;

/// A new value for a key or for a part of one, as in `pace.every`. An empty value or `none` removes it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setting {
    /// The name of a node, a resource or a shift. `*` stands for every node that can have the key, and an
    /// empty name for the model itself.
    pub node: String,
    pub key: String,
    pub value: String,
}

/// Spells it so that [`Setting::parse`] reads it back, whatever the names in it are.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.node.is_empty() {
            write!(f, "{}.", spelled(&self.node))?;
        }
        match self.key.split_once('.') {
            Some((key, part)) => write!(f, "{key}.{}", spelled(part))?,
            None => f.write_str(&self.key)?,
        }
        // The last `=` ends the key. In a list or a map, a name with one is in quotes, where it can be escaped.
        if self.value.starts_with(['[', '{', '"']) {
            write!(f, "={}", self.value.replace('=', "\\u003d"))
        } else {
            write!(f, "={}", self.value)
        }
    }
}

/// A name goes in JSON's quotes if a terminal would not show all of it, or if it would be taken for a flag.
fn spelled(name: &str) -> Cow<'_, str> {
    if name.trim() == name && !name.starts_with(['-', '"']) && !name.contains(is_unprintable) {
        return Cow::Borrowed(name);
    }
    let mut text = String::from('"');
    for character in name.chars() {
        if is_unprintable(character) || matches!(character, '"' | '\\') {
            text += &format!("\\u{:04x}", u32::from(character));
        } else {
            text.push(character);
        }
    }
    Cow::Owned(text + "\"")
}

/// The reverse of [`spelled`], for a name in quotes.
fn unquoted(text: &str) -> Option<String> {
    serde_json::from_str(text).ok()
}

impl Setting {
    /// Reads `NODE.KEY=VALUE`, or `KEY=VALUE` for a key of the model. A name may itself hold dots and equals
    /// signs, so which dot ends it is settled only by [`Self::target`].
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = || {
            let cause = format!("{} is not NODE.KEY=VALUE", quoted(text));
            Error::new(cause, "write it like `oven.time=12`")
        };
        let (path, value) = text.rsplit_once('=').ok_or_else(malformed)?;
        let setting = |node: &str, key: &str| Self {
            node: node.to_owned(),
            key: key.to_owned(),
            value: value.to_owned(),
        };
        if let Some(end) = path.find("\".")
            && let Some(node) = unquoted(&path[..=end])
        {
            return Ok(setting(&node, &path[end + 2..]));
        }
        // A dot inside a part that is in quotes belongs to that part.
        let unquoted_end = if path.ends_with('"') {
            path.rfind(".\"")
        } else {
            None
        };
        match path[..unquoted_end.unwrap_or(path.len())].rfind('.') {
            Some(dot) => Ok(setting(&path[..dot], &path[dot + 1..])),
            None if target::model_key(path).is_some() => Ok(setting("", path)),
            None => Err(malformed()),
        }
    }

    /// The one that makes this change to a key.
    pub fn of_change(change: &Change) -> Option<Self> {
        let key = change.key?;
        let value = match &change.to {
            Some(Written::Name(text)) if *key.form() == Form::Text => text.to_string(),
            Some(value) => yaml::inline(value),
            None => key.implied().unwrap_or_default().to_owned(),
        };
        Some(Self {
            node: change.node.clone(),
            key: key.name().to_owned(),
            value,
        })
    }
}

/// What is typed for a key. `None` removes it.
pub fn value_of(key: Key, text: &str) -> Result<Option<Written<'static>>> {
    let text = text.trim();
    if text.is_empty() {
        return Ok(None);
    }
    if *key.form() == Form::Text {
        return Ok(Some(Written::name(text)));
    }
    if text.starts_with(['[', '{', '"']) {
        return yaml::read_value(text)
            .map(Some)
            .map_err(|error| error.about(key));
    }
    if key == Key::After {
        let inputs = text.split(',').map(|name| Written::name(name.trim()));
        return Ok(Some(Written::List(inputs.collect())));
    }
    if text.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    Ok(Some(Written::scalar(text)))
}

/// Applies all settings together, so that `time` and `first` may move past each other.
pub fn apply(model: &Model, settings: &[Setting]) -> Result<Model> {
    let mut edited = Edited {
        model,
        nodes: BTreeMap::new(),
        own: None,
    };
    for setting in settings {
        edited.set(setting)?;
    }
    edited.into_model()
}

/// The written keys of all that has been set so far.
struct Edited<'m> {
    model: &'m Model,
    nodes: BTreeMap<NodeId, Vec<Keyed<'static>>>,
    /// The keys of the model itself, with its resources and shifts.
    own: Option<Vec<Keyed<'static>>>,
}

impl Edited<'_> {
    fn set(&mut self, setting: &Setting) -> Result<()> {
        let model = self.model;
        let target = setting.target(model)?;
        let key = target.key;
        let part = target.part.as_deref();
        let value = value_of(key, &setting.value);
        match &target.subject {
            Subject::Nodes(nodes) => {
                for &node in nodes {
                    let keys = self
                        .nodes
                        .entry(node)
                        .or_insert_with(|| model.draft(node).written(""));
                    let value = value.clone().map_err(model.blame(node))?;
                    entries::set(model, keys, key, part, value).map_err(model.blame(node))?;
                }
                Ok(())
            }
            Subject::Listed { under, name } => {
                let keys = entries::listed_under(self.own_keys(), *under, name);
                entries::set(model, keys, key, part, value?)
            }
            Subject::Model => entries::set(model, self.own_keys(), key, part, value?),
        }
    }

    fn own_keys(&mut self) -> &mut Vec<Keyed<'static>> {
        let about = self.model.about();
        self.own
            .get_or_insert_with(|| about.all_values().written(""))
    }

    fn into_model(self) -> Result<Model> {
        let model = self.model;
        let about = match &self.own {
            Some(keys) => Some(read_about(keys)?),
            None => None,
        };
        let reader = Reader::new(about.as_ref().unwrap_or(model.about()).unit.as_deref());
        let mut changed = Vec::new();
        for (&node, keys) in &self.nodes {
            let draft = Draft::read_with(&reader, model.name(node), keys);
            changed.push((
                node,
                draft
                    .map_err(|refusal| refusal.error)
                    .map_err(model.blame(node))?,
            ));
        }
        // Searches make many settings on large lines, and most leave the graph as it is.
        if about.is_none()
            && changed
                .iter()
                .all(|(node, draft)| keeps_the_graph(model, *node, draft))
        {
            let mut result = model.clone();
            for (node, draft) in changed {
                result.set_behaviour(node, draft.behaviour);
            }
            result.check().map_err(|fault| fault.error)?;
            return Ok(result);
        }
        let mut drafts = model.drafts();
        for (node, draft) in changed {
            drafts[node] = draft;
        }
        let about = about.unwrap_or_else(|| model.about().clone());
        if about.final_name.is_some() && about.final_name != model.about().final_name {
            // A `final` that was just set is taken as it is, so that a wrong one is reported.
            return Model::build(about, drafts).map_err(|fault| fault.error);
        }
        model.rebuilt_with(about, drafts, model.name(model.final_node()))
    }
}

fn read_about(keys: &[Keyed]) -> Result<About> {
    let unit = keys.iter().find(|(key, _)| key == Key::Unit.name());
    let reader = Reader::new(unit.and_then(|(_, unit)| unit.text()));
    About::read(&reader, keys).map_err(|refusal| refusal.error)
}

/// Whether `new` differs from the node only in values that the graph was not built or checked on.
fn keeps_the_graph(model: &Model, node: NodeId, new: &Draft) -> bool {
    let old = model.draft(node);
    let has_stray_queue = model.is_source(node) && new.behaviour.flow().sent.is_some();
    new.after == old.after
        && new.note == old.note
        && new.behaviour.node_type() == old.behaviour.node_type()
        && new.behaviour.values() == old.behaviour.values()
        && !has_stray_queue
}
