//! A model as a tidy file: one node on a line, in the order of flow.

use std::borrow::Cow;

use crate::model::{Model, Written};
use crate::text::{is_unprintable, width};

pub fn write(model: &Model) -> String {
    let about = model.about();
    let mut text = String::from("version: 1\n");
    for (key, value) in [
        ("name", &about.name),
        ("description", &about.description),
        ("unit", &about.unit),
        ("final", &about.final_name),
    ] {
        text.extend(
            value
                .as_deref()
                .map(|value| format!("{key}: {}\n", name_text(value))),
        );
    }
    text += "nodes:\n";
    let column = model
        .nodes()
        .map(|node| width(&name_text(model.name(node))))
        .filter(|&width| width <= 24)
        .max()
        .unwrap_or(0);
    for node in model.nodes() {
        let name = name_text(model.name(node));
        // YAML allows a key of 1024 characters at most, unless a question mark announces it.
        let key = if name.len() > 1000 {
            format!("? {name}\n  ").into()
        } else {
            name.clone()
        };
        let padding = column.saturating_sub(width(&name));
        text.extend(["  ", &key, ": "]);
        text.extend(std::iter::repeat_n(' ', padding));
        push_inline(&Written::Map(model.draft(node).written("")), &mut text);
        text.push('\n');
    }
    text
}

/// A value on one line.
pub fn inline(value: &Written) -> String {
    let mut line = String::new();
    push_inline(value, &mut line);
    line
}

fn push_inline(value: &Written, line: &mut String) {
    let separator = |index| if index == 0 { "" } else { ", " };
    match value {
        Written::Null | Written::Skipped => line.push('~'),
        Written::Scalar(text) => line.push_str(text),
        Written::Name(text) => line.push_str(&name_text(text)),
        Written::List(items) => {
            line.push('[');
            for (index, item) in items.iter().enumerate() {
                line.push_str(separator(index));
                push_inline(item, line);
            }
            line.push(']');
        }
        Written::Map(entries) => {
            line.push_str("{ ");
            for (index, (key, value)) in entries.iter().enumerate() {
                line.extend([separator(index), &key_text(key), ": "]);
                push_inline(value, line);
            }
            line.push_str(" }");
        }
    }
}

/// The same as JSON. Numbers keep their digits.
pub fn json(value: &Written) -> String {
    let string = |text: &str| serde_json::Value::from(text).to_string();
    match value {
        Written::Null | Written::Skipped => "null".to_owned(),
        Written::Scalar(text) if text.parse::<serde_json::Number>().is_ok() => text.to_string(),
        Written::Scalar(text) | Written::Name(text) => string(text),
        Written::List(items) => format!(
            "[{}]",
            items.iter().map(json).collect::<Vec<_>>().join(", ")
        ),
        Written::Map(entries) => {
            let entries: Vec<String> = entries
                .iter()
                .map(|(key, value)| format!("{}: {}", string(key), json(value)))
                .collect();
            format!("{{{}}}", entries.join(", "))
        }
    }
}

/// YAML allows a key of 1024 characters at most, unless a question mark announces it.
fn key_text(key: &str) -> Cow<'_, str> {
    if key.len() > 150 {
        format!("? {} ", name_text(key)).into()
    } else {
        name_text(key)
    }
}

/// Text that any YAML reader takes as just that text.
pub fn name_text(text: &str) -> Cow<'_, str> {
    const RESERVED: [&str; 9] = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"];
    let is_plain = text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || " _-./()".contains(c))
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
    Cow::Owned(format!(
        "\"{}\"",
        text.chars().map(escaped).collect::<String>()
    ))
}
