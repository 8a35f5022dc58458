//! The kinds of change that advice is made of, and how each is made, worded and written as a setting.

use crate::analysis::Knob;
use crate::design::counts::{Count, keys_of, resource_setting, shift_name, short_name};
use crate::error::Result;
use crate::evaluate::part_name;
use crate::formats::setting::{self, Setting};
use crate::limits;
use crate::model::plant::{ResourceId, ShiftId};
use crate::model::{Behaviour, Change, Key, Model, NameOf, NodeId, NodeType, SENT, Value};
use crate::plant::Part;
use crate::text::{clipped, listed};
use crate::time::{Exact, Overflow};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Move {
    Set(Count, u32),
    /// Each of these three takes off 10%.
    CutTime(NodeId),
    CutPause(NodeId),
    CutPace(NodeId),
    HalveRepair(Part),
    HalveChangeover(Part),
    HalveScrap(NodeId),
    SetPriority(NodeId, i32),
    AddShift(Part, ShiftId),
}

impl Move {
    fn apply(self, model: &mut Model) -> Result<()> {
        match self {
            Self::Set(count, value) => count.set(model, value),
            Self::CutTime(node) => change_node(model, node, with_shorter_time),
            Self::CutPause(node) => change_node(model, node, with_shorter_pause),
            Self::CutPace(node) => change_node(model, node, with_quicker_pace),
            Self::HalveRepair(Part::Node(node)) => change_node(model, node, with_quicker_repair),
            Self::HalveRepair(machines) => halve(model, machines, Key::Mttr),
            Self::HalveChangeover(part) => halve(model, part, Key::Changeover),
            Self::HalveScrap(node) => halve(model, Part::Node(node), Key::Scrap),
            Self::SetPriority(node, priority) => set_key(
                model,
                Part::Node(node),
                Key::Priority,
                &Value::Integer(priority),
            ),
            Self::AddShift(part, shift) => {
                let mut shifts = keys_of(model, part)
                    .get(Key::Shift)
                    .map_or(Vec::new(), |own| own.items().to_vec());
                shifts.push(Value::Name(
                    NameOf::Shift,
                    shift_name(model, shift).to_owned(),
                ));
                set_key(model, part, Key::Shift, &Value::list(shifts))
            }
        }
    }

    fn in_words(self, model: &Model) -> String {
        let name = |node| short_name(model, Part::Node(node));
        match self {
            Self::Set(count, value) => format!(
                "{} (now {})",
                count.in_words(model, value),
                count.get(model)
            ),
            Self::CutTime(node) => format!("10% less time at {}", name(node)),
            Self::CutPause(node) => format!("a 10% shorter pause at {}", name(node)),
            Self::CutPace(node) => format!("a 10% quicker pace at {}", name(node)),
            Self::HalveRepair(part) => {
                format!("repairs in half the time at {}", short_name(model, part))
            }
            Self::HalveChangeover(part) => format!(
                "changeovers in half the time at {}",
                short_name(model, part)
            ),
            Self::HalveScrap(node) => format!("half the scrap at {}", name(node)),
            Self::SetPriority(node, _) => format!("first priority for {}", name(node)),
            Self::AddShift(part, shift) => {
                format!(
                    "{} on the {} shift too",
                    short_name(model, part),
                    clipped(shift_name(model, shift), 30)
                )
            }
        }
    }
}

fn change_node(
    model: &mut Model,
    node: NodeId,
    change: fn(Behaviour) -> Result<Behaviour, Overflow>,
) -> Result<()> {
    let behaviour = change(model.behaviour(node).clone())?;
    model.set_behaviour(node, behaviour);
    Ok(())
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

/// Halves a key that is a share, or that holds times.
fn halve(model: &mut Model, part: Part, key: Key) -> Result<()> {
    let half = match keys_of(model, part).get(key) {
        Some(Value::Share(share)) => Value::Share(share.over(2)?),
        Some(times) => times.scaled(Exact::fraction(1, 2))?,
        None => return Ok(()),
    };
    set_key(model, part, key, &half)
}

fn set_key(model: &mut Model, part: Part, key: Key, value: &Value) -> Result<()> {
    let change = Change {
        node: part_name(model, part).to_owned(),
        key: Some(key),
        from: None,
        to: Some(value.written("")),
    };
    *model = setting::apply(model, Setting::of_change(&change).as_slice())?;
    Ok(())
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
            Move::CutTime(node) => with_less_time.push(short_name(model, Part::Node(node))),
            Move::Set(count @ Count::Knob(Knob::Machines(node)), value)
                if value == count.get(model) + 1 =>
            {
                with_one_more_machine.push(short_name(model, Part::Node(node)));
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

/// The settings that make these moves. Each queue and each shift has a setting of its own, so that the settings of
/// any two suggestions can be combined.
pub fn as_settings(model: &Model, moves: &[Move]) -> Result<Vec<Setting>> {
    let changed = applied(model, moves)?;
    let mut settings = Vec::new();
    for change in changed.changes_since(model) {
        match (change.key, model.named(&change.node)) {
            (Some(key @ (Key::Buffer | Key::Stock)), Some(node))
                if has_several_queues(model, node) =>
            {
                settings.extend(settings_by_queue(model, &changed, node, key));
            }
            (Some(Key::Count), _) => {}
            _ => settings.extend(Setting::of_change(&change)),
        }
    }
    for &change in moves {
        if let Move::Set(Count::Resource(resource, shift), value) = change {
            settings.push(resource_setting(model, resource, shift, value));
        }
    }
    Ok(settings)
}

fn has_several_queues(model: &Model, node: NodeId) -> bool {
    model.inputs(node).len() + usize::from(!model.senders(node).is_empty()) > 1
}

/// A setting for each queue of a node whose buffer or stock has changed.
fn settings_by_queue(before: &Model, after: &Model, node: NodeId, key: Key) -> Vec<Setting> {
    let mut queues = Vec::new();
    for inlet in before.inlets(node) {
        let knob = if key == Key::Buffer {
            Knob::Buffer(inlet)
        } else {
            Knob::Stock(inlet)
        };
        queues.push((before.name(before.producer(inlet)), Count::Knob(knob)));
    }
    if key == Key::Buffer {
        queues.push((SENT, Count::SentBuffer(node)));
    }
    queues.retain(|(_, count)| count.get(after) != count.get(before));
    let settings = queues.into_iter().map(|(queue, count)| Setting {
        node: before.name(node).to_owned(),
        key: format!("{}.{queue}", key.name()),
        value: count.get(after).to_string(),
    });
    settings.collect()
}

/// `None` where the count cannot rise.
pub fn one_more(model: &Model, count: Count) -> Option<Move> {
    let value = count.get(model);
    if value >= limits::FACTOR || count.is_fixed(model) {
        return None;
    }
    Some(Move::Set(count, value + 1))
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

/// Every single move that might help. Arrivals are not the plant's to change, so no move is about them.
pub fn all_moves(model: &Model) -> Vec<Move> {
    let mut moves: Vec<Move> = Count::all(model)
        .into_iter()
        .filter_map(|count| one_more(model, count))
        .collect();
    let nodes = model
        .nodes()
        .filter(|&node| model.behaviour(node).node_type() != NodeType::Arrivals);
    moves.extend(nodes.clone().flat_map(|node| cuts_at(model, node)));
    let paced = nodes
        .clone()
        .filter(|&node| model.rule(node).pace.is_some());
    moves.extend(paced.map(Move::CutPace));
    let failing = nodes
        .clone()
        .filter(|&node| model.behaviour(node).chance().failures.is_some());
    moves.extend(failing.map(|node| Move::HalveRepair(Part::Node(node))));
    if model.is_plant() {
        let resources = (0..model.about().resources().count())
            .map(|position| Part::Resource(ResourceId(position)));
        for part in nodes.map(Part::Node).chain(resources) {
            moves.extend(plant_moves_at(model, part));
        }
    }
    moves
}

fn plant_moves_at(model: &Model, part: Part) -> Vec<Move> {
    let keys = keys_of(model, part);
    let mut moves = Vec::new();
    if keys.has(Key::Changeover) {
        moves.push(Move::HalveChangeover(part));
    }
    if let Some(own_shifts) = keys.get(Key::Shift) {
        let own_shifts = own_shifts.names(NameOf::Shift);
        for (position, (shift, _)) in model.about().shifts().enumerate() {
            if !own_shifts.contains(&shift) {
                moves.push(Move::AddShift(part, ShiftId(position)));
            }
        }
    }
    match part {
        Part::Resource(_) if keys.has(Key::Mtbf) => moves.push(Move::HalveRepair(part)),
        Part::Resource(_) => {}
        Part::Node(node) => {
            if keys.has(Key::Scrap) {
                moves.push(Move::HalveScrap(node));
            }
            moves.extend(first_priority(model, node));
        }
    }
    moves
}

/// `None` where the operation shares nothing with another, or already goes first.
fn first_priority(model: &Model, node: NodeId) -> Option<Move> {
    let key_of = |node: NodeId, key: Key| model.behaviour(node).values().get(key);
    let priority_of = |node: NodeId| match key_of(node, Key::Priority) {
        Some(&Value::Integer(priority)) => priority,
        _ => 0,
    };
    let shares = |other: NodeId, key: Key| {
        key_of(node, key).is_some() && key_of(other, key) == key_of(node, key)
    };
    let rivals = model
        .nodes()
        .filter(|&other| other != node && (shares(other, Key::By) || shares(other, Key::At)));
    let highest = rivals.map(priority_of).max()?;
    if priority_of(node) > highest {
        return None;
    }
    Some(Move::SetPriority(node, highest.checked_add(1)?))
}
