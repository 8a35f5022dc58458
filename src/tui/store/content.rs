//! A model as its file has it, and the edits since.

use std::sync::Arc;

use crate::formats::{ColumnChoice, Findings, Format};
use crate::model::{Behaviour, Change, Model, NodeId};

/// A file's bytes at one moment, and the model that they hold.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub bytes: Arc<[u8]>,
    /// For a table, the roles that its columns were read with.
    pub choices: Vec<ColumnChoice>,
    pub format: Format,
    pub model: Model,
    /// What the reader had to guess.
    pub found: Findings,
}

/// What one press of undo or redo puts in place.
enum Revision {
    /// Most edits change only a value, and should not cost a copy of a large model.
    Values(Vec<(NodeId, Behaviour)>),
    Whole(Model),
}

pub struct Content {
    /// The file as it was last read. A save may start from it, so that a node that was removed, saved and then put
    /// back by undo returns with its comments.
    pub opened: Snapshot,
    /// The file as it was last read or written.
    pub saved: Snapshot,
    /// The model with every edit.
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

    pub fn is_unsaved(&self) -> bool {
        !self.changes.is_empty() || self.model.about() != self.saved.model.about()
    }

    /// Makes `edited` the model, as one step that can be undone. Returns whether anything changed.
    pub fn edit(&mut self, edited: Model) -> bool {
        if edited == self.model {
            return false;
        }
        let revision = self.revision_to(edited);
        let reverse = self.apply(revision);
        self.undo.push(reverse);
        self.redo.clear();
        true
    }

    /// Takes a new version of the file. Undo brings the model before it back, as unsaved changes to the new version.
    pub fn reload(&mut self, snapshot: Snapshot) {
        self.opened = snapshot.clone();
        self.saved = snapshot;
        self.edit(self.saved.model.clone());
        self.changes.clear();
    }

    /// Returns whether there was anything to undo.
    pub fn undo(&mut self) -> bool {
        let Some(revision) = self.undo.pop() else {
            return false;
        };
        let reverse = self.apply(revision);
        self.redo.push(reverse);
        true
    }

    /// Returns whether there was anything to redo.
    pub fn redo(&mut self) -> bool {
        let Some(revision) = self.redo.pop() else {
            return false;
        };
        let reverse = self.apply(revision);
        self.undo.push(reverse);
        true
    }

    /// Undoes the last edit for good. What could be redone was built on that edit, so it goes too.
    pub fn withdraw(&mut self) -> bool {
        let has_changed = self.undo();
        self.redo.clear();
        has_changed
    }

    /// Records that the file now holds `model`. Edits that were made while it was being written stay unsaved.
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

    /// The smallest revision that turns the model into `edited`.
    fn revision_to(&self, edited: Model) -> Revision {
        if !edited.has_structure_of(&self.model) {
            return Revision::Whole(edited);
        }
        let mut values = Vec::new();
        for node in edited.nodes() {
            if edited.behaviour(node) != self.model.behaviour(node) {
                values.push((node, edited.behaviour(node).clone()));
            }
        }
        Revision::Values(values)
    }

    /// Returns the revision that takes this one back.
    fn apply(&mut self, revision: Revision) -> Revision {
        let reverse = match revision {
            Revision::Whole(model) => Revision::Whole(std::mem::replace(&mut self.model, model)),
            Revision::Values(values) => {
                let mut before = Vec::new();
                for (node, behaviour) in values {
                    before.push((node, self.model.behaviour(node).clone()));
                    self.model.set_behaviour(node, behaviour);
                }
                Revision::Values(before)
            }
        };
        self.changes = self.model.changes_since(&self.saved.model);
        reverse
    }
}
