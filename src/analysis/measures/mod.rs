//! What a line designer asks of an analysis.
//!
//! - `rates`: the mean intervals, the loads, and what limits the line. It needs no times of single cycles.
//! - `occupancy`: how machines spend their time, and how long queues are.
//! - `slack`: how much longer an operation may take before the output slows.
//! - `lead_time`: the work in progress and the lead time from each source.
//! - `reentry`: finds the sources whose items come back, for which no lead time can be given.
//! - `causes`: why a node has a transient or an oscillation.

pub mod causes;
pub mod lead_time;
pub mod occupancy;
pub mod rates;
pub mod reentry;
mod slack;
