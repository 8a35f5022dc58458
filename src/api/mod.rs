//! The public library: thin wrappers, so that everything behind them is free to change.
//!
//! - `exact`: a model and its analysis.
//! - `measures`: more results of the analysis, such as shares of time and queues.
//! - `finishes`: the iterator over a node's finish times.
//! - `performance`: the headline figures of any model.
//! - `simulation`: the long run and the odds for an order.
//! - `design`: the searches for what to change.
//! - `search`: the options of simulation and searches, and the figures that both give.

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
