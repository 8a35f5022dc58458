//! A model's whole analysis at its mean times, for callers that need more than its outcome.

use std::sync::Arc;

use super::engine::Engine;
use crate::analysis::{Analysis, Watch};
use crate::error::Result;
use crate::model::Model;
use crate::plant::PlantAnalysis;

#[derive(Debug, Clone)]
pub enum MeanTimeAnalysis {
    Line(Arc<Analysis>),
    /// It is exact only if it says that it is proved.
    Plant(Arc<PlantAnalysis>),
}

impl MeanTimeAnalysis {
    /// A deadlock is refused, with a change that frees it.
    pub fn of(model: &Model, watch: &Watch) -> Result<Self> {
        match Engine::for_model(model)? {
            Engine::LineAnalysis | Engine::LineSimulation => {
                Ok(Self::Line(Arc::new(Analysis::of(model)?)))
            }
            Engine::PlantAnalysis | Engine::PlantSimulation => {
                Ok(Self::Plant(Arc::new(PlantAnalysis::of(model, watch)?)))
            }
        }
    }

    pub fn model(&self) -> &Model {
        match self {
            Self::Line(line) => &line.model,
            Self::Plant(plant) => &plant.model,
        }
    }
}
