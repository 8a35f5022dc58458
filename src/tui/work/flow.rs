//! What follows from the counts of cycles on a line, where each cycle takes and gives known items.

use super::trace::{ENDLESS, Trace};
use crate::model::{Inlet, Model, Moment, NodeId};
use crate::time::{Cycle, Time};

/// The items that the producer has brought by `time`, less those that the consumer has taken.
pub fn queue_length(trace: &dyn Trace, model: &Model, inlet: Inlet, time: Time) -> Option<Cycle> {
    let produced = trace.count(model.producer(inlet), Moment::Finish, time)?;
    let consumed = trace.count(inlet.node, model.taking(inlet.node), time)?;
    let length = if consumed == ENDLESS {
        0
    } else if produced == ENDLESS {
        ENDLESS
    } else {
        let brought = model.arrival(inlet).first_reading(produced);
        let taken = model.departure(inlet).first_reading(consumed);
        brought - taken
    };
    // An item that finds the buffer full stays on its machine.
    let places = model.buffer(inlet).map_or(ENDLESS, Cycle::from);
    Some(length.clamp(0, places))
}

/// How many cycles each node has done when the `leader` has just finished `cycle`.
///
/// A node counts only the cycles that the leader's cycle needed, even if it has run ahead. Nodes that the leader
/// does not need count what they have finished by then, and so do all nodes once the `clock` has moved on.
pub fn cycles_done(
    trace: &dyn Trace,
    model: &Model,
    leader: NodeId,
    cycle: Cycle,
    clock: Option<Time>,
) -> Vec<Cycle> {
    let mut wanted = vec![0; model.node_count()];
    if clock.is_none() {
        wanted[leader] = cycle + 1;
    }
    let mut done = model.with_needs(wanted);

    let needs_every_node = leader == model.final_node() && !model.has_loops();
    let now = match clock {
        Some(clock) => Some(clock),
        None if needs_every_node => None,
        None => trace.finish(leader, cycle),
    };
    if let Some(now) = now {
        for node in model.nodes() {
            if done[node] == 0 {
                done[node] = trace.finite_count(node, Moment::Finish, now).unwrap_or(0);
            }
        }
    }
    done
}
