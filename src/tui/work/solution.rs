//! What an engine has found out about a model in the long run.

use std::sync::Arc;

use super::trace::Trace;
use crate::analysis::{Peak, Regime, Watch};
use crate::design::Linearization;
use crate::error::Result;
use crate::model::{Inlet, Model, NodeId};
use crate::simulation::{Effort, LongRun, Plan};
use crate::time::{Cycle, Exact, Time};

/// The figures of one model, with every random time at its mean.
pub trait Solution: Send + Sync {
    fn model(&self) -> &Model;

    /// The paper's f0: when the node's cycle 0 finishes.
    fn first_finish(&self, node: NodeId) -> Time;

    /// The rest of the paper's five-tuple. `None` where the period is not known.
    fn regime(&self, node: NodeId) -> Option<Regime>;

    /// The mean time between two finishes of the node.
    fn interval(&self, node: NodeId) -> Time;

    /// How long a cycle of the node works, where that is fixed beforehand.
    fn duration(&self, node: NodeId, cycle: Cycle) -> Time;

    /// The node's cycles for one cycle of the final node.
    fn cycles_per_item(&self, node: NodeId) -> Exact;

    /// The share of an operation's capacity that the output needs.
    fn load(&self, node: NodeId) -> Option<Exact>;

    /// How much the node's time can grow before the output slows.
    fn slack(&self, node: NodeId) -> Option<Time>;

    /// How an operation's machines spend their time.
    fn shares(&self, node: NodeId) -> Option<Shares<Exact>>;

    /// The most items that ever wait in one queue.
    fn peak(&self, inlet: Inlet) -> Peak;

    /// The room that all queues need together.
    fn buffer_space(&self) -> Peak;

    fn is_bottleneck(&self, node: NodeId) -> bool;

    /// The nodes that limit the output by waiting for each other. It is empty where no such ring does.
    fn limiting_ring(&self) -> &[NodeId];

    /// What limits the output, in a few words.
    fn limit_in_brief(&self) -> String;

    /// The output and what limits it, in a sentence or two.
    fn verdict(&self) -> String;

    /// Sentences on why the node behaves as it does.
    fn explanation(&self, node: NodeId) -> Vec<String>;

    /// The span of time in which people would count this model's output.
    fn output_span(&self) -> OutputSpan;

    /// What a linearization of this model changes at one node, each change as "time 3 -> 4".
    fn changes(&self, after: &Linearization, node: NodeId) -> Vec<String>;

    /// When a cycle finishes, where that is known without running the model.
    fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Time>;

    /// How many cycles have finished by `time`, where that is known without running the model.
    fn finished_by(&self, node: NodeId, time: Time) -> Option<Cycle>;

    /// A trace of the model, to step through.
    fn trace(self: Arc<Self>) -> Result<Box<dyn Trace>>;

    /// Simulates a random version of the model.
    fn simulate(&self, plan: &Plan, effort: Effort, watch: &Watch) -> Result<LongRun>;
}

/// The parts of the time of an operation's machines. They add up to 1.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shares<T> {
    pub busy: T,
    pub down: T,
    pub blocked: T,
    pub idle: T,
}

impl Shares<Exact> {
    pub fn to_f64(self) -> Shares<f64> {
        Shares {
            busy: self.busy.to_f64(),
            down: self.down.to_f64(),
            blocked: self.blocked.to_f64(),
            idle: self.idle.to_f64(),
        }
    }
}

pub struct OutputSpan {
    /// In the model's unit of time.
    pub length: Time,
    /// As in "12 items *an hour*".
    pub words: String,
}
