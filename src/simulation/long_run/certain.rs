//! The long run of a line with nothing random: its exact figures, in the form of simulated ones.

use super::impacts::Impacts;
use super::{LongRun, NodeFigures, OutputLimit, QueueFigures, SourceFigures, TimeShares, UnderWay};
use crate::analysis::{Analysis, Peak, Rates, Watch};
use crate::error::Result;
use crate::model::{Inlet, NodeId};
use crate::simulation::estimate::Estimate;
use crate::time::Exact;

/// Each impact costs an analysis, so no more nodes than this are tried.
const MOST_IMPACTS: usize = 200;

pub fn long_run(exact: &Analysis, watch: &Watch) -> Result<LongRun> {
    let model = &exact.model;
    let mut of_nodes = vec![0.0; model.node_count()];
    let mut is_complete = true;
    let on_limit = nodes_on_limit(exact);
    for &node in on_limit.iter().take(MOST_IMPACTS) {
        if !exact.is_small() && watch.should_stop() {
            is_complete = false;
            break;
        }
        of_nodes[node] = impact(exact, node)?;
    }
    let impacts = with_ties_and_paces(exact, Impacts::ranked(of_nodes));

    let nodes = model
        .nodes()
        .map(|node| NodeFigures::new(time_shares(exact, node), impacts.of_nodes[node]));
    let nodes = nodes.collect();
    let source_figures = source_figures(exact);
    Ok(LongRun {
        cycles: 0,
        warm_up: 0,
        interval: Estimate::certain(exact.rates.output_interval().to_f64()),
        is_precise: is_complete,
        limit: impacts.limit,
        bottlenecks: impacts.bottlenecks,
        nodes,
        queues: model
            .all_inlets()
            .map(|inlet| queue_figures(exact, inlet))
            .collect(),
        plant: None,

        source_figures,
    })
}

/// The only nodes that can have an impact, in the order of flow.
fn nodes_on_limit(exact: &Analysis) -> Vec<NodeId> {
    let limit = &exact.rates.limit;
    let mut nodes = [&limit.operations[..], &limit.paces[..]].concat();
    if let Some(ring) = &limit.ring {
        nodes.extend(&ring.nodes);
    }
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// By how many percent the interval falls when the node's times and its pace are 1% shorter.
fn impact(exact: &Analysis, node: NodeId) -> Result<f64> {
    let factor = Exact::fraction(99, 100);
    let mut behaviour = exact.model.behaviour(node).clone().scaled(factor, true)?;
    if let Some(pace) = &mut behaviour.rule.pace {
        pace.every = pace.every.times(factor)?;
    }
    let mut faster = exact.model.clone();
    faster.set_behaviour(node, behaviour);
    let ratio = Rates::of(&faster)?
        .output_interval()
        .over(exact.rates.output_interval())?;
    Ok(Exact::ONE.minus(ratio)?.times(100)?.to_f64())
}

/// Impacts alone do not show that paces set the output, and they name no node at all where several are equally slow.
fn with_ties_and_paces(exact: &Analysis, mut impacts: Impacts) -> Impacts {
    let limit = &exact.rates.limit;
    if limit.operations.is_empty() && !limit.paces.is_empty() {
        impacts.limit = OutputLimit::Paces;
        impacts.bottlenecks = limit.paces.clone();
    } else if impacts.bottlenecks.is_empty() && !limit.operations.is_empty() {
        impacts.limit = OutputLimit::Tie;
        impacts.bottlenecks = nodes_on_limit(exact);
    }
    impacts
}

fn time_shares(exact: &Analysis, node: NodeId) -> Option<TimeShares> {
    let shares = exact.shares(node)?;
    Some(TimeShares {
        busy: shares.busy.to_f64(),
        down: 0.0,
        blocked: shares.blocked.to_f64(),
        idle: shares.idle.to_f64(),
    })
}

fn queue_figures(exact: &Analysis, inlet: Inlet) -> QueueFigures {
    let queue = exact.queue(inlet);
    QueueFigures {
        inlet,
        mean: exact.mean_queue(queue).map(Exact::to_f64),
        longest: queue.peak.items().map(|items| items as u64),
        is_growing: queue.peak == Peak::Unbounded,
    }
}

fn source_figures(exact: &Analysis) -> Vec<SourceFigures> {
    let mut sources = Vec::new();
    for (node, figures) in exact.sources() {
        let under_way = figures.map(|figures| UnderWay {
            wip: Estimate::certain(figures.wip.to_f64()),
            lead_time: Estimate::certain(figures.lead_time.to_f64()),
        });
        sources.push(SourceFigures { node, under_way });
    }
    sources
}
