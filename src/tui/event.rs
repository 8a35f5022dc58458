//! What happens to the dashboard, and what it asks to be done.

use std::path::PathBuf;
use std::sync::Arc;

use crossterm::event::KeyEvent;

use super::disk::Job;
use super::document::Snapshot;
use super::study::{Request, Study};
use crate::error::Result;
use crate::model::Model;
use crate::time::Cycle;

pub enum Event {
    Key(KeyEvent),
    Pasted(String),
    /// This many steps of playing are due.
    Played(Cycle),
    Studied(u64, Result<Box<Study>>),
    Began(Errand),
    /// This document was read, for the first time or because it changed.
    Read(usize, Result<Snapshot>),
    Written(Saving, Result<Arc<[u8]>>),
    /// The path to save as is taken.
    Taken(Saving),
}

/// What the disk is busy with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Errand {
    Reading,
    Saving,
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

/// Effects on files. A `Session` carries out what is quick, and makes a [`Job`] of the rest.
pub enum FileEffect {
    /// Read the current document if it is new or has changed.
    Read,
    Write(Saving),
    Forget(PathBuf),
}

pub enum Effect {
    File(FileEffect),
    Disk(Job),
    Study(Request),
    /// Freeing large results takes time that the next frame should not wait for.
    Dispose(Box<Study>),
    /// Press again a key that had to wait.
    Replay(KeyEvent),
    Redraw,
    Suspend,
    Quit {
        keep_changes: bool,
    },
}
