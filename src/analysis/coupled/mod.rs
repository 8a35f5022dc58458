//! The phases of a line with buffers, loops, caps or patterns.
//!
//! The `network` has a stream of times for each start, finish and leaving, in parts that wait for each other.
//! One round of a part is a graph of `events`. Its heaviest of all `rings` sets the `tempo`, and a ring with no
//! item on it is a `deadlock`. `leap` steps, verifies and leaps until every event is on its last straight
//! segment; a `sequence` reads those, and `queues` compares two. A round too large to hold is left to `replay`.

mod deadlock;
mod events;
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
use crate::model::{Inlet, Moment, NodeId, Staircase};
use crate::time::{Exact, Time};
use leap::Lanes;
use sequence::Sequence;

/// From this many events on, a second thread is worth starting.
const WORTH_SHARING: usize = 8_000;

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
        let is_large = network.event_count() >= WORTH_SHARING as i128;
        let solve = || {
            let lanes = Lanes::solve(&network, watch);
            let first_finishes = replay::first_finishes(&network, &lanes, watch);
            (lanes, first_finishes)
        };
        let (rates, (lanes, first_finishes)) =
            if is_large { rayon::join(|| rates(&network), solve) } else { (Ok(rates(&network)?), solve()) };
        let (rates, first_finishes) = (rates?, first_finishes?);
        let line = Self { network, lanes };
        let facts = line.facts(&rates, is_large).map(|facts| Facts { first_finishes, ..facts })?;
        Ok((rates, (line, facts)))
    }

    fn facts(&self, rates: &Rates, is_large: bool) -> Result<Facts> {
        let model = &self.network.model;
        let regime = |&node: &NodeId| match self.sequence(node, Moment::Finish) {
            Some(sequence) => sequence.regime(self.network.timing.scale),
            None => Err(self.lanes.stop),
        };
        let queue = |&inlet: &Inlet| {
            let spacing = |node, along: Staircase| rates.interval(node).times(along.slope());
            let spacing = spacing(model.producer(inlet), model.arrival(inlet))
                .and_then(|it| Ok((it, spacing(inlet.node, model.departure(inlet))?)));
            // A trigger's inputs stay until its output leaves, which may be at a slower rate than it finishes.
            let spacing =
                spacing.map(|(arrivals, departures)| (arrivals, self.departure_spacing(inlet).unwrap_or(departures)));
            spacing
                .and_then(|it| Queue::of(model, inlet, it, || self.peak(inlet).unwrap_or(Peak::Unknown)))
                .map_err(model.blame(inlet.node))
        };
        let (nodes, inlets): (Vec<NodeId>, Vec<Inlet>) = (model.nodes().collect(), model.all_inlets().collect());
        let (regimes, queues): (Vec<_>, Result<_>) = if is_large {
            rayon::join(|| nodes.par_iter().map(regime).collect(), || inlets.par_iter().map(queue).collect())
        } else {
            (nodes.iter().map(regime).collect(), inlets.iter().map(queue).collect())
        };
        let is_first = |node: NodeId| model.inputs(node).iter().all(|&input| input >= node || regimes[input].is_ok());
        let gaps = model.nodes().filter_map(|node| Some((node, regimes[node].err().filter(|_| is_first(node))?)));
        Ok(Facts {
            gaps: gaps.collect(),
            regimes: regimes.iter().map(|it| it.ok()).collect(),
            queues: queues?,
            first_finishes: Vec::new(),
        })
    }

    pub fn is_small(&self) -> bool {
        self.network.event_count() < 1_000
    }

    pub fn sequence(&self, node: NodeId, moment: Moment) -> Option<Sequence<'_>> {
        Sequence::of(&self.lanes, self.network.view(node, moment), Staircase::SAME)
    }

    /// Whether an operation's machines may keep an item after their work on it.
    pub fn may_hold(&self, node: NodeId) -> bool {
        let network = &self.network;
        network.view(node, Moment::Leave) != network.view(node, Moment::Finish)
            || (network.model.rule(node).kind.machines() > 1 && network.timing.pattern(node).is_some())
    }

    fn departures(&self, inlet: Inlet) -> Option<Sequence<'_>> {
        let model = &self.network.model;
        Sequence::of(&self.lanes, self.network.view(inlet.node, model.taking(inlet.node)), model.departure(inlet))
    }

    fn departure_spacing(&self, inlet: Inlet) -> Option<Time> {
        let network = &self.network;
        if network.view(inlet.node, Moment::Leave) == network.view(inlet.node, Moment::Finish) {
            return None;
        }
        self.departures(inlet)?.spacing().ok()?.over(Exact::whole(network.timing.scale.ticks_per_unit())).ok()
    }

    fn ends(&self, inlet: Inlet) -> Proved<queues::Ends<'_>> {
        let model = &self.network.model;
        let arrivals =
            Sequence::of(&self.lanes, self.network.view(model.producer(inlet), Moment::Finish), model.arrival(inlet));
        let (arrivals, departures) = arrivals.zip(self.departures(inlet)).ok_or(Stop::PeriodTooLong)?;
        queues::Ends::new(arrivals, departures, model.buffer(inlet))
    }

    fn peak(&self, inlet: Inlet) -> Proved<Peak> {
        let is_passed_on = self.network.is_alias(inlet.node)
            && !matches!(self.network.model.rule(inlet.node).kind, crate::model::Kind::Div { .. });
        if is_passed_on { Ok(Peak::Items(0)) } else { self.ends(inlet)?.peak() }
    }

    pub fn mean_queue(&self, inlet: Inlet) -> Proved<Exact> {
        self.ends(inlet)?.mean()
    }

    /// For each node. `critical` are the operations that have none.
    pub fn slacks(&self, output: Time, critical: &[NodeId]) -> Vec<Option<Time>> {
        slacks(&self.network, output, critical, None)
    }
}
