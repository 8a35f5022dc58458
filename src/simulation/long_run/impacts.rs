//! Which nodes limit the output, and how much each matters.
//!
//! A node's impact is its share of the critical path. A run traces that path back over a limited stretch only,
//! and behind a busy queue the path takes a long time to reach the node that really sets the pace. So the traced
//! shares are trusted only inside a coupled part, where nodes hold each other up. Between the parts the queues
//! decide: a part that now and then runs out of items has room to spare, and its impact is 0.

use super::{OutputLimit, QueueFigures};
use crate::model::{Model, NodeId, coupled_parts};
use crate::simulation::estimate::Estimate;
use crate::simulation::plan::Plan;
use crate::simulation::prior::{Prior, Slowest};
use crate::simulation::tally::Tally;

/// An impact of at least this share of the highest cannot be told from it.
const AS_GOOD_AS_HIGHEST: f64 = 0.9;

pub struct Impacts {
    pub of_nodes: Vec<f64>,
    pub limit: OutputLimit,
    pub bottlenecks: Vec<NodeId>,
}

impl Impacts {
    pub fn of_runs(
        plan: &Plan,
        prior: &Prior,
        tally: &Tally,
        queues: &[QueueFigures],
        interval: Estimate,
    ) -> Self {
        let model = &plan.model;
        if let Some(slowest) = &prior.slowest {
            return Self::of_slowest(model, slowest);
        }
        let may_limit = nodes_that_may_limit(model, queues);
        let paces = paces_at(plan, interval);
        if paces.iter().any(|&node| may_limit[node]) {
            let slowest = Slowest {
                operations: Vec::new(),
                paces,
            };
            return Self::of_slowest(model, &slowest);
        }
        Self::ranked(shares_of_critical_path(model, tally, &may_limit))
    }

    /// The bottlenecks are the nodes of the highest impact.
    pub fn ranked(of_nodes: Vec<f64>) -> Self {
        let highest = of_nodes.iter().copied().fold(0.0, f64::max);
        let bottlenecks = (0..of_nodes.len())
            .map(NodeId::at)
            .filter(|&node| highest > 0.0 && of_nodes[node] >= AS_GOOD_AS_HIGHEST * highest)
            .collect();
        Self {
            of_nodes,
            limit: OutputLimit::ByImpact,
            bottlenecks,
        }
    }

    /// One slowest node has all the impact. Of several, none has any, since the others still hold the output.
    fn of_slowest(model: &Model, slowest: &Slowest) -> Self {
        let mut bottlenecks = [&slowest.operations[..], &slowest.paces[..]].concat();
        bottlenecks.sort_unstable();
        bottlenecks.dedup();
        let mut of_nodes = vec![0.0; model.node_count()];
        if let [only] = bottlenecks[..] {
            of_nodes[only] = 1.0;
        }
        let limit = if slowest.operations.is_empty() {
            OutputLimit::Paces
        } else if bottlenecks.len() > 1 {
            OutputLimit::Tie
        } else {
            OutputLimit::ByImpact
        };
        Self {
            of_nodes,
            limit,
            bottlenecks,
        }
    }
}

/// For each node, whether its coupled part may be the one that sets the output.
///
/// A part is ruled out if it waits for items, which shows in an unlimited queue into it that stays bounded. A part
/// that runs ahead of the output needs no rule, since the critical path never enters a queue that stays full.
fn nodes_that_may_limit(model: &Model, queues: &[QueueFigures]) -> Vec<bool> {
    let part_of = coupled_parts(model).membership();
    let mut waits_for_items = vec![false; model.node_count()];
    for queue in queues {
        let part = part_of[queue.inlet.node];
        let comes_from_outside = part_of[model.producer(queue.inlet)] != part;
        if comes_from_outside && !queue.is_growing && model.buffer(queue.inlet).is_none() {
            waits_for_items[part] = true;
        }
    }
    model
        .nodes()
        .map(|node| !waits_for_items[part_of[node]])
        .collect()
}

/// The nodes with the slowest pace, if the measured interval cannot be told from that pace.
fn paces_at(plan: &Plan, interval: Estimate) -> Vec<NodeId> {
    let model = &plan.model;
    let held_to = |node: NodeId| model.rule(node).pace?.every.times(plan.demands[node]).ok();
    let Some(slowest) = model.nodes().filter_map(held_to).max() else {
        return Vec::new();
    };
    // Twice the margin, since one confidence interval in twenty misses. The last term allows for rounding.
    let tolerance = 2.0 * interval.margin() + 1e-9 * interval.mean;
    if interval.mean > slowest.to_f64() + tolerance {
        return Vec::new();
    }
    model
        .nodes()
        .filter(|&node| held_to(node) == Some(slowest))
        .collect()
}

fn shares_of_critical_path(model: &Model, tally: &Tally, may_limit: &[bool]) -> Vec<f64> {
    let mut lengths: Vec<f64> = tally.nodes.iter().map(|node| node.critical).collect();
    let candidates: Vec<NodeId> = model
        .nodes()
        .filter(|&node| may_limit[node.index()] && tally.nodes[node].work > 0.0)
        .collect();
    let path_reached_candidates = candidates.iter().any(|&node| lengths[node] > 0.0);
    if path_reached_candidates {
        for node in model.nodes().filter(|node| !may_limit[node.index()]) {
            lengths[node] = 0.0;
        }
    } else if let [only] = candidates[..] {
        lengths.fill(0.0);
        lengths[only] = 1.0;
    }

    let total: f64 = lengths.iter().sum();
    if total > 0.0 {
        for length in &mut lengths {
            *length /= total;
        }
    }
    lengths
}
