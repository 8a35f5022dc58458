//! All that is computed from a model. It can be slow, so it runs off the input thread.
//!
//! The rest of the dashboard sees only `Results`, and never learns which engine is behind them. Two traits hide that:
//!
//! - `solution`: what the model does in the long run, as figures and in words.
//! - `trace`: what happens when, cycle by cycle and machine by machine.
//!
//! These files implement them:
//!
//! - `line`: both traits, from the analysis of a line.
//! - `plant`: the solution of a plant, from the event engine.
//! - `replay`: a trace from a recording of the event engine.
//! - `random_run`: makes such a recording of one simulated run.
//!
//! The other files:
//!
//! - `results`: all that is computed for every version of a model.
//! - `settling`: the cycle by which every node is stationary.
//! - `edges`: lets the screen treat `after` and `send` alike.
//! - `gutter`, `floor_plan`: two drawings of the graph, beside the list and on the floor.
//! - `inquiry`, `what_if`: costly questions, which are asked only while a view or a dialog wants the answer.

pub mod edges;
pub mod floor_plan;
mod gutter;
mod inquiry;
mod line;
mod plant;
mod random_run;
mod replay;
mod results;
mod settling;
mod solution;
#[cfg(test)]
mod tests;
mod trace;
mod what_if;

pub use inquiry::{Answer, Asking, BAND_RUNS, Inquiry, Simulated};
pub use random_run::Randomness;
pub use results::{Request, Results, Summary};
pub use solution::Solution;
pub use trace::{Activity, Duty, ENDLESS, Holdup, Job, Occupancy, Task, Trace};
pub use what_if::{Choice, WhatIf};
