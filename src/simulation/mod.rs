//! Simulation of random times and breakdowns. Its results are floats, with confidence intervals.
//!
//! - `plan` is the model in floats, made of one `station` for each node. `variation` makes the variants of a
//!   model that a simulation needs, and `draws` gives a node's random times.
//! - `run` is one run of a plan. It goes row by row (`lockstep`) where nodes take items one for one, and from
//!   event to event (`events`) otherwise. Both fill a `tally`.
//! - `long_run` repeats runs until each `estimate` is precise enough. `prior` is all that it is told beforehand.
//! - `orders` gives the odds for an order from an empty start, and a `forecast` holds both kinds of answer.
//! - `sample` keeps one run whole, to print or to step through.

mod draws;
mod estimate;
mod events;
mod forecast;
mod lockstep;
mod long_run;
mod orders;
mod plan;
mod prior;
mod run;
mod sample;
mod station;
mod tally;
mod variation;

pub use draws::Stream;
pub use estimate::{Effort, Estimate};
pub use forecast::{Forecast, Order};
pub use long_run::{
    LongRun, NodeFigures, OutputLimit, QueueFigures, SourceFigures, TimeShares, UnderWay,
};
pub use orders::{Odds, time_for};
pub use plan::Plan;
pub use run::quick_interval;
pub use sample::{Job, Sample, Sampler, Spread, band, interval_band};
pub use variation::{with_mean_repairs, with_variation};
#[cfg(test)]
pub use {run::Run, tally::Tally};
