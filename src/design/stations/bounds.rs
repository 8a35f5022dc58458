//! Lower bounds from bin packing, which forgets the order of the tasks.

use std::cmp::Reverse;

use super::groups::{Capacity, ceiling};
use super::prices;
use super::tasks::Tasks;
use super::weighting::{TimeCounts, Weighting, time_counts};

/// How many weightings a search carries along, beside the times themselves.
pub const WEIGHTINGS: usize = 4;
const MOST_THRESHOLDS: usize = 200;

fn by_time(counts: &TimeCounts, takt: i64) -> Weighting {
    Weighting::new(counts, takt, |time| time)
}

/// Fekete and Schepers' rounding, for stations of one worker. With k = 1 and 2 it counts halves and thirds of a takt.
fn by_rounding(counts: &TimeCounts, takt: i64, k: i64) -> Weighting {
    Weighting::new(counts, k * (k + 1), |time| {
        let parts = time * (k + 1) / takt;
        let is_exact = time * (k + 1) % takt == 0;
        if is_exact { parts * k } else { parts * (k + 1) }
    })
}

/// Martello and Toth's bound, for stations of one worker. Tasks below a threshold are left out, and a task that leaves
/// room only for those takes a whole station.
fn by_threshold(counts: &TimeCounts, takt: i64, threshold: i64) -> Weighting {
    Weighting::new(counts, takt, |time| {
        if time > takt - threshold {
            takt
        } else if time < threshold {
            0
        } else {
            time
        }
    })
}

/// A least number of workers that takes next to no time to find.
pub fn quick_least_workers(tasks: &Tasks, capacity: Capacity) -> usize {
    let mut least = capacity.workers_for(tasks.total_time);
    if capacity.most_workers == 1 {
        let counts = time_counts(&tasks.times);
        for k in 1..=10 {
            least = least.max(by_rounding(&counts, capacity.takt, k).least_workers());
        }
    }
    least
}

/// No grouping for so many workers has a shorter takt.
pub fn least_takt(tasks: &Tasks, workers: usize, most_workers: usize) -> i64 {
    let mut least = ceiling(tasks.total_time, workers as i64);
    if most_workers > 1 {
        return least.max(ceiling(
            tasks.longest_time(),
            most_workers.min(workers) as i64,
        ));
    }
    // Of the k * workers + 1 longest tasks, some station has k + 1. At best those are the shortest among them.
    let mut times = tasks.times.clone();
    times.sort_unstable_by_key(|&time| Reverse(time));
    for k in 0..=((times.len() - 1) / workers).min(100) {
        least = least.max(times[k * workers - k..=k * workers].iter().sum());
    }
    least
}

/// The strongest weightings for one capacity.
pub struct Packing {
    pub weightings: [Weighting; WEIGHTINGS],
}

impl Packing {
    /// Every task must fit into the largest station.
    pub fn of(tasks: &Tasks, capacity: Capacity) -> Self {
        let takt = capacity.takt;
        let counts = time_counts(&tasks.times);
        let mut all = Vec::new();
        if capacity.most_workers == 1 {
            all.extend((1..=20).map(|k| by_rounding(&counts, takt, k)));
            let long_times = counts
                .keys()
                .filter(|&&time| 2 * time > takt)
                .take(MOST_THRESHOLDS);
            let thresholds = long_times
                .map(|&time| takt - time + 1)
                .filter(|&threshold| 2 * threshold <= takt);
            all.extend(thresholds.map(|threshold| by_threshold(&counts, takt, threshold)));
        }
        all.extend(prices::weighting(&counts, capacity));
        all.sort_by_key(|weighting| Reverse(weighting.strength()));

        let mut strongest_first = all.into_iter();
        Self {
            weightings: std::array::from_fn(|_| {
                strongest_first
                    .next()
                    .unwrap_or_else(|| by_time(&counts, takt))
            }),
        }
    }

    pub fn least_workers(&self) -> usize {
        self.weightings
            .iter()
            .map(Weighting::least_workers)
            .max()
            .unwrap_or(0)
    }
}
