//! Turns the fields that were changed into settings, which are checked just as those of `--set` are.

use super::field::{Field, Item, Subject};
use crate::error::Result;
use crate::formats::setting::{self, Setting};
use crate::model::{Key, Model, NodeId};

/// The model with the text of `fields`, and the place of `node` in it.
pub fn edited(model: &Model, node: NodeId, fields: &[&Field]) -> Result<(Model, NodeId)> {
    let mut name = model.name(node);
    let mut edited = setting::apply(model, &settings(name, fields))?;
    // The node is renamed last, since the settings call it by its old name.
    if let Some(field) = fields.iter().find(|field| field.item == Item::NodeName)
        && field.is_changed()
    {
        let old = edited.find(name)?;
        name = field.text.value().trim();
        edited = edited.renamed(old, name)?;
    }
    let node = edited.find(name)?;
    Ok((edited, node))
}

fn settings(node_name: &str, fields: &[&Field]) -> Vec<Setting> {
    // The time and its spread make one value, so a change to either sets both.
    let is_time = |field: &Field| field.item.key() == Some(Key::Time);
    let has_new_time = fields
        .iter()
        .any(|field| is_time(field) && field.is_changed());
    let mut changed = fields.to_vec();
    changed.retain(|field| field.is_changed() || (has_new_time && is_time(field)));
    // The table of keys has each key before those that depend on it: the type before the time, and the inputs
    // before their buffers.
    changed.sort_by_key(|field| (field.item.key(), field.item == Item::Spread));
    changed
        .iter()
        .filter_map(|field| setting_of(node_name, field))
        .collect()
}

fn setting_of(node_name: &str, field: &Field) -> Option<Setting> {
    let value = field.text.value();
    let key = match field.item {
        Item::Key(key) => key.name(),
        Item::Spread if !value.trim().is_empty() => "time.sd",
        Item::Spread | Item::NodeName => return None,
    };
    let subject = match &field.subject {
        Subject::Node => node_name,
        Subject::Named(name) => name,
        Subject::Model => "",
    };
    Some(Setting {
        node: subject.to_owned(),
        key: key.to_owned(),
        value: value.to_owned(),
    })
}
