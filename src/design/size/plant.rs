//! The front of a plant. Its points are proved only while every way to place that many places could be tried.

use super::{End, Front, Point, check_places};
use crate::analysis::Knob;
use crate::design::count_search::total;
use crate::design::counts::Count;
use crate::design::ladder::{Ladder, Rung};
use crate::error::{Error, Result};
use crate::evaluate::{Figure, Trial};
use crate::model::{Key, Model, NodeId, Value};

/// The work of the fresh runs that give a point of a random plant its figure.
const WORK_OF_A_POINT: f64 = 2e6;

/// Fills a front that has no points yet.
pub fn search(front: &mut Front, end: End, trial: Trial) -> Result<()> {
    let open = front.model.clone();
    front.unlimited = unlimited_interval(&open, trial)
        .map_err(|error| error.about("with no limit on its buffers"))?;
    let counts = front.counts();
    let least: Vec<u32> = counts
        .iter()
        .map(|&count| least_buffer(&open, count))
        .collect();
    check_places(end, total(&least))?;

    let mut ladder = Ladder::new(&open, &counts, &least, trial)?;
    let mut best: Option<Rung> = None;
    let mut totals_without_gain = 0;
    let mut is_complete = false;
    while !is_complete && let Some(rung) = ladder.climb() {
        let places = total(&rung.values);
        totals_without_gain += 1;
        if rung.is_faster_than(best.as_ref()) {
            let rung = ladder.trimmed(rung);
            if let Some(point) = point_of(front, &rung, trial) {
                add_point(front, point);
                best = Some(rung);
                totals_without_gain = 0;
            }
        }
        is_complete = counts.is_empty()
            || totals_without_gain >= ladder.patience()
            || is_at_end(front, end, places);
    }
    front.is_cut_short = !is_complete;
    front.is_optimal = is_complete && ladder.is_proved();
    check_result(front, end)
}

fn unlimited_interval(open: &Model, trial: Trial) -> Result<Figure> {
    if trial.is_random(open) {
        if trial.deadlocks(open)? {
            return Err(trial.refusal(open));
        }
        return simulated_interval(open, trial);
    }
    let outcome = trial.outcome(open)?.ok_or_else(|| trial.refusal(open))?;
    Ok(outcome.interval)
}

/// The draws are not those that the search compared on, so that a winner is not flattered by its luck.
fn simulated_interval(model: &Model, trial: Trial) -> Result<Figure> {
    super::simulated::estimate(model, trial, WORK_OF_A_POINT).map(Figure::Simulated)
}

/// A buffer must hold its stock. In front of a batch it must also hold all of it that cannot wait in the machines
/// before.
fn least_buffer(model: &Model, count: Count) -> u32 {
    let Count::Knob(Knob::Buffer(inlet)) = count else {
        return count.least(model);
    };
    let producer = model.behaviour(model.producer(inlet));
    let holds_one_item_a_machine = producer.rule.kind.takes_time()
        && !producer.values().has(Key::At)
        && !producer.values().has(Key::Batch);
    if !holds_one_item_a_machine || !model.senders(inlet.node).is_empty() {
        return count.least(model);
    }
    let must_wait = smallest_batch(model, inlet.node).saturating_sub(producer.rule.kind.machines());
    super::least_buffer(model, inlet).max(must_wait)
}

fn smallest_batch(model: &Model, node: NodeId) -> u32 {
    let batch = model.behaviour(node).values().get(Key::Batch);
    let smallest = batch.and_then(|batch| {
        batch
            .count()
            .or_else(|| batch.part("min").and_then(Value::count))
    });
    smallest.unwrap_or(1)
}

/// `None` where the plant does not run. With random times, a deadlock may show only in the fresh runs.
fn point_of(front: &Front, rung: &Rung, trial: Trial) -> Option<Point> {
    let mut interval = rung.screening.as_ref()?.interval;
    if let Figure::Simulated(_) = interval {
        interval = simulated_interval(&front.model_at(&rung.values), trial).ok()?;
    }
    Some(Point {
        buffers: rung.values.clone(),
        interval,
    })
}

/// The newest point is the one that is written, so it replaces those that have no fewer places or are no slower.
fn add_point(front: &mut Front, point: Point) {
    let is_outdone = |old: &Point| {
        old.places() >= point.places() || old.interval.to_f64() <= point.interval.to_f64()
    };
    front.points.retain(|old| !is_outdone(old));
    front.points.push(point);
}

/// `places` is the highest total that was tried.
fn is_at_end(front: &Front, end: End, places: u64) -> bool {
    if matches!(end, End::Places(allowed) if places >= allowed) {
        return true;
    }
    let Some(last) = front.points.last() else {
        return false;
    };
    // Limits can make a plant faster than it is without them, so only an equal interval ends the front.
    let loss = last.interval.relative_to(front.unlimited);
    let equals_unlimited = match last.interval {
        Figure::Simulated(_) => loss.to_f64().abs() <= 1.0 - super::simulated::ENOUGH,
        _ => !loss.is_sure_gain() && !loss.is_sure_loss(),
    };
    match end {
        End::Natural => equals_unlimited,
        End::Interval(target) => last.interval.is_at_most(target),
        End::Places(_) => false,
    }
}

fn check_result(front: &Front, end: End) -> Result<()> {
    let remedy = |usual| {
        if front.is_cut_short {
            "give the search more time with --time-limit"
        } else {
            usual
        }
    };
    let Some(last) = front.points.last() else {
        return Err(Error::new(
            "no buffers were found with which the plant runs",
            remedy("allow more places, or --keep the buffers in front of its batches"),
        ));
    };
    match end {
        End::Interval(target) if !front.is_cut_short && !last.interval.is_at_most(target) => {
            Err(Error::new(
                format!(
                    "an interval of {target} was not reached with buffers: the best that was found is {}",
                    last.interval.in_words()
                ),
                "aim for a longer interval, or see `taktline advise`",
            ))
        }
        _ => Ok(()),
    }
}
