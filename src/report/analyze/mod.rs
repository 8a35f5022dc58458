//! The report of `analyze`. The answer comes first, then the tables, and the five-tuples last.
//!
//! `line` and `plant` each report on their kind of model, with the same fields. `answers` are those to `--items` and
//! `--until`, and `regimes` are each node's class and five-tuple.

mod answers;
mod line;
mod plant;
mod regimes;

pub use answers::{Answers, ItemsByTime, TimeForItems};
pub use line::LineReport;
pub use plant::PlantReport;
pub use regimes::{NodeRegime, REGIME_TITLES, regime_cells};
