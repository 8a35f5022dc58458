//! An open model: where it came from, and what waits for it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::content::{Content, Snapshot};
use super::recovery::{Recovery, Unsaved};
use crate::error::Error;
use crate::formats::examples::Example;
use crate::formats::{ColumnChoice, STANDARD_INPUT};

/// What the sources of models with no file start with.
const UNWRITTEN: &str = "new:";

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    Example(Example),
    File(PathBuf),
    StandardInput(Arc<[u8]>),
    /// A model that has no file yet. Unless the user chose its path, that is only offered.
    Unwritten {
        path: PathBuf,
        text: Arc<[u8]>,
        is_chosen: bool,
    },
}

impl Origin {
    /// A model of one station.
    pub fn blank(path: PathBuf, is_chosen: bool) -> Self {
        Self::Unwritten {
            path,
            text: b"version: 1\nnodes:\n  first: { time: 1 }\n"[..].into(),
            is_chosen,
        }
    }

    /// The place for changes that were made to a model with no file.
    pub fn for_recovery(recovery: &Recovery) -> Option<Self> {
        recovery
            .source
            .strip_prefix(UNWRITTEN)
            .map(|path| Self::blank(path.into(), false))
    }

    /// What messages call it.
    pub fn path(&self) -> &Path {
        match self {
            Self::Example(example) => Path::new(example.name),
            Self::File(path) | Self::Unwritten { path, .. } => path,
            Self::StandardInput(_) => Path::new(STANDARD_INPUT),
        }
    }

    /// What it is known by from one run to the next.
    pub fn source(&self) -> String {
        let whole = |path: &Path| {
            path.canonicalize()
                .or_else(|_| std::path::absolute(path))
                .unwrap_or_default()
                .display()
                .to_string()
        };
        match self {
            Self::Example(example) => format!("example:{}", example.name),
            Self::File(path) => whole(path),
            Self::Unwritten { path, .. } => format!("{UNWRITTEN}{}", whole(path)),
            Self::StandardInput(bytes) => {
                format!("piped:{}-{:08x}", bytes.len(), crc32fast::hash(bytes))
            }
        }
    }
}

pub struct Document {
    pub origin: Origin,
    /// The roles to read a table's columns with.
    pub choices: Vec<ColumnChoice>,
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
    pub fn new(origin: Origin, choices: Vec<ColumnChoice>) -> Self {
        Self {
            origin,
            choices,
            content: None,
            problem: None,
            newer: None,
            recoveries: Vec::new(),
        }
    }

    pub fn title(&self) -> String {
        let path = self.origin.path();
        let name = self
            .content
            .as_ref()
            .and_then(|content| content.model.about().name.clone());
        name.unwrap_or_else(|| {
            path.file_name()
                .unwrap_or(path.as_os_str())
                .to_string_lossy()
                .into_owned()
        })
    }

    pub fn is_unsaved(&self) -> bool {
        self.content.as_ref().is_some_and(Content::is_unsaved)
    }

    pub fn unsaved(&self) -> Option<Unsaved> {
        let content = self
            .content
            .as_ref()
            .filter(|content| content.is_unsaved())?;
        let saved = Some(content.saved.model.clone())
            .filter(|_| !matches!(self.origin, Origin::Unwritten { .. }));
        Some(Unsaved {
            source: self.origin.source(),
            saved,
            model: content.model.clone(),
        })
    }
}
