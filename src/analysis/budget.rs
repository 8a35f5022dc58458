//! Bounds on the work of an analysis, so that no model can hang it or exhaust memory.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::time::Overflow;

/// The most straight runs that one term may hold. A run covers two cycles or more, as a rule.
pub const RUNS_IN_A_TERM: usize = 2_000_000;
/// Terms are compared or merged if their joint period has at most this many cycles, or straight pieces.
pub const JOINT_PERIOD: i128 = 1 << 20;
/// The most pieces that one pass over a period may visit.
pub const PIECES_IN_A_PASS: i128 = 8_000_000;
/// The most pieces that a whole analysis may visit: several seconds' worth.
const PIECES_IN_ALL: u64 = 150_000_000;
/// The most paths that the search for one finish time may weigh: a fraction of a second's worth.
pub const PATHS_IN_A_TRACE: u64 = 500_000;
/// The most for the first finishes of all nodes together.
pub const PATHS_IN_ALL: u64 = 4 * PATHS_IN_A_TRACE;

/// Why a step of the proof was given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    PeriodTooLong,
    OutOfBudget,
    Overflow,
    Cancelled,
}

pub type Proved<T> = Result<T, Stop>;

impl From<Overflow> for Stop {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

/// Lets another thread follow a long job, cut it short, or call it off.
#[derive(Debug, Default)]
pub struct Watch {
    cancelled: AtomicBool,
    percent: AtomicUsize,
    /// Set to ask a search for the best that it has.
    pub interrupted: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Watch {
    pub fn with_limit(limit: Option<Duration>) -> Self {
        Self {
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            ..Self::default()
        }
    }

    /// Whether a search should end with the best that it has.
    pub fn should_stop(&self) -> bool {
        self.is_cancelled()
            || self.interrupted.load(Relaxed)
            || self.deadline.is_some_and(|it| Instant::now() >= it)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub fn report(&self, done: i128, total: i128) {
        self.percent.store(
            (done.max(0).saturating_mul(100) / total.max(1)).min(100) as usize,
            Relaxed,
        );
    }

    pub fn percent(&self) -> usize {
        self.percent.load(Relaxed)
    }
}

pub struct Budget<'a> {
    left: Cell<u64>,
    watch: &'a Watch,
}

impl<'a> Budget<'a> {
    pub fn new(watch: &'a Watch) -> Self {
        Self::of(PIECES_IN_ALL, watch)
    }

    pub fn of(pieces: u64, watch: &'a Watch) -> Self {
        Self {
            left: Cell::new(pieces),
            watch,
        }
    }

    pub fn watch(&self) -> &'a Watch {
        self.watch
    }

    pub fn spend(&self, pieces: usize) -> Proved<()> {
        if self.watch.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        let left = self.left.get().checked_sub(pieces as u64);
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Stop::OutOfBudget)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Overflow => Overflow.into(),
            Stop::Cancelled => Error::new("the analysis was called off", "run it again"),
            Stop::PeriodTooLong | Stop::OutOfBudget => Error::new(
                "its first finish depends on more uneven cycles before it than the limit of 2,000,000 paths can search",
                "use smaller values of `q`, `of` and `machines` here or before it",
            ),
        }
    }
}
