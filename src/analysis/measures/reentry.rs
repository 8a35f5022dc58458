//! Finds the sources whose items come back to a part of the line that they have already passed.
//!
//! Such a *re-entrant* flow is written as a loop: a `put` merges the new items with those that come back, and a `get`
//! picks out the ones to send back. The lead time of a source is worked out along its shortest way to the final node,
//! and that leaves the second pass out. So these sources are given no lead time.
//!
//! A loop of pallets or cards is different. It closes at a node that joins each returning pallet with a new item,
//! and the items themselves go through only once.

use crate::model::{Inlet, Kind, Model, NodeId, strong_parts};

/// Items from `source` reach the `put` node `merge`, and some of them then come back to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reentry {
    pub source: NodeId,
    pub merge: NodeId,
}

/// One for each source with a re-entrant flow, in the order of the sources.
pub fn reentries(model: &Model) -> Vec<Reentry> {
    let has_put = model.nodes().any(|node| model.rule(node).kind == Kind::Put);
    if model.is_plain() || !has_put {
        return Vec::new();
    }
    // For each node, a re-entrant merge that its items reach.
    let mut merge_ahead = vec![None; model.node_count()];
    for merge in reentrant_merges(model) {
        let mut to_visit = vec![merge];
        while let Some(node) = to_visit.pop() {
            if merge_ahead[node].is_none() {
                merge_ahead[node] = Some(merge);
                to_visit.extend(item_inputs(model, node));
            }
        }
    }
    let mut reentries = Vec::new();
    for source in model.nodes().filter(|&node| model.inputs(node).is_empty()) {
        if let Some(merge) = merge_ahead[source] {
            reentries.push(Reentry { source, merge });
        }
    }
    reentries
}

/// The `put` nodes that feed items from outside into a loop that has a `get` on it.
fn reentrant_merges(model: &Model) -> Vec<NodeId> {
    let loops = strong_parts(model.node_count(), |node| {
        item_inputs(model, NodeId::at(node)).map(NodeId::index)
    });
    let loop_of = loops.membership();
    let mut merges = Vec::new();
    for members in loops.iter() {
        let nodes = members.iter().map(|&member| NodeId::at(member));
        let is_get = |node| matches!(model.rule(node).kind, Kind::Get { .. });
        if !nodes.clone().any(is_get) {
            continue;
        }
        for node in nodes {
            let mut inputs = model.inputs(node).iter();
            let is_fed_from_outside = inputs.any(|&input| loop_of[input] != loop_of[node]);
            if model.rule(node).kind == Kind::Put && is_fed_from_outside {
                merges.push(node);
            }
        }
    }
    merges
}

/// The inputs of a node, except the inputs that only bring back pallets or cards.
fn item_inputs(model: &Model, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
    model
        .inlets(node)
        .filter(|&inlet| !returns_pallets(model, inlet))
        .map(|inlet| model.producer(inlet))
}

/// Whether the queue closes a loop at a node that takes one item from each of several inputs.
fn returns_pallets(model: &Model, inlet: Inlet) -> bool {
    let node = inlet.node;
    let is_join = model.inputs(node).len() > 1 && model.rule(node).kind != Kind::Put;
    is_join && model.producer(inlet) >= node
}
