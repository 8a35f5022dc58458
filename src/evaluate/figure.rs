//! A number that knows how it was found.

use crate::simulation::Estimate;
use crate::time::Exact;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Figure {
    /// Proved.
    Exact(Exact),
    /// Estimated from runs with random draws.
    Simulated(Estimate),
}

impl Figure {
    /// The value as a float, for comparing and drawing.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(value) => value.to_f64(),
            Self::Simulated(estimate) => estimate.mean,
        }
    }

    /// One over the figure, which turns an interval into a throughput. `None` for an exact 0.
    pub fn inverse(self) -> Option<Self> {
        match self {
            Self::Exact(value) => Exact::ONE.over(value).ok().map(Self::Exact),
            Self::Simulated(estimate) => Some(Self::Simulated(estimate.inverse())),
        }
    }
}
