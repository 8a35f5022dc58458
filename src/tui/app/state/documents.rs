//! The open models, and what the disk is doing for them.

use crate::tui::store::document::Document;

pub struct Documents {
    /// Never empty. A document keeps its index, because none is ever closed.
    all: Vec<Document>,
    current: usize,
    pub is_reading: bool,
    /// A save may wait behind a read, but no job is started behind a save.
    pub is_saving: bool,
}

impl Documents {
    /// `all` must hold at least one document.
    pub fn new(all: Vec<Document>) -> Self {
        Self {
            all,
            current: 0,
            is_reading: false,
            is_saving: false,
        }
    }

    pub fn all(&self) -> &[Document] {
        &self.all
    }

    pub fn current_index(&self) -> usize {
        self.current
    }

    pub fn current(&self) -> &Document {
        &self.all[self.current]
    }

    pub fn current_mut(&mut self) -> &mut Document {
        &mut self.all[self.current]
    }

    pub fn at_mut(&mut self, index: usize) -> &mut Document {
        &mut self.all[index]
    }

    pub fn switch_to(&mut self, index: usize) {
        self.current = index;
    }

    /// Returns the index of the new document.
    pub fn add(&mut self, document: Document) -> usize {
        self.all.push(document);
        self.all.len() - 1
    }

    pub fn is_disk_busy(&self) -> bool {
        self.is_reading || self.is_saving
    }

    pub fn any_is_unsaved(&self) -> bool {
        self.all.iter().any(Document::is_unsaved)
    }
}
