//! All that is computed from one version of a model. It runs off the input thread.

use std::sync::Arc;

use super::gutter;
use crate::analysis::{Analysis, Regime, Watch};
use crate::design::{Comparison, Method};
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::stepper::Stepper;
use crate::time::{Cycle, Time};

/// The past cycles that the stepper keeps, over all nodes and for any one.
const HISTORY_IN_ALL: usize = 1 << 18;
const HISTORY_OF_A_NODE: usize = 512;

pub struct Request {
    /// Tells the answer to this request from answers to earlier ones.
    pub ticket: u64,
    pub model: Model,
    /// The saved model, if its results are needed to compare with.
    pub baseline: Option<Model>,
    /// Run the line linearized by this method instead.
    pub linearized: Option<Method>,
}

/// The results that a change is judged by.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    pub interval: Time,
    pub first_finish: Time,
    pub regime: Option<Regime>,
    pub bottlenecks: Vec<NodeId>,
}

impl Summary {
    pub fn of(analysis: &Analysis) -> Self {
        let last = analysis.model.final_node();
        Self {
            interval: analysis.rates.output_interval(),
            first_finish: analysis.first_finish(last),
            regime: analysis.regime(last),
            bottlenecks: analysis.rates.bottlenecks().to_vec(),
        }
    }
}

pub struct Study {
    pub original: Arc<Analysis>,
    pub methods: Comparison,
    pub linearized: Option<Method>,
    /// The line that runs: the original or the linearized one.
    pub shown: Arc<Analysis>,
    pub stepper: Stepper,
    pub gutter: Option<Vec<String>>,
    pub baseline: Option<Summary>,
}

impl Study {
    pub fn of(request: &Request, watch: &Watch) -> Result<Box<Self>> {
        let model = &request.model;
        let (methods, original) = Comparison::with_analysis(model, watch)?;
        let original = Arc::new(original);
        let shown = match request.linearized {
            Some(method) => Arc::new(Analysis::watched(&methods.get(method)?.model, watch)?),
            None => Arc::clone(&original),
        };
        let baseline = request.baseline.as_ref().and_then(|saved| match model.changes_since(saved).first() {
            None => Some(Summary::of(&original)),
            Some(_) => Analysis::watched(saved, watch).ok().as_ref().map(Summary::of),
        });
        let history = (HISTORY_IN_ALL / model.node_count()).min(HISTORY_OF_A_NODE) as Cycle;
        let stepper = Stepper::new(Arc::clone(&shown), &[model.final_node()], history)?;
        Ok(Box::new(Self {
            original,
            methods,
            linearized: request.linearized,
            shown,
            stepper,
            gutter: gutter::rows(model),
            baseline,
        }))
    }
}
