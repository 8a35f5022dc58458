//! The open models, and what the disk is doing for them.

use crate::formats::Options;
use crate::tui::store::document::Document;

pub struct Documents {
    /// Never empty. A document keeps its index, because none is ever closed.
    all: Vec<Document>,
    current: usize,
    /// How the command line said that files are to be read.
    options: Options,
    pub is_reading: bool,
    /// A save may wait behind a read, but no job is started behind a save.
    pub is_saving: bool,
}

impl Documents {
    /// `all` must hold at least one document.
    pub fn new(all: Vec<Document>, options: Options) -> Self {
        Self {
            all,
            current: 0,
            options,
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

    /// The options for the current document, whose columns may have roles of their own.
    pub fn options(&self) -> Options {
        let mut options = self.options.clone();
        options.columns.clone_from(&self.current().choices);
        options
    }

    pub fn is_disk_busy(&self) -> bool {
        self.is_reading || self.is_saving
    }

    pub fn any_is_unsaved(&self) -> bool {
        self.all.iter().any(Document::is_unsaved)
    }
}
