//! The odds for an order, from many runs that each begin with an empty line.

use rayon::prelude::*;

use super::draws::Stream;
use super::estimate::{Effort, Estimate};
use super::plan::Plan;
use super::run::{Run, output_by};
use crate::analysis::Watch;
use crate::error::{Error, Result};

/// Enough runs to place the 95th percentile well.
const FEWEST_RUNS: usize = 1_000;
const MOST_RUNS: usize = 200_000;
const MOST_RUNS_IN_A_BATCH: usize = 4_096;
/// A percentile is given only if at least so many runs lie on each side of it.
const RUNS_BEYOND_A_PERCENTILE: usize = 10;
/// These runs are numbered apart from those of the long run, so that the two are independent.
const FIRST_RUN: u64 = 1 << 32;

/// How a figure is spread over many runs from an empty start.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Odds {
    /// Its mean.
    pub mean: Estimate,
    /// Each a percentage, and the value that so many runs stay at or below. The value is NaN where the time
    /// limit left too few runs to tell: the 50th percentile needs 20 runs, and the 95th needs 200.
    pub percentiles: [(u8, f64); 3],
    pub(crate) runs: usize,
    /// Whether the time limit or an interrupt ended the runs before there were enough.
    pub(crate) is_cut_short: bool,
}

impl Odds {
    /// `None` where there were too few runs to tell, or this percentile was not taken.
    pub(crate) fn percentile(&self, wanted: u8) -> Option<f64> {
        let &(_, value) = self
            .percentiles
            .iter()
            .find(|&&(percent, _)| percent == wanted)?;
        if value.is_nan() { None } else { Some(value) }
    }
}

/// When so many items are done.
pub fn time_for(plan: &Plan, items: u64, effort: Effort, watch: &Watch) -> Result<Odds> {
    odds_of(plan, effort, [50, 90, 95], watch, |stream| {
        let ticks = Run::new(plan, stream).advance(items, None, watch)?;
        Ok(ticks.map(|ticks| plan.time(ticks)))
    })
}

/// How many items are done by a time.
pub fn items_by(plan: &Plan, time: f64, effort: Effort, watch: &Watch) -> Result<Odds> {
    odds_of(plan, effort, [5, 10, 50], watch, |stream| {
        let items = output_by(plan, stream, plan.ticks(time), watch)?;
        Ok(items.map(|items| items as f64))
    })
}

/// Repeats `one_run` in growing batches until the mean of its values is precise enough. `one_run` gives `None`
/// when it is stopped.
fn odds_of(
    plan: &Plan,
    effort: Effort,
    percentages: [u8; 3],
    watch: &Watch,
    one_run: impl Fn(Stream) -> Result<Option<f64>> + Sync,
) -> Result<Odds> {
    let is_random = plan.is_random();
    let mut values: Vec<f64> = Vec::new();
    while !has_enough(&values, is_random, effort) {
        if !values.is_empty() && watch.should_stop() {
            break;
        }
        // A batch that was stopped is dropped whole, since its short runs alone would flatter the line.
        let Some(batch) = next_batch(values.len(), effort.seed, &one_run)? else {
            break;
        };
        values.extend(batch);
        watch.report(values.len() as i128, FEWEST_RUNS as i128);
    }
    if values.is_empty() {
        return Err(Error::new(
            "the time ran out before one run had made the whole order",
            "ask about a smaller one, or raise --time-limit",
        ));
    }

    let mean = Estimate::of(values.iter().copied());
    let is_cut_short = !has_enough(&values, is_random, effort);
    values.sort_by(f64::total_cmp);
    Ok(Odds {
        mean,
        percentiles: percentages
            .map(|percent| (percent, percentile_of(&values, percent, is_random))),
        runs: values.len(),
        is_cut_short,
    })
}

fn has_enough(values: &[f64], is_random: bool, effort: Effort) -> bool {
    if !is_random {
        return !values.is_empty();
    }
    if values.len() < FEWEST_RUNS {
        return false;
    }
    values.len() >= MOST_RUNS || Estimate::of(values.iter().copied()).is_within(effort.precision)
}

/// The values of the runs that follow the first `done`. There are at least two, as a confidence interval needs.
fn next_batch(
    done: usize,
    seed: u64,
    one_run: &(impl Fn(Stream) -> Result<Option<f64>> + Sync),
) -> Result<Option<Vec<f64>>> {
    let size = (done / 4).clamp(2, MOST_RUNS_IN_A_BATCH);
    let values: Vec<Result<Option<f64>>> = (done..done + size)
        .into_par_iter()
        .map(|run| {
            one_run(Stream {
                seed,
                run: FIRST_RUN + run as u64,
            })
        })
        .collect();
    // Taken in order, the first error is the same on any number of threads.
    values.into_iter().collect()
}

/// NaN where the runs are too few. With nothing random all runs are alike, so any number will do.
fn percentile_of(sorted: &[f64], percent: u8, is_random: bool) -> f64 {
    let percent = usize::from(percent);
    let runs_beyond = sorted.len() * percent.min(100 - percent) / 100;
    if is_random && runs_beyond < RUNS_BEYOND_A_PERCENTILE {
        return f64::NAN;
    }
    let rank = (sorted.len() * percent).div_ceil(100);
    sorted[rank - 1]
}

#[cfg(test)]
mod tests {
    use super::percentile_of;

    #[test]
    fn a_percentile_needs_ten_runs_on_each_side() {
        let runs = |count: u32| (1..=count).map(f64::from).collect::<Vec<_>>();
        assert!(percentile_of(&runs(19), 50, true).is_nan());
        assert_eq!(percentile_of(&runs(20), 50, true), 10.0);
        assert!(percentile_of(&runs(199), 95, true).is_nan());
        assert!(percentile_of(&runs(199), 5, true).is_nan());
        assert_eq!(percentile_of(&runs(200), 95, true), 190.0);
        assert_eq!(percentile_of(&[7.0, 7.0], 95, false), 7.0);
    }
}
