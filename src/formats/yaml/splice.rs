//! Putting a changed model into its file without touching any other byte.
//!
//! This file works out which keys and nodes of the file must change. The `editor` changes the text.

use std::collections::HashMap;

use super::editor::Editor;
use super::outline::{Entry, Located, Shape};
use super::{is_json, read, with_long_escapes};
use crate::error::{Error, Result};
use crate::model::{Draft, Key, Keyed, Model, NodeId, Written};
use crate::time::Unit;

/// Changing an anchored value changes its aliases too, so each pass corrects what the previous pass disturbed.
const MOST_PASSES: usize = 8;

/// `text` as a file of `wanted`. The result is read back, so it is right or it is an error.
pub fn splice(text: &str, wanted: &Model) -> Result<String> {
    let mut text = text.to_owned();
    let mut present = read(&text)?;
    for _ in 0..MOST_PASSES {
        if wanted.about() == present.about() && wanted.changes_of_nodes(&present).is_empty() {
            return Ok(text);
        }
        let Some(edited) = edited(&text, &present, wanted) else {
            break;
        };
        let Ok(reread) = read(&edited) else {
            break;
        };
        text = edited;
        present = reread;
    }
    let cause = "these changes cannot be made in place in a file of this layout";
    Err(Error::new(cause, "save it under a new name"))
}

/// One round of changes to `text`, which holds `present`.
fn edited(text: &str, present: &Model, wanted: &Model) -> Option<String> {
    let top = Located::of_file(&with_long_escapes(text))?;
    let has_implied_unit = top.get("unit").is_none() && present.unit() == wanted.unit();
    let mut round = Round {
        present,
        wanted,
        editor: Editor::new(text, is_json(text), wanted.unit().and_then(Unit::named)),
        unit: match wanted.unit() {
            Some(unit) if has_implied_unit => format!(" {unit}"),
            _ => String::new(),
        },
    };
    round.edit_nodes(&top.get("nodes")?.value)?;
    round.edit_model_keys(&top)?;
    Some(round.editor.finish())
}

struct Round<'a> {
    present: &'a Model,
    wanted: &'a Model,
    editor: Editor<'a>,
    /// What each time must end in, where the file declares no unit and the model has one.
    unit: String,
}

impl Round<'_> {
    fn edit_model_keys(&mut self, top: &Located) -> Option<()> {
        let mut old = self.present.about().all_values().written(&self.unit);
        let new = self.wanted.about().all_values().written(&self.unit);
        // The model forgets a `final` that only repeats what the graph shows, but the file still has it.
        let final_name = |model: &Model| model.name(model.final_node()).to_owned();
        if top.get("final").is_some()
            && self.present.about().final_name.is_none()
            && final_name(self.present) != final_name(self.wanted)
        {
            old.push(("final".into(), Written::name(&final_name(self.present))));
        }
        self.editor.edit_map(top, &old, &new)
    }

    fn edit_nodes(&mut self, nodes: &Located) -> Option<()> {
        let present = self.present;
        let wanted = self.wanted;
        let names = nodes.entries().iter().map(|entry| entry.key.as_str());
        let mut positions: HashMap<&str, usize> = names.zip(0..).collect();
        let is_gone = |&node: &NodeId| wanted.named(present.name(node)).is_none();
        let mut gone: Vec<NodeId> = present.nodes().filter(is_gone).collect();
        for node in wanted.nodes() {
            let new = wanted.draft(node);
            let old = present
                .named(&new.name)
                .or_else(|| self.take_renamed(&mut gone, node, &new));
            let Some(old) = old.map(|old| present.draft(old)) else {
                let mut earlier = wanted.nodes().take(node.index()).rev();
                let neighbour = earlier.find_map(|it| positions.get(wanted.name(it)).copied());
                self.editor
                    .add_node(nodes, neighbour, &new.name, new.written(&self.unit))?;
                continue;
            };
            if old != new {
                let position = *positions.get(old.name.as_str())?;
                positions.insert(wanted.name(node), position);
                self.edit_node(&nodes.entries()[position], &old, &new)?;
            }
        }
        let removed = gone
            .iter()
            .map(|&node| positions.get(present.name(node)).copied());
        self.editor
            .remove_lines(nodes, &removed.collect::<Option<Vec<_>>>()?);
        Some(())
    }

    /// A new node that stands where a lost one stood, and is like it, is that one under a new name.
    fn take_renamed(&self, gone: &mut Vec<NodeId>, node: NodeId, new: &Draft) -> Option<NodeId> {
        let present = self.present;
        let has_same_count = present.node_count() == self.wanted.node_count();
        let is_the_same = |&old: &NodeId| {
            let is_alike = present.behaviour(old) == &new.behaviour;
            if old == node {
                is_alike || has_same_count
            } else {
                is_alike && present.draft(old).after == new.after
            }
        };
        match gone.iter().position(is_the_same) {
            Some(position) => Some(gone.remove(position)),
            // One node must stay in the file, for the others to be put beside.
            None if gone.len() == present.node_count() => Some(gone.remove(0)),
            None => None,
        }
    }

    fn edit_node(&mut self, entry: &Entry, old: &Draft, new: &Draft) -> Option<()> {
        if old.name != new.name {
            self.editor.rename(entry, &new.name);
        }
        let old_keys = old.written(&self.unit);
        let mut new_keys = new.written(&self.unit);
        if matches!(entry.value.shape, Shape::Alias) {
            self.editor.extend_alias(&entry.value, &old_keys, &new_keys);
            return Some(());
        }
        keep_counts_in_place(&mut new_keys, &old_keys, new);
        self.editor.update(
            entry,
            Some(&Written::Map(old_keys)),
            &Written::Map(new_keys),
        )
    }
}

/// A count that falls back to its default keeps its place in the file, as in `machines: 1`.
fn keep_counts_in_place(new_keys: &mut Vec<Keyed<'static>>, old_keys: &[Keyed], new: &Draft) {
    for key in [Key::Machines, Key::Of] {
        let is_in = |keys: &[Keyed]| keys.iter().any(|(name, _)| name == key.name());
        if is_in(old_keys) && !is_in(new_keys) && key.suits(new.behaviour.node_type()) {
            new_keys.extend(
                key.implied()
                    .map(|it| (key.name().into(), Written::scalar(it))),
            );
        }
    }
}
