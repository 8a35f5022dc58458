//! The limit on stepping. Without a closed form, the only way to a far cycle is through all cycles before it.

use crate::error::Error;
use crate::time::Cycle;

/// The most cycles, of all nodes together, that are stepped to answer one question.
pub const LONGEST_REPLAY: Cycle = 100_000_000;

/// The error for a cycle beyond that limit. Cycles below `within_reach` can still be asked for.
pub fn too_far(within_reach: Cycle) -> Error {
    Error::new(
        "its period is too long to jump ahead, and stepping that far is over the limit of 100,000,000 cycles",
        format!("ask for a cycle below {within_reach}"),
    )
}
