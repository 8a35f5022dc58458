//! The answers that only some views and dialogs need, such as advice. They belong to the latest results.

use std::collections::VecDeque;

use crate::error::Result;
use crate::tui::work::{Answer, Inquiry};

/// So many answers are kept, so that going back to a node or a view costs nothing.
const MOST_ANSWERS: usize = 64;

#[derive(Default)]
pub struct Inquiries {
    /// The oldest comes first.
    answered: VecDeque<(Inquiry, Result<Answer>)>,
    /// The inquiry on which another thread is working.
    pub under_way: Option<Inquiry>,
}

impl Inquiries {
    pub fn answer(&self, inquiry: Inquiry) -> Option<&Result<Answer>> {
        let (_, answer) = self.answered.iter().find(|(asked, _)| *asked == inquiry)?;
        Some(answer)
    }

    /// Keeps an answer, unless its inquiry has been called off.
    pub fn record(&mut self, inquiry: Inquiry, answer: Result<Answer>) {
        if self.under_way != Some(inquiry) {
            return;
        }
        self.under_way = None;
        if self.answered.len() == MOST_ANSWERS {
            self.answered.pop_front();
        }
        self.answered.push_back((inquiry, answer));
    }

    pub fn forget_answers(&mut self) {
        self.answered.clear();
    }
}
