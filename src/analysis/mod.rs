//! Every node's phases in closed form, and what follows from them. Nothing here simulates.

mod budget;
mod cause;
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
mod track;

pub use budget::{Stop, Watch};
pub use cause::{Oscillation, Transient};
pub use queue::{Ends, Peak, Queue};
pub use rates::{Limit, Rates, own_interval};
pub use regime::Regime;

use smallvec::SmallVec;

use crate::error::Result;
use crate::model::{Model, NodeId, Rule, Timing};
use crate::time::{Cycle, Ticks, Time};
use budget::{Budget, Proved};
use form::Form;

#[derive(Debug)]
pub struct Analysis {
    pub model: Model,
    pub timing: Timing,
    pub rates: Rates,
    first_finishes: Vec<Ticks>,
    regimes: Vec<Option<Regime>>,
    forms: Vec<Option<Form>>,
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
        if cycle == 0 {
            return Some(Ok(self.first_finishes[node]));
        }
        Some(self.forms[node].as_ref()?.timeline().at(cycle).map_err(self.model.blame(node)))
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
