//! Which fields the form has, and in what order.
//!
//! First come the node's name and the keys that it has set, and then its other keys by group. After those, each
//! resource and each shift has a section, and the model's own keys have the last.

use super::field::{Field, Item, Subject};
use crate::model::{Key, Model, NodeId, Owner, Values};

pub fn all_fields(model: &Model, node: NodeId) -> Vec<Field> {
    let mut fields = node_fields(model, node);
    let about = model.about();
    for (name, values) in about.resources() {
        let subject = Subject::Named(name.to_owned());
        let section = format!("resource {name}");
        fields.extend(section_of(Owner::Resource, &subject, &section, values));
    }
    for (name, values) in about.shifts() {
        let subject = Subject::Named(name.to_owned());
        let section = format!("shift {name}");
        fields.extend(section_of(Owner::Shift, &subject, &section, values));
    }
    let own = about.all_values();
    fields.extend(section_of(Owner::Model, &Subject::Model, "the model", &own));
    fields
}

fn node_fields(model: &Model, node: NodeId) -> Vec<Field> {
    let values = model.draft(node).values();
    let mut set = Vec::new();
    let mut unset = Vec::new();
    for (key, item) in node_items() {
        let text = item.text_in(&values);
        if text.is_empty() {
            unset.push((key, item));
        } else {
            set.push(Field::new(Subject::Node, item, "", text));
        }
    }
    // The form opens on the first of these, and a type is changed less often than any other value.
    set.sort_by_key(|field| field.item == Item::Key(Key::Type));
    unset.sort_by_key(|(key, _)| key.group());

    let name = model.name(node).to_owned();
    let mut fields = vec![Field::new(Subject::Node, Item::NodeName, "", name)];
    fields.extend(set);
    for (key, item) in unset {
        let section = key.group().title();
        fields.push(Field::new(Subject::Node, item, section, String::new()));
    }
    fields
}

/// All that a node of any type can have, each with the key that it belongs to.
fn node_items() -> Vec<(Key, Item)> {
    let mut items = Vec::new();
    for key in Key::of_nodes() {
        items.push((key, Item::Key(key)));
        if key == Key::Time {
            items.push((key, Item::Spread));
        }
    }
    items
}

/// A field for each key that `owner` can have, with those that are set first.
fn section_of(owner: Owner, subject: &Subject, section: &str, values: &Values) -> Vec<Field> {
    let mut keys: Vec<Key> = Key::of(owner).collect();
    keys.sort_by_key(|&key| !values.has(key));
    let mut fields = Vec::new();
    for item in keys.into_iter().map(Item::Key) {
        let text = item.text_in(values);
        fields.push(Field::new(subject.clone(), item, section, text));
    }
    fields
}
