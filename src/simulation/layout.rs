//! Where a lockstep run keeps each node's times, and which of them each start waits for.

use super::station::Station;
use crate::model::{Kind, Model, NodeId, strong_parts};

/// The most times that one run holds, unless that would be too few rows.
const MOST_HELD: usize = 1 << 19;
const FEWEST_ROWS: usize = 24;
/// The most machines among which items may overtake here.
const MOST_OVERTAKING: u32 = 16;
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
    /// Each row completes the cycle so many before it, at every node.
    pub skew: usize,
    /// For each node, the position of its step, and the times that it must wait for to leave.
    positions: Vec<usize>,
    pub leaving: Vec<Vec<Tap>>,
}

/// Distances count back from the node's own start.
pub struct Step {
    pub node: NodeId,
    /// Its cycle k starts in row `k + late`.
    pub late: usize,
    /// Where items overtake, a finish is known only once so many later cycles have started, any of which may be quicker.
    pub ahead: usize,
    /// Three needs are the rule; fewer are made up by repeats.
    pub near: [usize; 3],
    pub far: Vec<usize>,
    /// Whether it has more than the `near` needs to mind.
    pub is_special: bool,
}

impl Layout {
    /// `None` where nodes run at different rates, or a time would be needed before its row.
    pub(super) fn of(model: &Model, stations: &[Station]) -> Option<Self> {
        let fits = |node: NodeId| match model.rule(node).kind {
            Kind::Op { machines, .. } => {
                stations[node.index()].keeps_order || machines <= MOST_OVERTAKING
            }
            kind => {
                matches!(kind, Kind::Delay { .. } | Kind::And) && stations[node.index()].keeps_order
            }
        };
        if !model.nodes().all(fits) {
            return None;
        }
        let in_row = |node: usize| {
            model
                .inlets(NodeId::at(node))
                .filter(|&it| model.stock(it) == 0)
                .map(|it| model.producer(it).index())
        };
        let mut layout = Self {
            width: SLOTS * model.node_count(),
            reach: 1,
            merging: 0,
            steps: Vec::new(),
            skew: 0,
            positions: vec![0; model.node_count()],
            leaving: Vec::new(),
        };
        for &index in strong_parts(model.node_count(), in_row).iter().flatten() {
            let late = in_row(index)
                .map(|input| &layout.steps[layout.positions[input]])
                .map(|it| it.late + it.ahead)
                .max()
                .unwrap_or(0);
            let ahead = if stations[index].keeps_order {
                0
            } else {
                model.rule(NodeId::at(index)).kind.machines() as usize - 1
            };
            (layout.positions[index], layout.skew) =
                (layout.steps.len(), layout.skew.max(late + ahead));
            layout.steps.push(Step {
                node: NodeId::at(index),
                late,
                ahead,
                near: [0; 3],
                far: Vec::new(),
                is_special: false,
            });
        }
        layout.leaving = model
            .nodes()
            .map(|node| layout.taps_for_leaving(model, stations, node))
            .collect::<Option<_>>()?;
        (0..layout.steps.len())
            .try_for_each(|position| layout.add_needs(model, stations, position))?;
        let places: usize = model
            .all_inlets()
            .filter_map(|it| model.buffer(it))
            .map(|buffer| buffer as usize)
            .sum();
        let rows = (MOST_HELD / layout.width)
            .max(FEWEST_ROWS)
            .checked_sub(layout.reach)?;
        layout.merging = (4 * places).clamp(BLOCK, 8 * BLOCK).min(rows / 3);
        (layout.merging >= 3).then_some(layout)
    }

    /// A time of the cycle that is so many before the one that a row completes.
    #[inline]
    pub fn tap(&self, node: NodeId, slot: usize, cycles: usize) -> Tap {
        let (position, step) = (self.positions[node], &self.steps[self.positions[node]]);
        Tap {
            slot: SLOTS * position + slot,
            rows: cycles + self.skew - step.late - if slot == FINISH { step.ahead } else { 0 },
        }
    }

    fn taps_for_leaving(
        &self,
        model: &Model,
        stations: &[Station],
        node: NodeId,
    ) -> Option<Vec<Tap>> {
        let (mut taps, mut open) = (Vec::new(), vec![(node, 0)]);
        for _ in 0..32 {
            let Some((holder, cycles)) = open.pop() else {
                return Some(taps);
            };
            taps.push(self.tap(holder, FINISH, cycles));
            for &inlet in &stations[holder.index()].ahead {
                let cycles = cycles + (model.buffer(inlet)? - model.stock(inlet)) as usize;
                if model.rule(inlet.node).kind == Kind::And {
                    open.push((inlet.node, cycles))
                } else {
                    taps.push(self.tap(inlet.node, 0, cycles))
                }
            }
        }
        None
    }

    fn add_needs(&mut self, model: &Model, stations: &[Station], position: usize) -> Option<()> {
        let node = self.steps[position].node;
        let (kind, own) = (model.rule(node).kind, self.tap(node, 0, 0));
        let mut taps: Vec<Tap> = model
            .inlets(node)
            .map(|it| self.tap(model.producer(it), FINISH, model.stock(it) as usize))
            .collect();
        if let Kind::Op { machines, .. } = kind {
            taps.extend(self.leaving[node].iter().map(|tap| Tap {
                rows: tap.rows + machines as usize,
                ..*tap
            }));
        }
        taps.extend(
            model
                .cap(node)
                .map(|(until, limit)| self.tap(until, FINISH, limit as usize)),
        );
        self.reach = taps
            .iter()
            .fold(self.reach.max(self.skew + 1), |reach, tap| {
                reach.max(tap.rows + 1)
            });
        let distance = |tap: &Tap| {
            (tap.rows * self.width + own.slot)
                .checked_sub(own.rows * self.width + tap.slot)
                .filter(|&it| it > 0)
        };
        let distances: Vec<usize> = taps.iter().map(distance).collect::<Option<_>>()?;
        let step = &mut self.steps[position];
        step.near = std::array::from_fn(|at| distances[at.min(distances.len() - 1)]);
        step.is_special =
            distances.len() > 3 || stations[node.index()].pace.is_some() || kind.machines() > 1;
        step.far = distances.into_iter().skip(3).collect();
        Some(())
    }
}
