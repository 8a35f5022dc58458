//! The link between a long job and the thread that started it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Lets another thread follow the progress of a job, and end it in one of two ways.
///
/// A *cancelled* job gives no result. A search that is *interrupted*, or is past its time limit, gives the best
/// result that it has. An exact analysis has no such result, so it heeds only a cancellation.
#[derive(Debug, Default)]
pub struct Watch {
    cancelled: AtomicBool,
    percent_done: AtomicUsize,
    /// Set this to interrupt a search. It is shared so that a signal handler can hold it.
    pub interrupted: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Watch {
    /// The time limit counts from now.
    pub fn with_limit(limit: Option<Duration>) -> Self {
        Self {
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            ..Self::default()
        }
    }

    /// Whether a search should end now, for any of the three reasons.
    pub fn should_stop(&self) -> bool {
        self.is_cancelled() || self.interrupted.load(Relaxed) || self.is_past_deadline()
    }

    fn is_past_deadline(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The job says how far it has come.
    pub fn report(&self, done: i128, total: i128) {
        let percent = done.max(0).saturating_mul(100) / total.max(1);
        self.percent_done.store(percent.min(100) as usize, Relaxed);
    }

    pub fn percent(&self) -> usize {
        self.percent_done.load(Relaxed)
    }
}
