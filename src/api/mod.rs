//! The public library: thin wrappers, so that everything behind them is free to change.
//!
//! `exact` has a model and its analysis, and `measures` has more results of that analysis. `simulation` and `design`
//! add methods to the model, which take their options from `search`.

mod design;
mod exact;
mod measures;
mod search;
mod simulation;

pub use design::{Advice, Sizing, Stations};
pub use exact::{Analysis, Linearized, Model, NodeAnalysis};
pub use measures::{Limit, QueueAnalysis};
pub use search::{Figure, Search};
pub use simulation::Simulation;
