//! The public library: thin wrappers, so that everything behind them is free to change.
//!
//! `exact` has a model and its analysis, and `measures` and `finishes` have more results of that analysis.
//! `performance`, `simulation` and `design` add methods to the model, which take their options from `search`.

mod design;
mod exact;
mod finishes;
mod measures;
mod performance;
mod search;
mod simulation;
#[cfg(test)]
mod tests;

pub use design::{Advice, Sizing, Stations};
pub use exact::{Analysis, Linearized, Model, NodeAnalysis};
pub use measures::{Limit, ProductAnalysis, QueueAnalysis};
pub use performance::Performance;
pub use search::{Figure, Search};
pub use simulation::{ProductSimulation, Simulation};
