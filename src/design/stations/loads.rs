//! The loads worth trying for the next station.
//!
//! A load is worth trying if no further ready task would fit, if none of its tasks could give way to one that
//! dominates it, and if it wastes no more time than is allowed. Some best grouping is made of such loads alone.

use super::sets::{self, common_members, has, non_members, words_for};
use super::sums::SubsetSums;
use super::tasks::Tasks;

/// The station to fill.
#[derive(Clone, Copy, Default)]
pub struct Vacancy {
    /// The time that its workers have.
    pub capacity: i64,
    /// The position of its last worker, counted along the whole line.
    pub last_worker: usize,
}

/// One way to fill it.
pub struct Load<'a> {
    pub tasks: &'a [usize],
    /// All tasks that are placed, here or before.
    pub placed: &'a [u64],
    pub idle: i64,
}

/// Lists loads. It is kept from one station to the next for the sake of its memory.
pub struct Loads<'a> {
    tasks: &'a Tasks,
    /// For each task, the last position along the line at which the first worker of its station can stand.
    deadlines: &'a [usize],
    vacancy: Vacancy,
    /// The tasks that could be in this station, in the order of their numbers.
    candidates: Vec<usize>,
    /// For each task that is not placed, the longest chain of such tasks that ends with it.
    chain_times: Vec<i64>,
    sums: SubsetSums,
    load: Vec<usize>,
    placed: Vec<u64>,
    /// The tasks that were ready and were left out of the load.
    passed_over: Vec<u64>,
    /// The most idle time that is still of interest. It is negative once no load is.
    most_idle: i64,
    /// What is left of the work that was allowed. If it is negative, loads may have been missed.
    pub steps_left: i64,
}

impl<'a> Loads<'a> {
    pub fn new(tasks: &'a Tasks, deadlines: &'a [usize]) -> Self {
        Self {
            tasks,
            deadlines,
            vacancy: Vacancy::default(),
            candidates: Vec::new(),
            chain_times: vec![0; tasks.count()],
            sums: SubsetSums::default(),
            load: Vec::new(),
            placed: vec![0; words_for(tasks.count())],
            passed_over: vec![0; words_for(tasks.count())],
            most_idle: 0,
            steps_left: 0,
        }
    }

    /// Shows `visit` each load that can follow the `placed` tasks, until the steps run out. `visit` returns the most
    /// idle time that is of interest from then on.
    pub fn for_each(
        &mut self,
        placed: &[u64],
        vacancy: Vacancy,
        most_idle: i64,
        visit: &mut impl FnMut(Load) -> i64,
    ) {
        let tasks = self.tasks;
        self.vacancy = vacancy;
        self.most_idle = most_idle;
        self.placed.copy_from_slice(placed);
        self.candidates.clear();
        for task in non_members(placed, tasks.count()) {
            let unplaced = tasks.predecessors[task]
                .iter()
                .filter(|&&before| !has(placed, before));
            let longest_before = unplaced.map(|&before| self.chain_times[before]).max();
            self.chain_times[task] = longest_before.unwrap_or(0) + tasks.times[task];
            if self.chain_times[task] <= vacancy.capacity {
                self.candidates.push(task);
            } else if self.is_due(task) {
                return;
            }
        }
        self.sums.reset(
            self.candidates.iter().map(|&task| tasks.times[task]),
            vacancy.capacity,
        );
        self.extend(0, vacancy.capacity, i64::MAX, visit);
    }

    /// Whether the next station would be too late for the task.
    fn is_due(&self, task: usize) -> bool {
        self.deadlines[task] <= self.vacancy.last_worker
    }

    fn is_ready(&self, task: usize) -> bool {
        self.tasks.predecessors[task]
            .iter()
            .all(|&before| has(&self.placed, before))
    }

    /// Goes through all ways to add candidates from position `from` on to the load, which has `room` left.
    ///
    /// The load must end with an idle time below `idle_limit`. With more, a task that was passed over would fit,
    /// either as well or in the place of one that it dominates.
    fn extend(
        &mut self,
        from: usize,
        room: i64,
        mut idle_limit: i64,
        visit: &mut impl FnMut(Load) -> i64,
    ) {
        self.steps_left -= 1;
        let mut position = from;
        let mut can_end_here = true;
        while let Some(&task) = self.candidates.get(position) {
            let time = self.tasks.times[task];
            if time <= room && self.is_ready(task) {
                let idle = self.most_idle.min(idle_limit - 1);
                if idle < 0
                    || self.steps_left < 0
                    || !self.sums.can_make(position, room - idle, room)
                {
                    can_end_here = false;
                    break;
                }
                self.extend_with(position, room, idle_limit, visit);
                idle_limit = idle_limit.min(time);
                sets::insert(&mut self.passed_over, task);
            } else if time > room && time < self.vacancy.capacity && self.is_ready(task) {
                // It may still fit in the place of a later task.
                sets::insert(&mut self.passed_over, task);
            }
            position += 1;
            if self.is_due(task) {
                can_end_here = false;
                break;
            }
        }
        if can_end_here && room < idle_limit && room <= self.most_idle {
            self.most_idle = visit(Load {
                tasks: &self.load,
                placed: &self.placed,
                idle: room,
            });
        }
        for &task in &self.candidates[from..position] {
            sets::remove(&mut self.passed_over, task);
        }
    }

    /// Goes through the loads that take the candidate at `position` next.
    #[inline(always)]
    fn extend_with(
        &mut self,
        position: usize,
        room: i64,
        mut idle_limit: i64,
        visit: &mut impl FnMut(Load) -> i64,
    ) {
        let tasks = self.tasks;
        let task = self.candidates[position];
        let time = tasks.times[task];
        for dominator in common_members(tasks.dominators.get(task), &self.passed_over) {
            idle_limit = idle_limit.min(tasks.times[dominator] - time);
        }
        let idle = self.most_idle.min(idle_limit - 1);
        let room = room - time;
        if idle < 0 || !self.sums.can_make(position + 1, room - idle, room) {
            return;
        }
        sets::insert(&mut self.placed, task);
        self.load.push(task);
        self.extend(position + 1, room, idle_limit, visit);
        self.load.pop();
        sets::remove(&mut self.placed, task);
    }
}
