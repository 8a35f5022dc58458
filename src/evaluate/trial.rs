//! The questions that can be asked about a model, and how much effort goes into the answers.

use std::ops::Range;
use std::time::Duration;

use rayon::prelude::*;

use super::engine::Engine;
use super::{Outcome, line};
use crate::analysis::{Analysis, Watch};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::simulation::{
    self, Effort, Estimate, Forecast, Odds, Order, Plan, Stream, with_variation,
};
use crate::time::Exact;

/// Paired runs are numbered apart from all other runs, so that they are independent of those.
const FIRST_PAIRED_RUN: u64 = 1 << 40;
/// When the time is up, an estimate still gets so many runs, of so much work each, within so much more time.
const RUNS_OUT_OF_TIME: usize = 4;
const WORK_OUT_OF_TIME: f64 = 2e5;
const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    /// How much fixed times are taken to vary, as the ratio of sd to mean.
    pub cv: Exact,
    pub effort: Effort,
    pub watch: &'a Watch,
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

    /// The model's headline figures. `None` where it deadlocks.
    pub fn outcome(&self, model: &Model) -> Result<Option<Outcome>> {
        let varied = with_variation(model, self.cv)?;
        match Engine::for_model(&varied)? {
            Engine::LineAnalysis => Ok(line::analysis(model)?.as_ref().map(line::exact_outcome)),
            Engine::LineSimulation => {
                let Some(at_means) = line::analysis(model)? else {
                    return Ok(None);
                };
                line::simulated_outcome(&varied, &at_means, self.effort, self.watch).map(Some)
            }
        }
    }

    /// Whether the model deadlocks. This costs less than its outcome.
    pub fn deadlocks(&self, model: &Model) -> Result<bool> {
        match Engine::for_model(model)? {
            Engine::LineAnalysis | Engine::LineSimulation => line::deadlocks(model),
        }
    }

    /// All that a simulation finds: the long run, and the odds for an order.
    pub fn forecast(&self, model: &Model, order: Order) -> Result<Forecast> {
        let varied = with_variation(model, self.cv)?;
        match Engine::for_model(&varied)? {
            Engine::LineAnalysis | Engine::LineSimulation => Forecast::of(
                &varied,
                &Analysis::of(model)?,
                order,
                self.effort,
                self.watch,
            ),
        }
    }

    /// The odds for when so many items are done, from an empty start.
    pub fn time_for(&self, model: &Model, items: u64) -> Result<Odds> {
        let varied = with_variation(model, self.cv)?;
        match Engine::for_model(&varied)? {
            // The analysis refuses a deadlock, and says how to free it.
            Engine::LineAnalysis | Engine::LineSimulation => drop(Analysis::of(model)?),
        }
        simulation::time_for(&Plan::of(&varied)?, items, self.effort, self.watch)
    }

    /// What it costs to simulate one item of output, in the units of `Plan::work`.
    pub fn work_for_an_item(&self, model: &Model) -> Result<f64> {
        Ok(Plan::of(model)?.work())
    }

    /// The mean interval of one run of so many cycles. `None` if the time is up. The model must not deadlock.
    ///
    /// Every model gets the same draws in the run of the same number, so the difference between two models is far
    /// surer than the figure of either.
    pub fn paired_run(&self, model: &Model, cycles: u64, run: u64) -> Result<Option<f64>> {
        if self.watch.should_stop() {
            return Ok(None);
        }
        let stream = Stream {
            seed: self.effort.seed,
            run: FIRST_PAIRED_RUN + run,
        };
        simulation::quick_interval(&with_variation(model, self.cv)?, cycles, stream, self.watch)
    }

    /// The intervals of several paired runs. `None` unless all of them were made in time.
    pub fn paired_runs(
        &self,
        model: &Model,
        cycles: u64,
        runs: Range<u64>,
    ) -> Result<Option<Vec<f64>>> {
        runs.map(|run| self.paired_run(model, cycles, run))
            .collect()
    }

    /// The interval over several paired runs. When the time is up, a few short runs give a wider margin.
    pub fn estimate(&self, model: &Model, cycles: u64, runs: Range<u64>) -> Result<Estimate> {
        let mut intervals = self.runs_made_in_time(model, cycles, runs.clone())?;
        if intervals.len() < RUNS_OUT_OF_TIME {
            let grace = Watch::with_limit(Some(GRACE));
            let last_try = Trial {
                watch: &grace,
                ..*self
            };
            let few_cycles = (WORK_OUT_OF_TIME / self.work_for_an_item(model)?) as u64;
            let few_runs = runs.start..runs.start + RUNS_OUT_OF_TIME as u64;
            intervals = last_try.runs_made_in_time(model, few_cycles.clamp(1, cycles), few_runs)?;
        }
        if intervals.len() < 2 {
            return Err(Error::new(
                "the time ran out before the runs had made their first items",
                "give it more time with --time-limit",
            ));
        }
        Ok(Estimate::of(intervals.into_iter()))
    }

    fn runs_made_in_time(&self, model: &Model, cycles: u64, runs: Range<u64>) -> Result<Vec<f64>> {
        let results: Vec<Result<Option<f64>>> = runs
            .into_par_iter()
            .map(|run| self.paired_run(model, cycles, run))
            .collect();
        results.into_iter().filter_map(Result::transpose).collect()
    }
}
