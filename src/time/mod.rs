//! Exact times.
//!
//! Every result that is called exact is a fraction, and its arithmetic either is exact or fails.
//!
//! - `exact` is that fraction, and `decimal` a fraction that has finitely many decimal places.
//! - `scale` turns the times of a model into whole ticks, so that inner loops only add integers.
//! - `number` reads numbers as people write them, and `quantity` reads durations, which may have a `unit`.
//! - `display` writes numbers.

pub mod calendar;
mod decimal;
mod display;
mod exact;
mod number;
mod quantity;
mod scale;
mod unit;

pub use decimal::Decimal;
pub use display::{brief_float, without_trailing_zeros};
pub use exact::{Exact, Overflow};
pub use number::{DecimalMark, parse_cycle, parse_number};
pub use quantity::Quantity;
pub use scale::Scale;
pub use unit::Unit;

/// An instant or a duration, in the model's unit.
pub type Time = Exact;
/// A time as a whole number of the steps of a [`Scale`].
pub type Ticks = i128;
/// The number of a cycle, from 0, or a count of cycles.
pub type Cycle = i128;

/// The quotient, rounded down. `divisor` must be positive.
///
/// Nearly all numbers fit in 64 bits, where a division is one instruction instead of a call.
#[inline]
pub fn floor_quotient(dividend: i128, divisor: i128) -> i128 {
    match (i64::try_from(dividend), i64::try_from(divisor)) {
        (_, Ok(1)) => dividend,
        (Ok(dividend), Ok(divisor)) => dividend.div_euclid(divisor).into(),
        _ => dividend.div_euclid(divisor),
    }
}
