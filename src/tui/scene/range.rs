//! The range of the values that a drawing has to show.

use crate::time::Exact;

#[derive(Debug, Clone, Copy)]
pub struct ValueRange {
    pub low: Exact,
    pub high: Exact,
}

impl ValueRange {
    /// `None` if there are no values.
    pub fn of(values: impl IntoIterator<Item = Exact>) -> Option<Self> {
        let mut values = values.into_iter();
        let first = values.next()?;
        let only_first = Self {
            low: first,
            high: first,
        };
        Some(values.fold(only_first, Self::including))
    }

    pub fn from_zero(high: Exact) -> Self {
        Self {
            low: Exact::ZERO,
            high,
        }
    }

    pub fn including(self, value: Exact) -> Self {
        Self {
            low: self.low.min(value),
            high: self.high.max(value),
        }
    }

    /// Where a value lies, from 0 at the lowest to 1 at the highest. `None` if those are equal.
    pub fn share(self, value: Exact) -> Option<f64> {
        if self.low >= self.high {
            return None;
        }
        Some(difference(value, self.low) / difference(self.high, self.low))
    }

    /// A range for bars of these values. It starts at 0, so that they are true to size, unless they would then
    /// all look alike.
    pub fn for_bars(self) -> Self {
        let from_zero = Self::from_zero(self.high);
        if self.low == self.high {
            let with_headroom = self.high.times(Exact::fraction(3, 2));
            return with_headroom.map_or(from_zero, Self::from_zero);
        }
        let would_look_alike = from_zero.share(self.low) > Some(0.75);
        if would_look_alike
            && let Ok(margin) = self.high.minus(self.low).and_then(|length| length.over(4))
            && let Ok(low) = self.low.minus(margin)
        {
            return Self { low, ..self };
        }
        from_zero
    }
}

/// `value - base` as a float. It is subtracted exactly first, so that 10.001 stands apart from 10 at any size.
pub fn difference(value: Exact, base: Exact) -> f64 {
    match value.minus(base) {
        Ok(difference) => difference.to_f64(),
        Err(_) => value.to_f64() - base.to_f64(),
    }
}
