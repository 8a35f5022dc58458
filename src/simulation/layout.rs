//! Where a lockstep run keeps each node's times, and which of them each start waits for.

use super::station::Station;
use crate::model::{Kind, Model, NodeId, strong_parts};

/// The most times that one run holds.
const MOST_HELD: usize = 1 << 19;
/// The rows that are drawn, stepped and tallied at once.
pub const BLOCK: usize = 256;

/// A node's start, its finish, and how long it works.
pub const SLOTS: usize = 3;
pub const FINISH: usize = 1;
pub const LENGTH: usize = 2;

/// A time in a node's slots, so many rows back.
#[derive(Clone, Copy, PartialEq)]
pub struct Tap {
    pub slot: usize,
    pub rows: usize,
}

pub struct Layout {
    pub width: usize,
    /// The rows that are kept behind the block: for the needs, and then for critical paths to merge.
    pub reach: usize,
    pub merging: usize,
    pub steps: Vec<Step>,
    /// For each node, the position of its step, and the times that it must wait for to leave.
    pub positions: Vec<usize>,
    pub leaving: Vec<Vec<Tap>>,
}

/// Distances count back from the node's own start.
pub struct Step {
    pub node: NodeId,
    /// Three needs are the rule; fewer are made up by repeats.
    pub near: [usize; 3],
    pub far: Vec<usize>,
    /// Whether it has more than the `near` needs to mind.
    pub is_special: bool,
}

impl Layout {
    pub(super) fn of(model: &Model, stations: &[Station]) -> Option<Self> {
        let is_one_for_one = |node| matches!(model.rule(node).kind, Kind::Op { .. } | Kind::Delay { .. } | Kind::And);
        if !model.nodes().all(|node| is_one_for_one(node) && stations[node.index()].keeps_order)
            || model.node_count() > MOST_HELD / (8 * BLOCK)
        {
            return None;
        }
        let in_row = |node: usize| {
            model.inlets(NodeId::at(node)).filter(|&it| model.stock(it) == 0).map(|it| model.producer(it).index())
        };
        let order: Vec<usize> = strong_parts(model.node_count(), in_row).iter().flatten().copied().collect();
        let mut positions = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &node)| positions[node] = position);
        let tap = |node: NodeId, slot, rows: u32| Tap { slot: SLOTS * positions[node] + slot, rows: rows as usize };
        let leaving = |node: NodeId| {
            let (mut taps, mut open) = (Vec::new(), vec![(node, 0)]);
            for _ in 0..32 {
                let Some((holder, rows)) = open.pop() else { return Some(taps) };
                taps.push(tap(holder, FINISH, rows));
                for &inlet in &stations[holder.index()].ahead {
                    let rows = rows + model.buffer(inlet)? - model.stock(inlet);
                    if model.rule(inlet.node).kind == Kind::And {
                        open.push((inlet.node, rows))
                    } else {
                        taps.push(tap(inlet.node, 0, rows))
                    }
                }
            }
            None
        };
        let (leaving, width): (Vec<Vec<Tap>>, _) =
            (model.nodes().map(leaving).collect::<Option<_>>()?, SLOTS * order.len());
        let (mut steps, mut reach) = (Vec::new(), 1);
        for node in order.into_iter().map(NodeId::at) {
            let (kind, station) = (model.rule(node).kind, &stations[node.index()]);
            let mut taps: Vec<Tap> =
                model.inlets(node).map(|it| tap(model.producer(it), FINISH, model.stock(it))).collect();
            if let Kind::Op { machines, .. } = kind {
                taps.extend(leaving[node].iter().map(|tap| Tap { rows: tap.rows + machines as usize, ..*tap }));
            }
            taps.extend(model.cap(node).map(|(until, limit)| tap(until, FINISH, limit)));
            reach = taps.iter().fold(reach, |reach, tap| reach.max(tap.rows + 1));
            let distances: Vec<usize> =
                taps.iter().map(|tap| tap.rows * width + SLOTS * positions[node] - tap.slot).collect();
            let near = std::array::from_fn(|at| distances[at.min(distances.len() - 1)]);
            let is_special = distances.len() > 3 || station.pace.is_some() || kind.machines() > 1;
            steps.push(Step { node, near, far: distances.into_iter().skip(3).collect(), is_special });
        }
        let places: usize = model.all_inlets().filter_map(|it| model.buffer(it)).map(|buffer| buffer as usize).sum();
        let merging = (4 * places).clamp(BLOCK, 8 * BLOCK);
        ((reach + 3 * merging) * width <= MOST_HELD).then_some(Self {
            width,
            reach,
            merging,
            steps,
            positions,
            leaving,
        })
    }
}
