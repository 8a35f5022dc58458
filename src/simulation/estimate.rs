//! A mean with its confidence interval.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A simulated figure, and the bounds of its 95% confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure.
    pub mean: f64,
    /// The lower bound.
    pub low: f64,
    /// The upper bound.
    pub high: f64,
}

impl Estimate {
    pub(crate) fn certain(value: f64) -> Self {
        Self {
            mean: value,
            low: value,
            high: value,
        }
    }

    /// From independent values, at least two.
    pub(crate) fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = values.len() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let variance = values
            .map(|value| (value - mean) * (value - mean))
            .sum::<f64>()
            / (count - 1.0);
        let quantile =
            StudentsT::new(0.0, 1.0, count - 1.0).map_or(f64::INFINITY, |t| t.inverse_cdf(0.975));
        let margin = quantile * (variance / count).sqrt();
        Self {
            mean,
            low: mean - margin,
            high: mean + margin,
        }
    }

    pub(crate) fn margin(self) -> f64 {
        (self.high - self.low) / 2.0
    }

    pub(crate) fn is_within(self, precision: f64) -> bool {
        self.margin() <= precision * self.mean.abs()
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self {
            mean: factor * self.mean,
            low: factor * self.low,
            high: factor * self.high,
        }
    }

    pub(crate) fn inverse(self) -> Self {
        Self {
            mean: 1.0 / self.mean,
            low: 1.0 / self.high,
            high: 1.0 / self.low.max(0.0),
        }
    }

    /// The decimal places that give the margin two digits, or else the figure ten.
    pub(crate) fn places(self) -> usize {
        let finest = self.margin().max(self.mean.abs() * 1e-9);
        if finest > 0.0 && finest.is_finite() {
            (1.0 - finest.log10().floor()).clamp(0.0, 30.0) as usize
        } else {
            0
        }
    }
}

impl std::fmt::Display for Estimate {
    /// As `4.612 ± 0.021`, to the digits that the interval supports.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [mean, margin] =
            [self.mean, self.margin()].map(|value| format!("{value:.*}", self.places()));
        if margin.contains(|c: char| ('1'..='9').contains(&c)) {
            return write!(f, "{mean} ± {margin}");
        }
        f.write_str(if mean.contains('.') {
            mean.trim_end_matches('0').trim_end_matches('.')
        } else {
            &mean
        })
    }
}
