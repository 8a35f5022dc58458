//! What happens to the dashboard, and what it asks to be done.

use std::path::PathBuf;
use std::sync::Arc;

use crossterm::event::KeyEvent;

use super::document::Snapshot;
use super::study::{Request, Study};
use crate::error::Result;
use crate::model::Model;
use crate::time::Cycle;

pub enum Event {
    Key(KeyEvent),
    /// This many steps of playing are due.
    Played(Cycle),
    Studied(u64, Result<Box<Study>>),
    /// The current document was read, for the first time or because it changed.
    Read(Result<Snapshot>),
    Written(Saving, Result<Arc<[u8]>>),
    /// The path to save as is taken.
    Taken(Saving),
}

#[derive(Debug, Clone)]
pub struct Saving {
    pub path: PathBuf,
    pub model: Model,
    pub kind: SavingKind,
    pub may_replace: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SavingKind {
    InPlace,
    /// The document moves to the new file.
    As,
    /// The linearized line goes to a file of its own.
    Linearized,
}

/// Effects on files, which a `Session` carries out itself.
pub enum FileEffect {
    /// Read the current document if it is new or has changed.
    Read,
    Write(Saving),
    Forget(PathBuf),
}

pub enum Effect {
    File(FileEffect),
    Study(Request),
    /// Freeing large results takes time that the next frame should not wait for.
    Dispose(Box<Study>),
    Redraw,
    Suspend,
    Quit {
        keep_changes: bool,
    },
}
