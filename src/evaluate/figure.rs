//! A number that knows how it was found.

use crate::simulation::Estimate;
use crate::time::Exact;

/// A measured figure depends a little on where its stretch of the run ends, so a relative change below this is noise.
const NOISE_OF_MEASURING: f64 = 0.003;
/// Chance makes nearly every place worth a little, so a simulated relative change below this counts as none.
const NEGLIGIBLE: f64 = 0.001;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Figure {
    /// Proved.
    Exact(Exact),
    /// Taken from one long run with fixed times, which was not seen to repeat.
    Measured(f64),
    /// Estimated from runs with random draws.
    Simulated(Estimate),
}

impl Figure {
    /// The value as a float, for comparing and drawing.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(value) => value.to_f64(),
            Self::Measured(value) => value,
            Self::Simulated(estimate) => estimate.mean,
        }
    }

    /// One over the figure, which turns an interval into a throughput. `None` for a 0 that was not simulated.
    pub fn inverse(self) -> Option<Self> {
        match self {
            Self::Exact(value) => Exact::ONE.over(value).ok().map(Self::Exact),
            Self::Measured(0.0) => None,
            Self::Measured(value) => Some(Self::Measured(1.0 / value)),
            Self::Simulated(estimate) => Some(Self::Simulated(estimate.inverse())),
        }
    }

    /// The figure for an error message, marked where it is not exact.
    pub fn in_words(self) -> String {
        match self {
            Self::Exact(value) => value.to_string(),
            Self::Measured(value) => format!("about {value:.4}"),
            Self::Simulated(estimate) => format!("about {estimate}"),
        }
    }

    pub fn is_at_most(self, bound: Exact) -> bool {
        match self {
            Self::Exact(value) => value <= bound,
            _ => self.to_f64() <= bound.to_f64(),
        }
    }

    /// This figure over `other`, less 1. It is exact only if both are. Two simulated figures are better compared
    /// run by run, since this takes no account of their margins.
    pub fn relative_to(self, other: Self) -> Self {
        if let Self::Exact(own) = self
            && let Self::Exact(other) = other
            && let Ok(change) = own.over(other).and_then(|ratio| ratio.minus(Exact::ONE))
        {
            return Self::Exact(change);
        }
        Self::Measured(self.to_f64() / other.to_f64() - 1.0)
    }

    /// For a relative change: whether it is above 0 beyond doubt, and large enough to matter.
    pub fn is_sure_gain(self) -> bool {
        match self {
            Self::Exact(change) => change > Exact::ZERO,
            Self::Measured(change) => change > NOISE_OF_MEASURING,
            Self::Simulated(change) => change.low > 0.0 && change.mean > NEGLIGIBLE,
        }
    }

    /// For a relative change: whether any loss is surely too small to matter.
    pub fn is_surely_no_loss(self) -> bool {
        match self {
            Self::Exact(change) => change >= Exact::ZERO,
            Self::Measured(change) => change > -NEGLIGIBLE,
            Self::Simulated(change) => change.low > -NEGLIGIBLE,
        }
    }

    /// For a relative change: whether it is below 0 beyond doubt, and large enough to matter.
    pub fn is_sure_loss(self) -> bool {
        self.negated().is_sure_gain()
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Exact(value) => Exact::ZERO
                .minus(value)
                .map_or(Self::Measured(-value.to_f64()), Self::Exact),
            Self::Measured(value) => Self::Measured(-value),
            Self::Simulated(estimate) => Self::Simulated(Estimate {
                mean: -estimate.mean,
                low: -estimate.high,
                high: -estimate.low,
            }),
        }
    }
}
