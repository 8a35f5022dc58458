//! An open model, and what waits for the user's decision about it.

use std::sync::Arc;

use super::content::{Content, Snapshot};
use super::origin::{Origin, Stamp};
use super::recovery::{Recovery, Unsaved};
use crate::error::Error;
use crate::formats::{Format, Options};

pub struct Document {
    pub origin: Origin,
    /// How it is to be read. For a table, that includes the roles of its columns.
    pub options: Options,
    /// `None` until it has been read without error.
    pub content: Option<Content>,
    /// Whether it is to be read as soon as the disk is free.
    pub needs_reading: bool,
    /// The file's stamp when it was last read.
    pub stamp: Option<Stamp>,
    /// Why the file, as it is now, cannot be read.
    pub problem: Option<Error>,
    /// What was read, while unsaved changes or an open dialog keep it from becoming the content.
    pub newer: Option<Snapshot>,
    /// Changes that earlier runs left unsaved and that are still to be offered, with the latest last.
    pub recoveries: Vec<Recovery>,
    /// Those to which the user has said "not now".
    pub postponed: Vec<Recovery>,
}

impl Document {
    pub fn new(origin: Origin, options: Options) -> Self {
        Self {
            origin,
            options,
            content: None,
            needs_reading: false,
            stamp: None,
            problem: None,
            newer: None,
            recoveries: Vec::new(),
            postponed: Vec::new(),
        }
    }

    /// The model's own name, or else that of its file.
    pub fn title(&self) -> String {
        if let Some(content) = &self.content
            && let Some(name) = &content.model.about().name
        {
            return name.clone();
        }
        let path = self.origin.path();
        let name = path.file_name().unwrap_or(path.as_os_str());
        name.to_string_lossy().into_owned()
    }

    /// Whether it has a file that can be saved in place. An imported file is never written.
    pub fn is_model_file(&self) -> bool {
        match (&self.origin, &self.content) {
            (Origin::File(_), Some(content)) => content.saved.format == Format::Yaml,
            _ => false,
        }
    }

    pub fn is_unsaved(&self) -> bool {
        self.content.as_ref().is_some_and(Content::is_unsaved)
    }

    /// What would have to be kept if the program were cut off now.
    pub fn unsaved(&self) -> Option<Unsaved> {
        let content = self.content.as_ref()?;
        if !content.is_unsaved() {
            return None;
        }
        Some(Unsaved {
            source: self.origin.source(),
            saved_bytes: Arc::clone(&content.saved.bytes),
            saved_model: match self.origin {
                Origin::Unwritten { .. } => None,
                _ => Some(content.saved.model.clone()),
            },
            model: content.model.clone(),
        })
    }
}
