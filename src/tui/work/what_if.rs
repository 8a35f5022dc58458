//! The interval of a model against one key of one node, for values around today's.

use rayon::prelude::*;

use super::edges::{holds_items, is_operation};
use super::solution::Solution;
use crate::analysis::{Analysis, Knob, Liveness, Stop};
use crate::error::Result;
use crate::evaluate::{Figure, Trial};
use crate::limits;
use crate::model::{Key, Model, NodeId, Value};
use crate::report::plot::round_step;
use crate::time::{Exact, Time};

/// How many values are tried on each side of today's.
const REACH: u32 = 8;
/// What a `Knob` reads where there is no limit.
const NO_LIMIT: u32 = u32::MAX;

pub struct WhatIf {
    /// By rising value.
    pub points: Vec<Choice>,
    /// The index of today's value, or of the nearest.
    pub today: usize,
    /// The index of the value past which more of the change gains nothing.
    pub knee: Option<usize>,
    /// False for a queue that has no limit today.
    pub is_today_among_them: bool,
}

/// A value that was tried.
#[derive(Clone, Copy)]
pub struct Choice {
    pub value: Exact,
    /// `None` if the model deadlocks with this value.
    pub interval: Option<Figure>,
}

impl WhatIf {
    /// The keys of this node that can be tried.
    pub fn keys(model: &Model, node: NodeId) -> Vec<Key> {
        let mut keys = Vec::new();
        // Times by product have no one value to vary.
        let is_by_product = matches!(
            model.behaviour(node).values().get(Key::Time),
            Some(Value::ByName(..))
        );
        if holds_items(model, node) && !is_by_product {
            keys.push(Key::Time);
        }
        for key in [Key::Machines, Key::Buffer, Key::Stock, Key::Wip] {
            if !knobs(model, node, key).is_empty() {
                keys.push(key);
            }
        }
        keys
    }

    /// The model with this value under the key.
    pub fn with(model: &Model, node: NodeId, key: Key, value: Exact) -> Result<Model> {
        let mut changed = model.clone();
        if key == Key::Time {
            changed.set_behaviour(node, model.behaviour(node).clone().with_time(value)?);
        }
        for knob in knobs(model, node, key) {
            knob.set(&mut changed, value.floor() as u32);
        }
        Ok(changed)
    }

    pub(super) fn of(
        solution: &dyn Solution,
        node: NodeId,
        key: Key,
        is_random: bool,
        trial: Trial,
    ) -> Result<Self> {
        let model = solution.model();
        let today;
        let values;
        if key == Key::Time {
            today = model.rule(node).kind.time();
            values = times_around(solution, node)?;
        } else {
            let count = count_today(model, node, key);
            today = Exact::from(count);
            values = counts_around(count, least_count(model, node, key));
        }

        let points: Vec<Choice> = values
            .par_iter()
            .map(|&value| {
                if trial.watch.is_cancelled() {
                    return Err(Stop::Cancelled.into());
                }

                let changed = Self::with(model, node, key, value)?;
                let interval = interval_of(&changed, is_random, trial)?;
                Ok(Choice { value, interval })
            })
            .collect::<Result<_>>()?;
        let below_today = points.partition_point(|point| point.value < today);
        Ok(Self {
            today: below_today.min(points.len().saturating_sub(1)),
            knee: knee(&points, key == Key::Time),
            is_today_among_them: values.contains(&today),
            points,
        })
    }
}

/// The counts that a key sets at this node. A buffer or a stock has one for each input.
fn knobs(model: &Model, node: NodeId, key: Key) -> Vec<Knob> {
    let inlets = model.inlets(node);
    match key {
        Key::Buffer => inlets
            .filter(|&inlet| model.can_block(inlet))
            .map(Knob::Buffer)
            .collect(),
        Key::Stock => inlets
            .filter(|&inlet| model.stock(inlet) > 0)
            .map(Knob::Stock)
            .collect(),
        Key::Wip if model.cap(node).is_some() => vec![Knob::Cap(node)],
        Key::Machines if has_own_machines(model, node) => {
            vec![Knob::Machines(node)]
        }
        _ => Vec::new(),
    }
}

fn has_own_machines(model: &Model, node: NodeId) -> bool {
    is_operation(model, node) && model.behaviour(node).values().get(Key::At).is_none()
}

/// A buffer must hold its stock. Every other count is at least 1.
fn least_count(model: &Model, node: NodeId, key: Key) -> u32 {
    if key != Key::Buffer {
        return 1;
    }
    let stocks = model.inlets(node).map(|inlet| model.stock(inlet));
    stocks.max().unwrap_or(0)
}

fn count_today(model: &Model, node: NodeId, key: Key) -> u32 {
    let knobs = knobs(model, node, key);
    let largest = knobs.iter().map(|knob| knob.get(model)).max();
    largest.unwrap_or(least_count(model, node, key))
}

fn counts_around(today: u32, least: u32) -> Vec<Exact> {
    let counts = if today == NO_LIMIT {
        least..=least + 2 * REACH
    } else {
        today.saturating_sub(REACH).max(least)..=today + REACH
    };
    counts
        .filter(|&count| count <= limits::FACTOR)
        .map(Exact::from)
        .collect()
}

/// Round steps around today's time, wide enough to take in the turning point, which is tried too.
fn times_around(solution: &dyn Solution, node: NodeId) -> Result<Vec<Time>> {
    let today = solution.model().rule(node).kind.time();
    let turning_point = turning_point(solution, node)?;
    let to_turning_point = turning_point.unwrap_or_default().minus(today)?;
    let span = today.max(to_turning_point.times(Exact::fraction(5, 4))?);
    let step = round_step(span, REACH + 2)?;

    let mut times = Vec::from_iter(turning_point);
    for steps in -i128::from(REACH)..=i128::from(REACH) {
        times.push(today.plus(step.times(Exact::whole(steps))?)?);
    }
    times.retain(|&time| time > Time::ZERO || time == today);
    times.sort_unstable();
    times.dedup();
    Ok(times)
}

/// The time of this node at which it starts to limit the output. Only a line has a sharp one.
fn turning_point(solution: &dyn Solution, node: NodeId) -> Result<Option<Time>> {
    let model = solution.model();
    if model.is_plant() {
        return Ok(None);
    }
    match solution.slack(node) {
        Some(slack) if !slack.is_zero() => Ok(model.rule(node).kind.time().plus(slack).ok()),
        _ => {
            // It limits the output today, so the answer is the slack that it would have if it took no time.
            let instant = WhatIf::with(model, node, Key::Time, Time::ZERO)?;
            Ok(Analysis::interval_and_slack(&instant, node).map(|(_, slack)| slack))
        }
    }
}

/// `None` if the model deadlocks.
fn interval_of(model: &Model, is_random: bool, trial: Trial) -> Result<Option<Figure>> {
    if is_random || model.is_plant() {
        let outcome = if is_random {
            trial.outcome(model)?
        } else {
            trial.outcome(&model.at_means())?
        };
        return Ok(outcome.map(|outcome| outcome.interval));
    }
    // The interval of a line costs far less than its whole analysis.
    Ok(match Liveness::of(model)? {
        Liveness::Flowing(rates) => Some(Figure::Exact(rates.output_interval())),
        Liveness::Deadlocked(_) => None,
    })
}

/// The cheapest value that gives the best output, or 99% of it where that is not exact.
/// A value at either end of the range is no knee, since the curve is not seen to bend there.
fn knee(points: &[Choice], is_more_cheaper: bool) -> Option<usize> {
    let best = points
        .iter()
        .filter_map(|point| point.interval)
        .min_by(|a, b| a.to_f64().total_cmp(&b.to_f64()))?;
    let is_as_good = |point: &Choice| match point.interval {
        None => false,
        Some(interval @ Figure::Exact(_)) => interval == best,
        Some(interval) => 0.99 * interval.to_f64() <= best.to_f64(),
    };
    let cheapest = if is_more_cheaper {
        points.iter().rposition(is_as_good)
    } else {
        points.iter().position(is_as_good)
    };
    cheapest.filter(|&index| index > 0 && index + 1 < points.len())
}
