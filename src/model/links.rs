//! How the cycles of two neighbours in a line wait for each other: forward for items, and backward for room.
//!
//! Each input of a node has a queue, whose items are numbered from 0 with the stock first. `arrival` and
//! `departure` link those items to the cycles on either side. `supply` and `room` link the cycles to each other.
//!
//! A node's `flow()` holds its buffers, stocks, cap and patterns.

use super::rule::Kind;
use super::staircase::{Factors, Staircase};
use super::{Model, Moment, NodeId};
use crate::time::Cycle;

/// One input of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Inlet {
    pub node: NodeId,
    pub position: usize,
}

impl Model {
    pub fn inlets(&self, node: NodeId) -> impl Iterator<Item = Inlet> + Clone + use<> {
        (0..self.inputs(node).len()).map(move |position| Inlet { node, position })
    }

    /// In the order of their consumers.
    pub fn all_inlets(&self) -> impl Iterator<Item = Inlet> + Clone + '_ {
        self.nodes().flat_map(|node| self.inlets(node))
    }

    pub fn producer(&self, inlet: Inlet) -> NodeId {
        self.inputs(inlet.node)[inlet.position]
    }

    pub fn stock(&self, inlet: Inlet) -> u32 {
        self.behaviour(inlet.node).places(inlet.position).stock
    }

    /// A `delay` is never blocked, so a buffer behind one counts for nothing.
    pub fn can_block(&self, inlet: Inlet) -> bool {
        !matches!(self.rule(self.producer(inlet)).kind, Kind::Delay { .. })
    }

    /// The limit of the queue, if it has one that can hold the producer back.
    pub fn buffer(&self, inlet: Inlet) -> Option<u32> {
        let buffer = self.behaviour(inlet.node).places(inlet.position).buffer?;
        if self.can_block(inlet) {
            Some(buffer)
        } else {
            None
        }
    }

    /// For each node, the buffers that it fills.
    pub fn buffers_ahead(&self) -> Vec<Vec<Inlet>> {
        let mut ahead = vec![Vec::new(); self.node_count()];
        for inlet in self.all_inlets() {
            if self.buffer(inlet).is_some() {
                ahead[self.producer(inlet)].push(inlet);
            }
        }
        ahead
    }

    /// The copies or the batch sizes of a `mul` or `div`.
    pub fn factors(&self, node: NodeId) -> Factors {
        match (&self.behaviour(node).flow().factors, self.rule(node).kind) {
            (Some(listed), _) => listed.clone(),
            (None, Kind::Mul { q } | Kind::Div { q }) => Factors::Even(q.into()),
            _ => Factors::ONE,
        }
    }

    /// The producer's cycle that each cycle of the consumer waits for.
    pub fn supply(&self, inlet: Inlet) -> Staircase {
        let stock = self.stock(inlet).into();
        let lanes = self.inputs(inlet.node).len() as i64;
        match self.rule(inlet.node).kind {
            Kind::Op { .. } | Kind::Delay { .. } | Kind::And | Kind::Get { .. } => {
                self.arrival(inlet)
            }
            Kind::Mul { .. } => Staircase {
                gives: self.factors(inlet.node),
                behind: stock,
                ..Staircase::SAME
            },
            Kind::Div { .. } => Staircase {
                takes: self.factors(inlet.node),
                lead: stock,
                ..Staircase::SAME
            },
            Kind::Put => Staircase {
                gives: Factors::Even(lanes),
                behind: stock,
                ..Staircase::lagging(inlet.position as i64)
            },
        }
    }

    /// The producer's cycle that brings each item of the queue. Its stock comes first.
    pub fn arrival(&self, inlet: Inlet) -> Staircase {
        let after_stock = Staircase::lagging(self.stock(inlet).into());
        match self.rule(inlet.node).kind {
            Kind::Get { lane, of } => Staircase {
                takes: Factors::Even(of.into()),
                lead: (of - 1 - lane).into(),
                ..after_stock
            },
            _ => after_stock,
        }
    }

    /// When a node takes items from its queues. A trigger function holds none, so they stay until its own leaves.
    pub fn taking(&self, node: NodeId) -> Moment {
        if self.rule(node).kind.takes_time() {
            Moment::Start
        } else {
            Moment::Leave
        }
    }

    /// The consumer's cycle that takes each item of the queue.
    pub fn departure(&self, inlet: Inlet) -> Staircase {
        let lanes = self.inputs(inlet.node).len() as i64;
        match self.rule(inlet.node).kind {
            Kind::Mul { .. } => Staircase {
                takes: self.factors(inlet.node),
                ..Staircase::SAME
            },
            Kind::Div { .. } => Staircase {
                gives: self.factors(inlet.node),
                ..Staircase::SAME
            },
            Kind::Put => Staircase {
                takes: Factors::Even(lanes),
                lead: lanes - 1 - inlet.position as i64,
                ..Staircase::SAME
            },
            _ => Staircase::SAME,
        }
    }

    /// The consumer's cycle that makes room for the item of each of the producer's.
    pub fn room(&self, inlet: Inlet) -> Option<Staircase> {
        let free = i64::from(self.buffer(inlet)?) - i64::from(self.stock(inlet));
        Some(match self.rule(inlet.node).kind {
            Kind::Get { lane, of } => Staircase {
                gives: Factors::Even(of.into()),
                behind: free,
                ..Staircase::lagging(lane.into())
            },
            _ => Staircase {
                lag: free,
                ..self.departure(inlet)
            },
        })
    }

    /// The node at which this one's cap ends, and the cap's limit.
    pub fn cap(&self, node: NodeId) -> Option<(NodeId, u32)> {
        let cap = self.behaviour(node).flow().cap.as_ref()?;
        let until = match &cap.until {
            Some(name) => self.named(name)?,
            None => self.final_node(),
        };
        Some((until, cap.limit))
    }

    /// Raises each node's count of cycles to what its consumers' counts need. The line must not deadlock.
    pub fn with_needs(&self, mut cycles: Vec<Cycle>) -> Vec<Cycle> {
        // One pass against the flow settles a line with no loop. Each turn round a loop asks for less than
        // the turn before, so one pass for each node is always enough.
        for _ in 0..self.node_count() {
            let mut is_settled = true;
            for inlet in self.nodes().rev().flat_map(|node| self.inlets(node)) {
                let producer = self.producer(inlet);
                let last_read = self.supply(inlet).read(cycles[inlet.node] - 1);
                let needed = last_read.saturating_add(1);
                if needed > cycles[producer] {
                    cycles[producer] = needed;
                    let is_already_passed = producer >= inlet.node;
                    is_settled &= !is_already_passed;
                }
            }
            if is_settled {
                break;
            }
        }
        cycles
    }
}
