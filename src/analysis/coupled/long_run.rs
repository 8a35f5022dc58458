//! The mean interval of every node of a coupled line, and what limits its output.
//!
//! The parts are taken from the sources on. Each runs at its own cycle ratio, unless a pace or an earlier part that
//! feeds it is slower.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *part* is a largest group of
//! streams that all wait for each other. A *round* is the fewest cycles after which a part's equations repeat. A
//! part's *cycle ratio* is the time that a round takes when nothing outside holds the part back.

use super::cycle_ratio::CycleRatio;
use super::deadlock::Deadlock;
use super::network::{Network, round_too_long};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::results::Limit;
use crate::analysis::watch::Watch;
use crate::error::{Error, Result};
use crate::model::{Moment, NodeId};
use crate::time::{Exact, Overflow, Time};

pub enum LongRun {
    Flowing {
        /// For each node.
        intervals: Vec<Time>,
        limit: Limit,
    },
    Deadlocked(Deadlock),
}

/// The parts that are the slowest so far, each taken on its own.
#[derive(Default)]
struct SlowestParts {
    /// The time that they need for one cycle of the final node.
    ticks_per_output: Exact,
    ratios: Vec<CycleRatio>,
}

impl SlowestParts {
    fn consider(&mut self, ratio: CycleRatio, ticks_per_output: Exact) {
        if ticks_per_output > self.ticks_per_output {
            self.ticks_per_output = ticks_per_output;
            self.ratios.clear();
        }
        if ticks_per_output == self.ticks_per_output && !ticks_per_output.is_zero() {
            self.ratios.push(ratio);
        }
    }

    fn add_to(self, limit: &mut Limit) {
        for ratio in self.ratios {
            limit.operations.extend(ratio.critical_operations);
            if limit.ring.is_none() {
                limit.ring = ratio.critical_ring;
            }
        }
        limit.operations.sort_unstable();
        limit.operations.dedup();
    }
}

impl LongRun {
    pub fn of(network: &Network, watch: &Watch) -> Result<Self> {
        let model = &network.model;
        let budget = Budget::new(watch);
        let rounds_per_output = network.rounds_per_output()?;
        // The mean ticks between two cycles of each stream.
        let mut spacings = vec![Exact::ZERO; network.streams.len()];
        let mut slowest = SlowestParts::default();
        for (part, &rounds) in network.parts.iter().zip(&rounds_per_output) {
            let node = network.first_node(part);
            let as_slow_as_slowest = slowest.ticks_per_output.over(rounds).ok();
            let found = CycleRatio::of(network, part, as_slow_as_slowest, &budget)
                .map_err(refusal)
                .map_err(model.blame(node))?;
            let ratio = match found {
                Ok(ratio) => ratio,
                Err(circular_wait) => {
                    return Ok(Self::Deadlocked(Deadlock::of(network, &circular_wait)));
                }
            };
            set_spacings(network, part, ratio.ticks_per_round, &mut spacings)
                .map_err(model.blame(node))?;
            let ticks_per_output = ratio
                .ticks_per_round
                .times(rounds)
                .map_err(model.blame(node))?;
            slowest.consider(ratio, ticks_per_output);
        }

        let intervals: Vec<Time> = model
            .nodes()
            .map(|node| interval_of(network, node, &spacings).map_err(model.blame(node)))
            .collect::<Result<_>>()?;
        let output = intervals[model.final_node()];
        let mut limit = Limit {
            interval: output,
            paces: limiting_paces(network, &rounds_per_output, output),
            ..Limit::default()
        };
        // A pace may be slower than every part.
        if slowest.ticks_per_output.over(network.ticks_per_unit()) == Ok(output) {
            slowest.add_to(&mut limit);
        }
        Ok(Self::Flowing { intervals, limit })
    }
}

fn refusal(stop: Stop) -> Error {
    match stop {
        Stop::PeriodTooLong | Stop::OutOfBudget => round_too_long(),
        Stop::Overflow | Stop::Cancelled => stop.into(),
    }
}

/// Sets the `spacings` of a part's streams. The spacings of all earlier parts must be set already.
fn set_spacings(
    network: &Network,
    part: &[usize],
    own_ticks_per_round: Exact,
    spacings: &mut [Exact],
) -> Result<(), Overflow> {
    let mut ticks_per_round = own_ticks_per_round;
    for &index in part {
        let stream = &network.streams[index];
        let pace = network.timing.rule(stream.node).pace;
        let mut spacing = Exact::whole(pace.map_or(0, |pace| pace.every));
        for need in network.needs_of(index) {
            if !network.is_within_part(need) {
                let supplied = spacings[need.view.stream].times(need.view.stairs.slope())?;
                spacing = spacing.max(supplied);
            }
        }
        let cycles = Exact::whole(stream.cycles_per_round);
        ticks_per_round = ticks_per_round.max(spacing.times(cycles)?);
    }
    for &index in part {
        let cycles = Exact::whole(network.streams[index].cycles_per_round);
        spacings[index] = ticks_per_round.over(cycles)?;
    }
    Ok(())
}

fn interval_of(network: &Network, node: NodeId, spacings: &[Exact]) -> Result<Time, Overflow> {
    let finishes = network.view(node, Moment::Finish);
    spacings[finishes.stream]
        .times(finishes.stairs.slope())?
        .over(network.ticks_per_unit())
}

/// The nodes whose pace is slow enough to cause the interval `output` by itself.
fn limiting_paces(network: &Network, rounds_per_output: &[Exact], output: Time) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    if output.is_zero() {
        return nodes;
    }
    for node in network.model.nodes() {
        let Some(pace) = network.model.rule(node).pace else {
            continue;
        };
        let stream = network.stream_of(node, Moment::Start);
        let time_per_output = pace
            .every
            .times(Exact::whole(stream.cycles_per_round))
            .and_then(|per_round| per_round.times(rounds_per_output[stream.part]));
        if time_per_output == Ok(output) {
            nodes.push(node);
        }
    }
    nodes
}
