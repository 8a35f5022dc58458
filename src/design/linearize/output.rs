//! The method `output`: the model runs as it did, and a store behind it gives out the items at an even beat.
//!
//! Each node gets the earliest even beat that it is never late for. Its interval d is the node's own, and its f0 is
//! the greatest f(k) - k * d. Only the beat of the final node is enforced, by a new paced node at the end.

use super::{Line, Linearization, Method};
use crate::analysis::{Analysis, Peak};
use crate::error::{Error, Result};
use crate::model::{Draft, Kind, Model, NodeId, Rule, fresh_name};
use crate::plant::PlantAnalysis;
use crate::time::{Cycle, Exact, Time};

/// The most cycles of a line's nodes together that are gone through.
const MOST_CYCLES: Cycle = 20_000_000;

struct Beats {
    /// For each node.
    lines: Vec<Line>,
    without_beat: Vec<NodeId>,
    /// The most finished items that ever wait for the final node's beat.
    stored: u64,
}

pub fn of_plant(analysis: &PlantAnalysis) -> Result<Linearization> {
    let model = &analysis.model;
    let mut beats = Beats {
        lines: vec![Line::default(); model.node_count()],
        without_beat: Vec::new(),
        stored: 0,
    };
    for node in model.nodes() {
        let Some(beat) = analysis.even_beat(node)? else {
            beats.without_beat.push(node);
            continue;
        };
        beats.lines[node] = Line {
            f0: beat.first,
            d: beat.interval,
        };
        if node == model.final_node() {
            beats.stored = beat.stored;
        }
    }
    let first_item = analysis
        .first_finish(model.final_node())
        .unwrap_or_default();
    with_store(model, beats, first_item)
}

pub fn of_line(analysis: &Analysis) -> Result<Linearization> {
    let model = &analysis.model;
    let last = model.final_node();
    if analysis.rates.output_interval().is_zero() {
        let error = Error::new(
            "nothing slows the output, so its items have no beat",
            "give an operation on its way a time above 0",
        );
        return Err(error.on_node(model.name(last)));
    }
    let mut lines = Vec::new();
    let mut cycles_left = MOST_CYCLES;
    for node in model.nodes() {
        let cycles = cycles_to_check(analysis, node).filter(|&cycles| cycles <= cycles_left);
        let cycles = cycles.ok_or_else(|| too_long().on_node(model.name(node)))?;
        cycles_left -= cycles;
        lines.push(even_beat(analysis, node, cycles).map_err(model.blame(node))?);
    }
    let beats = Beats {
        stored: most_stored(analysis, lines[last]).map_err(model.blame(last))?,
        lines,
        without_beat: Vec::new(),
    };
    with_store(model, beats, analysis.first_finish(last))
}

/// A node's transient and one period. Every later cycle is as early or late as one of these.
fn cycles_to_check(analysis: &Analysis, node: NodeId) -> Option<Cycle> {
    let regime = analysis.regime(node)?;
    regime.ks.checked_add(regime.period)
}

fn finish(analysis: &Analysis, node: NodeId, cycle: Cycle) -> Result<Time> {
    let ticks = analysis.finish(node, cycle).ok_or_else(too_long)??;
    Ok(analysis.timing.scale.time(ticks))
}

fn even_beat(analysis: &Analysis, node: NodeId, cycles: Cycle) -> Result<Line> {
    let d = analysis.rates.interval(node);
    let mut f0 = Time::ZERO;
    for cycle in 0..cycles {
        f0 = f0.max(finish(analysis, node, cycle)?.minus(d.times(Exact::whole(cycle))?)?);
    }
    Ok(Line { f0, d })
}

/// The store is fullest just as an item comes in. It then holds all that have finished, less those given out.
fn most_stored(analysis: &Analysis, beat: Line) -> Result<u64> {
    let last = analysis.model.final_node();
    let mut most = 0;
    for cycle in 0..cycles_to_check(analysis, last).ok_or_else(too_long)? {
        let given_out = beat
            .finished_by(finish(analysis, last, cycle)?)?
            .unwrap_or(0);
        most = most.max(cycle + 1 - given_out);
    }
    // Before the beat begins nothing is given out, so the store also holds all that has finished by then.
    Ok(most.max(finished_before(analysis, beat.f0)?) as u64)
}

/// How many items the final node finishes strictly before a time.
fn finished_before(analysis: &Analysis, time: Time) -> Result<Cycle> {
    let last = analysis.model.final_node();
    let mut cycles = 0;
    while finish(analysis, last, cycles)? < time {
        cycles += 1;
        if cycles > MOST_CYCLES {
            return Err(too_long());
        }
    }
    Ok(cycles)
}

fn too_long() -> Error {
    Error::new(
        "its transient and its period are too long to go through: the limit is 20,000,000 cycles in all",
        "use the method `sync`",
    )
}

/// `first_item` is when the original model finishes its first item.
fn with_store(original: &Model, beats: Beats, first_item: Time) -> Result<Linearization> {
    let output = beats.lines[original.final_node()];
    Ok(Linearization {
        method: Method::Output,
        model: with_paced_end(original, output)?,
        output,
        lines: beats.lines,
        without_beat: beats.without_beat,
        throughput_loss: Exact::ZERO,
        added_latency: output.f0.minus(first_item)?,
        buffer_space: Peak::Items(beats.stored.into()),
        stored: Some(beats.stored),
        growing: Vec::new(),
        hindrance: None,
    })
}

/// The model with one more node behind its final one, which takes no time and keeps to the beat.
fn with_paced_end(original: &Model, beat: Line) -> Result<Model> {
    let last = original.final_node();
    let last_name = original.name(last);
    if !original.receivers(last).is_empty() {
        let error = Error::new(
            "it is the final node and has a `send`, so no node can follow it with `after`",
            "end the plant in a node that sends nothing on",
        );
        return Err(error.on_node(last_name));
    }
    let mut drafts = original.drafts();
    for draft in &mut drafts {
        // A cap that ends at the final node must not come to count the items in the store.
        if draft.behaviour.flow().cap.is_some() {
            draft.behaviour = draft.behaviour.clone().with_flow(|flow| {
                if let Some(cap) = &mut flow.cap {
                    cap.until.get_or_insert_with(|| last_name.to_owned());
                }
            });
        }
    }
    let resources = original.about().resources();
    let is_taken = |name: &str| {
        original.named(name).is_some() || resources.clone().any(|(own, _)| own == name)
    };
    let name = fresh_name("output", is_taken);
    let rule = Rule {
        kind: Kind::op(Time::ZERO),
        pace: Some(beat.as_pace()),
    };
    drafts.push(Draft::new(name.clone(), rule, vec![last_name.to_owned()]));
    original.rebuilt(drafts, &name)
}
