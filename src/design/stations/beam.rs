//! Whether the tasks fit a number of workers, by a beam search.
//!
//! Level n holds the most promising partial lines that use n workers. Each is extended by every load that is worth
//! trying for its next station. A search that never had to leave anything out has tried everything, so its "no" is
//! a proof.

use std::collections::VecDeque;

use super::bounds::{Packing, WEIGHTINGS};
use super::groups::{Capacity, Group, ceiling};
use super::level::{Level, Origin, Partial};
use super::loads::{Load, Loads, Vacancy};
use super::sets::{Sets, has, members, non_members, words_for};
use super::tasks::Tasks;

/// The most words of sets that are kept to trace a grouping back.
const MOST_WORDS_REMEMBERED: usize = 25_000_000;
/// A task that fills the largest station has a difficulty of so much for each of its ticks.
const DIFFICULTY_OF_A_TICK: i64 = 1024;
/// The steps that listing loads may take, for each partial line that a level can hold.
const STEPS_FOR_A_LINE: i64 = 100;

pub enum Answer {
    Yes(Vec<Group>),
    No,
    Unknown,
}

/// How wide the beam is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(u32);

impl Effort {
    pub const FIRST: Self = Self(0);
    pub const QUICK: Self = Self(1);

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    fn width(self) -> usize {
        4 * 3usize.pow(self.0)
    }

    /// Whether the search stays within a few hundred megabytes.
    pub fn is_affordable(self, tasks: &Tasks, most_workers: usize) -> bool {
        self.width() * most_workers * (words_for(tasks.count()) + 8) <= 10_000_000
    }

    /// What a tick of idle time adds to a score. Some lines need their long tasks placed early, and others need
    /// next to no idle time, so the efforts take turns.
    fn idle_price(self) -> i64 {
        if self.0.is_multiple_of(2) {
            DIFFICULTY_OF_A_TICK
        } else {
            32 * DIFFICULTY_OF_A_TICK
        }
    }
}

/// Do the tasks fit so many workers, in stations of this capacity?
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub workers: usize,
    pub capacity: Capacity,
    pub packing: &'a Packing,
}

/// A weight under each of the packing's weightings.
type Weights = [i64; WEIGHTINGS];

/// All that stays the same during one search.
struct Beam<'a> {
    tasks: &'a Tasks,
    question: Question<'a>,
    effort: Effort,
    should_stop: &'a dyn Fn() -> bool,
    /// For each task.
    weights: Vec<Weights>,
    /// For each task. Long tasks are the hardest to place late, so a line that has placed them is the better of two.
    difficulties: Vec<i64>,
    /// For each task, its part in the hash of a set.
    hashes: Vec<u64>,
}

/// What is kept of a level once it has been extended.
struct PastLevel {
    sets: Sets,
    origins: Vec<Origin>,
}

/// How extending a level by one size of station ended.
enum Extension {
    Done,
    /// One more station completes the partial line at this position.
    Completes(usize),
    Stopped,
}

pub fn search(
    tasks: &Tasks,
    question: Question,
    effort: Effort,
    should_stop: &dyn Fn() -> bool,
) -> Answer {
    let weightings = &question.packing.weightings;
    let largest = i128::from(question.capacity.of_largest_station());
    let weights_of = |time: i64| std::array::from_fn(|position| weightings[position].weight(time));
    let difficulty_of =
        |time: i64| (i128::from(time).pow(2) * i128::from(DIFFICULTY_OF_A_TICK) / largest) as i64;
    let beam = Beam {
        tasks,
        question,
        effort,
        should_stop,
        weights: tasks.times.iter().copied().map(weights_of).collect(),
        difficulties: tasks.times.iter().copied().map(difficulty_of).collect(),
        hashes: (1..=tasks.count() as u64).map(scrambled).collect(),
    };
    let deadlines: Option<Vec<usize>> =
        (0..tasks.count()).map(|task| beam.deadline(task)).collect();
    match deadlines {
        Some(deadlines) => beam.run(&mut Loads::new(tasks, &deadlines)),
        None => Answer::No,
    }
}

/// Spreads a small number over all 64 bits.
fn scrambled(number: u64) -> u64 {
    let spread = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mixed ^ mixed >> 32
}

impl Beam<'_> {
    fn weigh(&self, tasks: impl Iterator<Item = usize>) -> Weights {
        let mut sums = [0; WEIGHTINGS];
        for task in tasks {
            for (sum, weight) in sums.iter_mut().zip(self.weights[task]) {
                *sum += weight;
            }
        }
        sums
    }

    /// The most workers that can stand before a task's station, with enough left for it and all its followers.
    /// `None` if even all workers are too few for those.
    fn deadline(&self, task: usize) -> Option<usize> {
        let tail = || members(self.tasks.followers.get(task)).chain([task]);
        let time = tail().map(|task| self.tasks.times[task]).sum();
        let mut needed = self.question.capacity.workers_for(time);
        for (weight, weighting) in self
            .weigh(tail())
            .into_iter()
            .zip(&self.question.packing.weightings)
        {
            needed = needed.max(ceiling(weight, weighting.capacity) as usize);
        }
        self.question.workers.checked_sub(needed)
    }

    fn run(&self, loads: &mut Loads) -> Answer {
        let task_count = self.tasks.count();
        let most_workers = self.question.capacity.most_workers;
        let new_level = || Level::new(task_count, self.effort.width());
        let mut level = new_level();
        level.offer(Partial::default(), &vec![0; words_for(task_count)]);
        // Entry n collects the lines that use n + 1 more workers than those of `level`.
        let mut coming: VecDeque<Level> = (0..most_workers).map(|_| new_level()).collect();
        let mut past: Vec<PastLevel> = Vec::new();
        let mut words_remembered = 0;
        let mut is_exhaustive = true;

        for used in 0..self.question.workers {
            level.close();
            is_exhaustive &= level.worst_score.is_none();
            let mut completed = None;
            for workers in 1..=most_workers.min(self.question.workers - used) {
                match self.extend(
                    &level,
                    used,
                    workers,
                    &mut coming[workers - 1],
                    loads,
                    &mut is_exhaustive,
                ) {
                    Extension::Done => {}
                    Extension::Stopped => return Answer::Unknown,
                    Extension::Completes(position) => {
                        completed = Some(position);
                        break;
                    }
                }
            }

            words_remembered += level.sets.words_in_all();
            past.push(PastLevel {
                origins: level
                    .partials
                    .iter()
                    .map(|partial| partial.origin)
                    .collect(),
                sets: level.sets,
            });
            if let Some(position) = completed {
                return Answer::Yes(self.trace_back(&past, position));
            }
            if words_remembered > MOST_WORDS_REMEMBERED {
                return Answer::Unknown;
            }
            coming.push_back(new_level());
            level = coming.pop_front().unwrap_or_else(new_level);
        }
        if is_exhaustive {
            Answer::No
        } else {
            Answer::Unknown
        }
    }

    /// Adds a station of so many `workers` to each line of `level`, which has `used` workers, and offers the results
    /// to `next`. It clears `is_exhaustive` if it leaves any out.
    fn extend(
        &self,
        level: &Level,
        used: usize,
        workers: usize,
        next: &mut Level,
        loads: &mut Loads,
        is_exhaustive: &mut bool,
    ) -> Extension {
        let vacancy = Vacancy {
            capacity: self.question.capacity.of_workers(workers),
            last_worker: used + workers - 1,
        };
        let mut steps_left = STEPS_FOR_A_LINE * self.effort.width() as i64;
        for (position, parent) in level.partials.iter().enumerate() {
            if position.is_multiple_of(64) && (self.should_stop)() {
                return Extension::Stopped;
            }
            // A line may take more than its even share of the steps, and much more while a proof is still possible.
            let even_share = steps_left / (level.partials.len() - position) as i64;
            let generosity = if *is_exhaustive { 8 } else { 2 };
            let steps = (generosity * even_share)
                .min(steps_left)
                .max(STEPS_FOR_A_LINE);
            loads.steps_left = steps;

            let origin = Origin {
                workers: workers as u32,
                parent: position as u32,
            };
            let placed = level.sets.get(position);
            let unplaced_weights = self.weigh(non_members(placed, self.tasks.count()));
            let mut is_complete = false;
            loads.for_each(
                placed,
                vacancy,
                self.most_idle(parent, vacancy, next),
                &mut |load| {
                    if self.places_all(parent, &load, vacancy) {
                        is_complete = true;
                        return -1;
                    }
                    if self.leaves_a_rest_that_may_fit(unplaced_weights, &load, vacancy) {
                        next.offer(self.child(parent, origin, &load), load.placed);
                    }
                    self.most_idle(parent, vacancy, next)
                },
            );
            if is_complete {
                return Extension::Completes(position);
            }
            *is_exhaustive &= loads.steps_left >= 0 && next.worst_score.is_none();
            steps_left -= steps - loads.steps_left;
        }
        Extension::Done
    }

    /// The most idle time with which a next station of `parent` is of any use.
    fn most_idle(&self, parent: &Partial, vacancy: Vacancy, next: &Level) -> i64 {
        let capacity = self.question.capacity;
        let idle_of_whole_line = capacity.of_workers(self.question.workers) - self.tasks.total_time;
        let mut most = idle_of_whole_line - parent.idle;
        if vacancy.capacity > capacity.takt {
            // With a whole takt idle, the station would do with one worker less.
            most = most.min(capacity.takt - 1);
        }
        if let Some(worst) = next.worst_score {
            let most_difficulty = DIFFICULTY_OF_A_TICK * vacancy.capacity;
            most = most.min(
                worst
                    .saturating_sub(parent.score)
                    .saturating_add(most_difficulty)
                    / self.effort.idle_price(),
            );
        }
        most
    }

    fn places_all(&self, parent: &Partial, load: &Load, vacancy: Vacancy) -> bool {
        let time_placed =
            self.question.capacity.of_workers(vacancy.last_worker + 1) - parent.idle - load.idle;
        // The time is quick to compare, but it misses tasks that take none.
        time_placed == self.tasks.total_time && members(load.placed).count() == self.tasks.count()
    }

    fn leaves_a_rest_that_may_fit(
        &self,
        unplaced_before: Weights,
        load: &Load,
        vacancy: Vacancy,
    ) -> bool {
        let workers_left = (self.question.workers - vacancy.last_worker - 1) as i64;
        let taken = self.weigh(load.tasks.iter().copied());
        let weightings = &self.question.packing.weightings;
        (0..WEIGHTINGS)
            .all(|at| unplaced_before[at] - taken[at] <= workers_left * weightings[at].capacity)
    }

    fn child(&self, parent: &Partial, origin: Origin, load: &Load) -> Partial {
        let mut child = Partial { origin, ..*parent };
        child.idle += load.idle;
        for &task in load.tasks {
            child.difficulty += self.difficulties[task];
            child.hash ^= self.hashes[task];
        }
        child.score = child.idle * self.effort.idle_price() - child.difficulty;
        child
    }

    /// The stations of the partial line at `position` in the last of the levels, and one more with all other tasks.
    fn trace_back(&self, past: &[PastLevel], mut position: usize) -> Vec<Group> {
        let mut groups = Vec::new();
        let mut earlier: Vec<usize> = (0..self.tasks.count()).collect();
        let mut used = past.len() - 1;
        loop {
            let placed_before = past[used].sets.get(position);
            let tasks = earlier
                .extract_if(.., |task| !has(placed_before, *task))
                .collect();
            groups.push(self.tasks.group(tasks, self.question.capacity));
            if used == 0 {
                break;
            }
            let origin = past[used].origins[position];
            used -= origin.workers as usize;
            position = origin.parent as usize;
        }
        groups.reverse();
        groups
    }
}
