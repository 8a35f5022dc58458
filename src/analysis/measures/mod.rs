//! What a line designer asks, read off the phases: `rates` and what limits them, `occupancy` of machines and
//! queues, and the `causes` of a transient or an oscillation.

pub mod causes;
pub mod occupancy;
pub mod rates;
