//! Everything that the dashboard knows. Only `update` changes it.

use crossterm::event::KeyEvent;
use ratatui::layout::Rect;

use super::dialog::Mode;
use super::event::Errand;
use super::view::{Pane, Pick, View};
use crate::design::Method;
use crate::error::{Error, Result};
use crate::model::{Key, Model, NodeId};
use crate::simulation::LongRun;
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::Look;
use crate::tui::store::content::Content;
use crate::tui::store::document::Document;
use crate::tui::work::WhatIf;
use crate::tui::work::inquiry::{Answer, Inquiry};
use crate::tui::work::results::{Results, Summary};

/// Cycles in a second.
pub const SPEEDS: [u32; 9] = [1, 2, 4, 8, 15, 30, 100, 1_000, 10_000];
/// At low speeds the clock moves so many times a second, so that items are seen to move.
const SMOOTH_BEATS: u32 = 12;
/// From this size on the floor has a place of its own.
const WITH_FLOOR: (u16, u16) = (100, 36);

pub struct State {
    pub documents: Vec<Document>,
    pub current: usize,
    /// The latest. While `working`, they are those of an earlier version of the model, of the same structure.
    pub results: Option<Box<Results>>,
    /// Why the model, as it is now, has none.
    pub failure: Option<Error>,
    /// Those of the saved model, once known.
    pub baseline: Option<Summary>,
    pub ticket: u64,
    pub working: bool,
    /// The edits since the last version that had results. If this one has none, they are withdrawn.
    pub unproved: usize,
    /// What was asked about these results, and what is being asked.
    pub answers: Vec<(Inquiry, Result<Answer>)>,
    pub asked: Option<Inquiry>,
    /// The disk's latest job, until that is done. A save may wait behind a read, but nothing waits behind a save.
    pub errand: Option<Errand>,
    /// A key that must wait, and those pressed after it.
    pub held_keys: Vec<KeyEvent>,

    /// The cycle that the leading node has just finished, and the time if it has moved on from there.
    pub cycle: Cycle,
    pub clock: Option<Time>,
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
    pub random: bool,
    /// How much fixed times vary on the random line, if the user has said so.
    pub cv: Option<Exact>,
    pub seed: u64,
    pub view: View,
    /// The key of the what-if view, where the selected node has it.
    pub tried_key: Key,
    /// How many points from today's the cursor of the view is.
    pub cursor: isize,
    pub focus: Pane,
    pub zoomed: bool,
    pub mode: Mode,
    pub notice: Option<Notice>,
    pub look: Look,
    /// Whether the last letter came from a Russian keyboard.
    pub is_russian: bool,
    /// The last frame's size, and what can be clicked in it, the topmost last.
    pub window: Rect,
    pub picks: Vec<(Rect, Pick)>,
}

/// How far every node has come.
pub struct Position {
    pub leader: NodeId,
    pub cycle: Cycle,
    pub clock: Option<Time>,
    /// For each node, the cycles that it has finished.
    pub done: Vec<Cycle>,
}

pub enum Notice {
    Info(String),
    Problem(String),
}

impl State {
    pub fn new(documents: Vec<Document>, look: Look, cv: Option<Exact>) -> Self {
        Self {
            documents,
            current: 0,
            results: None,
            failure: None,
            baseline: None,
            ticket: 0,
            working: false,
            unproved: 0,
            answers: Vec::new(),
            asked: None,
            errand: None,
            held_keys: Vec::new(),
            cycle: 0,
            clock: None,
            follow: false,
            position: None,
            settle_next: false,
            playing: false,
            speed: 1,
            selected: None,
            method: Method::Paper,
            linearized: false,
            random: cv.is_some(),
            cv,
            seed: 1,
            view: View::Interval,
            tried_key: Key::Time,
            cursor: 0,
            focus: Pane::Graph,
            zoomed: false,
            mode: Mode::Normal,
            notice: None,
            look,
            is_russian: false,
            window: Rect::default(),
            picks: Vec::new(),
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

    /// With every edit.
    pub fn model(&self) -> Option<&Model> {
        self.content().map(|content| &content.model)
    }

    /// Whether another thread has work without which the screen is out of date.
    pub fn is_busy(&self) -> bool {
        self.working || self.errand.is_some()
    }

    pub fn selection(&self) -> Option<NodeId> {
        self.selected.or(Some(self.model()?.final_node()))
    }

    /// The node whose cycles are the steps.
    pub fn leader(&self) -> Option<NodeId> {
        if self.follow {
            self.selection()
        } else {
            Some(self.model()?.final_node())
        }
    }

    /// The chosen one, where the model allows a choice.
    pub fn usable_method(&self) -> Method {
        if self.model().is_some_and(|model| !model.is_plain()) {
            Method::Sync
        } else {
            self.method
        }
    }

    pub fn beats_in_a_step(&self) -> u32 {
        (SMOOTH_BEATS / SPEEDS[self.speed]).max(1)
    }

    pub fn floor_has_place(&self) -> bool {
        self.window.width >= WITH_FLOOR.0 && self.window.height >= WITH_FLOOR.1
    }

    pub fn answer(&self, inquiry: Inquiry) -> Option<&Result<Answer>> {
        self.answers
            .iter()
            .find(|(asked, _)| *asked == inquiry)
            .map(|(_, answer)| answer)
    }

    pub fn long_run(&self) -> Option<&LongRun> {
        if let Ok(Answer::LongRun(run)) = self.answer(Inquiry::LongRun)? {
            Some(run)
        } else {
            None
        }
    }

    /// What the chart needs to know, if its view has points.
    pub fn chart_inquiry(&self) -> Option<Inquiry> {
        let (model, node) = self.model().zip(self.selection())?;
        match self.view {
            View::Buffers => Some(Inquiry::Front),
            View::WhatIf => {
                let keys = WhatIf::keys(model, node);
                Some(Inquiry::WhatIf(
                    node,
                    *keys
                        .iter()
                        .find(|&&key| key == self.tried_key)
                        .or(keys.first())?,
                ))
            }
            _ => None,
        }
    }

    /// The position of today's point on that chart, and how many points it has.
    pub fn chart_points(&self) -> Option<(usize, usize)> {
        match self.answer(self.chart_inquiry()?)? {
            Ok(Answer::WhatIf(it)) if !it.points.is_empty() => Some((it.today, it.points.len())),
            Ok(Answer::Front(it)) => Some((it.points.len() - 1, it.points.len())),
            _ => None,
        }
    }

    /// The position of the point under the cursor.
    pub fn chart_point(&self) -> Option<usize> {
        self.chart_points()
            .map(|(today, count)| today.saturating_add_signed(self.cursor).min(count - 1))
    }

    pub fn inform(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Info(text.into()));
    }

    pub fn complain(&mut self, error: &Error) {
        self.notice = Some(Notice::Problem(error.one_line()));
    }
}
