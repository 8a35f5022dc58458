//! From one model to a better one.

mod balance;
mod climb;
mod linearize;

pub use balance::{Balance, Goal};
pub use linearize::{Comparison, Line, Linearization, Method};
