//! Unsaved changes that outlive the process, as files in the user's state folder.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::content::Snapshot;
use super::origin::{Origin, UNWRITTEN_PREFIX, fingerprint};
use crate::error::Result;
use crate::formats::setting::{self, Setting};
use crate::formats::yaml;
use crate::model::Model;

/// Only the owner may look into the folder.
const PRIVATE: u32 = 0o700;

/// The unsaved changes to one model.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recovery {
    /// Which model they belong to; see [`Origin::source`].
    pub source: String,
    /// The fingerprint of the file to which they were made.
    #[serde(default)]
    base: String,
    /// The changed values. They go by name, so they still apply if other parts of the file are edited.
    pub settings: Vec<Setting>,
    /// The values that the file had in their place.
    #[serde(default)]
    replaced: Vec<Setting>,
    /// The whole model instead, where settings cannot express the changes, as when nodes have come or gone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    /// Where this recovery is stored.
    #[serde(skip)]
    pub file: PathBuf,
}

/// How a recovery fits its model's file as that is now.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    SameFile,
    /// The file has been edited since, but not the values that the recovery sets.
    NewerFile,
    /// The file has been edited since, and the recovery could undo some of that.
    Conflict,
}

/// A model with changes. It is cheap to make, and becomes a [`Recovery`] only when it must be kept.
pub struct Unsaved {
    pub source: String,
    pub saved_bytes: Arc<[u8]>,
    /// `None` for a model that has no file.
    pub saved_model: Option<Model>,
    pub model: Model,
}

impl Unsaved {
    pub fn recovery(&self) -> Recovery {
        let mut recovery = Recovery {
            source: self.source.clone(),
            base: fingerprint(&self.saved_bytes),
            ..Recovery::default()
        };
        if let Some(saved) = &self.saved_model
            && let Some(settings) = settings_between(saved, &self.model)
            && let Some(replaced) = settings_between(&self.model, saved)
        {
            recovery.settings = settings;
            recovery.replaced = replaced;
        } else {
            recovery.model = Some(yaml::write(&self.model));
        }
        recovery
    }
}

/// The settings that turn one model into another, if settings can.
fn settings_between(from: &Model, to: &Model) -> Option<Vec<Setting>> {
    let changes = to.changes_since(from);
    let settings: Vec<Setting> = changes
        .iter()
        .map(Setting::of_change)
        .collect::<Option<_>>()?;
    // The list of changes leaves out the model's name and unit, so the settings may not say everything.
    let result = setting::apply(from, &settings).ok()?;
    if is_same(&result, to) {
        Some(settings)
    } else {
        None
    }
}

impl Recovery {
    /// For a model that had no file, the path that it would have had.
    pub fn unwritten_path(&self) -> Option<&Path> {
        self.source.strip_prefix(UNWRITTEN_PREFIX).map(Path::new)
    }

    pub fn applied_to(&self, model: &Model) -> Result<Model> {
        match &self.model {
            Some(text) => yaml::read(text),
            None => setting::apply(model, &self.settings),
        }
    }

    /// Whether `model` already has all of these changes, so that nothing is left to restore.
    pub fn is_part_of(&self, model: &Model) -> bool {
        self.applied_to(model)
            .is_ok_and(|restored| is_same(&restored, model))
    }

    pub fn fit(&self, origin: &Origin, saved: &Snapshot) -> Fit {
        let has_no_file = matches!(origin, Origin::Unwritten { .. });
        if has_no_file || self.base == fingerprint(&saved.bytes) {
            return Fit::SameFile;
        }
        if self.replaced.is_empty() {
            return Fit::Conflict;
        }
        // If the file still has the old values, putting them in changes nothing.
        match setting::apply(&saved.model, &self.replaced) {
            Ok(model) if is_same(&model, &saved.model) => Fit::NewerFile,
            _ => Fit::Conflict,
        }
    }

    /// Writes a new file each time, so that two runs never overwrite each other's changes.
    pub fn keep(&self, folder: &Path) -> io::Result<()> {
        fs::DirBuilder::new()
            .recursive(true)
            .mode(PRIVATE)
            .create(folder)?;
        fs::set_permissions(folder, fs::Permissions::from_mode(PRIVATE))?;
        let mut file = tempfile::Builder::new()
            .prefix("unsaved-")
            .suffix(".json")
            .tempfile_in(folder)?;
        file.write_all(&serde_json::to_vec_pretty(self)?)?;
        file.keep()?;
        Ok(())
    }

    fn read(file: PathBuf) -> Option<Self> {
        let bytes = fs::read(&file).ok()?;
        let recovery = serde_json::from_slice(&bytes).ok()?;
        Some(Self { file, ..recovery })
    }
}

/// Whether two models say the same, in whatever order their nodes were written.
fn is_same(one: &Model, other: &Model) -> bool {
    one.about() == other.about() && one.changes_since(other).is_empty()
}

pub fn folder() -> Option<PathBuf> {
    let state_folder = dirs::state_dir().or_else(dirs::data_local_dir)?;
    Some(state_folder.join("taktline"))
}

/// The recoveries in a folder, with the oldest first. A file that cannot be read is left alone.
pub fn waiting(folder: &Path) -> Vec<Recovery> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.extension() == Some("json".as_ref()));
    files.sort_by_cached_key(|file| fs::metadata(file).ok()?.modified().ok());
    files.into_iter().filter_map(Recovery::read).collect()
}
