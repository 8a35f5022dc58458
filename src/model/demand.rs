//! Which cycles of its inputs a node of a plain line consumes.
//!
//! With no stock and no lists, an edge has one of three simple forms, which the closed forms of the analysis
//! build on. A `staircase` says the same for any line.

use super::{Inlet, Kind, Model, NodeId};
use crate::time::{Cycle, Exact, Overflow};

/// How one edge maps a consumer's cycles to its producer's. Counts saturate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    /// Cycle k reads cycle k.
    Direct,
    /// Cycle k reads cycle k * stride + offset: `div` and `get`.
    Sampled { stride: Cycle, offset: Cycle },
    /// Cycle j is first read by cycle j * stride + offset: `mul` and `put`.
    Spread { stride: Cycle, offset: Cycle },
}

impl Edge {
    /// The consumer's first `cycles` need this many of the producer's.
    pub fn needed_for(self, cycles: Cycle) -> Cycle {
        match self {
            Self::Direct => cycles,
            Self::Sampled { .. } if cycles == 0 => 0,
            Self::Sampled { stride, offset } => (cycles - 1)
                .saturating_mul(stride)
                .saturating_add(offset + 1),
            Self::Spread { stride, offset } => places_below(cycles, stride, offset),
        }
    }

    /// The latest of the producer's cycles that the consumer has read by this cycle, if any.
    pub fn latest_read(self, cycle: Cycle) -> Result<Option<Cycle>, Overflow> {
        match self.needed_for(cycle.saturating_add(1)) {
            Cycle::MAX => Err(Overflow),
            0 => Ok(None),
            needed => Ok(Some(needed - 1)),
        }
    }

    /// The producer's first `cycles` are enough for this many of the consumer's.
    pub fn enough_for(self, cycles: Cycle) -> Cycle {
        match self {
            Self::Direct => cycles,
            Self::Sampled { stride, offset } => places_below(cycles, stride, offset),
            Self::Spread { stride, offset } => cycles.saturating_mul(stride).saturating_add(offset),
        }
    }

    /// Cycles of the producer for each cycle of the consumer, in the long run.
    pub fn demand(self) -> Exact {
        match self {
            Self::Direct => Exact::ONE,
            Self::Sampled { stride, .. } => Exact::whole(stride),
            Self::Spread { stride, .. } => Exact::fraction(1, stride),
        }
    }
}

/// How many of offset, offset + stride, ... are below `end`.
fn places_below(end: Cycle, stride: Cycle, offset: Cycle) -> Cycle {
    if end <= offset {
        0
    } else {
        (end - offset - 1) / stride + 1
    }
}

impl Model {
    /// Each input of `node`, with the way that it is read.
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = (NodeId, Edge)> + '_ {
        let inlets = self.inlets(node);
        inlets.map(|inlet| (self.producer(inlet), self.edge(inlet)))
    }

    fn edge(&self, inlet: Inlet) -> Edge {
        match self.rule(inlet.node).kind {
            Kind::Op { .. } | Kind::Delay { .. } | Kind::And => Edge::Direct,
            // A batch is complete with its last item.
            Kind::Div { q } => Edge::Sampled {
                stride: q.into(),
                offset: (q - 1).into(),
            },
            Kind::Get { lane, of } => Edge::Sampled {
                stride: of.into(),
                offset: lane.into(),
            },
            Kind::Mul { q } => Edge::Spread {
                stride: q.into(),
                offset: 0,
            },
            Kind::Put => Edge::Spread {
                stride: self.inputs(inlet.node).len() as Cycle,
                offset: inlet.position as Cycle,
            },
        }
    }
}
