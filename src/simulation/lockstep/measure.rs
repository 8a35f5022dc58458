//! Adds a block of finished rows to a tally: blocked time, work in progress, and the queues.

use std::ops::Range;

use super::layout::{BLOCK, FINISH, LENGTH, START, Tap};
use super::{Lockstep, later};
use crate::model::{Inlet, Kind, NodeId};
use crate::simulation::tally::{QueueTally, Tally};

/// Where the times of one queue's items are.
struct QueueTaps<'a> {
    /// When the producer finishes an item.
    arrival: Tap,
    /// The consumer takes it at the latest of these.
    taking: &'a [Tap],
    buffer: Option<usize>,
}

impl Lockstep<'_> {
    pub(super) fn measure(&self, rows: &Range<usize>, tally: &mut Tally) {
        let model = &self.plan.model;
        for node in model.nodes() {
            let own = &mut tally.nodes[node];
            own.span += self.span(rows, node, FINISH);
            own.blocked += self.blocked_time(rows, node);
            if model.inputs(node).is_empty() {
                own.under_way += self.lead_times(rows, node);
            }
            for inlet in model.inlets(node) {
                let queue = self.layout.stations[node].first_queue + inlet.position;
                self.measure_queue(rows, inlet, &mut tally.queues[queue]);
            }
        }
    }

    /// The time of a tap in each of the rows.
    #[inline(always)]
    fn column(&self, rows: &Range<usize>, tap: Tap) -> impl Iterator<Item = f64> + '_ {
        let width = self.layout.width;
        self.table[(rows.start - tap.rows_back) * width..(rows.end - tap.rows_back) * width]
            .chunks_exact(width)
            .map(move |row| row[tap.column])
    }

    /// How far a node's starts or finishes have moved on during the rows.
    fn span(&self, rows: &Range<usize>, node: NodeId, slot: usize) -> f64 {
        self.time(rows.end - 1, node, slot) - self.time(rows.start - 1, node, slot)
    }

    /// The time from the end of each cycle's work until its item leaves.
    fn blocked_time(&self, rows: &Range<usize>, node: NodeId) -> f64 {
        let kind = self.plan.model.rule(node).kind;
        let finishes_when_work_ends = kind != Kind::And && kind.machines() == 1;
        match self.layout.leaving[node][..] {
            [_finish] if finishes_when_work_ends => 0.0,
            [finish, room] if finishes_when_work_ends => self
                .column(rows, room)
                .zip(self.column(rows, finish))
                .map(|(room, finish)| later(room - finish, 0.0))
                .sum(),
            _ => self.blocked_time_in_general(rows, node),
        }
    }

    fn blocked_time_in_general(&self, rows: &Range<usize>, node: NodeId) -> f64 {
        let mut leaves = [0.0; BLOCK];
        for &tap in &self.layout.leaving[node] {
            for (leave, time) in leaves.iter_mut().zip(self.column(rows, tap)) {
                *leave = later(*leave, time);
            }
        }
        let starts = self.column(rows, self.layout.tap(node, START, 0));
        let lengths = self.column(rows, self.layout.tap(node, LENGTH, 0));
        let work_ends = starts.zip(lengths).map(|(start, length)| start + length);
        leaves
            .iter()
            .zip(work_ends)
            .map(|(leave, end)| leave - end)
            .sum()
    }

    /// The sum of the times from a source's start to the finish of the same cycle at the final node.
    fn lead_times(&self, rows: &Range<usize>, source: NodeId) -> f64 {
        let starts = self.column(rows, self.layout.tap(source, START, 0));
        let outputs = self.column(
            rows,
            self.layout.tap(self.plan.model.final_node(), FINISH, 0),
        );
        outputs
            .zip(starts)
            .map(|(output, start)| output - start)
            .sum()
    }

    fn measure_queue(&self, rows: &Range<usize>, inlet: Inlet, tally: &mut QueueTally) {
        let model = &self.plan.model;
        let node = inlet.node;
        tally.span += self.span(rows, node, START);
        let buffer = model.buffer(inlet).map(|buffer| buffer as usize);
        if buffer == Some(0) {
            return;
        }
        // An `and` holds no item, so its inputs stay in their queues until its own item leaves.
        let own_start = [self.layout.tap(node, START, 0)];
        let taking = if model.rule(node).kind == Kind::And {
            &self.layout.leaving[node][..]
        } else {
            &own_start
        };
        let queue = QueueTaps {
            arrival: self
                .layout
                .tap(model.producer(inlet), FINISH, model.stock(inlet) as usize),
            taking,
            buffer,
        };
        tally.waits += self.waiting_time(rows, &queue);
        tally.longest = self.longest_length(rows, &queue, tally.longest);
    }

    /// When the item so many before that of `row` was taken. It is 0 for an item older than the table.
    fn taken(&self, queue: &QueueTaps, row: usize, items_back: usize) -> f64 {
        let mut time = 0.0;
        for tap in queue.taking {
            if let Some(row) = row.checked_sub(items_back + tap.rows_back) {
                time = later(time, self.table[row * self.layout.width + tap.column]);
            }
        }
        time
    }

    /// Item k waits from when it enters the buffer until it is taken. It enters once it has arrived and
    /// item `k - buffer` is taken.
    fn waiting_time(&self, rows: &Range<usize>, queue: &QueueTaps) -> f64 {
        let arrivals = self.column(rows, queue.arrival);
        if let &[taking] = queue.taking
            && let Some(buffer) = queue.buffer
            && buffer + self.layout.skew < self.layout.rows_kept()
        {
            // This is the usual case, and whole columns are quicker to read than single times.
            let room = Tap {
                rows_back: taking.rows_back + buffer,
                ..taking
            };
            let entries = arrivals
                .zip(self.column(rows, room))
                .map(|(arrival, room)| later(arrival, room));
            return self
                .column(rows, taking)
                .zip(entries)
                .map(|(taken, entry)| taken - entry)
                .sum();
        }
        let mut total = 0.0;
        for (row, arrival) in rows.clone().zip(arrivals) {
            let room = queue
                .buffer
                .map_or(0.0, |buffer| self.taken(queue, row, buffer));
            total += self.taken(queue, row, 0) - later(arrival, room);
        }
        total
    }

    /// The greatest length so far, which was `known` before these rows. Infinite if it outgrows the table.
    fn longest_length(&self, rows: &Range<usize>, queue: &QueueTaps, known: f64) -> f64 {
        let capacity = queue.buffer.map_or(f64::INFINITY, |buffer| buffer as f64);
        if known >= capacity {
            return known;
        }
        let mut longest = known as usize;
        for (row, arrival) in rows.clone().zip(self.column(rows, queue.arrival)) {
            // If the item `longest` places ahead is still there when this one arrives, that is a new record.
            while self.taken(queue, row, longest) > arrival {
                if longest + self.layout.skew + 1 >= self.layout.rows_kept() {
                    return f64::INFINITY;
                }
                longest += 1;
                if Some(longest) == queue.buffer {
                    return capacity;
                }
            }
        }
        longest as f64
    }
}
