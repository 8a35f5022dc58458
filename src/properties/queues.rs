//! Proved peaks against a literal count.

use std::sync::Arc;

use proptest::prelude::*;

use super::lines::{RandomLine, lines_or_chains};
use super::{analysed, seeded, stepped};
use crate::analysis::{Analysis, Peak};
use crate::model::{Kind, NodeId};
use crate::time::Cycle;

/// The most items waiting in front of one input of `node`, among the first `items`.
fn counted_peak(analysis: &Arc<Analysis>, node: NodeId, position: usize, items: usize) -> Cycle {
    let (inputs, kind) = (analysis.model.inputs(node), analysis.model.rule(node).kind);
    let arrival_cycle = |item: usize| {
        if let Kind::Get { lane, of } = kind {
            item * of as usize + lane as usize
        } else {
            item
        }
    };
    let taking_cycle = |item: usize| match kind {
        Kind::Mul { q } => (item + 1) * q as usize - 1,
        Kind::Div { q } => item / q as usize,
        Kind::Put => item * inputs.len() + position,
        _ => item,
    };
    let produced = stepped(
        analysis,
        inputs[position],
        arrival_cycle(items) as Cycle + 1,
    );
    let finished = stepped(analysis, node, taking_cycle(items) as Cycle + 1);
    let taken_at = |item| {
        finished[taking_cycle(item)] - analysis.timing.duration(node, taking_cycle(item) as Cycle)
    };
    let departures: Vec<_> = (0..items).map(taken_at).collect();
    let waiting = |item: usize| {
        item + 1
            - departures[..=item].partition_point(|&left| left <= produced[arrival_cycle(item)])
    };
    (0..items).map(waiting).max().unwrap() as Cycle
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn peaks_equal_a_literal_count(RandomLine(model) in lines_or_chains(8)) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            for (position, queue) in analysis.queues_into(node).iter().enumerate() {
                let settled = |node| analysis.regime(node).map(|regime| regime.ks + 2 * regime.period).unwrap() as usize;
                let items = 6 * (settled(queue.from) + settled(node)) + 60;
                let counted = counted_peak(&analysis, node, position, items);
                match queue.peak {
                    Peak::Items(peak) => prop_assert_eq!(peak, counted, "into {}", model.name(node)),
                    _ => prop_assert!(queue.peak == Peak::Unbounded && counted_peak(&analysis, node, position, 40 * items) > counted),
                }
            }
        }
    }
}
