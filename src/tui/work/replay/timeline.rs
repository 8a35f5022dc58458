//! Values that change over the time of a recording, and what follows for the time after its end.

use crate::plant::Change;
use crate::time::{Cycle, Ticks};

/// How far a recording goes.
#[derive(Debug, Clone, Copy)]
pub struct Horizon {
    /// The last tick that was recorded.
    pub until: Ticks,
    /// If given, the last stretch of this length happens again and again.
    pub period: Option<Ticks>,
}

/// A tick within the recording that stands for a later one.
#[derive(Debug, Clone, Copy)]
pub struct Folded {
    pub tick: Ticks,
    /// How much later the other is: in periods, and in ticks.
    pub periods: Cycle,
    pub skipped: Ticks,
}

impl Horizon {
    /// `None` past the end of a recording that does not repeat.
    pub fn fold(self, tick: Ticks) -> Option<Folded> {
        let mut periods = 0;
        let mut skipped = 0;
        if tick > self.until {
            let period = self.period?;
            periods = (tick - self.until - 1) / period + 1;
            skipped = periods.checked_mul(period)?;
        }
        Some(Folded {
            tick: tick - skipped,
            periods,
            skipped,
        })
    }

    /// The time of a cycle, where `times` has those of all recorded cycles and each period has `per_period` more.
    pub fn time_of_cycle(self, times: &[Ticks], per_period: Cycle, cycle: Cycle) -> Option<Ticks> {
        let recorded = times.len() as Cycle;
        if cycle < recorded {
            return Some(times[cycle as usize]);
        }
        let periods = (cycle - recorded).checked_div(per_period)? + 1;
        let like = times[(cycle - periods * per_period) as usize];
        like.checked_add(self.period?.checked_mul(periods)?)
    }

    /// The first of some rising times that is later than `tick`.
    pub fn first_after(self, times: &[Ticks], tick: Ticks) -> Option<Ticks> {
        let first_after = |tick| times.get(times.partition_point(|&time| time <= tick));
        let folded = self.fold(tick)?;
        if let Some(next) = first_after(folded.tick) {
            return next.checked_add(folded.skipped);
        }
        // Nothing is left in this period, so it is the first of the next.
        let period = self.period?;
        first_after(self.until - period)?.checked_add(folded.skipped + period)
    }

    /// The last of some rising times that is no later than `tick`.
    pub fn last_up_to(self, times: &[Ticks], tick: Ticks) -> Option<Ticks> {
        let last = *times.last()?;
        let repeats = self.period.is_some_and(|period| last > self.until - period);
        if !repeats && tick >= last {
            return Some(last);
        }
        let folded = self.fold(tick)?;
        let earlier = times.partition_point(|&time| time <= folded.tick);
        times[..earlier].last()?.checked_add(folded.skipped)
    }
}

/// A value at every time of a recording. Before its first change it is the default, such as 0.
pub struct Timeline<V> {
    /// When it changed, in rising order.
    times: Vec<Ticks>,
    /// What it changed to.
    values: Vec<V>,
}

impl<V: Copy + Default + PartialEq> Timeline<V> {
    pub fn of<T: Copy, W: Copy + Into<V>>(
        changes: &[Change<T, W>],
        to_ticks: &dyn Fn(T) -> Ticks,
    ) -> Self {
        // The engine also records the value that it starts with. If that is the default, nothing happened then.
        let changes = match changes {
            [first, rest @ ..] if first.value.into() == V::default() => rest,
            all => all,
        };
        Self {
            times: changes.iter().map(|change| to_ticks(change.time)).collect(),
            values: changes.iter().map(|change| change.value.into()).collect(),
        }
    }

    pub fn times(&self) -> &[Ticks] {
        &self.times
    }

    /// The value at a tick within the recording.
    pub fn value_at(&self, tick: Ticks) -> V {
        let changes = self.times.partition_point(|&time| time <= tick);
        self.values[..changes].last().copied().unwrap_or_default()
    }
}

impl Timeline<Cycle> {
    /// By how much a count rises in each period. It is 0 in a recording that does not repeat.
    pub fn rise_in_a_period(&self, horizon: Horizon) -> Cycle {
        match horizon.period {
            Some(period) => self.value_at(horizon.until) - self.value_at(horizon.until - period),
            None => 0,
        }
    }

    /// The count at any tick, also one after the end of a recording that repeats.
    pub fn count_at(&self, tick: Ticks, horizon: Horizon) -> Option<Cycle> {
        let folded = horizon.fold(tick)?;
        let skipped = folded.periods.checked_mul(self.rise_in_a_period(horizon))?;
        self.value_at(folded.tick).checked_add(skipped)
    }
}
