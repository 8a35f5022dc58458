//! The results for the model on the screen, which another thread computes.

use crate::error::Error;
use crate::tui::work::{Results, Summary};

#[derive(Default)]
pub struct AnalysisState {
    /// The latest results. While `is_working`, or after a `failure`, they belong to an earlier version of the model
    /// that has the same nodes.
    pub results: Option<Box<Results>>,
    /// Why the model, as it is now, has no results.
    pub failure: Option<Error>,
    /// The results of the saved model, with which the unsaved changes are compared.
    pub baseline: Option<Summary>,
    /// The number of the latest request. Results that come back with another number are out of date.
    pub ticket: u64,
    pub is_working: bool,
    /// How many edits were made since the last version that had results. If the analysis fails, they are withdrawn
    /// one by one.
    pub unchecked_edits: usize,
}

impl AnalysisState {
    /// The results, if they belong to the model as it is now.
    pub fn current_results(&self) -> Option<&Results> {
        if self.is_working || self.failure.is_some() {
            return None;
        }
        self.results.as_deref()
    }

    /// Forgets what was known about the file before, because another file or another version of it is shown.
    pub fn start_afresh(&mut self) {
        self.failure = None;
        self.baseline = None;
        self.unchecked_edits = 0;
    }
}
