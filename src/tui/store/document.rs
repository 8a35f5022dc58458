//! An open model: where it came from, and what waits for the user's decision.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::content::{Content, Snapshot};
use super::disk::Stamp;
use super::recovery::{Recovery, Unsaved};
use crate::error::Error;
use crate::formats::examples::Example;
use crate::formats::{ColumnChoice, Format, STANDARD_INPUT};

/// The source of a model that has no file is this, followed by the path that it would have.
pub const UNWRITTEN_PREFIX: &str = "new:";

const BLANK_MODEL: &str = "version: 1\nnodes:\n  first: { time: 1 }\n";

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    Example(Example),
    File(PathBuf),
    StandardInput(Arc<[u8]>),
    /// A model that has no file yet.
    Unwritten {
        path: PathBuf,
        text: Arc<[u8]>,
        /// Whether the user chose the path. If not, it is only offered when they save.
        is_chosen: bool,
    },
}

impl Origin {
    /// A new model of one station.
    pub fn blank(path: PathBuf, is_chosen: bool) -> Self {
        Self::Unwritten {
            path,
            text: BLANK_MODEL.as_bytes().into(),
            is_chosen,
        }
    }

    /// What messages call it.
    pub fn path(&self) -> &Path {
        match self {
            Self::Example(example) => Path::new(example.name),
            Self::File(path) | Self::Unwritten { path, .. } => path,
            Self::StandardInput(_) => Path::new(STANDARD_INPUT),
        }
    }

    /// A file name to offer for a model that is made from this one: `line.csv` and `-2` give `line-2.yaml`.
    pub fn name_with(&self, suffix: &str) -> String {
        let stem = match self {
            Self::StandardInput(_) => PathBuf::from("line"),
            _ => self.path().with_extension(""),
        };
        format!("{}{suffix}.yaml", stem.display())
    }

    /// What it is known by from one run of the program to the next. This looks at the disk.
    pub fn source(&self) -> String {
        match self {
            Self::Example(example) => format!("example:{}", example.name),
            Self::File(path) => full_path(path),
            Self::Unwritten { path, .. } => format!("{UNWRITTEN_PREFIX}{}", full_path(path)),
            Self::StandardInput(bytes) => format!("piped:{}", fingerprint(bytes)),
        }
    }
}

pub fn full_path(path: &Path) -> String {
    let full = path.canonicalize().or_else(|_| std::path::absolute(path));
    full.unwrap_or_default().display().to_string()
}

/// A short text that tells one content of a file from another.
pub fn fingerprint(bytes: &[u8]) -> String {
    format!("{}-{:08x}", bytes.len(), crc32fast::hash(bytes))
}

pub struct Document {
    pub origin: Origin,
    /// For a table, the roles to read its columns with.
    pub choices: Vec<ColumnChoice>,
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
    pub fn new(origin: Origin, choices: Vec<ColumnChoice>) -> Self {
        Self {
            origin,
            choices,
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
