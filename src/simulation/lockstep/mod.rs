//! The quick engine, for lines whose nodes all take items one for one.
//!
//! It needs no agenda of events. Each row of a table holds one more cycle of every node, and each start is the
//! latest of a few times at fixed distances before it. So a cycle costs a few instructions.
//!
//! A `station` draws the lengths of one node's cycles, `layout` works out the distances, and this file fills the rows.
//! `measure` adds finished rows to a tally, and
//! `critical_path` traces which nodes the output waited for.

mod critical_path;
mod layout;
mod measure;
mod station;

use std::ops::Range;

use super::draws::Stream;
use super::plan::Plan;
use super::tally::Tally;
use crate::model::NodeId;
pub use layout::Layout;
use layout::{BLOCK, FINISH, LENGTH, SLOTS, START};
use station::CycleDraws;
pub use station::stations;

pub struct Lockstep<'a> {
    plan: &'a Plan,
    layout: &'a Layout,
    /// The latest rows, one after another. The rows before the first cycle are all 0.
    table: Vec<f64>,
    next_row: usize,
    /// How many rows were filled since the run began.
    rows_done: usize,
    /// For each step, the lengths of its cycles.
    draws: Vec<CycleDraws<'a>>,
    /// For each step, when its set-up ends.
    set_up_ends: Vec<f64>,
    /// For each step where items overtake, the ends of the cycles that have started and not yet finished.
    unfinished: Vec<Vec<f64>>,
}

/// As `f64::max`, but one instruction, since no time is NaN.
#[inline(always)]
fn later(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

impl<'a> Lockstep<'a> {
    pub fn new(plan: &'a Plan, layout: &'a Layout, stream: Stream) -> Self {
        let steps = &layout.steps;
        let mut run = Self {
            plan,
            layout,
            table: vec![0.0; layout.rows_kept() * layout.width],
            next_row: layout.rows_kept(),
            rows_done: 0,
            draws: steps
                .iter()
                .map(|step| CycleDraws::new(&layout.stations[step.node], stream))
                .collect(),
            set_up_ends: vec![0.0; steps.len()],
            unfinished: steps.iter().map(|step| vec![0.0; step.lookahead]).collect(),
        };
        // From here on, each row completes one cycle of every node.
        run.advance(layout.skew, None);
        run
    }

    /// Runs so many more cycles, and returns when the final node finishes the last of them.
    pub fn advance(&mut self, cycles: usize, mut tally: Option<&mut Tally>) -> f64 {
        let most_rows = self.layout.reach + 3 * self.layout.merging;
        let mut left = cycles;
        while left > 0 {
            if self.next_row == most_rows {
                if let Some(tally) = &mut tally {
                    self.trace_critical_path(tally);
                }
                self.drop_old_rows();
            }
            let count = left.min(BLOCK).min(most_rows - self.next_row);
            let rows = self.next_row..self.next_row + count;
            self.draw_lengths(&rows, tally.as_deref_mut());
            for row in rows.clone() {
                self.fill_row(row);
            }
            if let Some(tally) = &mut tally {
                self.measure(&rows, tally);
            }
            self.next_row = rows.end;
            left -= count;
        }
        self.time(self.next_row - 1, self.plan.model.final_node(), FINISH)
    }

    /// A time of the cycle that `row` completes.
    fn time(&self, row: usize, node: NodeId, slot: usize) -> f64 {
        let tap = self.layout.tap(node, slot, 0);
        self.table[(row - tap.rows_back) * self.layout.width + tap.column]
    }

    fn drop_old_rows(&mut self) {
        let dropped = 2 * self.layout.merging;
        self.table.copy_within(dropped * self.layout.width.., 0);
        self.next_row -= dropped;
    }

    fn draw_lengths(&mut self, rows: &Range<usize>, mut tally: Option<&mut Tally>) {
        let width = self.layout.width;
        if self.table.len() < rows.end * width {
            self.table.resize(rows.end * width, 0.0);
        }
        for (position, step) in self.layout.steps.iter().enumerate() {
            let rows_before_first_cycle = step.late.saturating_sub(self.rows_done);
            let first = (rows.start + rows_before_first_cycle).min(rows.end);
            let lengths = self.table[first * width..rows.end * width]
                .chunks_exact_mut(width)
                .map(|row| &mut row[SLOTS * position + LENGTH]);
            let total = self.draws[position].fill(lengths);
            if let Some(tally) = &mut tally {
                tally.nodes[step.node].work += total.work;
                tally.nodes[step.node].down += total.down;
            }
        }
    }

    /// Sets the start and the finish of every node in a row whose lengths are drawn.
    #[inline(always)]
    fn fill_row(&mut self, row: usize) {
        let layout = self.layout;
        let mut at = row * layout.width;
        // Most nodes take their item from the step just before. Handing that finish on, and not reading it back
        // from the table, shortens the chain of instructions that each row must wait for.
        let mut finish_before = None;
        for (position, step) in layout.steps.iter().enumerate() {
            let (earlier, own) = self.table.split_at_mut(at);
            let back = |distance: usize| earlier[at.wrapping_sub(distance)];
            let [first, second, third] = step.first_needs;
            let first_need = match finish_before {
                Some(finish) if first == SLOTS - FINISH => finish,
                _ => back(first),
            };
            let start = later(later(back(second), back(third)), first_need);
            let own = &mut own[..SLOTS];
            let finish = start + own[LENGTH];
            own[START] = start;
            own[FINISH] = finish;
            finish_before = Some(finish);
            if step.is_special {
                self.apply_special_rules(position, at);
                finish_before = None;
            }
            at += SLOTS;
        }
        self.rows_done += 1;
    }

    /// Corrects the start and finish at `at` for what most nodes do not have: more needs, a pace, several machines.
    #[inline(never)]
    fn apply_special_rules(&mut self, position: usize, at: usize) {
        let step = &self.layout.steps[position];
        let Some(cycle) = self.rows_done.checked_sub(step.late) else {
            return;
        };
        let station = &self.layout.stations[step.node];
        let length = self.table[at + LENGTH];
        let previous_start = self.table[at + START - self.layout.width];
        let previous_finish = self.table[at + FINISH - self.layout.width];

        let mut start = self.table[at + START];
        for distance in &step.more_needs {
            start = later(start, self.table[at - distance]);
        }
        match station.set_up {
            Some(set_up) if cycle == 0 => self.set_up_ends[position] = start + set_up,
            _ => start = later(later(start, self.set_up_ends[position]), previous_start),
        }
        if let Some(pace) = station.pace {
            start = later(start, pace.start + pace.every * cycle as f64 - length);
        }

        // Of this cycle and the unfinished ones, the one that ends first gives the next finish.
        let mut earliest_end = start + length;
        for end in &mut self.unfinished[position] {
            if *end < earliest_end {
                std::mem::swap(end, &mut earliest_end);
            }
        }
        self.table[at + START] = start;
        self.table[at + FINISH] = later(earliest_end, previous_finish);
    }
}
