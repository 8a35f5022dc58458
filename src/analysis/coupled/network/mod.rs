//! A line as a system of max-plus equations.
//!
//! A *stream* is one moment of one node over all of its cycles, such as the start times of the mill. Each time in
//! a stream is the latest of its *needs*: the item has arrived, a machine is free, there is room ahead.
//!
//! Many moments only renumber or shift the times of another stream. Such a moment is a *view* of that stream and has
//! no times of its own. So when one cycle passes on 200,000 items, they are never handled one by one.
//!
//! Streams that need each other in a ring form a *part*. A *round* of a part is the fewest cycles of its streams
//! after which all of its equations repeat.
//!
//! - `streams`: decides which moments get a stream.
//! - `needs`: writes the equations.
//! - `rounds`: counts the cycles in a round.

mod needs;
mod rounds;
mod streams;

pub use rounds::{Supply, round_too_long};

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::model::{
    Coupling, Inlet, Model, Moment, NodeId, Parts, Staircase, Timing, strong_parts,
};
use crate::time::{Cycle, Exact, Ticks};
use streams::Views;

/// Times that are read from a stream: cycle k is at `stream[stairs.read(k)] + plus`.
/// It is at time 0 where `stairs` reads before the first cycle of the stream.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct View {
    pub stream: usize,
    pub stairs: Staircase,
    pub plus: Ticks,
    /// Where `plus` is the working time of an operation, that operation.
    pub work: Option<NodeId>,
}

impl View {
    /// The times of a stream, unchanged.
    pub const fn of(stream: usize) -> Self {
        Self {
            stream,
            stairs: Staircase::SAME,
            plus: 0,
            work: None,
        }
    }
}

/// What a stream waits for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// A start waits for an item from this queue.
    Item(Inlet),
    /// A finished item waits for room in this queue.
    Room(Inlet),
    /// A start waits for a free machine.
    Machine,
    /// A start waits until the work in progress is below the node's cap.
    Cap,
    /// A finish waits for the start and the working time.
    Work,
    /// An item leaves only after it is finished.
    Finish,
}

/// Each cycle of the stream `waiter` is no earlier than the same cycle of `view`.
#[derive(Debug)]
pub struct Need {
    pub waiter: usize,
    pub view: View,
    pub reason: Reason,
}

/// A ring of needs with no item on it, so that none of the needs is ever met. This is the cause of a deadlock.
pub struct CircularWait {
    /// Indices into [`Network::needs`]. Each is a need of the stream that the one before it waits for.
    pub needs: Vec<usize>,
}

#[derive(Debug)]
pub struct Stream {
    pub node: NodeId,
    pub moment: Moment,
    /// Where its needs are in [`Network::needs`].
    pub needs: Range<usize>,
    /// The index of its part.
    pub part: usize,
    /// Its index among the streams of that part.
    pub position: usize,
    pub cycles_per_round: Cycle,
}

#[derive(Debug)]
pub struct Network {
    pub model: Model,
    pub timing: Arc<Timing>,
    pub coupling: Coupling,
    pub streams: Vec<Stream>,
    pub needs: Vec<Need>,
    /// The streams of each part. A part comes after all parts that it needs.
    pub parts: Parts,
    views: Views,
}

impl Network {
    /// A plant is refused, since these equations would ignore its keys. A plant is never plain, so every analysis of
    /// one comes here.
    pub fn of(model: &Model) -> Result<Self> {
        if model.is_plant() {
            return Err(Error::new(
                "this needs a line, but the model is a plant: its items compete or take different ways",
                "run `simulate` on it instead",
            ));
        }
        let timing = Arc::new(Timing::of(model)?);
        let coupling = Coupling::of(model)?;
        let buffers_ahead = model.buffers_ahead();
        let (streams, views) = streams::choose(model, &timing, &buffers_ahead);
        let mut network = Self {
            model: model.clone(),
            timing,
            coupling,
            streams,
            needs: Vec::new(),
            parts: Parts::default(),
            views,
        };
        network.add_needs(&buffers_ahead)?;
        let parts = network.find_parts();
        for part in parts.iter() {
            let node = network.first_node(part);
            network
                .count_cycles_per_round(part)
                .map_err(|_| round_too_long().on_node(model.name(node)))?;
        }
        network.parts = parts;
        Ok(network)
    }

    /// Finds the strongly connected components, and tells each stream which one it is in.
    fn find_parts(&mut self) -> Parts {
        let parts = strong_parts(self.streams.len(), |stream| {
            self.needs_of(stream).iter().map(|need| need.view.stream)
        });
        for (index, part) in parts.iter().enumerate() {
            for (position, &stream) in part.iter().enumerate() {
                self.streams[stream].part = index;
                self.streams[stream].position = position;
            }
        }
        parts
    }

    pub fn view(&self, node: NodeId, moment: Moment) -> &View {
        self.views.of(node, moment)
    }

    /// The stream from which this moment of a node is read.
    pub fn stream_of(&self, node: NodeId, moment: Moment) -> &Stream {
        &self.streams[self.view(node, moment).stream]
    }

    pub fn needs_of(&self, stream: usize) -> &[Need] {
        &self.needs[self.streams[stream].needs.clone()]
    }

    /// Whether a need is on a stream of the waiter's own part. All other needs are on earlier parts.
    pub fn is_within_part(&self, need: &Need) -> bool {
        self.streams[need.view.stream].part == self.streams[need.waiter].part
    }

    /// The node that an error about a whole part is put on.
    pub fn first_node(&self, part: &[usize]) -> NodeId {
        self.streams[part[0]].node
    }

    /// Whether all moments of the node are views of another node's stream.
    pub fn is_alias(&self, node: NodeId) -> bool {
        self.stream_of(node, Moment::Finish).node != node
    }

    /// Whether a finished item of this node may have to wait for room.
    pub fn can_be_blocked(&self, node: NodeId) -> bool {
        self.view(node, Moment::Leave) != self.view(node, Moment::Finish)
    }

    /// Whether the part is one node that waits for nothing in the part but its own machines, and these share the
    /// work evenly. Such a part cannot deadlock, and its rate follows from its workload.
    pub fn is_lone_node(&self, part: &[usize]) -> bool {
        let node = self.first_node(part);
        let has_uneven_times = self.timing.pattern(node).is_some();
        if has_uneven_times && self.model.rule(node).kind.machines() != 1 {
            return false;
        }
        let is_simple = |need: &Need| {
            matches!(need.reason, Reason::Machine | Reason::Work) || !self.is_within_part(need)
        };
        part.iter().all(|&stream| {
            self.streams[stream].node == node && self.needs_of(stream).iter().all(is_simple)
        })
    }

    /// The cycles of all streams in one round of each part, as a measure of the size of the line.
    pub fn event_count(&self) -> Cycle {
        self.streams
            .iter()
            .map(|stream| stream.cycles_per_round)
            .fold(0, Cycle::saturating_add)
    }

    /// The operation whose working time is part of this wait, if any.
    pub fn work_in(&self, need: &Need) -> Option<NodeId> {
        if need.reason == Reason::Work {
            Some(self.streams[need.waiter].node)
        } else {
            need.view.work
        }
    }

    pub fn ticks_per_unit(&self) -> Exact {
        Exact::whole(self.timing.scale.ticks_per_unit())
    }
}
