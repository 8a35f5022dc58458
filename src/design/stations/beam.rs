//! Station by station, the most promising partial lines. A search that had to leave nothing out is a proof.

use hashbrown::HashTable;

use super::bounds::{Packing, WEIGHTINGS};
use super::loads::Loads;
use super::tasks::{Sets, Tasks, has, members};

pub enum Answer {
    Yes(Vec<Vec<usize>>),
    No,
    Unknown,
}

/// How many partial lines are kept at each station.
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

    /// Whether it stays within a few hundred megabytes.
    pub fn is_possible(self, tasks: &Tasks) -> bool {
        self.width() * (tasks.followers.words + 8) <= 10_000_000
    }
}

/// The most words of sets that are kept to trace a grouping back.
const MOST_REMEMBERED: usize = 25_000_000;

#[derive(Clone, Copy)]
struct Partial {
    parent: u32,
    idle: i64,
    /// Lower is more promising.
    score: i64,
    /// Of the placed tasks.
    bulk: i64,
    hash: u64,
}

/// The partial lines that have one number of stations.
#[derive(Default)]
struct Level {
    partials: Vec<Partial>,
    sets: Sets,
}

impl Level {
    /// Keeps the best. Returns the score of the worst of them, if there were more.
    fn cut_to(&mut self, width: usize) -> Option<i64> {
        let mut ranked: Vec<(i64, u32)> =
            self.partials.iter().map(|it| it.score).zip(0..).collect();
        let is_cut = ranked.len() > width;
        if is_cut {
            ranked.select_nth_unstable(width);
            ranked.truncate(width);
        }
        ranked.sort_unstable();
        self.sets.bits = ranked
            .iter()
            .flat_map(|&(_, at)| self.sets.get(at as usize))
            .copied()
            .collect();
        self.partials = ranked
            .iter()
            .map(|&(_, at)| self.partials[at as usize])
            .collect();
        ranked.last().filter(|_| is_cut).map(|&(score, _)| score)
    }

    fn index(&self) -> HashTable<u32> {
        let mut known = HashTable::with_capacity(2 * self.partials.len());
        self.partials.iter().zip(0..).for_each(|(partial, at)| {
            _ = known.insert_unique(partial.hash, at, |&at| self.partials[at as usize].hash)
        });
        known
    }
}

/// Whether the tasks fit into `count` stations.
pub fn search(
    tasks: &Tasks,
    packing: &Packing,
    count: usize,
    takt: i64,
    effort: Effort,
    should_stop: &dyn Fn() -> bool,
) -> Answer {
    let (width, words, spare) = (
        effort.width(),
        tasks.followers.words,
        count as i64 * takt - tasks.total,
    );
    let weights: Vec<[i64; WEIGHTINGS]> = tasks
        .times
        .iter()
        .map(|&time| std::array::from_fn(|at| packing.weightings[at].weight(time)))
        .collect();
    let capacities: [i64; WEIGHTINGS] = std::array::from_fn(|at| packing.weightings[at].capacity);
    let weigh = |set: &mut dyn Iterator<Item = usize>| {
        set.fold([0; WEIGHTINGS], |sum, task| {
            std::array::from_fn(|at| sum[at] + weights[task][at])
        })
    };
    let deadline = |task: usize| {
        let tail = || members(tasks.followers.get(task).iter().copied()).chain([task]);
        let by_weight = weigh(&mut tail())
            .into_iter()
            .zip(capacities)
            .chain([(tail().map(|it| tasks.times[it]).sum(), takt)]);
        count.checked_sub(
            by_weight
                .map(|(weight, capacity)| (weight as u64).div_ceil(capacity as u64) as usize)
                .max()
                .unwrap_or(0)
                .max(1),
        )
    };
    let Some(deadlines) = (0..tasks.count())
        .map(deadline)
        .collect::<Option<Vec<usize>>>()
    else {
        return Answer::No;
    };
    // Long tasks are the hardest to place late, so a line that has placed them is the better of two.
    let bulks: Vec<i64> = tasks
        .times
        .iter()
        .map(|&time| (i128::from(time) * i128::from(time) * 1024 / i128::from(takt)) as i64)
        .collect();
    // Some lines need their long tasks placed early, and others no idle time, so the efforts take turns.
    let idle_price = if effort.0.is_multiple_of(2) {
        1024
    } else {
        32768
    };
    let keys: Vec<u64> = (1..=tasks.count() as u64)
        .map(|task| task.wrapping_mul(0x9e37_79b9_7f4a_7c15))
        .map(|it| (it ^ it >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9))
        .map(|it| it ^ it >> 32)
        .collect();

    let mut level = Level {
        partials: vec![Partial {
            parent: 0,
            idle: 0,
            score: 0,
            bulk: 0,
            hash: 0,
        }],
        sets: Sets::new(1, tasks.count()),
    };
    let (mut history, mut loads, mut is_whole) = (
        Vec::<(Sets, Vec<u32>)>::new(),
        Loads::new(tasks, takt, &deadlines),
        true,
    );
    for station in 0..count {
        let (mut next, mut known, mut worst) = (
            Level {
                partials: Vec::new(),
                sets: Sets {
                    words,
                    bits: Vec::new(),
                },
            },
            HashTable::<u32>::new(),
            i64::MAX,
        );
        let (stations_left, mut steps) = ((count - station - 1) as i64, 100 * width as i64);
        for (parent, partial) in level.partials.iter().enumerate() {
            if parent.is_multiple_of(64) && should_stop() {
                return Answer::Unknown;
            }
            let placed = level.sets.get(parent);
            let left = weigh(
                &mut members(placed.iter().map(|word| !word))
                    .take_while(|&task| task < tasks.count()),
            );
            let (allowed, mut finished) = (spare - partial.idle, false);
            let share = (steps / (level.partials.len() - parent) as i64
                * if is_whole { 8 } else { 2 })
            .min(steps)
            .max(100);
            loads.steps = share;
            let of_interest = |worst: i64| {
                allowed.min(
                    worst
                        .saturating_sub(partial.score)
                        .saturating_add(1024 * takt)
                        / idle_price,
                )
            };
            loads.each(
                placed,
                station,
                of_interest(worst),
                &mut |load, set, idle| {
                    finished |= (station as i64 + 1) * takt - partial.idle - idle == tasks.total
                        && members(set.iter().copied()).count() == tasks.count();
                    let taken = weigh(&mut load.iter().copied());
                    let (bulk, hash) = load
                        .iter()
                        .fold((partial.bulk, partial.hash), |(bulk, hash), &task| {
                            (bulk + bulks[task], hash ^ keys[task])
                        });
                    let score = (partial.idle + idle) * idle_price - bulk;
                    let can_end = (0..WEIGHTINGS)
                        .all(|at| left[at] - taken[at] <= stations_left * capacities[at]);
                    if can_end
                        && score < worst
                        && known
                            .find(hash, |&at| next.sets.get(at as usize) == set)
                            .is_none()
                    {
                        next.partials.push(Partial {
                            parent: parent as u32,
                            idle: partial.idle + idle,
                            score,
                            bulk,
                            hash,
                        });
                        next.sets.bits.extend_from_slice(set);
                        known.insert_unique(hash, next.partials.len() as u32 - 1, |&at| {
                            next.partials[at as usize].hash
                        });
                        if next.partials.len() > 2 * width {
                            worst = next.cut_to(width).unwrap_or(worst);
                            known = next.index();
                        }
                    }
                    if finished { -1 } else { of_interest(worst) }
                },
            );
            if finished {
                history.push((
                    level.sets,
                    level.partials.iter().map(|it| it.parent).collect(),
                ));
                return Answer::Yes(groups(tasks, &history, parent));
            }
            is_whole &= loads.steps >= 0 && worst == i64::MAX;
            steps -= share - loads.steps;
        }
        is_whole &= next.cut_to(width).is_none();
        let done = std::mem::replace(&mut level, next);
        history.push((
            done.sets,
            done.partials.iter().map(|it| it.parent).collect(),
        ));
        if history
            .iter()
            .map(|(sets, _)| sets.bits.len())
            .sum::<usize>()
            > MOST_REMEMBERED
        {
            return Answer::Unknown;
        }
    }
    if is_whole {
        Answer::No
    } else {
        Answer::Unknown
    }
}

/// The stations up to a partial line of the last level, and one more with all the rest.
fn groups(tasks: &Tasks, history: &[(Sets, Vec<u32>)], mut at: usize) -> Vec<Vec<usize>> {
    let (mut groups, mut later) = (Vec::new(), (0..tasks.count()).collect::<Vec<_>>());
    for (sets, parents) in history.iter().rev() {
        groups.push(
            later
                .extract_if(.., |task| !has(sets.get(at), *task))
                .collect(),
        );
        at = parents[at] as usize;
    }
    groups.reverse();
    groups
}
