//! Exact time values: arithmetic, parsing, units and display.

mod digits;
mod display;
mod exact;
mod parse;
mod scale;
mod unit;

pub use digits::{Backwards, push_decimal};
pub use exact::{Exact, Overflow};
pub use parse::{DecimalMark, Quantity, parse_cycle, parse_number};
pub use scale::Scale;
pub use unit::Unit;

/// An instant or a duration, in the model's unit.
pub type Time = Exact;
/// A time as a whole number of the steps of a [`Scale`].
pub type Ticks = i128;
/// The number of a cycle, from 0, or a count of cycles.
pub type Cycle = i128;

/// Rounded down, for a positive `divisor`. Nearly all fit in 64 bits, where that is one instruction instead of a call.
#[inline]
pub fn floor_quotient(dividend: i128, divisor: i128) -> i128 {
    match (i64::try_from(dividend), i64::try_from(divisor)) {
        (_, Ok(1)) => dividend,
        (Ok(dividend), Ok(divisor)) => dividend.div_euclid(divisor).into(),
        _ => dividend.div_euclid(divisor),
    }
}
