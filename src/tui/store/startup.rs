//! The documents with which the dashboard starts: those that the user named, and new models that were left unsaved.

use std::path::{Path, PathBuf};

use super::content::Content;
use super::disk;
use super::document::Document;
use super::origin::{Origin, full_path};
use super::recovery::Recovery;
use crate::formats::Options;

pub struct Startup {
    /// The documents that the user named come first.
    pub documents: Vec<Document>,
    named: usize,
    /// Recoveries for files that are not open.
    elsewhere: Vec<Recovery>,
}

impl Startup {
    /// Makes a document of each origin, and hands each of the `waiting` recoveries to the document that it belongs to.
    pub fn new(origins: Vec<Origin>, options: &Options, waiting: Vec<Recovery>) -> Self {
        let mut startup = Self {
            named: origins.len(),
            documents: Vec::new(),
            elsewhere: Vec::new(),
        };
        for origin in origins {
            let document = Document::new(origin, options.clone());
            startup.documents.push(document);
        }
        startup.read_other_examples(options);
        for recovery in waiting {
            startup.hand_out(recovery);
        }
        startup
    }

    /// The index of the first document with changes to restore, or else 0.
    pub fn first_to_restore(&self) -> usize {
        let mut candidates = self.documents.iter().take(self.candidates());
        let found = candidates.position(|document| !document.recoveries.is_empty());
        found.unwrap_or(0)
    }

    /// A message about unsaved changes that will not be offered by themselves.
    pub fn reminder(&self) -> Option<String> {
        if let Some(file) = self.elsewhere.iter().rev().find_map(existing_file) {
            let file = file.display();
            return Some(format!(
                "Unsaved changes are waiting; open {file} to restore them."
            ));
        }
        if self.documents.len() > self.candidates() {
            return Some("A new model was left unsaved; o lists it.".to_owned());
        }
        None
    }

    /// How many of the documents may be opened first. A user who named a file wants to see that file, while any
    /// unsaved model matters more than the examples.
    fn candidates(&self) -> usize {
        match self.documents[0].origin {
            Origin::Example(_) => self.documents.len(),
            _ => self.named,
        }
    }

    /// The list of models shows the examples by name, and reading them costs next to nothing.
    fn read_other_examples(&mut self, options: &Options) {
        for document in self.documents.iter_mut().skip(1) {
            if matches!(document.origin, Origin::Example(_)) {
                let snapshot = disk::read(&document.origin, None, options);
                document.content = snapshot.ok().map(Content::new);
            }
        }
    }

    fn hand_out(&mut self, recovery: Recovery) {
        let source = source_today(&recovery);
        let mut documents = self.documents.iter_mut();
        if let Some(owner) = documents.find(|document| document.origin.source() == source) {
            owner.recoveries.push(recovery);
        } else if existing_file(&recovery).is_none()
            && let Some(path) = recovery.unwritten_path()
        {
            let mut document =
                Document::new(Origin::blank(path.to_owned(), false), Options::default());
            document.recoveries.push(recovery);
            self.documents.push(document);
        } else {
            self.elsewhere.push(recovery);
        }
    }
}

/// A document for a file that the user opens later, with those of the `waiting` recoveries that belong to it.
pub fn document_for(path: PathBuf, mut waiting: Vec<Recovery>) -> Document {
    let mut document = Document::new(Origin::File(path), Options::default());
    let source = document.origin.source();
    waiting.retain(|recovery| source_today(recovery) == source);
    document.recoveries = waiting;
    document
}

/// The source of the document that a recovery belongs to. A new model whose file has been saved since belongs to that file.
fn source_today(recovery: &Recovery) -> String {
    match existing_file(recovery) {
        Some(file) => full_path(file),
        None => recovery.source.clone(),
    }
}

/// The file that a recovery is for, if it exists.
fn existing_file(recovery: &Recovery) -> Option<&Path> {
    let path = recovery
        .unwritten_path()
        .unwrap_or(Path::new(&recovery.source));
    if path.is_file() { Some(path) } else { None }
}
