//! A ring in a line designer's terms, and the smallest change that frees one that is stuck.

use std::collections::HashSet;

use super::events::Knot;
use super::network::{Network, Reason};
use crate::analysis::results::{Knob, Ring};
use crate::error::Error;
use crate::limits;
use crate::model::{Inlet, Model, NodeId};
use crate::text::{clipped, listed, quoted};

/// How many knobs of a ring are tried, and on a line of how many events at most.
const MOST_TRIED: usize = 8;
const WORTH_TRYING: i128 = 50_000;

/// Nodes that wait for each other for ever.
pub struct Jam {
    pub ring: Ring,
    waits: Vec<(NodeId, Reason)>,
    is_small: bool,
}

/// An item may have come through triggers that have no stream of their own.
fn way_back(network: &Network, inlet: Inlet) -> impl Iterator<Item = Inlet> + '_ {
    let before = |inlet: &Inlet| {
        Some(network.model.producer(*inlet))
            .filter(|&node| network.is_alias(node))
            .map(|node| Inlet { node, position: 0 })
    };
    std::iter::successors(Some(inlet), before)
}

/// Who waits for what, each once, from the one that waits to the one that it waits for.
fn waits(network: &Network, knot: &Knot) -> Vec<(NodeId, Reason)> {
    let (mut waits, mut seen) = (Vec::new(), HashSet::new());
    for &(stream, need) in knot.iter().filter(|(_, need)| seen.insert(*need)) {
        match network.needs.get(need as usize).map(|need| need.reason) {
            Some(Reason::Item(inlet)) => {
                waits.extend(way_back(network, inlet).map(|it| (it.node, Reason::Item(it))))
            }
            Some(reason @ (Reason::Room(_) | Reason::Machine | Reason::Cap)) => {
                waits.push((network.streams[stream].node, reason))
            }
            _ => {}
        }
    }
    waits
}

pub fn ring_of(network: &Network, knot: &Knot) -> Ring {
    let (model, waits, mut seen) = (&network.model, waits(network, knot), HashSet::new());
    let mut nodes: Vec<NodeId> = waits
        .iter()
        .rev()
        .map(|&(node, _)| node)
        .filter(|&node| seen.insert(node))
        .collect();
    let first = (0..nodes.len()).min_by_key(|&at| nodes[at]).unwrap_or(0);
    nodes.rotate_left(first);
    let knob = |&(node, reason): &(NodeId, Reason)| match reason {
        Reason::Item(inlet) => {
            (model.stock(inlet) > 0 || model.producer(inlet) >= node).then_some(Knob::Stock(inlet))
        }
        Reason::Room(inlet) => Some(Knob::Buffer(inlet)),
        Reason::Cap => Some(Knob::Cap(node)),
        _ => Some(Knob::Machines(node)),
    };
    let mut knobs: Vec<Knob> = waits.iter().filter_map(knob).collect();
    knobs.sort_unstable();
    knobs.dedup();
    Ring {
        nodes,
        knobs,
        ..Ring::default()
    }
}

impl Jam {
    pub(super) fn of(network: &Network, knot: &Knot) -> Self {
        Self {
            ring: ring_of(network, knot),
            waits: waits(network, knot),
            is_small: network.event_count() <= WORTH_TRYING,
        }
    }

    pub fn explain(&self, model: &Model) -> Error {
        let name = |node| quoted(&clipped(model.name(node), 40));
        let wait = |&(node, reason): &(NodeId, Reason)| match reason {
            Reason::Item(inlet) => Some(format!(
                "{} waits for an item from {}",
                name(node),
                name(model.producer(inlet))
            )),
            Reason::Room(inlet) => Some(format!(
                "{} waits for room in front of {}",
                name(node),
                name(inlet.node)
            )),
            Reason::Cap => Some(format!(
                "{} waits under its `wip` for {}",
                name(node),
                name(model.cap(node)?.0)
            )),
            _ => None,
        };
        let waits: Vec<String> = self.waits.iter().filter_map(wait).collect();
        let more = if waits.len() > 8 {
            format!("; and {} more", waits.len() - 8)
        } else {
            String::new()
        };
        let cause = format!(
            "the line deadlocks: {}{more}",
            waits[..waits.len().min(8)].join("; ")
        );
        let knobs = || {
            self.ring
                .knobs
                .iter()
                .copied()
                .filter(|knob| !matches!(knob, Knob::Machines(_)))
        };
        let freeing = knobs()
            .take(if self.is_small { MOST_TRIED } else { 0 })
            .filter_map(|knob| Some((knob, least_that_frees(model, knob)?)));
        let (node, remedy) = match freeing.min_by_key(|&(knob, count)| count - knob.get(model)) {
            Some((knob, count)) => {
                let what = knob.describe(model, count, name);
                let own = format!(" in front of {}", name(knob.node()));
                let at = format!(" at {}", name(knob.node()));
                (
                    Some(knob.node()),
                    format!(
                        "{} needs {}",
                        name(knob.node()),
                        what.trim_end_matches(&own).trim_end_matches(&at)
                    ),
                )
            }
            None => {
                let present: Vec<String> = knobs()
                    .map(|knob| knob.describe(model, knob.get(model), name))
                    .collect();
                (
                    None,
                    format!(
                        "raise one of {}; other rings may need more as well",
                        listed(present.iter())
                    ),
                )
            }
        };
        let error = Error::new(cause, remedy);
        node.or(self.ring.nodes.first().copied())
            .map_or(error.clone(), |node| error.on_node(model.name(node)))
    }
}

/// The least count with which nothing in the line deadlocks.
fn least_that_frees(model: &Model, knob: Knob) -> Option<u32> {
    let is_free = |count| {
        Network::of(&knob.with(model, count))
            .is_ok_and(|network| super::tempo::knot(&network).is_none())
    };
    let (mut stuck, mut step) = (knob.get(model), 1);
    let mut free = loop {
        match (stuck + step).min(limits::FACTOR) {
            count if is_free(count) => break count,
            limits::FACTOR => return None,
            count => (stuck, step) = (count, 4 * step),
        }
    };
    while stuck + 1 < free {
        let middle = stuck.midpoint(free);
        if is_free(middle) {
            free = middle
        } else {
            stuck = middle
        }
    }
    Some(free)
}
