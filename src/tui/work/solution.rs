//! What an engine has found out about a model in the long run.

use std::sync::Arc;

use super::edges::Queue;
use super::trace::Trace;
use crate::analysis::{Peak, Regime, Watch};
use crate::design::Linearization;
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::plant::Shares;
use crate::simulation::{Effort, LongRun, Plan};
use crate::time::{Cycle, Exact, Time};

/// The figures of one model, with every random time at its mean.
pub trait Solution: Send + Sync {
    fn model(&self) -> &Model;

    /// If not, the figures were measured over a stretch of a run, and must not be shown as exact.
    fn is_proved(&self) -> bool;

    /// The mean time between two items that come out.
    fn output_interval(&self) -> Time;

    /// The mean time from an item's start until it comes out. `None` where that grows, or is not known.
    fn lead_time(&self) -> Option<Time>;

    /// For each resource, the share of its time on shift in which it is busy.
    fn resource_loads(&self) -> Vec<Exact>;

    /// The paper's f0: when the node's cycle 0 finishes. `None` for a node that no item passes.
    fn first_finish(&self, node: NodeId) -> Option<Time>;

    /// The rest of the paper's five-tuple. `None` where the period is not known.
    fn regime(&self, node: NodeId) -> Option<Regime>;

    /// The mean time between two finishes of the node. `None` if its cycles come to an end.
    fn interval(&self, node: NodeId) -> Option<Time>;

    /// How long a cycle of the node takes.
    fn duration(&self, node: NodeId, cycle: Cycle) -> Option<Time>;

    /// The node's cycles for one cycle of the final node, not counting scrap and rework.
    fn cycles_per_item(&self, node: NodeId) -> Exact;

    /// How many machines an operation can use, be they its own or shared.
    fn machines(&self, node: NodeId) -> u32;

    /// The share of an operation's capacity that the output needs.
    fn load(&self, node: NodeId) -> Option<Exact>;

    /// How much the node's time can grow before the output slows.
    fn slack(&self, node: NodeId) -> Option<Time>;

    /// How an operation's machines spend their time.
    fn shares(&self, node: NodeId) -> Option<Shares<Exact>>;

    /// The places in a queue. `None` if it has no limit.
    fn buffer(&self, queue: Queue) -> Option<u32>;

    /// The most items that ever wait in a queue.
    fn peak(&self, queue: Queue) -> Peak;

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
