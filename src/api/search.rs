//! The options that simulation and the searches share, and the figures that they give.

use std::time::Duration;

use crate::analysis::Watch;
use crate::error::{Error, Result};
use crate::evaluate::{self, Trial};
use crate::simulation::{Effort, Estimate};
use crate::time::Exact;

/// How to simulate and search. Start from the default, and change what you need.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The same seed gives the same figures.
    pub seed: u64,
    /// The half-width of the confidence interval to reach, as a share of the interval.
    pub precision: f64,
    /// Makes every fixed operation time a gamma distribution with this ratio of sd to mean.
    pub cv: Exact,
    /// After this time the best so far is returned.
    pub time_limit: Duration,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            seed: 1,
            precision: 0.005,
            cv: Exact::ZERO,
            time_limit: Duration::from_secs(60),
        }
    }
}

impl Search {
    /// Does some work under these options. The time limit counts from now.
    pub(super) fn run<T>(self, work: impl FnOnce(Trial) -> Result<T>) -> Result<T> {
        if self.cv < Exact::ZERO {
            return Err(Error::new("`cv` is negative", "give a share such as 0.2"));
        }
        work(Trial {
            cv: self.cv,
            effort: Effort {
                precision: self.precision,
                seed: self.seed,
            },
            watch: &Watch::with_limit(Some(self.time_limit)),
        })
    }
}

/// A result, with how it was found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Figure {
    /// Proved.
    Exact(Exact),
    /// Estimated by simulation. For a plant with fixed times that was not seen to repeat, it is what one long run
    /// gave, and both bounds equal it.
    Simulated(Estimate),
}

impl Figure {
    pub(super) fn of(figure: evaluate::Figure) -> Self {
        match figure {
            evaluate::Figure::Exact(value) => Self::Exact(value),
            evaluate::Figure::Measured(value) => Self::Simulated(Estimate::certain(value)),
            evaluate::Figure::Simulated(estimate) => Self::Simulated(estimate),
        }
    }

    /// The value as a float, for comparing and drawing.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(value) => value.to_f64(),
            Self::Simulated(estimate) => estimate.mean,
        }
    }
}
