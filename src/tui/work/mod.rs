//! What is computed from a model. All of it can be slow, so it runs off the input thread.
//!
//! Every version of a model gets its `results`: the analysis, its `gutter` and its `floor_plan`, and for a random
//! line one run. A `timetable` reads times from them. An `inquiry` is made only while a view or a dialog wants it.

pub mod floor_plan;
mod gutter;
pub mod inquiry;
pub mod results;
pub mod timetable;
mod what_if;

pub use what_if::WhatIf;
