//! A cheap look at a plant, good for comparing it with variants of itself.
//!
//! With fixed times it is a shorter search for a repetition. With random times it is a few runs on the same draws
//! for every variant, so that the differences are far surer than the figures.

use super::engine::Engine;
use super::{Figure, Trial, plant};
use crate::error::Result;
use crate::model::Model;
use crate::plant::{Cause, Figures, Limit, Part, PlantAnalysis, USUAL_STEPS};
use crate::simulation::{self, Estimate, QuickFigures, with_variation};
use crate::time::Exact;

const RUNS: u64 = 8;
const FEWEST_CYCLES: f64 = 100.0;
const MOST_CYCLES: f64 = 50_000.0;

/// A short run of a busy plant puts out a little less than arrives, because its queues are still filling.
const SHORTFALL_OF_A_SHORT_RUN: f64 = 0.01;

/// How closely a screening looks. Only screenings of the same depth can be compared.
#[derive(Debug, Clone, Copy)]
pub struct Depth {
    /// The steps that the search for a repetition may take.
    steps: u64,
    /// The items of each random run.
    cycles: u64,
}

impl Depth {
    /// As close as `analyze` looks, for a plant with fixed times.
    pub const FULL: Self = Self {
        steps: USUAL_STEPS,
        cycles: MOST_CYCLES as u64,
    };

    /// The depth at which the random runs of one screening take about so much work (see `Plan::work`).
    pub fn for_work(model: &Model, trial: Trial, work: f64) -> Result<Self> {
        if !trial.is_random(model) {
            return Ok(Self {
                steps: USUAL_STEPS / 10,
                cycles: 0,
            });
        }
        let cycles = work / RUNS as f64 / trial.work_for_an_item(model)?;
        Ok(Self {
            // The run at the mean times is needed only to rule out a deadlock and to give the loads.
            steps: USUAL_STEPS / 100,
            cycles: cycles.clamp(FEWEST_CYCLES, MOST_CYCLES) as u64,
        })
    }
}

#[derive(Debug, Clone)]
pub struct Screening {
    pub interval: Figure,
    /// The mean over all good items. `None` where it grows.
    pub lead_time: Option<Figure>,
    /// These three are at the mean times.
    pub limit: Limit<Exact>,
    figures: Figures<Exact>,
    is_proved: bool,
    /// Empty unless the plant is random.
    runs: Vec<QuickFigures>,
}

impl Trial<'_> {
    /// `None` where the plant deadlocks or puts nothing out, and for a random one also when the time is up.
    pub fn screen(&self, model: &Model, depth: Depth) -> Result<Option<Screening>> {
        let Some(analysis) = PlantAnalysis::flowing(model, depth.steps, self.watch)? else {
            return Ok(None);
        };
        let mut screening = Screening {
            interval: plant::figure(&analysis, analysis.figures.interval),
            lead_time: analysis
                .figures
                .lead_time
                .map(|time| plant::figure(&analysis, time)),
            is_proved: analysis.is_proved(),
            limit: analysis.limit,
            figures: analysis.figures,
            runs: Vec::new(),
        };
        let varied = with_variation(model, self.cv)?;
        match Engine::for_model(&varied)? {
            Engine::LineAnalysis | Engine::PlantAnalysis => return Ok(Some(screening)),
            Engine::LineSimulation | Engine::PlantSimulation => {}
        }

        for run in 0..RUNS {
            if self.watch.should_stop() {
                return Ok(None);
            }
            match simulation::quick_figures(
                &varied,
                depth.cycles,
                self.paired_stream(run),
                self.watch,
            )? {
                Some(figures) => screening.runs.push(figures),
                None => return Ok(None),
            }
        }
        screening.interval = estimate(screening.runs.iter().map(|run| run.interval).collect());
        // A lead time that grows at the mean times has no mean with chance either.
        if screening.lead_time.is_some() {
            screening.lead_time = screening.lead_times().map(estimate);
        }
        Ok(Some(screening))
    }
}

fn estimate(values: Vec<f64>) -> Figure {
    Figure::Simulated(Estimate::of(values.into_iter()))
}

impl Screening {
    /// The relative rise of the output, from `before` to this plant.
    pub fn output_gain_over(&self, before: &Self) -> Figure {
        if self.runs.is_empty() {
            return before.interval.relative_to(self.interval);
        }
        let pairs = before.runs.iter().zip(&self.runs);
        estimate(
            pairs
                .map(|(old, new)| old.interval / new.interval - 1.0)
                .collect(),
        )
    }

    /// The share by which the lead time falls, from `before` to this plant. `None` unless both have one.
    pub fn lead_time_fall_from(&self, before: &Self) -> Option<Figure> {
        let rise = self.lead_time?.relative_to(before.lead_time?);
        if self.runs.is_empty() {
            return Some(rise.negated());
        }
        // Each run's fall is set against the mean of all, since single lead times vary too much to divide by.
        let mean_before = before.lead_time?.to_f64();
        let pairs = before.lead_times()?.into_iter().zip(self.lead_times()?);
        Some(estimate(
            pairs.map(|(old, new)| (old - new) / mean_before).collect(),
        ))
    }

    fn lead_times(&self) -> Option<Vec<f64>> {
        self.runs.iter().map(|run| run.lead_time).collect()
    }

    /// Whether the plant makes all that arrives. With chance it may fall short of what it makes at the mean times.
    pub fn is_set_by_arrivals(&self) -> bool {
        let keeps_up = match self.interval {
            Figure::Simulated(interval) => {
                interval.low <= (1.0 + SHORTFALL_OF_A_SHORT_RUN) * self.figures.interval.to_f64()
            }
            _ => true,
        };
        keeps_up && matches!(self.limit.cause, Cause::Arrivals(_))
    }

    /// The share of a part's time on shift that the output needs, at the mean times.
    pub fn load(&self, part: Part) -> Figure {
        let load = match part {
            Part::Node(node) => self.figures.nodes[node].load.unwrap_or_default(),
            Part::Resource(resource) => self.figures.resources[resource.0].busy,
        };
        if self.is_proved {
            Figure::Exact(load)
        } else {
            Figure::Measured(load.to_f64())
        }
    }
}
