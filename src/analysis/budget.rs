//! Bounds on the work of an analysis, so that no model can hang it or exhaust memory.
//!
//! Work is counted in steps and not in seconds, so a model gets the same answer on every computer.

use std::cell::Cell;

use super::watch::Watch;
use crate::error::Error;
use crate::time::Overflow;

/// The steps that a whole analysis may take: several seconds' worth.
const STEPS_IN_AN_ANALYSIS: u64 = 150_000_000;

/// Why a step of the analysis was given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The times repeat too seldom to hold one period in memory.
    PeriodTooLong,
    /// The limit on steps or on memory is used up.
    OutOfBudget,
    /// A number does not fit in its type.
    Overflow,
    Cancelled,
}

/// An exact result, or the reason why there is none. Nothing is ever approximated in its place.
pub type Proved<T> = Result<T, Stop>;

impl From<Overflow> for Stop {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Overflow => Overflow.into(),
            Stop::Cancelled => Error::new("the analysis was called off", "run it again"),
            // Any other result may be left unknown, so these two end an analysis only at a first finish.
            Stop::PeriodTooLong | Stop::OutOfBudget => Error::new(
                "its first finish depends on more uneven cycles before it than the limit of 2,000,000 paths can search",
                "use smaller values of `q`, `of` and `machines` here or before it",
            ),
        }
    }
}

/// The steps that a job may still take.
pub struct Budget<'a> {
    steps_left: Cell<u64>,
    watch: &'a Watch,
}

impl<'a> Budget<'a> {
    /// The budget of a whole analysis.
    pub fn new(watch: &'a Watch) -> Self {
        Self::of(STEPS_IN_AN_ANALYSIS, watch)
    }

    pub fn of(steps: u64, watch: &'a Watch) -> Self {
        Self {
            steps_left: Cell::new(steps),
            watch,
        }
    }

    pub fn watch(&self) -> &'a Watch {
        self.watch
    }

    pub fn check_not_cancelled(&self) -> Proved<()> {
        if self.watch.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        Ok(())
    }

    /// Fails if too few steps are left, or if the job has been cancelled.
    pub fn spend(&self, steps: usize) -> Proved<()> {
        self.check_not_cancelled()?;
        let Some(left) = self.steps_left.get().checked_sub(steps as u64) else {
            self.steps_left.set(0);
            return Err(Stop::OutOfBudget);
        };
        self.steps_left.set(left);
        Ok(())
    }
}
