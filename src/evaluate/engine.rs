//! The engines, and the choice among them.

use crate::error::Result;
use crate::model::Model;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    /// Proves the figures of a line with fixed times.
    LineAnalysis,
    /// Estimates the figures of a line with random times or failures.
    LineSimulation,
}

impl Engine {
    pub fn for_model(model: &Model) -> Result<Self> {
        if model.is_random() {
            Ok(Self::LineSimulation)
        } else {
            Ok(Self::LineAnalysis)
        }
    }
}
