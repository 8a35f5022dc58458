//! The two questions that every closed form answers.

use crate::analysis::budget::Proved;
use crate::time::{Cycle, Ticks};

/// The finish times of a node over all of its cycles. They never fall from one cycle to the next.
pub trait Timeline {
    /// When this cycle finishes.
    fn at(&self, cycle: Cycle) -> Proved<Ticks>;

    /// How many cycles have finished by `limit`; `None` if all of them have.
    fn count_through(&self, limit: Ticks) -> Proved<Option<Cycle>>;
}
