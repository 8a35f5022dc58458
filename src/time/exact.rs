//! Fractions whose arithmetic is exact or fails.

use std::cmp::Ordering;

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul};

use crate::error::Error;

/// An exact fraction: a time or a ratio.
///
/// It displays as an integer, a finite decimal or `n/d`, and parses from the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Exact {
    numerator: i128,
    denominator: i128,
}

/// A result that does not fit in 128 bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Overflow;

impl From<Overflow> for Error {
    fn from(_: Overflow) -> Self {
        Error::new(
            "overflow: an exact result needs more than 37 digits",
            "use times with fewer digits or simpler fractions, or smaller `q` and `of`",
        )
    }
}

impl Exact {
    pub(crate) const ZERO: Self = Self::whole(0);
    pub(crate) const ONE: Self = Self::whole(1);

    pub(crate) const fn whole(numerator: i128) -> Self {
        Self {
            numerator,
            denominator: 1,
        }
    }

    /// `denominator` must be positive.
    pub(crate) fn fraction(numerator: i128, denominator: i128) -> Self {
        if denominator == 1 {
            return Self::whole(numerator);
        }
        // 64-bit division is several times as fast, and nearly every value fits.
        if let (Ok(n), Ok(d)) = (u64::try_from(numerator), u64::try_from(denominator)) {
            // One step of Euclid first: denominators are small, and the binary method is slow on unequal sizes.
            let common = (n % d).gcd(&d);
            if common == 1 {
                return Self {
                    numerator,
                    denominator,
                };
            }
            return Self {
                numerator: (n / common).into(),
                denominator: (d / common).into(),
            };
        }
        let common = (numerator % denominator).gcd(&denominator);
        Self {
            numerator: numerator / common,
            denominator: denominator / common,
        }
    }

    /// The numerator, in lowest terms.
    pub fn numerator(self) -> i128 {
        self.numerator
    }

    /// The denominator, in lowest terms. It is positive.
    pub fn denominator(self) -> i128 {
        self.denominator
    }

    /// The value as a float, for drawing.
    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// A float to nine digits, for the scale of a drawing.
    pub(crate) fn near(value: f64) -> Option<Self> {
        format!("{value:.8e}").parse().ok()
    }

    pub(crate) fn is_zero(self) -> bool {
        self.numerator == 0
    }

    pub(crate) fn as_whole(self) -> Option<i128> {
        (self.denominator == 1).then_some(self.numerator)
    }

    pub(crate) fn floor(self) -> i128 {
        super::floor_quotient(self.numerator, self.denominator)
    }

    pub(crate) fn ceil(self) -> i128 {
        Integer::div_ceil(&self.numerator, &self.denominator)
    }

    pub(crate) fn negated(self) -> Self {
        Self {
            numerator: -self.numerator,
            ..self
        }
    }

    pub(crate) fn plus(self, other: Self) -> Result<Self, Overflow> {
        match (self.small(), other.small()) {
            _ if other.is_zero() => Ok(self),
            // A whole number leaves a fraction in lowest terms.
            (Some((a, b)), Some((c, d))) if b == 1 || d == 1 => Ok(Self {
                numerator: a * d + c * b,
                denominator: b * d,
            }),
            (Some((a, b)), Some((c, d))) if b == d => Ok(Self::fraction(a + c, b)),
            (Some((a, b)), Some((c, d))) => Ok(Self::fraction(a * d + c * b, b * d)),
            _ => Self::checked(self.ratio().checked_add(&other.ratio())),
        }
    }

    pub(crate) fn minus(self, other: Self) -> Result<Self, Overflow> {
        self.plus(other.negated())
    }

    pub(crate) fn times(self, other: impl Into<Self>) -> Result<Self, Overflow> {
        let other = other.into();
        match (self.small(), other.small()) {
            _ if other == Self::ONE || self.is_zero() => Ok(self),
            _ if other.is_zero() => Ok(other),
            (Some((a, b)), Some((c, d))) => Ok(Self::fraction(a * c, b * d)),
            _ => Self::checked(self.ratio().checked_mul(&other.ratio())),
        }
    }

    /// Dividing by zero counts as an overflow.
    pub(crate) fn over(self, other: impl Into<Self>) -> Result<Self, Overflow> {
        let Self {
            numerator,
            denominator,
        } = other.into();
        if numerator == 0 {
            return Err(Overflow);
        }
        self.times(Self {
            numerator: denominator * numerator.signum(),
            denominator: numerator.abs(),
        })
    }

    /// Orders `a/b` and `c/d`, which need not be in lowest terms.
    pub(crate) fn compare((a, b): (i128, i128), (c, d): (i128, i128)) -> Ordering {
        if b == d {
            return a.cmp(&c);
        }
        if let [Ok(a), Ok(b), Ok(c), Ok(d)] = [a, b, c, d].map(i64::try_from) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        match (a.checked_mul(d), c.checked_mul(b)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => Ratio::new_raw(a, b).cmp(&Ratio::new_raw(c, d)),
        }
    }

    /// The parts, where products of two of them cannot overflow.
    fn small(self) -> Option<(i128, i128)> {
        Some((
            i64::try_from(self.numerator).ok()?.into(),
            i64::try_from(self.denominator).ok()?.into(),
        ))
    }

    fn ratio(self) -> Ratio<i128> {
        Ratio::new_raw(self.numerator, self.denominator)
    }

    fn checked(result: Option<Ratio<i128>>) -> Result<Self, Overflow> {
        let (numerator, denominator) = result.ok_or(Overflow)?.into_raw();
        // The most negative integer has no negation.
        if numerator == i128::MIN {
            Err(Overflow)
        } else {
            Ok(Self {
                numerator,
                denominator,
            })
        }
    }
}

impl Default for Exact {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<u32> for Exact {
    fn from(value: u32) -> Self {
        Self::whole(value.into())
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        Self::compare(
            (self.numerator, self.denominator),
            (other.numerator, other.denominator),
        )
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tenths_add_up_exactly() {
        let tenth = Exact::fraction(1, 10);
        assert_eq!(
            tenth.plus(tenth).unwrap().plus(tenth),
            Ok(Exact::fraction(3, 10))
        );
    }

    #[test]
    fn what_does_not_fit_is_an_error() {
        let huge = Exact::whole(10i128.pow(30));
        assert_eq!(huge.times(huge), Err(Overflow));
        assert_eq!(huge.over(huge), Ok(Exact::ONE));
        assert_eq!(huge.over(Exact::ZERO), Err(Overflow));
    }

    #[test]
    fn order_holds_where_cross_products_overflow() {
        let big = 10i128.pow(30);
        assert!(Exact::fraction(big, big + 1) < Exact::fraction(big + 1, big + 2));
    }
}
