//! Advice for a random line. Any change may help there, so all are tried, each on the same draws as today's line.

use rayon::prelude::*;

use super::moves::{Move, all_moves, applied};
use super::{Advice, Suggestion, savings};
use crate::design::counts::Count;
use crate::error::Result;
use crate::evaluate::{Figure, Trial};
use crate::model::Model;
use crate::simulation::Estimate;

/// The runs of each comparison.
const RUNS: u64 = 8;
/// The work of all comparisons for gains together.
const WORK: f64 = 1.5e8;

/// Today's line, to compare changed ones with.
struct Baseline<'a> {
    trial: Trial<'a>,
    cycles: u64,
    /// One for each paired run.
    intervals: Vec<f64>,
}

struct Comparison {
    interval: Figure,
    /// The relative rise of the output.
    gain: Figure,
}

pub fn advise(model: &Model, trial: Trial) -> Result<Advice> {
    if trial.deadlocks(model)? {
        return Err(trial.refusal(model));
    }
    let moves = all_moves(model);
    let cycles = cycles_of_a_run(trial.work_for_an_item(model)?, moves.len());
    let Some(intervals) = trial.paired_runs(model, cycles, 0..RUNS)? else {
        return Ok(Advice::out_of_time(trial.estimate(
            model,
            cycles,
            0..RUNS,
        )?));
    };
    let today = Figure::Simulated(Estimate::of(intervals.iter().copied()));
    let baseline = Baseline {
        trial,
        cycles,
        intervals,
    };

    let results: Vec<Result<Option<Suggestion>>> = moves
        .into_par_iter()
        .map(|change| baseline.suggestion_if_surely_faster(model, change))
        .collect();
    let gains = results
        .into_iter()
        .filter_map(Result::transpose)
        .collect::<Result<_>>()?;

    let least = |count: Count| count.least(model);
    let keeps_output = |changed: &Model| {
        let comparison = baseline.compare(changed)?;
        Ok(comparison.is_some_and(|comparison| comparison.gain.is_surely_no_loss()))
    };
    let mut savings = Vec::new();
    for saving in savings::find(model, &least, &keeps_output, trial.watch)? {
        let no_gain = Figure::Simulated(Estimate::certain(0.0));
        savings.push(Suggestion::new(model, &[saving], today, no_gain)?);
    }

    Ok(Advice {
        interval: today,
        lead_time: None,
        gains,
        savings,
        is_cut_short: trial.watch.should_stop(),
    })
}

/// The work is shared evenly among the moves, but a run that is too short would tell nothing.
fn cycles_of_a_run(work_for_an_item: f64, moves: usize) -> u64 {
    let runs = RUNS * (moves as u64 + 1);
    let fewest = (1e6 / work_for_an_item).clamp(1.0, 500.0);
    (WORK / work_for_an_item / runs as f64).clamp(fewest, 1e5) as u64
}

impl Baseline<'_> {
    /// `None` where the changed line deadlocks, or the time is up.
    fn compare(&self, changed: &Model) -> Result<Option<Comparison>> {
        if self.trial.watch.should_stop() || self.trial.deadlocks(changed)? {
            return Ok(None);
        }
        let Some(intervals) = self.trial.paired_runs(changed, self.cycles, 0..RUNS)? else {
            return Ok(None);
        };
        let gains = self
            .intervals
            .iter()
            .zip(&intervals)
            .map(|(old, new)| old / new - 1.0);
        Ok(Some(Comparison {
            interval: Figure::Simulated(Estimate::of(intervals.iter().copied())),
            gain: Figure::Simulated(Estimate::of(gains)),
        }))
    }

    fn suggestion_if_surely_faster(
        &self,
        model: &Model,
        change: Move,
    ) -> Result<Option<Suggestion>> {
        if self.trial.watch.should_stop() {
            return Ok(None);
        }
        match self.compare(&applied(model, &[change])?)? {
            Some(Comparison { interval, gain }) if gain.is_sure_gain() => {
                Suggestion::new(model, &[change], interval, gain).map(Some)
            }
            _ => Ok(None),
        }
    }
}
