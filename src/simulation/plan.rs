//! A model as a simulation needs it: in floats that count ticks, so that fixed times still add up exactly.

use super::draws::{Clocks, Law};
use super::layout::Layout;
use super::station::Station;
use crate::error::{Error, Result};
use crate::model::{Chance, Coupling, Distribution, Family, Kind, Model, NodeId, Pace, Timing};
use crate::time::{Exact, Scale};

/// More failures than this in each cycle would take for ever to draw.
const MOST_FAILURES: u32 = 10_000;

pub struct Plan {
    pub model: Model,
    pub scale: Scale,
    pub(super) nodes: Vec<Station>,
    pub(super) demands: Vec<Exact>,
    /// `None` where a run must go by events.
    pub(super) lockstep: Option<Layout>,
}

impl Plan {
    /// The line must not deadlock.
    pub fn of(model: &Model) -> Result<Self> {
        let (timing, coupling, mut nodes, mut queues) =
            (Timing::of(model)?, Coupling::of(model)?, Vec::new(), 0);
        let scale = timing.scale.ticks_per_unit() as f64;
        for (node, ahead) in model.nodes().zip(model.buffers_ahead()) {
            let (rule, chance, pattern) = (
                timing.rule(node),
                model.behaviour(node).chance(),
                timing.pattern(node),
            );
            if chance.failures.as_ref().is_some_and(|it| {
                it.mtbf
                    .times(MOST_FAILURES)
                    .is_ok_and(|work| work < model.rule(node).kind.first())
            }) {
                let error = Error::new(
                    "it would fail more than the limit of 10,000 times in one cycle",
                    "check the unit of `mtbf`",
                );
                return Err(error.on_node(model.name(node)));
            }
            let time = match (&chance.time, pattern.filter(|it| it.times.len() > 1)) {
                (Some(distribution), _) => Law::of(distribution, scale),
                (None, Some(pattern)) => {
                    Law::Listed(pattern.times.iter().map(|&time| time as f64).collect())
                }
                (None, None) => Law::Fixed(rule.kind.time() as f64),
            };
            let clocks = Clocks {
                time,
                pause: pattern
                    .and_then(|it| it.pause)
                    .map(|pause| (pause.every.into(), pause.time as f64)),
                set_up: if let Kind::Op {
                    time,
                    first: Some(first),
                    ..
                } = rule.kind
                {
                    Some((first - time) as f64)
                } else {
                    None
                },
                failures: chance
                    .failures
                    .as_ref()
                    .map(|it| (it.mtbf.to_f64() * scale, Law::of(&it.repair, scale))),
                key: model
                    .name(node)
                    .bytes()
                    .fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
                        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
                    }),
            };
            let pace = rule.pace.map(|pace| Pace {
                start: pace.start as f64,
                every: pace.every as f64,
            });
            let keeps_order = !model.behaviour(node).is_random()
                || matches!(rule.kind, Kind::Op { machines: 1, .. });
            nodes.push(Station {
                clocks,
                pace,
                cap: coupling.cap(model, node)?,
                ahead,
                first_queue: queues,
                keeps_order,
            });
            queues += model.inputs(node).len();
        }
        let lockstep = Layout::of(model, &nodes);
        Ok(Self {
            model: model.clone(),
            scale: timing.scale,
            nodes,
            demands: coupling.demands,
            lockstep,
        })
    }

    pub(super) fn queue_count(&self) -> usize {
        self.nodes.last().map_or(0, |last| {
            last.first_queue + self.model.inputs(NodeId::at(self.nodes.len() - 1)).len()
        })
    }

    /// Ticks in the model's unit.
    pub fn time(&self, ticks: f64) -> f64 {
        ticks / self.scale.ticks_per_unit() as f64
    }

    /// The cycles of all nodes that take time, for one cycle of the final node.
    pub fn work(&self) -> f64 {
        self.model
            .nodes()
            .map(|node| {
                if self.model.rule(node).kind.takes_time() {
                    self.demands[node].to_f64()
                } else {
                    0.5
                }
            })
            .sum()
    }
}

/// Every fixed time of an operation as a gamma distribution with this ratio of sd to mean.
pub fn with_variation(model: &Model, cv: Exact) -> Result<Model> {
    let mut varied = model.clone();
    for node in model.nodes().filter(|_| !cv.is_zero()) {
        let behaviour = model.behaviour(node);
        if let (Kind::Op { time, .. }, None, []) = (
            behaviour.rule.kind,
            &behaviour.chance().time,
            &behaviour.flow().times[..],
        ) && !time.is_zero()
        {
            let gamma = Distribution {
                family: Family::Gamma,
                parameters: vec![time, time.times(cv).map_err(model.blame(node))?],
            };
            varied.change(node, |it| {
                it.with_chance(Chance {
                    time: Some(gamma),
                    ..behaviour.chance().clone()
                })
            });
        }
    }
    Ok(varied)
}

/// With each time as long as it is on average with its repairs.
pub fn with_mean_repairs(model: &Model) -> Result<Model> {
    let mut slowed = model.clone();
    for node in model.nodes() {
        let behaviour = model.behaviour(node);
        let Some(failures) = &behaviour.chance().failures else {
            continue;
        };
        let stretched = || {
            behaviour.clone().scaled(
                failures
                    .repair
                    .mean()?
                    .over(failures.mtbf)?
                    .plus(Exact::ONE)?,
                true,
            )
        };
        slowed.set_behaviour(node, stretched().map_err(model.blame(node))?);
    }
    Ok(slowed)
}
