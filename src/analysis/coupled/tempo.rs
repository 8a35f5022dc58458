//! How fast each part runs in the long run, and what holds it to that.
//!
//! A ring of events that takes the time W and reaches back D rounds holds its part to W/D a round.

use super::deadlock::{Jam, ring_of};
use super::events::{Arc, Events, Knot, NO_NEED};
use super::network::{Network, Reason, round_too_long};
use super::replay;
use super::rings::{Circuit, settle};
use crate::analysis::budget::{Budget, Proved, Stop, Watch};
use crate::analysis::results::Ring;
use crate::error::{Error, Result};
use crate::model::{Kind, Moment, NodeId, strong_parts};
use crate::time::{Exact, Overflow, Time};

/// Slacks are searched for where a part's operations times its arcs are at most this many.
const SLACK_SEARCH: usize = 400_000;

pub struct Tempo {
    /// For each node.
    pub intervals: Vec<Time>,
    pub operations: Vec<NodeId>,
    pub paces: Vec<NodeId>,
    pub ring: Option<Ring>,
}

/// What a part does on its own.
#[derive(Default)]
struct Alone {
    /// In ticks.
    round: Exact,
    /// Those on a ring that takes so long.
    operations: Vec<NodeId>,
    ring: Option<Ring>,
}

impl Tempo {
    pub fn of(network: &Network, watch: &Watch) -> Result<Result<Self, Jam>> {
        let (model, budget) = (&network.model, Budget::new(watch));
        let per_unit = Exact::whole(network.timing.scale.ticks_per_unit());
        let rounds = rounds_for_each_output(network)?;
        let (mut spacings, mut slowest, mut critical) = (
            vec![Exact::ZERO; network.streams.len()],
            Exact::ZERO,
            Vec::new(),
        );
        for (part, &rounds) in network.parts.iter().zip(&rounds) {
            let blamed = network.streams[part[0]].node;
            let alone = match Alone::of(network, part, slowest.over(rounds).ok(), &budget)
                .map_err(refusal)
                .map_err(model.blame(blamed))?
            {
                Ok(alone) => alone,
                Err(knot) => return Ok(Err(Jam::of(network, &knot))),
            };
            let held_to = set_spacings(network, part, alone.round, &mut spacings)
                .and_then(|()| alone.round.times(rounds))
                .map_err(model.blame(blamed))?;
            slowest = slowest.max(held_to);
            critical.extend((held_to == slowest && !held_to.is_zero()).then_some((held_to, alone)));
        }
        let interval = |node| {
            let view = network.view(node, Moment::Finish);
            spacings[view.stream]
                .times(view.stairs.slope())
                .and_then(|it| it.over(per_unit))
                .map_err(model.blame(node))
        };
        let intervals: Vec<Time> = model.nodes().map(interval).collect::<Result<_>>()?;
        let output = intervals[model.final_node()];
        critical.retain(|&(held_to, _)| held_to.over(per_unit) == Ok(output));
        let mut operations: Vec<NodeId> = critical
            .iter()
            .flat_map(|(_, alone)| &alone.operations)
            .copied()
            .collect();
        operations.sort_unstable();
        operations.dedup();
        let sets_pace = |&node: &NodeId| {
            let stream = &network.streams[network.view(node, Moment::Start).stream];
            let held_to = |every: Time| {
                every
                    .times(Exact::whole(stream.count))?
                    .times(rounds[stream.part])
            };
            !output.is_zero()
                && model
                    .rule(node)
                    .pace
                    .is_some_and(|pace| held_to(pace.every) == Ok(output))
        };
        let (paces, ring) = (
            model.nodes().filter(sets_pace).collect(),
            critical.into_iter().find_map(|(_, alone)| alone.ring),
        );
        Ok(Ok(Self {
            intervals,
            operations,
            paces,
            ring,
        }))
    }
}

fn refusal(stop: Stop) -> Error {
    if matches!(stop, Stop::PeriodTooLong | Stop::OutOfBudget) {
        round_too_long()
    } else {
        stop.into()
    }
}

/// For each part, how many of its rounds one cycle of the final node needs.
fn rounds_for_each_output(network: &Network) -> Result<Vec<Exact>> {
    let mut rounds = vec![Exact::ZERO; network.parts.iter().len()];
    let ask = |rounds: &mut Vec<Exact>, view: &super::network::View, cycles: Exact| {
        let source = &network.streams[view.stream];
        let needed = cycles
            .times(view.stairs.slope())
            .and_then(|it| it.over(Exact::whole(source.count)));
        needed
            .map(|it| rounds[source.part] = rounds[source.part].max(it))
            .map_err(network.model.blame(source.node))
    };
    ask(
        &mut rounds,
        network.view(network.model.final_node(), Moment::Finish),
        Exact::ONE,
    )?;
    for (index, part) in network.parts.iter().enumerate().rev() {
        for &stream in part {
            for need in network
                .needs_of(stream)
                .iter()
                .filter(|need| network.streams[need.view.stream].part != index)
            {
                let cycles = rounds[index].times(Exact::whole(network.streams[stream].count))?;
                ask(&mut rounds, &need.view, cycles)?;
            }
        }
    }
    Ok(rounds)
}

/// A part keeps its own round, unless a pace or an earlier part is slower.
fn set_spacings(
    network: &Network,
    part: &[usize],
    mut round: Exact,
    spacings: &mut [Exact],
) -> Result<(), Overflow> {
    for &index in part {
        let stream = &network.streams[index];
        let paced = network
            .timing
            .rule(stream.node)
            .pace
            .map_or(0, |pace| pace.every);
        let mut outer = network
            .needs_of(index)
            .iter()
            .filter(|need| network.streams[need.view.stream].part != stream.part);
        let slowest = outer.try_fold(Exact::whole(paced), |most, need| {
            Ok(most.max(spacings[need.view.stream].times(need.view.stairs.slope())?))
        })?;
        round = round.max(slowest.times(Exact::whole(stream.count))?);
    }
    part.iter().try_for_each(|&stream| {
        round
            .over(Exact::whole(network.streams[stream].count))
            .map(|it| spacings[stream] = it)
    })
}

/// Each operation of a part with the ticks that its machines alone need for a round.
fn workloads<'a>(
    network: &'a Network,
    part: &'a [usize],
) -> impl Iterator<Item = Proved<(NodeId, Exact)>> + 'a {
    let starts = part
        .iter()
        .map(|&stream| &network.streams[stream])
        .filter(|stream| stream.moment == Moment::Start);
    starts
        .filter(|stream| matches!(network.model.rule(stream.node).kind, Kind::Op { .. }))
        .map(|stream| {
            let (behaviour, per_unit) = (
                network.model.behaviour(stream.node),
                Exact::whole(network.timing.scale.ticks_per_unit()),
            );
            let work = behaviour
                .mean_time()?
                .times(per_unit)?
                .times(Exact::whole(stream.count))?;
            Ok((stream.node, work.over(behaviour.rule.kind.machines())?))
        })
}

/// Whether the part is at most one operation that waits only for its own machines, which share its work evenly.
fn is_lone(network: &Network, part: &[usize]) -> bool {
    let first = &network.streams[part[0]];
    let is_own = |need: &super::network::Need| {
        matches!(need.reason, Reason::Machine | Reason::Work)
            || network.streams[need.view.stream].part != first.part
    };
    let is_even = network.timing.pattern(first.node).is_none()
        || network.model.rule(first.node).kind.machines() == 1;
    is_even
        && part.iter().all(|&stream| {
            network.streams[stream].node == first.node
                && network.needs_of(stream).iter().all(is_own)
        })
}

/// The time of a ring, and the rounds that it reaches back.
fn measure(ring: &Circuit<Arc>) -> (i128, i128) {
    ring.iter().fold((0, 0), |(time, rounds), (_, arc)| {
        (
            time + i128::from(arc.weight),
            rounds - i128::from(arc.offset),
        )
    })
}

/// An arc's weight, less `round` for each round that it reaches back, in units of `1 / denominator`.
fn excess(round: Exact) -> Result<impl Fn(&Arc) -> i128 + Copy, Overflow> {
    let (numerator, denominator) = (
        round.numerator(),
        i64::try_from(round.denominator()).map_err(|_| Overflow)?,
    );
    if numerator >= 1 << 100 {
        return Err(Overflow);
    }
    Ok(move |arc: &Arc| {
        i128::from(arc.weight)
            .wrapping_mul(denominator.into())
            .wrapping_add(numerator.wrapping_mul(arc.offset.into()))
    })
}

impl Alone {
    /// What holds it is found only if its round is at least `to_matter`.
    fn of(
        network: &Network,
        part: &[usize],
        to_matter: Option<Exact>,
        budget: &Budget,
    ) -> Proved<Result<Self, Knot>> {
        let loads: Vec<(NodeId, Exact)> = workloads(network, part).collect::<Proved<_>>()?;
        let mut round = loads
            .iter()
            .map(|&(_, work)| work)
            .max()
            .unwrap_or_default();
        let by_load = |round| Self {
            round,
            operations: loads
                .iter()
                .filter(|it| it.1 == round)
                .map(|it| it.0)
                .collect(),
            ring: None,
        };
        if is_lone(network, part) {
            return Ok(Ok(by_load(round)));
        }
        let events = match Events::of(network, part, 1, None) {
            Err(Stop::PeriodTooLong) => {
                return Ok(replay::round_time(network, part, budget.watch())?.map(by_load));
            }
            events => events?,
        };
        let order = match events.order(part) {
            Ok(order) => order,
            Err(knot) => return Ok(Err(knot)),
        };
        let (mut heights, mut heaviest) = (vec![0; events.count()], None);
        loop {
            let excess = excess(round)?;
            let rings = settle(
                &events.graph,
                &order,
                |_, arc| (arc.source as usize, excess(arc)),
                &mut heights,
                budget,
            )?;
            let ratio =
                |ring: &Circuit<Arc>| Exact::fraction(measure(ring).0, measure(ring).1.max(1));
            let Some(ring) = rings.into_iter().max_by_key(ratio) else {
                break;
            };
            round = ratio(&ring);
            heaviest = Some(ring);
            heights.fill(0);
        }
        if to_matter.is_none_or(|least| round < least) {
            return Ok(Ok(Self {
                round,
                ..Self::default()
            }));
        }
        let ring = heaviest.map(|ring| {
            let knot: Knot = ring
                .iter()
                .map(|&(event, arc)| (events.stream_of(part, event), arc.need))
                .collect();
            Ring {
                time: network.timing.scale.time(measure(&ring).0),
                ..ring_of(network, &knot)
            }
        });
        Ok(Ok(Self {
            round,
            operations: on_tight_rings(network, part, &events, &heights, excess(round)?),
            ring,
        }))
    }
}

/// The operations whose work is on a ring with nothing to spare.
fn on_tight_rings(
    network: &Network,
    part: &[usize],
    events: &Events,
    heights: &[i128],
    excess: impl Fn(&Arc) -> i128 + Copy,
) -> Vec<NodeId> {
    let tight = |event: usize| {
        events
            .graph
            .arcs_into(event)
            .iter()
            .filter(move |arc| heights[arc.source as usize] + excess(arc) == heights[event])
    };
    let rings = strong_parts(events.count(), |event| {
        tight(event).map(|arc| arc.source as usize)
    })
    .membership();
    let mut operations = Vec::new();
    for (&stream, events) in part.iter().zip(events.firsts.windows(2)) {
        let mut is_on_ring = vec![false; network.needs_of(stream).len()];
        for event in events[0]..events[1] {
            let on_ring = tight(event)
                .filter(|arc| arc.need != NO_NEED && rings[arc.source as usize] == rings[event]);
            on_ring.for_each(|arc| {
                is_on_ring[arc.need as usize - network.streams[stream].needs.start] = true
            });
        }
        let needs = network
            .needs_of(stream)
            .iter()
            .zip(is_on_ring)
            .filter(|(_, is_on_ring)| *is_on_ring);
        operations.extend(needs.filter_map(|(need, _)| network.work_in(stream, need)));
    }
    operations
}

/// For each node, or `only` for one. Those of the `critical` operations are 0.
pub fn slacks(
    network: &Network,
    output: Time,
    critical: &[NodeId],
    only: Option<NodeId>,
) -> Vec<Option<Time>> {
    let (watch, mut slacks) = (Watch::default(), vec![None; network.model.node_count()]);
    let budget = Budget::new(&watch);
    for (part, rounds) in network
        .parts
        .iter()
        .zip(rounds_for_each_output(network).unwrap_or_default())
    {
        // What cannot be found stays unknown.
        let _ = add_slacks(
            network,
            part,
            output.over(rounds).ok(),
            only,
            &mut slacks,
            &budget,
        );
    }
    critical
        .iter()
        .for_each(|&node| slacks[node] = Some(Time::ZERO));
    slacks
}

/// `allowed` is the time that the output leaves for one round.
fn add_slacks(
    network: &Network,
    part: &[usize],
    allowed: Option<Time>,
    only: Option<NodeId>,
    slacks: &mut [Option<Time>],
    budget: &Budget,
) -> Proved<()> {
    let per_unit = Exact::whole(network.timing.scale.ticks_per_unit());
    let (allowed, mut loads) = (
        allowed.ok_or(Stop::Overflow)?.times(per_unit)?,
        workloads(network, part).collect::<Proved<Vec<_>>>()?,
    );
    loads.retain(|&(node, _)| only.is_none_or(|only| only == node));
    let arcs = part
        .iter()
        .map(|&it| {
            network.streams[it]
                .count
                .saturating_mul(network.needs_of(it).len() as i128)
        })
        .fold(0, i128::saturating_add);
    let graph = match loads.is_empty() || is_lone(network, part) {
        true => None,
        false if arcs.saturating_mul(loads.len() as i128) > SLACK_SEARCH as i128 => return Ok(()),
        false => {
            let events = Events::of(network, part, 1, None)?;
            Some((events.order(part).map_err(|_| Stop::PeriodTooLong)?, events))
        }
    };
    for (node, work) in loads {
        let count = network.streams[network.view(node, Moment::Start).stream].count;
        let mut slack = allowed
            .minus(work)?
            .times(network.model.rule(node).kind.machines())?
            .over(Exact::whole(count))?;
        // Each ring that the slack makes too slow cuts it down to what that ring can take.
        while let Some((order, events)) = &graph {
            let is_work = |event: usize, arc: &Arc| {
                network
                    .needs
                    .get(arc.need as usize)
                    .is_some_and(|need| match need.reason {
                        Reason::Work => network.streams[events.stream_of(part, event)].node == node,
                        _ => need.view.work == Some(node),
                    })
            };
            let factor = i64::try_from(
                slack
                    .times(Exact::whole(allowed.denominator()))?
                    .denominator(),
            )
            .map_err(|_| Overflow)?;
            let (excess, bonus) = (
                excess(allowed)?,
                slack
                    .times(Exact::whole(allowed.denominator()))?
                    .numerator(),
            );
            let cost = |event, arc: &Arc| {
                (
                    arc.source as usize,
                    excess(arc)
                        .saturating_mul(factor.into())
                        .saturating_add(if is_work(event, arc) { bonus } else { 0 }),
                )
            };
            let rings = settle(
                &events.graph,
                order,
                cost,
                &mut vec![0; events.count()],
                budget,
            )?;
            if rings.is_empty() {
                break;
            }
            for ring in rings {
                let ((time, rounds), uses) = (
                    measure(&ring),
                    ring.iter()
                        .filter(|&&(event, arc)| is_work(event, arc))
                        .count(),
                );
                slack = slack.min(
                    allowed
                        .times(Exact::whole(rounds))?
                        .minus(Exact::whole(time))?
                        .over(uses as u32)?,
                );
            }
        }
        slacks[node.index()] = Some(slack.over(per_unit)?);
    }
    Ok(())
}

/// Events that wait for each other for ever, if the line has any and its rounds can be held.
pub fn knot(network: &Network) -> Option<Knot> {
    let mut tied = network.parts.iter().filter(|part| !is_lone(network, part));
    tied.find_map(|part| Events::of(network, part, 1, None).ok()?.order(part).err())
}
