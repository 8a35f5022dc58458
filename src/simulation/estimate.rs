//! A mean with its confidence interval, and how precise it is meant to be.

use std::fmt;

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::time::brief_float;

/// How precise a simulation must get, and which random numbers it uses.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// The half-width of the confidence interval to reach, as a share of the mean.
    pub precision: f64,
    pub seed: u64,
}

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

    /// The mean of at least two independent values, with Student's interval.
    pub(crate) fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = values.len() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let squares: f64 = values.map(|value| (value - mean) * (value - mean)).sum();
        let variance = squares / (count - 1.0);
        let quantile = match StudentsT::new(0.0, 1.0, count - 1.0) {
            Ok(distribution) => distribution.inverse_cdf(0.975),
            Err(_) => f64::INFINITY,
        };
        let margin = quantile * (variance / count).sqrt();
        Self {
            mean,
            low: mean - margin,
            high: mean + margin,
        }
    }

    /// The half-width of the confidence interval.
    pub(crate) fn margin(self) -> f64 {
        (self.high - self.low) / 2.0
    }

    /// Whether the margin is at most this share of the mean.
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

    /// One over the figure, which turns an interval into a throughput.
    pub(crate) fn inverse(self) -> Self {
        Self {
            mean: 1.0 / self.mean,
            low: 1.0 / self.high,
            high: 1.0 / self.low.max(0.0),
        }
    }

    /// The decimal places worth showing: two digits of the margin, but no more than about ten of the mean.
    pub(crate) fn places(self) -> usize {
        let finest = self.margin().max(self.mean.abs() * 1e-9);
        if finest > 0.0 && finest.is_finite() {
            (1.0 - finest.log10().floor()).clamp(0.0, 30.0) as usize
        } else {
            0
        }
    }
}

impl fmt::Display for Estimate {
    /// As `4.612 ± 0.021`, to the digits that the interval supports. A margin that is only rounding noise is left out.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_within(1e-7) {
            return f.write_str(&brief_float(self.mean));
        }
        let places = self.places();
        write!(f, "{:.places$} ± {:.places$}", self.mean, self.margin())
    }
}
