//! The JSON Schema of the model file, for editors. It is generated from the table of keys.
//!
//! It checks the form of each value, and which keys a type of node takes. What it cannot say, such as whether a
//! name exists, is left to the reader.

use serde_json::{Map, Value as Json, json};

use crate::limits;
use crate::model::{Family, Form, Key, NodeType, Owner, Part};

pub fn schema() -> String {
    let mut properties = properties_of(Owner::Model);
    let version =
        json!({ "enum": [1, "1", null], "description": "The version of this file format." });
    let nodes = json!({
        "type": "object",
        "description": "Each node under its name, in any order.",
        "minProperties": 1,
        "maxProperties": limits::NODES,
        "additionalProperties": reference("node"),
    });
    properties.insert("version".into(), version);
    properties.insert("nodes".into(), nodes);
    let schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "taktline model",
        "description": "A production line or a plant: a graph of nodes that all lead to one final node.",
        "type": "object",
        "required": ["nodes"],
        "properties": properties,
        "patternProperties": { "^(x-.*|templates|\\$schema)$": { "description": "Anything of your own." } },
        "additionalProperties": {
            "type": ["object", "array", "number"],
            "description": "A key of your own must hold an anchor that the nodes use.",
        },
        "definitions": {
            "time": time(),
            "distribution": distribution(),
            "node": node(),
        },
    });
    format!("{schema:#}\n")
}

fn reference(name: &str) -> Json {
    json!({ "$ref": format!("#/definitions/{name}") })
}

/// A null is the same as leaving the key out.
fn or_null(form: &Form) -> Json {
    let mut choices: Vec<Json> = form.choices().iter().map(of_form).collect();
    choices.push(json!({ "type": "null" }));
    json!({ "anyOf": choices })
}

fn properties_of(owner: Owner) -> Map<String, Json> {
    let mut properties = Map::new();
    for key in Key::of(owner) {
        let mut property = or_null(key.form());
        property["description"] = format!("{}, as in {}", key.help(), key.usage()).into();
        properties.insert(key.name().into(), property);
    }
    let merge =
        json!({ "type": ["object", "array"], "description": "Takes the keys of a template." });
    properties.insert("<<".into(), merge);
    properties
}

fn of_form(form: &Form) -> Json {
    let matching = |pattern: &str| json!({ "type": "string", "pattern": pattern });
    match form {
        Form::Text | Form::Name(_) => json!({ "type": ["string", "number", "boolean"] }),
        Form::Flag => json!({ "type": "boolean" }),
        Form::Word(words) => json!({ "enum": words }),
        Form::Type => json!({ "enum": NodeType::ALL.map(names_of_type).concat() }),
        Form::Integer => json!({ "type": "integer" }),
        Form::Count { least } => {
            json!({ "type": "integer", "minimum": least, "maximum": limits::FACTOR })
        }
        Form::Time => reference("time"),
        Form::Share => {
            json!({ "type": ["number", "string"], "minimum": 0, "maximum": 1, "pattern": "^\\s*[.,]?[0-9]" })
        }
        Form::Days => matching("^\\s*[A-Za-z]{3}"),
        Form::Hours => matching("[0-9]:[0-9]{2}.+[0-9]:[0-9]{2}"),
        Form::Date | Form::Dates => matching("^\\s*[0-9]{4}-[0-9]{2}-[0-9]{2}"),
        Form::Distribution => reference("distribution"),
        Form::List(item) => list(item),
        Form::Record(parts) => record(parts),
        Form::ByName(_, part) => {
            json!({ "type": "object", "additionalProperties": or_null(part), "not": { "required": ["dist"] } })
        }
        Form::Shares(_) => {
            json!({ "type": "object", "additionalProperties": or_null(&Form::Share) })
        }
        Form::Keys(owner) => json!({
            "type": "object",
            "properties": properties_of(*owner),
            "additionalProperties": false,
            "if": { "not": { "required": ["<<"] } },
            "then": given(Key::of(*owner).filter(|key| key.is_required())),
        }),
        Form::OneOf(choices) => json!({ "anyOf": choices.iter().map(of_form).collect::<Vec<_>>() }),
    }
}

fn time() -> Json {
    json!({
        "type": ["number", "string"],
        "minimum": 0,
        "pattern": "^\\s*\\+?[.,]?[0-9]",
        "examples": [4, 2.5, "7/3", "90 s"],
    })
}

fn list(item: &Form) -> Json {
    let repeated = json!({ "type": "string", "pattern": "^[0-9]+\\s*\\*" });
    // A source may list no inputs.
    let fewest = if matches!(item, Form::Name(_)) { 0 } else { 1 };
    let items = json!({ "anyOf": [of_form(item), repeated] });
    json!({ "anyOf": [of_form(item), { "type": "array", "minItems": fewest, "items": items }] })
}

fn record(parts: &[Part]) -> Json {
    let property = |part: &Part| (part.name.to_owned(), or_null(&part.form));
    let required = parts.iter().filter(|part| part.is_required);
    json!({
        "type": "object",
        "required": required.map(|part| part.name).collect::<Vec<_>>(),
        "properties": parts.iter().map(property).collect::<Map<_, _>>(),
        "additionalProperties": false,
    })
}

fn distribution() -> Json {
    let of_family = |family: Family| {
        let mut properties = Map::new();
        properties.insert("dist".into(), json!({ "const": family.name() }));
        for &name in family.keys() {
            properties.extend(
                Form::Distribution
                    .of_part(name)
                    .map(|form| (name.into(), of_form(form))),
            );
        }
        let required: Vec<&String> = properties.keys().collect();
        json!({ "required": required, "properties": properties, "additionalProperties": false })
    };
    json!({ "type": "object", "oneOf": Family::ALL.map(of_family) })
}

fn names_of_type(node_type: NodeType) -> Vec<&'static str> {
    match node_type {
        NodeType::Op => vec![node_type.name(), "linear"],
        other => vec![other.name()],
    }
}

/// Says that these keys are there, and not null.
fn given(keys: impl Iterator<Item = Key>) -> Json {
    let names: Vec<&str> = keys.map(Key::name).collect();
    let not_null = |name: &&str| (name.to_string(), json!({ "not": { "type": "null" } }));
    json!({ "required": names, "properties": names.iter().map(not_null).collect::<Map<_, _>>() })
}

fn node() -> Json {
    let mut rules: Vec<Json> = NodeType::ALL.into_iter().map(keys_of_type).collect();
    let has = |key: Key| given([key].into_iter());
    rules.push(json!({ "if": has(Key::Mtbf), "then": has(Key::Mttr) }));
    rules.push(
        json!({ "if": has(Key::Mttr), "then": { "anyOf": [has(Key::Mtbf), has(Key::Uptime)] } }),
    );
    json!({
        "type": "object",
        "properties": properties_of(Owner::Node),
        "additionalProperties": false,
        // A template may bring in the type, or keys that are required.
        "if": { "not": { "required": ["<<"] } },
        "then": { "allOf": rules },
    })
}

/// A node of this type has the keys that the type requires, and none that belong only to other types.
fn keys_of_type(node_type: NodeType) -> Json {
    let mut names: Vec<Json> = names_of_type(node_type)
        .into_iter()
        .map(Json::from)
        .collect();
    let mut required = vec![Key::Type.name()];
    if node_type == NodeType::Op {
        names.push(Json::Null);
        required.clear();
    }
    let own = Key::of_nodes().filter(|key| key.suits(node_type) && key.is_required());
    let foreign = Key::of_nodes().filter(|key| !key.suits(node_type));
    let absent = |key: Key| (key.name().to_owned(), json!({ "type": "null" }));
    json!({
        "if": { "required": required, "properties": { "type": { "enum": names } } },
        "then": { "allOf": [given(own), { "properties": foreign.map(absent).collect::<Map<_, _>>() }] },
    })
}
