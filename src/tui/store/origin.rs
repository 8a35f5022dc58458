//! Where a model comes from, and how to tell that its file has changed.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::STANDARD_INPUT;
use crate::formats::examples::Example;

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

/// Enough of a file's metadata to tell that it may have changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    inode: u64,
    size: u64,
    /// The time of the last change of any kind, since an editor may set the time of modification back.
    changed_seconds: i64,
    changed_nanoseconds: i64,
}

impl Stamp {
    /// `None` unless the origin is an ordinary file that exists.
    pub fn of(origin: &Origin) -> Option<Self> {
        let Origin::File(path) = origin else {
            return None;
        };
        let metadata = fs::metadata(path).ok()?;
        if !metadata.is_file() {
            return None;
        }
        Some(Self {
            inode: metadata.ino(),
            size: metadata.size(),
            changed_seconds: metadata.ctime(),
            changed_nanoseconds: metadata.ctime_nsec(),
        })
    }
}
