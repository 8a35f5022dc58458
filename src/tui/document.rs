//! An open model: where it came from, what its file holds, and the changes since.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::recovery::Recovery;
use super::study::Summary;
use crate::error::Error;
use crate::formats::Format;
use crate::formats::examples::Example;
use crate::formats::setting::{self, Setting};
use crate::model::{Behaviour, Change, Model, NodeId};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    Example(Example),
    File(PathBuf),
    StandardInput(Arc<[u8]>),
}

impl Origin {
    /// What messages call it.
    pub fn path(&self) -> &Path {
        match self {
            Self::Example(example) => Path::new(example.name),
            Self::File(path) => path,
            Self::StandardInput(_) => Path::new(crate::formats::STANDARD_INPUT),
        }
    }
}

/// A file's bytes at one moment, and their model.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub bytes: Arc<[u8]>,
    pub format: Format,
    pub model: Model,
    pub notes: Vec<String>,
}

pub struct Document {
    pub origin: Origin,
    /// `None` until it has been read without error.
    pub content: Option<Content>,
    /// Why the file, as it is now, cannot be read.
    pub problem: Option<Error>,
    /// The file's new content, while unsaved changes stand in its way.
    pub newer: Option<Snapshot>,
    /// Changes that earlier runs left unsaved, the latest last.
    pub recoveries: Vec<Recovery>,
}

impl Document {
    pub fn new(origin: Origin) -> Self {
        Self { origin, content: None, problem: None, newer: None, recoveries: Vec::new() }
    }

    pub fn title(&self) -> String {
        let path = self.origin.path();
        let name = self.content.as_ref().and_then(|content| content.model.about().name.clone());
        name.unwrap_or_else(|| path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned())
    }

    pub fn is_unsaved(&self) -> bool {
        self.content.as_ref().is_some_and(|content| !content.changes.is_empty())
    }
}

/// The rules to put back, for one press of undo.
type Revision = Vec<(NodeId, Behaviour)>;

pub struct Content {
    pub saved: Snapshot,
    pub model: Model,
    /// How `model` differs from the saved one.
    pub changes: Vec<Change>,
    /// The results of the saved model, once known.
    pub baseline: Option<Summary>,
    undo: Vec<Revision>,
    redo: Vec<Revision>,
}

impl Content {
    pub fn new(saved: Snapshot) -> Self {
        Self {
            model: saved.model.clone(),
            saved,
            changes: Vec::new(),
            baseline: None,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    /// Returns whether anything changed.
    pub fn edit(&mut self, mut rules: Revision) -> bool {
        rules.retain(|(node, rule)| self.model.behaviour(*node) != rule);
        if rules.is_empty() {
            return false;
        }
        let before = self.exchange(rules);
        self.undo.push(before);
        self.redo.clear();
        true
    }

    pub fn apply(&mut self, settings: &[Setting]) -> Result<bool, Error> {
        let edited = setting::apply(&self.model, settings)?;
        Ok(self.edit(edited.nodes().map(|node| (node, edited.behaviour(node).clone())).collect()))
    }

    /// Returns a node that it changed.
    pub fn undo(&mut self) -> Option<NodeId> {
        let undone = self.undo.pop().map(|rules| self.exchange(rules))?;
        self.redo.push(undone);
        Some(self.redo.last()?[0].0)
    }

    pub fn redo(&mut self) -> Option<NodeId> {
        let redone = self.redo.pop().map(|rules| self.exchange(rules))?;
        self.undo.push(redone);
        Some(self.undo.last()?[0].0)
    }

    fn exchange(&mut self, rules: Revision) -> Revision {
        let before = rules.iter().map(|&(node, _)| (node, self.model.behaviour(node).clone())).collect();
        rules.into_iter().for_each(|(node, rule)| self.model.set_behaviour(node, rule));
        self.changes = self.model.changes_since(&self.saved.model);
        before
    }

    /// The file now holds `model`. Changes made while it was written stay unsaved.
    pub fn mark_saved(&mut self, bytes: Arc<[u8]>, model: Model) {
        self.changes = self.model.changes_since(&model);
        self.saved = Snapshot { bytes, format: Format::Yaml, model, notes: Vec::new() };
        self.baseline = None;
    }

    pub fn settings(&self) -> Vec<Setting> {
        self.changes.iter().filter_map(Setting::of_change).collect()
    }
}
