//! From one model to a better one.

mod balance;
mod buffers;
mod comparison;
mod linearize;

pub use balance::{Balance, Goal};
pub use comparison::Comparison;
pub use linearize::{Line, Linearization, Method};
