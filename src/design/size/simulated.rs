//! The front of a random line. Each new place goes where it gains most, and then places are moved about in the
//! last point. Candidates are compared on the same draws. Nothing here is proved to be the best.

use rayon::prelude::*;

use super::{End, Front, Point, out_of_reach};
use crate::analysis::Rates;
use crate::design::count_search::total;
use crate::error::Result;
use crate::evaluate::{Figure, Trial};
use crate::limits;
use crate::model::Model;
use crate::simulation::{Estimate, with_mean_repairs};

/// The work of one round of a race, and of one estimate.
const WORK: f64 = 1.2e7;
const FEWEST_CYCLES: f64 = 200.0;
const MOST_CANDIDATES: usize = 200;
/// Unless it is told otherwise, the front ends at this share of the output that no limits would give.
pub const ENOUGH: f64 = 0.98;
/// Places are moved about only on a line of at most so many queues, and only so many times.
const MOST_QUEUES_TO_REARRANGE: usize = 100;
const MOST_REARRANGEMENTS: usize = 4;
/// The runs of an estimate are not those of any race, so that a winner is not flattered by the luck that made it one.
const FRESH_RUNS: std::ops::Range<u64> = 1_000..1_016;

/// Fills a front that has no points yet, from the fewest `buffers` that avoid a deadlock.
pub fn search(front: &mut Front, mut buffers: Vec<u32>, end: End, trial: Trial) -> Result<()> {
    let unlimited = unlimited_interval(&front.model, trial)?;
    front.unlimited = Figure::Simulated(unlimited);
    if let End::Interval(target) = end
        && target.to_f64() <= unlimited.mean
    {
        let best = format!("about {unlimited}");
        return Err(out_of_reach(
            &with_mean_repairs(&front.model)?,
            target,
            &best,
        )?);
    }

    let least = buffers.clone();
    loop {
        let interval = estimate(&front.model_at(&buffers), trial, WORK)?;
        let progress = progress(end, total(&buffers), interval, unlimited);
        if front.inlets.is_empty() || progress.is_at_end || trial.watch.should_stop() {
            break;
        }
        add_if_faster(front, &buffers, interval);
        match race(front, with_more_places(&buffers, end), trial, WORK)? {
            Some(winner) => buffers = winner,
            None => break,
        }
        trial.watch.report((100.0 * progress.share) as i128, 100);
    }
    if buffers.len() <= MOST_QUEUES_TO_REARRANGE {
        buffers = rearranged(front, buffers, &least, trial)?;
    }

    let interval = estimate(&front.model_at(&buffers), trial, 4.0 * WORK)?;
    // The last point is the one that is written, so it stays even where an earlier one was measured as faster.
    front.points.retain(|point| {
        point.interval.to_f64() > interval.mean && point.places() < total(&buffers)
    });
    add_if_faster(front, &buffers, interval);
    front.is_cut_short = trial.watch.should_stop();
    Ok(())
}

/// Where no node can hold up an earlier one, the mean times give the interval with no runs.
fn unlimited_interval(open: &Model, trial: Trial) -> Result<Estimate> {
    let has_cap = open.nodes().any(|node| open.cap(node).is_some());
    if open.has_buffers() || open.has_loops() || has_cap {
        return estimate(open, trial, WORK);
    }
    let interval = Rates::of(&with_mean_repairs(open)?)?.output_interval();
    Ok(Estimate::certain(interval.to_f64()))
}

pub fn estimate(model: &Model, trial: Trial, work: f64) -> Result<Estimate> {
    let runs = (FRESH_RUNS.end - FRESH_RUNS.start) as f64;
    let cycles = (work / runs / trial.work_for_an_item(model)?).clamp(FEWEST_CYCLES, 2e5);
    trial.estimate(model, cycles as u64, FRESH_RUNS)
}

struct Progress {
    is_at_end: bool,
    /// About how much of the way is done.
    share: f64,
}

fn progress(end: End, places: u64, interval: Estimate, unlimited: Estimate) -> Progress {
    let share_of_output = unlimited.mean / interval.mean;
    match end {
        End::Natural => Progress {
            is_at_end: share_of_output >= ENOUGH,
            share: share_of_output,
        },
        End::Interval(target) => Progress {
            is_at_end: interval.mean <= target.to_f64(),
            share: share_of_output,
        },
        End::Places(allowed) => Progress {
            is_at_end: places >= allowed,
            share: places as f64 / allowed as f64,
        },
    }
}

fn add_if_faster(front: &mut Front, buffers: &[u32], interval: Estimate) {
    if front
        .points
        .last()
        .is_none_or(|last| interval.mean < last.interval.to_f64())
    {
        front.points.push(Point {
            buffers: buffers.to_vec(),
            interval: Figure::Simulated(interval),
        });
    }
}

/// The candidates for the next point: each has more places in one queue.
fn with_more_places(buffers: &[u32], end: End) -> Vec<Vec<u32>> {
    let places = total(buffers);
    let mut most_added = u64::from(limits::FACTOR);
    if let End::Places(allowed) = end {
        most_added = most_added.min(allowed - places);
    }
    // Far along the front one place makes too little difference to be seen, so the steps grow.
    let added = (places / (4 * buffers.len() as u64).max(40)).clamp(1, most_added) as u32;
    // On a very long line each step looks at another part of the queues.
    let stride = buffers.len().div_ceil(MOST_CANDIDATES);
    let mut candidates = Vec::new();
    for queue in (places as usize % stride..buffers.len()).step_by(stride) {
        let mut candidate = buffers.to_vec();
        candidate[queue] = (candidate[queue] + added).min(limits::FACTOR);
        candidates.push(candidate);
    }
    candidates
}

/// Moves one place at a time for as long as that helps. No buffer falls below its `least`.
fn rearranged(
    front: &Front,
    mut buffers: Vec<u32>,
    least: &[u32],
    trial: Trial,
) -> Result<Vec<u32>> {
    for _ in 0..MOST_REARRANGEMENTS {
        let mut candidates = vec![buffers.clone()];
        candidates.extend(with_one_place_moved(&buffers, least));
        match race(front, candidates, trial, 5.0 * WORK)? {
            Some(winner) if winner != buffers => buffers = winner,
            _ => break,
        }
    }
    Ok(buffers)
}

/// The longer the line, the less far a place may move, so that the candidates stay few.
fn with_one_place_moved(buffers: &[u32], least: &[u32]) -> Vec<Vec<u32>> {
    let queues = buffers.len();
    let mut candidates = Vec::new();
    for from in (0..queues).filter(|&from| buffers[from] > least[from]) {
        for to in (0..queues)
            .filter(|&to| to != from && from.abs_diff(to) * queues <= MOST_QUEUES_TO_REARRANGE)
        {
            let mut candidate = buffers.to_vec();
            candidate[from] -= 1;
            candidate[to] = (candidate[to] + 1).min(limits::FACTOR);
            candidates.push(candidate);
        }
    }
    candidates
}

struct Runner {
    buffers: Vec<u32>,
    /// The time that its runs in all rounds so far have taken.
    time: f64,
}

/// The fastest of the candidates, or `None` if the time ran out. Each round drops two thirds of them, and runs
/// the rest for longer.
fn race(
    front: &Front,
    candidates: Vec<Vec<u32>>,
    trial: Trial,
    work: f64,
) -> Result<Option<Vec<u32>>> {
    let work_for_an_item = trial.work_for_an_item(&front.model)?;
    let mut runners: Vec<Runner> = candidates
        .into_iter()
        .map(|buffers| Runner { buffers, time: 0.0 })
        .collect();
    let mut round = 0;
    while runners.len() > 1 {
        let cycles = (work / work_for_an_item / runners.len() as f64).max(FEWEST_CYCLES) as u64;
        let intervals: Result<Option<Vec<f64>>> = runners
            .par_iter()
            .map(|runner| trial.paired_run(&front.model_at(&runner.buffers), cycles, round))
            .collect();
        let Some(intervals) = intervals? else {
            return Ok(None);
        };
        for (runner, interval) in runners.iter_mut().zip(intervals) {
            runner.time += interval * cycles as f64;
        }
        runners.sort_by(|one, other| one.time.total_cmp(&other.time));
        runners.truncate(runners.len().div_ceil(3));
        round += 1;
    }
    Ok(runners.pop().map(|winner| winner.buffers))
}
