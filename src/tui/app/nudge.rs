//! What one press of `+`, `]`, `a` or `b`, or of its opposite, does to a node.

use super::keys::Direction;
use crate::error::{Error, Result};
use crate::formats::setting::{self, Setting};
use crate::formats::yaml;
use crate::limits;
use crate::model::{Behaviour, Draft, Factors, Key, Kind, Model, NodeId, NodeType, Places};
use crate::text::quoted;
use crate::time::{Exact, Overflow, Time};
use crate::tui::work::edges::Queue;

/// The size that `B` gives to a queue that has no limit and grows without end.
const FIRST_LIMIT: u32 = 9;

/// The value that a key moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    /// The `time`, or else the `every` of arrivals or the `q` of a trigger function.
    Time,
    First,
    Machines,
}

/// The model with one value of a node moved by one step. `saved` is the model in the file, which decides how fine the
/// steps near zero are.
pub fn value(
    model: &Model,
    saved: &Model,
    node: NodeId,
    value: Value,
    direction: Direction,
) -> Result<Model> {
    let shared_machines = model.behaviour(node).values().get(Key::At);
    if value == Value::Machines
        && let Some(name) = shared_machines.and_then(|value| value.text())
    {
        return resource_count(model, name, direction);
    }
    let before = as_written(model, node)?;
    let in_file = match saved.named(model.name(node)) {
        Some(saved_node) => as_written(saved, saved_node)?,
        None => before.clone(),
    };
    let moved = moved_value(
        value,
        before.behaviour.clone(),
        &in_file.behaviour,
        direction,
    );
    with_behaviour(model, before, moved.map_err(model.blame(node))?)
}

/// The node without its `uptime`. The model holds times divided by that, but steps go by the times that the user wrote.
fn as_written(model: &Model, node: NodeId) -> Result<Draft> {
    let draft = model.draft(node);
    if draft.behaviour.uptime().is_none() {
        return Ok(draft);
    }
    let mut values = draft.values();
    for key in [Key::Uptime, Key::Mttr, Key::RepairedBy] {
        values.take(key);
    }
    Draft::read(&draft.name, &values.written(""), model.unit()).map_err(|refusal| refusal.error)
}

/// Sets the keys in which `behaviour` differs from the node `before`. They are checked as those of a file are, so a step
/// cannot take `time` below `manual`, for example.
fn with_behaviour(model: &Model, before: Draft, behaviour: Behaviour) -> Result<Model> {
    let old = before.values();
    let after = Draft {
        behaviour,
        ..before
    };
    let new = after.values();
    let mut settings = Vec::new();
    for key in Key::of_nodes().filter(|&key| new.get(key) != old.get(key)) {
        let written = new.get(key).map(|value| value.written(""));
        settings.push(Setting {
            node: after.name.clone(),
            key: key.name().to_owned(),
            value: written.as_ref().map(yaml::inline).unwrap_or_default(),
        });
    }
    setting::apply(model, &settings)
}

/// An operation that runs `at` shared machines has none of its own, so their count moves instead.
fn resource_count(model: &Model, name: &str, direction: Direction) -> Result<Model> {
    let mut resources = model.about().resources();
    let count = resources
        .find(|(other, _)| *other == name)
        .and_then(|(_, values)| values.get(Key::Count)?.count())
        .ok_or_else(|| {
            Error::new(
                format!("{} has no single count", quoted(name)),
                "press e to set it",
            )
        })?;
    let setting = Setting {
        node: name.to_owned(),
        key: Key::Count.name().to_owned(),
        value: step_count(count, 1, direction).to_string(),
    };
    setting::apply(model, &[setting])
}

fn moved_value(
    value: Value,
    node: Behaviour,
    saved: &Behaviour,
    direction: Direction,
) -> Result<Behaviour> {
    let is_operation = node.node_type() == NodeType::Op;
    match (value, node.rule.kind) {
        (Value::Time, Kind::Op { .. } | Kind::Delay { .. }) => time(node, saved, direction),
        (Value::Time, Kind::Mul { q } | Kind::Div { q }) => Ok(factors(node, q, direction)),
        (Value::Time, _) => Err(lacks("`time` or `q`", &node)),
        (Value::First, _) if is_operation => first(node, saved, direction),
        (Value::First, _) => Err(lacks("set-up", &node)),
        (Value::Machines, Kind::Op { machines, .. }) if is_operation => {
            Ok(node.with_machines(step_count(machines, 1, direction)))
        }
        (Value::Machines, _) => Err(lacks("machines", &node)),
    }
}

/// A list of times moves as a whole, by a step that suits its shortest entry.
fn time(node: Behaviour, saved: &Behaviour, direction: Direction) -> Result<Behaviour> {
    let shortest = shortest_time(&node);
    let step = step_time(shortest, shortest_time(saved), direction)?.minus(shortest)?;
    let time = node.rule.kind.time().plus(step)?;
    Ok(node.with_time(time)?)
}

fn shortest_time(node: &Behaviour) -> Time {
    let listed = node.flow().times.iter().copied().min();
    listed.unwrap_or(node.rule.kind.time())
}

/// Moves `q`, or every entry of a list of them. No entry falls below 0, and they do not all fall to 0.
fn factors(node: Behaviour, q: u32, direction: Direction) -> Behaviour {
    let mut entries: Vec<u32> = match &node.flow().factors {
        Some(list) => list.entries().map(|entry| entry as u32).collect(),
        None => vec![q],
    };
    let can_fall = !entries.contains(&0) && entries.iter().any(|&entry| entry > 1);
    if direction == Direction::Up || can_fall {
        for entry in &mut entries {
            *entry = step_count(*entry, 0, direction);
        }
    }
    let first_entry = entries[0];
    let list = if entries.len() > 1 {
        Some(Factors::listed(entries))
    } else {
        None
    };
    let mut node = node.with_flow(|flow| flow.factors = list);
    if let Kind::Mul { q } | Kind::Div { q } = &mut node.rule.kind {
        *q = first_entry;
    }
    node
}

/// `first` never falls below `time`. Where it reaches that, it is left out unless the file has it.
fn first(mut node: Behaviour, saved: &Behaviour, direction: Direction) -> Result<Behaviour> {
    let old = node.rule.kind.first();
    let Kind::Op { time, first, .. } = &mut node.rule.kind else {
        return Err(lacks("set-up", &node));
    };
    let new = step_time(old, saved.rule.kind.first(), direction)?.max(*time);
    let is_in_file = matches!(saved.rule.kind, Kind::Op { first: Some(_), .. });
    *first = if new > *time || is_in_file {
        Some(new)
    } else {
        None
    };
    Ok(node)
}

/// The model with one place more or one fewer in each queue in front of a node. A queue with no limit gets one when
/// places are taken away: its `peak`, which is the most items that ever wait in it, if that is known.
pub fn buffers(
    model: &Model,
    node: NodeId,
    peak: impl Fn(Queue) -> Option<u32>,
    direction: Direction,
) -> Result<Model> {
    let refusal = |cause, remedy| Err(Error::new(cause, remedy).on_node(model.name(node)));
    let queues: Vec<Queue> = Queue::all_of(model, node)
        .filter(|&queue| can_block(model, queue))
        .collect();
    if queues.is_empty() {
        return refusal(
            "nothing that can be blocked feeds it",
            "select the node behind the queue",
        );
    }
    let mut behaviour = model.behaviour(node).clone();
    let has_limit = |&queue: &Queue| places_of(&behaviour, queue).buffer.is_some();
    if direction == Direction::Up && !queues.iter().any(has_limit) {
        return refusal("its queue has no limit", "B sets one");
    }
    for queue in queues {
        let moved = moved_places(places_of(&behaviour, queue), peak(queue), direction);
        behaviour = match queue {
            Queue::After(inlet) => behaviour.with_places(inlet.position, |places| *places = moved),
            Queue::SentTo(_) => behaviour.with_flow(|flow| flow.sent = Some(moved)),
        };
    }
    with_behaviour(model, model.draft(node), behaviour)
}

fn can_block(model: &Model, queue: Queue) -> bool {
    match queue {
        Queue::After(inlet) => model.can_block(inlet),
        Queue::SentTo(_) => true,
    }
}

fn places_of(node: &Behaviour, queue: Queue) -> Places {
    match queue {
        Queue::After(inlet) => node.places(inlet.position),
        Queue::SentTo(_) => node.flow().sent.unwrap_or_default(),
    }
}

/// A buffer never falls below the stock that starts in it.
fn moved_places(places: Places, peak: Option<u32>, direction: Direction) -> Places {
    let buffer = match (places.buffer, direction) {
        (Some(buffer), _) => Some(step_count(buffer, places.stock, direction)),
        (None, Direction::Up) => None,
        (None, Direction::Down) => Some(
            peak.unwrap_or(FIRST_LIMIT)
                .clamp(places.stock, limits::FACTOR),
        ),
    };
    Places { buffer, ..places }
}

fn lacks(what: &str, node: &Behaviour) -> Error {
    Error::new(
        format!("`{}` has no {what}", node.node_type().name()),
        "select an operation, or press e",
    )
}

fn step_count(count: u32, least: u32, direction: Direction) -> u32 {
    match direction {
        Direction::Up => (count + 1).min(limits::FACTOR),
        Direction::Down => count.saturating_sub(1).max(least),
    }
}

/// The next time above or below `time`. Steps shrink towards zero, but only to a tenth of the step at `saved`, so that
/// zero can be reached.
fn step_time(time: Time, saved: Time, direction: Direction) -> Result<Time, Overflow> {
    let finest = if saved.is_zero() {
        Exact::fraction(1, 10)
    } else {
        usual_step(saved)?.over(10)?
    };
    let step = step_at(time, finest)?;
    if direction == Direction::Up {
        return time.plus(step);
    }
    // Down must undo up, also where up crossed into a range with a coarser step. So the step of the range below is
    // tried first, and is taken if it leads to a time from which that same step leads back.
    let finer = step_at(time.over(2)?, finest)?;
    let below = time.minus(finer)?.max(Time::ZERO);
    if step_at(below, finest)? == finer {
        return Ok(below);
    }
    Ok(time.minus(step)?.max(Time::ZERO))
}

fn step_at(time: Time, finest: Time) -> Result<Time, Overflow> {
    if time.is_zero() {
        return Ok(finest);
    }
    Ok(usual_step(time)?.max(finest))
}

/// The step is 0.1 from 1 up to 2, and 0.5 from 2 up to 10, and likewise for every other power of ten.
fn usual_step(time: Time) -> Result<Time, Overflow> {
    let mut power = Time::ONE;
    while power > time {
        power = power.over(10)?;
    }
    while power <= time.over(10)? {
        power = power.times(10)?;
    }
    if time < power.times(2)? {
        power.over(10)
    } else {
        power.over(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time after each of `count` presses.
    fn presses(start: &str, direction: Direction, count: usize) -> Vec<String> {
        let saved: Time = start.parse().unwrap();
        let mut time = saved;
        let mut seen = Vec::new();
        for _ in 0..count {
            time = step_time(time, saved, direction).unwrap();
            seen.push(time.to_string());
        }
        seen
    }

    #[test]
    fn the_step_suits_the_size() {
        assert_eq!(presses("9", Direction::Up, 3), ["9.5", "10", "11"]);
        assert_eq!(presses("2.5", Direction::Down, 3), ["2", "1.9", "1.8"]);
        assert_eq!(presses("0.004", Direction::Up, 1), ["0.0045"]);
        assert_eq!(presses("4", Direction::Down, 60).last().unwrap(), "0");
    }

    #[test]
    fn down_undoes_up() {
        for start in ["0", "1.95", "7/3", "9.75", "19", "4000"] {
            let start: Time = start.parse().unwrap();
            let above = step_time(start, start, Direction::Up).unwrap();
            assert_eq!(step_time(above, start, Direction::Down), Ok(start));
        }
    }
}
