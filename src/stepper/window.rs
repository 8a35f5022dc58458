//! The times of a run of consecutive cycles. New ones are added at the end, and old ones dropped from the front.

use std::ops::Range;

use crate::time::{Cycle, Ticks};

#[derive(Debug, Default, Clone)]
pub struct Window {
    /// The cycle of `times[0]`.
    first: Cycle,
    times: Vec<Ticks>,
}

impl Window {
    /// An empty window, whose first time will be that of `cycle`.
    pub fn starting_at(cycle: Cycle) -> Self {
        Self {
            first: cycle,
            times: Vec::new(),
        }
    }

    /// The oldest cycle that it holds.
    pub fn first(&self) -> Cycle {
        self.first
    }

    /// The cycle whose time will be added next.
    #[inline]
    pub fn end(&self) -> Cycle {
        self.first + self.times.len() as Cycle
    }

    #[inline]
    pub fn get(&self, cycle: Cycle) -> Option<Ticks> {
        let index = usize::try_from(cycle.wrapping_sub(self.first)).ok()?;
        self.times.get(index).copied()
    }

    /// The times of cycles that it is known to hold.
    pub fn slice(&self, cycles: Range<Cycle>) -> &[Ticks] {
        let start = (cycles.start - self.first) as usize;
        let end = (cycles.end - self.first) as usize;
        &self.times[start..end]
    }

    #[inline]
    pub fn push(&mut self, time: Ticks) {
        self.times.push(time);
    }

    /// Drops the cycles before `cycle`. That moves the rest, so it waits until at least half can go.
    pub fn forget_before(&mut self, cycle: Cycle) {
        let stale = (cycle.clamp(self.first, self.end()) - self.first) as usize;
        if 2 * stale >= self.times.len() {
            self.times.drain(..stale);
            self.first += stale as Cycle;
        }
    }

    /// How many times it has allocated room for.
    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.times.capacity()
    }
}
