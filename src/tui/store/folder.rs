//! What a folder holds that could be opened.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::document::Document;
use super::origin::full_path;
use crate::formats::{Format, atomic};

#[derive(Default)]
pub struct Listing {
    pub folder: PathBuf,
    /// Those that taktline can read and that are not open yet, by name.
    pub files: Vec<PathBuf>,
    pub folders: Vec<PathBuf>,
    pub parent: Option<PathBuf>,
    /// Why the folder could not be read.
    pub problem: Option<String>,
}

impl Listing {
    pub fn of(folder: PathBuf, open: &[Document]) -> Self {
        let folder = folder.canonicalize().unwrap_or(folder);
        let mut listing = Self {
            parent: folder.parent().map(Path::to_owned),
            folder,
            ..Self::default()
        };
        if let Err(error) = listing.fill(open) {
            listing.problem = Some(atomic::reason(&error));
        }
        listing
    }

    fn fill(&mut self, open: &[Document]) -> io::Result<()> {
        // A file that was opened twice could be saved over itself.
        let open: HashSet<String> = open
            .iter()
            .map(|document| document.origin.source())
            .collect();
        for entry in self.folder.read_dir()?.flatten() {
            let path = entry.path();
            // Hidden files and the lock files of spreadsheets are left out.
            if name_of(&path).starts_with(['.', '~']) {
                continue;
            }
            if path.is_dir() {
                self.folders.push(path);
            } else if Format::of_path(&path).is_some()
                && path.is_file()
                && !open.contains(&full_path(&path))
            {
                self.files.push(path);
            }
        }
        self.files.sort();
        self.folders.sort();
        Ok(())
    }
}

/// The last part of a path.
pub fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}
