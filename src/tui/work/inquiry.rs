//! Questions about a model that only some views and dialogs ask.

use std::sync::Arc;

use super::what_if::WhatIf;
use crate::analysis::{Analysis, Watch};
use crate::design::{Advice, End, Front, Grouping, Target, Trial};
use crate::error::{Error, Result};
use crate::model::{Key, Model, NodeId};
use crate::simulation::{LongRun, Plan, band};
use crate::time::Exact;

/// The band is drawn from few runs at first, and then from more.
pub const BAND_RUNS: [u64; 3] = [16, 100, 500];
/// The first cycles of a node that its band covers, unless they are very costly.
const BAND_CYCLES: f64 = 240.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Inquiry {
    Advice,
    Front,
    WhatIf(NodeId, Key),
    Stations(Target),
    LongRun,
    Band { node: NodeId, runs: u64 },
}

pub enum Answer {
    Advice(Advice),
    Front(Front),
    WhatIf(WhatIf),
    Stations(Grouping, Model),
    LongRun(LongRun),
    /// For each cycle: the 5th percentile of its interval, the mean, and the 95th.
    Band(Vec<[f64; 3]>),
}

pub struct Asking {
    /// That of the results which it is about.
    pub ticket: u64,
    pub inquiry: Inquiry,
    pub original: Arc<Analysis>,
    pub shown: Arc<Analysis>,
    /// While the random line is shown: its plan, and how much fixed times vary.
    pub random: Option<(Arc<Plan>, Exact)>,
}

impl Asking {
    /// How long it may search.
    pub fn limit(&self) -> std::time::Duration {
        Grouping::usual_limit(&self.original.model).min(std::time::Duration::from_secs(10))
    }

    pub fn answer(&self, watch: &Watch) -> Result<Box<Answer>> {
        let cv = self.random.as_ref().map_or(Exact::ZERO, |(_, cv)| *cv);
        let trial = Trial {
            cv,
            ..Trial::usual(watch)
        };
        let model = &if self.random.is_some() {
            self.original.model.clone()
        } else {
            self.original.model.at_means()
        };
        let plan = || {
            self.random
                .as_ref()
                .map(|(plan, _)| plan)
                .ok_or_else(|| Error::new("the line shown is not random", "press ~"))
        };
        Ok(Box::new(match self.inquiry {
            Inquiry::Advice => {
                Answer::Advice(Advice::of(model, trial)?.for_model(&self.original.model)?)
            }
            Inquiry::Front => Answer::Front(Front::of(model, &[], End::Natural, trial)?),
            Inquiry::WhatIf(node, key) => Answer::WhatIf(WhatIf::of(
                &self.original,
                (node, key),
                self.random.is_some(),
                trial,
            )?),
            Inquiry::Stations(target) => {
                let grouping = Grouping::of(model, target, watch)?;
                let line = grouping.line(model)?;
                Answer::Stations(grouping, line)
            }
            Inquiry::LongRun => {
                Answer::LongRun(LongRun::of(plan()?, &self.shown, trial.effort, watch)?)
            }
            Inquiry::Band { node, runs } => {
                let work = plan()?.work() / self.shown.rates.demand(node).to_f64();
                Answer::Band(band(
                    plan()?,
                    node,
                    (1e5 / work).clamp(4.0, BAND_CYCLES) as i64,
                    runs,
                    watch,
                )?)
            }
        }))
    }
}
