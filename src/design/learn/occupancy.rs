//! How many of some stretches of time are under way at each moment: the items in work at a step,
//! between two steps, or in the whole plant.

use super::figures::sorted;

/// A level that fewer than this share of the stretches reach is taken for a fault in the log.
const RARE_LEVEL: f64 = 0.005;

/// A stretch includes its start and not its end.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub start: f64,
    pub end: f64,
}

#[derive(Default)]
pub struct Occupancy {
    /// Both are sorted, each by itself.
    starts: Vec<f64>,
    ends: Vec<f64>,
}

impl Occupancy {
    pub fn of(stretches: &[Stretch]) -> Self {
        Self {
            starts: sorted(stretches.iter().map(|stretch| stretch.start)),
            ends: sorted(stretches.iter().map(|stretch| stretch.end)),
        }
    }

    pub fn starts(&self) -> &[f64] {
        &self.starts
    }

    /// How many are under way just after `time`.
    pub fn level_at(&self, time: f64) -> usize {
        let started = self.starts.partition_point(|&start| start <= time);
        let ended = self.ends.partition_point(|&end| end <= time);
        started.saturating_sub(ended)
    }

    /// The most that are under way at once, and at least 1.
    pub fn peak(&self) -> usize {
        let mut levels: Vec<usize> = self.starts.iter().map(|&it| self.level_at(it)).collect();
        levels.sort_unstable();
        let ignored = (RARE_LEVEL * levels.len() as f64) as usize;
        levels.into_iter().nth_back(ignored).unwrap_or(1).max(1)
    }

    pub fn has_start_at(&self, time: f64) -> bool {
        has_time_near(&self.starts, time)
    }

    pub fn has_end_at(&self, time: f64) -> bool {
        has_time_near(&self.ends, time)
    }

    /// The stretches in which at least `level` are under way.
    pub fn time_at_level(&self, level: usize) -> FullTime {
        let mut full = FullTime::default();
        let mut total = 0.0;
        for (ended, &end) in self.ends.iter().enumerate() {
            // Until this end, `ended` have ended. So the level is reached with this start.
            let Some(&reached) = self.starts.get(ended + level - 1) else {
                break;
            };
            let previous_end = self.ends[..ended].last().copied().unwrap_or(f64::MIN);
            let start = reached.max(previous_end);
            if start < end {
                full.stretches.push(Stretch { start, end });
                full.totals_before.push(total);
                total += end - start;
            }
        }
        full
    }
}

/// Two times that differ only by the rounding of floats are the same.
fn has_time_near(sorted: &[f64], time: f64) -> bool {
    let tolerance = 1e-12 * time.abs();
    let first = sorted.partition_point(|&other| other < time - tolerance);
    sorted
        .get(first)
        .is_some_and(|&other| other <= time + tolerance)
}

/// The times when all machines of a step, or all people of a pool, were taken.
#[derive(Default)]
pub struct FullTime {
    /// In order, and not overlapping.
    stretches: Vec<Stretch>,
    /// For each stretch, the length of all before it.
    totals_before: Vec<f64>,
}

impl FullTime {
    pub fn within(&self, stretch: Stretch) -> f64 {
        self.until(stretch.end) - self.until(stretch.start)
    }

    fn until(&self, time: f64) -> f64 {
        let begun = self.stretches.partition_point(|it| it.start <= time);
        let Some(last) = begun.checked_sub(1) else {
            return 0.0;
        };
        let stretch = self.stretches[last];
        self.totals_before[last] + time.min(stretch.end) - stretch.start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_machines_are_full_only_while_both_work() {
        let stretches = [(0.0, 4.0), (1.0, 3.0), (3.0, 6.0), (8.0, 9.0)];
        let occupancy = Occupancy::of(&stretches.map(|(start, end)| Stretch { start, end }));
        assert_eq!(occupancy.peak(), 2);
        let full = occupancy.time_at_level(2);
        assert_eq!(
            full.within(Stretch {
                start: 0.0,
                end: 9.0
            }),
            3.0
        );
        assert_eq!(
            full.within(Stretch {
                start: 2.0,
                end: 3.5
            }),
            1.5
        );
    }
}
