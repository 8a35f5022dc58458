//! The fewest workers for a takt, and the shortest takt for a number of workers.
//!
//! Both close in from two sides: a grouping that was found, and a bound that was proved. Each step asks the beam
//! search whether the tasks fit, with a wider beam whenever the present one cannot tell.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::beam::{self, Answer, Effort, Question};
use super::bounds::{self, Packing};
use super::greedy;
use super::groups::{Capacity, Group, workers_in_all};
use super::tasks::Tasks;
use crate::analysis::Watch;
use crate::model::Model;

/// With more tasks than this, a takt that was not asked for is shortened by the greedy grouping alone.
const MOST_TASKS_FOR_QUICK_SEARCH: usize = 400;

pub struct Solver<'a> {
    /// All groupings that the solver gives are in these tasks' numbers.
    pub forward: Tasks,
    backward: Tasks,
    most_workers: usize,
    watch: &'a Watch,
}

pub struct FewestWorkers {
    pub groups: Vec<Group>,
    /// No grouping has fewer.
    pub least_workers: usize,
}

pub struct ShortestTakt {
    pub groups: Vec<Group>,
    /// No grouping has a shorter one.
    pub least_takt: i64,
}

/// From which side the next takt to try is chosen.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    BelowBest,
    AboveBound,
}

impl<'a> Solver<'a> {
    /// `times` has the ticks of each node.
    pub fn new(model: &Model, times: &[i64], most_workers: usize, watch: &'a Watch) -> Self {
        Self {
            forward: Tasks::forward(model, times),
            backward: Tasks::backward(model, times),
            most_workers,
            watch,
        }
    }

    pub fn capacity(&self, takt: i64) -> Capacity {
        Capacity {
            takt: takt.max(1),
            most_workers: self.most_workers,
        }
    }

    /// Every task must fit into the largest station.
    pub fn fewest_workers(&self, takt: i64) -> FewestWorkers {
        let capacity = self.capacity(takt);
        let mut found = FewestWorkers {
            groups: self.greedy_grouping(capacity),
            least_workers: bounds::quick_least_workers(&self.forward, capacity),
        };
        if found.least_workers == workers_in_all(&found.groups) || !self.forward.is_searchable() {
            return found;
        }

        let packing = Packing::of(&self.forward, capacity);
        found.least_workers = found.least_workers.max(packing.least_workers());
        let question = |workers| Question {
            workers,
            capacity,
            packing: &packing,
        };
        let mut effort = Effort::FIRST;
        while found.least_workers < workers_in_all(&found.groups) && self.may_search_with(effort) {
            let best = workers_in_all(&found.groups);
            match self.fits(question(best - 1), effort) {
                Answer::Yes(groups) => found.groups = groups,
                Answer::No => found.least_workers = best,
                Answer::Unknown => {
                    while found.least_workers + 1 < best
                        && matches!(
                            self.fits(question(found.least_workers), Effort::FIRST),
                            Answer::No
                        )
                    {
                        found.least_workers += 1;
                    }
                    effort = effort.next();
                }
            }
        }
        found
    }

    pub fn shortest_takt(&self, workers: usize) -> ShortestTakt {
        let one_station = Group {
            tasks: (0..self.forward.count()).collect(),
            workers: workers.min(self.most_workers),
        };
        let mut found = self.shorten_greedily(workers, vec![one_station]);
        let mut effort = Effort::FIRST;
        while self.is_open(&found) && self.forward.is_searchable() && self.may_search_with(effort) {
            self.close_in(workers, &mut found, Side::BelowBest, effort);
            self.close_in(workers, &mut found, Side::AboveBound, effort);
            effort = effort.next();
        }
        found
    }

    /// A grouping for no more workers whose takt is as short as a brief search can make it.
    pub fn with_shorter_takt(&self, groups: Vec<Group>) -> Vec<Group> {
        let workers = workers_in_all(&groups);
        let mut found = self.shorten_greedily(workers, groups);
        if self.forward.count() <= MOST_TASKS_FOR_QUICK_SEARCH {
            for effort in [Effort::FIRST, Effort::QUICK] {
                self.close_in(workers, &mut found, Side::BelowBest, effort);
            }
        }
        found.groups
    }

    fn may_search_with(&self, effort: Effort) -> bool {
        !self.watch.should_stop() && effort.is_affordable(&self.forward, self.most_workers)
    }

    /// Whether a shorter takt may still exist.
    fn is_open(&self, found: &ShortestTakt) -> bool {
        found.least_takt < self.forward.takt_of(&found.groups)
    }

    /// Bisects for the shortest takt at which the greedy grouping needs no more than so many workers.
    fn shorten_greedily(&self, workers: usize, mut best: Vec<Group>) -> ShortestTakt {
        let least_takt = bounds::least_takt(&self.forward, workers, self.most_workers);
        let mut too_short = least_takt - 1;
        while too_short + 1 < self.forward.takt_of(&best) {
            let best_takt = self.forward.takt_of(&best);
            let middle = too_short.midpoint(best_takt + 1).min(best_takt - 1);
            let groups = self.greedy_grouping(self.capacity(middle));
            if workers_in_all(&groups) <= workers {
                best = groups;
            } else {
                too_short = middle;
            }
        }
        ShortestTakt {
            groups: best,
            least_takt,
        }
    }

    /// Narrows the gap from one side, in steps that double while they succeed, until this effort can tell no more.
    fn close_in(&self, workers: usize, found: &mut ShortestTakt, side: Side, effort: Effort) {
        let mut step = 1;
        while self.is_open(found) && !self.watch.should_stop() {
            let best_takt = self.forward.takt_of(&found.groups);
            let takt = match side {
                Side::BelowBest => (best_takt - step).max(found.least_takt),
                // The takt just below the best was tried from the other side.
                Side::AboveBound => (found.least_takt + step - 1).min(best_takt - 2),
            };
            if takt < found.least_takt {
                return;
            }
            let capacity = self.capacity(takt);
            let question = Question {
                workers,
                capacity,
                packing: &Packing::of(&self.forward, capacity),
            };
            let has_advanced = match self.fits(question, effort) {
                Answer::Yes(groups) => {
                    found.groups = groups;
                    side == Side::BelowBest
                }
                Answer::No => {
                    found.least_takt = takt + 1;
                    side == Side::AboveBound
                }
                Answer::Unknown if step == 1 => return,
                Answer::Unknown => false,
            };
            step = if has_advanced { 2 * step } else { 1 };
        }
    }

    /// The better of the greedy groupings from the two ends of the line.
    fn greedy_grouping(&self, capacity: Capacity) -> Vec<Group> {
        let from_start = greedy::grouping(&self.forward, capacity);
        let from_end = greedy::grouping(&self.backward, capacity);
        if workers_in_all(&from_end) < workers_in_all(&from_start) {
            self.backward.turned_round(from_end, &self.forward)
        } else {
            from_start
        }
    }

    /// Searches from both ends of the line at once, since one is often far easier than the other.
    fn fits(&self, question: Question, effort: Effort) -> Answer {
        let has_too_little_time =
            question.capacity.of_workers(question.workers) < self.forward.total_time;
        if has_too_little_time || question.packing.least_workers() > question.workers {
            return Answer::No;
        }
        let is_decided = AtomicBool::new(false);
        let should_stop = || is_decided.load(Relaxed) || self.watch.should_stop();
        // A backward "yes" does not stop the forward search. The forward grouping is preferred, so the result does
        // not depend on which thread is quicker.
        let (forward, backward) = rayon::join(
            || {
                let answer = beam::search(&self.forward, question, effort, &should_stop);
                is_decided.fetch_or(!matches!(answer, Answer::Unknown), Relaxed);
                answer
            },
            || {
                let answer = beam::search(&self.backward, question, effort, &should_stop);
                is_decided.fetch_or(matches!(answer, Answer::No), Relaxed);
                answer
            },
        );
        match (forward, backward) {
            (Answer::Unknown, Answer::Yes(groups)) => {
                Answer::Yes(self.backward.turned_round(groups, &self.forward))
            }
            (Answer::Unknown, answer) | (answer, _) => answer,
        }
    }
}
