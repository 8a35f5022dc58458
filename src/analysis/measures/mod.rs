//! What a line designer asks of an analysis.
//!
//! `rates` has the mean intervals, the loads and what limits the line; it needs no times of single cycles. The other
//! files read the solved times: the `occupancy` of machines and queues, the `slack` of operations, the `lead_time`
//! from each source, and the `causes` of a transient or an oscillation. `reentry` finds the lines for which no lead
//! time can be given.

pub mod causes;
pub mod lead_time;
pub mod occupancy;
pub mod rates;
pub mod reentry;
mod slack;
