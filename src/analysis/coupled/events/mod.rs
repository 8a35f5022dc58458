//! The event graph of one round of a part.
//!
//! An *event* is one cycle of one stream within the round, such as the second start of the mill. It happens once in
//! every round. An *arc* says that an event waits for another one, in the same round or in an earlier one.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *part* is a largest group of
//! streams that all wait for each other. A *round* is the fewest cycles after which a part's equations repeat.
//!
//! - `builder`: makes the arcs from what each stream waits for.

mod builder;

use std::ops::Range;

use super::graph::Graph;
use super::network::{CircularWait, Network};
use crate::analysis::budget::Proved;
use crate::time::Cycle;

/// Stands in [`Arc::need`] for an arc that comes from the clock, or that only keeps a stream in order.
const NO_NEED: u32 = u32::MAX;

/// In round i, the event that this arc leads into is at least `weight` later than `source` was in round
/// `stride * i + offset`. Within a part, `stride` is 1 and `offset` is at most 0.
#[derive(Debug, Clone, Copy)]
pub struct Arc {
    /// An event of this part. From the number of events on, it counts the trajectories of earlier parts.
    pub source: u32,
    need: u32,
    pub stride: i64,
    pub offset: i64,
    pub weight: i64,
    pub active: ActiveRounds,
}

impl Arc {
    /// The index of the need that the arc stands for, if any.
    pub fn need(&self) -> Option<usize> {
        if self.need == NO_NEED {
            None
        } else {
            Some(self.need as usize)
        }
    }
}

/// The rounds in which an arc holds. A set-up makes the first cycles differ from the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ActiveRounds {
    All,
    AllButFirst,
    Only(u8),
}

/// The solved parts that feed a part.
#[derive(Clone, Copy)]
pub struct Upstream<'a> {
    /// For each solved stream, the indices of its trajectories. Trajectory 0 is the clock: its time is its round.
    pub trajectories: &'a [Range<usize>],
    /// Sorted indices of needs that read the same times in every round as in the first.
    pub frozen_needs: &'a [usize],
}

pub struct EventGraph {
    /// For each stream of the part, the index of its first event, and then the number of events.
    pub first_events: Vec<usize>,
    pub graph: Graph<Arc>,
}

/// How far the depth-first search in [`EventGraph::order`] has come with an event.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    OnPath,
    Placed,
}

/// One event on the path of that search.
struct Visit<'a> {
    event: usize,
    arcs_left: std::slice::Iter<'a, Arc>,
    /// The need by which the search went on from here.
    followed_need: Option<usize>,
}

impl EventGraph {
    /// The part as if it had run for ever and nothing outside it held it back: no supplies, paces or set-ups.
    pub fn in_isolation(network: &Network, part: &[usize]) -> Proved<Self> {
        builder::build(network, part, 1, None)
    }

    /// The part as it really runs from time 0. So many of its shortest `rounds` are taken as one round.
    pub fn from_start(
        network: &Network,
        part: &[usize],
        rounds: Cycle,
        upstream: Upstream,
    ) -> Proved<Self> {
        builder::build(network, part, rounds, Some(upstream))
    }

    pub fn event_count(&self) -> usize {
        self.graph.vertex_count()
    }

    /// The events in topological order: each comes after all that it waits for within the same round.
    /// There is no such order if the part deadlocks.
    pub fn order(&self) -> Result<Vec<u32>, CircularWait> {
        let mut marks = vec![Mark::Unseen; self.event_count()];
        let mut order = Vec::with_capacity(self.event_count());
        let mut path = Vec::new();
        for root in 0..self.event_count() {
            if marks[root] == Mark::Unseen {
                path.push(self.visit(root));
            }
            while let Some(visit) = path.last_mut() {
                marks[visit.event] = Mark::OnPath;
                let pending = visit.arcs_left.find(|arc| {
                    self.is_within_round(arc) && marks[arc.source as usize] != Mark::Placed
                });
                let Some(arc) = pending else {
                    marks[visit.event] = Mark::Placed;
                    order.push(visit.event as u32);
                    path.pop();
                    continue;
                };
                visit.followed_need = arc.need();
                let source = arc.source as usize;
                if marks[source] == Mark::OnPath {
                    let ring = path.iter().skip_while(|visit| visit.event != source);
                    let needs = ring.filter_map(|visit| visit.followed_need).collect();
                    return Err(CircularWait { needs });
                }
                path.push(self.visit(source));
            }
        }
        Ok(order)
    }

    /// Whether events of one round wait for each other in a ring, which means that the part deadlocks.
    pub fn has_cycle(&self) -> bool {
        self.order().is_err()
    }

    /// Whether the arc comes from an event of this part, and not from an earlier part or the clock.
    #[inline]
    pub fn is_within_part(&self, arc: &Arc) -> bool {
        (arc.source as usize) < self.event_count()
    }

    fn is_within_round(&self, arc: &Arc) -> bool {
        arc.offset == 0 && self.is_within_part(arc)
    }

    fn visit(&self, event: usize) -> Visit<'_> {
        Visit {
            event,
            arcs_left: self.graph.arcs_into(event).iter(),
            followed_need: None,
        }
    }
}
