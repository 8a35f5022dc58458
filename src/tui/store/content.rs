//! A model as its file has it, and the edits since.

use std::sync::Arc;

use crate::formats::{ColumnChoice, Findings, Format};
use crate::model::{Behaviour, Change, Model, NodeId};

/// A file's bytes at one moment, and their model.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub bytes: Arc<[u8]>,
    /// The roles that its columns were read with.
    pub choices: Vec<ColumnChoice>,
    pub format: Format,
    pub model: Model,
    pub found: Findings,
}

/// What one press of undo puts back. Most edits change a value, and should not cost a copy of a large model.
enum Revision {
    Values(Vec<(NodeId, Behaviour)>),
    Whole(Model),
}

pub struct Content {
    /// The file as it was read. A save may start from it, so that what is undone comes back with its comments.
    pub opened: Snapshot,
    pub saved: Snapshot,
    pub model: Model,
    /// How `model` differs from the saved one.
    pub changes: Vec<Change>,
    undo: Vec<Revision>,
    redo: Vec<Revision>,
}

impl Content {
    pub fn new(saved: Snapshot) -> Self {
        Self {
            opened: saved.clone(),
            model: saved.model.clone(),
            saved,
            changes: Vec::new(),
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    /// Returns whether anything changed.
    pub fn edit(&mut self, edited: Model) -> bool {
        if edited == self.model {
            return false;
        }
        let differs = |&node: &NodeId| edited.behaviour(node) != self.model.behaviour(node);
        let revision = match edited.has_structure_of(&self.model) {
            true => Revision::Values(
                edited
                    .nodes()
                    .filter(differs)
                    .map(|node| (node, edited.behaviour(node).clone()))
                    .collect(),
            ),
            false => Revision::Whole(edited),
        };
        let before = self.exchange(revision);
        self.undo.push(before);
        self.redo.clear();
        true
    }

    /// Returns whether there was anything to undo.
    pub fn undo(&mut self) -> bool {
        self.undo
            .pop()
            .map(|revision| self.exchange(revision))
            .map(|undone| self.redo.push(undone))
            .is_some()
    }

    pub fn redo(&mut self) -> bool {
        self.redo
            .pop()
            .map(|revision| self.exchange(revision))
            .map(|redone| self.undo.push(redone))
            .is_some()
    }

    /// Undoes the last edit for good.
    pub fn withdraw(&mut self) -> bool {
        self.undo
            .pop()
            .map(|revision| self.exchange(revision))
            .is_some()
    }

    fn exchange(&mut self, revision: Revision) -> Revision {
        let before = match revision {
            Revision::Whole(model) => Revision::Whole(std::mem::replace(&mut self.model, model)),
            Revision::Values(values) => {
                let before = values
                    .iter()
                    .map(|&(node, _)| (node, self.model.behaviour(node).clone()))
                    .collect();
                values
                    .into_iter()
                    .for_each(|(node, behaviour)| self.model.set_behaviour(node, behaviour));
                Revision::Values(before)
            }
        };
        self.changes = self.model.changes_since(&self.saved.model);
        before
    }

    pub fn is_unsaved(&self) -> bool {
        !self.changes.is_empty() || self.model.about() != self.saved.model.about()
    }

    /// The file now holds `model`. Changes made while it was written stay unsaved.
    pub fn mark_saved(&mut self, bytes: Arc<[u8]>, model: Model) {
        self.changes = self.model.changes_since(&model);
        self.saved = Snapshot {
            bytes,
            choices: Vec::new(),
            format: Format::Yaml,
            model,
            found: Findings::default(),
        };
        if self.opened.format != Format::Yaml {
            self.opened = self.saved.clone();
        }
    }
}
