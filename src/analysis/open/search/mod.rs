//! Finds one finish time of a node whose period is too long to hold.
//!
//! - `paths`: searches for the longest path back from that finish.
//! - `ceiling`: upper bounds on finish times, which let the search leave most paths out.

pub mod ceiling;
pub mod paths;
