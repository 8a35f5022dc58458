//! Small edits to the text of a file, each in the style of what is around it.
//!
//! Edits are collected against the original text, and made together at the end. A method returns `None` where
//! the file's layout gives it nothing to hold on to.

use std::collections::HashMap;
use std::ops::Range;

use super::outline::{Entry, Located, Shape};
use super::write::{inline, json, name_text};
use crate::model::{Key, Keyed, NodeType, Written, split_repeat};
use crate::text::width;
use crate::time::{DecimalMark, Quantity, Unit};

const LINE_BREAKS: [char; 2] = ['\n', '\r'];
/// Text that has one of these holds a comment or an anchor, which an edit must not take with it.
const MARKS_TO_KEEP: [char; 2] = ['#', '&'];

struct Edit {
    range: Range<usize>,
    text: String,
}

pub struct Editor<'a> {
    text: &'a str,
    is_json: bool,
    model_unit: Option<Unit>,
    edits: Vec<Edit>,
}

/// A key whose value differs between two versions of a map.
struct Difference<'v, 't> {
    key: &'v str,
    old: Option<&'v Written<'t>>,
    new: Option<&'v Written<'t>>,
}

fn differences<'v, 't>(old: &'v [Keyed<'t>], new: &'v [Keyed<'t>]) -> Vec<Difference<'v, 't>> {
    let mut olds: HashMap<&str, &Written> =
        old.iter().map(|(key, value)| (&**key, value)).collect();
    let mut all = Vec::new();
    for (key, value) in new {
        all.push(Difference {
            key,
            old: olds.remove(&**key),
            new: Some(value),
        });
    }
    for (key, value) in old.iter().filter(|(key, _)| olds.contains_key(&**key)) {
        all.push(Difference {
            key,
            old: Some(value),
            new: None,
        });
    }
    all.retain(|difference| difference.old != difference.new);
    all
}

impl<'a> Editor<'a> {
    pub fn new(text: &'a str, is_json: bool, model_unit: Option<Unit>) -> Self {
        Self {
            text,
            is_json,
            model_unit,
            edits: Vec::new(),
        }
    }

    /// The edited text. An edit that overlaps an earlier one is left out, and must be asked for again.
    pub fn finish(mut self) -> String {
        self.edits
            .sort_by_key(|edit| (edit.range.start, edit.range.end));
        let mut edited = String::new();
        let mut copied_up_to = 0;
        for edit in self.edits {
            if let Some(between) = self.text.get(copied_up_to..edit.range.start) {
                edited += between;
                edited += &edit.text;
                copied_up_to = edit.range.end;
            }
        }
        edited + &self.text[copied_up_to..]
    }

    fn put(&mut self, range: Range<usize>, text: String) {
        self.edits.push(Edit { range, text });
    }

    fn spelled(&self, value: &Written) -> String {
        if self.is_json {
            json(value)
        } else {
            inline(value)
        }
    }

    fn spelled_key(&self, key: &str) -> String {
        self.spelled(&Written::name(key))
    }

    /// Where the source of a value really ends. In JSON, long escapes may have made a string look shorter.
    fn extent(&self, range: &Range<usize>) -> Range<usize> {
        if self.is_json && self.text[range.clone()].starts_with('"') {
            let source = serde_json::Deserializer::from_str(&self.text[range.start..]);
            let mut values = source.into_iter::<serde::de::IgnoredAny>();
            values.next();
            return range.start..range.start + values.byte_offset();
        }
        range.clone()
    }

    fn end_of(&self, entry: &Entry) -> usize {
        self.extent(&entry.value.range).end
    }

    pub fn rename(&mut self, entry: &Entry, name: &str) {
        self.put(self.extent(&entry.key_range), self.spelled_key(name));
    }

    /// Turns the alias of a map into a merge, so that it can have keys of its own.
    pub fn extend_alias(&mut self, alias: &Located, old: &[Keyed], new: &[Keyed]) {
        let mut own = String::new();
        for difference in differences(old, new) {
            let value = inline(difference.new.unwrap_or(&Written::Null));
            own += &format!(", {}: {value}", name_text(difference.key));
        }
        if !own.is_empty() {
            let merged = format!("{{ <<: {}{own} }}", &self.text[alias.range.clone()]);
            self.put(alias.range.clone(), merged);
        }
    }

    /// Changes as little of an entry's value as will do.
    pub fn update(&mut self, entry: &Entry, old: Option<&Written>, new: &Written) -> Option<()> {
        match (&entry.value.shape, old, new) {
            (Shape::Map { .. }, Some(Written::Map(old)), Written::Map(new))
                if can_edit(&entry.value, old, new) =>
            {
                self.edit_map(&entry.value, old, new)
            }
            (Shape::List(items), Some(old), _) if is_item_for_item(items, old, new) => {
                for (item, (old, new)) in items.iter().zip(old.items().iter().zip(new.items())) {
                    if old != new {
                        self.respell(item, new);
                    }
                }
                Some(())
            }
            _ => self.replace(entry, new),
        }
    }

    /// Makes a map that means `old` mean `new`. At least one of its entries must stay.
    pub fn edit_map(&mut self, map: &Located, old: &[Keyed], new: &[Keyed]) -> Option<()> {
        let mut spent = Vec::new();
        for Difference { key, old, new } in differences(old, new) {
            match (map.position(key), new) {
                (Some(position), Some(new)) => self.update(&map.entries()[position], old, new)?,
                (Some(position), None) => spent.push(position),
                // A null hides a value that a merge brings in.
                (None, new) => self.insert(map, key, new.unwrap_or(&Written::Null))?,
            }
        }
        self.remove(map, &spent);
        Some(())
    }

    fn replace(&mut self, entry: &Entry, new: &Written) -> Option<()> {
        let range = &entry.value.range;
        let key_end = self.extent(&entry.key_range).end;
        let past_colon = key_end + self.text[key_end..].find(':')? + 1;
        let gap = self.text.get(past_colon..range.start)?;
        let is_below_its_key = gap.contains(LINE_BREAKS) && !gap.contains(MARKS_TO_KEEP);
        if range.is_empty() || is_below_its_key {
            self.put(
                past_colon..self.end_of(entry),
                format!(" {}", self.spelled(new)),
            );
        } else {
            self.respell(&entry.value, new);
        }
        Some(())
    }

    /// Puts in a new value. A number gets the unit and the quotes of the old one.
    fn respell(&mut self, old: &Located, new: &Written) {
        let range = self.extent(&old.range);
        let source = &self.text[range.clone()];
        let text = match new {
            Written::Scalar(text) if split_repeat(text).is_none() => {
                let converted = self.in_unit_of(source.trim_matches(['"', '\'']), text);
                let text = converted.unwrap_or_else(|| text.to_string());
                match source.chars().next() {
                    Some(quote @ ('"' | '\'')) => format!("{quote}{text}{quote}"),
                    _ => self.spelled(&Written::scalar(text)),
                }
            }
            other => self.spelled(other),
        };
        self.put(range, text);
    }

    /// The time `new` in the unit that `old` is written in, if both are times and `old` has a unit.
    fn in_unit_of(&self, old: &str, new: &str) -> Option<String> {
        let unit = Quantity::parse(old, DecimalMark::Point).ok()?.unit?;
        let time = Quantity::parse(new, DecimalMark::Point).ok()?.value;
        let converted = self.model_unit?.convert(time, unit).ok()?;
        let suffix = &old[old.rfind(|it: char| it.is_ascii_digit())? + 1..];
        if Unit::named(suffix) == Some(unit) {
            Some(format!("{converted}{suffix}"))
        } else {
            Some(format!("{converted} {}", unit.symbol()))
        }
    }

    /// Takes entries out with their separators. Where a comment would go too, it makes them null instead.
    fn remove(&mut self, map: &Located, spent: &[usize]) {
        let entries = map.entries();
        let last_kept = (0..entries.len()).rfind(|position| !spent.contains(position));
        for &position in spent {
            let entry = &entries[position];
            let has_comment = self.text[self.end_of(entry)..]
                .trim_start_matches([' ', '\t'])
                .starts_with('#');
            let whole = if Some(position) < last_kept {
                Some(entry.key_range.start..entries[position + 1].key_range.start)
            } else if position > 0 && !has_comment {
                Some(self.end_of(&entries[position - 1])..self.end_of(entry))
            } else {
                None
            };
            match whole {
                Some(range) if !self.text[range.clone()].contains(MARKS_TO_KEEP) => {
                    self.put(range, String::new())
                }
                _ => self.put(
                    self.extent(&entry.value.range),
                    self.spelled(&Written::Null),
                ),
            }
        }
    }

    /// Takes entries out with their lines, including a comment at the end of a line.
    pub fn remove_lines(&mut self, map: &Located, spent: &[usize]) {
        if map.is_in_braces() {
            return self.remove(map, spent);
        }
        for entry in spent.iter().map(|&position| &map.entries()[position]) {
            let line_start = self.start_of_line(entry.key_range.start);
            let start = line_start.saturating_sub(self.line_break().len());
            self.put(start..self.end_of_line(self.end_of(entry)), String::new());
        }
    }

    fn line_break(&self) -> &'static str {
        let mut kinds = ["\r\n", "\n", "\r"].into_iter();
        kinds.find(|kind| self.text.contains(kind)).unwrap_or("\n")
    }

    fn start_of_line(&self, offset: usize) -> usize {
        self.text[..offset]
            .rfind(LINE_BREAKS)
            .map_or(0, |end| end + 1)
    }

    fn end_of_line(&self, offset: usize) -> usize {
        let rest = self.text[offset..].find(LINE_BREAKS);
        rest.map_or(self.text.len(), |rest| offset + rest)
    }

    /// A line break, and the indent that leads to the column of `offset`.
    fn new_line_to(&self, offset: usize) -> String {
        let column = self.text[self.start_of_line(offset)..offset]
            .chars()
            .count();
        format!("{}{}", self.line_break(), " ".repeat(column))
    }

    fn insert(&mut self, map: &Located, key: &str, value: &Written) -> Option<()> {
        let entry = format!("{}: {}", self.spelled_key(key), self.spelled(value));
        self.put_after(map, self.neighbour_for(map, key), &entry)
    }

    /// The entry after which a new key reads best. With none, it comes first.
    fn neighbour_for<'m>(&self, map: &'m Located, key: &str) -> Option<&'m Entry> {
        let key = Key::named(key);
        if key == Some(Key::Type) {
            return None;
        }
        let is_one_line = |entry: &&Entry| {
            !self.text[entry.key_range.start..entry.value.range.end].contains(LINE_BREAKS)
        };
        let mut one_liners = map.entries().iter().filter(is_one_line);
        let is_about_work = key.is_some_and(|key| key < Key::After && key.suits(NodeType::Op));
        if is_about_work
            && let Some(time) = one_liners
                .clone()
                .rfind(|it| it.is("time") || it.is("first"))
        {
            return Some(time);
        }
        match one_liners.next_back() {
            None if map.is_in_braces() => map.entries().last(),
            last => last,
        }
    }

    /// With no `neighbour`, the new entry comes first.
    fn put_after(&mut self, map: &Located, neighbour: Option<&Entry>, entry: &str) -> Option<()> {
        let first = map.entries().first()?.key_range.start;
        let first_line = self.start_of_line(first);
        let has_own_lines = self.text[first_line..first].trim().is_empty();
        let separator = if !map.is_in_braces() {
            self.new_line_to(first)
        } else if has_own_lines {
            format!(",{}", self.new_line_to(first))
        } else {
            ", ".to_owned()
        };
        let offset = match neighbour {
            Some(neighbour) if map.is_in_braces() => self.end_of(neighbour),
            Some(neighbour) => self.end_of_line(self.end_of(neighbour)),
            // This keeps clear of the first entry's own line, which may be about to go.
            None if has_own_lines && !map.is_in_braces() && first_line > 0 => {
                first_line - self.line_break().len()
            }
            None => {
                self.put(first..first, format!("{entry}{separator}"));
                return Some(());
            }
        };
        self.put(offset..offset, format!("{separator}{entry}"));
        Some(())
    }

    /// Adds a node after the entry at `position`, or else first, in the style and the column of its neighbour.
    pub fn add_node(
        &mut self,
        nodes: &Located,
        position: Option<usize>,
        name: &str,
        keys: Vec<Keyed>,
    ) -> Option<()> {
        let name = self.spelled_key(name);
        let neighbour = nodes.entries().get(position.unwrap_or(0))?;
        let mut entry = format!("{name}:");
        if neighbour.value.is_map() && !neighbour.value.is_in_braces() {
            let new_line = self.new_line_to(neighbour.value.range.start);
            for (key, value) in &keys {
                entry += &format!("{new_line}{key}: {}", inline(value));
            }
        } else {
            let padding = self
                .value_column(nodes, neighbour)
                .saturating_sub(width(&entry));
            entry += &" ".repeat(padding.max(1));
            entry += &self.spelled(&Written::Map(keys));
        }
        self.put_after(nodes, position.and(Some(neighbour)), &entry)
    }

    /// How far from the start of its name the value of `neighbour` stands, or 0 if the file aligns no values.
    fn value_column(&self, nodes: &Located, neighbour: &Entry) -> usize {
        let is_padded = |entry: &Entry| self.text[entry.key_range.end..].starts_with(":  ");
        let is_aligned = nodes
            .entries()
            .iter()
            .take(50)
            .any(|it| it.value.is_in_braces() && is_padded(it));
        let before_value = &self.text[neighbour.key_range.start..neighbour.value.range.start];
        if is_aligned && !before_value.contains(['\n', '\r', '&']) {
            width(before_value)
        } else {
            0
        }
    }
}

/// A map is edited entry by entry only if some entry of it stays. Otherwise it is written anew.
fn can_edit(map: &Located, old: &[Keyed], new: &[Keyed]) -> bool {
    let differences = differences(old, new);
    let removed = differences
        .iter()
        .filter(|difference| difference.new.is_none());
    let spent = removed.filter(|difference| map.position(difference.key).is_some());
    spent.count() < map.entries().len()
}

/// Whether a list in the file, its old value and its new value can be matched item by item.
fn is_item_for_item(items: &[Located], old: &Written, new: &Written) -> bool {
    let is_single = |value: &Written| {
        value
            .text()
            .is_some_and(|text| split_repeat(text).is_none())
    };
    let fits =
        |value: &Written| value.items().len() == items.len() && value.items().iter().all(is_single);
    let is_repeat =
        |item: &Located| matches!(&item.shape, Shape::Scalar(text) if split_repeat(text).is_some());
    fits(old) && fits(new) && !items.iter().any(is_repeat)
}
