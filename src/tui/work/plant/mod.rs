//! The solution of a plant, from a run of the event engine with every time at its mean.
//!
//! If that run was seen to repeat, the figures are exact. Otherwise they are measured over a stretch of it, and
//! `is_proved` tells the screen to say so. `words` explains each node.

mod words;

use std::sync::Arc;

use super::edges::Queue;
use super::replay::{Conversion, QueueIds, Replay};
use super::solution::Solution;
use super::trace::Trace;
use crate::analysis::{Peak, Regime, Watch};
use crate::design::Linearization;
use crate::error::{Error, Result};
use crate::model::{Model, Moment, NodeId};
use crate::plant::{Figures, Limit, Part, PlantAnalysis, QueueFigures, Shares};
use crate::report::analyze::{Answers, PlantReport};
use crate::simulation::{Effort, LongRun, Plan};
use crate::time::{Cycle, Exact, Time};

/// The size of the recording. A proved plant can be followed for ever only if its first periods fit in.
const MOST_ENTRIES_IF_PROVED: usize = 1_500_000;
const MOST_ENTRIES_OTHERWISE: usize = 300_000;

pub struct PlantSolution {
    pub analysis: PlantAnalysis,
    replay: Replay,
    queue_ids: QueueIds,
    /// In the order of flow.
    bottlenecks: Vec<NodeId>,
}

impl PlantSolution {
    pub fn of(model: &Model, watch: &Watch) -> Result<Self> {
        let analysis = PlantAnalysis::of(model, watch)?;
        let most_entries = if analysis.is_proved() {
            MOST_ENTRIES_IF_PROVED
        } else {
            MOST_ENTRIES_OTHERWISE
        };
        let recording = analysis.record(most_entries, watch)?;
        let layout = &analysis.layout;
        let conversion = Conversion {
            scale: layout.scale,
            to_ticks: Box::new(|ticks| ticks),
        };
        Ok(Self {
            replay: Replay::new(model, layout, &recording, &conversion, past_the_end),
            queue_ids: QueueIds::of(layout),
            bottlenecks: bottleneck_nodes(&analysis.figures, &analysis.limit),
            analysis,
        })
    }

    fn report(&self) -> PlantReport<'_> {
        PlantReport::new(&self.analysis, Answers::default())
    }
}

fn past_the_end(last: Cycle) -> Error {
    Error::new(
        format!("the recording of this plant ends at cycle {last}"),
        "`taktline schedule --from` goes further",
    )
}

/// The nodes that set the output, in the order of flow. If a resource does, those are the operations that use it.
pub fn bottleneck_nodes<N: Copy + Default + PartialOrd>(
    figures: &Figures<N>,
    limit: &Limit<N>,
) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    for part in limit.bottlenecks() {
        match part {
            Part::Node(node) => nodes.push(node),
            Part::Resource(resource) => {
                let uses = &figures.resources[resource.0].uses;
                nodes.extend(uses.iter().map(|it| it.node));
            }
        }
    }
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

fn peak_of(queue: &QueueFigures<Exact>) -> Peak {
    match queue.peak {
        Some(items) => Peak::Items(items.into()),
        None => Peak::Unbounded,
    }
}

impl Solution for PlantSolution {
    fn model(&self) -> &Model {
        &self.analysis.model
    }

    fn is_proved(&self) -> bool {
        self.analysis.is_proved()
    }

    fn output_interval(&self) -> Time {
        self.analysis.figures.interval
    }

    fn lead_time(&self) -> Option<Time> {
        self.analysis.figures.lead_time
    }

    fn resource_loads(&self) -> Vec<Exact> {
        let resources = self.analysis.figures.resources.iter();
        resources.map(|resource| resource.busy).collect()
    }

    fn first_finish(&self, node: NodeId) -> Option<Time> {
        self.analysis.first_finish(node)
    }

    fn regime(&self, node: NodeId) -> Option<Regime> {
        self.analysis.regime(node)
    }

    fn interval(&self, node: NodeId) -> Option<Time> {
        self.analysis.figures.nodes[node].interval
    }

    fn duration(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        let start = self.replay.time(node, Moment::Start, cycle)?;
        self.replay.finish(node, cycle)?.minus(start).ok()
    }

    fn cycles_per_item(&self, node: NodeId) -> Exact {
        let nodes = &self.analysis.layout.nodes;
        let of_output = nodes[self.model().final_node()].worth.max(1);
        Exact::fraction(of_output.into(), nodes[node].worth.max(1).into())
    }

    fn machines(&self, node: NodeId) -> u32 {
        let layout = &self.analysis.layout;
        match layout.nodes[node].operation() {
            Some(operation) => layout.banks[operation.bank].count,
            None => 1,
        }
    }

    fn load(&self, node: NodeId) -> Option<Exact> {
        self.analysis.figures.nodes[node].load
    }

    /// In a plant a shorter time can make the output worse, so no slack can be promised.
    fn slack(&self, _: NodeId) -> Option<Time> {
        None
    }

    fn shares(&self, node: NodeId) -> Option<Shares<Exact>> {
        self.analysis.figures.nodes[node].shares
    }

    fn buffer(&self, queue: Queue) -> Option<u32> {
        let link = &self.analysis.layout.queues[self.queue_ids.id(queue)];
        u32::try_from(link.buffer?).ok()
    }

    fn peak(&self, queue: Queue) -> Peak {
        peak_of(&self.analysis.figures.queues[self.queue_ids.id(queue)])
    }

    fn buffer_space(&self) -> Peak {
        let queues = self.analysis.figures.queues.iter();
        queues.map(peak_of).fold(Peak::Items(0), Peak::plus)
    }

    fn is_bottleneck(&self, node: NodeId) -> bool {
        self.bottlenecks.binary_search(&node).is_ok()
    }

    fn limiting_ring(&self) -> &[NodeId] {
        &[]
    }

    fn limit_in_brief(&self) -> String {
        self.report().limit_in_brief()
    }

    fn verdict(&self) -> String {
        self.report().summary()
    }

    fn explanation(&self, node: NodeId) -> Vec<String> {
        words::explanation(&self.analysis, node)
    }

    /// The one method for a plant changes no node. It adds one at the end.
    fn changes(&self, after: &Linearization, node: NodeId) -> Vec<String> {
        if node != self.model().final_node() {
            return Vec::new();
        }
        let pace = after.output();
        let start = pace.f0.within(7);
        let every = pace.d.within(7);
        vec![format!("then a pace from {start} every {every}")]
    }

    fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        self.replay.finish(node, cycle)
    }

    fn finished_by(&self, node: NodeId, time: Time) -> Option<Cycle> {
        self.replay.finite_count(node, Moment::Finish, time)
    }

    fn trace(self: Arc<Self>) -> Result<Box<dyn Trace>> {
        Ok(Box::new(self.replay.clone()))
    }

    fn simulate(&self, plan: &Plan, effort: Effort, watch: &Watch) -> Result<LongRun> {
        LongRun::of_plant(plan, &self.analysis, effort, watch)
    }
}
