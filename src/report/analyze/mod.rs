//! The report of `analyze`. The answer comes first, then the tables, and the five-tuples last.
//!
//! - `line` reports on a line, and `plant` on a plant. Both give the same JSON fields.
//! - `answers` has the answers to `--items` and `--until`.
//! - `regimes` has each node's class and five-tuple.

mod answers;
mod line;
mod plant;
mod regimes;

pub use answers::{Answers, ItemsByTime, TimeForItems};
pub use line::LineReport;
pub use plant::PlantReport;
pub use regimes::{NodeRegime, REGIME_TITLES};
