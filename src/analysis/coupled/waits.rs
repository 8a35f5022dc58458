//! Turns a ring of needs between streams into what a line designer sees: which node waits for what, and which
//! buffers, stocks, caps and machines lie on the ring.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *need* is one thing that a
//! stream waits for: an item, a machine or room. A *ring* is a closed chain of waits. A *knob* is a number that a
//! designer can raise: a buffer, a stock, a cap or a count of machines.

use std::collections::HashSet;

use super::network::{Network, Reason};
use crate::analysis::knob::Knob;
use crate::analysis::results::Ring;
use crate::model::{Inlet, Model, NodeId};
use crate::time::Time;

#[derive(Clone, Copy)]
pub struct Wait {
    pub node: NodeId,
    pub reason: Reason,
}

/// The waits along a ring of `needs`, each once. If node A waits for node B, the next entry says what B waits for.
pub fn waits_along(network: &Network, needs: &[usize]) -> Vec<Wait> {
    let mut waits = Vec::new();
    let mut seen = HashSet::new();
    for &index in needs {
        if !seen.insert(index) {
            continue;
        }
        let need = &network.needs[index];
        match need.reason {
            Reason::Item(inlet) => add_waits_for_item(network, inlet, &mut waits),
            Reason::Room(_) | Reason::Machine | Reason::Cap => waits.push(Wait {
                node: network.streams[need.waiter].node,
                reason: need.reason,
            }),
            Reason::Work | Reason::Finish => {}
        }
    }
    waits
}

/// An item may come through nodes that have no stream of their own. Each such node waits for the item too.
fn add_waits_for_item(network: &Network, mut inlet: Inlet, waits: &mut Vec<Wait>) {
    loop {
        waits.push(Wait {
            node: inlet.node,
            reason: Reason::Item(inlet),
        });
        let producer = network.model.producer(inlet);
        if !network.is_alias(producer) {
            return;
        }
        inlet = Inlet {
            node: producer,
            position: 0,
        };
    }
}

/// The ring that these waits form, which takes `time` to go round.
pub fn ring_of(model: &Model, waits: &[Wait], time: Time) -> Ring {
    // Items flow against the direction of the waits.
    let mut nodes: Vec<NodeId> = waits.iter().rev().map(|wait| wait.node).collect();
    let mut seen = HashSet::new();
    nodes.retain(|&node| seen.insert(node));
    if let Some(earliest) = (0..nodes.len()).min_by_key(|&index| nodes[index]) {
        nodes.rotate_left(earliest);
    }

    let mut knobs: Vec<Knob> = waits
        .iter()
        .filter_map(|&wait| knob_that_eases(model, wait))
        .collect();
    knobs.sort_unstable();
    knobs.dedup();
    Ring { nodes, knobs, time }
}

fn knob_that_eases(model: &Model, wait: Wait) -> Option<Knob> {
    match wait.reason {
        Reason::Item(inlet) => {
            // Stock anywhere on the ring would help, but it is offered only where a designer would put it.
            let closes_loop = model.producer(inlet) >= wait.node;
            if closes_loop || model.stock(inlet) > 0 {
                Some(Knob::Stock(inlet))
            } else {
                None
            }
        }
        Reason::Room(inlet) => Some(Knob::Buffer(inlet)),
        Reason::Cap => Some(Knob::Cap(wait.node)),
        Reason::Machine => Some(Knob::Machines(wait.node)),
        Reason::Work | Reason::Finish => None,
    }
}
