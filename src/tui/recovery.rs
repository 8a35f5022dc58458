//! Unsaved changes that outlive the process, in the user's state folder.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::document::Origin;
use crate::formats::setting::Setting;

/// The changes to one model. They are kept by name, so they still apply if the file was edited meanwhile.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recovery {
    pub source: String,
    pub settings: Vec<Setting>,
    #[serde(skip)]
    pub file: PathBuf,
}

pub fn folder() -> Option<PathBuf> {
    Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("taktline"))
}

/// What a model is known by from one run to the next.
pub fn source(origin: &Origin) -> String {
    match origin {
        Origin::Example(example) => format!("example:{}", example.name),
        Origin::File(path) => {
            path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_default().display().to_string()
        }
        Origin::StandardInput(bytes) => format!("piped:{}-{:08x}", bytes.len(), crc32fast::hash(bytes)),
    }
}

/// Oldest first. A file that cannot be read is left alone.
pub fn waiting(folder: &Path) -> Vec<Recovery> {
    let mut files: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    files.sort_by_cached_key(|file| fs::metadata(file).and_then(|metadata| metadata.modified()).ok());
    let read =
        |file: PathBuf| Some(Recovery { file: file.clone(), ..serde_json::from_slice(&fs::read(&file).ok()?).ok()? });
    files.into_iter().filter(|file| file.extension().is_some_and(|it| it == "json")).filter_map(read).collect()
}

impl Recovery {
    /// Writes a new file each time, so that two runs never overwrite each other's changes.
    pub fn keep(&self, folder: &Path) -> io::Result<()> {
        fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        fs::set_permissions(folder, fs::Permissions::from_mode(0o700))?;
        let mut file = tempfile::Builder::new().prefix("unsaved-").suffix(".json").tempfile_in(folder)?;
        file.write_all(&serde_json::to_vec_pretty(self)?)?;
        file.keep().map(drop).map_err(|failed| failed.error)
    }
}
