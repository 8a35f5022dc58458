//! The parts of a graph in which everything reaches everything else, and an order of flow.
//!
//! Nothing here recurses, since a line may be 100,000 nodes long.

use std::collections::BTreeSet;

/// Lists of vertices, kept in one block.
#[derive(Debug, Default)]
pub struct Parts {
    vertices: Vec<usize>,
    /// Where each part ends in `vertices`.
    ends: Vec<usize>,
}

impl Parts {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[usize]> + ExactSizeIterator {
        (0..self.ends.len()).map(|part| self.get(part))
    }

    pub fn get(&self, part: usize) -> &[usize] {
        let start = if part == 0 { 0 } else { self.ends[part - 1] };
        &self.vertices[start..self.ends[part]]
    }

    /// For each vertex, the position of its part.
    pub fn membership(&self) -> Vec<usize> {
        let mut parts = vec![0; self.vertices.len()];
        for (part, vertices) in self.iter().enumerate() {
            for &vertex in vertices {
                parts[vertex] = part;
            }
        }
        parts
    }
}

/// The strongly connected parts of a graph with `count` vertices, by Tarjan's method. Each part comes after
/// the parts that it waits for, and lists its vertices in rising order. An order that already is so stays as it is.
pub fn strong_parts<I: Iterator<Item = usize>>(
    count: usize,
    waits_for: impl Fn(usize) -> I,
) -> Parts {
    let mut search = Search {
        lowest: vec![UNSEEN; count],
        unplaced: Vec::new(),
        path: Vec::new(),
        parts: Parts::default(),
    };
    for root in 0..count {
        if search.lowest[root] == UNSEEN {
            search.enter(root, waits_for(root));
        }
        while let Some(visit) = search.path.last_mut() {
            let vertex = visit.vertex;
            match visit.edges_left.next() {
                Some(other) if search.lowest[other] == UNSEEN => {
                    search.enter(other, waits_for(other))
                }
                Some(other) => search.lower(vertex, other),
                None => search.leave(),
            }
        }
    }
    search.parts
}

const UNSEEN: usize = 0;
/// It is higher than any height, so an edge to a finished part changes nothing.
const PLACED: usize = usize::MAX;

/// A depth-first search. The **height** of a vertex is its position among the unplaced ones, from 1.
struct Search<I> {
    /// For each vertex, the lowest height that it is known to reach.
    lowest: Vec<usize>,
    /// The vertices that have been seen and are in no part yet.
    unplaced: Vec<usize>,
    path: Vec<Visit<I>>,
    parts: Parts,
}

struct Visit<I> {
    vertex: usize,
    height: usize,
    edges_left: I,
}

impl<I> Search<I> {
    fn enter(&mut self, vertex: usize, edges: I) {
        self.unplaced.push(vertex);
        let height = self.unplaced.len();
        self.lowest[vertex] = height;
        self.path.push(Visit {
            vertex,
            height,
            edges_left: edges,
        });
    }

    /// Notes that `vertex` reaches all that `other` does.
    fn lower(&mut self, vertex: usize, other: usize) {
        self.lowest[vertex] = self.lowest[vertex].min(self.lowest[other]);
    }

    /// A vertex that reaches nothing below itself makes a part with all that is above it.
    fn leave(&mut self) {
        let Some(visit) = self.path.pop() else {
            return;
        };
        if self.lowest[visit.vertex] == visit.height {
            self.unplaced[visit.height - 1..].sort_unstable();
            for member in self.unplaced.drain(visit.height - 1..) {
                self.lowest[member] = PLACED;
                self.parts.vertices.push(member);
            }
            self.parts.ends.push(self.parts.vertices.len());
        } else if let Some(before) = self.path.last() {
            self.lower(before.vertex, visit.vertex);
        }
    }
}

/// The positions of the nodes that feed one node.
pub type Inputs = smallvec::SmallVec<[usize; 2]>;

/// The nodes, with each after its inputs. A loop is entered where items come in, or else at its first node.
pub fn order_of_flow(inputs: &[Inputs]) -> Vec<usize> {
    let parts = strong_parts(inputs.len(), |node| inputs[node].iter().copied());
    let mut order = Vec::with_capacity(inputs.len());
    for part in parts.iter() {
        match part {
            [single] => order.push(*single),
            members => order.extend(order_in_loop(members, inputs)),
        }
    }
    order
}

/// How many of a node's inputs have their place in the order. The first of these goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Placed {
    All,
    Some,
    None,
}

/// Orders the nodes of one strongly connected part. All their inputs from outside it have their place.
fn order_in_loop(members: &[usize], inputs: &[Inputs]) -> Vec<usize> {
    // Here a node is known by its position among the members.
    let mut missing = vec![0; members.len()];
    let mut consumers = vec![Vec::new(); members.len()];
    for (member, &node) in members.iter().enumerate() {
        for input in inputs[node]
            .iter()
            .filter_map(|input| members.binary_search(input).ok())
        {
            missing[member] += 1;
            consumers[input].push(member);
        }
    }
    let rank = |member: usize, missing: usize| match missing {
        0 => (Placed::All, member),
        _ if missing < inputs[members[member]].len() => (Placed::Some, member),
        _ => (Placed::None, member),
    };
    let mut waiting: BTreeSet<_> = (0..members.len()).map(|it| rank(it, missing[it])).collect();
    let mut order = Vec::with_capacity(members.len());
    while let Some((_, member)) = waiting.pop_first() {
        order.push(members[member]);
        for &consumer in &consumers[member] {
            if waiting.remove(&rank(consumer, missing[consumer])) {
                missing[consumer] -= 1;
                waiting.insert(rank(consumer, missing[consumer]));
            }
        }
    }
    order
}
