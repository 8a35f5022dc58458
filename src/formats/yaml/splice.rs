//! Putting new values into a model file without touching any other byte.

use std::collections::HashMap;
use std::ops::Range;

use super::outline::{Entry, Shape, Written};

use super::{read, write};
use crate::error::{Error, Result};
use crate::model::{Change, Key, Model};
use crate::time::{DecimalMark, Quantity, Unit};

/// Changing an anchored value changes its aliases too, so each round mends what the last one disturbed.
const ROUNDS: usize = 8;

/// `text` with the values of `wanted`. The result is read back, so it is right or it is an error.
pub fn splice(text: &str, wanted: &Model) -> Result<String> {
    let mut text = text.to_owned();
    let mut present = read(&text)?;
    for _ in 0..ROUNDS {
        if !present.has_structure_of(wanted) {
            break;
        }
        let changes: Vec<Change> = wanted.changes_since(&present).collect();
        if changes.is_empty() {
            return Ok(text);
        }
        let Some(edited) = apply(&text, wanted, &changes) else { break };
        let Ok(reread) = read(&edited) else { break };
        (text, present) = (edited, reread);
    }
    Err(Error::new("these values cannot be changed in place in a file of this layout", "save it under a new name"))
}

fn apply(text: &str, wanted: &Model, changes: &[Change]) -> Option<String> {
    let top = Written::of_file(&super::guard::without_idle_tabs(text))?;
    let nodes: HashMap<&str, &Entry> =
        top.get("nodes")?.value.entries().iter().map(|it| (it.key.as_str(), it)).collect();
    let is_json = serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    let mut editor = Editor { text, wanted, declares_unit: top.get("unit").is_some(), is_json, edits: Vec::new() };
    for changes in changes.chunk_by(|a, b| a.node == b.node) {
        editor.edit_node(nodes.get(wanted.name(changes[0].node))?, changes)?;
    }
    editor.edits.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut edited, mut copied) = (String::new(), 0);
    for (range, new) in editor.edits {
        // An edit that overlaps the last one waits for the next round.
        if let Some(between) = text.get(copied..range.start) {
            edited += between;
            edited += &new;
            copied = range.end;
        }
    }
    Some(edited + text.get(copied..)?)
}

struct Editor<'a> {
    text: &'a str,
    wanted: &'a Model,
    declares_unit: bool,
    is_json: bool,
    edits: Vec<(Range<usize>, String)>,
}

impl Editor<'_> {
    fn edit_node(&mut self, node: &Entry, changes: &[Change]) -> Option<()> {
        let map = &node.value;
        if !map.is_map() {
            // The node is an alias. As a merge it can take keys of its own in the next round.
            let alias = &self.text[node.value.range.clone()];
            self.edits.push((node.value.range.clone(), format!("{{ <<: {alias} }}")));
            return matches!(map.shape, Shape::Alias).then_some(());
        }
        let own_pace = map.get("pace").map(|pace| &pace.value).filter(|pace| pace.is_map());
        let (pace_changes, others): (Vec<&Change>, Vec<_>) =
            changes.iter().partition(|it| matches!(it.key, Key::PaceStart | Key::PaceEvery));
        for change in others {
            self.set(map, change.key.name(), |editor, old| editor.written(change, old))?;
        }
        let Some(first) = pace_changes.first() else { return Some(()) };
        match (self.wanted.rule(first.node).pace, own_pace) {
            (Some(_), Some(own_pace)) => pace_changes.iter().try_for_each(|change| {
                self.set(own_pace, change.key.name().trim_start_matches("pace."), |editor, old| {
                    editor.written(change, old)
                })
            }),
            (pace, _) => self.set(map, "pace", |editor, _| {
                let (pace, unit) = (pace?, editor.needed_unit());
                Some(format!("{{ start: {}{unit}, every: {}{unit} }}", pace.start, pace.every))
            }),
        }
    }

    /// The new value, in the unit and quotes of the `old` one.
    fn written(&self, change: &Change, old: &str) -> Option<String> {
        let quote = if old.starts_with(['"', '\'']) { &old[..1] } else { "" };
        let old = old.trim_matches(['"', '\'']);
        let value = change.to?;
        let in_old_unit = || {
            let unit = Quantity::parse(old, DecimalMark::Point).ok()?.unit?;
            let suffix = &old[old.rfind(|c: char| c.is_ascii_digit())? + 1..];
            let suffix =
                if Unit::named(suffix) == Some(unit) { suffix.to_owned() } else { format!(" {}", unit.symbol()) };
            Some(format!("{}{suffix}", Unit::named(self.wanted.unit()?)?.convert(value, unit).ok()?))
        };
        let new = if change.key.is_time() {
            in_old_unit().unwrap_or_else(|| format!("{value}{}", self.needed_unit()))
        } else {
            write::value(self.wanted.rule(change.node), change.key)?
        };
        Some(format!("{quote}{new}{quote}"))
    }

    /// Where the file declares no unit and the model has one, every time must name it.
    fn needed_unit(&self) -> String {
        self.wanted.unit().filter(|_| !self.declares_unit).map(|unit| format!(" {unit}")).unwrap_or_default()
    }

    fn set(&mut self, map: &Written, key: &str, new: impl Fn(&Self, &str) -> Option<String>) -> Option<()> {
        let own = map.entries();
        let Some(index) = own.iter().position(|field| field.is(key)) else {
            // A null hides a value that a merge brings in.
            let value = new(self, "").unwrap_or_else(|| "~".to_owned());
            let entry =
                if self.is_json { format!("\"{key}\": {}", as_json(&value)) } else { format!("{key}: {value}") };
            return self.insert(map, own, &entry);
        };
        let range = own[index].value.range.clone();
        let edit = match new(self, &self.text[range.clone()]).map(|new| if self.is_json { as_json(&new) } else { new })
        {
            Some(new) if range.is_empty() => (range, format!(" {new}")),
            Some(new) => (range, new),
            None => self.removal(own, index),
        };
        self.edits.push(edit);
        Some(())
    }

    /// Takes out the field with its separator or, where a comment would go too, nulls it.
    fn removal(&self, own: &[Entry], index: usize) -> (Range<usize>, String) {
        let field = &own[index];
        let ends_line = |at: usize| !self.text[at..].trim_start_matches([' ', '\t']).starts_with('#');
        let with_next = own.get(index + 1).map(|next| field.key_range.start..next.key_range.start);
        let with_previous = index
            .checked_sub(1)
            .map(|it| own[it].value.range.end..field.value.range.end)
            .filter(|it| ends_line(it.end));
        let clean =
            with_next.into_iter().chain(with_previous).find(|range| !self.text[range.clone()].contains(['#', '&']));
        clean.map_or((field.value.range.clone(), "~".to_owned()), |range| (range, String::new()))
    }

    fn insert(&mut self, map: &Written, own: &[Entry], entry: &str) -> Option<()> {
        let is_one_line =
            |field: &&Entry| !self.text[field.key_range.start..field.value.range.end].contains(['\n', '\r']);
        let after =
            own.iter().rfind(|field| field.is("time") || field.is("first")).filter(|_| !entry.starts_with("pace"));
        let after = after.filter(is_one_line).or(own.iter().rfind(is_one_line));
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| self.text.contains(end)).unwrap_or("\n");
        let first = own.first()?.key_range.start;
        let indent = " ".repeat(first - self.text[..first].rfind(['\n', '\r']).map_or(0, |end| end + 1));
        let (at, new) = match after.map(|field| field.value.range.end) {
            _ if map.is_in_braces() => (after.or(own.last())?.value.range.end, format!(", {entry}")),
            Some(end) => {
                let end_of_line = self.text[end..].find(['\n', '\r']).map_or(self.text.len(), |rest| end + rest);
                (end_of_line, format!("{line_end}{indent}{entry}"))
            }
            None => (first, format!("{entry}{line_end}{indent}")),
        };
        self.edits.push((at..at, new));
        Some(())
    }
}

/// A value in the flow style of YAML, as JSON. Numbers keep their digits.
fn as_json(value: &str) -> String {
    fn rendered(value: &Written, source: &str) -> String {
        let listed = |items: Vec<String>| items.join(", ");
        match &value.shape {
            Shape::Scalar(text)
                if source[value.range.clone()] == **text && text.parse::<serde_json::Number>().is_ok() =>
            {
                text.clone()
            }
            Shape::Scalar(_) if source[value.range.clone()] == *"~" => "null".to_owned(),
            Shape::Scalar(text) => serde_json::Value::from(text.as_str()).to_string(),
            Shape::List(items) => format!("[{}]", listed(items.iter().map(|item| rendered(item, source)).collect())),
            Shape::Map { entries, .. } => {
                let entry = |it: &Entry| {
                    format!("{}: {}", serde_json::Value::from(it.key.as_str()), rendered(&it.value, source))
                };
                format!("{{{}}}", listed(entries.iter().map(entry).collect()))
            }
            Shape::Alias => "null".to_owned(),
        }
    }
    let source = format!("value: {value}");
    let parsed = Written::of_file(&source);
    parsed.as_ref().and_then(|it| it.get("value")).map_or(value.to_owned(), |it| rendered(&it.value, &source))
}
