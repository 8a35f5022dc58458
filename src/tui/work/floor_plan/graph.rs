//! The part of a model that is on the floor, with a column for each node and an order from the top down.

use std::collections::HashSet;

use crate::model::{Inlet, Kind, Model, NodeId};
use crate::tui::work::edges::{Queue, predecessors};

/// Each loop takes a row of its own, and more than this many cannot be followed by eye.
const MOST_LOOPS: usize = 6;

pub struct Graph {
    /// In the order of flow. Vertices name each other by their index in this list.
    pub vertices: Vec<Vertex>,
    pub back_edges: Vec<BackEdge>,
}

#[derive(Default)]
pub struct Vertex {
    pub node: NodeId,
    /// The vertices that feed it by an edge that goes forward.
    pub inputs: Vec<usize>,
    pub outlets: Vec<Outlet>,
    pub has_hidden_inputs: bool,
    pub has_hidden_consumers: bool,
    pub column: usize,
    /// Of two vertices in a column, the one with the lower rank should stand higher.
    pub rank: usize,
}

/// An edge that goes forward.
#[derive(Clone, Copy)]
pub struct Outlet {
    pub to: usize,
    pub queue: Option<Queue>,
}

pub struct BackEdge {
    /// Where the way back begins: the producer or, if that is the belt, the node before it.
    pub from: NodeId,
    pub to: NodeId,
    pub queue: Option<Queue>,
    pub belt: Option<NodeId>,
}

impl Graph {
    /// `nodes` must be in the order of flow. `None` if there are too many loops between them.
    pub fn of(model: &Model, mut nodes: Vec<NodeId>) -> Option<Self> {
        let shown: HashSet<NodeId> = nodes.iter().copied().collect();
        let back_edges = back_edges(model, &nodes, &shown);
        if back_edges.len() > MOST_LOOPS {
            return None;
        }
        nodes.retain(|&node| back_edges.iter().all(|edge| edge.belt != Some(node)));

        let is_hidden = |node: &NodeId| !shown.contains(node);
        let mut vertices: Vec<Vertex> = Vec::new();
        for (to, &node) in nodes.iter().enumerate() {
            let mut inputs = Vec::new();
            for Edge { producer, queue } in edges_into(model, node, &shown) {
                if let Ok(from) = nodes[..to].binary_search(&producer) {
                    inputs.push(from);
                    vertices[from].outlets.push(Outlet { to, queue });
                }
            }
            vertices.push(Vertex {
                node,
                inputs,
                has_hidden_inputs: predecessors(model, node).any(|it| is_hidden(&it)),
                has_hidden_consumers: model.successors(node).iter().any(is_hidden),
                ..Vertex::default()
            });
        }

        let mut graph = Self {
            vertices,
            back_edges,
        };
        let depths = graph.depths();
        graph.assign_columns(&depths);
        graph.assign_ranks(&depths);
        Some(graph)
    }

    /// For each vertex, the number of edges on the longest way to it.
    fn depths(&self) -> Vec<usize> {
        let mut depths: Vec<usize> = Vec::new();
        for vertex in &self.vertices {
            let by_input = vertex.inputs.iter().map(|&input| depths[input] + 1);
            depths.push(by_input.max().unwrap_or(0));
        }
        depths
    }

    /// Each vertex stands as far right as it can, so that a short branch begins next to where it joins.
    fn assign_columns(&mut self, depths: &[usize]) {
        for index in (0..self.vertices.len()).rev() {
            let outlets = self.vertices[index].outlets.iter();
            let by_consumer = outlets.map(|outlet| self.vertices[outlet.to].column - 1);
            self.vertices[index].column = by_consumer.min().unwrap_or(depths[index]);
        }
    }

    /// Ranks the vertices by a depth-first walk back from the end that takes the longest ways first.
    fn assign_ranks(&mut self, depths: &[usize]) {
        let count = self.vertices.len();
        let mut stack: Vec<usize> = (0..count)
            .filter(|&index| self.vertices[index].outlets.is_empty())
            .collect();
        stack.sort_by_key(|&index| depths[index]);

        let mut is_ranked = vec![false; count];
        let mut next_rank = 0;
        while let Some(index) = stack.pop() {
            if is_ranked[index] {
                continue;
            }
            is_ranked[index] = true;
            self.vertices[index].rank = next_rank;
            next_rank += 1;

            // The deepest input goes on top of the stack, and of equally deep ones the first listed.
            let mut inputs = self.vertices[index].inputs.clone();
            inputs.reverse();
            inputs.sort_by_key(|&input| depths[input]);
            stack.extend(inputs);
        }
    }
}

/// A way into a node.
struct Edge {
    producer: NodeId,
    /// Several edges can lead into one queue. It is drawn on the first of them, and the others have `None`.
    queue: Option<Queue>,
}

/// The edges into a node from those that are shown.
fn edges_into(model: &Model, node: NodeId, shown: &HashSet<NodeId>) -> Vec<Edge> {
    let mut edges = Vec::new();
    for queue in Queue::all_of(model, node) {
        let mut still_to_draw = Some(queue);
        for &producer in queue.producers(model) {
            if shown.contains(&producer) {
                let queue = still_to_draw.take();
                edges.push(Edge { producer, queue });
            }
        }
    }
    edges
}

fn back_edges(model: &Model, nodes: &[NodeId], shown: &HashSet<NodeId>) -> Vec<BackEdge> {
    let mut edges = Vec::new();
    for &to in nodes {
        for Edge { producer, queue } in edges_into(model, to, shown) {
            if producer < to {
                continue;
            }
            let mut edge = BackEdge {
                from: producer,
                to,
                queue,
                belt: None,
            };
            if let Some(feeder) = feeder_of_return_belt(model, producer, to)
                && shown.contains(&feeder)
            {
                edge.from = feeder;
                edge.belt = Some(producer);
            }
            edges.push(edge);
        }
    }
    edges
}

/// If `belt` is a delay that does nothing but carry items back to `target`, the node that they come from.
fn feeder_of_return_belt(model: &Model, belt: NodeId, target: NodeId) -> Option<NodeId> {
    let &[feeder] = model.inputs(belt) else {
        return None;
    };
    let own_inlet = Inlet {
        node: belt,
        position: 0,
    };
    let is_return_belt = matches!(model.rule(belt).kind, Kind::Delay { .. })
        && model.senders(belt).is_empty()
        && model.successors(belt).len() == 1
        && target < feeder
        && feeder < belt
        && model.stock(own_inlet) == 0;
    if is_return_belt { Some(feeder) } else { None }
}
