//! Events, which go into `update`, and effects, which come out of it.

use std::path::PathBuf;

use crossterm::event::{KeyEvent, MouseEvent};
use ratatui::layout::Rect;

use super::view::Pick;
use crate::error::Result;
use crate::model::Model;
use crate::tui::store::changes::{Impacts, Weighing};
use crate::tui::store::disk::{Done, Job, Save};
use crate::tui::store::document::Document;
use crate::tui::store::folder::Listing;
use crate::tui::work::{Answer, Asking, Inquiry, Request, Results};

/// Something that the user did.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Input {
    Key(KeyEvent),
    Mouse(MouseEvent),
    Paste(String),
}

pub enum Event {
    /// The program starts with the document of this index.
    Opened(usize),
    /// The first document has been read, and the screen is about to be taken.
    Started {
        /// The model with the changes of `--set`, if there are any.
        edited: Option<Box<Model>>,
        /// A message about unsaved changes that wait elsewhere.
        reminder: Option<String>,
    },
    Input(Input),
    /// This many beats of playing are due.
    Played(u32),
    /// A frame is about to be drawn in this window.
    FrameDue(Rect),
    /// A frame was drawn, in which these areas can be clicked.
    FrameDrawn(Vec<(Rect, Pick)>),
    Analysed {
        ticket: u64,
        results: Result<Box<Results>>,
    },
    Answered {
        ticket: u64,
        inquiry: Inquiry,
        answer: Result<Box<Answer>>,
    },
    Weighed {
        ticket: u64,
        impacts: Box<Impacts>,
    },
    /// The file of the current document is not as it was when it was last read.
    FileChanged,
    /// The reply to [`Immediate::CheckPath`].
    PathChecked {
        save: Box<Save>,
        is_taken: bool,
    },
    /// The reply to [`Immediate::ListFolder`].
    FolderListed(Listing),
    /// The reply to [`Immediate::PrepareFile`].
    FilePrepared(Box<Document>),
    DiskDone(Box<Done>),
    /// The reply to [`Effect::Suspend`] where no shell could take the terminal over.
    CannotSuspend,
}

/// Work that `update` wants done.
pub enum Effect {
    /// Work that is done at once, before any other event.
    Immediate(Immediate),
    Disk(Box<Job>),
    /// Takes the place of any analysis under way.
    Analyse(Request),
    /// Takes the place of any inquiry under way.
    Ask(Box<Asking>),
    CancelInquiry,
    /// Find out what each unsaved change did, in place of any such work under way.
    Weigh(Box<Weighing>),
    /// Freeing large results takes time, for which the next frame should not wait.
    Dispose(Box<Results>),
    Redraw,
    Suspend,
    Quit {
        /// Whether unsaved changes go to a recovery file.
        keep_changes: bool,
    },
}

/// The effects that need neither a thread nor the terminal.
pub enum Immediate {
    /// Find out whether a file already has the name that the user wants to save under.
    CheckPath(Box<Save>),
    /// Delete a recovery file that is no longer needed.
    DeleteRecovery(PathBuf),
    ListFolder(PathBuf),
    /// Make a document for a file, with the changes that earlier runs left for it.
    PrepareFile(PathBuf),
    /// Send again an input that had to wait.
    Replay(Input),
}

impl From<Immediate> for Effect {
    fn from(effect: Immediate) -> Self {
        Self::Immediate(effect)
    }
}

pub type Effects = Vec<Effect>;
