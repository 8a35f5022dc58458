//! Longest paths by the method of Bellman and Ford, which also finds the rings that make paths endless.
//!
//! A *ring* is a closed path. The usual word is "cycle", but here that means one run of an operation.

pub use super::graph::Graph;
use crate::analysis::budget::{Budget, Proved};
use crate::analysis::watch::Watch;
use crate::time::Overflow;

/// A ring, walked against the direction of its arcs. Each entry is a vertex and the arc that leads into it.
pub type Circuit<'g, A> = Vec<(usize, &'g A)>;

/// Raises `heights` until, for every arc, its vertex is at least as high as its source plus its cost.
///
/// `source_and_cost` is given a vertex and an arc into it. If the graph has rings of positive cost, the heights
/// would rise for ever, and some of those rings are returned. An empty result means that the heights are final.
/// The more arcs point forward in `order`, the fewer sweeps it takes.
pub fn raise_heights<'g, A>(
    graph: &'g Graph<A>,
    order: &[u32],
    source_and_cost: impl Fn(usize, &A) -> (usize, i128),
    heights: &mut [i128],
    budget: &Budget,
) -> Proved<Vec<Circuit<'g, A>>> {
    let mut parents = vec![Parent::NONE; heights.len()];
    let mut sweep = 0usize;
    loop {
        budget.spend(graph.arc_count() / 8 + 1)?;
        // Waits for room point against the flow of items, so every third sweep goes that way too.
        let is_backward = sweep % 3 == 2;
        let mut has_risen = false;
        for step in 0..order.len() {
            let rank = if is_backward {
                order.len() - 1 - step
            } else {
                step
            };
            let vertex = order[rank] as usize;
            for (position, arc) in graph.arcs_into(vertex).iter().enumerate() {
                let (source, cost) = source_and_cost(vertex, arc);
                let height = heights[source].checked_add(cost).ok_or(Overflow)?;
                if height > heights[vertex] {
                    heights[vertex] = height;
                    parents[vertex] = Parent {
                        source: source as u32,
                        arc_position: position as u32,
                    };
                    has_risen = true;
                }
            }
        }
        if !has_risen {
            return Ok(Vec::new());
        }
        let rings = rings_of_parents(graph, &parents);
        if !rings.is_empty() {
            return Ok(rings);
        }
        sweep += 1;
    }
}

/// As [`raise_heights`], in the order of the vertices, for a graph so small that nobody needs to cancel the work.
pub fn longest_paths<'g, A>(
    graph: &'g Graph<A>,
    source_and_cost: impl Fn(usize, &A) -> (usize, i128),
    heights: &mut [i128],
) -> Proved<Vec<Circuit<'g, A>>> {
    let order: Vec<u32> = (0..graph.vertex_count() as u32).collect();
    let watch = Watch::default();
    raise_heights(
        graph,
        &order,
        source_and_cost,
        heights,
        &Budget::new(&watch),
    )
}

/// The arc that last raised a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Parent {
    source: u32,
    /// Its index among the arcs into the vertex.
    arc_position: u32,
}

impl Parent {
    const NONE: Self = Self {
        source: u32::MAX,
        arc_position: u32::MAX,
    };
}

/// The rings that are met by going from each vertex to its parent. Such a ring always has a positive cost.
fn rings_of_parents<'g, A>(graph: &'g Graph<A>, parents: &[Parent]) -> Vec<Circuit<'g, A>> {
    const UNVISITED: u32 = u32::MAX;
    // For each vertex, the start of the walk that visited it.
    let mut visited_from = vec![UNVISITED; parents.len()];
    let mut rings = Vec::new();
    for start in 0..parents.len() as u32 {
        let mut vertex = start as usize;
        while visited_from[vertex] == UNVISITED && parents[vertex] != Parent::NONE {
            visited_from[vertex] = start;
            vertex = parents[vertex].source as usize;
        }
        if visited_from[vertex] == start {
            rings.push(ring_through(graph, parents, vertex));
        }
    }
    rings
}

fn ring_through<'g, A>(graph: &'g Graph<A>, parents: &[Parent], start: usize) -> Circuit<'g, A> {
    let mut ring = Vec::new();
    let mut vertex = start;
    loop {
        let parent = parents[vertex];
        let arc = &graph.arcs_into(vertex)[parent.arc_position as usize];
        ring.push((vertex, arc));
        vertex = parent.source as usize;
        if vertex == start {
            return ring;
        }
    }
}
