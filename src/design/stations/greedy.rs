//! A quick first grouping: each station takes the longest task that is ready and fits, again and again.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::groups::{Capacity, Group};
use super::tasks::Tasks;

/// A station that may have more workers gets one more while its idle time is above one part in so many of a takt.
const TOLERATED_IDLE: i64 = 20;

/// The longest task orders last, and among equals the most urgent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ReadyTask {
    time: i64,
    number: Reverse<usize>,
}

/// The tasks whose predecessors are all placed.
struct Ready<'a> {
    tasks: &'a Tasks,
    by_time: BTreeSet<ReadyTask>,
    /// For each task, how many of its predecessors are not placed yet.
    waits_for: Vec<usize>,
}

impl<'a> Ready<'a> {
    fn new(tasks: &'a Tasks) -> Self {
        let mut ready = Self {
            tasks,
            by_time: BTreeSet::new(),
            waits_for: tasks.predecessors.iter().map(Vec::len).collect(),
        };
        for task in 0..tasks.count() {
            ready.add_if_ready(task);
        }
        ready
    }

    fn add_if_ready(&mut self, task: usize) {
        if self.waits_for[task] == 0 {
            self.by_time.insert(ReadyTask {
                time: self.tasks.times[task],
                number: Reverse(task),
            });
        }
    }

    fn take_longest_within(&mut self, room: i64) -> Option<usize> {
        let greatest = ReadyTask {
            time: room,
            number: Reverse(0),
        };
        let longest = *self.by_time.range(..=greatest).next_back()?;
        self.by_time.remove(&longest);
        let Reverse(task) = longest.number;
        for &successor in &self.tasks.successors[task] {
            self.waits_for[successor] -= 1;
            self.add_if_ready(successor);
        }
        Some(task)
    }
}

/// Every task must fit into the largest station.
pub fn grouping(tasks: &Tasks, capacity: Capacity) -> Vec<Group> {
    let mut ready = Ready::new(tasks);
    let mut groups = Vec::new();
    while !ready.by_time.is_empty() {
        let mut taken = Vec::new();
        let mut room = 0;
        for _ in 0..capacity.most_workers {
            room += capacity.takt;
            while let Some(task) = ready.take_longest_within(room) {
                room -= tasks.times[task];
                taken.push(task);
            }
            if room * TOLERATED_IDLE <= capacity.takt && !taken.is_empty() {
                break;
            }
        }
        groups.push(tasks.group(taken, capacity));
    }
    groups
}
