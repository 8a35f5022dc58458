//! From one model to a better one.
//!
//! `linearize` gives every node one interval, and `balance` its machines. `size` places buffers, `sweep` tries a
//! range of values, `advise` the best next changes, and `stations` groups tasks. A `trial` is how a changed
//! model is judged, and `climb` the exact search over counts.

mod advise;
mod balance;
mod climb;
mod linearize;
mod size;
mod stations;
mod sweep;
mod trial;

pub use advise::{Advice, Suggestion};
pub use balance::{Balance, Goal};
pub use linearize::{Comparison, Line, Linearization, Method};
pub use size::{End, Front, Point};
pub use stations::{Grouping, Station, Target};
pub use sweep::{Axis, Sweep, SweepRow};
pub use trial::{Figure, Trial};
