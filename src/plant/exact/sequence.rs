//! The times of a node's cycles in a plant that is proved to repeat.

use num_integer::Integer;

use crate::analysis::Regime;
use crate::time::{Cycle, Exact, Overflow, Scale, Ticks, Time};

/// Some times, of which the last `repeating` come again and again, each time `rise` later. If none repeat, it ends.
#[derive(Debug, Clone)]
pub struct Sequence {
    pub times: Vec<Ticks>,
    pub repeating: usize,
    pub rise: Ticks,
}

/// The earliest even beat that a node is never late for: cycle k is due at `first + k * interval`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Beat {
    pub first: Time,
    pub interval: Time,
    /// The most finished items that ever wait for their beat.
    pub stored: u64,
}

impl Sequence {
    fn transient(&self) -> usize {
        self.times.len() - self.repeating
    }

    /// `None` past the end of a sequence that has one.
    pub fn at(&self, cycle: Cycle) -> Result<Option<Ticks>, Overflow> {
        if cycle < self.times.len() as Cycle {
            return Ok(Some(self.times[cycle as usize]));
        }
        if self.repeating == 0 {
            return Ok(None);
        }
        let (periods, place) =
            (cycle - self.transient() as Cycle).div_rem(&(self.repeating as Cycle));
        let time = self.times[self.transient() + place as usize];
        let later = self
            .rise
            .checked_mul(periods)
            .and_then(|rise| rise.checked_add(time));
        later.map(Some).ok_or(Overflow)
    }

    /// How many of its times are at or before `time`. The times must rise.
    pub fn count_by(&self, time: Ticks) -> Result<Cycle, Overflow> {
        let count = |time| self.times.partition_point(|&own| own <= time) as Cycle;
        let Some(&begins) = self.times.get(self.transient()) else {
            return Ok(count(time));
        };
        let periods = ((time - begins) / self.rise).max(0);
        let skipped = periods
            .checked_mul(self.repeating as Cycle)
            .ok_or(Overflow)?;
        Ok(skipped + count(time - periods * self.rise))
    }

    /// The paper's five-tuple. The plant's period is a period of this node, but the node may have a shorter one, and may
    /// have settled long before the rest of the plant.
    pub fn regime(&self, scale: Scale) -> Option<Regime> {
        let period = (1..=self.repeating).find(|&period| self.has_period(period))?;
        let rise = self.rise_in(period);
        let mut settled = self.transient();
        while settled > 0 && self.times[settled - 1] + rise == self.times[settled - 1 + period] {
            settled -= 1;
        }
        Some(Regime {
            ks: settled as Cycle,
            fs: scale.time(self.times[settled]),
            period: period as Cycle,
            rise: scale.time(rise),
        })
    }

    fn rise_in(&self, period: usize) -> Ticks {
        self.rise / (self.repeating / period) as Ticks
    }

    fn has_period(&self, period: usize) -> bool {
        if !self.repeating.is_multiple_of(period) {
            return false;
        }
        let rise = self.rise_in(period);
        let block = &self.times[self.transient()..];
        let fits = rise * (self.repeating / period) as Ticks == self.rise;
        fits && block
            .iter()
            .zip(&block[period..])
            .all(|(one, other)| one + rise == *other)
    }

    /// `None` for a sequence that ends.
    pub fn even_beat(&self, scale: Scale) -> Result<Option<Beat>, Overflow> {
        if self.repeating == 0 {
            return Ok(None);
        }
        // Counted in ticks over the number of cycles in a period, the beat is a whole number: the rise.
        let cycles = self.repeating as Ticks;
        let mut first = 0;
        for (cycle, &time) in (0..).zip(&self.times) {
            first = (time * cycles - cycle * self.rise).max(first);
        }
        let mut stored = 0;
        for (finished, &time) in (1..).zip(&self.times) {
            if self.rise > 0 {
                let released = (time * cycles - first).div_euclid(self.rise) + 1;
                stored = (finished - released.max(0)).max(stored);
            }
        }
        let in_unit = |value| scale.time(value).over(Exact::whole(cycles));
        Ok(Some(Beat {
            first: in_unit(first)?,
            interval: in_unit(self.rise)?,
            stored: stored as u64,
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After 1 and 9, the intervals are 1, 5, 1, 5 and so on.
    fn oscillating() -> Sequence {
        Sequence {
            times: vec![1, 9, 10, 15, 16, 21, 22, 27],
            repeating: 4,
            rise: 12,
        }
    }

    #[test]
    fn the_regime_has_the_shortest_period_and_the_earliest_start() {
        let regime = oscillating().regime(Scale::WHOLE).unwrap();
        assert_eq!((regime.ks, regime.period), (1, 2));
        assert_eq!((regime.fs, regime.rise), (Exact::whole(9), Exact::whole(6)));
    }

    #[test]
    fn late_cycles_and_counts_follow_from_the_period() {
        let sequence = oscillating();
        assert_eq!(sequence.at(1001).unwrap(), Some(3009));
        assert_eq!(sequence.count_by(3009).unwrap(), 1002);
        assert_eq!(sequence.count_by(3008).unwrap(), 1001);
        assert_eq!(sequence.count_by(0).unwrap(), 0);
    }

    #[test]
    fn the_even_beat_is_the_earliest_that_no_cycle_misses() {
        let beat = oscillating().even_beat(Scale::WHOLE).unwrap().unwrap();
        assert_eq!(
            (beat.first, beat.interval),
            (Exact::whole(6), Exact::whole(3))
        );
        assert_eq!(beat.stored, 1);
    }
}
