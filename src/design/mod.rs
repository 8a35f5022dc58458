//! From one model to a better one.
//!
//! - `advise` finds the best next changes, and `sweep` tries a range of values.
//! - `size` places buffers, and `balance` shares out machines and people. On a line with fixed times both prove their
//!   answer with `count_search`. On a plant they climb a `ladder` of totals. `counts` are the numbers that they vary.
//! - `linearize` gives every node one constant interval.
//! - `compare` sets several versions of a model side by side.
//! - `learn` makes a model from an event log.
//! - `stations` groups tasks into a row of stations.
//!
//! A changed model is judged by `evaluate`. Only the methods that rest on a line's limiting ring read the exact
//! analysis themselves, through `limit`.

mod advise;
mod balance;
mod compare;
mod count_search;
mod counts;
mod ladder;
mod learn;
mod limit;
mod linearize;
mod size;
mod stations;
mod sweep;
#[cfg(test)]
mod tests;

pub use crate::evaluate::{Figure, Trial};
pub use advise::{Advice, Suggestion};
pub use balance::{Balance, Goal, PlantBalance};
pub use compare::{Equipment, Scenario, ScenarioResult, Scenarios};
pub use learn::{Figures as LogFigures, Learned, StationComparison, learn, schedule_log};
pub use linearize::{Comparison, Line, Linearization, Method};
pub use size::{End, Front, Point};
pub use stations::{Grouping, MOST_PARALLEL_WORKERS, Station, Target};
pub use sweep::{Axis, Sweep, SweepRow};
