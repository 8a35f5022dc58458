//! Phases as the maximum of a few terms, one for each rate of growth.
//!
//! A `term` is a head and a block that repeats, kept as a `run_list`. A `term_set` passes through a `station`
//! term by term. `lead` tells when one is above others, and so where the set's `settling` ends.

pub mod lead;
mod run_list;
pub mod settling;
mod station;
pub mod term;
pub mod term_set;
