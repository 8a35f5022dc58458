//! Every node's phases in closed form, and what follows from them. Nothing here simulates.

mod budget;
mod cause;
mod ceiling;
mod compare;
mod form;
mod hull;
mod phases;
mod piece;
mod prove;
mod queue;
mod rates;
mod regime;
mod serve;
mod term;
mod timeline;
mod trace;
mod track;

pub use budget::{Stop, Watch};
pub use cause::{Oscillation, Transient};
pub use queue::{Ends, Peak, Queue};
pub use rates::{Limit, Rates, own_interval};
pub use regime::Regime;

use std::sync::OnceLock;

use smallvec::SmallVec;

use crate::error::Result;
use crate::model::{Model, NodeId, Rule, Timing};
use crate::time::{Cycle, Overflow, Ticks, Time};
use budget::{Budget, PATHS_IN_A_TRACE, Proved};
use ceiling::Ceiling;
use form::Form;
use trace::Trace;

#[derive(Debug)]
pub struct Analysis {
    pub model: Model,
    pub timing: Timing,
    pub rates: Rates,
    first_finishes: Vec<Ticks>,
    regimes: Vec<Option<Regime>>,
    forms: Vec<Option<Form>>,
    /// Made for the first trace, which few models ever need.
    ceilings: OnceLock<Result<Vec<Ceiling>, Overflow>>,
    /// One for each edge, in the order of their consumers.
    pub queues: Vec<Queue>,
    /// The nodes at which regimes start to be unknown, and why.
    pub gaps: Vec<(NodeId, Stop)>,
}

impl Analysis {
    pub fn of(model: &Model) -> Result<Self> {
        Self::watched(model, &Watch::default())
    }

    pub fn watched(model: &Model, watch: &Watch) -> Result<Self> {
        prove::Prover::run(model, watch)
    }

    /// The paper's `f0`.
    pub fn first_finish(&self, node: NodeId) -> Time {
        self.timing.scale.time(self.first_finishes[node])
    }

    /// `None` where the period is too long to hold.
    pub fn regime(&self, node: NodeId) -> Option<Regime> {
        self.regimes[node]
    }

    pub fn has_closed_form(&self, node: NodeId) -> bool {
        self.forms[node].is_some()
    }

    /// When a cycle finishes, at a cost that does not depend on the cycle. `None` without a closed form.
    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Result<Ticks>> {
        Some(self.known_finish(node, cycle)?.map_err(self.model.blame(node)))
    }

    /// As [`Self::finish`] or, without a closed form, by a search. `None` where that gives up.
    pub fn traced_finish(&self, node: NodeId, cycle: Cycle) -> Option<Result<Ticks>> {
        let traced = || Trace::finish(self, node, cycle, &Budget::of(PATHS_IN_A_TRACE, &Watch::default())).ok();
        self.finish(node, cycle).or_else(|| traced().map(Ok))
    }

    /// While the proof is under way, nothing is known yet of the latest node.
    fn known_finish(&self, node: NodeId, cycle: Cycle) -> Option<Proved<Ticks>> {
        if cycle == 0 {
            return self.first_finishes.get(node.index()).copied().map(Ok);
        }
        Some(self.forms.get(node.index())?.as_ref()?.timeline().at(cycle))
    }

    /// The analysis as it would be if these nodes' periods were too long to hold.
    #[cfg(test)]
    pub fn without_closed_forms(mut self, is_too_long: impl Fn(NodeId) -> bool) -> Self {
        self.model.nodes().filter(|&node| is_too_long(node)).for_each(|node| self.forms[node] = None);
        self
    }

    /// How many cycles have finished by `time`: the inner `None` means endlessly many.
    pub fn finished_by(&self, node: NodeId, time: Ticks) -> Option<Result<Option<Cycle>>> {
        Some(self.forms[node].as_ref()?.timeline().count_through(time).map_err(self.model.blame(node)))
    }

    /// The closed form that `node` has with this rule, from those of its inputs.
    fn form_with(&self, node: NodeId, rule: &Rule<Ticks>, budget: &Budget) -> Proved<Form> {
        let inputs = self.model.edges(node).map(|(input, edge)| Some((self.forms[input].as_ref()?, edge)));
        Form::of_node(rule, &inputs.collect::<Option<SmallVec<[_; 2]>>>().ok_or(Stop::PeriodTooLong)?, budget)
    }

    /// The queues in front of `node`, in the order of its inputs.
    pub fn queues_into(&self, node: NodeId) -> &[Queue] {
        let start = self.queues.partition_point(|queue| queue.to < node);
        &self.queues[start..start + self.model.inputs(node).len()]
    }

    /// The room that all queues need together.
    pub fn buffer_space(&self) -> Peak {
        self.queues.iter().fold(Peak::Items(0), |room, queue| room.plus(queue.peak))
    }
}
