//! How a changed model is judged: exactly where nothing in it is random, and otherwise by simulation.

use crate::analysis::{Analysis, Pacing, Watch};
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::simulation::{Effort, Estimate, LongRun, Plan, Stream, quick_interval, with_variation};
use crate::time::{Cycle, Exact, Time};

/// A result, with how it was found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Figure {
    /// Proved.
    Exact(Exact),
    /// Estimated by simulation.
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

    pub(crate) fn inverse(self) -> Option<Self> {
        match self {
            Self::Exact(value) => Exact::ONE.over(value).ok().map(Self::Exact),
            Self::Simulated(estimate) => Some(Self::Simulated(estimate.inverse())),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    /// How much fixed times are taken to vary.
    pub cv: Exact,
    pub effort: Effort,
    pub watch: &'a Watch,
}

/// The headline figures of a line that flows.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub interval: Figure,
    /// These two are at the mean times.
    pub f0: Time,
    pub ks: Option<Cycle>,
    /// The work in progress and the lead time of the source whose items take longest.
    pub under_way: Option<[Figure; 2]>,
    pub bottlenecks: Vec<NodeId>,
}

impl<'a> Trial<'a> {
    pub fn usual(watch: &'a Watch) -> Self {
        Self {
            cv: Exact::ZERO,
            effort: Effort {
                precision: 0.005,
                seed: 1,
            },
            watch,
        }
    }

    pub fn is_random(&self, model: &Model) -> bool {
        model.is_random() || !self.cv.is_zero()
    }

    /// `None` where the line deadlocks.
    pub fn outcome(&self, model: &Model) -> Result<Option<Outcome>> {
        let exact = match Analysis::of(model) {
            Err(_) if matches!(Pacing::of(model), Ok(Pacing::Jammed(_))) => return Ok(None),
            exact => exact?,
        };
        let (f0, ks) = (
            exact.first_finish(model.final_node()),
            exact.regime(model.final_node()).map(|regime| regime.ks),
        );
        if !self.is_random(model) {
            let longest = exact
                .sources()
                .into_iter()
                .filter_map(|(_, figures)| figures)
                .max_by_key(|it| it.lead_time);
            let (interval, under_way) = (
                Figure::Exact(exact.rates.output_interval()),
                longest.map(|it| [it.wip, it.lead_time].map(Figure::Exact)),
            );
            return Ok(Some(Outcome {
                interval,
                f0,
                ks,
                under_way,
                bottlenecks: exact.rates.bottlenecks().to_vec(),
            }));
        }
        let run = LongRun::of(
            &Plan::of(&with_variation(model, self.cv)?)?,
            &exact,
            self.effort,
            self.watch,
        )?;
        let longest = run
            .sources
            .iter()
            .filter_map(|(_, figures)| *figures)
            .max_by(|a, b| a[1].mean.total_cmp(&b[1].mean));
        Ok(Some(Outcome {
            interval: Figure::Simulated(run.interval),
            f0,
            ks,
            under_way: longest.map(|it| it.map(Figure::Simulated)),
            bottlenecks: run.bottlenecks(),
        }))
    }

    /// The intervals of a few runs of so many cycles each. Every model gets the same draws from the same `first_run`,
    /// so the differences between two are far surer than either.
    pub fn paired_runs(
        &self,
        model: &Model,
        cycles: u64,
        runs: std::ops::Range<u64>,
    ) -> Result<Vec<f64>> {
        let varied = with_variation(model, self.cv)?;
        let mut intervals = Vec::new();
        for run in runs {
            let stream = Stream {
                seed: self.effort.seed,
                run: (1 << 40) + run,
            };
            intervals.extend(quick_interval(&varied, cycles, stream, &Watch::default())?);
        }
        Ok(intervals)
    }
}
