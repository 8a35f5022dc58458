//! From one model to a better one.
//!
//! The tools:
//! - `advise`: the best next changes.
//! - `sweep`: the figures over a range of values.
//! - `compare`: several versions of a model side by side.
//! - `size`: how many buffer places, and where.
//! - `balance`: how many machines and people.
//! - `linearize`: one constant interval for every node.
//! - `stations`: tasks grouped into a row of stations.
//! - `learn`: makes a model from an event log.
//!
//! What they share:
//! - `counts`: the whole numbers of a model that a designer can choose.
//! - `count_search`: the proved search over those numbers, for a line with fixed times.
//! - `ladder`: the search over them for a plant, one total at a time.
//! - `limit`: what holds a line's output.
//!
//! A changed model is judged by `evaluate`. Only the methods that rest on a line's limiting ring read the exact
//! analysis themselves.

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

pub use advise::{Advice, Suggestion};
pub use balance::{Balance, Goal, PlantBalance};
pub use compare::{Equipment, Scenario, ScenarioResult, Scenarios};
pub use learn::{Figures as LogFigures, Learned, StationComparison, learn, schedule_log};
pub use linearize::{Comparison, Line, Linearization, Method};
pub use size::{End, Front, Point};
pub use stations::{Grouping, MOST_PARALLEL_WORKERS, Station, Target};
pub use sweep::{Axis, Sweep, SweepRow};
