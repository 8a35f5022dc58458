//! A common denominator, so that inner loops add whole numbers.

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
        (self.0 / self.0.gcd(&denominator))
            .checked_mul(denominator)
            .map(Self)
            .ok_or(Overflow)
    }

    pub fn ticks_per_unit(self) -> i128 {
        self.0
    }

    /// The last tick at or before `time`; exact for a time that the scale includes.
    pub fn ticks(self, time: Time) -> Result<Ticks, Overflow> {
        match time.numerator().checked_mul(self.0) {
            Some(scaled) => Ok(floor_quotient(scaled, time.denominator())),
            None => Ok(time.times(Exact::whole(self.0))?.floor()),
        }
    }

    #[inline]
    pub fn time(self, ticks: Ticks) -> Time {
        if self == Self::WHOLE {
            Exact::whole(ticks)
        } else {
            Exact::fraction(ticks, self.0)
        }
    }
}
