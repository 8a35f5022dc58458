//! From one model to a better one.
//!
//! - `advise` finds the best next changes, and `sweep` tries a range of values.
//! - `size` places buffers and `balance` shares out machines. On a line with fixed times both prove their answer
//!   with `count_search`.
//! - `linearize` gives every node one constant interval.
//! - `stations` groups tasks into a row of stations.
//!
//! A changed model is judged by `evaluate`. Only the methods that rest on a line's limiting ring read the exact
//! analysis themselves, through `limit`.

mod advise;
mod balance;
mod count_search;
mod limit;
mod linearize;
mod size;
mod stations;
mod sweep;

pub use crate::evaluate::{Figure, Trial};
pub use advise::{Advice, Suggestion};
pub use balance::{Balance, Goal};
pub use linearize::{Comparison, Line, Linearization, Method};
pub use size::{End, Front, Point};
pub use stations::{Grouping, MOST_PARALLEL_WORKERS, Station, Target};
pub use sweep::{Axis, Sweep, SweepRow};
