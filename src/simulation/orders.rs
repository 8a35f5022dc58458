//! The odds for an order, from an empty start.

use rayon::prelude::*;
use statrs::statistics::{Data, OrderStatistics};

use super::estimate::Estimate;
use super::events::Events;
use super::long_run::Effort;
use super::plan::Plan;
use super::run::Run;
use crate::analysis::Watch;
use crate::error::{Error, Result};
use crate::model::Moment;

/// Enough to place the 95th percentile, and the most that are held.
const FEWEST_RUNS: usize = 1_000;
const MOST_RUNS: usize = 200_000;
/// These runs are numbered apart from those of the long run.
const FIRST_RUN: u64 = 1 << 32;

/// How a figure is spread over many runs from an empty start.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Odds {
    /// Its mean.
    pub mean: Estimate,
    /// Each a percentage, and the value that so many runs stay at or below.
    pub percentiles: [(u8, f64); 3],
}

/// When so many items are done.
pub fn time_for(plan: &Plan, items: u64, effort: Effort, watch: &Watch) -> Result<Odds> {
    let chunk = (1e6 / plan.work()) as u64 + 1;
    repeat(plan, effort, [50, 90, 95], watch, |stream| {
        let (mut run, mut left, mut time) = (Run::new(plan, stream), items, 0.0);
        while left > 0 {
            time = run.advance(left.min(chunk), None)?;
            left = left.saturating_sub(chunk);
            if left > 0 && watch.should_stop() {
                return Ok(None);
            }
        }
        Ok(Some(plan.time(time)))
    })
}

/// How many items are done by a time.
pub fn items_by(plan: &Plan, time: f64, effort: Effort, watch: &Watch) -> Result<Odds> {
    let (last, limit) = (
        plan.model.final_node(),
        time * plan.scale.ticks_per_unit() as f64,
    );
    repeat(plan, effort, [5, 10, 50], watch, |stream| {
        let (mut run, mut made) = (Events::new(plan, stream), 0);
        for outputs in 1u64.. {
            run.run_until(&mut (), |run, _| {
                run.now > limit || run.count(last, Moment::Finish) > made
            })?;
            if run.now > limit {
                break;
            }
            made = run.count(last, Moment::Finish);
            if outputs.is_multiple_of(1024) && watch.should_stop() {
                return Ok(None);
            }
        }
        Ok(Some(made as f64))
    })
}

fn repeat(
    plan: &Plan,
    effort: Effort,
    percentages: [u8; 3],
    watch: &Watch,
    one_run: impl Fn((u64, u64)) -> Result<Option<f64>> + Sync,
) -> Result<Odds> {
    let (mut values, fewest) = (
        Vec::new(),
        if plan.model.is_random() {
            FEWEST_RUNS
        } else {
            2
        },
    );
    let is_enough = |values: &[f64]| {
        values.len() >= MOST_RUNS
            || (values.len() >= fewest
                && Estimate::of(values.iter().copied()).is_within(effort.precision))
    };
    while !is_enough(&values) && (values.len() < 2 || !watch.should_stop()) {
        let runs = values.len()..values.len() + (values.len() / 4).clamp(2, 4096);
        let outcomes: Vec<Result<Option<f64>>> = runs
            .into_par_iter()
            .map(|run| one_run((effort.seed, FIRST_RUN + run as u64)))
            .collect();
        match outcomes.into_iter().collect::<Result<Option<Vec<f64>>>>()? {
            Some(more) => values.extend(more),
            None if values.is_empty() => {
                return Err(Error::new(
                    "the time ran out before one run had made the whole order",
                    "ask about a smaller one, or raise --time-limit",
                ));
            }
            None => break,
        }
        watch.report(values.len() as i128, FEWEST_RUNS as i128);
    }
    let (mean, runs, mut data) = (
        Estimate::of(values.iter().copied()),
        values.len(),
        Data::new(values),
    );
    let percentile = |percent: u8| {
        (
            percent,
            data.order_statistic((runs * usize::from(percent)).div_ceil(100)),
        )
    };
    Ok(Odds {
        mean,
        percentiles: percentages.map(percentile),
    })
}
