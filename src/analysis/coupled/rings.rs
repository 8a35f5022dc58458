//! Longest paths in a graph whose rings may have a positive cost.

use crate::analysis::budget::{Budget, Proved, Watch};
use crate::time::Overflow;

/// The arcs into each vertex in turn.
pub struct Graph<A> {
    arcs: Vec<A>,
    starts: Vec<u32>,
}

impl<A> Graph<A> {
    pub fn with_room(vertices: usize) -> Self {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        Self {
            arcs: Vec::with_capacity(2 * vertices),
            starts,
        }
    }

    /// An arc into the vertex under way.
    #[inline]
    pub fn add(&mut self, arc: A) {
        self.arcs.push(arc);
    }

    #[inline]
    pub fn next_vertex(&mut self) {
        self.starts.push(self.arcs.len() as u32);
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    pub fn arcs_into(&self, vertex: usize) -> &[A] {
        &self.arcs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

impl<A: Copy + Default> Graph<A> {
    /// From arcs in any order, each with its vertex.
    pub fn gathered(vertices: usize, all: impl Iterator<Item = (usize, A)> + Clone) -> Self {
        let mut starts = vec![0u32; vertices + 2];
        all.clone().for_each(|(vertex, _)| starts[vertex + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut arcs = vec![A::default(); starts[vertices + 1] as usize];
        all.for_each(|(vertex, arc)| {
            arcs[starts[vertex + 1] as usize] = arc;
            starts[vertex + 1] += 1;
        });
        starts.pop();
        Self { arcs, starts }
    }
}

/// Each arc with the vertex that it leads into, against the direction of the arcs.
pub type Circuit<'g, A> = Vec<(usize, &'g A)>;

/// Raises `heights` until no arc's `cost` lifts its source above its vertex. Where that can have no end,
/// it returns rings of positive cost instead. `order` should follow most of the arcs.
pub fn settle<'g, A>(
    graph: &'g Graph<A>,
    order: &[u32],
    cost: impl Fn(usize, &A) -> (usize, i128),
    heights: &mut [i128],
    budget: &Budget,
) -> Proved<Vec<Circuit<'g, A>>> {
    const NONE: u32 = u32::MAX;
    // For each vertex, the source and the position of the arc that raised it last.
    let mut raised_by = vec![(NONE, NONE); heights.len()];
    for sweep in 0usize.. {
        budget.spend(graph.arc_count() / 8 + 1)?;
        let mut is_settled = true;
        for step in 0..order.len() {
            // Room passes back against the flow, so some sweeps do too.
            let vertex = order[if sweep % 3 == 2 {
                order.len() - 1 - step
            } else {
                step
            }] as usize;
            for (position, arc) in graph.arcs_into(vertex).iter().enumerate() {
                let (source, cost) = cost(vertex, arc);
                let height = heights[source].checked_add(cost).ok_or(Overflow)?;
                if height > heights[vertex] {
                    (heights[vertex], raised_by[vertex], is_settled) =
                        (height, (source as u32, position as u32), false);
                }
            }
        }
        let rings = if is_settled {
            Vec::new()
        } else {
            closed_walks(graph, &raised_by)
        };
        if is_settled || !rings.is_empty() {
            return Ok(rings);
        }
    }
    Ok(Vec::new())
}

/// As [`settle`], for a graph of a size that needs no watching.
pub fn settle_freely<'g, A>(
    graph: &'g Graph<A>,
    cost: impl Fn(usize, &A) -> (usize, i128),
    heights: &mut [i128],
) -> Proved<Vec<Circuit<'g, A>>> {
    let order: Vec<u32> = (0..graph.vertex_count() as u32).collect();
    settle(
        graph,
        &order,
        cost,
        heights,
        &Budget::new(&Watch::default()),
    )
}

/// Arcs that each raised their vertex last can close only a ring of positive cost.
fn closed_walks<'g, A>(graph: &'g Graph<A>, raised_by: &[(u32, u32)]) -> Vec<Circuit<'g, A>> {
    let (mut walked_from, mut rings) = (vec![u32::MAX; raised_by.len()], Vec::new());
    for start in 0..raised_by.len() as u32 {
        let mut vertex = start as usize;
        while walked_from.get(vertex) == Some(&u32::MAX) {
            walked_from[vertex] = start;
            vertex = raised_by[vertex].0 as usize;
        }
        if walked_from.get(vertex) == Some(&start) {
            let round = std::iter::successors(Some(vertex), |&it| {
                Some(raised_by[it].0 as usize).filter(|&next| next != vertex)
            });
            rings.push(
                round
                    .map(|it| (it, &graph.arcs_into(it)[raised_by[it].1 as usize]))
                    .collect(),
            );
        }
    }
    rings
}
