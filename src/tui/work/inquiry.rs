//! Questions about a model that only some views and dialogs ask.

use std::sync::Arc;
use std::time::Duration;

use super::plant::bottleneck_nodes;
use super::random_run::Randomness;
use super::solution::Solution;
use super::what_if::WhatIf;
use crate::analysis::Watch;
use crate::design::{Advice, End, Front, Grouping, Target};
use crate::error::{Error, Result};
use crate::evaluate::Trial;
use crate::model::{Key, Model, NodeId};
use crate::plant::Shares;
use crate::simulation::{Estimate, LongRun, NodeFigures, Plan, Spread, interval_band};
use crate::time::Exact;

/// The band is drawn from few runs at first, and then from more.
pub const BAND_RUNS: [u64; 3] = [16, 100, 500];
/// The band covers at most this many of a node's first cycles.
const BAND_CYCLES: f64 = 240.0;
/// It covers fewer where one run would need more cycles of all nodes than this.
const BAND_WORK: f64 = 1e5;
const LONGEST_SEARCH: Duration = Duration::from_secs(10);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Inquiry {
    /// Which changes would help most.
    Advice,
    /// The best output for each number of buffer places.
    Front,
    WhatIf(NodeId, Key),
    /// How to group the tasks into stations.
    Stations(Target),
    /// What the random version does in the long run.
    LongRun,
    /// How the interval of each of a node's first cycles spreads over so many random runs.
    Band {
        node: NodeId,
        runs: u64,
    },
}

pub enum Answer {
    Advice(Advice),
    Front(Front),
    WhatIf(WhatIf),
    /// The grouping, and the line that it makes.
    Stations(Grouping, Model),
    LongRun(Simulated),
    /// For each cycle.
    Band(Vec<Spread>),
}

/// What the random version of a model does in the long run.
pub struct Simulated {
    pub interval: Estimate,
    /// `None` where it grows without end.
    pub lead_time: Option<Estimate>,
    /// The nodes whose speed matters most to the output.
    pub bottlenecks: Vec<NodeId>,
    /// For each node. Only operations have them.
    pub shares: Vec<Option<Shares<f64>>>,
    /// For each resource, the share of its time on shift in which it is busy.
    pub resource_loads: Vec<f64>,
}

impl From<LongRun> for Simulated {
    fn from(run: LongRun) -> Self {
        match &run.plant {
            Some(plant) => Self {
                interval: run.interval,
                lead_time: plant.lead_time,
                resource_loads: plant.figures.resources.iter().map(|it| it.busy).collect(),
                bottlenecks: bottleneck_nodes(&plant.figures, &plant.limit),
                shares: plant.figures.nodes.iter().map(|it| it.shares).collect(),
            },
            None => Self {
                interval: run.interval,
                lead_time: run.slowest_source().map(|(_, source)| source.lead_time),
                resource_loads: Vec::new(),
                bottlenecks: run.bottlenecks(),
                shares: run.nodes.iter().map(shares_on_a_line).collect(),
            },
        }
    }
}

fn shares_on_a_line(node: &NodeFigures) -> Option<Shares<f64>> {
    let shares = node.time_shares()?;
    Some(Shares {
        busy: shares.busy,
        down: shares.down,
        blocked: shares.blocked,
        idle: shares.idle,
        changeover: 0.0,
        waiting: 0.0,
        off: 0.0,
    })
}

/// The random version of a model, ready to run.
#[derive(Clone)]
pub(super) struct RandomVersion {
    pub plan: Arc<Plan>,
    pub randomness: Randomness,
}

/// An inquiry on its way to the thread that answers it.
pub struct Asking {
    /// The ticket of the results that it is about.
    pub ticket: u64,
    pub inquiry: Inquiry,
    pub(super) original: Arc<dyn Solution>,
    pub(super) shown: Arc<dyn Solution>,
    /// Given while a random run is shown. The answer is then simulated.
    pub(super) random: Option<RandomVersion>,
}

impl Asking {
    /// How long it may search.
    pub fn limit(&self) -> Duration {
        Grouping::usual_limit(self.original.model()).min(LONGEST_SEARCH)
    }

    pub fn answer(&self, watch: &Watch) -> Result<Box<Answer>> {
        let original = self.original.model();
        let mut trial = Trial::usual(watch);
        let model = match &self.random {
            Some(random) => {
                trial.cv = random.randomness.cv;
                original.clone()
            }
            None => {
                trial.cv = Exact::ZERO;
                original.at_means()
            }
        };
        let answer = match self.inquiry {
            Inquiry::Advice => Answer::Advice(Advice::of(&model, trial)?.for_model(original)?),
            Inquiry::Front => Answer::Front(Front::of(&model, &[], End::Natural, trial)?),
            Inquiry::WhatIf(node, key) => {
                let is_random = self.random.is_some();
                Answer::WhatIf(WhatIf::of(&*self.original, node, key, is_random, trial)?)
            }
            Inquiry::Stations(target) => {
                let grouping = Grouping::of(&model, target, watch)?;
                let line = grouping.line(&model)?;
                Answer::Stations(grouping, line)
            }
            Inquiry::LongRun => {
                let long_run = self.shown.simulate(self.plan()?, trial.effort, watch)?;
                Answer::LongRun(long_run.into())
            }
            Inquiry::Band { node, runs } => Answer::Band(self.band(node, runs, watch)?),
        };
        Ok(Box::new(answer))
    }

    fn plan(&self) -> Result<&Plan> {
        match &self.random {
            Some(random) => Ok(&random.plan),
            None => Err(Error::new("the line shown is not random", "press ~")),
        }
    }

    fn band(&self, node: NodeId, runs: u64, watch: &Watch) -> Result<Vec<Spread>> {
        let plan = self.plan()?;
        let work_per_cycle = plan.work() / self.shown.cycles_per_item(node).to_f64();
        let cycles = (BAND_WORK / work_per_cycle).clamp(4.0, BAND_CYCLES) as i64;
        interval_band(plan, node, cycles, runs, watch)
    }
}
