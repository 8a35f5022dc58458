//! A model as a tidy file: one node on a line, in the order of flow.

use std::borrow::Cow;

use crate::model::{Key, Kind, Model, NodeId, NodeType, Pace, Rule};
use crate::text::{is_unprintable, width};

pub fn write(model: &Model) -> String {
    let about = model.about();
    let mut text = String::from("version: 1\n");
    for (key, value) in [("name", &about.name), ("description", &about.description), ("unit", &about.unit)] {
        text.extend(value.as_deref().map(|value| format!("{key}: {}\n", scalar(value))));
    }
    text += "nodes:\n";
    let column =
        model.nodes().map(|node| width(&scalar(model.name(node)))).filter(|&width| width <= 24).max().unwrap_or(0);
    for node in model.nodes() {
        let name = scalar(model.name(node));
        // YAML allows a key of 1024 characters at most, unless a question mark announces it.
        let key = if name.len() > 1000 { format!("? {name}\n  ") } else { name.to_string() };
        let padding = column.saturating_sub(width(&name));
        text += &format!("  {key}: {:padding$}{{ {} }}\n", "", fields(model, node).join(", "));
    }
    text
}

fn fields(model: &Model, node: NodeId) -> Vec<String> {
    let rule = model.rule(node);
    let node_type = rule.kind.node_type();
    let mut fields = Vec::from_iter((node_type != NodeType::Op).then(|| format!("type: {}", node_type.name())));
    let is_default = |key| {
        matches!((key, rule.kind), (Key::Machines, Kind::Op { machines: 1, .. }) | (Key::Of, Kind::Get { of: 2, .. }))
    };
    let keys =
        [Key::Time, Key::First, Key::Machines, Key::Q, Key::Lane, Key::Of].into_iter().filter(|&key| !is_default(key));
    fields.extend(keys.filter_map(|key| Some(format!("{}: {}", key.name(), value(rule, key)?))));
    let inputs: Vec<_> = model.inputs(node).iter().map(|&input| scalar(model.name(input))).collect();
    match &inputs[..] {
        [] => {}
        [input] => fields.push(format!("after: {input}")),
        inputs => fields.push(format!("after: [{}]", inputs.join(", "))),
    }
    fields.extend(rule.pace.map(|Pace { start, every }| format!("pace: {{ start: {start}, every: {every} }}")));
    fields.extend(model.note(node).map(|note| format!("note: {}", scalar(note))));
    fields
}

pub fn value(rule: &Rule, key: Key) -> Option<String> {
    match (key, rule.kind) {
        (Key::Lane, Kind::Get { lane, of: 2 }) => Some(if lane == 0 { "even" } else { "odd" }.to_owned()),
        _ => rule.values()[key].map(|value| value.to_string()),
    }
}

/// Text that any YAML reader takes as just that text.
fn scalar(text: &str) -> Cow<'_, str> {
    const RESERVED: [&str; 9] = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"];
    let is_plain = text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || " _-./()".contains(c))
        && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_plain {
        return Cow::Borrowed(text);
    }
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        // Even in quotes, `<<` would be taken for a merge key.
        c if is_unprintable(c) || text == "<<" => format!("\\u{:04x}", u32::from(c)),
        c => c.to_string(),
    };
    Cow::Owned(format!("\"{}\"", text.chars().map(escaped).collect::<String>()))
}
