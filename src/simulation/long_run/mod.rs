//! Long-run figures, from independent runs that grow stage by stage until they are precise enough.
//!
//! Successive items of one run are strongly correlated, but the means of different runs are independent, so
//! their spread gives an honest confidence interval. The number of runs is fixed, which makes the result the
//! same on any number of threads.
//!
//! This file has the results and decides when to stop. `stages` advances the runs, `summary` drops the warm-up
//! and takes the figures, and `impacts` finds what limits the output. `plant` adds what only a plant has, and `certain`
//! serves a line with nothing random.

mod certain;
mod impacts;
mod plant;
mod stages;
mod summary;

use super::estimate::{Effort, Estimate};
use super::plan::Plan;
use super::prior::{Growth, Prior};
use crate::analysis::{Analysis, Watch};
use crate::error::{Error, Result};
use crate::model::{Inlet, NodeId};
use crate::plant::PlantAnalysis;
pub use plant::PlantRun;
use stages::Runs;

/// The runs aim a little below the precision that was asked for, since a rule that stops at the first narrow
/// interval tends to stop at one that is too narrow.
const SAFETY: f64 = 0.9;
/// Past either of these, a precise interval is accepted even if the runs may not have warmed up: stages so
/// many times their least length, or so much work in all.
const MOST_GROWTH_OF_STAGES: u64 = 32;
const MOST_WORK: f64 = 3e8;
/// Lead times vary far more than the output does, so they need only be known to so many times the precision.
const SLACK_OF_LEAD_TIME: f64 = 5.0;

/// What a random line does in the long run.
#[derive(Debug, Clone)]
pub struct LongRun {
    /// The cycles of the final node that were simulated, over all runs.
    pub cycles: u64,
    /// How many cycles of each run were left out at its start.
    pub warm_up: u64,
    pub interval: Estimate,
    /// Whether it reached the precision that was asked for.
    pub is_precise: bool,
    pub limit: OutputLimit,
    bottlenecks: Vec<NodeId>,
    pub nodes: Vec<NodeFigures>,
    pub queues: Vec<QueueFigures>,
    pub source_figures: Vec<SourceFigures>,
    /// The figures that only a plant has.
    pub plant: Option<PlantRun>,
}

/// In what way the bottlenecks hold the output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutputLimit {
    /// They are the nodes of the highest impact: speeding up any one of them helps.
    ByImpact,
    /// Their paces set the output, and all work keeps up with them.
    Paces,
    /// They are equally slow, so none has an impact by itself.
    Tie,
}

/// What simulation finds for one node.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct NodeFigures {
    /// For an operation, the shares of its machines' time: busy, down, blocked and idle.
    pub shares: Option<[f64; 4]>,
    /// By how many percent the interval falls when this node runs 1% faster.
    pub impact: f64,
}

/// How an operation's machines spend their time. The shares add up to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeShares {
    pub busy: f64,
    pub down: f64,
    pub blocked: f64,
    pub idle: f64,
}

impl NodeFigures {
    fn new(shares: Option<TimeShares>, impact: f64) -> Self {
        Self {
            shares: shares.map(|shares| [shares.busy, shares.down, shares.blocked, shares.idle]),
            impact,
        }
    }

    /// The shares by name. `None` unless the node is an operation.
    pub(crate) fn time_shares(&self) -> Option<TimeShares> {
        let [busy, down, blocked, idle] = self.shares?;
        Some(TimeShares {
            busy,
            down,
            blocked,
            idle,
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub struct QueueFigures {
    pub inlet: Inlet,
    /// Its mean length. `None` where it grows.
    pub mean: Option<f64>,
    /// `None` where it grows, or was too long to follow.
    pub longest: Option<u64>,
    pub is_growing: bool,
}

/// The figures of a node with no input.
#[derive(Debug, Clone, Copy)]
pub struct SourceFigures {
    pub node: NodeId,
    /// `None` where its items pile up in a growing queue.
    pub under_way: Option<UnderWay>,
}

/// The items of one source between their start and the output.
#[derive(Debug, Clone, Copy)]
pub struct UnderWay {
    pub wip: Estimate,
    pub lead_time: Estimate,
}

impl LongRun {
    /// The long run of a line. `exact` is the analysis of the plan's model at its mean times.
    pub fn of(plan: &Plan, exact: &Analysis, effort: Effort, watch: &Watch) -> Result<Self> {
        let model = &plan.model;
        if !plan.is_random() {
            return certain::long_run(exact, watch);
        }
        if exact.rates.output_interval().is_zero() {
            let error = Error::new(
                "the line has no steady state: nothing slows its output, so all items come at once",
                "give an operation on its way a time above 0",
            );
            return Err(error.on_node(model.name(model.final_node())));
        }
        Self::simulated(plan, &Prior::of_line(plan, exact)?, effort, watch)
    }

    /// The long run of a plant. `exact` is its analysis at its mean times.
    pub fn of_plant(
        plan: &Plan,
        exact: &PlantAnalysis,
        effort: Effort,
        watch: &Watch,
    ) -> Result<Self> {
        if !plan.is_random() {
            return plant::without_chance(plan, exact, watch);
        }
        Self::simulated(plan, &Prior::of_plant(plan, exact), effort, watch)
    }

    /// The long run of any plan, by its runs and what is known beforehand.
    fn simulated(plan: &Plan, prior: &Prior, effort: Effort, watch: &Watch) -> Result<Self> {
        let mut runs = Runs::new(plan, prior, effort.seed);
        while runs.add_stage(watch)? {
            if runs.can_be_judged() {
                let found = summary::summarize(plan, prior, &runs);
                if found.interval.is_within(SAFETY * effort.precision)
                    && found.has_run_long_enough(plan, prior, &runs)
                    && found.knows_lead_time(plan, effort)
                {
                    return Ok(Self {
                        is_precise: true,
                        ..found
                    });
                }
                // The margin falls as the root of the work, so this is the share of the work that is done.
                let ratio = effort.precision * found.interval.mean / found.interval.margin();
                watch.report((1000.0 * ratio * ratio) as i128, 1000);
            }
            runs.join_stages_if_many();
        }
        if !runs.can_be_summarized() {
            return Err(Error::new(
                "the time ran out before the runs had made their first items",
                "raise --time-limit, or hold back with a `buffer` any node that runs far ahead of the output",
            ));
        }
        Ok(summary::summarize(plan, prior, &runs))
    }

    fn has_run_long_enough(&self, plan: &Plan, prior: &Prior, runs: &Runs) -> bool {
        // A queue that seems to grow may only be slow to settle, and then its neighbours are not settled either.
        let is_growing = summary::growing_queues(prior, &runs.stages);
        let mut queues = is_growing.into_iter().zip(&prior.growth);
        let may_still_settle =
            queues.any(|(is_growing, &growth)| is_growing && growth != Growth::Floods);
        let is_warm = 2 * self.warm_up < runs.cycles_of_each() && !may_still_settle;
        is_warm
            || runs.stage_length() >= MOST_GROWTH_OF_STAGES * runs.least_stage_length()
            || self.cycles as f64 * plan.work() > MOST_WORK
    }

    fn knows_lead_time(&self, plan: &Plan, effort: Effort) -> bool {
        let of_sources = self
            .source_figures
            .iter()
            .filter_map(|source| source.under_way);
        let mut lead_times = of_sources.map(|under_way| under_way.lead_time);
        lead_times.all(|lead_time| lead_time.is_within(SLACK_OF_LEAD_TIME * effort.precision))
            || self.cycles as f64 * plan.work() > MOST_WORK
    }

    /// The nodes that hold the output, in the way that `limit` tells.
    pub fn bottlenecks(&self) -> Vec<NodeId> {
        self.bottlenecks.clone()
    }

    /// The source whose items take longest, among those whose items do not pile up.
    pub fn slowest_source(&self) -> Option<(NodeId, UnderWay)> {
        self.source_figures
            .iter()
            .filter_map(|source| Some((source.node, source.under_way?)))
            .max_by(|(_, one), (_, other)| one.lead_time.mean.total_cmp(&other.lead_time.mean))
    }
}
