//! The phases of a line with buffers, loops, caps or patterns.
//!
//! The `network` has a stream of times for each start, finish and leaving, in parts that wait for each other.
//! One round of a part is a graph of `events`. Its heaviest of all `rings` sets the `tempo`, and a ring with no
//! item on it is a `deadlock`. `leap` steps, verifies and leaps, in the order of an `agenda`, until every event is
//! on its last straight segment, which gives the `lanes` of each part in turn. A `sequence` reads those, and `queues`
//! compares two. A round too large to hold is left to `replay`.

mod agenda;
mod deadlock;
mod events;
mod lanes;
mod leap;
mod network;
mod queues;
mod replay;
pub mod rings;
mod sequence;
mod tempo;

pub use deadlock::Jam;
pub use network::Network;
pub use tempo::{Tempo, slacks};

use rayon::prelude::*;

use super::Rates;
use super::budget::{Proved, Stop, Watch};
use super::results::{Facts, Peak, Queue};
use crate::error::Result;
use crate::model::{Inlet, Model, Moment, NodeId, Staircase};
use crate::time::{Cycle, Exact, Ticks, Time};
use lanes::Lanes;
use sequence::Sequence;

/// From this many events on, a second thread is worth starting.
const WORTH_SHARING: Cycle = 8_000;

#[derive(Debug)]
pub struct CoupledLine {
    network: Network,
    lanes: Lanes,
}

impl CoupledLine {
    /// The rates come first, since they also rule out a deadlock.
    pub fn prove(
        network: Network,
        watch: &Watch,
        rates: impl FnOnce(&Network) -> Result<Rates> + Send,
    ) -> Result<(Rates, (Self, Facts))> {
        let is_large = network.event_count() >= WORTH_SHARING;
        let solve = || {
            let lanes = Lanes::solve(&network, watch);
            let first_finishes = replay::first_finishes(&network, &lanes, watch);
            (lanes, first_finishes)
        };
        let (rates, (lanes, first_finishes)) = if is_large {
            rayon::join(|| rates(&network), solve)
        } else {
            (Ok(rates(&network)?), solve())
        };
        let (rates, first_finishes) = (rates?, first_finishes?);
        let line = Self { network, lanes };
        let facts = line.facts(&rates, first_finishes)?;
        Ok((rates, (line, facts)))
    }

    /// The queues alone, of a line that is known to flow at these `intervals`.
    pub fn queues_of(model: &Model, intervals: &[Time]) -> Result<Vec<Queue>> {
        let network = Network::of(model)?;
        Self {
            lanes: Lanes::solve(&network, &Watch::default()),
            network,
        }
        .queues(intervals)
    }

    fn facts(&self, rates: &Rates, first_finishes: Vec<Ticks>) -> Result<Facts> {
        let model = &self.network.model;
        let regimes = self.for_each(model.nodes(), |node| {
            match self.sequence(node, Moment::Finish) {
                Some(sequence) => sequence.regime(self.network.timing.scale),
                None => Err(self.lanes.stop),
            }
        });
        let is_first = |node: NodeId| {
            model
                .inputs(node)
                .iter()
                .all(|&input| input >= node || regimes[input].is_ok())
        };
        let gaps = model
            .nodes()
            .filter_map(|node| Some((node, regimes[node].err().filter(|_| is_first(node))?)));
        Ok(Facts {
            gaps: gaps.collect(),
            regimes: regimes.iter().map(|it| it.ok()).collect(),
            queues: self.queues(rates.intervals())?,
            first_finishes,
        })
    }

    fn queues(&self, intervals: &[Time]) -> Result<Vec<Queue>> {
        let model = &self.network.model;
        let queue = |inlet: Inlet| {
            let spacing =
                |node: NodeId, along: Staircase| intervals[node.index()].times(along.slope());
            let arrivals = spacing(model.producer(inlet), model.arrival(inlet))?;
            // A trigger's inputs stay until its output leaves, which may be at a slower rate than it finishes.
            let departures = self
                .departure_spacing(inlet)
                .map_or_else(|| spacing(inlet.node, model.departure(inlet)), Ok)?;
            Queue::of(model, inlet, (arrivals, departures), || {
                self.peak(inlet).unwrap_or(Peak::Unknown)
            })
        };
        self.for_each(model.all_inlets(), |inlet| {
            queue(inlet).map_err(model.blame(inlet.node))
        })
        .into_iter()
        .collect()
    }

    fn for_each<T: Send, U: Send>(
        &self,
        items: impl Iterator<Item = T>,
        find: impl Fn(T) -> U + Sync,
    ) -> Vec<U> {
        if self.network.event_count() < WORTH_SHARING {
            return items.map(find).collect();
        }
        Vec::from_iter(items).into_par_iter().map(&find).collect()
    }

    pub fn is_small(&self) -> bool {
        self.network.event_count() < 1_000
    }

    pub fn sequence(&self, node: NodeId, moment: Moment) -> Option<Sequence<'_>> {
        self.lanes
            .sequence(self.network.view(node, moment), Staircase::SAME)
    }

    /// Whether an operation's machines may keep an item after their work on it.
    pub fn may_hold(&self, node: NodeId) -> bool {
        let network = &self.network;
        network.view(node, Moment::Leave) != network.view(node, Moment::Finish)
            || (network.model.rule(node).kind.machines() > 1
                && network.timing.pattern(node).is_some())
    }

    fn departures(&self, inlet: Inlet) -> Option<Sequence<'_>> {
        let model = &self.network.model;
        self.lanes.sequence(
            self.network.view(inlet.node, model.taking(inlet.node)),
            model.departure(inlet),
        )
    }

    fn departure_spacing(&self, inlet: Inlet) -> Option<Time> {
        let network = &self.network;
        if network.view(inlet.node, Moment::Leave) == network.view(inlet.node, Moment::Finish) {
            return None;
        }
        self.departures(inlet)?
            .spacing()
            .ok()?
            .over(Exact::whole(network.timing.scale.ticks_per_unit()))
            .ok()
    }

    fn traffic(&self, inlet: Inlet) -> Proved<queues::Traffic<'_>> {
        let model = &self.network.model;
        let arrivals = self.lanes.sequence(
            self.network.view(model.producer(inlet), Moment::Finish),
            model.arrival(inlet),
        );
        let (arrivals, departures) = arrivals
            .zip(self.departures(inlet))
            .ok_or(Stop::PeriodTooLong)?;
        queues::Traffic::new(arrivals, departures, model.buffer(inlet))
    }

    fn peak(&self, inlet: Inlet) -> Proved<Peak> {
        let is_passed_on = self.network.is_alias(inlet.node)
            && !matches!(
                self.network.model.rule(inlet.node).kind,
                crate::model::Kind::Div { .. }
            );
        if is_passed_on {
            Ok(Peak::Items(0))
        } else {
            self.traffic(inlet)?.peak()
        }
    }

    pub fn mean_queue(&self, inlet: Inlet) -> Proved<Exact> {
        self.traffic(inlet)?.mean()
    }

    /// For each node. `critical` are the operations that have none.
    pub fn slacks(&self, output: Time, critical: &[NodeId]) -> Vec<Option<Time>> {
        slacks(&self.network, output, critical, None)
    }
}
