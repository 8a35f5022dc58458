//! All that is computed from a model. It can be slow, so it runs off the input thread.
//!
//! The rest of the dashboard sees only `Results`, and never learns which engine is behind them. They answer
//! two kinds of question, each through a trait:
//!
//! - `solution`: what the model does in the long run, as figures and in words.
//! - `trace`: what happens when, cycle by cycle and machine by machine.
//!
//! `line` answers both from the analysis, and `plant` from a run of the event engine. The trace of such a run, and of
//! a `random_run`, is a `replay` of its recording. `edges` lets the screen treat `after` and `send` alike.
//!
//! `results` puts these together for each version of a model, with its `settling` and two drawings of it: the
//! `gutter` beside the list, and the `floor_plan`. An `inquiry`, such as a `what_if`, costs more, so it is made only
//! while a view or a dialog wants the answer.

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
