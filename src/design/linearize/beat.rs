//! The method `sync` for a line with buffers, loops, caps or patterns.
//!
//! For a given beat, the earliest first finishes are longest paths in the graph of `constraints`. They exist unless
//! some ring of constraints has a positive length. So the beat starts at the line's own interval, and is raised until
//! no such ring is left.

use super::buffers::Buffers;
use super::constraints::{Constraint, Constraints};
use super::{Line, Method, Straightened};
use crate::analysis::rings::{Graph, longest_paths};
use crate::analysis::{Knob, Rates};
use crate::error::{Error, Result};
use crate::model::{Factors, Kind, Model, NodeId};
use crate::text::{clipped, listed, path};
use crate::time::{Exact, Overflow, Time};

/// Why the beat is longer than the line's own interval.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hindrance {
    /// The ring that sets it. One node alone is held by its own uneven cycles.
    pub nodes: Vec<NodeId>,
    /// The counts on that ring.
    pub knobs: Vec<Knob>,
}

struct Solution {
    /// The length of a slot, in ticks.
    slot: Exact,
    /// For each node, the ticks of its first finish, times the denominator of `slot`.
    first_finishes: Vec<i128>,
    hindrance: Option<Hindrance>,
}

pub fn straighten(original: &Model, rates: &Rates) -> Result<Straightened> {
    let constraints = Constraints::of(original, rates)?;
    let shortest_beat = rates.output_interval().times(constraints.ticks_per_unit)?;
    let shortest_slot = shortest_beat.over(constraints.slots_in_a_beat)?;
    let solution = solve(original, &constraints.graph, shortest_slot)
        .map_err(original.blame(original.final_node()))?;

    let mut lines = Vec::new();
    for node in original.nodes() {
        lines.push(
            solution
                .line(&constraints, node)
                .map_err(original.blame(node))?,
        );
    }
    let mut model = original.clone();
    for node in original.nodes() {
        // A pace on its line never harms a node, so it also gets one where the check overflows.
        if needs_no_pace(original, node, &lines) != Ok(true) {
            let mut rule = *original.rule(node);
            rule.pace = Some(lines[node].as_pace());
            model.set_rule(node, rule);
        }
    }
    Ok(Straightened {
        method: Method::Sync,
        buffers: Buffers::of_coupled(&model, &lines)?,
        model,
        lines,
        hindrance: solution.hindrance,
    })
}

impl Solution {
    fn line(&self, constraints: &Constraints, node: NodeId) -> Result<Line, Overflow> {
        let first_finish = Exact::fraction(self.first_finishes[node], self.slot.denominator());
        let interval = self.slot.times(Exact::whole(constraints.strides[node]))?;
        Ok(Line {
            f0: first_finish.over(constraints.ticks_per_unit)?,
            d: interval.over(constraints.ticks_per_unit)?,
        })
    }
}

/// The shortest slot, from `slot` on, with which all constraints can be met.
fn solve(model: &Model, graph: &Graph<Constraint>, mut slot: Exact) -> Result<Solution> {
    let mut hindrance = None;
    loop {
        let mut all_constraints =
            (0..graph.vertex_count()).flat_map(|vertex| graph.arcs_into(vertex));
        if all_constraints.any(|constraint| length(constraint, slot).is_none()) {
            return Err(Overflow.into());
        }
        let mut first_finishes = vec![0; graph.vertex_count()];
        let arc =
            |_, constraint: &Constraint| (constraint.source, length(constraint, slot).unwrap_or(0));
        let positive_rings = longest_paths(graph, arc, &mut first_finishes)?;
        if positive_rings.is_empty() {
            return Ok(Solution {
                slot,
                first_finishes,
                hindrance,
            });
        }

        for ring in positive_rings {
            let time: i128 = ring.iter().map(|(_, constraint)| constraint.time).sum();
            let slots: i128 = ring.iter().map(|(_, constraint)| constraint.slots).sum();
            let found = Hindrance {
                nodes: ring
                    .iter()
                    .rev()
                    .map(|&(vertex, _)| NodeId::at(vertex))
                    .collect(),
                knobs: ring
                    .iter()
                    .filter_map(|(_, constraint)| constraint.knob)
                    .collect(),
            };
            if slots <= 0 {
                return Err(no_schedule(model, &found));
            }
            let needed = Exact::fraction(time, slots);
            if needed > slot {
                slot = needed;
                hindrance = Some(found);
            }
        }
    }
}

/// A constraint's length in ticks, times the denominator of `slot` to keep it whole. `None` if that overflows.
fn length(constraint: &Constraint, slot: Exact) -> Option<i128> {
    let time = constraint.time.checked_mul(slot.denominator())?;
    time.checked_sub(constraint.slots.checked_mul(slot.numerator())?)
}

/// The refusal for a ring that no beat can make up for.
fn no_schedule(model: &Model, ring: &Hindrance) -> Error {
    let name = |node| clipped(model.name(node), 40);
    let back_to_first = ring.nodes.iter().chain(ring.nodes.first());
    let round = path(back_to_first.map(|&node| name(node)).collect());
    let remedy = if ring.knobs.is_empty() {
        "add stock on that ring".to_owned()
    } else {
        let knobs = ring
            .knobs
            .iter()
            .map(|knob| knob.describe(model, knob.get(model), name));
        format!("raise one of {}", listed(knobs))
    };
    let cause = format!(
        "no linear schedule exists: at even intervals, however long, the ring {round} would have to wait for itself"
    );
    Error::new(cause, remedy).on_node(model.name(ring.nodes[0]))
}

/// Whether its own machine, or one of its inputs, is sure to keep a node from running ahead of its line.
fn needs_no_pace(model: &Model, node: NodeId, lines: &[Line]) -> Result<bool, Overflow> {
    let flow = model.behaviour(node).flow();
    if !flow.times.is_empty() || flow.pause.is_some() {
        return Ok(false);
    }
    let line = lines[node.index()];
    let kind = model.rule(node).kind;
    let mut first_start = Time::ZERO;
    let mut is_held_by_input = false;
    for inlet in model.inlets(node) {
        let supply = model.supply(inlet);
        let first_awaited = supply.read(0);
        if first_awaited < 0 {
            // The first cycle takes its item from the stock.
            continue;
        }
        let input = lines[model.producer(inlet).index()];
        let arrival = input.finish(first_awaited)?;
        let arrives_evenly = supply.gives == Factors::ONE
            && matches!(supply.takes, Factors::Even(_))
            && input.d.times(supply.slope())? == line.d;
        first_start = first_start.max(arrival);
        is_held_by_input |= arrives_evenly && arrival.plus(kind.time())? == line.f0;
    }
    let is_held_by_own_time = matches!(kind, Kind::Op { machines: 1, time, .. } if time == line.d)
        && first_start.plus(kind.first())? == line.f0;
    Ok(is_held_by_input || is_held_by_own_time)
}
