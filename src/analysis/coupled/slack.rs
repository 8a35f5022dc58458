//! The slack of operations in a coupled line: how much longer each cycle may take before the output slows.
//!
//! The output allows each round of a part a certain time. The first guess at an operation's slack is what its own
//! machines have to spare of that. Every ring that the guess would make too slow then cuts the guess down.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *part* is a largest group of
//! streams that all wait for each other. A *round* is the fewest cycles after which a part's equations repeat. A
//! *ring* is a closed chain of waits.

use super::cycle_ratio::{Allowance, RingLength, Workload};
use super::events::{Arc, EventGraph};
use super::network::Network;
use super::rings::{Circuit, raise_heights};
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::watch::Watch;
use crate::model::{Moment, NodeId};
use crate::time::{Exact, Overflow, Time};

/// Each operation costs a search through the arcs of its part. Past this many arcs in all, a part is left out.
const MOST_ARCS_SEARCHED: i128 = 400_000;

/// For each node, its slack, or `None` if it is no operation or its part is too large to search.
/// `output` is the line's interval, and the `critical` operations are known to have no slack.
pub fn of_all(network: &Network, output: Time, critical: &[NodeId]) -> Vec<Option<Time>> {
    let mut slacks = search(network, output, |_| true);
    for &node in critical {
        slacks[node] = Some(Time::ZERO);
    }
    slacks
}

/// As [`of_all`], but for one operation, which is affordable in a much larger part.
pub fn of_one(network: &Network, output: Time, operation: NodeId) -> Option<Time> {
    search(network, output, |node| node == operation)[operation]
}

fn search(
    network: &Network,
    output: Time,
    is_wanted: impl Fn(NodeId) -> bool,
) -> Vec<Option<Time>> {
    let watch = Watch::default();
    let budget = Budget::new(&watch);
    let mut slacks = vec![None; network.model.node_count()];
    let rounds_per_output = network.rounds_per_output().unwrap_or_default();
    for (part, rounds) in network.parts.iter().zip(rounds_per_output) {
        if let Ok(time_per_round) = output.over(rounds) {
            // If the search gives up, the slacks that it has not reached stay unknown.
            let _ = search_part(
                network,
                part,
                time_per_round,
                &is_wanted,
                &mut slacks,
                &budget,
            );
        }
    }
    slacks
}

fn search_part(
    network: &Network,
    part: &[usize],
    time_per_round: Time,
    is_wanted: impl Fn(NodeId) -> bool,
    slacks: &mut [Option<Time>],
    budget: &Budget,
) -> Proved<()> {
    let allowed_ticks = time_per_round.times(network.ticks_per_unit())?;
    let mut workloads = Workload::of_part(network, part)?;
    workloads.retain(|load| is_wanted(load.operation));
    if workloads.is_empty() {
        return Ok(());
    }
    let rings = if network.is_lone_node(part) {
        None
    } else {
        let arcs_to_search = most_arcs(network, part).saturating_mul(workloads.len() as i128);
        if arcs_to_search > MOST_ARCS_SEARCHED {
            return Err(Stop::OutOfBudget);
        }
        Some(RingSearch::new(network, part, allowed_ticks)?)
    };
    for load in workloads {
        let operation = load.operation;
        let cycles = network.stream_of(operation, Moment::Start).cycles_per_round;
        let mut slack = allowed_ticks
            .minus(load.ticks_per_round)?
            .times(network.model.rule(operation).kind.machines())?
            .over(Exact::whole(cycles))?;
        if let Some(rings) = &rings {
            slack = rings.cut_down(operation, slack, budget)?;
        }
        slacks[operation.index()] = Some(slack.over(network.ticks_per_unit())?);
    }
    Ok(())
}

/// An estimate of the arcs in a part's event graph, made without building it.
fn most_arcs(network: &Network, part: &[usize]) -> i128 {
    part.iter()
        .map(|&stream| &network.streams[stream])
        .map(|stream| {
            let needs = stream.needs.len() as i128;
            stream.cycles_per_round.saturating_mul(needs)
        })
        .fold(0, i128::saturating_add)
}

/// Finds the rings of one part that take longer than the output allows.
struct RingSearch<'a> {
    network: &'a Network,
    events: EventGraph,
    order: Vec<u32>,
    /// For one round.
    allowed_ticks: Exact,
}

impl<'a> RingSearch<'a> {
    fn new(network: &'a Network, part: &[usize], allowed_ticks: Exact) -> Proved<Self> {
        let events = EventGraph::in_isolation(network, part)?;
        let order = events.order().map_err(|_| Stop::PeriodTooLong)?;
        Ok(Self {
            network,
            events,
            order,
            allowed_ticks,
        })
    }

    /// The most ticks, up to `slack`, that each cycle of `operation` can gain with no ring becoming too slow.
    fn cut_down(&self, operation: NodeId, mut slack: Exact, budget: &Budget) -> Proved<Exact> {
        loop {
            let too_slow = self.rings_too_slow(operation, slack, budget)?;
            if too_slow.is_empty() {
                return Ok(slack);
            }
            for ring in too_slow {
                let length = RingLength::of(&ring);
                let spare_ticks = self
                    .allowed_ticks
                    .times(Exact::whole(length.rounds))?
                    .minus(Exact::whole(length.ticks))?;
                let cycles_on_ring = ring
                    .iter()
                    .filter(|(_, arc)| self.is_work_of(operation, arc))
                    .count();
                slack = slack.min(spare_ticks.over(cycles_on_ring as u32)?);
            }
        }
    }

    /// Some of the rings that would be too slow if each cycle of `operation` took `extra` ticks longer.
    fn rings_too_slow(
        &self,
        operation: NodeId,
        extra: Exact,
        budget: &Budget,
    ) -> Proved<Vec<Circuit<'_, Arc>>> {
        // Costs must be whole numbers, so they are scaled by the denominators of both the allowance and `extra`.
        let allowance = Allowance::new(self.allowed_ticks)?;
        let scaled_extra = extra.times(Exact::whole(self.allowed_ticks.denominator()))?;
        let scale = i64::try_from(scaled_extra.denominator()).map_err(|_| Overflow)?;
        let source_and_cost = |_event, arc: &Arc| {
            let mut cost = allowance.cost(arc).saturating_mul(scale.into());
            if self.is_work_of(operation, arc) {
                cost = cost.saturating_add(scaled_extra.numerator());
            }
            (arc.source as usize, cost)
        };
        let mut heights = vec![0; self.events.event_count()];
        raise_heights(
            &self.events.graph,
            &self.order,
            source_and_cost,
            &mut heights,
            budget,
        )
    }

    fn is_work_of(&self, operation: NodeId, arc: &Arc) -> bool {
        let network = self.network;
        arc.need()
            .is_some_and(|need| network.work_in(&network.needs[need]) == Some(operation))
    }
}
