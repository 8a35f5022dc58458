//! Putting a changed model into its file without touching any other byte.

use std::collections::HashMap;
use std::ops::Range;

use super::outline::{Entry, Located, Shape};
use super::write::{inline, json, name_text};
use super::{guard, read};
use crate::error::{Error, Result};
use crate::model::{Change, Draft, Key, Model, Written};
use crate::time::{DecimalMark, Quantity, Unit};

/// Changing an anchored value changes its aliases too, so each round mends what the last one disturbed.
const ROUNDS: usize = 8;

/// `text` as a file of `wanted`. The result is read back, so it is right or it is an error.
pub fn splice(text: &str, wanted: &Model) -> Result<String> {
    let mut text = text.to_owned();
    let mut present = read(&text)?;
    for _ in 0..ROUNDS {
        let changes = wanted.changes_since(&present);
        if changes.is_empty() && wanted.about() == present.about() {
            return Ok(text);
        }
        let Some(edited) = apply(&text, &present, wanted, &changes) else {
            break;
        };
        let Ok(reread) = read(&edited) else { break };
        (text, present) = (edited, reread);
    }
    Err(Error::new(
        "these changes cannot be made in place in a file of this layout",
        "save it under a new name",
    ))
}

fn apply(text: &str, present: &Model, wanted: &Model, changes: &[Change]) -> Option<String> {
    let top = Located::of_file(&guard::without_idle_tabs(text))?;
    let nodes = &top.get("nodes")?.value;
    let mut by_name: HashMap<&str, usize> = nodes
        .entries()
        .iter()
        .map(|it| it.key.as_str())
        .zip(0..)
        .collect();
    let unit = wanted
        .unit()
        .filter(|_| top.get("unit").is_none())
        .map(|unit| format!(" {unit}"))
        .unwrap_or_default();
    let is_json = serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    let mut splicer = Splicer {
        text,
        model_unit: wanted.unit().and_then(Unit::named),
        unit,
        is_json,
        edits: Vec::new(),
    };
    let mut gone: Vec<&Change> = changes
        .iter()
        .filter(|it| it.key.is_none() && it.to.is_none())
        .collect();
    let mut removed = Vec::new();
    for change in changes
        .chunk_by(|a, b| a.node == b.node)
        .map(|changes| &changes[0])
    {
        let Some(node) = wanted.named(&change.node) else {
            continue;
        };
        let new = wanted.draft(node);
        // A new node that stands where a lost one stood, and is like it, is that one under a new name.
        let was = |old: &&Change| {
            present.named(&old.node).is_some_and(|it| {
                let has_same_count = present.node_count() == wanted.node_count();
                let is_alike =
                    present.behaviour(it) == &new.behaviour || (has_same_count && it == node);
                is_alike && (it == node || present.draft(it).after == new.after)
            })
        };
        // One node must stay, for the others to be put beside.
        let renamed = gone
            .iter()
            .position(was)
            .or((gone.len() == present.node_count()).then_some(0))
            .filter(|_| change.key.is_none())
            .map(|at| gone.remove(at));
        match present.named(renamed.map_or(&change.node, |old| &old.node)) {
            Some(old) => {
                let entry = *by_name.get(present.name(old))?;
                by_name.insert(wanted.name(node), entry);
                splicer.edit_node(&nodes.entries()[entry], &present.draft(old), &new)?
            }
            None => {
                let kept = |node| by_name.get(wanted.name(node)).copied();
                let before = wanted.nodes().take(node.index()).rev().find_map(kept);
                splicer.add_node(nodes, before, &new)?;
            }
        }
    }
    for change in gone {
        removed.push(*by_name.get(change.node.as_str())?);
    }
    splicer.remove_nodes(nodes, removed);
    let [old, new] =
        [present, wanted].map(|model| model.about().final_name.as_deref().map(Written::name));
    if old != new
        || (top.get("final").is_some()
            && present.name(present.final_node()) != wanted.name(wanted.final_node()))
    {
        splicer.set(&top, "final", old.as_ref(), new.as_ref())?;
    }
    Some(splicer.finish())
}

struct Splicer<'a> {
    text: &'a str,
    model_unit: Option<Unit>,
    /// What each time must end in, where the file declares no unit and the model has one.
    unit: String,
    is_json: bool,
    edits: Vec<(Range<usize>, String)>,
}

impl Splicer<'_> {
    fn finish(mut self) -> String {
        self.edits
            .sort_by_key(|(range, _)| (range.start, range.end));
        let (mut edited, mut copied) = (String::new(), 0);
        for (range, new) in self.edits {
            // An edit that overlaps the last one waits for the next round.
            if let Some(between) = self.text.get(copied..range.start) {
                edited += between;
                edited += &new;
                copied = range.end;
            }
        }
        edited + &self.text[copied..]
    }

    fn shown(&self, value: &Written) -> String {
        if self.is_json {
            json(value)
        } else {
            inline(value)
        }
    }

    fn key(&self, key: &str) -> String {
        if self.is_json {
            json(&Written::name(key))
        } else {
            name_text(key).into_owned()
        }
    }

    fn edit_node(&mut self, node: &Entry, old: &Draft, new: &Draft) -> Option<()> {
        if old.name != new.name {
            self.edits
                .push((node.key_range.clone(), self.key(&new.name)));
        }
        let changed = Key::ALL
            .into_iter()
            .map(|key| (key, old.value(key, &self.unit), new.value(key, &self.unit)));
        let changed: Vec<_> = changed.filter(|(_, old, new)| old != new).collect();
        if matches!(node.value.shape, Shape::Alias) && !changed.is_empty() {
            // As a merge, the node can have keys of its own.
            let own = changed.iter().map(|(key, _, new)| {
                format!(
                    ", {}: {}",
                    key.name(),
                    inline(new.as_ref().unwrap_or(&Written::Null))
                )
            });
            let merged = format!(
                "{{ <<: {}{} }}",
                &self.text[node.value.range.clone()],
                own.collect::<String>()
            );
            self.edits.push((node.value.range.clone(), merged));
            return Some(());
        }
        let is_left = |entry: &Entry| {
            changed
                .iter()
                .all(|(key, _, new)| new.is_some() || !entry.is(key.name()))
        };
        if !changed.is_empty() && !node.value.entries().iter().any(is_left) {
            let whole = Written::Map(new.written(&self.unit));
            return self.replace(node, &whole);
        }

        let mut spent = Vec::new();
        let node_type = new.behaviour.rule.kind.node_type();
        for (key, old, new) in changed {
            let at = node
                .value
                .entries()
                .iter()
                .position(|entry| entry.is(key.name()));
            // A count that falls back to its default stays in its place.
            let implied = key
                .implied()
                .filter(|_| key != Key::Stock && key.suits(node_type))
                .map(Written::scalar);
            match (at, new.or(implied)) {
                (Some(at), None) => spent.push(at),
                (_, new) => self.set(&node.value, key.name(), old.as_ref(), new.as_ref())?,
            }
        }
        self.remove(&node.value, &spent);
        Some(())
    }

    fn set(
        &mut self,
        map: &Located,
        key: &str,
        old: Option<&Written>,
        new: Option<&Written>,
    ) -> Option<()> {
        let entries = map.entries();
        let exact = entries.iter().position(|entry| entry.key == key);
        match (
            exact.or_else(|| entries.iter().position(|entry| entry.is(key))),
            new,
        ) {
            (Some(at), Some(new)) => self.update(&entries[at], old, new)?,
            (Some(at), None) => self.remove(map, &[at]),
            // A null hides a value that a merge brings in.
            (None, new) => self.insert(map, key, &self.shown(new.unwrap_or(&Written::Null)))?,
        }
        Some(())
    }

    /// Changes as little of a value as will do.
    fn update(&mut self, entry: &Entry, old: Option<&Written>, new: &Written) -> Option<()> {
        match (&entry.value.shape, old, new) {
            (Shape::Map { .. }, Some(old @ Written::Map(olds)), Written::Map(news))
                if olds.iter().all(|(key, _)| new.get(key).is_some()) =>
            {
                let mut changed = news
                    .iter()
                    .filter(|(key, value)| old.get(key) != Some(value));
                changed.try_for_each(|(key, value)| {
                    self.set(&entry.value, key, old.get(key), Some(value))
                })
            }
            (Shape::List(items), Some(old), new)
                if items.len() == old.items().len()
                    && items.len() == new.items().len()
                    && old.entries().is_empty()
                    && new.entries().is_empty() =>
            {
                for (item, (_, new)) in items
                    .iter()
                    .zip(old.items().iter().zip(new.items()))
                    .filter(|(_, (old, new))| old != new)
                {
                    self.edits.push((
                        item.range.clone(),
                        self.respelled(&self.text[item.range.clone()], new),
                    ));
                }
                Some(())
            }
            _ => self.replace(entry, new),
        }
    }

    fn replace(&mut self, entry: &Entry, new: &Written) -> Option<()> {
        let range = entry.value.range.clone();
        let past_colon = entry.key_range.end + self.text[entry.key_range.end..].find(':')? + 1;
        let is_below = self.text[past_colon..range.start].contains(['\n', '\r'])
            && !self.text[past_colon..range.start].contains(['#', '&']);
        self.edits.push(match range.is_empty() || is_below {
            true => (past_colon..range.end, format!(" {}", self.shown(new))),
            false => (range.clone(), self.respelled(&self.text[range], new)),
        });
        Some(())
    }

    /// A new number in the unit and the quotes of the `old` one.
    fn respelled(&self, old: &str, new: &Written) -> String {
        let Written::Scalar(text) = new else {
            return self.shown(new);
        };
        let (quote, old) = (
            if old.starts_with(['"', '\'']) {
                &old[..1]
            } else {
                ""
            },
            old.trim_matches(['"', '\'']),
        );
        let in_old_unit = || {
            let unit = Quantity::parse(old, DecimalMark::Point).ok()?.unit?;
            let suffix = &old[old.rfind(|c: char| c.is_ascii_digit())? + 1..];
            let suffix = if Unit::named(suffix) == Some(unit) {
                suffix.to_owned()
            } else {
                format!(" {}", unit.symbol())
            };
            Some(format!(
                "{}{suffix}",
                self.model_unit?
                    .convert(Quantity::parse(text, DecimalMark::Point).ok()?.value, unit)
                    .ok()?
            ))
        };
        let text = in_old_unit().unwrap_or_else(|| text.to_string());
        if quote.is_empty() {
            self.shown(&Written::scalar(text))
        } else {
            format!("{quote}{text}{quote}")
        }
    }

    /// Takes entries out with their separators or, where a comment would go too, nulls them. One must stay.
    fn remove(&mut self, map: &Located, spent: &[usize]) {
        let entries = map.entries();
        let last_kept = (0..entries.len()).rfind(|at| !spent.contains(at));
        for &at in spent {
            let value = entries[at].value.range.clone();
            let ends_line = !self.text[value.end..]
                .trim_start_matches([' ', '\t'])
                .starts_with('#');
            let range = match Some(at) < last_kept {
                true => Some(entries[at].key_range.start..entries[at + 1].key_range.start),
                false => at
                    .checked_sub(1)
                    .map(|before| entries[before].value.range.end..value.end)
                    .filter(|_| ends_line),
            };
            let clean = range.filter(|range| !self.text[range.clone()].contains(['#', '&']));
            self.edits
                .push(clean.map_or((value, self.shown(&Written::Null)), |range| {
                    (range, String::new())
                }));
        }
    }

    fn line_end(&self) -> &'static str {
        ["\r\n", "\n", "\r"]
            .into_iter()
            .find(|end| self.text.contains(end))
            .unwrap_or("\n")
    }

    fn start_of_line(&self, at: usize) -> usize {
        self.text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)
    }

    fn end_of_line(&self, at: usize) -> usize {
        self.text[at..]
            .find(['\n', '\r'])
            .map_or(self.text.len(), |rest| at + rest)
    }

    fn insert(&mut self, map: &Located, key: &str, value: &str) -> Option<()> {
        let is_one_line = |entry: &&Entry| {
            !self.text[entry.key_range.start..entry.value.range.end].contains(['\n', '\r'])
        };
        let mut one_line = map.entries().iter().filter(is_one_line);
        let beside_time = one_line
            .clone()
            .rfind(|it| it.is("time") || it.is("first"))
            .filter(|_| {
                Key::named(key)
                    .is_some_and(|it| it < Key::After && it.suits(crate::model::NodeType::Op))
            });
        let after = if key == "type" {
            None
        } else {
            beside_time
                .or(one_line.next_back())
                .or(map.entries().last().filter(|_| map.is_in_braces()))
        };
        self.put_after(map, after, &format!("{}: {value}", self.key(key)))
    }

    /// With no `after`, the new entry comes first.
    fn put_after(&mut self, map: &Located, after: Option<&Entry>, entry: &str) -> Option<()> {
        let first = map.entries().first()?.key_range.start;
        let new_line = format!(
            "{}{}",
            self.line_end(),
            " ".repeat(self.text[self.start_of_line(first)..first].chars().count())
        );
        let starts_line = self.text[self.start_of_line(first)..first]
            .trim()
            .is_empty();
        let gap = if map.is_in_braces() {
            format!(",{}", if starts_line { &new_line } else { " " })
        } else {
            new_line
        };
        let (at, new) = match after.map(|entry| entry.value.range.end) {
            Some(end) => (
                if map.is_in_braces() {
                    end
                } else {
                    self.end_of_line(end)
                },
                format!("{gap}{entry}"),
            ),
            // Apart from the first entry's own line, which may be about to go.
            None if starts_line && !map.is_in_braces() && self.start_of_line(first) > 0 => (
                self.start_of_line(first) - self.line_end().len(),
                format!("{gap}{entry}"),
            ),
            None => (first, format!("{entry}{gap}")),
        };
        self.edits.push((at..at, new));
        Some(())
    }

    /// In the style and the column of its neighbour.
    fn add_node(&mut self, nodes: &Located, before: Option<usize>, node: &Draft) -> Option<()> {
        let (key, entries) = (self.key(&node.name), node.written(&self.unit));
        let neighbour = nodes.entries().get(before.unwrap_or(0))?;
        let between = &self.text[neighbour.key_range.start..neighbour.value.range.start];
        let value = if neighbour.value.is_map() && !neighbour.value.is_in_braces() {
            let start = neighbour.value.range.start;
            let new_line = format!(
                "{}{}",
                self.line_end(),
                " ".repeat(start - self.start_of_line(start))
            );
            entries
                .iter()
                .map(|(key, value)| format!("{new_line}{key}: {}", inline(value)))
                .collect()
        } else {
            let is_aligned = nodes
                .entries()
                .iter()
                .take(50)
                .any(|it| self.text[it.key_range.end..it.value.range.start].starts_with(":  "));
            let padding = if is_aligned && !between.contains(['\n', '\r', '&']) {
                crate::text::width(between).saturating_sub(crate::text::width(&key) + 1)
            } else {
                1
            };
            format!(
                "{:1$}{2}",
                "",
                padding.max(1),
                self.shown(&Written::Map(entries))
            )
        };
        self.put_after(
            nodes,
            before.map(|at| &nodes.entries()[at]),
            &format!("{key}:{value}"),
        )
    }

    /// A node's lines go with it, and so does a comment at their end.
    fn remove_nodes(&mut self, nodes: &Located, removed: Vec<usize>) {
        if nodes.is_in_braces() {
            return self.remove(nodes, &removed);
        }
        for entry in removed.into_iter().map(|at| &nodes.entries()[at]) {
            let start = self
                .start_of_line(entry.key_range.start)
                .saturating_sub(self.line_end().len());
            self.edits.push((
                start..self.end_of_line(entry.value.range.end),
                String::new(),
            ));
        }
    }
}
