//! Unsaved changes that outlive the process, in the user's state folder.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::formats::setting::{self, Setting};
use crate::formats::yaml;
use crate::model::Model;

/// The changes to one model. They are kept by name, so they still apply if the file was edited meanwhile.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recovery {
    pub source: String,
    pub settings: Vec<Setting>,
    /// The whole model instead, where nodes have come or gone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    #[serde(skip)]
    pub file: PathBuf,
}

pub fn folder() -> Option<PathBuf> {
    Some(
        dirs::state_dir()
            .or_else(dirs::data_local_dir)?
            .join("taktline"),
    )
}

/// A model with changes. It is cheap to copy, and is written out only when it must be kept.
pub struct Unsaved {
    pub source: String,
    /// `None` for a model that has no file.
    pub saved: Option<Model>,
    pub model: Model,
}

impl Unsaved {
    pub fn recovery(&self) -> Recovery {
        let settings = self
            .saved
            .as_ref()
            .filter(|saved| saved.about() == self.model.about())
            .and_then(|saved| {
                self.model
                    .changes_since(saved)
                    .iter()
                    .map(Setting::of_change)
                    .collect::<Option<Vec<_>>>()
            });
        let model = settings.is_none().then(|| yaml::write(&self.model));
        Recovery {
            source: self.source.clone(),
            settings: settings.unwrap_or_default(),
            model,
            file: PathBuf::new(),
        }
    }
}

/// Oldest first. A file that cannot be read is left alone.
pub fn waiting(folder: &Path) -> Vec<Recovery> {
    let mut files: Vec<PathBuf> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    files.sort_by_cached_key(|file| {
        fs::metadata(file)
            .and_then(|metadata| metadata.modified())
            .ok()
    });
    let read = |file: PathBuf| {
        Some(Recovery {
            file: file.clone(),
            ..serde_json::from_slice(&fs::read(&file).ok()?).ok()?
        })
    };
    files
        .into_iter()
        .filter(|file| file.extension().is_some_and(|it| it == "json"))
        .filter_map(read)
        .collect()
}

impl Recovery {
    pub fn applied_to(&self, model: &Model) -> Result<Model> {
        self.model
            .as_deref()
            .map_or_else(|| setting::apply(model, &self.settings), yaml::read)
    }

    /// Writes a new file each time, so that two runs never overwrite each other's changes.
    pub fn keep(&self, folder: &Path) -> io::Result<()> {
        fs::DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(folder)?;
        fs::set_permissions(folder, fs::Permissions::from_mode(0o700))?;
        let mut file = tempfile::Builder::new()
            .prefix("unsaved-")
            .suffix(".json")
            .tempfile_in(folder)?;
        file.write_all(&serde_json::to_vec_pretty(self)?)?;
        file.keep().map(drop).map_err(|failed| failed.error)
    }
}
