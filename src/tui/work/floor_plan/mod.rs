//! Where each node stands on the floor: in columns from left to right, with the longest way on top.
//!
//! Between two columns each edge has a "track", a level stretch of its own on which its queue is drawn. An edge that
//! skips a column passes through it as a "wire". An edge that goes back returns below all columns, as a "loop".
//!
//! - `graph`: picks the nodes and edges, and gives each node its column.
//! - `rows`: places what is in each column.

mod graph;
mod rows;

use std::collections::{HashMap, VecDeque};

use super::edges::{Queue, predecessors};
use crate::model::{Model, NodeId};
use graph::Graph;

/// A graph with more nodes than this is shown by neighbourhoods. So is one with too many rows or loops.
const MOST_NODES: usize = 5_000;
/// The sizes of neighbourhood that are tried, until one fits its pane.
const NEIGHBOURHOODS: [usize; 8] = [24, 16, 11, 8, 6, 4, 3, 1];
/// A neighbourhood of this size is shown even if it has to scroll.
const SMALL_NEIGHBOURHOOD: usize = 3;

#[derive(Debug, Default)]
pub struct FloorPlan {
    pub columns: Vec<Column>,
    pub loops: Vec<Loop>,
}

#[derive(Debug, Default)]
pub struct Column {
    /// The links that come from the column before, from the top down.
    pub links: Vec<Link>,
    pub slots: Vec<Slot>,
    pub height: u16,
}

/// A place in a column.
#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub node: NodeId,
    /// Whether the node stands further left, and only its items pass through here.
    pub is_wire: bool,
    /// The row of its middle.
    pub row: u16,
    /// Whether the node has inputs that are not on the plan.
    pub has_hidden_inputs: bool,
    pub has_hidden_consumers: bool,
}

/// A way from a slot to one in the next column. It may turn down to reach its track, and again to reach its end.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub from: NodeId,
    /// The queue that is drawn on it. `None` where it goes on as a wire, or its queue is drawn on another edge.
    pub queue: Option<Queue>,
    pub start_row: u16,
    pub track_row: u16,
    pub end_row: u16,
    /// Which upright line takes it to its track, counted from 1. It is 0 where the link runs straight.
    pub fork: u16,
    /// The same, from its track to its end.
    pub join: u16,
}

/// An edge that goes back.
#[derive(Debug, Clone, Copy)]
pub struct Loop {
    pub producer: NodeId,
    /// `None` if its queue is drawn on another edge.
    pub queue: Option<Queue>,
    /// A delay that is drawn on the way back, and not in a column.
    pub belt: Option<NodeId>,
    pub from: Place,
    pub to: Place,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Place {
    pub column: usize,
    pub row: u16,
}

impl FloorPlan {
    /// `None` if the graph is too large to show whole.
    pub fn whole(model: &Model) -> Option<Self> {
        if model.node_count() > MOST_NODES {
            return None;
        }
        Self::of(model, model.nodes().collect())
    }

    /// The nodes nearest to `centre`, as many as fit into so many rows.
    pub fn around(model: &Model, centre: NodeId, rows: u16) -> Self {
        for size in NEIGHBOURHOODS {
            if let Some(plan) = Self::of(model, nearest(model, centre, size))
                && (plan.height() <= rows || size <= SMALL_NEIGHBOURHOOD)
            {
                return plan;
            }
        }
        Self::default()
    }

    pub fn height(&self) -> u16 {
        let tallest = self.columns.iter().map(|column| column.height).max();
        tallest.unwrap_or(0) + self.loops.len() as u16
    }

    /// Where a node stands. A belt on a way back counts as standing where that way begins.
    pub fn place_of(&self, node: NodeId) -> Option<Place> {
        if let Some((_, place)) = self.places().find(|&(placed, _)| placed == node) {
            return Some(place);
        }
        let way_back = self.loops.iter().find(|it| it.belt == Some(node))?;
        Some(way_back.from)
    }

    fn places(&self) -> impl Iterator<Item = (NodeId, Place)> {
        self.columns.iter().enumerate().flat_map(|(column, it)| {
            let stations = it.slots.iter().filter(|slot| !slot.is_wire);
            stations.map(move |slot| {
                let row = slot.row;
                (slot.node, Place { column, row })
            })
        })
    }

    /// `nodes` must be in the order of flow.
    fn of(model: &Model, nodes: Vec<NodeId>) -> Option<Self> {
        let graph = Graph::of(model, nodes)?;
        let mut plan = Self {
            columns: rows::columns(&graph)?,
            loops: Vec::new(),
        };
        let places: HashMap<NodeId, Place> = plan.places().collect();
        for back in &graph.back_edges {
            plan.loops.push(Loop {
                producer: back.belt.unwrap_or(back.from),
                queue: back.queue,
                belt: back.belt,
                from: *places.get(&back.from)?,
                to: *places.get(&back.to)?,
            });
        }
        Some(plan)
    }
}

/// So many nodes, found breadth first from `centre` by taking inputs and consumers in turn.
fn nearest(model: &Model, centre: NodeId, count: usize) -> Vec<NodeId> {
    let mut found = vec![centre];
    let mut to_visit = VecDeque::from([centre]);
    while let Some(node) = to_visit.pop_front() {
        let inputs: Vec<NodeId> = predecessors(model, node).take(count).collect();
        let consumers = model.successors(node);
        let in_turn = (0..count).flat_map(|index| [inputs.get(index), consumers.get(index)]);
        for &neighbour in in_turn.flatten() {
            if found.len() < count && !found.contains(&neighbour) {
                found.push(neighbour);
                to_visit.push_back(neighbour);
            }
        }
    }
    found.sort_unstable();
    found
}
