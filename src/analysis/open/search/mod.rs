//! Finds one finish time of a node whose period is too long to hold.
//!
//! `paths` searches for the longest path back from that finish. It can leave most paths out, because a `ceiling`
//! bounds how long they can become.

pub mod ceiling;
pub mod paths;
