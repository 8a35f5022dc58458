//! Everything that the dashboard knows. Panes draw from it; only `update` changes it.

use crossterm::event::KeyEvent;
use tui_input::Input;

use super::document::{Content, Document};
use super::event::{Errand, Saving};
use super::look::Look;
use super::study::Study;
use crate::design::Method;
use crate::error::Error;
use crate::model::{Key, NodeId};
use crate::time::Cycle;

/// Steps in a second.
pub const SPEEDS: [u32; 9] = [1, 2, 4, 8, 15, 30, 100, 1_000, 10_000];

pub struct State {
    pub documents: Vec<Document>,
    pub current: usize,
    /// The latest results. While `working`, they are those of an earlier version of the model.
    pub study: Option<Box<Study>>,
    pub study_error: Option<Error>,
    pub ticket: u64,
    pub working: bool,
    /// The disk's latest job, until that is done. A save may wait behind a read, but nothing waits behind a save.
    pub errand: Option<Errand>,
    /// A key that must wait for the disk, and those pressed after it.
    pub held_keys: Vec<KeyEvent>,

    /// The cycle that the leading node has just finished.
    pub cycle: Cycle,
    /// Whether the selected node leads instead of the final one.
    pub follow: bool,
    pub position: Option<Position>,
    /// Whether a jump to ks waits for the analysis under way.
    pub settle_next: bool,
    pub playing: bool,
    /// An index into [`SPEEDS`].
    pub speed: usize,

    /// `None` stands for the final node, until the model is known.
    pub selected: Option<NodeId>,
    pub method: Method,
    pub linearized: bool,
    pub view: View,
    pub focus: Pane,
    pub zoomed: bool,
    pub mode: Mode,
    pub notice: Option<Notice>,
    /// The selected node's details, and the line's summary, in words.
    pub words: Option<Explanation>,
    pub look: Look,
}

/// How far every node has come.
pub struct Position {
    pub leader: NodeId,
    pub cycle: Cycle,
    /// For each node, the cycles that it has finished.
    pub done: Vec<Cycle>,
}

pub struct Explanation {
    pub node: NodeId,
    pub details: Vec<String>,
    pub summary: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    Interval,
    Phase,
    Cycles,
    Gantt,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pane {
    Graph,
    Chart,
    Table,
    Details,
}

pub enum Mode {
    Normal,
    /// The pages go round; how many there are depends on the window.
    Help {
        page: usize,
    },
    Models {
        selected: usize,
    },
    Prompt(Prompt),
    Edit(Editor),
    Ask(Question),
}

pub struct Prompt {
    pub purpose: Purpose,
    pub field: Field,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    GoTo,
    Find { from: NodeId },
    SaveAs,
}

/// A line of typed text.
pub struct Field {
    pub input: Input,
    /// Whether it still holds what was offered, which typing replaces.
    pub is_offer: bool,
}

impl Field {
    pub fn offering(text: String) -> Self {
        Self { is_offer: !text.is_empty(), input: Input::new(text) }
    }
}

pub struct Editor {
    pub node: NodeId,
    pub fields: Vec<(Key, Field)>,
    pub active: usize,
}

pub enum Question {
    Quit,
    Reload,
    Recover,
    Replace(Saving),
}

pub enum Notice {
    Info(String),
    Problem(String),
}

impl State {
    pub fn new(documents: Vec<Document>, look: Look) -> Self {
        Self {
            documents,
            current: 0,
            study: None,
            study_error: None,
            ticket: 0,
            working: false,
            errand: None,
            held_keys: Vec::new(),
            cycle: 0,
            follow: false,
            position: None,
            settle_next: false,
            playing: false,
            speed: 2,
            selected: None,
            method: Method::Paper,
            linearized: false,
            view: View::Interval,
            focus: Pane::Graph,
            zoomed: false,
            mode: Mode::Normal,
            notice: None,
            words: None,
            look,
        }
    }

    pub fn document(&self) -> &Document {
        &self.documents[self.current]
    }

    pub fn document_mut(&mut self) -> &mut Document {
        &mut self.documents[self.current]
    }

    pub fn content(&self) -> Option<&Content> {
        self.document().content.as_ref()
    }

    pub fn content_mut(&mut self) -> Option<&mut Content> {
        self.document_mut().content.as_mut()
    }

    /// Whether another thread has work whose result will change the screen.
    pub fn is_busy(&self) -> bool {
        self.working || self.errand.is_some()
    }

    pub fn selection(&self) -> Option<NodeId> {
        self.selected.or(Some(self.content()?.model.final_node()))
    }

    /// The node whose cycles are the steps.
    pub fn leader(&self) -> Option<NodeId> {
        if self.follow { self.selection() } else { Some(self.content()?.model.final_node()) }
    }

    pub fn inform(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Info(text.into()));
    }

    pub fn complain(&mut self, error: &Error) {
        self.notice = Some(Notice::Problem(error.one_line()));
    }
}
