//! Everything that the dashboard knows. Only `update` changes it.
//!
//! Each part has a file of its own. The methods here answer the questions that need more than one part.

mod analysis;
mod documents;
mod inquiries;
mod keyboard;
mod playback;
mod screen;
mod variant;

pub use analysis::AnalysisState;
pub use documents::Documents;
pub use inquiries::Inquiries;
pub use keyboard::Keyboard;
pub use playback::{Instant, Playback, Position};
pub use screen::Screen;
pub use variant::Variant;

use super::dialog::Mode;
use super::view::View;
use crate::design::Method;
use crate::error::{Error, Result};
use crate::model::{Model, NodeId};
use crate::time::Exact;
use crate::tui::look::Look;
use crate::tui::store::content::Content;
use crate::tui::store::document::Document;
use crate::tui::work::{Answer, Inquiry, Simulated, WhatIf};

pub struct State {
    pub documents: Documents,
    pub variant: Variant,
    pub analysis: AnalysisState,
    pub inquiries: Inquiries,
    pub playback: Playback,
    pub screen: Screen,
    pub keyboard: Keyboard,
    /// What is open over the main screen.
    pub mode: Mode,
    pub notice: Option<Notice>,
}

/// A message in the status line. The next key takes it away.
pub enum Notice {
    Info(String),
    Problem(String),
}

/// The points of a chart along which the arrow keys move.
#[derive(Clone, Copy)]
pub struct ChartPoints {
    pub count: usize,
    /// The index of the point that stands for the model as it is.
    pub today: usize,
}

impl State {
    /// With a `cv`, the dashboard starts on the random line.
    pub fn new(documents: Documents, look: Look, cv: Option<Exact>) -> Self {
        Self {
            documents,
            variant: Variant::new(cv),
            analysis: AnalysisState::default(),
            inquiries: Inquiries::default(),
            playback: Playback::default(),
            screen: Screen::new(look),
            keyboard: Keyboard::default(),
            mode: Mode::Normal,
            notice: None,
        }
    }

    /// The document on the screen.
    pub fn document(&self) -> &Document {
        self.documents.current()
    }

    /// What that document holds, once it has been read.
    pub fn content(&self) -> Option<&Content> {
        self.document().content.as_ref()
    }

    /// The model on the screen, with every edit.
    pub fn model(&self) -> Option<&Model> {
        Some(&self.content()?.model)
    }

    /// Whether another thread has work without which the screen is out of date.
    pub fn is_busy(&self) -> bool {
        self.analysis.is_working || self.documents.is_disk_busy()
    }

    /// The selected node. Until the user selects one, that is the final node.
    pub fn selection(&self) -> Option<NodeId> {
        let model = self.model()?;
        Some(self.screen.selected.unwrap_or(model.final_node()))
    }

    /// The node whose cycles are the steps.
    pub fn leader(&self) -> Option<NodeId> {
        if self.playback.follows_selection {
            self.selection()
        } else {
            Some(self.model()?.final_node())
        }
    }

    /// The method of linearization that the user chose, if the model allows a choice.
    pub fn usable_method(&self) -> Method {
        match self.model() {
            Some(model) if !model.is_plain() => Method::usual_for(model),
            _ => self.variant.method,
        }
    }

    pub fn answer(&self, inquiry: Inquiry) -> Option<&Result<Answer>> {
        self.inquiries.answer(inquiry)
    }

    /// The simulated figures of the random line, once they are known.
    pub fn long_run(&self) -> Option<&Simulated> {
        match self.answer(Inquiry::LongRun)? {
            Ok(Answer::LongRun(run)) => Some(run),
            _ => None,
        }
    }

    /// The inquiry whose answer the chart draws, if its view needs one.
    pub fn chart_inquiry(&self) -> Option<Inquiry> {
        let model = self.model()?;
        let node = self.selection()?;
        match self.screen.view {
            View::Buffers => Some(Inquiry::Front),
            View::WhatIf => {
                let keys = WhatIf::keys(model, node);
                let chosen = self.screen.what_if_key;
                let key = if keys.contains(&chosen) {
                    chosen
                } else {
                    *keys.first()?
                };
                Some(Inquiry::WhatIf(node, key))
            }
            _ => None,
        }
    }

    pub fn chart_points(&self) -> Option<ChartPoints> {
        match self.answer(self.chart_inquiry()?)? {
            Ok(Answer::WhatIf(curve)) if !curve.points.is_empty() => Some(ChartPoints {
                count: curve.points.len(),
                today: curve.today,
            }),
            Ok(Answer::Front(front)) => Some(ChartPoints {
                count: front.points.len(),
                today: front.points.len().checked_sub(1)?,
            }),
            _ => None,
        }
    }

    /// The index of the chart's point that is under the cursor.
    pub fn chart_point(&self) -> Option<usize> {
        let points = self.chart_points()?;
        let index = points.today.saturating_add_signed(self.screen.cursor);
        Some(index.min(points.count - 1))
    }

    pub(super) fn inform(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice::Info(text.into()));
    }

    pub(super) fn complain(&mut self, error: &Error) {
        self.notice = Some(Notice::Problem(error.one_line()));
    }
}
