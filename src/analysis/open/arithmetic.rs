//! Checked 128-bit arithmetic for times and cycles, with short cuts for numbers that fit in 64 bits.

use crate::time::Overflow;

/// Every stored number is smaller than this in size, so a few of them can be added with no check.
/// As a count of cycles, it stands for "endless".
pub const BOUND: i128 = 1 << 124;

/// `value`, if it is within [`BOUND`].
#[inline]
pub fn bounded(value: i128) -> Result<i128, Overflow> {
    if (-BOUND..BOUND).contains(&value) {
        Ok(value)
    } else {
        Err(Overflow)
    }
}

/// `base + step * count`, if that is within [`BOUND`].
#[inline]
pub fn advanced(base: i128, step: i128, count: i128) -> Result<i128, Overflow> {
    // A checked 128-bit product is slow, and the product of two 64-bit numbers always fits.
    let product = match (i64::try_from(step), i64::try_from(count)) {
        (Ok(step), Ok(count)) => i128::from(step).wrapping_mul(count.into()),
        _ => step.checked_mul(count).ok_or(Overflow)?,
    };
    sum(base, product)
}

/// `a + b`, if that is within [`BOUND`].
#[inline]
pub fn sum(a: i128, b: i128) -> Result<i128, Overflow> {
    bounded(a.checked_add(b).ok_or(Overflow)?)
}

/// `a * b`, if that is within [`BOUND`].
#[inline]
pub fn product(a: i128, b: i128) -> Result<i128, Overflow> {
    advanced(0, a, b)
}

/// `dividend / divisor`. Nearly all numbers fit in 64 bits, where that is one instruction and not a function call.
#[inline]
pub fn quotient(dividend: i128, divisor: i128) -> i128 {
    match (u64::try_from(dividend), u64::try_from(divisor)) {
        (Ok(dividend), Ok(divisor)) => (dividend / divisor).into(),
        _ => dividend / divisor,
    }
}
