//! Where a lockstep run keeps each node's times, and which of them each start waits for.
//!
//! The times are one table of floats. A row has three slots for each node, in the order of `steps`. Every time
//! that a start waits for lies a fixed distance before it in that table, so the distances are worked out once.

use super::station::Station;
use crate::model::{Kind, Model, NodeId, strong_parts};

/// The most times that one run holds, unless that would be fewer rows than `FEWEST_ROWS`.
const MOST_TIMES_HELD: usize = 1 << 19;
const FEWEST_ROWS: usize = 24;
/// The most machines of one node among which items may overtake.
const MOST_OVERTAKING: u32 = 16;
/// The most `and` nodes that one node's item may have to pass before it has left.
const MOST_JOINS_AHEAD: usize = 31;
/// The rows that are drawn, stepped and tallied at once.
pub const BLOCK: usize = 256;

/// The slots of one node in a row: when its cycle starts, when it finishes, and how long it holds its machine.
pub const START: usize = 0;
pub const FINISH: usize = 1;
pub const LENGTH: usize = 2;
pub const SLOTS: usize = 3;

/// The place of one time, seen from the current row.
#[derive(Clone, Copy, PartialEq)]
pub struct Tap {
    /// Its position within a row.
    pub column: usize,
    pub rows_back: usize,
}

pub struct Layout {
    /// The floats in a row.
    pub width: usize,
    /// How many rows back a start may have to look.
    pub reach: usize,
    /// So many more rows are kept, in which critical paths from different ends are taken to have merged.
    pub merging: usize,
    /// One for each node, in an order in which each comes after its inputs.
    pub steps: Vec<Step>,
    /// Row `k + skew` is the first in which cycle k is complete at every node.
    pub skew: usize,
    /// For each node, the position of its step.
    positions: Vec<usize>,
    /// For each node, the times whose latest is when its item leaves. The first is its own finish.
    pub leaving: Vec<Vec<Tap>>,
    /// For each node.
    pub stations: Vec<Station>,
}

/// How one node gets its next start.
pub struct Step {
    pub node: NodeId,
    /// Its cycle k starts in row `k + late`.
    pub late: usize,
    /// Where items overtake, a finish is known only once so many later cycles have started, since any of them
    /// may be quicker.
    pub lookahead: usize,
    /// How far back in the table, from its own start, lie the times that the start waits for. Three is the rule
    /// (an item, a machine, and room), and fewer are made up by repeating the last.
    pub first_needs: [usize; 3],
    pub more_needs: Vec<usize>,
    /// Whether it has more to mind than `first_needs`: more needs, a pace, or several machines.
    pub is_special: bool,
}

impl Layout {
    /// `None` where nodes run at different rates, or a start would need a time that comes later in the table.
    pub fn of(model: &Model, stations: Vec<Station>) -> Option<Self> {
        if !model
            .nodes()
            .all(|node| can_keep_step(model.rule(node).kind, &stations[node.index()]))
        {
            return None;
        }
        let mut layout = Self {
            width: SLOTS * model.node_count(),
            reach: 1,
            merging: 0,
            steps: Vec::new(),
            skew: 0,
            positions: vec![0; model.node_count()],
            leaving: Vec::new(),
            stations: Vec::new(),
        };
        let order = strong_parts(model.node_count(), |index| {
            inputs_of_same_cycle(model, index)
        });
        for &index in order.iter().flatten() {
            layout.add_step(model, &stations[index], NodeId::at(index));
        }
        for node in model.nodes() {
            let taps = layout.taps_for_leaving(model, &stations, node)?;
            layout.leaving.push(taps);
        }
        for position in 0..layout.steps.len() {
            layout.add_needs(model, &stations, position)?;
        }
        layout.merging = layout.rows_for_merging(model)?;
        layout.stations = stations;
        Some(layout)
    }

    /// Where a `slot` of a node is, for the cycle that is `cycles_back` before the one that the row completes.
    #[inline]
    pub fn tap(&self, node: NodeId, slot: usize, cycles_back: usize) -> Tap {
        let position = self.positions[node];
        let step = &self.steps[position];
        let lookahead = if slot == FINISH { step.lookahead } else { 0 };
        Tap {
            column: SLOTS * position + slot,
            rows_back: cycles_back + self.skew - step.late - lookahead,
        }
    }

    /// The rows that are always there behind the current block.
    pub fn rows_kept(&self) -> usize {
        self.reach + self.merging
    }

    fn add_step(&mut self, model: &Model, station: &Station, node: NodeId) {
        let mut late = 0;
        for input in inputs_of_same_cycle(model, node.index()) {
            let step = &self.steps[self.positions[input]];
            late = late.max(step.late + step.lookahead);
        }
        let lookahead = if station.keeps_order {
            0
        } else {
            model.rule(node).kind.machines() as usize - 1
        };
        self.positions[node] = self.steps.len();
        self.skew = self.skew.max(late + lookahead);
        self.steps.push(Step {
            node,
            late,
            lookahead,
            first_needs: [0; 3],
            more_needs: Vec::new(),
            is_special: false,
        });
    }

    /// An item leaves when it is finished and each buffer ahead has room. An `and` holds no item itself, so room
    /// in front of it comes when its own item leaves in turn.
    fn taps_for_leaving(
        &self,
        model: &Model,
        stations: &[Station],
        node: NodeId,
    ) -> Option<Vec<Tap>> {
        let mut taps = Vec::new();
        let mut to_visit = vec![(node, 0)];
        for _ in 0..=MOST_JOINS_AHEAD {
            let Some((holder, cycles_back)) = to_visit.pop() else {
                return Some(taps);
            };
            taps.push(self.tap(holder, FINISH, cycles_back));
            for &inlet in &stations[holder.index()].ahead {
                let free_places = (model.buffer(inlet)? - model.stock(inlet)) as usize;
                if model.rule(inlet.node).kind == Kind::And {
                    to_visit.push((inlet.node, cycles_back + free_places));
                } else {
                    taps.push(self.tap(inlet.node, START, cycles_back + free_places));
                }
            }
        }
        None
    }

    /// A start waits for an item from each input, for a machine whose item has left, and for room under its cap.
    fn taps_for_starting(&self, model: &Model, node: NodeId) -> Vec<Tap> {
        let mut taps = Vec::new();
        for inlet in model.inlets(node) {
            taps.push(self.tap(model.producer(inlet), FINISH, model.stock(inlet) as usize));
        }
        if let Kind::Op { machines, .. } = model.rule(node).kind {
            for tap in &self.leaving[node] {
                taps.push(Tap {
                    rows_back: tap.rows_back + machines as usize,
                    ..*tap
                });
            }
        }
        if let Some((until, limit)) = model.cap(node) {
            taps.push(self.tap(until, FINISH, limit as usize));
        }
        taps
    }

    fn add_needs(&mut self, model: &Model, stations: &[Station], position: usize) -> Option<()> {
        let node = self.steps[position].node;
        let own_start = self.tap(node, START, 0);
        self.reach = self.reach.max(self.skew + 1);
        let mut distances = Vec::new();
        for tap in self.taps_for_starting(model, node) {
            self.reach = self.reach.max(tap.rows_back + 1);
            distances.push(self.distance_back(own_start, tap)?);
        }
        let step = &mut self.steps[position];
        step.first_needs = std::array::from_fn(|need| distances[need.min(distances.len() - 1)]);
        step.more_needs = distances.into_iter().skip(step.first_needs.len()).collect();
        step.is_special = !step.more_needs.is_empty()
            || stations[node.index()].pace.is_some()
            || model.rule(node).kind.machines() > 1;
        Some(())
    }

    /// How many floats `earlier` lies before `from`. `None` unless it does lie before it.
    fn distance_back(&self, from: Tap, earlier: Tap) -> Option<usize> {
        let distance = (earlier.rows_back * self.width + from.column)
            .checked_sub(from.rows_back * self.width + earlier.column)?;
        if distance == 0 { None } else { Some(distance) }
    }

    /// Critical paths take longer to merge where buffers are large. `None` if too few rows fit in memory.
    fn rows_for_merging(&self, model: &Model) -> Option<usize> {
        let places: usize = model
            .all_inlets()
            .filter_map(|inlet| model.buffer(inlet))
            .map(|buffer| buffer as usize)
            .sum();
        let spare_rows = (MOST_TIMES_HELD / self.width)
            .max(FEWEST_ROWS)
            .checked_sub(self.reach)?;
        // The table holds three times this many rows beyond `reach`.
        let rows = (4 * places).clamp(BLOCK, 8 * BLOCK).min(spare_rows / 3);
        if rows < 3 { None } else { Some(rows) }
    }
}

/// Whether the node takes items one for one, with few enough of them overtaking.
fn can_keep_step(kind: Kind, station: &Station) -> bool {
    match kind {
        Kind::Op { machines, .. } => station.keeps_order || machines <= MOST_OVERTAKING,
        Kind::Delay { .. } | Kind::And => station.keeps_order,
        _ => false,
    }
}

/// The inputs whose cycle k the node's cycle k waits for: those with no stock in between.
fn inputs_of_same_cycle(model: &Model, index: usize) -> impl Iterator<Item = usize> {
    model
        .inlets(NodeId::at(index))
        .filter(|&inlet| model.stock(inlet) == 0)
        .map(|inlet| model.producer(inlet).index())
}
