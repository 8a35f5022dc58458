//! Exact analysis, simulation and design of production lines and other pipelines.
//!
//! ```
//! use taktline::{Method, Model};
//!
//! let model = Model::from_yaml(
//!     "nodes:
//!        feed:  { time: 3 }
//!        press: { time: 1, first: 8, after: feed }",
//! )?;
//!
//! let analysis = model.analyze()?;
//! let regime = analysis.node("press")?.regime.expect("the period is short");
//! assert_eq!((regime.class(), regime.ks), ("10", 4));
//! assert!(analysis.bottlenecks().eq(["feed"]));
//!
//! let linear = analysis.linearize(Method::Tight)?;
//! assert_eq!((linear.output.f0, linear.output.d), ("11".parse()?, "3".parse()?));
//! assert_eq!(linear.model.analyze()?.node("press")?.regime.map(|it| it.class()), Some("00"));
//! # Ok::<(), taktline::Error>(())
//! ```

mod analysis;
mod api;
mod cli;
mod design;
mod error;
mod evaluate;
mod formats;
mod limits;
mod model;
mod plant;
#[cfg(test)]
mod properties;
mod report;
mod simulation;
mod stepper;
mod text;
mod time;
mod tui;

pub use analysis::{Regime, Shares, Source};
pub use api::{
    Advice, Analysis, Figure, Limit, Linearized, Model, NodeAnalysis, Performance, ProductAnalysis,
    ProductSimulation, QueueAnalysis, Search, Simulation, Sizing, Stations,
};
pub use design::{End, Line, Method, Target};
pub use error::Error;
pub use simulation::{Estimate, NodeFigures, Odds};
pub use time::Exact;

/// Runs the `taktline` program on this process's arguments, and returns its exit code.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
