//! Finish times as the maximum of a few periodic terms, one for each rate of growth.
//!
//! A line can keep one interval for 10¹² cycles and then change to another, when a slower term overtakes the one
//! that started later. Held apart, each term is short, and the cycle at which they cross takes one division.
//!
//! A `term` is a `run_list` of first values and a rule by which they `repeat`. A `term_set` is the
//! maximum of some terms, and goes through an `operation` term by term. `lead` tells whether and when one term is
//! above others, and `regime` uses that to find the cycle from which a set is periodic.

pub mod lead;
mod operation;
pub mod regime;
pub mod repeat;
mod run_list;
pub mod term;
pub mod term_set;
