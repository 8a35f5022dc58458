//! What happens to the dashboard, and what it asks to be done.

use std::path::PathBuf;

use crossterm::event::{KeyEvent, MouseEvent};

use crate::error::Result;
use crate::tui::store::disk::{Done, Job, Saving};
use crate::tui::work::inquiry::{Answer, Asking, Inquiry};
use crate::tui::work::results::{Request, Results};

pub enum Event {
    Key(KeyEvent),
    Mouse(MouseEvent),
    Pasted(String),
    /// This many beats of playing are due.
    Played(u32),
    Analysed(u64, Result<Box<Results>>),
    Answered(u64, Inquiry, Result<Box<Answer>>),
    Began(Errand),
    Disk(Box<Done>),
    /// The path to save as is taken.
    Taken(Saving),
}

/// What the disk is busy with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Errand {
    Reading,
    Saving,
}

/// Effects on files. The workbench carries out what is quick, and makes a [`Job`] of the rest.
pub enum FileEffect {
    /// Read the current document if it is new or has changed.
    Read,
    Write(Saving),
    Forget(PathBuf),
}

pub enum Effect {
    File(FileEffect),
    Disk(Box<Job>),
    Analyse(Request),
    /// In place of any inquiry under way.
    Ask(Option<Asking>),
    /// Freeing large results takes time that the next frame should not wait for.
    Dispose(Box<Results>),
    /// Press again a key that had to wait.
    Replay(KeyEvent),
    Redraw,
    Suspend,
    Quit {
        keep_changes: bool,
    },
}

pub type Effects = Vec<Effect>;
