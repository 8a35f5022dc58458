//! Tidies a grouping without making it worse: evens out the loads, and splits stations of several workers.

use std::ops::RangeInclusive;

use super::groups::{Capacity, Group};
use super::tasks::Tasks;

/// The most pairs of tasks that are looked at.
const MOST_TRIES: usize = 5_000_000;

struct Row<'a> {
    tasks: &'a Tasks,
    groups: &'a mut [Group],
    /// For each task, the position of its station.
    station_of: Vec<usize>,
    /// For each station.
    loads: Vec<i64>,
}

/// Moves and swaps tasks from busier stations to less busy ones. Every task stays after its predecessors, and no
/// worker gets more to do than the busiest had.
pub fn level_loads(tasks: &Tasks, groups: &mut [Group]) {
    let mut row = Row::new(tasks, groups);
    let mut tries = 0;
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for task in 0..tasks.count() {
            for station in row.allowed_stations(task) {
                tries += 1 + row.groups[station].tasks.len();
                if tries > MOST_TRIES {
                    return;
                }
                if row.swap_or_move(task, station) {
                    has_changed = true;
                    break;
                }
            }
        }
    }
}

impl<'a> Row<'a> {
    fn new(tasks: &'a Tasks, groups: &'a mut [Group]) -> Self {
        let mut station_of = vec![0; tasks.count()];
        for (station, group) in groups.iter().enumerate() {
            for &task in &group.tasks {
                station_of[task] = station;
            }
        }
        Self {
            tasks,
            station_of,
            loads: groups
                .iter()
                .map(|group| tasks.load(&group.tasks))
                .collect(),
            groups,
        }
    }

    /// From the last station of its predecessors to the first of its successors.
    fn allowed_stations(&self, task: usize) -> RangeInclusive<usize> {
        let station = |&task: &usize| self.station_of[task];
        let first = self.tasks.predecessors[task].iter().map(station).max();
        let last = self.tasks.successors[task].iter().map(station).min();
        first.unwrap_or(0)..=last.unwrap_or(self.groups.len() - 1)
    }

    /// Brings a task to the station `to`, in exchange for a shorter one or alone, if that evens the two out.
    fn swap_or_move(&mut self, task: usize, to: usize) -> bool {
        let from = self.station_of[task];
        let partner = self.groups[to]
            .tasks
            .iter()
            .copied()
            .find(|&other| self.is_good_swap(task, other));
        if partner.is_none() && !self.evens_out(from, to, self.tasks.times[task]) {
            return false;
        }
        self.place(task, to);
        if let Some(partner) = partner {
            self.place(partner, from);
        }
        true
    }

    fn is_good_swap(&self, task: usize, other: usize) -> bool {
        let from = self.station_of[task];
        self.evens_out(
            from,
            self.station_of[other],
            self.tasks.times[task] - self.tasks.times[other],
        ) && self.allowed_stations(other).contains(&from)
            && !self.tasks.successors[task].contains(&other)
            && !self.tasks.predecessors[task].contains(&other)
    }

    /// Whether the workers of `to`, with so much more time, would still be less busy than those of `from` are now.
    fn evens_out(&self, from: usize, to: usize, time: i64) -> bool {
        let workers = |station: usize| self.groups[station].workers as i64;
        time > 0 && (self.loads[to] + time) * workers(from) < self.loads[from] * workers(to)
    }

    fn place(&mut self, task: usize, to: usize) {
        let from = self.station_of[task];
        self.groups[from].tasks.retain(|&other| other != task);
        self.loads[from] -= self.tasks.times[task];
        self.groups[to].tasks.push(task);
        self.loads[to] += self.tasks.times[task];
        self.station_of[task] = to;
    }
}

/// Splits each station wherever its parts need no more workers than the whole. Every worker of a station must
/// learn all its tasks and have all its tools, so smaller stations are cheaper.
pub fn split_where_free(tasks: &Tasks, groups: Vec<Group>, capacity: Capacity) -> Vec<Group> {
    let mut split = Vec::new();
    for mut group in groups {
        if group.workers == 1 {
            split.push(group);
            continue;
        }
        // In the order of their numbers, the tasks come after their predecessors.
        group.tasks.sort_unstable();
        let mut load_left = tasks.load(&group.tasks);
        let mut part = Vec::new();
        let mut load_of_part = 0;
        for task in group.tasks {
            let workers_apart =
                capacity.workers_for(load_of_part) + capacity.workers_for(load_left - load_of_part);
            if load_of_part > 0 && workers_apart <= capacity.workers_for(load_left) {
                split.push(tasks.group(std::mem::take(&mut part), capacity));
                load_left -= load_of_part;
                load_of_part = 0;
            }
            part.push(task);
            load_of_part += tasks.times[task];
        }
        split.push(tasks.group(part, capacity));
    }
    split
}
