//! The recurrences of a tied line of operations and delays. All of those take items one for one, so cycle k of
//! every node is one row, and each time needs only a few at fixed distances before it. The rows are in 64 bits.

use std::ops::Range;
use std::sync::Arc;

use super::tied::TiedStepper;
use crate::analysis::Analysis;
use crate::error::Result;
use crate::model::{Kind, Moment, NodeId, Pace};
use crate::time::{Cycle, Ticks};

/// The most times in the rows that are kept, all of which a jump has to fill.
const MOST_HELD: usize = 1 << 15;
/// So many cycles ahead are stepped to, not jumped to.
const NEAR: Cycle = 256;

pub struct RowStepper {
    analysis: Arc<Analysis>,
    roots: Vec<NodeId>,
    nodes: Vec<Node>,
    /// A ring of the latest rows, each with a start and a finish for every node. Its length is a power of two.
    times: Vec<i64>,
    /// For each root and moment, the times of the cycles last run.
    results: Vec<[Vec<Ticks>; 3]>,
    depth: Cycle,
    may_jump: bool,
    next: Cycle,
}

/// Distances count back from the node's own start.
struct Node {
    /// Its inputs first, then its machines, its cap and its own previous start.
    needs: Vec<usize>,
    /// The same, where three are enough and all cycles after the first two are alike. Fewer are made up by repeats.
    usual: Option<([usize; 3], i64)>,
    /// The starts that make room for its item, counted back from the end of its row.
    rooms: Vec<usize>,
    pace: Option<Pace<Ticks>>,
}

impl RowStepper {
    /// `None` for a line that does not fit, or that it could not jump in.
    pub fn new(analysis: &Arc<Analysis>, roots: &[NodeId], may_jump: bool) -> Option<Self> {
        let (model, timing) = (&analysis.model, &analysis.timing);
        let (width, mut nodes, mut farthest) = (2 * model.node_count(), Vec::new(), 0);
        for (node, ahead) in model.nodes().zip(model.buffers_ahead()) {
            let rule = Some(timing.rule(node)).filter(|rule| {
                rule.kind.takes_time() && (!may_jump || analysis.has_closed_form(node))
            })?;
            let back = |other: NodeId, is_finish: bool, cycles: u32| {
                (cycles as usize * width + 2 * node.index())
                    .checked_sub(2 * other.index() + usize::from(is_finish))
            };
            let free = |&inlet: &crate::model::Inlet| {
                Some((inlet, model.buffer(inlet)? - model.stock(inlet)))
            };
            let mut needs: Vec<Option<usize>> = model
                .inlets(node)
                .map(|it| back(model.producer(it), true, model.stock(it)))
                .collect();
            if let Kind::Op { machines, .. } = rule.kind {
                needs.push(back(node, true, machines));
                needs.extend(
                    ahead
                        .iter()
                        .filter_map(free)
                        .map(|(inlet, free)| back(inlet.node, false, machines + free)),
                );
            }
            needs.extend(
                model
                    .cap(node)
                    .map(|(until, limit)| back(until, true, limit)),
            );
            needs.extend(
                (rule.kind.machines() > 1 || !matches!(rule.kind, Kind::Op { .. }))
                    .then(|| back(node, false, 1)),
            );
            let needs: Vec<usize> = needs.into_iter().collect::<Option<_>>()?;
            farthest = needs.iter().copied().fold(farthest, usize::max);
            let rooms = ahead
                .iter()
                .filter_map(free)
                .map(|(inlet, free)| (free as usize + 1) * width - 2 * inlet.node.index())
                .collect();
            let is_usual =
                needs.len() <= 3 && timing.pattern(node).is_none() && rule.pace.is_none();
            let usual = i64::try_from(rule.kind.time())
                .ok()
                .filter(|_| is_usual)
                .map(|work| {
                    (
                        std::array::from_fn(|at| needs[at.min(needs.len() - 1)]),
                        work,
                    )
                });
            nodes.push(Node {
                needs,
                usual,
                rooms,
                pace: rule.pace,
            });
        }
        let depth = farthest / width + 2;
        let held = Some((depth + 1) * width)
            .filter(|&held| held <= MOST_HELD)?
            .next_power_of_two();
        let (times, results) = (vec![0; held], vec![Default::default(); roots.len()]);
        Some(Self {
            analysis: Arc::clone(analysis),
            roots: roots.to_vec(),
            nodes,
            times,
            results,
            depth: depth as Cycle,
            may_jump,
            next: 0,
        })
    }

    pub fn batch(&self) -> Cycle {
        ((1 << 16) / self.nodes.len() as Cycle).clamp(1, NEAR)
    }

    pub fn times(&self, root: usize, moment: Moment) -> &[Ticks] {
        &self.results[root][moment as usize]
    }

    /// The place of a row's first time. It wraps round, as the ring does.
    fn row(&self, cycle: Cycle) -> usize {
        (cycle as usize).wrapping_mul(2 * self.nodes.len())
    }

    #[inline(always)]
    fn at(&self, place: usize, back: usize) -> Ticks {
        self.times[place.wrapping_sub(back) & (self.times.len() - 1)].into()
    }

    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Ticks> {
        match (self.next - self.depth..self.next).contains(&cycle) {
            true => Some(self.at(self.row(cycle).wrapping_add(2 * node.index() + 1), 0)),
            false => self.analysis.finish(node, cycle)?.ok(),
        }
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.times.capacity()
    }

    /// The stepper that takes over where the times outgrow the rows.
    pub fn successor(&self) -> Result<TiedStepper> {
        TiedStepper::new(Arc::clone(&self.analysis), &self.roots, 0, self.may_jump)
    }

    /// `None` if a time does not fit.
    pub fn run(&mut self, cycles: Range<Cycle>) -> Option<()> {
        let mut next = self.next;
        if cycles.start < next || (self.may_jump && cycles.start - next > NEAR) {
            next = if self.may_jump { cycles.start } else { 0 };
            self.recall(next)?;
        }
        self.results.iter_mut().flatten().for_each(Vec::clear);
        for cycle in next..cycles.end {
            self.step(cycle)?;
            let (row, end) = (self.row(cycle), self.row(cycle + 1));
            for root in (0..self.roots.len()).filter(|_| cycle >= cycles.start) {
                let node = self.roots[root];
                let [start, finish] =
                    [1, 0].map(|back| self.at(row.wrapping_add(2 * node.index() + 1), back));
                let leave = self.nodes[node]
                    .rooms
                    .iter()
                    .fold(finish, |time, &back| time.max(self.at(end, back)));
                self.results[root]
                    .iter_mut()
                    .zip([start, finish, leave])
                    .for_each(|(times, time)| times.push(time));
            }
        }
        self.next = cycles.end.max(next);
        Some(())
    }

    /// Fills the rows before a cycle from the analysis.
    fn recall(&mut self, cycle: Cycle) -> Option<()> {
        self.times.fill(0);
        for cycle in (cycle - self.depth).max(0)..cycle {
            let moments = self
                .analysis
                .model
                .nodes()
                .flat_map(|node| [(node, Moment::Start), (node, Moment::Finish)]);
            for (offset, (node, moment)) in moments.enumerate() {
                let place = self.row(cycle).wrapping_add(offset) & (self.times.len() - 1);
                self.times[place] = self
                    .analysis
                    .time_of(node, moment, cycle)?
                    .ok()?
                    .try_into()
                    .ok()?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn step(&mut self, cycle: Cycle) -> Option<()> {
        let (mask, mut place, is_early) = (self.times.len() - 1, self.row(cycle), cycle <= 1);
        for (index, node) in self.nodes.iter().enumerate() {
            let at = |back: usize| self.times[place.wrapping_sub(back) & mask];
            let times = match node.usual {
                Some(([input, second, third], work)) if !is_early => {
                    let start = at(second).max(at(third)).max(at(input));
                    [start, start.checked_add(work)?]
                }
                _ => self.in_full(NodeId::at(index), cycle, place)?,
            };
            *self.times[place & mask..].first_chunk_mut()? = times;
            place = place.wrapping_add(2);
        }
        Some(())
    }

    /// The start and the finish of any cycle, also one with a set-up, a pattern or a pace.
    #[inline(never)]
    fn in_full(&self, node: NodeId, cycle: Cycle, place: usize) -> Option<[i64; 2]> {
        let (own, work) = (
            &self.nodes[node],
            self.analysis.timing.duration(node, cycle),
        );
        let mut start = own
            .needs
            .iter()
            .map(|&back| self.at(place, back))
            .max()
            .unwrap_or(0);
        if cycle == 1 {
            let (kind, inputs) = (
                self.analysis.timing.rule(node).kind,
                &own.needs[..self.analysis.model.inputs(node).len()],
            );
            let first_item = inputs
                .iter()
                .map(|back| self.at(place, back + 2 * self.nodes.len()))
                .max()
                .unwrap_or(0);
            start = start.max(first_item.checked_add(kind.first() - kind.time())?);
        }
        if let Some(pace) = own.pace {
            start = start.max(pace.every.checked_mul(cycle)?.checked_add(pace.start)? - work);
        }
        let finish = start
            .checked_add(work)?
            .max(self.at(place, 2 * self.nodes.len() - 1));
        Some([start.try_into().ok()?, finish.try_into().ok()?])
    }
}
