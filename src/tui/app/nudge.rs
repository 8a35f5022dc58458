//! What one press of `+`, `]`, `a` or `b`, or of its opposite, does to a node.

use super::keys::Direction;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Behaviour, Factors, Kind};
use crate::time::{Exact, Overflow, Time};

/// The size that `B` gives to a queue that has no limit and grows without end.
const FIRST_LIMIT: u32 = 9;

/// The value that a key moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    /// The `time`, or the `q` of a node that has no time.
    Time,
    First,
    Machines,
}

/// A queue in front of the node that can be given a limit.
pub struct Queue {
    /// Which of the node's inputs feeds it.
    pub input: usize,
    /// The most items that ever wait in it, if that is known and bounded.
    pub peak: Option<u32>,
}

/// Moves one value by one step. `saved` is the node as its file has it, which decides how fine the steps near zero are.
pub fn value(
    value: Value,
    node: Behaviour,
    saved: &Behaviour,
    direction: Direction,
) -> Result<Behaviour> {
    match (value, node.rule.kind) {
        (Value::Time, Kind::Op { .. } | Kind::Delay { .. }) => time(node, saved, direction),
        (Value::Time, Kind::Mul { q } | Kind::Div { q }) => Ok(factors(node, q, direction)),
        (Value::Time, _) => Err(lacks("`time` or `q`", &node)),
        (Value::First, _) => first(node, saved, direction),
        (Value::Machines, Kind::Op { machines, .. }) => {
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

/// Gives each of the `queues` one place more or one fewer. A queue with no limit gets one when places are taken away.
pub fn buffers(mut node: Behaviour, queues: &[Queue], direction: Direction) -> Result<Behaviour> {
    if queues.is_empty() {
        return Err(Error::new(
            "nothing that can be blocked feeds it",
            "select the node behind the queue",
        ));
    }
    let has_limit = |queue: &Queue| node.places(queue.input).buffer.is_some();
    if direction == Direction::Up && !queues.iter().any(has_limit) {
        return Err(Error::new("its queue has no limit", "B sets one"));
    }
    for queue in queues {
        node = node.with_places(queue.input, |places| {
            places.buffer = match (places.buffer, direction) {
                (Some(buffer), _) => Some(step_count(buffer, places.stock, direction)),
                (None, Direction::Up) => None,
                (None, Direction::Down) => {
                    let wanted = queue.peak.unwrap_or(FIRST_LIMIT);
                    Some(wanted.clamp(places.stock, limits::FACTOR))
                }
            };
        });
    }
    Ok(node)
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
