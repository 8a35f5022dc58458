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

    /// The fraction in lowest terms. `denominator` must be positive.
    pub(crate) fn fraction(numerator: i128, denominator: i128) -> Self {
        if denominator == 1 {
            return Self::whole(numerator);
        }
        // Division is several times as fast in 64 bits, and nearly every value fits.
        if let Ok(numerator) = u64::try_from(numerator)
            && let Ok(denominator) = u64::try_from(denominator)
        {
            let common = common_factor(numerator, denominator);
            return Self {
                numerator: (numerator / common).into(),
                denominator: (denominator / common).into(),
            };
        }
        let common = common_factor(numerator, denominator);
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

    /// A float rounded to nine digits, for the scale of a drawing.
    pub(crate) fn near(value: f64) -> Option<Self> {
        format!("{value:.8e}").parse().ok()
    }

    pub(crate) fn is_zero(self) -> bool {
        self.numerator == 0
    }

    pub(crate) fn as_whole(self) -> Option<i128> {
        if self.denominator == 1 {
            Some(self.numerator)
        } else {
            None
        }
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
        if other.is_zero() {
            return Ok(self);
        }
        if !self.is_small() || !other.is_small() {
            return Self::checked(self.ratio().checked_add(&other.ratio()));
        }
        if self.denominator == other.denominator {
            return Ok(Self::fraction(
                self.numerator + other.numerator,
                self.denominator,
            ));
        }
        let numerator = self.numerator * other.denominator + other.numerator * self.denominator;
        let denominator = self.denominator * other.denominator;
        if self.denominator == 1 || other.denominator == 1 {
            // A fraction in lowest terms stays so when a whole number is added.
            return Ok(Self {
                numerator,
                denominator,
            });
        }
        Ok(Self::fraction(numerator, denominator))
    }

    pub(crate) fn minus(self, other: Self) -> Result<Self, Overflow> {
        self.plus(other.negated())
    }

    pub(crate) fn times(self, other: impl Into<Self>) -> Result<Self, Overflow> {
        let other = other.into();
        if self.is_zero() || other == Self::ONE {
            return Ok(self);
        }
        if other.is_zero() {
            return Ok(Self::ZERO);
        }
        if !self.is_small() || !other.is_small() {
            return Self::checked(self.ratio().checked_mul(&other.ratio()));
        }
        Ok(Self::fraction(
            self.numerator * other.numerator,
            self.denominator * other.denominator,
        ))
    }

    /// This value divided by `other`. Dividing by zero counts as an overflow.
    pub(crate) fn over(self, other: impl Into<Self>) -> Result<Self, Overflow> {
        let other = other.into();
        if other.is_zero() {
            return Err(Overflow);
        }
        let inverse = Self {
            numerator: other.denominator * other.numerator.signum(),
            denominator: other.numerator.abs(),
        };
        self.times(inverse)
    }

    /// Orders `a/b` and `c/d`. They need not be in lowest terms, but `b` and `d` must be positive.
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

    /// Whether both parts fit in 64 bits, so that a product of two parts cannot overflow.
    fn is_small(self) -> bool {
        i64::try_from(self.numerator).is_ok() && i64::try_from(self.denominator).is_ok()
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

/// The greatest common divisor. The library's method is slow on numbers of unequal size, and a denominator is usually
/// far smaller than its numerator, so one step of Euclid's method comes first.
fn common_factor<T: Integer + Copy>(numerator: T, denominator: T) -> T {
    (numerator % denominator).gcd(&denominator)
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
