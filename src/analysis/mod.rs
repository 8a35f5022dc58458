//! Exact answers about a line, for all of its cycles at once. Nothing here simulates.
//!
//! There are two methods. In a *plain* line every node waits only for its inputs, so the nodes are solved one by
//! one, in closed form. In a *coupled* line, with buffers, loops, caps or patterns, nodes wait for each other and
//! are solved together.
//!
//! - `open`: the method for plain lines.
//! - `coupled`: the method for coupled lines.
//! - `results`: what both methods give.
//! - `measures`: what a designer asks, such as rates, loads, lead times and causes.
//! - `knob`: a number that the designer can raise, such as a buffer or a count of machines.
//! - `budget`: bounds the work.
//! - `watch`: lets another thread follow the progress and cancel the work.
//! - `bisect`: a binary search that both methods use.

mod bisect;
mod budget;
mod coupled;
mod knob;
mod measures;
mod open;
mod results;
mod watch;

pub use budget::Stop;
pub use coupled::rings;
pub use knob::Knob;
pub use measures::causes::{Oscillation, Transient};
pub use measures::lead_time::{Source, stocks_ahead};
pub use measures::occupancy::Shares;
pub use measures::rates::{Liveness, Rates, own_interval};
pub use measures::reentry::reentries;
pub use open::peak::Ends;
pub use results::{Limit, Peak, Queue, Regime, Ring};
pub use watch::Watch;

use std::sync::{Arc, OnceLock};

use crate::error::Result;
use crate::model::{Inlet, Model, Moment, NodeId, Timing};
use crate::time::{Cycle, Ticks, Time};
use coupled::{CoupledLine, Network};
use measures::occupancy::Occupancy;
use open::OpenLine;
use results::Facts;

/// Below this many nodes, the analysis of a plain line costs next to nothing.
const NODES_OF_A_SMALL_LINE: usize = 1_000;

#[derive(Debug)]
pub struct Analysis {
    pub model: Model,
    pub timing: Arc<Timing>,
    pub rates: Rates,
    facts: Facts,
    line: Line,
    /// For each node of a coupled line. Each is a search, so they are found only when first asked for.
    slacks: OnceLock<Vec<Option<Time>>>,
    /// Filled by [`Self::measure_all`].
    occupancy: OnceLock<Occupancy>,
}

/// The times of all cycles of all nodes, in the form that the method which found them gives.
#[derive(Debug)]
enum Line {
    Open(OpenLine),
    Coupled(CoupledLine),
}

impl Analysis {
    pub fn of(model: &Model) -> Result<Self> {
        Self::watched(model, &Watch::default())
    }

    /// As [`Self::of`], but it reports its progress to `watch` and can be cancelled there.
    pub fn watched(model: &Model, watch: &Watch) -> Result<Self> {
        if !model.is_plain() {
            return Self::as_coupled(model, watch);
        }
        let timing = Arc::new(Timing::of(model)?);
        let rates = Rates::of(model)?;
        let (line, facts) = OpenLine::prove(model, &timing, rates.intervals(), watch)?;
        Ok(Self::new(model, timing, rates, facts, Line::Open(line)))
    }

    /// The analysis by the method for coupled lines. It takes a plain line too, but is slower there.
    pub fn as_coupled(model: &Model, watch: &Watch) -> Result<Self> {
        let network = Network::of(model)?;
        let timing = Arc::clone(&network.timing);
        let solved = CoupledLine::solve(network, watch, |network| {
            Liveness::of_network(network, watch)?.flowing(model)
        })?;
        let facts = solved
            .line
            .facts(solved.rates.intervals(), solved.first_finishes)?;
        let line = Line::Coupled(solved.line);
        Ok(Self::new(model, timing, solved.rates, facts, line))
    }

    fn new(model: &Model, timing: Arc<Timing>, rates: Rates, facts: Facts, line: Line) -> Self {
        Self {
            model: model.clone(),
            timing,
            rates,
            facts,
            line,
            slacks: OnceLock::new(),
            occupancy: OnceLock::new(),
        }
    }

    /// Works out only the queues. The line must be free of deadlock. `intervals` has each node's mean interval.
    pub fn queues_of(model: &Model, intervals: &[Time]) -> Result<Vec<Queue>> {
        CoupledLine::queues_of(model, intervals)
    }

    /// When cycle 0 finishes: the paper's `f0`.
    pub fn first_finish(&self, node: NodeId) -> Time {
        self.timing.scale.time(self.facts.first_finishes[node])
    }

    /// `None` where the period is too long to hold.
    pub fn regime(&self, node: NodeId) -> Option<Regime> {
        self.facts.regimes[node]
    }

    /// The nodes whose regime is unknown although their inputs' regimes are known, each with the reason.
    pub fn gaps(&self) -> &[(NodeId, Stop)] {
        &self.facts.gaps
    }

    /// One for each input of each node, in the order of the nodes.
    pub fn queues(&self) -> &[Queue] {
        &self.facts.queues
    }

    /// The queues in front of `node`, in the order of its inputs.
    pub fn queues_into(&self, node: NodeId) -> &[Queue] {
        let queues = self.queues();
        let start = queues.partition_point(|queue| queue.inlet.node < node);
        &queues[start..start + self.model.inputs(node).len()]
    }

    pub fn queue(&self, inlet: Inlet) -> &Queue {
        &self.queues_into(inlet.node)[inlet.position]
    }

    /// The room that all queues need together.
    pub fn buffer_space(&self) -> Peak {
        Peak::of_all(self.queues())
    }

    /// Whether analysing a few variants of the line costs next to nothing.
    pub fn is_small(&self) -> bool {
        match &self.line {
            Line::Open(_) => self.model.node_count() < NODES_OF_A_SMALL_LINE,
            Line::Coupled(line) => line.is_small(),
        }
    }

    /// Whether [`Self::time_of`] knows every cycle of the node.
    pub fn has_closed_form(&self, node: NodeId) -> bool {
        match &self.line {
            Line::Open(line) => line.form(node).is_some(),
            Line::Coupled(line) => line.sequence(node, Moment::Finish).is_some(),
        }
    }

    /// When a cycle starts, finishes or leaves, at a cost that does not depend on the cycle.
    /// `None` without a closed form, except for the first finish, which is always known.
    pub fn time_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Result<Ticks>> {
        let time = match &self.line {
            Line::Open(line) => line.time_of(node, moment, cycle)?,
            Line::Coupled(_) if moment == Moment::Finish && cycle == 0 => {
                Ok(self.facts.first_finishes[node])
            }
            Line::Coupled(line) => line.sequence(node, moment)?.at(cycle),
        };
        Some(time.map_err(self.model.blame(node)))
    }

    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Result<Ticks>> {
        self.time_of(node, Moment::Finish, cycle)
    }

    /// As [`Self::finish`], but a plain line with no closed form is searched. `None` if that search gives up.
    pub fn searched_finish(&self, node: NodeId, cycle: Cycle) -> Option<Result<Ticks>> {
        if let Some(finish) = self.finish(node, cycle) {
            return Some(finish);
        }
        match &self.line {
            Line::Open(line) => line.searched_finish(node, cycle).ok().map(Ok),
            Line::Coupled(_) => None,
        }
    }

    /// How many cycles have reached this moment by `time`.
    /// The outer `None` means that there is no closed form, and the inner one that endlessly many have.
    pub fn count_by(
        &self,
        node: NodeId,
        moment: Moment,
        time: Ticks,
    ) -> Option<Result<Option<Cycle>>> {
        let count = match &self.line {
            Line::Open(line) => line.count_by(node, moment, time)?,
            Line::Coupled(line) => line.sequence(node, moment)?.count_through(time),
        };
        Some(count.map_err(self.model.blame(node)))
    }

    /// The analysis of a plain line as it would be if the periods of some nodes were too long to hold.
    #[cfg(test)]
    pub fn without_closed_forms(mut self, is_too_long: impl Fn(NodeId) -> bool) -> Self {
        if let Line::Open(line) = &mut self.line {
            for node in self.model.nodes().filter(|&node| is_too_long(node)) {
                line.forget(node);
            }
        }
        self
    }
}
