//! A line's interval against one key of one node, around today's value.

use rayon::prelude::*;

use crate::analysis::{Analysis, Knob, Pacing};
use crate::design::{Figure, Trial};
use crate::error::Result;
use crate::model::{Key, Kind, Model, NodeId};
use crate::report::plot::round_step;
use crate::time::Exact;

/// The values on each side of today's.
const REACH: i128 = 8;

pub struct WhatIf {
    /// By rising value, each with its interval unless the line deadlocks.
    pub points: Vec<(Exact, Option<Figure>)>,
    /// The positions of today's value, or of the nearest, and of the one where the gain levels off.
    pub today: usize,
    pub knee: Option<usize>,
    /// A queue with no limit is not.
    pub is_today_among_them: bool,
}

impl WhatIf {
    /// The keys of this node that can be tried.
    pub fn keys(model: &Model, node: NodeId) -> Vec<Key> {
        let kind = model.rule(node).kind;
        let all = [
            (Key::Time, kind.takes_time()),
            (Key::Machines, matches!(kind, Kind::Op { .. })),
            (
                Key::Buffer,
                model.inlets(node).any(|inlet| model.can_block(inlet)),
            ),
            (
                Key::Stock,
                model.inlets(node).any(|inlet| model.stock(inlet) > 0),
            ),
            (Key::Wip, model.cap(node).is_some()),
        ];
        all.into_iter()
            .filter_map(|(key, has)| has.then_some(key))
            .collect()
    }

    fn knobs(model: &Model, node: NodeId, key: Key) -> Vec<Knob> {
        match key {
            Key::Buffer => model
                .inlets(node)
                .filter(|&inlet| model.can_block(inlet))
                .map(Knob::Buffer)
                .collect(),
            Key::Stock => model
                .inlets(node)
                .filter(|&inlet| model.stock(inlet) > 0)
                .map(Knob::Stock)
                .collect(),
            Key::Wip => vec![Knob::Cap(node)],
            _ => vec![Knob::Machines(node)],
        }
    }

    /// The model with this value.
    pub fn with(model: &Model, (node, key): (NodeId, Key), value: Exact) -> Result<Model> {
        let mut changed = model.clone();
        if key == Key::Time {
            changed.set_behaviour(node, model.behaviour(node).clone().with_time(value)?);
        } else {
            Self::knobs(model, node, key)
                .into_iter()
                .for_each(|knob| knob.set(&mut changed, value.floor() as u32));
        }
        Ok(changed)
    }

    fn values(exact: &Analysis, node: NodeId, key: Key) -> Result<(Exact, Vec<Exact>)> {
        let model = &exact.model;
        if key != Key::Time {
            let least = if key == Key::Buffer {
                model
                    .inlets(node)
                    .map(|it| model.stock(it))
                    .max()
                    .unwrap_or(0)
            } else {
                1
            };
            let today = Self::knobs(model, node, key)
                .iter()
                .map(|knob| knob.get(model))
                .max()
                .unwrap_or(least);
            let first = if today == u32::MAX {
                least
            } else {
                today.saturating_sub(REACH as u32).max(least)
            };
            let last = if today == u32::MAX {
                least + 2 * REACH as u32
            } else {
                today + REACH as u32
            };
            return Ok((
                today.into(),
                (first..=last.min(crate::limits::FACTOR))
                    .map(Exact::from)
                    .collect(),
            ));
        }
        let today = model.rule(node).kind.time();
        // Where the node starts to limit the line, or stops.
        let turn = match exact.slack(node) {
            Some(slack) if !slack.is_zero() => today.plus(slack).ok(),
            _ => Analysis::slack_alone(&Self::with(model, (node, key), Exact::ZERO)?, node)
                .map(|(_, slack)| slack),
        };
        let step = round_step(
            today.max(
                turn.unwrap_or_default()
                    .minus(today)?
                    .times(Exact::fraction(5, 4))?,
            ),
            REACH as u32 + 2,
        )?;
        let around = (-REACH..=REACH)
            .map(|steps| Ok(today.plus(step.times(Exact::whole(steps))?)?))
            .collect::<Result<Vec<_>>>()?;
        let mut values: Vec<Exact> = around
            .into_iter()
            .chain(turn)
            .filter(|&value| value > Exact::ZERO || value == today)
            .collect();
        values.sort_unstable();
        values.dedup();
        Ok((today, values))
    }

    pub fn of(
        exact: &Analysis,
        (node, key): (NodeId, Key),
        is_random: bool,
        trial: Trial,
    ) -> Result<Self> {
        let (today, values) = Self::values(exact, node, key)?;
        let interval = |&value: &Exact| {
            let changed = Self::with(&exact.model, (node, key), value)?;
            let interval = match Pacing::of(&changed)? {
                Pacing::Flowing(_) if is_random => trial.outcome(&changed)?.map(|it| it.interval),
                Pacing::Flowing(rates) => Some(Figure::Exact(rates.output_interval())),
                Pacing::Jammed(_) => None,
            };
            Ok((value, interval))
        };
        let points: Vec<_> = values
            .par_iter()
            .filter(|_| !trial.watch.is_cancelled())
            .map(interval)
            .collect::<Result<_>>()?;
        let is_today_among_them = values.contains(&today);
        let today = points
            .partition_point(|(value, _)| *value < today)
            .min(points.len().saturating_sub(1));
        Ok(Self {
            knee: knee(&points, key == Key::Time),
            points,
            today,
            is_today_among_them,
        })
    }
}

/// The cheapest value that gives the best output, or 99% of it where that is simulated. None if all do, or only the last.
fn knee(points: &[(Exact, Option<Figure>)], is_less_better: bool) -> Option<usize> {
    let best = points
        .iter()
        .filter_map(|point| point.1)
        .min_by(|a, b| a.to_f64().total_cmp(&b.to_f64()))?;
    let is_best = |at: &usize| {
        points[*at].1.is_some_and(|it| {
            it == best
                || (matches!(it, Figure::Simulated(_)) && 0.99 * it.to_f64() <= best.to_f64())
        })
    };
    let found = if is_less_better {
        (0..points.len()).rfind(is_best)
    } else {
        (0..points.len()).find(is_best)
    };
    found.filter(|&at| at > 0 && at + 1 < points.len())
}
