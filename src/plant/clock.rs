//! The two kinds of time that the engine runs on: whole ticks for exact runs, and floats for random ones.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::ops::{Add, AddAssign, Mul, Sub};

use crate::time::{Exact, Ticks};

/// An instant or a duration, counted in ticks.
pub trait Clock:
    Copy
    + Default
    + Debug
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + Send
    + Sync
    + 'static
{
    const ZERO: Self;

    /// The type of a quotient, such as a share of time. It is exact if the clock is.
    type Ratio: Copy + Debug + Default + PartialOrd;

    fn of_ticks(ticks: Ticks) -> Self;

    fn of_count(count: u64) -> Self;

    fn to_f64(self) -> f64;

    /// Compares two times. No time is ever NaN, so any two have an order.
    fn order(self, other: Self) -> Ordering;

    /// How many whole `period`s fit into this time.
    fn whole_periods(self, period: Self) -> u64;

    /// This over `whole`, or `None` if `whole` is 0.
    fn over(self, whole: Self) -> Option<Self::Ratio>;

    fn ratio_to_f64(ratio: Self::Ratio) -> f64;

    /// The product of two quotients, or `None` if it overflows.
    fn multiply(one: Self::Ratio, other: Self::Ratio) -> Option<Self::Ratio>;

    fn later(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    fn earlier(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    fn times(self, count: u64) -> Self {
        self * Self::of_count(count)
    }
}

impl Clock for Ticks {
    const ZERO: Self = 0;
    type Ratio = Exact;

    fn of_ticks(ticks: Ticks) -> Self {
        ticks
    }

    fn of_count(count: u64) -> Self {
        count.into()
    }

    fn to_f64(self) -> f64 {
        self as f64
    }

    fn order(self, other: Self) -> Ordering {
        self.cmp(&other)
    }

    fn whole_periods(self, period: Self) -> u64 {
        (self / period) as u64
    }

    fn over(self, whole: Self) -> Option<Exact> {
        if whole == 0 {
            return None;
        }
        Some(Exact::fraction(self, whole))
    }

    fn ratio_to_f64(ratio: Exact) -> f64 {
        ratio.to_f64()
    }

    fn multiply(one: Exact, other: Exact) -> Option<Exact> {
        one.times(other).ok()
    }
}

impl Clock for f64 {
    const ZERO: Self = 0.0;
    type Ratio = f64;

    fn of_ticks(ticks: Ticks) -> Self {
        ticks as f64
    }

    fn of_count(count: u64) -> Self {
        count as f64
    }

    fn to_f64(self) -> f64 {
        self
    }

    fn order(self, other: Self) -> Ordering {
        self.partial_cmp(&other).unwrap_or(Ordering::Equal)
    }

    fn whole_periods(self, period: Self) -> u64 {
        (self / period) as u64
    }

    fn over(self, whole: Self) -> Option<f64> {
        if whole == 0.0 {
            return None;
        }
        Some(self / whole)
    }

    fn ratio_to_f64(ratio: f64) -> f64 {
        ratio
    }

    fn multiply(one: f64, other: f64) -> Option<f64> {
        Some(one * other)
    }
}
