//! The room that the queues of a linearized model need.

use super::Line;
use crate::analysis::{Analysis, Ends, Peak};
use crate::error::Result;
use crate::model::{Edge, Kind, Model, NodeId};
use crate::time::{Overflow, Time};

pub struct Buffers {
    /// The room for all queues together.
    pub space: Peak,
    /// The queues that have no bound, each as its producer and its consumer.
    pub growing: Vec<(NodeId, NodeId)>,
}

impl Buffers {
    const NONE: Self = Self {
        space: Peak::Items(0),
        growing: Vec::new(),
    };

    /// Between two straight lines, each peak is one division.
    pub fn of_plain(model: &Model, lines: &[Line]) -> Result<Self> {
        let mut buffers = Self::NONE;
        for node in model.nodes() {
            for (producer, edge) in model.edges(node) {
                let kind = &model.rule(node).kind;
                let peak = peak(lines[producer.index()], lines[node.index()], kind, edge)
                    .map_err(model.blame(node))?;
                buffers.add(producer, node, peak);
            }
        }
        Ok(buffers)
    }

    /// With stock, patterns or blocking, the peaks take an analysis.
    pub fn of_coupled(model: &Model, lines: &[Line]) -> Result<Self> {
        let intervals: Vec<Time> = lines.iter().map(|line| line.d).collect();
        let mut buffers = Self::NONE;
        for queue in Analysis::queues_of(model, &intervals)? {
            buffers.add(queue.from, queue.inlet.node, queue.peak);
        }
        Ok(buffers)
    }

    fn add(&mut self, producer: NodeId, consumer: NodeId, peak: Peak) {
        if peak == Peak::Unbounded {
            self.growing.push((producer, consumer));
        }
        self.space = self.space.plus(peak);
    }
}

/// The most items in one queue: as many as arrive during the longest wait. `kind` is the consumer's.
fn peak(producer: Line, consumer: Line, kind: &Kind, edge: Edge) -> Result<Peak, Overflow> {
    let ends = Ends::of(kind, edge);
    let arrivals = producer.along(ends.arrive)?;
    let departures = consumer.along(ends.leave)?;
    let longest_wait = departures.f0.minus(kind.time())?.minus(arrivals.f0)?;
    if arrivals.d < departures.d {
        return Ok(Peak::Unbounded);
    }
    if longest_wait <= Time::ZERO {
        return Ok(Peak::Items(0));
    }
    if arrivals.d.is_zero() {
        return Ok(Peak::Unbounded);
    }
    Ok(Peak::Items(longest_wait.over(arrivals.d)?.ceil()))
}
