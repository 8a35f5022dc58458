//! The event engine, which runs any model item by item, and the exact answers about a plant that come from it.
//!
//! In a line, each cycle waits for fixed other cycles, and `analysis` can work its times out. In a plant, items compete
//! for people and machines and take different ways, so who goes next is known only by running it.
//!
//! - `layout` is a model as the engine needs it, made by `build`. Its times are of either kind of `clock`.
//! - `engine` runs a layout. Its parts are the `agenda`, each `job`, `queue` and `item`, the `machines`, the `timetable`
//!   of shifts, and the `dealer` of shares. A run that cannot go on ends in a `refusal`.
//! - The engine keeps no statistics, and only tells an `observer`. One fills a `tally`, and others keep a `trace`.
//! - `figures` are read from a tally, and `limit` tells from them what sets the output.
//! - `exact` proves that a run on whole ticks repeats. Random runs belong to `simulation`.

mod agenda;
mod build;
mod clock;
mod dealer;
mod engine;
mod exact;
mod figures;
mod item;
mod job;
mod layout;
mod limit;
mod machines;
mod observer;
mod queue;
mod refusal;
mod tally;
mod timetable;
mod trace;

pub use clock::Clock;
pub use engine::{Engine, Halt};
pub use exact::{CycleTimes, PlantAnalysis, Recording, Schedule, USUAL_STEPS};
pub use figures::{Figures, QueueFigures, Reading, Shares, SourceFigures};
pub use item::{Lot, Origin};
pub use job::{Activity, Job, JobId};
pub use layout::{Duration, Layout, QueueId, Role, Stream};
pub use limit::{Cause, Hindrances, Limit, Part};
pub use observer::{Both, Chance, Event, HeadCount, Observer};
pub use refusal::{explain, refuse_endless_output};
pub use tally::{Meter, Outflow, Tally};
pub use trace::{Change, CycleLog, Stretch, Trace};
#[cfg(test)]
pub use {job::Doing, observer::NoChance, timetable::ShiftSet};
