//! A common denominator for all the times of a model, so that inner loops only add whole numbers.

use num_integer::Integer;

use super::{Exact, Overflow, Ticks, Time, floor_quotient};

/// How many ticks make one unit of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scale(i128);

impl Scale {
    pub const WHOLE: Self = Self(1);

    /// The coarsest scale that holds both this scale's times and `time`.
    pub fn including(self, time: Time) -> Result<Self, Overflow> {
        let denominator = time.denominator();
        if floor_quotient(self.0, denominator) * denominator == self.0 {
            return Ok(self);
        }
        let missing_factor = denominator / self.0.gcd(&denominator);
        self.0.checked_mul(missing_factor).map(Self).ok_or(Overflow)
    }

    pub fn ticks_per_unit(self) -> i128 {
        self.0
    }

    /// The last tick at or before `time`. That is `time` itself if the scale includes it.
    pub fn ticks(self, time: Time) -> Result<Ticks, Overflow> {
        match time.numerator().checked_mul(self.0) {
            Some(scaled) => Ok(floor_quotient(scaled, time.denominator())),
            // The product may still fit once the fraction is reduced.
            None => Ok(time.times(Exact::whole(self.0))?.floor()),
        }
    }

    #[inline]
    pub fn time(self, ticks: Ticks) -> Time {
        Exact::fraction(ticks, self.0)
    }
}
