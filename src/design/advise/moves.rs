//! The kinds of change that advice is made of, and how each is made, worded and written as a setting.

use crate::analysis::Knob;
use crate::error::Result;
use crate::formats::setting::Setting;
use crate::limits;
use crate::model::{Behaviour, Inlet, Key, Kind, Model, NodeId};
use crate::text::{clipped, listed};
use crate::time::{Exact, Overflow};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Move {
    /// A new count of places, stock, work in progress or machines.
    Set(Knob, u32),
    /// Each of these three takes off 10%.
    CutTime(NodeId),
    CutPause(NodeId),
    CutPace(NodeId),
    HalveRepair(NodeId),
}

impl Move {
    fn apply(self, model: &mut Model) -> Result<(), Overflow> {
        let (node, change): (_, fn(Behaviour) -> Result<Behaviour, Overflow>) = match self {
            Self::Set(knob, count) => {
                knob.set(model, count);
                return Ok(());
            }
            Self::CutTime(node) => (node, with_shorter_time),
            Self::CutPause(node) => (node, with_shorter_pause),
            Self::CutPace(node) => (node, with_quicker_pace),
            Self::HalveRepair(node) => (node, with_quicker_repair),
        };
        let behaviour = change(model.behaviour(node).clone())?;
        model.set_behaviour(node, behaviour);
        Ok(())
    }

    fn in_words(self, model: &Model) -> String {
        let name = |node| short_name(model, node);
        match self {
            Self::Set(knob, count) => {
                let what = knob.describe(model, count, name).replace('`', "");
                format!("{what} (now {})", knob.get(model))
            }
            Self::CutTime(node) => format!("10% less time at {}", name(node)),
            Self::CutPause(node) => format!("a 10% shorter pause at {}", name(node)),
            Self::CutPace(node) => format!("a 10% quicker pace at {}", name(node)),
            Self::HalveRepair(node) => format!("repairs in half the time at {}", name(node)),
        }
    }
}

fn short_name(model: &Model, node: NodeId) -> String {
    clipped(model.name(node), 30)
}

fn nine_tenths() -> Exact {
    Exact::fraction(9, 10)
}

fn with_shorter_time(behaviour: Behaviour) -> Result<Behaviour, Overflow> {
    behaviour.scaled(nine_tenths(), false)
}

fn with_shorter_pause(behaviour: Behaviour) -> Result<Behaviour, Overflow> {
    let mut pause = behaviour.flow().pause;
    if let Some(pause) = &mut pause {
        pause.time = pause.time.times(nine_tenths())?;
    }
    Ok(behaviour.with_flow(|flow| flow.pause = pause))
}

fn with_quicker_pace(mut behaviour: Behaviour) -> Result<Behaviour, Overflow> {
    if let Some(pace) = &mut behaviour.rule.pace {
        pace.every = pace.every.times(nine_tenths())?;
    }
    Ok(behaviour)
}

fn with_quicker_repair(behaviour: Behaviour) -> Result<Behaviour, Overflow> {
    let mut chance = behaviour.chance().clone();
    if let Some(failures) = &mut chance.failures {
        failures.repair = failures.repair.scaled(Exact::fraction(1, 2))?;
    }
    Ok(behaviour.with_chance(chance))
}

/// The model after these moves.
pub fn applied(model: &Model, moves: &[Move]) -> Result<Model> {
    let mut changed = model.clone();
    for change in moves {
        change.apply(&mut changed)?;
    }
    Ok(changed)
}

/// The same change at several nodes is told once.
pub fn in_words(model: &Model, moves: &[Move]) -> String {
    let mut with_less_time = Vec::new();
    let mut with_one_more_machine = Vec::new();
    for &change in moves {
        match change {
            Move::CutTime(node) => with_less_time.push(short_name(model, node)),
            Move::Set(knob @ Knob::Machines(node), count) if count == knob.get(model) + 1 => {
                with_one_more_machine.push(short_name(model, node));
            }
            _ => {}
        }
    }
    for (what, names) in [
        ("10% less time", with_less_time),
        ("one more machine", with_one_more_machine),
    ] {
        if names.len() > 1 && names.len() == moves.len() {
            return format!("{what} at each of {}", listed(names.iter()));
        }
    }
    listed(moves.iter().map(|change| change.in_words(model)))
}

/// The settings that make these moves.
pub fn as_settings(model: &Model, moves: &[Move]) -> Result<Vec<Setting>> {
    let changed = applied(model, moves)?;
    let mut settings = Vec::new();
    for change in changed.changes_since(model) {
        let node = model.find(&change.node)?;
        match change.key {
            Some(key @ (Key::Buffer | Key::Stock)) if model.inputs(node).len() > 1 => {
                let by_input = model
                    .inlets(node)
                    .filter_map(|inlet| setting_for_input(model, &changed, inlet, key));
                settings.extend(by_input);
            }
            _ => settings.extend(Setting::of_change(&change)),
        }
    }
    Ok(settings)
}

/// A setting for the buffer or the stock of one input alone, so that it can be combined with one for another
/// input. `None` where that count has not changed.
fn setting_for_input(before: &Model, after: &Model, inlet: Inlet, key: Key) -> Option<Setting> {
    let knob = if key == Key::Buffer {
        Knob::Buffer(inlet)
    } else {
        Knob::Stock(inlet)
    };
    if knob.get(after) == knob.get(before) {
        return None;
    }
    Some(Setting {
        node: before.name(inlet.node).to_owned(),
        key: format!("{}.{}", key.name(), before.name(before.producer(inlet))),
        value: knob.get(after).to_string(),
    })
}

/// Every count that the model has, in sorted order.
pub fn all_knobs(model: &Model) -> Vec<Knob> {
    let mut knobs = Vec::new();
    for inlet in model.all_inlets() {
        if model.buffer(inlet).is_some() {
            knobs.push(Knob::Buffer(inlet));
        }
        if model.stock(inlet) > 0 {
            knobs.push(Knob::Stock(inlet));
        }
    }
    for node in model.nodes() {
        if model.cap(node).is_some() {
            knobs.push(Knob::Cap(node));
        }
        if matches!(model.rule(node).kind, Kind::Op { .. }) {
            knobs.push(Knob::Machines(node));
        }
    }
    knobs.sort_unstable();
    knobs
}

/// `None` where the count is at its limit.
pub fn one_more(model: &Model, knob: Knob) -> Option<Move> {
    let count = knob.get(model);
    if count >= limits::FACTOR {
        return None;
    }
    Some(Move::Set(knob, count + 1))
}

/// The cuts in a node's time and in its pause, where those are above 0.
pub fn cuts_at(model: &Model, node: NodeId) -> Vec<Move> {
    let flow = model.behaviour(node).flow();
    let mut cuts = Vec::new();
    if !model.rule(node).kind.time().is_zero() || flow.times.iter().any(|time| !time.is_zero()) {
        cuts.push(Move::CutTime(node));
    }
    if flow.pause.is_some_and(|pause| !pause.time.is_zero()) {
        cuts.push(Move::CutPause(node));
    }
    cuts
}

/// Every single move that might raise the output.
pub fn all_moves(model: &Model) -> Vec<Move> {
    let mut moves: Vec<Move> = all_knobs(model)
        .into_iter()
        .filter_map(|knob| one_more(model, knob))
        .collect();
    moves.extend(model.nodes().flat_map(|node| cuts_at(model, node)));
    let paced = model
        .nodes()
        .filter(|&node| model.rule(node).pace.is_some());
    moves.extend(paced.map(Move::CutPace));
    let failing = model
        .nodes()
        .filter(|&node| model.behaviour(node).chance().failures.is_some());
    moves.extend(failing.map(Move::HalveRepair));
    moves
}
