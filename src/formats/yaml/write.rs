//! A model as a tidy file: one node on a line, in the order of flow.

use std::borrow::Cow;

use crate::model::{Keyed, Model, Value, Written, split_repeat};
use crate::text::{is_unprintable, width};

/// A longer name is not aligned with the others.
const WIDEST_ALIGNED: usize = 24;
/// YAML allows a key of 1024 characters at most, unless a question mark announces it.
const LONGEST_BARE_KEY: usize = 1000;

pub fn write(model: &Model) -> String {
    let mut text = String::from("version: 1\n");
    for (key, value) in model.about().all_values().iter() {
        let written = value.written("");
        // Resources and shifts get a line each, as nodes do.
        if matches!(value, Value::ByName(..)) {
            text += &format!("{}:\n", key.name());
            push_lines(written.entries(), &mut text);
        } else {
            text += &format!("{}: {}\n", key.name(), inline(&written));
        }
    }
    text += "nodes:\n";
    let column = column_after(model.nodes().map(|node| model.name(node)));
    for node in model.nodes() {
        let keys = Written::Map(model.draft(node).written(""));
        push_line(model.name(node), column, &keys, &mut text);
    }
    text
}

fn column_after<'a>(names: impl Iterator<Item = &'a str>) -> usize {
    let widths = names.map(|name| width(&name_text(name)));
    widths.filter(|&it| it <= WIDEST_ALIGNED).max().unwrap_or(0)
}

fn push_lines(entries: &[Keyed], text: &mut String) {
    let column = column_after(entries.iter().map(|(name, _)| &**name));
    for (name, value) in entries {
        push_line(name, column, value, text);
    }
}

fn push_line(name: &str, column: usize, value: &Written, text: &mut String) {
    let name = name_text(name);
    if name.len() > LONGEST_BARE_KEY {
        text.extend(["  ? ", &name, "\n  : "]);
    } else {
        text.extend(["  ", &name, ": "]);
        text.extend(std::iter::repeat_n(
            ' ',
            column.saturating_sub(width(&name)),
        ));
    }
    push_inline(value, text);
    text.push('\n');
}

/// A value on one line.
pub fn inline(value: &Written) -> String {
    let mut line = String::new();
    push_inline(value, &mut line);
    line
}

fn push_inline(value: &Written, line: &mut String) {
    let separator = |position| if position == 0 { "" } else { ", " };
    match value {
        Written::Null | Written::Skipped => line.push('~'),
        Written::Scalar(text) => line.push_str(&scalar_text(text)),
        Written::Name(text) => line.push_str(&name_text(text)),
        Written::List(items) => {
            line.push('[');
            for (position, item) in items.iter().enumerate() {
                line.push_str(separator(position));
                push_inline(&as_item(item), line);
            }
            line.push(']');
        }
        Written::Map(entries) => {
            line.push_str("{ ");
            for (position, (key, value)) in entries.iter().enumerate() {
                let key = name_text(key);
                line.push_str(separator(position));
                if key.len() > LONGEST_BARE_KEY {
                    line.extend(["? ", &key, " : "]);
                } else {
                    line.extend([&key, ": "]);
                }
                push_inline(value, line);
            }
            line.push_str(" }");
        }
    }
}

/// In a list, a name such as `2*a` would be read as `a` twice, so it is written as `1*2*a`.
fn as_item<'a, 't>(item: &'a Written<'t>) -> Cow<'a, Written<'t>> {
    match item {
        Written::Name(name) if split_repeat(name).is_some() => {
            Cow::Owned(Written::scalar(format!("1*{name}")))
        }
        other => Cow::Borrowed(other),
    }
}

/// The same as JSON. Numbers keep their digits.
pub fn json(value: &Written) -> String {
    let string = |text: &str| serde_json::Value::from(text).to_string();
    let is_bare =
        |text: &str| matches!(text, "true" | "false") || text.parse::<serde_json::Number>().is_ok();
    match value {
        Written::Null | Written::Skipped => "null".to_owned(),
        Written::Scalar(text) if is_bare(text) => text.to_string(),
        Written::Scalar(text) | Written::Name(text) => string(text),
        Written::List(items) => {
            let items: Vec<String> = items.iter().map(|item| json(&as_item(item))).collect();
            format!("[{}]", items.join(", "))
        }
        Written::Map(entries) => {
            let entry = |(key, value): &Keyed| format!("{}: {}", string(key), json(value));
            let entries: Vec<String> = entries.iter().map(entry).collect();
            format!("{{{}}}", entries.join(", "))
        }
    }
}

/// Numbers, times and keywords need no quotes. The name in `3*name` may.
fn scalar_text(text: &str) -> Cow<'_, str> {
    match split_repeat(text) {
        Some((_, name)) if !is_plain(name) => Cow::Owned(in_quotes(text)),
        _ => Cow::Borrowed(text),
    }
}

/// Text that any YAML reader takes as just that text.
pub fn name_text(text: &str) -> Cow<'_, str> {
    if is_plain(text) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(in_quotes(text))
    }
}

fn is_plain(text: &str) -> bool {
    const RESERVED: [&str; 9] = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"];
    text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text
            .chars()
            .all(|it| it.is_alphanumeric() || " _-./()".contains(it))
        && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(text))
}

fn in_quotes(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted += "\\n",
            // Even in quotes, `<<` would be taken for a merge key.
            _ if is_unprintable(character) || text == "<<" => {
                quoted += &format!("\\u{:04x}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
