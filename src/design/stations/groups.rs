//! What a station can hold, and a row of stations as the searches pass it around. All times are in ticks.

/// The workers of a station take items in turn, so its tasks may add up to one takt for each of them.
#[derive(Debug, Clone, Copy)]
pub struct Capacity {
    pub takt: i64,
    /// The most workers that one station may have.
    pub most_workers: usize,
}

impl Capacity {
    /// The time that so many workers have for each item.
    pub fn of_workers(self, workers: usize) -> i64 {
        self.takt * workers as i64
    }

    pub fn of_largest_station(self) -> i64 {
        self.of_workers(self.most_workers)
    }

    /// The workers that a load needs: at least one.
    pub fn workers_for(self, load: i64) -> usize {
        ceiling(load, self.takt).max(1) as usize
    }
}

/// The tasks of one station, by their numbers.
#[derive(Debug, Clone)]
pub struct Group {
    pub tasks: Vec<usize>,
    pub workers: usize,
}

pub fn workers_in_all(groups: &[Group]) -> usize {
    groups.iter().map(|group| group.workers).sum()
}

/// Divides two numbers that are not negative, and rounds up.
pub fn ceiling(dividend: i64, divisor: i64) -> i64 {
    (dividend as u64).div_ceil(divisor as u64) as i64
}
