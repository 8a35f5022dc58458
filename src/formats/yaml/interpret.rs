//! From the tree of a model file to the model, with each error placed in the file.

use std::collections::HashSet;

use super::events::offset_in;
use super::templates::without_users_keys;
use super::tree::check_version;
use crate::error::{Error, Place, Result};
use crate::model::{
    About, Draft, Fault, Key, Keyed, Model, Reader, Refusal, Written, is_same_key, split_repeat,
};
use crate::text::quoted;
use crate::time::Quantity;

pub fn model(text: &str, top: Vec<Keyed>) -> Result<Model> {
    for (key, value) in &top {
        check_version(key, value)
            .map_err(|error| placed(text, Refusal::from(error).or_near(key)))?;
    }
    let mut own = without_users_keys(text, top);
    take_entry(text, &mut own, "version")?;
    let mut nodes = match take_entry(text, &mut own, "nodes")? {
        Some(Written::Map(nodes)) => nodes,
        _ => Vec::new(),
    };
    keep_names_with_a_star(&mut nodes);

    let unit = declared_unit(&own).or_else(|| implied_unit(&own, &nodes));
    let reader = Reader::new(unit.as_deref());
    let mut about = About::read(&reader, &own).map_err(|refusal| placed(text, refusal))?;
    about.unit.clone_from(&unit);
    let mut drafts = Vec::with_capacity(nodes.len());
    for (name, node) in &nodes {
        let draft = Draft::read_with(&reader, name, node.entries());
        drafts.push(draft.map_err(|refusal| placed(text, refusal.or_near(name)).on_node(name))?);
    }
    Model::build(about, drafts).map_err(|fault| placed(text, refusal_of(fault, &own, &nodes)))
}

/// Places an error at the first of its nearest texts that is a slice of the file.
fn placed(text: &str, refusal: Refusal) -> Error {
    match refusal.near.iter().find_map(|part| offset_in(text, part)) {
        Some(offset) => refusal.error.at(Place::of_offset(text, offset)),
        None => refusal.error,
    }
}

fn refusal_of<'a>(fault: Fault, own: &'a [Keyed], nodes: &'a [Keyed]) -> Refusal<'a> {
    match fault.draft.map(|draft| &nodes[draft]) {
        Some((name, node)) => {
            Refusal::along(node.entries(), &fault.path, fault.error).or_near(name)
        }
        None => Refusal::along(own, &fault.path, fault.error),
    }
}

/// Takes out a key that belongs to the file, and so is not in the model's table of keys.
fn take_entry<'t>(text: &str, top: &mut Vec<Keyed<'t>>, name: &str) -> Result<Option<Written<'t>>> {
    let mut found = top.extract_if(.., |(key, _)| is_same_key(key, name));
    let first = found.next();
    if let Some((key, _)) = found.next() {
        let error = Error::new(
            format!("the key {} is given twice", quoted(&key)),
            "remove one of the two",
        );
        return Err(placed(text, Refusal::from(error).or_near(&key)));
    }
    Ok(first.map(|(_, value)| value))
}

/// In a list, `2*a` stands for `a` twice, unless a node has just that name.
fn keep_names_with_a_star(nodes: &mut [Keyed]) {
    let names = nodes.iter().map(|(name, _)| name);
    let starred = names.filter(|name| split_repeat(name).is_some());
    let starred: HashSet<String> = starred.map(|name| name.to_string()).collect();
    if starred.is_empty() {
        return;
    }
    for (_, node) in nodes {
        let Written::Map(entries) = node else {
            continue;
        };
        for (_, value) in entries {
            let Written::List(items) = value else {
                continue;
            };
            for item in items {
                if let Written::Scalar(name) = item
                    && starred.contains(&**name)
                {
                    *item = Written::Name(name.clone());
                }
            }
        }
    }
}

fn declared_unit(own: &[Keyed]) -> Option<String> {
    let (_, unit) = own
        .iter()
        .find(|(key, _)| is_same_key(key, Key::Unit.name()))?;
    unit.text().map(str::to_owned)
}

/// Where no unit is declared and every time has one, the first that a node has counts for the model.
fn implied_unit(own: &[Keyed], nodes: &[Keyed]) -> Option<String> {
    let of_nodes = nodes.iter().flat_map(|(_, node)| node.entries());
    let times = of_nodes.chain(own).flat_map(|(key, value)| {
        let mut times = Vec::new();
        if let Some(key) = Key::named(key) {
            key.form().gather_times(value, &mut times);
        }
        times
    });
    Quantity::common_unit(times).map(|unit| unit.symbol().to_owned())
}
