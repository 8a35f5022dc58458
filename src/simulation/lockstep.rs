//! A run of a line whose nodes all take items one for one.
//!
//! Each row holds one more start and finish of every node. Each start is the latest of a few times at
//! fixed distances before it, so a row costs a few instructions for each node.

use super::draws::Draws;
use super::layout::{BLOCK, FINISH, LENGTH, Layout, SLOTS, Tap};
use super::plan::Plan;
use super::tally::Tally;
use crate::model::{Kind, NodeId};

pub struct Lockstep<'a> {
    plan: &'a Plan,
    layout: &'a Layout,
    /// In the order of the steps.
    draws: Vec<Draws<'a>>,
    rows: Vec<f64>,
    /// The next row, and its cycle.
    row: usize,
    cycle: usize,
    /// For each step, when its set-up ends.
    set_up_ends: Vec<f64>,
    /// For each step where items overtake, the ends of the cycles that are still in the race.
    racing: Vec<Vec<f64>>,
}

#[inline(always)]
fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl<'a> Lockstep<'a> {
    pub fn new(plan: &'a Plan, layout: &'a Layout, stream: (u64, u64)) -> Self {
        let draws = layout
            .steps
            .iter()
            .map(|step| Draws::new(&plan.nodes[step.node].clocks, stream))
            .collect();
        let row = layout.reach + layout.merging;
        let (set_up_ends, racing) = (
            vec![0.0; layout.steps.len()],
            layout
                .steps
                .iter()
                .map(|step| vec![0.0; step.ahead])
                .collect(),
        );
        let mut run = Self {
            plan,
            layout,
            draws,
            rows: vec![0.0; row * layout.width],
            row,
            cycle: 0,
            set_up_ends,
            racing,
        };
        run.advance(layout.skew, None);
        run
    }

    fn time(&self, row: usize, node: NodeId, slot: usize) -> f64 {
        let tap = self.layout.tap(node, slot, 0);
        self.rows[(row - tap.rows) * self.layout.width + tap.slot]
    }

    pub fn advance(&mut self, mut cycles: usize, mut tally: Option<&mut Tally>) -> f64 {
        let Layout {
            width,
            reach,
            merging,
            ..
        } = *self.layout;
        let full = reach + 3 * merging;
        while cycles > 0 {
            if self.row == full {
                tally.iter_mut().for_each(|tally| self.trace_back(tally));
                self.rows.copy_within(2 * merging * width.., 0);
                self.row -= 2 * merging;
            }
            let rows = self.row..self.row + cycles.min(BLOCK).min(full - self.row);
            self.rows.resize(self.rows.len().max(rows.end * width), 0.0);
            for (position, draws) in self.draws.iter_mut().enumerate() {
                // Until its first cycle a node's rows are all 0.
                let first = (rows.start
                    + self.layout.steps[position].late.saturating_sub(self.cycle))
                .min(rows.end);
                let block = self.rows[first * width..rows.end * width].chunks_exact_mut(width);
                let (work, down) = draws.fill(block.map(|row| &mut row[SLOTS * position + LENGTH]));
                if let Some(own) = tally
                    .as_deref_mut()
                    .map(|tally| &mut tally.nodes[self.layout.steps[position].node])
                {
                    (own.work, own.down) = (own.work + work, own.down + down);
                }
            }
            rows.clone().for_each(|row| self.step(row));
            tally
                .iter_mut()
                .for_each(|tally| self.add_up(rows.clone(), tally));
            (self.row, cycles) = (rows.end, cycles - rows.len());
        }
        self.time(self.row - 1, self.plan.model.final_node(), FINISH)
    }

    #[inline(always)]
    fn step(&mut self, row: usize) {
        let (layout, mut at, mut last_finish) = (self.layout, row * self.layout.width, None);
        for (position, step) in layout.steps.iter().enumerate() {
            let (before, own) = self.rows.split_at_mut(at);
            let back = |distance: usize| before[at.wrapping_sub(distance)];
            // Down a chain, each finish is handed on in a register.
            let item = last_finish
                .filter(|_| step.near[0] == SLOTS - FINISH)
                .unwrap_or_else(|| back(step.near[0]));
            let start = later(later(back(step.near[1]), back(step.near[2])), item);
            let Some([own_start, finish, length]) = own.first_chunk_mut() else {
                return;
            };
            (*own_start, *finish) = (start, start + *length);
            last_finish = Some(*finish);
            if step.is_special {
                self.mend(position, at);
                last_finish = None;
            }
            at += SLOTS;
        }
        self.cycle += 1;
    }

    /// Adds what most nodes do not have: more needs, a pace, and several machines.
    #[inline(never)]
    fn mend(&mut self, position: usize, at: usize) {
        let (step, width, length) = (
            &self.layout.steps[position],
            self.layout.width,
            self.rows[at + LENGTH],
        );
        let (station, Some(cycle)) = (
            &self.plan.nodes[step.node],
            self.cycle.checked_sub(step.late),
        ) else {
            return;
        };
        let mut start = step.far.iter().fold(self.rows[at], |start, distance| {
            later(start, self.rows[at - distance])
        });
        match station.clocks.set_up {
            Some(set_up) if cycle == 0 => self.set_up_ends[position] = start + set_up,
            _ => {
                start = later(
                    later(start, self.set_up_ends[position]),
                    self.rows[at - width],
                )
            }
        }
        start = station.pace.map_or(start, |pace| {
            later(start, pace.start + pace.every * cycle as f64 - length)
        });
        let mut soonest = start + length;
        for other in &mut self.racing[position] {
            (*other, soonest) = (
                later(*other, soonest),
                if *other < soonest { *other } else { soonest },
            );
        }
        (self.rows[at], self.rows[at + FINISH]) =
            (start, later(soonest, self.rows[at + FINISH - width]));
    }

    /// For each of `rows`, the time of a tap.
    #[inline(always)]
    fn column(&self, rows: &std::ops::Range<usize>, tap: Tap) -> impl Iterator<Item = f64> + '_ {
        let width = self.layout.width;
        self.rows[(rows.start - tap.rows) * width..(rows.end - tap.rows) * width]
            .chunks_exact(width)
            .map(move |row| row[tap.slot])
    }

    fn add_up(&self, rows: std::ops::Range<usize>, tally: &mut Tally) {
        let (model, layout) = (&self.plan.model, self.layout);
        let tap = |node: NodeId, slot, cycles| layout.tap(node, slot, cycles);
        let span = |node, slot| {
            self.time(rows.end - 1, node, slot) - self.time(rows.start - 1, node, slot)
        };
        let (mut leaves, last) = ([0.0; BLOCK], model.final_node());
        for node in model.nodes() {
            let (kind, own) = (model.rule(node).kind, &mut tally.nodes[node]);
            own.span += span(node, FINISH);
            let leaves = &mut leaves[..rows.len()];
            match layout.leaving[node][..] {
                // The commonest case needs no pass of its own.
                [finish, room] if kind != Kind::And && kind.machines() == 1 => {
                    own.blocked += self
                        .column(&rows, room)
                        .zip(self.column(&rows, finish))
                        .map(|(room, finish)| later(room - finish, 0.0))
                        .sum::<f64>();
                }
                [_] if kind != Kind::And && kind.machines() == 1 => {}
                ref taps => {
                    leaves.fill(0.0);
                    taps.iter().for_each(|&tap| {
                        leaves
                            .iter_mut()
                            .zip(self.column(&rows, tap))
                            .for_each(|(leave, time)| *leave = later(*leave, time))
                    });
                    let done = self
                        .column(&rows, tap(node, 0, 0))
                        .zip(self.column(&rows, tap(node, LENGTH, 0)))
                        .map(|(start, length)| start + length);
                    own.blocked += leaves
                        .iter()
                        .zip(done)
                        .map(|(leave, done)| leave - done)
                        .sum::<f64>();
                }
            }
            if model.inputs(node).is_empty() {
                own.under_way += self
                    .column(&rows, tap(last, FINISH, 0))
                    .zip(self.column(&rows, tap(node, 0, 0)))
                    .map(|(out, start)| out - start)
                    .sum::<f64>();
            }
            for inlet in model.inlets(node) {
                let (queue, arrival) = (
                    &mut tally.queues[self.plan.nodes[node].first_queue + inlet.position],
                    tap(model.producer(inlet), FINISH, model.stock(inlet) as usize),
                );
                // Item k is taken at the latest of these, and enters the buffer once item k - buffer is taken.
                let own_start = [tap(node, 0, 0)];
                let taking = if kind == Kind::And {
                    &layout.leaving[node][..]
                } else {
                    &own_start
                };
                let taken = |row: usize, back: usize| {
                    taking.iter().fold(0.0, |time, tap| {
                        later(
                            time,
                            row.checked_sub(back + tap.rows)
                                .map_or(0.0, |row| self.rows[row * layout.width + tap.slot]),
                        )
                    })
                };
                let buffer = model.buffer(inlet).map(|buffer| buffer as usize);
                queue.span += span(node, 0);
                queue.waits += match buffer {
                    Some(0) => continue,
                    Some(buffer)
                        if kind != Kind::And
                            && buffer + layout.skew < layout.reach + layout.merging =>
                    {
                        let enters = self
                            .column(&rows, arrival)
                            .zip(self.column(&rows, tap(node, 0, buffer)))
                            .map(|(a, b)| later(a, b));
                        self.column(&rows, own_start[0])
                            .zip(enters)
                            .map(|(taken, enters)| taken - enters)
                            .sum::<f64>()
                    }
                    _ => rows
                        .clone()
                        .zip(self.column(&rows, arrival))
                        .map(|(row, arrives)| {
                            taken(row, 0) - later(arrives, buffer.map_or(0.0, |it| taken(row, it)))
                        })
                        .sum(),
                };
                for (row, arrives) in rows.clone().zip(self.column(&rows, arrival)) {
                    if queue.longest >= buffer.map_or(f64::INFINITY, |buffer| buffer as f64) {
                        break;
                    }
                    while taken(row, queue.longest as usize) > arrives {
                        let is_followed = queue.longest as usize + layout.skew
                            < layout.reach + layout.merging - 1;
                        queue.longest = if is_followed {
                            queue.longest + 1.0
                        } else {
                            f64::INFINITY
                        };
                        if !is_followed || Some(queue.longest as usize) == buffer {
                            break;
                        }
                    }
                }
            }
        }
    }

    /// Follows the critical path back from the latest output. Its newest rows may still change, so they count next time.
    fn trace_back(&self, tally: &mut Tally) {
        let Layout {
            width,
            reach,
            merging,
            ref steps,
            ..
        } = *self.layout;
        let mut at = (self.row - 1) * width
            + self
                .layout
                .tap(self.plan.model.final_node(), FINISH, 0)
                .slot;
        let mut slot = at % width;
        while at >= reach * width && self.rows[at] > 0.0 {
            let (step, time, is_counted) = (
                &steps[slot / SLOTS],
                self.rows[at],
                at < (reach + 2 * merging) * width,
            );
            let distance = match slot % SLOTS {
                // It is the end of this cycle, or of one that was overtaken.
                FINISH => (FINISH..=at)
                    .step_by(width)
                    .find(|back| time == self.rows[at - back] + self.rows[at - back + LENGTH])
                    .unwrap_or(width),
                // What no need explains was set by the node's pace or its previous start.
                _ => step
                    .near
                    .iter()
                    .chain(&step.far)
                    .copied()
                    .find(|distance| self.rows[at - distance] == time)
                    .unwrap_or(width),
            };
            tally.nodes[step.node].critical += if is_counted {
                time - self.rows[at - distance]
            } else {
                0.0
            };
            at -= distance;
            slot = if distance <= slot {
                slot - distance
            } else {
                at % width
            };
        }
    }
}
