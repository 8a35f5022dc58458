//! The questions that can be asked about a model, and how much effort goes into the answers.

use std::ops::Range;
use std::time::Duration;

use rayon::prelude::*;

use super::engine::Engine;
use super::{Figure, MeanTimeAnalysis, Outcome, line, ordering, plant};
use crate::analysis::Watch;
use crate::error::{Error, Result};
use crate::model::{Model, NodeId};
use crate::plant::{PlantAnalysis, USUAL_STEPS};
use crate::simulation::{
    self, Effort, Estimate, Forecast, Odds, Order, Plan, Stream, with_variation,
};
use crate::time::Exact;

/// The steps for a plant whose figures at the mean times matter little.
const BRIEF_STEPS: u64 = USUAL_STEPS / 10;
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

    /// The model's headline figures. `None` where it deadlocks or puts nothing out.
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
            Engine::PlantAnalysis => {
                let analysis = PlantAnalysis::flowing(model, USUAL_STEPS, self.watch)?;
                Ok(analysis.as_ref().map(plant::fixed_outcome))
            }
            Engine::PlantSimulation => {
                let Some(at_means) = PlantAnalysis::flowing(model, BRIEF_STEPS, self.watch)? else {
                    return Ok(None);
                };
                plant::simulated_outcome(&varied, &at_means, self.effort, self.watch).map(Some)
            }
        }
    }

    /// Whether the model deadlocks or puts nothing out, at its mean times. This costs less than its outcome.
    pub fn deadlocks(&self, model: &Model) -> Result<bool> {
        match Engine::for_model(model)? {
            Engine::LineAnalysis | Engine::LineSimulation => line::deadlocks(model),
            Engine::PlantAnalysis | Engine::PlantSimulation => {
                Ok(PlantAnalysis::flowing(model, BRIEF_STEPS, self.watch)?.is_none())
            }
        }
    }

    /// Why a model that has no outcome does not run, and what would free it.
    pub fn refusal(&self, model: &Model) -> Error {
        match MeanTimeAnalysis::of(model, self.watch) {
            Err(refusal) => refusal,
            Ok(_) => Error::new("the model deadlocks", "see `taktline analyze`"),
        }
    }

    /// All that a simulation finds: the long run, and the odds for an order.
    pub fn forecast(&self, model: &Model, order: Order) -> Result<Forecast> {
        let varied = with_variation(model, self.cv)?;
        match MeanTimeAnalysis::of(model, self.watch)? {
            MeanTimeAnalysis::Line(line) => {
                Forecast::of(&varied, &line, order, self.effort, self.watch)
            }
            MeanTimeAnalysis::Plant(plant) => {
                Forecast::of_plant(&varied, &plant, order, self.effort, self.watch)
            }
        }
    }

    /// The odds for when so many items are done, from an empty start.
    pub fn time_for(&self, model: &Model, items: u64) -> Result<Odds> {
        if self.deadlocks(model)? {
            return Err(self.refusal(model));
        }
        let plan = Plan::of(&with_variation(model, self.cv)?)?;
        simulation::time_for(&plan, items, self.effort, self.watch)
    }

    /// The interval with every time at its mean, to set beside a simulated one. Random cycles overtake each other,
    /// so theirs do here too. Otherwise chance could seem to raise the output.
    pub fn interval_if_nothing_varied(&self, model: &Model) -> Result<Figure> {
        let varied = with_variation(model, self.cv)?;
        let overtaking: Vec<NodeId> = model
            .nodes()
            .filter(|&node| {
                varied.behaviour(node).is_random() && ordering::is_held_in_order(model, node)
            })
            .collect();
        let fixed = ordering::with_overtaking(model, &overtaking).at_means();
        match Trial::usual(self.watch).outcome(&fixed)? {
            Some(outcome) => Ok(outcome.interval),
            None => Err(self.refusal(&fixed)),
        }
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
        let varied = with_variation(model, self.cv)?;
        simulation::quick_interval(&varied, cycles, self.paired_stream(run), self.watch)
    }

    pub(super) fn paired_stream(&self, run: u64) -> Stream {
        Stream {
            seed: self.effort.seed,
            run: FIRST_PAIRED_RUN + run,
        }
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
