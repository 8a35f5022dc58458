//! A model as a simulation needs it. Its times are floats that count ticks, so fixed times still add up exactly.

use super::draws::{Clocks, Failures, Law, Pause, key_of};
use super::lockstep::Layout;
use super::station::Station;
use crate::error::{Error, Result};
use crate::model::{Coupling, Kind, Model, NodeId, Pace, Timing};
use crate::time::{Exact, Scale};

/// More failures than this in each cycle would take for ever to draw.
const MOST_FAILURES: u32 = 10_000;

pub struct Plan {
    pub model: Model,
    pub scale: Scale,
    pub(super) nodes: Vec<Station>,
    pub(super) queue_count: usize,
    /// For each node, how many of its cycles one item of output needs.
    pub(super) demands: Vec<Exact>,
    /// `None` where a run must go from event to event.
    pub(super) lockstep: Option<Layout>,
    work: f64,
}

impl Plan {
    /// The line must not deadlock.
    pub fn of(model: &Model) -> Result<Self> {
        let timing = Timing::of(model)?;
        let coupling = Coupling::of(model)?;
        let mut nodes = Vec::with_capacity(model.node_count());
        let mut queue_count = 0;
        let mut work = 0.0;
        for (node, ahead) in model.nodes().zip(model.buffers_ahead()) {
            check_failure_rate(model, node)?;
            let rule = timing.rule(node);
            let has_one_machine = matches!(rule.kind, Kind::Op { machines: 1, .. });
            nodes.push(Station {
                clocks: clocks_of(model, &timing, node)?,
                pace: rule.pace.map(|pace| Pace {
                    start: pace.start as f64,
                    every: pace.every as f64,
                }),
                cap: coupling.cap(model, node)?,
                ahead,
                first_queue: queue_count,
                keeps_order: has_one_machine || !model.behaviour(node).is_random(),
            });
            queue_count += model.inputs(node).len();
            work += work_of(model, node, coupling.demands[node]);
        }
        Ok(Self {
            model: model.clone(),
            scale: timing.scale,
            lockstep: Layout::of(model, &nodes),
            nodes,
            queue_count,
            demands: coupling.demands,
            work,
        })
    }

    /// Turns ticks into the model's unit.
    pub fn time(&self, ticks: f64) -> f64 {
        ticks / self.scale.ticks_per_unit() as f64
    }

    /// Turns a time in the model's unit into ticks.
    pub(super) fn ticks(&self, time: f64) -> f64 {
        time * self.scale.ticks_per_unit() as f64
    }

    /// What it costs to simulate one item of output: about the number of times that must be drawn for it.
    pub fn work(&self) -> f64 {
        self.work
    }
}

fn work_of(model: &Model, node: NodeId, demand: Exact) -> f64 {
    let kind = model.rule(node).kind;
    if !kind.takes_time() {
        return 0.5;
    }
    let failures_in_a_cycle = match &model.behaviour(node).chance().failures {
        Some(failures) => (kind.time().to_f64() / failures.mtbf.to_f64()).floor(),
        None => 0.0,
    };
    demand.to_f64() * (1.0 + failures_in_a_cycle)
}

fn check_failure_rate(model: &Model, node: NodeId) -> Result<()> {
    if let Some(failures) = &model.behaviour(node).chance().failures
        && let Ok(longest_cycle) = failures.mtbf.times(MOST_FAILURES)
        && longest_cycle < model.rule(node).kind.first()
    {
        let error = Error::new(
            "it would fail more than the limit of 10,000 times in one cycle",
            "check the unit of `mtbf`",
        );
        return Err(error.on_node(model.name(node)));
    }
    Ok(())
}

fn clocks_of(model: &Model, timing: &Timing, node: NodeId) -> Result<Clocks> {
    let ticks_per_unit = timing.scale.ticks_per_unit() as f64;
    let set_up = match timing.rule(node).kind {
        Kind::Op {
            time,
            first: Some(first),
            ..
        } => Some((first - time) as f64),
        _ => None,
    };
    let pause = timing.pattern(node).and_then(|pattern| pattern.pause);
    let failures = model.behaviour(node).chance().failures.as_ref();
    Ok(Clocks {
        time: law_of_time(model, timing, node)?,
        pause: pause.map(|pause| Pause {
            every: pause.every.into(),
            time: pause.time as f64,
        }),
        set_up,
        failures: failures.map(|failures| Failures {
            mtbf: failures.mtbf.to_f64() * ticks_per_unit,
            repair: Law::of(&failures.repair, ticks_per_unit),
        }),
        key: key_of(model.name(node)),
    })
}

fn law_of_time(model: &Model, timing: &Timing, node: NodeId) -> Result<Law> {
    let ticks_per_unit = timing.scale.ticks_per_unit() as f64;
    let list: Vec<f64> = match timing.pattern(node) {
        Some(pattern) => pattern.times.iter().map(|&time| time as f64).collect(),
        None => Vec::new(),
    };
    let has_list = list.len() > 1;
    let Some(distribution) = &model.behaviour(node).chance().time else {
        if has_list {
            return Ok(Law::Listed(list));
        }
        return Ok(Law::Fixed(timing.rule(node).kind.time() as f64));
    };
    let law = Law::of(distribution, ticks_per_unit);
    if !has_list {
        return Ok(law);
    }
    // Only `with_variation` gives a node both a list and a distribution. Each entry keeps its own mean.
    let mean = distribution.mean()?.to_f64() * ticks_per_unit;
    Ok(Law::Scaled {
        law: Box::new(law),
        factors: list.iter().map(|time| time / mean).collect(),
    })
}
