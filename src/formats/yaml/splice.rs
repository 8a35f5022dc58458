//! Putting new values into a model file without touching any other byte.

use std::collections::HashMap;
use std::ops::Range;

use yaml_edit::{Mapping, YamlFile, YamlNode};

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
    // Same offsets, in the one style of line ends and blanks that the editing parser is sure of.
    let plain = super::scan::without_idle_tabs(text).replace("\r\n", " \n").replace('\r', "\n");
    let document = YamlFile::parse(&plain).tree().document()?;
    let top = fields(&document.as_mapping()?, text);
    let find_top = |name| top.iter().find(|field| field.is(name));
    let nodes = fields(&find_top("nodes")?.value.as_ref().and_then(mapping)?, text);
    let nodes: HashMap<&str, &Field> = nodes.iter().map(|field| (field.key.as_str(), field)).collect();
    let mut editor = Editor { text, wanted, declares_unit: find_top("unit").is_some(), edits: Vec::new() };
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

/// One `key: value` of a map.
struct Field {
    key: String,
    start: usize,
    value: Option<YamlNode>,
    /// Without the blanks after it. Empty, just past the colon, where there is no value.
    value_range: Range<usize>,
}

impl Field {
    fn is(&self, name: &str) -> bool {
        self.key.trim().eq_ignore_ascii_case(name)
    }
}

fn mapping(node: &YamlNode) -> Option<Mapping> {
    node.as_mapping().cloned()
}

fn fields(map: &Mapping, text: &str) -> Vec<Field> {
    let range = |node: &YamlNode| {
        let (start, end) = (node.byte_range().start as usize, node.byte_range().end as usize);
        Some(start..start + text.get(start..end)?.trim_end().len())
    };
    let field = |entry: yaml_edit::MappingEntry| {
        let (key, value) = (entry.key_node()?, entry.value_node());
        let key_range = range(&key)?;
        let past_colon = key_range.end + text[key_range.end..].find(':')? + 1;
        let value_range =
            value.as_ref().and_then(range).filter(|range| !range.is_empty()).unwrap_or(past_colon..past_colon);
        Some(Field { key: key.as_scalar()?.as_string(), start: key_range.start, value, value_range })
    };
    map.entries().filter_map(field).collect()
}

struct Editor<'a> {
    text: &'a str,
    wanted: &'a Model,
    declares_unit: bool,
    edits: Vec<(Range<usize>, String)>,
}

impl Editor<'_> {
    fn edit_node(&mut self, node: &Field, changes: &[Change]) -> Option<()> {
        let Some(map) = node.value.as_ref().and_then(mapping) else {
            // The node is an alias. As a merge it can take keys of its own in the next round.
            let alias = &self.text[node.value_range.clone()];
            self.edits.push((node.value_range.clone(), format!("{{ <<: {alias} }}")));
            return node.value.as_ref().filter(|value| value.is_alias()).map(drop);
        };
        let own = fields(&map, self.text);
        let own_pace = own.iter().find(|field| field.is("pace")).and_then(|field| mapping(field.value.as_ref()?));
        let (pace_changes, others): (Vec<&Change>, Vec<_>) =
            changes.iter().partition(|it| matches!(it.key, Key::PaceStart | Key::PaceEvery));
        for change in others {
            self.set(&map, change.key.name(), |editor, old| editor.written(change, old))?;
        }
        let Some(first) = pace_changes.first() else { return Some(()) };
        match (self.wanted.rule(first.node).pace, own_pace) {
            (Some(_), Some(own_pace)) => pace_changes.iter().try_for_each(|change| {
                self.set(&own_pace, change.key.name().trim_start_matches("pace."), |editor, old| {
                    editor.written(change, old)
                })
            }),
            (pace, _) => self.set(&map, "pace", |editor, _| {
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

    fn set(&mut self, map: &Mapping, key: &str, new: impl Fn(&Self, &str) -> Option<String>) -> Option<()> {
        let own = fields(map, self.text);
        let Some(index) = own.iter().position(|field| field.is(key)) else {
            // A null hides a value that a merge brings in.
            return self.insert(map, &own, &format!("{key}: {}", new(self, "").unwrap_or_else(|| "~".to_owned())));
        };
        let range = own[index].value_range.clone();
        let edit = match new(self, &self.text[range.clone()]) {
            Some(new) if range.is_empty() => (range, format!(" {new}")),
            Some(new) => (range, new),
            None => self.removal(&own, index),
        };
        self.edits.push(edit);
        Some(())
    }

    /// Takes out the field with its separator or, where a comment would go too, nulls it.
    fn removal(&self, own: &[Field], index: usize) -> (Range<usize>, String) {
        let field = &own[index];
        let ends_line = |at: usize| !self.text[at..].trim_start_matches([' ', '\t']).starts_with('#');
        let with_next = own.get(index + 1).map(|next| field.start..next.start);
        let with_previous = index
            .checked_sub(1)
            .map(|it| own[it].value_range.end..field.value_range.end)
            .filter(|it| ends_line(it.end));
        let clean =
            with_next.into_iter().chain(with_previous).find(|range| !self.text[range.clone()].contains(['#', '&']));
        clean.map_or((field.value_range.clone(), "~".to_owned()), |range| (range, String::new()))
    }

    fn insert(&mut self, map: &Mapping, own: &[Field], entry: &str) -> Option<()> {
        let is_one_line = |field: &&Field| !self.text[field.start..field.value_range.end].contains(['\n', '\r']);
        let after =
            own.iter().rfind(|field| field.is("time") || field.is("first")).filter(|_| !entry.starts_with("pace"));
        let after = after.filter(is_one_line).or(own.iter().rfind(is_one_line));
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| self.text.contains(end)).unwrap_or("\n");
        let first = own.first()?.start;
        let indent = " ".repeat(first - self.text[..first].rfind(['\n', '\r']).map_or(0, |end| end + 1));
        let (at, new) = match after.map(|field| field.value_range.end) {
            _ if map.is_flow_style() => (after.or(own.last())?.value_range.end, format!(", {entry}")),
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
