//! Making one setting in the written keys of a node, a resource, a shift or the model.

use std::collections::HashSet;

use crate::error::Result;
use crate::model::{Form, Key, Keyed, Model, NameOf, NodeType, SENT, Written, is_same_key};

type Entries = Vec<Keyed<'static>>;
type Value = Written<'static>;

/// Gives `key`, or that `part` of it, a new value. With no `value`, it takes it out.
pub fn set(
    model: &Model,
    entries: &mut Entries,
    key: Key,
    part: Option<&str>,
    value: Option<Value>,
) -> Result<()> {
    // A new limit leaves the end of a cap where it is.
    let is_new_limit = key == Key::Wip && value.as_ref().is_some_and(|it| it.text().is_some());
    let part = if is_new_limit {
        part.or(Some("limit"))
    } else {
        part
    };
    if let Some(part) = part {
        let names = match key {
            Key::Buffer | Key::Stock => inputs(entries),
            _ => model
                .names_of(NameOf::Product)
                .into_iter()
                .map(str::to_owned)
                .collect(),
        };
        let old = get(entries, key.name()).cloned();
        put(
            entries,
            key.name(),
            with_part(key.form(), old, part, value, &names),
        );
        return Ok(());
    }
    put(entries, key.name(), value);
    match key {
        Key::Type => drop_keys_of_other_types(entries)?,
        Key::After => drop_queues_of_lost_inputs(entries),
        _ => {}
    }
    Ok(())
}

/// The keys of the resource or the shift `name`, which `own` lists under `key`.
pub fn listed_under<'e>(own: &'e mut Entries, key: Key, name: &str) -> &'e mut Entries {
    map_under(map_under(own, key.name()), name)
}

/// The map under `key`, which is made if there is none. A single value there is a resource's count.
fn map_under<'e>(entries: &'e mut Entries, key: &str) -> &'e mut Entries {
    let position = entries
        .iter()
        .position(|(own, _)| own == key)
        .unwrap_or(entries.len());
    if position == entries.len() {
        entries.push((key.to_owned().into(), Written::Map(Vec::new())));
    }
    let value = &mut entries[position].1;
    if !matches!(value, Written::Map(_)) {
        *value = Written::map([(Key::Count.name(), value.clone())]);
    }
    match value {
        Written::Map(inner) => inner,
        _ => unreachable!("it has just been made a map"),
    }
}

fn get<'e>(entries: &'e Entries, key: &str) -> Option<&'e Value> {
    let entry = entries.iter().find(|(own, _)| own == key);
    entry.map(|(_, value)| value)
}

/// A key keeps its position, since the order of shares and of resources counts.
fn put(entries: &mut Entries, key: &str, value: Option<Value>) {
    match (entries.iter().position(|(own, _)| own == key), value) {
        (Some(position), Some(value)) => entries[position].1 = value,
        (Some(position), None) => drop(entries.remove(position)),
        (None, Some(value)) => entries.push((key.to_owned().into(), value)),
        (None, None) => {}
    }
}

/// In the order listed, and each once.
fn inputs(entries: &Entries) -> Vec<String> {
    let items = get(entries, Key::After.name()).map_or(&[][..], Written::items);
    let mut seen = HashSet::new();
    let names = items
        .iter()
        .filter_map(Written::text)
        .filter(|name| seen.insert(*name));
    names.map(str::to_owned).collect()
}

/// `old`, which is of `form`, with one part changed. `names` are the inputs or the products that a map of this
/// form can be by.
fn with_part(
    form: &Form,
    old: Option<Value>,
    part: &str,
    value: Option<Value>,
    names: &[String],
) -> Option<Value> {
    let mut parts = as_parts(form, old, part, names);
    let is_name = |text: &str| names.iter().any(|name| name == text) || get(&parts, text).is_some();
    let is_by_name = |choice: &Form| matches!(choice, Form::ByName(..) | Form::Shares(_));
    match part.rsplit_once('.') {
        // The part has parts of its own, as in `time.sport.sd`.
        Some((name, inner)) if !is_name(part) && is_name(name) => {
            let inner_form = form
                .choices()
                .iter()
                .rev()
                .find_map(|choice| choice.of_part(name));
            let old = get(&parts, name).cloned();
            let new = with_part(inner_form.unwrap_or(form), old, inner, value, names);
            put(&mut parts, name, new);
        }
        _ => {
            let is_fixed = |choice: &Form| !is_by_name(choice) && choice.of_part(part).is_some();
            let is_keyword = is_same_key(part, "dist") || form.choices().iter().any(is_fixed);
            if is_keyword && !is_name(part) {
                put(&mut parts, &part.trim().to_lowercase(), value);
            } else {
                put(&mut parts, part, value);
            }
        }
    }
    // A pace is always written with its `start`, which means nothing once `every` is gone.
    let is_idle_pace = part != "start" && parts == [("start".into(), Written::scalar(0))];
    if parts.is_empty() || is_idle_pace {
        None
    } else {
        Some(Written::Map(parts))
    }
}

/// `old` as a map that can have `part`. A single value is first spelled out as the map that means the same.
fn as_parts(form: &Form, old: Option<Value>, part: &str, names: &[String]) -> Entries {
    let single = match old {
        Some(Written::Map(parts)) => return parts,
        Some(single @ (Written::Scalar(_) | Written::Name(_))) => single,
        _ => return Vec::new(),
    };
    let first_name = part.rsplit_once('.').map_or(part, |(name, _)| name);
    let is_named = names.iter().any(|name| name == part || name == first_name);
    for choice in form.choices() {
        match choice {
            Form::Distribution if !is_named => {
                let family = if is_same_key(part, "sd") {
                    "gamma"
                } else {
                    "exponential"
                };
                return vec![
                    ("dist".into(), Written::scalar(family)),
                    ("mean".into(), single),
                ];
            }
            Form::ByName(NameOf::Node | NameOf::Product, _) => {
                return names
                    .iter()
                    .map(|name| (name.clone().into(), single.clone()))
                    .collect();
            }
            Form::Record(parts) => {
                let required = parts.iter().filter(|part| part.is_required);
                return required
                    .map(|part| (part.name.into(), single.clone()))
                    .collect();
            }
            _ => {}
        }
    }
    Vec::new()
}

/// What a node can no longer have goes with the change of its type. Its time stays if the new type has one.
fn drop_keys_of_other_types(entries: &mut Entries) -> Result<()> {
    let node_type = match get(entries, Key::Type.name()).and_then(Written::text) {
        Some(name) => NodeType::parse(name)?,
        None => NodeType::Op,
    };
    let (lost, heir) = match node_type {
        NodeType::Arrivals => (Key::Time, Key::Every),
        _ => (Key::Every, Key::Time),
    };
    if get(entries, heir.name()).is_none() {
        let time = get(entries, lost.name()).cloned();
        put(entries, heir.name(), time);
    }
    entries.retain(|(name, _)| Key::named(name).is_none_or(|key| key.suits(node_type)));
    Ok(())
}

fn drop_queues_of_lost_inputs(entries: &mut Entries) {
    let inputs: HashSet<String> = inputs(entries).into_iter().collect();
    for key in [Key::Buffer, Key::Stock] {
        let kept = match get(entries, key.name()).cloned() {
            Some(Written::Map(mut queues)) => {
                queues.retain(|(name, _)| inputs.contains(&**name) || name == SENT);
                Some(Written::Map(queues))
            }
            _ if inputs.is_empty() => None,
            for_all => for_all,
        };
        put(entries, key.name(), kept);
    }
}
