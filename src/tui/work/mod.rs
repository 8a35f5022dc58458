//! All that is computed from a model. It can be slow, so it runs off the input thread.
//!
//! The rest of the dashboard sees only `Results`, and never learns which engine is behind them. They answer
//! two kinds of question, each through a trait:
//!
//! - `solution`: what the model does in the long run, as figures and in words.
//! - `trace`: what happens when, cycle by cycle and machine by machine.
//!
//! `line` answers both from the analysis. `random_run` gives the trace of one simulated run, which it keeps as a
//! `recording`. `flow` has what follows from the counts of cycles on any line.
//!
//! `results` puts these together for each version of a model, with the two drawings of its structure: the
//! `gutter` beside the list, and the `floor_plan`. An `inquiry`, such as a `what_if`, costs more, so it is made only
//! while a view or a dialog wants the answer.

pub mod floor_plan;
mod flow;
mod gutter;
mod inquiry;
mod line;
mod random_run;
mod recording;
mod results;
mod solution;
mod trace;
mod what_if;

pub use inquiry::{Answer, Asking, BAND_RUNS, Inquiry, Simulated};
pub use random_run::Randomness;
pub use results::{Request, Results, Summary};
pub use solution::{Shares, Solution};
pub use trace::{Activity, ENDLESS, Job, Occupancy, Trace};
pub use what_if::{Choice, WhatIf};
