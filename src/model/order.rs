//! The parts of a graph in which everything reaches everything else, and an order of flow. Nothing recurses.

use std::collections::BTreeSet;

/// Lists of vertices, kept in one block.
#[derive(Debug, Default)]
pub struct Parts {
    vertices: Vec<usize>,
    ends: Vec<usize>,
}

impl Parts {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[usize]> + ExactSizeIterator {
        (0..self.ends.len()).map(|part| self.get(part))
    }

    pub fn get(&self, part: usize) -> &[usize] {
        &self.vertices[part.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[part]]
    }

    /// For each vertex, the position of its part.
    pub fn membership(&self) -> Vec<usize> {
        let mut parts = vec![0; self.vertices.len()];
        self.iter()
            .enumerate()
            .for_each(|(part, vertices)| vertices.iter().for_each(|&vertex| parts[vertex] = part));
        parts
    }
}

/// The strongly connected parts, each after those that it waits for and each in rising order.
/// An order that already is so stays as it is. This is Tarjan's method.
pub fn strong_parts<I: Iterator<Item = usize>>(
    count: usize,
    waits_for: impl Fn(usize) -> I,
) -> Parts {
    const PLACED: usize = usize::MAX;
    let (mut lowest, mut open, mut path, mut parts) =
        (vec![0; count], Vec::new(), Vec::new(), Parts::default());
    for root in 0..count {
        let mut entered = (lowest[root] == 0).then_some(root);
        loop {
            if let Some(vertex) = entered.take() {
                open.push(vertex);
                lowest[vertex] = open.len();
                path.push((vertex, open.len(), waits_for(vertex)));
            }
            let Some((vertex, height, rest)) = path.last_mut() else {
                break;
            };
            let (vertex, height) = (*vertex, *height);
            match rest.next() {
                Some(other) if lowest[other] == 0 => entered = Some(other),
                Some(other) => lowest[vertex] = lowest[vertex].min(lowest[other]),
                None => {
                    path.pop();
                    if lowest[vertex] == height {
                        open[height - 1..].sort_unstable();
                        open[height - 1..]
                            .iter()
                            .for_each(|&member| lowest[member] = PLACED);
                        parts.vertices.extend(open.drain(height - 1..));
                        parts.ends.push(parts.vertices.len());
                    } else if let Some(&(before, ..)) = path.last() {
                        lowest[before] = lowest[before].min(lowest[vertex]);
                    }
                }
            }
        }
    }
    parts
}

/// The positions of the nodes that one comes after.
pub type Inputs = smallvec::SmallVec<[usize; 2]>;

/// The nodes with each after its inputs. A loop is entered where items come in, or else at its first node.
pub fn order_of_flow(inputs: &[Inputs]) -> Vec<usize> {
    let parts = strong_parts(inputs.len(), |node| inputs[node].iter().copied());
    let mut order = Vec::with_capacity(inputs.len());
    for part in parts.iter() {
        if part.len() == 1 {
            order.push(part[0]);
            continue;
        }
        let local = |node: &usize| part.binary_search(node).ok();
        let (mut missing, mut consumers) = (vec![0; part.len()], vec![Vec::new(); part.len()]);
        for (own, input) in part.iter().enumerate().flat_map(|(own, &node)| {
            inputs[node]
                .iter()
                .filter_map(local)
                .map(move |it| (own, it))
        }) {
            missing[own] += 1;
            consumers[input].push(own);
        }
        // Ready nodes come first, then those that have some of their inputs.
        let rank =
            |own: usize, missing: usize| (missing > 0, missing == inputs[part[own]].len(), own);
        let mut waiting: BTreeSet<_> = (0..part.len()).map(|own| rank(own, missing[own])).collect();
        while let Some((_, _, own)) = waiting.pop_first() {
            order.push(part[own]);
            for &consumer in &consumers[own] {
                if waiting.remove(&rank(consumer, missing[consumer])) {
                    missing[consumer] -= 1;
                    waiting.insert(rank(consumer, missing[consumer]));
                }
            }
        }
    }
    order
}
