//! Long-run figures from independent runs that grow, stage by stage, until they are sharp enough.
//!
//! The runs' means are independent however strongly successive items are correlated, so their spread gives an
//! honest interval. Their number is fixed, and so the result is the same on any number of threads.

use rayon::prelude::*;

use super::estimate::Estimate;
use super::plan::{Plan, with_mean_repairs};
use super::run::Run;
use super::tally::Tally;
use crate::analysis::{Analysis, Peak, Rates, Watch, stocks_ahead};
use crate::error::{Error, Result};
use crate::model::{Inlet, Kind, Model, NodeId};
use crate::time::{Exact, Time};

const RUNS: usize = 24;
/// Fewer for a large line, whose runs would fill the memory.
const FEWEST_RUNS: usize = 6;
/// There are from this many stages to twice as many. Then they are joined in pairs.
const STAGES: usize = 16;
/// The most cycles of all nodes that a stage must have before the figures are trusted.
const LONGEST_FIRST_STAGE: f64 = 4e5;

#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// The half-width to reach, as a share of the interval.
    pub precision: f64,
    pub seed: u64,
}

/// What a random line does in the long run.
#[derive(Debug, Clone)]
pub struct LongRun {
    /// Of the final node, over all runs, and how many of each run were left out at its start.
    pub cycles: u64,
    pub warm_up: u64,
    pub interval: Estimate,
    /// Whether it got to the precision that was asked for.
    pub is_precise: bool,
    pub nodes: Vec<NodeFigures>,
    pub queues: Vec<QueueFigures>,
    /// Each with its work in progress and its lead time.
    pub sources: Vec<(NodeId, Option<[Estimate; 2]>)>,
}

/// What simulation finds for one node.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct NodeFigures {
    /// For an operation, the shares of its machines' time: busy, down, blocked and idle.
    pub shares: Option<[f64; 4]>,
    /// By how many percent the interval falls when this node runs 1% faster.
    pub impact: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct QueueFigures {
    pub inlet: Inlet,
    pub mean: Option<f64>,
    pub longest: Option<u64>,
    pub is_growing: bool,
}

/// What all runs did in some cycles each.
#[derive(Clone)]
struct Stage {
    pooled: Tally,
    /// For each run, its time and then the cycles under way of each source.
    runs: Vec<Vec<f64>>,
}

impl Stage {
    fn add(&mut self, other: &Self) {
        self.pooled.add(&other.pooled);
        self.runs
            .iter_mut()
            .flatten()
            .zip(other.runs.iter().flatten())
            .for_each(|(own, other)| *own += other);
    }

    fn sum(stages: &[Self]) -> Self {
        let mut sum = stages[0].clone();
        stages[1..].iter().for_each(|stage| sum.add(stage));
        sum
    }

    fn mean_queue(&self, queue: usize) -> f64 {
        self.pooled.queues[queue].waits / self.pooled.queues[queue].span
    }
}

impl LongRun {
    /// `exact` is the analysis of the plan's model, at its mean times.
    pub fn of(plan: &Plan, exact: &Analysis, effort: Effort, watch: &Watch) -> Result<Self> {
        let model = &plan.model;
        if !model.is_random() {
            return Self::certain(exact);
        }
        if exact.rates.output_interval().is_zero() {
            let error = Error::new(
                "the line has no steady state: nothing slows its output, so all items come at once",
                "give an operation on its way a time above 0",
            );
            return Err(error.on_node(model.name(model.final_node())));
        }
        let sources: Vec<NodeId> = model
            .nodes()
            .filter(|&node| model.inputs(node).is_empty())
            .collect();
        let (fates, count) = (
            fates(model)?,
            (200_000 / model.node_count()).clamp(FEWEST_RUNS, RUNS),
        );
        let least = least_stage(plan, exact);
        // Runs begin with short stages, so that a time limit is kept even on a large line.
        let (mut runs, mut length) = (
            (0..count as u64)
                .map(|run| (Run::new(plan, (effort.seed, run)), 0.0))
                .collect::<Vec<_>>(),
            least,
        );
        while length.is_multiple_of(2) && length as f64 * plan.work() > 2e4 {
            length /= 2;
        }
        let (mut stages, mut parts): (Vec<Stage>, u64) = (Vec::new(), 1);
        loop {
            let Some(stage) = next_stage(
                plan,
                &mut runs,
                &sources,
                (parts, length),
                stages.len() > 1,
                watch,
            )?
            else {
                return Ok(Self::from_stages(
                    plan,
                    exact,
                    &stages,
                    parts * length,
                    &fates,
                    false,
                ));
            };
            stages.push(stage);
            if stages.len() >= STAGES && parts * length >= least && stages.len().is_multiple_of(2) {
                let found = Self::from_stages(plan, exact, &stages, parts * length, &fates, true);
                // A queue that seems to grow may only be slow to settle, and its neighbours are then slow too.
                let is_in_doubt = found
                    .queues
                    .iter()
                    .zip(&fates)
                    .any(|(queue, fate)| queue.is_growing && *fate != Fate::Floods);
                let is_warm = (2 * found.warm_up as usize)
                    < stages.len() * (parts * length) as usize
                    && !is_in_doubt;
                if found.interval.is_within(0.9 * effort.precision)
                    && (is_warm
                        || parts * length >= 32 * least
                        || found.cycles as f64 * plan.work() > 3e8)
                {
                    return Ok(found);
                }
                let ratio = effort.precision * found.interval.mean / found.interval.margin();
                watch.report((1000.0 * ratio * ratio) as i128, 1000);
            }
            if stages.len() == 2 * STAGES {
                stages = stages.chunks(2).map(Stage::sum).collect();
                if (2 * length) as f64 * plan.work() <= 4e5 {
                    length *= 2
                } else {
                    parts *= 2
                }
            }
        }
    }

    fn from_stages(
        plan: &Plan,
        exact: &Analysis,
        stages: &[Stage],
        length: u64,
        fates: &[Fate],
        is_precise: bool,
    ) -> Self {
        let (model, count) = (&plan.model, stages.len());
        let (early, late) = (
            Stage::sum(&stages[count / 8..(count / 4).max(count / 8 + 1)]),
            Stage::sum(&stages[count / 2..]),
        );
        // A queue with no mean grows as the root of the time, and so doubles between these.
        let is_growing = |queue: usize| match fates[queue] {
            Fate::Unknown => late.mean_queue(queue) > 1.4 * early.mean_queue(queue) + 1.0,
            fate => fate != Fate::Bounded,
        };
        let steady: Vec<usize> = (0..fates.len())
            .filter(|&queue| !is_growing(queue))
            .collect();
        let times: Vec<f64> = stages
            .iter()
            .map(|stage| stage.runs.iter().map(|run| run[0]).sum())
            .collect();
        let levels: Vec<f64> = stages
            .iter()
            .map(|stage| steady.iter().map(|&queue| stage.mean_queue(queue)).sum())
            .collect();
        let settled = exact.regime(model.final_node()).map_or(0, |regime| {
            (regime.ks.min(i64::MAX.into()) as u64).div_ceil(length) as usize
        });
        let skipped = truncation(&times)
            .max(truncation(&levels))
            .max(settled.min(count / 4))
            .max(1)
            .min(count / 2);
        let (kept, cycles) = (
            Stage::sum(&stages[skipped..]),
            ((count - skipped) as u64 * length) as f64,
        );
        let interval = Estimate::of(kept.runs.iter().map(|run| plan.time(run[0]) / cycles));
        let critical: f64 = kept.pooled.nodes.iter().map(|node| node.critical).sum();
        let node = |node: NodeId| {
            let (own, kind) = (kept.pooled.nodes[node], model.rule(node).kind);
            let [busy, down, blocked] = [own.work, own.down, own.blocked]
                .map(|time| (time / (own.span * f64::from(kind.machines()))).clamp(0.0, 1.0));
            let shares = (matches!(kind, Kind::Op { .. }) && own.span > 0.0).then_some([
                busy,
                down,
                blocked,
                (1.0 - busy - down - blocked).max(0.0),
            ]);
            NodeFigures {
                shares,
                impact: if critical > 0.0 {
                    own.critical / critical
                } else {
                    0.0
                },
            }
        };
        let queue = |(index, inlet): (usize, Inlet)| {
            let (is_growing, longest) = (is_growing(index), kept.pooled.queues[index].longest);
            let mean = Some(kept.mean_queue(index)).filter(|mean| mean.is_finite() && !is_growing);
            QueueFigures {
                inlet,
                mean,
                longest: (longest.is_finite() && !is_growing).then_some(longest as u64),
                is_growing,
            }
        };
        let queues: Vec<QueueFigures> = model.all_inlets().enumerate().map(queue).collect();
        let (runs_away, stocks) = (
            before_growing_queues(model, &queues),
            stocks_ahead(model, &exact.rates),
        );
        let source = |(position, node): (usize, NodeId)| {
            let demand = plan.demands[node].to_f64();
            let wip = |run: &Vec<f64>| run[1 + position] / run[0] + stocks[node].to_f64() * demand;
            let lead_time = |run: &Vec<f64>| wip(run) * plan.time(run[0]) / cycles / demand;
            (
                node,
                (!runs_away[node]).then(|| {
                    [
                        Estimate::of(kept.runs.iter().map(wip)),
                        Estimate::of(kept.runs.iter().map(lead_time)),
                    ]
                }),
            )
        };
        Self {
            cycles: (count * kept.runs.len()) as u64 * length,
            warm_up: skipped as u64 * length,
            interval,
            is_precise,
            nodes: model.nodes().map(node).collect(),
            sources: model
                .nodes()
                .filter(|&node| model.inputs(node).is_empty())
                .enumerate()
                .map(source)
                .collect(),
            queues,
        }
    }

    /// With nothing random, the exact figures.
    fn certain(exact: &Analysis) -> Result<Self> {
        let (model, limit) = (&exact.model, &exact.rates.limit);
        let on_limit = |node: &NodeId| {
            limit.operations.contains(node)
                || limit.paces.contains(node)
                || limit.ring.iter().any(|ring| ring.nodes.contains(node))
        };
        let mut nodes = vec![NodeFigures::default(); model.node_count()];
        for node in model.nodes().filter(on_limit).take(200) {
            let mut faster = model.clone();
            let mut sped_up = model
                .behaviour(node)
                .clone()
                .scaled(Exact::fraction(99, 100), true)?;
            sped_up.rule.pace.iter_mut().try_for_each(|pace| {
                pace.every
                    .times(Exact::fraction(99, 100))
                    .map(|every| pace.every = every)
            })?;
            faster.set_behaviour(node, sped_up);
            nodes[node].impact = Exact::ONE
                .minus(Rates::of(&faster)?.output_interval().over(limit.interval)?)?
                .times(100)?
                .to_f64();
        }
        model.nodes().for_each(|node| {
            nodes[node].shares = exact
                .shares(node)
                .map(|it| [it.busy, Exact::ZERO, it.blocked, it.idle].map(Exact::to_f64))
        });
        let queue = |inlet| {
            let queue = exact.queue(inlet);
            QueueFigures {
                inlet,
                mean: exact.mean_queue(queue).map(Exact::to_f64),
                longest: queue.peak.items().map(|it| it as u64),
                is_growing: queue.peak == Peak::Unbounded,
            }
        };
        let certain = |value: Time| Estimate::certain(value.to_f64());
        let sources = exact
            .sources()
            .into_iter()
            .map(|(node, it)| (node, it.map(|it| [certain(it.wip), certain(it.lead_time)])))
            .collect();
        Ok(Self {
            cycles: 0,
            warm_up: 0,
            interval: certain(limit.interval),
            is_precise: true,
            nodes,
            queues: model.all_inlets().map(queue).collect(),
            sources,
        })
    }

    /// The nodes whose impact cannot be told from the highest.
    pub fn bottlenecks(&self) -> Vec<NodeId> {
        let highest = self
            .nodes
            .iter()
            .map(|node| node.impact)
            .fold(0.0, f64::max);
        (0..self.nodes.len())
            .filter(|&node| highest > 0.0 && self.nodes[node].impact >= 0.9 * highest)
            .map(NodeId::at)
            .collect()
    }
}

/// `None` if it was stopped, which `may_stop` allows. A stage is so many parts of so many cycles.
fn next_stage(
    plan: &Plan,
    runs: &mut [(Run, f64)],
    sources: &[NodeId],
    (parts, length): (u64, u64),
    may_stop: bool,
    watch: &Watch,
) -> Result<Option<Stage>> {
    let step = |(run, clock): &mut (Run, f64)| {
        let (mut tally, began) = (Tally::new(plan), *clock);
        for _ in 0..parts {
            if may_stop && watch.should_stop() {
                return Ok(None);
            }
            *clock = run.advance(length, Some(&mut tally))?;
        }
        let own = [*clock - began]
            .into_iter()
            .chain(sources.iter().map(|&node| tally.nodes[node].under_way))
            .collect();
        Ok(Some((tally, own)))
    };
    let Some(all) = runs
        .par_iter_mut()
        .with_max_len(1)
        .map(step)
        .collect::<Vec<Result<_>>>()
        .into_iter()
        .collect::<Result<Option<Vec<(Tally, Vec<f64>)>>>>()?
    else {
        return Ok(None);
    };
    let mut pooled = Tally::new(plan);
    all.iter().for_each(|(tally, _)| pooled.add(tally));
    Ok(Some(Stage {
        pooled,
        runs: all.into_iter().map(|(_, own)| own).collect(),
    }))
}

/// How many values to drop from the start so that the mean of the rest is surest. This is MSER.
fn truncation(values: &[f64]) -> usize {
    let doubt = |dropped: usize| {
        let (rest, count) = (&values[dropped..], (values.len() - dropped) as f64);
        let mean = rest.iter().sum::<f64>() / count;
        // Sums of equal times differ in their last digits.
        (rest
            .iter()
            .map(|value| (value - mean) * (value - mean))
            .sum::<f64>())
        .max(mean * mean * 1e-18)
            / (count * count)
    };
    (0..=values.len() / 2)
        .min_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
        .unwrap_or(0)
}

/// The cycles of a stage that let each run fill its buffers, see some failures, and go through whole periods.
fn least_stage(plan: &Plan, exact: &Analysis) -> u64 {
    let model = &plan.model;
    let places = model
        .all_inlets()
        .map(|it| {
            f64::from(model.buffer(it).unwrap_or(0) + model.stock(it))
                / plan.demands[it.node].to_f64().max(1.0)
        })
        .sum::<f64>();
    let rarest = |node: NodeId| {
        let behaviour = model.behaviour(node);
        let work = behaviour.rule.kind.time().to_f64() * plan.demands[node].to_f64();
        behaviour
            .chance()
            .failures
            .as_ref()
            .filter(|_| work > 0.0)
            .map_or(0.0, |it| 2.0 * it.mtbf.to_f64() / work)
    };
    let regime = exact.regime(model.final_node());
    let settling = regime.map_or(0.0, |regime| regime.ks.min(4_000) as f64 / 4.0);
    let wanted = model
        .nodes()
        .map(rarest)
        .fold(128f64.max(2.0 * places).max(settling), f64::max)
        .min(LONGEST_FIRST_STAGE / plan.work());
    let period = regime
        .map(|regime| regime.period)
        .filter(|&period| period as f64 * plan.work() <= LONGEST_FIRST_STAGE)
        .unwrap_or(1) as u64;
    period * (wanted as u64).div_ceil(period).next_power_of_two()
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Bounded,
    /// Items come faster than they can go.
    Floods,
    /// They come just as fast as they can go, and by chance, so the queue has no mean.
    Wanders,
    Unknown,
}

/// What mean rates alone tell about each queue. They hold only where no node can hold up an earlier one.
fn fates(model: &Model) -> Result<Vec<Fate>> {
    let is_tied = model.has_buffers()
        || model.has_loops()
        || model.nodes().any(|node| model.cap(node).is_some());
    let rates = (!is_tied)
        .then(|| Rates::of(&with_mean_repairs(model)?))
        .transpose()?;
    let mut varies = vec![false; model.node_count()];
    model.nodes().for_each(|node| {
        varies[node] = model.behaviour(node).is_random()
            || model.inputs(node).iter().any(|&input| varies[input])
    });
    let parts = crate::model::coupled_parts(model).membership();
    let fate = |inlet: Inlet| {
        let (producer, node) = (model.producer(inlet), inlet.node);
        let Some(rates) = &rates else {
            let is_bounded = model.buffer(inlet).is_some()
                || (parts[producer] == parts[node] && model.rule(producer).kind.takes_time());
            return Ok(if is_bounded {
                Fate::Bounded
            } else {
                Fate::Unknown
            });
        };
        let (supplied, own) = (
            rates
                .interval(producer)
                .times(model.supply(inlet).slope())?,
            rates.interval(node),
        );
        let capacity = rates
            .load(node)
            .map(|load| {
                load.times(rates.output_interval())?
                    .over(rates.demand(node))
            })
            .transpose()?;
        Ok::<_, Error>(match () {
            _ if supplied < own => Fate::Floods,
            _ if varies[node]
                && (capacity == Some(own)
                    || model.rule(node).pace.is_some_and(|pace| pace.every == own))
                && !own.is_zero() =>
            {
                if varies[producer] || capacity == Some(own) {
                    Fate::Wanders
                } else {
                    Fate::Unknown
                }
            }
            _ if model.inputs(node).len() > 1 => Fate::Unknown,
            _ => Fate::Bounded,
        })
    };
    model.all_inlets().map(fate).collect()
}

/// For each node, whether its items pass a growing queue on their way out.
fn before_growing_queues(model: &Model, queues: &[QueueFigures]) -> Vec<bool> {
    let mut is_before = vec![false; model.node_count()];
    let mut open: Vec<NodeId> = queues
        .iter()
        .filter(|queue| queue.is_growing)
        .map(|queue| model.producer(queue.inlet))
        .collect();
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut is_before[node], true) {
            open.extend(model.inputs(node));
        }
    }
    is_before
}

/// The mean interval of one run after a warm-up, with no statistics. The same `stream` gives the same draws to
/// lines that differ a little, so that comparing them is sharp.
pub fn quick_interval(model: &Model, cycles: u64, stream: (u64, u64)) -> Result<f64> {
    let plan = Plan::of(model)?;
    let mut run = Run::new(&plan, stream);
    let warm = run.advance(cycles / 10 + 1, None)?;
    Ok(plan.time(run.advance(cycles, None)? - warm) / cycles as f64)
}
