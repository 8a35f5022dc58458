//! From the stages of the runs to figures: which queues grow, where the warm-up ends, and the means after it.

use super::impacts::Impacts;
use super::plant;
use super::stages::{Runs, Stage};
use super::{LongRun, NodeFigures, QueueFigures, SourceFigures, TimeShares, UnderWay};
use crate::analysis::reentries;
use crate::model::{Kind, Model, NodeId};
use crate::simulation::estimate::Estimate;
use crate::simulation::plan::Plan;
use crate::simulation::prior::{Growth, Prior};
use crate::simulation::tally::{NodeTally, Tally};

/// The figures so far, which are not yet marked as precise. There must be at least two stages.
pub fn summarize(plan: &Plan, prior: &Prior, runs: &Runs) -> LongRun {
    let model = &plan.model;
    let is_growing = growing_queues(prior, &runs.stages);
    let warm_up = warm_up_stages(prior, runs, &is_growing);
    let kept = Stage::sum(&runs.stages[warm_up..]);
    let kept_cycles = ((runs.stages.len() - warm_up) as u64 * runs.stage_length()) as f64;

    let interval = Estimate::of(
        kept.runs
            .iter()
            .map(|run| plan.time(run.duration) / kept_cycles),
    );
    let cycles = kept.runs.len() as u64 * runs.cycles_of_each();
    let warm_up = warm_up as u64 * runs.stage_length();
    if let Some(found) = plant::summarize(plan, &runs.stages, &kept, &is_growing) {
        return LongRun {
            cycles,
            warm_up,
            ..found
        };
    }

    let queues = queue_figures(model, &kept.pooled, &is_growing);
    let impacts = Impacts::of_runs(plan, prior, &kept.pooled, &queues, interval);
    let nodes = model.nodes().map(|node| {
        let shares = time_shares(model.rule(node).kind, &kept.pooled.nodes[node]);
        NodeFigures::new(shares, impacts.of_nodes[node])
    });
    let nodes = nodes.collect();

    let mut has_no_lead_time = nodes_before_growing_queues(model, &queues);
    for reentry in reentries(model) {
        has_no_lead_time[reentry.source] = true;
    }
    let mut source_figures = Vec::new();
    for (position, &node) in runs.sources.iter().enumerate() {
        let under_way = if has_no_lead_time[node] || plan.layout.nodes[node].is_endless() {
            None
        } else {
            Some(under_way(plan, prior, &kept, kept_cycles, position, node))
        };
        source_figures.push(SourceFigures { node, under_way });
    }

    LongRun {
        cycles,
        warm_up,
        interval,
        is_precise: false,
        limit: impacts.limit,
        bottlenecks: impacts.bottlenecks,
        nodes,
        queues,
        plant: None,

        source_figures,
    }
}

/// For each queue, whether its length has no mean.
///
/// Where that is not known beforehand, the second eighth of the runs is compared with their second half, which
/// lies four times as late. Even the slowest growth, that of a queue at a load of exactly 1, goes as the root
/// of the time, and so doubles between the two.
pub fn growing_queues(prior: &Prior, stages: &[Stage]) -> Vec<bool> {
    let early = Stage::early(stages).pooled;
    let late = Stage::late(stages).pooled;
    let verdicts = prior
        .growth
        .iter()
        .enumerate()
        .map(|(queue, growth)| match growth {
            Growth::Bounded => false,
            Growth::Floods | Growth::Wanders => true,
            Growth::Unknown => {
                late.queues[queue].mean_length() > 1.4 * early.queues[queue].mean_length() + 1.0
            }
        });
    verdicts.collect()
}

/// How many stages to leave out at the start: at least one, and at most half.
fn warm_up_stages(prior: &Prior, runs: &Runs, is_growing: &[bool]) -> usize {
    let mut durations = Vec::new();
    let mut items_waiting = Vec::new();
    for stage in &runs.stages {
        durations.push(stage.runs.iter().map(|run| run.duration).sum());
        let steady_queues = stage
            .pooled
            .queues
            .iter()
            .zip(is_growing)
            .filter(|&(_, &grows)| !grows);
        items_waiting.push(steady_queues.map(|(queue, _)| queue.mean_length()).sum());
    }
    let count = runs.stages.len();
    let known_transient = prior.transient.div_ceil(runs.stage_length()) as usize;
    mser_truncation(&durations)
        .max(mser_truncation(&items_waiting))
        .max(known_transient.min(count / 4))
        .clamp(1, count / 2)
}

/// How many values to drop from the start so that the mean of the rest has the least standard error. This is
/// the marginal standard error rule, MSER.
fn mser_truncation(values: &[f64]) -> usize {
    (0..=values.len() / 2)
        .min_by(|&one, &other| {
            squared_error(&values[one..]).total_cmp(&squared_error(&values[other..]))
        })
        .unwrap_or(0)
}

fn squared_error(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values
        .iter()
        .map(|value| (value - mean) * (value - mean))
        .sum();
    // Sums of equal times differ in their last digits, which must not count as a trend.
    let rounding_noise = mean * mean * 1e-18;
    squares.max(rounding_noise) / (count * count)
}

fn time_shares(kind: Kind, tally: &NodeTally) -> Option<TimeShares> {
    if !matches!(kind, Kind::Op { .. }) || tally.span <= 0.0 {
        return None;
    }
    let machine_time = tally.span * f64::from(kind.machines());
    let share = |time: f64| (time / machine_time).clamp(0.0, 1.0);
    let busy = share(tally.work);
    let down = share(tally.down);
    let blocked = share(tally.blocked);
    Some(TimeShares {
        busy,
        down,
        blocked,
        idle: (1.0 - busy - down - blocked).max(0.0),
    })
}

fn queue_figures(model: &Model, tally: &Tally, is_growing: &[bool]) -> Vec<QueueFigures> {
    let mut queues = Vec::new();
    for (position, inlet) in model.all_inlets().enumerate() {
        let own = &tally.queues[position];
        let mut figures = QueueFigures {
            inlet,
            mean: None,
            longest: None,
            is_growing: is_growing[position],
        };
        if !figures.is_growing && own.mean_length().is_finite() {
            figures.mean = Some(own.mean_length());
        }
        if !figures.is_growing && own.longest.is_finite() {
            figures.longest = Some(own.longest as u64);
        }
        queues.push(figures);
    }
    queues
}

/// The work in progress of the source at `position`, and its lead time by Little's law.
fn under_way(
    plan: &Plan,
    prior: &Prior,
    kept: &Stage,
    kept_cycles: f64,
    position: usize,
    node: NodeId,
) -> UnderWay {
    let demand = plan.demands[node].to_f64();
    let mut wips = Vec::new();
    let mut lead_times = Vec::new();
    for run in &kept.runs {
        let wip = run.under_way[position] / run.duration + prior.stocks[node] * demand;
        wips.push(wip);
        lead_times.push(wip * plan.time(run.duration) / kept_cycles / demand);
    }
    UnderWay {
        wip: Estimate::of(wips.into_iter()),
        lead_time: Estimate::of(lead_times.into_iter()),
    }
}

/// For each node, whether its items pass a growing queue on their way out.
fn nodes_before_growing_queues(model: &Model, queues: &[QueueFigures]) -> Vec<bool> {
    let mut is_before = vec![false; model.node_count()];
    let mut to_visit: Vec<NodeId> = queues
        .iter()
        .filter(|queue| queue.is_growing)
        .map(|queue| model.producer(queue.inlet))
        .collect();
    while let Some(node) = to_visit.pop() {
        if !is_before[node] {
            is_before[node] = true;
            to_visit.extend(model.inputs(node));
        }
    }
    is_before
}
