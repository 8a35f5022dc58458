//! Finish times as the maximum of a few periodic terms, one for each rate of growth.
//!
//! A line can keep one interval for 10¹² cycles and then change to another, when a slower term overtakes the one
//! that started later. Stored separately, both terms are short, and one division finds the cycle where they cross.
//!
//! - `term`: one sequence of times that is periodic after its first values.
//! - `run_list`: the stored values of a term, as linear segments.
//! - `repeat`: how those values go on for ever.
//! - `term_set`: the maximum of some terms.
//! - `operation`: takes one term through the machines of an operation.
//! - `lead`: whether and when one term is above others.
//! - `regime`: the cycle from which a set of terms is periodic.

pub mod lead;
mod operation;
pub mod regime;
pub mod repeat;
mod run_list;
pub mod term;
pub mod term_set;
