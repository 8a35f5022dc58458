//! Exact answers about a line. Nothing here simulates.
//!
//! `open` finds the phases of a plain line in closed form, and `coupled` those of a line with buffers, loops,
//! caps or patterns. `measures` reads phases and never builds them. `results` are what all three give, and
//! `budget` bounds their work.

mod budget;
mod coupled;
mod measures;
mod open;
mod results;

pub use budget::{Stop, Watch};
pub use coupled::rings;
pub use measures::causes::{Oscillation, Transient};
pub use measures::occupancy::{Shares, Source, stocks_ahead};
pub use measures::rates::{Limit, Pacing, Rates, own_interval};
pub use open::peak::Ends;
pub use results::{Knob, Peak, Queue, Regime, Ring};

use std::sync::{Arc, OnceLock};

use crate::error::Result;
use crate::model::{Inlet, Model, Moment, NodeId, Timing};
use crate::time::{Cycle, Ticks, Time};
use budget::Proved;
use coupled::{CoupledLine, Network};
use open::OpenLine;
use results::Facts;

#[derive(Debug)]
pub struct Analysis {
    pub model: Model,
    pub timing: Arc<Timing>,
    pub rates: Rates,
    facts: Facts,
    phases: Phases,
    /// Found when first asked for, since in a coupled part each is a search.
    slacks: OnceLock<Vec<Option<Time>>>,
    measured: OnceLock<measures::occupancy::Measured>,
}

#[derive(Debug)]
enum Phases {
    Open(OpenLine),
    Coupled(CoupledLine),
}

impl Analysis {
    pub fn of(model: &Model) -> Result<Self> {
        Self::watched(model, &Watch::default())
    }

    pub fn watched(model: &Model, watch: &Watch) -> Result<Self> {
        if !model.is_plain() {
            return Self::as_coupled(model, watch);
        }
        let (timing, rates) = (Arc::new(Timing::of(model)?), Rates::of(model)?);
        let (line, facts) = OpenLine::prove(model, &timing, rates.intervals(), watch)?;
        Ok(Self {
            model: model.clone(),
            timing,
            rates,
            facts,
            phases: Phases::Open(line),
            slacks: OnceLock::new(),
            measured: OnceLock::new(),
        })
    }

    /// This method takes any line, though a plain one is quicker by the other.
    pub fn as_coupled(model: &Model, watch: &Watch) -> Result<Self> {
        let network = Network::of(model)?;
        let timing = Arc::clone(&network.timing);
        let (rates, (line, facts)) = CoupledLine::prove(network, watch, |network| {
            Rates::of_network(network, watch)?.flowing(model)
        })?;
        Ok(Self {
            model: model.clone(),
            timing,
            rates,
            facts,
            phases: Phases::Coupled(line),
            slacks: OnceLock::new(),
            measured: OnceLock::new(),
        })
    }

    /// The queues alone, of a line that is known to flow at these `intervals`.
    pub fn queues_of(model: &Model, intervals: &[Time]) -> Result<Vec<Queue>> {
        CoupledLine::queues_of(model, intervals)
    }

    /// The paper's `f0`.
    pub fn first_finish(&self, node: NodeId) -> Time {
        self.timing.scale.time(self.facts.first_finishes[node])
    }

    /// `None` where the period is too long to hold.
    pub fn regime(&self, node: NodeId) -> Option<Regime> {
        self.facts.regimes[node]
    }

    /// One for each edge, in the order of their consumers.
    pub fn queues(&self) -> &[Queue] {
        &self.facts.queues
    }

    /// The nodes at which regimes start to be unknown, and why.
    pub fn gaps(&self) -> &[(NodeId, Stop)] {
        &self.facts.gaps
    }

    /// Whether analysing a few variants of the line costs next to nothing.
    pub fn is_small(&self) -> bool {
        match &self.phases {
            Phases::Open(_) => self.model.node_count() < 1_000,
            Phases::Coupled(line) => line.is_small(),
        }
    }

    pub fn has_closed_form(&self, node: NodeId) -> bool {
        match &self.phases {
            Phases::Open(line) => line.form(node).is_some(),
            Phases::Coupled(line) => line.sequence(node, Moment::Finish).is_some(),
        }
    }

    /// When a cycle starts, finishes or leaves, at a cost that does not depend on the cycle.
    /// `None` without a closed form.
    pub fn time_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Result<Ticks>> {
        let found = match &self.phases {
            Phases::Coupled(_) if (moment, cycle) == (Moment::Finish, 0) => {
                Ok(self.facts.first_finishes[node])
            }
            Phases::Coupled(line) => line.sequence(node, moment)?.at(cycle),
            Phases::Open(line) => {
                let work = if moment == Moment::Start {
                    self.timing.duration(node, cycle)
                } else {
                    0
                };
                line.finish(node, cycle)?.map(|finish| finish - work)
            }
        };
        Some(found.map_err(self.model.blame(node)))
    }

    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Result<Ticks>> {
        self.time_of(node, Moment::Finish, cycle)
    }

    /// As [`Self::finish`] or, without a closed form, by a search. `None` where that gives up.
    pub fn traced_finish(&self, node: NodeId, cycle: Cycle) -> Option<Result<Ticks>> {
        self.finish(node, cycle).or_else(|| match &self.phases {
            Phases::Open(line) => line.searched_finish(node, cycle).ok().map(Ok),
            Phases::Coupled(_) => None,
        })
    }

    /// The analysis as it would be if these nodes' periods were too long to hold.
    #[cfg(test)]
    pub fn without_closed_forms(mut self, is_too_long: impl Fn(NodeId) -> bool) -> Self {
        if let Phases::Open(line) = &mut self.phases {
            self.model
                .nodes()
                .filter(|&node| is_too_long(node))
                .for_each(|node| line.forget(node));
        }
        self
    }

    /// How many cycles have reached this moment by `time`: the inner `None` means endlessly many.
    pub fn count_by(
        &self,
        node: NodeId,
        moment: Moment,
        time: Ticks,
    ) -> Option<Result<Option<Cycle>>> {
        let count = || -> Option<Proved<_>> {
            match &self.phases {
                Phases::Coupled(line) => Some(line.sequence(node, moment)?.count_through(time)),
                Phases::Open(line) if moment != Moment::Start => {
                    Some(line.form(node)?.timeline().count_through(time))
                }
                // A set-up starts cycle 0 sooner than its finish tells.
                Phases::Open(line) => {
                    let has_begun =
                        self.facts.first_finishes[node] - self.timing.duration(node, 0) <= time;
                    let count = line
                        .form(node)?
                        .timeline()
                        .count_through(time.saturating_add(self.timing.duration(node, 1)));
                    Some(count.map(|count| count.map(|count| count.max(has_begun.into()))))
                }
            }
        };
        Some(count()?.map_err(self.model.blame(node)))
    }

    /// The queues in front of `node`, in the order of its inputs.
    pub fn queues_into(&self, node: NodeId) -> &[Queue] {
        let start = self
            .queues()
            .partition_point(|queue| queue.inlet.node < node);
        &self.queues()[start..start + self.model.inputs(node).len()]
    }

    pub fn queue(&self, inlet: Inlet) -> &Queue {
        &self.queues_into(inlet.node)[inlet.position]
    }

    /// The room that all queues need together.
    pub fn buffer_space(&self) -> Peak {
        Peak::of_all(self.queues())
    }
}
