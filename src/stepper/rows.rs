//! The quick stepper, for a line of only operations and delays.
//!
//! All such nodes take items one for one, so cycle k of every node fits in one row of a table. A row has each node's
//! start and then its finish. Every time that a start waits for lies a fixed distance before it in that table, so the
//! distances are worked out once. The table is a ring that holds only the latest rows, in 64 bits.

use std::ops::Range;
use std::sync::Arc;

use crate::analysis::Analysis;
use crate::model::{Inlet, Kind, Model, Moment, NodeId};
use crate::time::{Cycle, Ticks};

/// The most times in the ring, all of which a jump has to fill.
const MOST_HELD: usize = 1 << 15;
/// A cycle that is at most so far ahead is stepped to, and not jumped to.
const NEAR: Cycle = 256;
/// Each node has two places in a row: its start, and its finish.
const PLACES: usize = 2;
const START: usize = 0;
const FINISH: usize = 1;

pub struct RowStepper {
    pub analysis: Arc<Analysis>,
    pub roots: Vec<NodeId>,
    nodes: Vec<Needs>,
    /// Its length is a power of two.
    ring: Vec<i64>,
    /// How many rows back a start may have to look.
    depth: Cycle,
    next_cycle: Cycle,
    /// For each root, the times of the cycles that were last run.
    last_run: Vec<RootTimes>,
}

#[derive(Clone, Default)]
pub struct RootTimes {
    pub starts: Vec<Ticks>,
    pub finishes: Vec<Ticks>,
    pub leaves: Vec<Ticks>,
}

/// What one node waits for, as distances back in the table.
struct Needs {
    /// From its own start: first its inputs, then a free machine, its cap and its previous start.
    to_start: Vec<usize>,
    /// From the end of its row: the starts that make room for its item.
    to_leave: Vec<usize>,
    /// For a node with at most three needs, and no pattern or pace.
    simple: Option<Simple>,
}

#[derive(Clone, Copy)]
struct Simple {
    /// Fewer than three needs are made up by repeating the last.
    to_start: [usize; 3],
    work: i64,
}

impl RowStepper {
    /// `None` for a line that has a trigger function, has no closed form to jump with, or needs too many rows.
    pub fn new(analysis: &Arc<Analysis>, roots: &[NodeId]) -> Option<Self> {
        let model = &analysis.model;
        let width = PLACES * model.node_count();
        if width > MOST_HELD {
            return None;
        }
        let mut nodes = Vec::new();
        for (node, ahead) in model.nodes().zip(model.buffers_ahead()) {
            nodes.push(Needs::of(analysis, node, &ahead)?);
        }
        let farthest = nodes.iter().flat_map(|needs| &needs.to_start).max()?;
        let depth = farthest / width + 2;
        let held = (depth + 1) * width;
        if held > MOST_HELD {
            return None;
        }
        Some(Self {
            analysis: Arc::clone(analysis),
            roots: roots.to_vec(),
            nodes,
            ring: vec![0; held.next_power_of_two()],
            depth: depth as Cycle,
            next_cycle: 0,
            last_run: vec![RootTimes::default(); roots.len()],
        })
    }

    pub fn batch(&self) -> Cycle {
        ((1 << 16) / self.nodes.len() as Cycle).clamp(1, NEAR)
    }

    pub fn last_run(&self, root: usize) -> &RootTimes {
        &self.last_run[root]
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.ring.capacity()
    }

    /// `None` if a time does not fit in 64 bits.
    pub fn run(&mut self, cycles: Range<Cycle>) -> Option<()> {
        if cycles.start < self.next_cycle || cycles.start - self.next_cycle > NEAR {
            self.jump_to(cycles.start)?;
        }
        for times in &mut self.last_run {
            times.starts.clear();
            times.finishes.clear();
            times.leaves.clear();
        }
        while self.next_cycle < cycles.end {
            self.fill_row(self.next_cycle)?;
            if self.next_cycle >= cycles.start {
                self.keep_roots(self.next_cycle);
            }
            self.next_cycle += 1;
        }
        Some(())
    }

    /// Where a node's start is. Places wrap round, as the ring does.
    fn place(&self, cycle: Cycle, node: NodeId) -> usize {
        let row = (cycle as usize).wrapping_mul(PLACES * self.nodes.len());
        row.wrapping_add(PLACES * node.index())
    }

    fn time_before(&self, place: usize, distance: usize) -> Ticks {
        self.ring[place.wrapping_sub(distance) & (self.ring.len() - 1)].into()
    }

    fn latest_before(&self, place: usize, distances: &[usize]) -> Ticks {
        let times = distances
            .iter()
            .map(|&distance| self.time_before(place, distance));
        times.max().unwrap_or(0)
    }

    fn keep_roots(&mut self, cycle: Cycle) {
        let end_of_row = self.place(cycle + 1, NodeId::at(0));
        for root in 0..self.roots.len() {
            let node = self.roots[root];
            let place = self.place(cycle, node);
            let start = self.time_before(place, 0);
            let finish = self.time_before(place.wrapping_add(FINISH), 0);
            let room = self.latest_before(end_of_row, &self.nodes[node].to_leave);
            let times = &mut self.last_run[root];
            times.starts.push(start);
            times.finishes.push(finish);
            times.leaves.push(finish.max(room));
        }
    }

    /// Fills the rows before a cycle from the analysis.
    fn jump_to(&mut self, target: Cycle) -> Option<()> {
        self.ring.fill(0);
        let mask = self.ring.len() - 1;
        for cycle in (target - self.depth).max(0)..target {
            for node in self.analysis.model.nodes() {
                let place = self.place(cycle, node) & mask;
                for (offset, moment) in [(START, Moment::Start), (FINISH, Moment::Finish)] {
                    let time = self.analysis.time_of(node, moment, cycle)?.ok()?;
                    self.ring[place + offset] = time.try_into().ok()?;
                }
            }
        }
        self.next_cycle = target;
        Some(())
    }

    fn fill_row(&mut self, cycle: Cycle) -> Option<()> {
        let mask = self.ring.len() - 1;
        let mut place = self.place(cycle, NodeId::at(0));
        // A set-up affects the first two cycles.
        let is_past_set_up = cycle > 1;
        for index in 0..self.nodes.len() {
            if is_past_set_up && let Some(simple) = &self.nodes[index].simple {
                let [input, second, third] = simple
                    .to_start
                    .map(|distance| self.ring[place.wrapping_sub(distance) & mask]);
                let start = second.max(third).max(input);
                self.ring[(place & mask) + START] = start;
                self.ring[(place & mask) + FINISH] = start.checked_add(simple.work)?;
            } else {
                self.fill_in_full(NodeId::at(index), cycle)?;
            }
            place = place.wrapping_add(PLACES);
        }
        Some(())
    }

    /// The start and the finish of any cycle, also one with a set-up, a pattern or a pace.
    #[inline(never)]
    fn fill_in_full(&mut self, node: NodeId, cycle: Cycle) -> Option<()> {
        let rule = self.analysis.timing.rule(node);
        let work = self.analysis.timing.duration(node, cycle);
        let needs = &self.nodes[node].to_start;
        let place = self.place(cycle, node);
        let place_before = self.place(cycle - 1, node);

        let mut start = self.latest_before(place, needs);
        if cycle == 1 {
            let inputs = &needs[..self.analysis.model.inputs(node).len()];
            let first_item = self.latest_before(place_before, inputs);
            start = start.max(first_item.checked_add(rule.kind.first() - rule.kind.time())?);
        }
        if let Some(pace) = rule.pace {
            start = start.max(pace.every.checked_mul(cycle)?.checked_add(pace.start)? - work);
        }
        let finish_before = self.time_before(place_before.wrapping_add(FINISH), 0);
        let finish = start.checked_add(work)?.max(finish_before);

        let place = place & (self.ring.len() - 1);
        self.ring[place + START] = start.try_into().ok()?;
        self.ring[place + FINISH] = finish.try_into().ok()?;
        Some(())
    }
}

impl Needs {
    /// `ahead` are the buffers that the node fills. `None` if it cannot be stepped in rows.
    fn of(analysis: &Analysis, node: NodeId, ahead: &[Inlet]) -> Option<Self> {
        let model = &analysis.model;
        let rule = analysis.timing.rule(node);
        if !rule.kind.takes_time() || !analysis.has_closed_form(node) {
            return None;
        }
        let width = PLACES * model.node_count();
        let distance = |other: NodeId, offset: usize, cycles_back: u32| {
            let own = cycles_back as usize * width + PLACES * node.index();
            own.checked_sub(PLACES * other.index() + offset)
        };

        let mut to_start = Vec::new();
        for inlet in model.inlets(node) {
            to_start.push(distance(model.producer(inlet), FINISH, model.stock(inlet))?);
        }
        if let Kind::Op { machines, .. } = rule.kind {
            // A machine is free once its last item is finished and has room in every buffer ahead.
            to_start.push(distance(node, FINISH, machines)?);
            for &inlet in ahead {
                to_start.push(distance(
                    inlet.node,
                    START,
                    machines + free_places(model, inlet)?,
                )?);
            }
        }
        if let Some((until, limit)) = model.cap(node) {
            to_start.push(distance(until, FINISH, limit)?);
        }
        if !matches!(rule.kind, Kind::Op { machines: 1, .. }) {
            to_start.push(distance(node, START, 1)?);
        }

        let mut to_leave = Vec::new();
        for &inlet in ahead {
            let rows_back = free_places(model, inlet)? as usize + 1;
            to_leave.push(rows_back * width - PLACES * inlet.node.index());
        }

        let mut simple = None;
        if to_start.len() <= 3 && analysis.timing.pattern(node).is_none() && rule.pace.is_none() {
            simple = Some(Simple {
                to_start: std::array::from_fn(|need| to_start[need.min(to_start.len() - 1)]),
                work: rule.kind.time().try_into().ok()?,
            });
        }
        Some(Self {
            to_start,
            to_leave,
            simple,
        })
    }
}

/// The places of a buffer that are empty at time 0.
fn free_places(model: &Model, inlet: Inlet) -> Option<u32> {
    Some(model.buffer(inlet)? - model.stock(inlet))
}
