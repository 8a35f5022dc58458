//! The form of every bin-packing bound: a weight for each task time, and the most weight that one worker's share of a
//! station can hold. The total weight over that capacity is a least number of workers.

use std::collections::BTreeMap;

use super::groups::ceiling;

/// How many tasks have each time.
pub type TimeCounts = BTreeMap<i64, i64>;

pub fn time_counts(times: &[i64]) -> TimeCounts {
    let mut counts = TimeCounts::new();
    for &time in times {
        *counts.entry(time).or_default() += 1;
    }
    counts
}

#[derive(Clone)]
pub struct Weighting {
    weights: BTreeMap<i64, i64>,
    /// The most weight for each worker.
    pub capacity: i64,
    /// The weight of all tasks.
    total: i64,
}

impl Weighting {
    pub fn new(counts: &TimeCounts, capacity: i64, weight: impl Fn(i64) -> i64) -> Self {
        Self {
            weights: counts.keys().map(|&time| (time, weight(time))).collect(),
            capacity,
            total: counts
                .iter()
                .map(|(&time, &count)| weight(time) * count)
                .sum(),
        }
    }

    pub fn weight(&self, time: i64) -> i64 {
        self.weights[&time]
    }

    pub fn least_workers(&self) -> usize {
        ceiling(self.total, self.capacity) as usize
    }

    /// The bound before it is rounded up, in millionths of a worker.
    pub fn strength(&self) -> i128 {
        i128::from(self.total) * 1_000_000 / i128::from(self.capacity)
    }
}
