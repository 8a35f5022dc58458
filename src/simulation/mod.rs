//! Simulation of random times and breakdowns. Its results are floats, with confidence intervals.
//!
//! - `plan` is the model in floats. `variation` makes the variants of a model that a simulation needs, and `draws`
//!   gives the random numbers.
//! - `run` is one run of a plan, which fills a `tally`. It goes row by row (`lockstep`) on a line whose nodes take
//!   items one for one. Anything else runs on the plant's event engine, watched by `gauges` that also follow the
//!   `critical_path` and keep a `histogram` of lead times.
//! - `long_run` repeats runs until each `estimate` is precise enough. `prior` is all that it is told beforehand.
//! - `orders` gives the odds for an order from an empty start, and a `forecast` holds both kinds of answer.
//! - `sample` keeps one run whole, to print or to step through.
//! - `visits` records one run as an event log.

mod critical_path;
mod draws;
mod estimate;
mod forecast;
mod gauges;
mod histogram;
mod lockstep;
mod long_run;
mod orders;
mod plan;
mod prior;
mod run;
mod sample;
mod tally;
mod variation;
mod visits;

pub use draws::Stream;
pub use estimate::{Effort, Estimate};
pub use forecast::{Forecast, Order};
pub use long_run::{LongRun, NodeFigures, OutputLimit, PlantRun};
pub use orders::{Odds, time_for};
pub use plan::Plan;
pub use run::{QuickFigures, quick_figures, quick_interval};
pub use sample::{Sample, Sampler, Spread, interval_band, record};
pub use variation::{with_mean_repairs, with_variation};
pub use visits::log_of_run;
#[cfg(test)]
pub use {run::Run, tally::Tally};
