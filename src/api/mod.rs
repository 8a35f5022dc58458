//! The public library: thin wrappers, so that everything behind them is free to change.
//!
//! `exact` has a model and its analysis, `measures` more results of that, and `search` simulation and design.

mod exact;
mod measures;
mod search;

pub use exact::{Analysis, Linearized, Model, NodeAnalysis};
pub use measures::{Limit, QueueAnalysis};
pub use search::{Advice, Search, Simulation, Sizing, Stations};
