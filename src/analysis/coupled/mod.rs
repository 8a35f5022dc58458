//! The exact times of a coupled line: one with buffers, stock, loops, caps or patterns.
//!
//! In such a line a node also waits for nodes after it, so the nodes cannot be solved one by one. Instead the line is
//! written as max-plus equations and cut into *parts*, within which everything waits for everything else. A part's
//! equations repeat in *rounds* of a fixed number of cycles. One round is an event graph, from which both the rates
//! and the times follow. Read `network` first: it defines the words.
//!
//! The equations:
//! - `network`: the line as max-plus equations.
//! - `events`: the event graph of one round of a part.
//!
//! The rates:
//! - `cycle_ratio`: how fast one part can run.
//! - `long_run`: the mean interval of every node.
//! - `slack`: how much longer each operation may take.
//! - `waits`: who waits for what along a ring, which is a closed chain of waits.
//! - `deadlock`: explains a deadlock, and finds a remedy.
//!
//! The times:
//! - `trajectory`: the times of one event over all rounds.
//! - `leap`: finds the trajectories of one part.
//! - `agenda`: the order in which events are looked at.
//! - `solution`: solves the parts one after another.
//! - `replay`: the fallback for rounds that are too large to hold.
//!
//! Reading the times:
//! - `sequence`: the times of one node.
//! - `regime`: how those times repeat.
//! - `queues`: the peak and mean length of each queue.
//!
//! General tools:
//! - `graph`: a directed graph in compressed rows.
//! - `rings`: longest paths, and the rings that make them endless.
//! - `rank_set`: a sorted set of small numbers.

mod agenda;
mod cycle_ratio;
mod deadlock;
mod events;
mod graph;
mod leap;
mod long_run;
mod network;
mod queues;
mod rank_set;
mod regime;
mod replay;
pub mod rings;
mod sequence;
pub mod slack;
mod solution;
mod trajectory;
mod waits;

pub use deadlock::Deadlock;
pub use long_run::LongRun;
pub use network::Network;

use rayon::prelude::*;

use super::budget::{Proved, Stop};
use super::results::{Facts, Peak, Queue, Regime, Spacing};
use super::watch::Watch;
use crate::error::Result;
use crate::model::{Inlet, Kind, Model, Moment, NodeId};
use crate::time::{Cycle, Exact, Overflow, Ticks, Time};
use queues::Traffic;
use sequence::Sequence;
use solution::Solution;

/// From this many events on, work is worth sharing between threads.
const EVENTS_WORTH_THREADS: Cycle = 8_000;
/// Below this many events, an analysis costs next to nothing.
const EVENTS_OF_A_SMALL_LINE: Cycle = 1_000;

#[derive(Debug)]
pub struct CoupledLine {
    network: Network,
    solution: Solution,
}

/// All that is worked out from a network, apart from its rates.
struct Times {
    solution: Solution,
    first_finishes: Vec<Ticks>,
}

impl Times {
    fn of(network: &Network, watch: &Watch) -> Result<Self> {
        let solution = Solution::of(network, watch);
        let first_finishes = replay::first_finishes(network, &solution, watch)?;
        Ok(Self {
            solution,
            first_finishes,
        })
    }
}

impl CoupledLine {
    /// Solves the line, and returns it with the result of `find_rates` and the first finish of each node.
    ///
    /// The rates do not depend on the times, so for a large line the two are found side by side. An error of
    /// `find_rates` always wins, since that is where a deadlock is explained.
    pub fn solve<R: Send>(
        network: Network,
        watch: &Watch,
        find_rates: impl FnOnce(&Network) -> Result<R> + Send,
    ) -> Result<SolvedLine<R>> {
        let (rates, times) = if network.event_count() >= EVENTS_WORTH_THREADS {
            let (rates, times) =
                rayon::join(|| find_rates(&network), || Times::of(&network, watch));
            (rates?, times?)
        } else {
            (find_rates(&network)?, Times::of(&network, watch)?)
        };
        Ok(SolvedLine {
            line: Self {
                network,
                solution: times.solution,
            },
            rates,
            first_finishes: times.first_finishes,
        })
    }

    /// Works out only the queues. The line must be free of deadlock. `intervals` has each node's mean interval.
    pub fn queues_of(model: &Model, intervals: &[Time]) -> Result<Vec<Queue>> {
        let network = Network::of(model)?;
        let solution = Solution::of(&network, &Watch::default());
        Self { network, solution }.queues(intervals)
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    pub fn is_small(&self) -> bool {
        self.network.event_count() < EVENTS_OF_A_SMALL_LINE
    }

    /// The times of one moment of a node; `None` if its part was not solved.
    pub fn sequence(&self, node: NodeId, moment: Moment) -> Option<Sequence<'_>> {
        self.solution.sequence(self.network.view(node, moment))
    }

    /// Whether an operation's machines may keep an item after their work on it. That happens when there is no room
    /// ahead, or when a short cycle has to wait for a longer one on another machine.
    pub fn may_hold_finished_items(&self, node: NodeId) -> bool {
        let has_uneven_times = self.network.timing.pattern(node).is_some();
        let machines = self.network.model.rule(node).kind.machines();
        self.network.can_be_blocked(node) || (has_uneven_times && machines > 1)
    }

    pub fn mean_queue(&self, inlet: Inlet) -> Proved<Exact> {
        self.traffic(inlet)?.mean()
    }

    /// The regimes and the queues, given each node's mean interval and first finish.
    pub fn facts(&self, intervals: &[Time], first_finishes: Vec<Ticks>) -> Result<Facts> {
        let model = &self.network.model;
        let regimes = self.map_all(model.nodes(), |node| self.regime(node));
        let mut gaps = Vec::new();
        for node in model.nodes() {
            let Err(stop) = regimes[node] else {
                continue;
            };
            let is_inherited = model
                .inputs(node)
                .iter()
                .any(|&input| input < node && regimes[input].is_err());
            if !is_inherited {
                gaps.push((node, stop));
            }
        }
        Ok(Facts {
            first_finishes,
            regimes: regimes.into_iter().map(Proved::ok).collect(),
            queues: self.queues(intervals)?,
            gaps,
        })
    }

    fn regime(&self, node: NodeId) -> Proved<Regime> {
        match self.sequence(node, Moment::Finish) {
            Some(finishes) => regime::regime_of(&finishes, self.network.timing.scale),
            None => Err(self.solution.why_unsolved()),
        }
    }

    fn queues(&self, intervals: &[Time]) -> Result<Vec<Queue>> {
        let model = &self.network.model;
        let queues = self.map_all(model.all_inlets(), |inlet| {
            self.queue(inlet, intervals)
                .map_err(model.blame(inlet.node))
        });
        queues.into_iter().collect()
    }

    fn queue(&self, inlet: Inlet, intervals: &[Time]) -> Result<Queue, Overflow> {
        let model = &self.network.model;
        let producer = model.producer(inlet);
        let arrivals = intervals[producer.index()].times(model.arrival(inlet).slope())?;
        let departures = match self.spacing_of_blocked_departures(inlet) {
            Some(spacing) => spacing,
            None => intervals[inlet.node.index()].times(model.departure(inlet).slope())?,
        };
        let spacing = Spacing {
            arrivals,
            departures,
        };
        Queue::of(model, inlet, spacing, || self.peak(inlet))
    }

    /// A node that holds no items, such as a `mul`, takes its inputs only when its output leaves. If it can be
    /// blocked, that may be at a slower rate than it finishes, so the rate is read from the times themselves.
    fn spacing_of_blocked_departures(&self, inlet: Inlet) -> Option<Time> {
        if !self.network.can_be_blocked(inlet.node) {
            return None;
        }
        let ticks = self.departures(inlet)?.spacing().ok()?;
        ticks.over(self.network.ticks_per_unit()).ok()
    }

    fn peak(&self, inlet: Inlet) -> Proved<Peak> {
        // An alias passes each item on at once, unless it collects a batch.
        let makes_batches = matches!(self.network.model.rule(inlet.node).kind, Kind::Div { .. });
        if self.network.is_alias(inlet.node) && !makes_batches {
            return Ok(Peak::Items(0));
        }
        self.traffic(inlet)?.peak()
    }

    fn traffic(&self, inlet: Inlet) -> Proved<Traffic<'_>> {
        let arrivals = self.arrivals(inlet).ok_or(Stop::PeriodTooLong)?;
        let departures = self.departures(inlet).ok_or(Stop::PeriodTooLong)?;
        Traffic::new(arrivals, departures, self.network.model.buffer(inlet))
    }

    /// When each item arrives at a queue.
    fn arrivals(&self, inlet: Inlet) -> Option<Sequence<'_>> {
        let model = &self.network.model;
        let finishes = self.network.view(model.producer(inlet), Moment::Finish);
        self.solution
            .renumbered_sequence(finishes, model.arrival(inlet))
    }

    /// When each item is taken from a queue.
    fn departures(&self, inlet: Inlet) -> Option<Sequence<'_>> {
        let model = &self.network.model;
        let takings = self.network.view(inlet.node, model.taking(inlet.node));
        self.solution
            .renumbered_sequence(takings, model.departure(inlet))
    }

    /// Applies `find` to all items, on several threads if the line is large.
    fn map_all<T: Send, U: Send>(
        &self,
        items: impl Iterator<Item = T>,
        find: impl Fn(T) -> U + Sync,
    ) -> Vec<U> {
        if self.network.event_count() < EVENTS_WORTH_THREADS {
            return items.map(find).collect();
        }
        Vec::from_iter(items).into_par_iter().map(&find).collect()
    }
}

/// What [`CoupledLine::solve`] finds.
pub struct SolvedLine<R> {
    pub line: CoupledLine,
    pub rates: R,
    pub first_finishes: Vec<Ticks>,
}
