//! The queues of a linearized model. Straight lines need no search: each peak is one division.

use super::Line;
use crate::analysis::{Ends, Peak};
use crate::error::Result;
use crate::model::{Edge, Kind, Model, NodeId};
use crate::time::{Overflow, Time};

/// The room for all queues together, and the edges that have no bound.
pub fn needed(model: &Model, lines: &[Line]) -> Result<(Peak, Vec<(NodeId, NodeId)>)> {
    let (mut room, mut growing) = (Peak::Items(0), Vec::new());
    for node in model.nodes() {
        for (input, edge) in model.edges(node) {
            let kind = &model.rule(node).kind;
            let peak = peak(lines[input.index()], lines[node.index()], kind, edge)
                .map_err(model.blame(node))?;
            if peak == Peak::Unbounded {
                growing.push((input, node));
            }
            room = room.plus(peak);
        }
    }
    Ok((room, growing))
}

fn peak(producer: Line, consumer: Line, kind: &Kind, edge: Edge) -> Result<Peak, Overflow> {
    let ends = Ends::of(kind, edge);
    let (arrivals, departures) = (producer.along(ends.arrive)?, consumer.along(ends.leave)?);
    let longest_wait = departures.f0.minus(kind.time())?.minus(arrivals.f0)?;
    Ok(
        if arrivals.d < departures.d || (arrivals.d.is_zero() && longest_wait > Time::ZERO) {
            Peak::Unbounded
        } else if longest_wait <= Time::ZERO {
            Peak::Items(0)
        } else {
            Peak::Items(longest_wait.over(arrivals.d)?.ceil())
        },
    )
}
