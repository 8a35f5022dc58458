//! What chance takes away. This is the only place where results are floats.
//!
//! A `plan` is the model in floats, and `draws` are one node's random times. A `run` of it goes row by row in
//! `lockstep`, by a `layout`, where nodes take items one for one, and by `events` anywhere; both fill a `tally`. `long_run` repeats
//! runs until its `estimate`s are sharp, `orders` until the odds for an order are; a `forecast` has both.
//! A `sample` is one run kept whole.

mod draws;
mod estimate;
mod events;
mod forecast;
mod layout;
mod lockstep;
mod long_run;
mod orders;
mod plan;
mod run;
mod sample;
mod station;
mod tally;

pub use estimate::Estimate;
pub use forecast::{Forecast, Order};
pub use long_run::{Effort, LongRun, NodeFigures, QueueFigures, quick_interval};
pub use orders::{Odds, time_for};
pub use plan::{Plan, with_mean_repairs, with_variation};
pub use sample::{Job, Sample, Sampler, band};
#[cfg(test)]
pub use {events::Events, run::Run, tally::Tally};
