//! What one press of `+`, `]`, `a` or `b` does to a node.

use super::keys::Direction;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Behaviour, Factors, Kind};
use crate::time::{Exact, Overflow, Time};

/// `saved` is the node as its file has it. It tells how fine the steps near zero should be.
pub fn time(node: Behaviour, saved: &Behaviour, direction: Direction) -> Result<Behaviour> {
    match node.rule.kind {
        Kind::Op { time, .. } | Kind::Delay { time } => {
            // A list moves as a whole, by a step that suits its shortest entry.
            let shortest = |it: &Behaviour| {
                it.flow()
                    .times
                    .iter()
                    .copied()
                    .min()
                    .unwrap_or(it.rule.kind.time())
            };
            let step =
                moved(shortest(&node), shortest(saved), direction)?.minus(shortest(&node))?;
            Ok(node.with_time(time.plus(step)?)?)
        }
        Kind::Mul { q } | Kind::Div { q } => {
            let mut entries: Vec<u32> = node
                .flow()
                .factors
                .as_ref()
                .map_or(vec![q], |it| it.entries().map(|q| q as u32).collect());
            let can_fall = entries.iter().all(|&q| q > 0) && entries.iter().any(|&q| q > 1);
            if direction == Direction::Up || can_fall {
                entries
                    .iter_mut()
                    .for_each(|q| *q = counted(*q, 0, direction));
            }
            let q = entries[0];
            let mut node = node.with_flow(|flow| {
                flow.factors = (entries.len() > 1).then(|| Factors::listed(entries))
            });
            node.rule.kind = if matches!(node.rule.kind, Kind::Mul { .. }) {
                Kind::Mul { q }
            } else {
                Kind::Div { q }
            };
            Ok(node)
        }
        _ => Err(lacks("`time` or `q`", &node)),
    }
}

pub fn first(mut node: Behaviour, saved: &Behaviour, direction: Direction) -> Result<Behaviour> {
    let Kind::Op { time, machines, .. } = node.rule.kind else {
        return Err(lacks("set-up", &node));
    };
    let first = moved(node.rule.kind.first(), saved.rule.kind.first(), direction)?.max(time);
    let is_written = first > time || matches!(saved.rule.kind, Kind::Op { first: Some(_), .. });
    node.rule.kind = Kind::Op {
        time,
        first: is_written.then_some(first),
        machines,
    };
    Ok(node)
}

pub fn machines(node: Behaviour, _: &Behaviour, direction: Direction) -> Result<Behaviour> {
    let Kind::Op { machines, .. } = node.rule.kind else {
        return Err(lacks("machines", &node));
    };
    Ok(node.with_machines(counted(machines, 1, direction)))
}

/// `peaks` has one for each input that can be blocked: the most items that wait there, if there is a most.
pub fn buffers(
    node: Behaviour,
    peaks: &[(usize, Option<u32>)],
    direction: Direction,
) -> Result<Behaviour> {
    const FIRST_LIMIT: u32 = 9;
    if peaks.is_empty() {
        return Err(Error::new(
            "nothing that can be blocked feeds it",
            "select the node behind the queue",
        ));
    }
    if direction == Direction::Up
        && peaks
            .iter()
            .all(|&(input, _)| node.places(input).buffer.is_none())
    {
        return Err(Error::new("its queue has no limit", "B sets one"));
    }
    let change = |node: Behaviour, &(input, peak): &(usize, Option<u32>)| {
        node.with_places(input, |places| match places.buffer {
            Some(buffer) => places.buffer = Some(counted(buffer, places.stock, direction)),
            None => {
                places.buffer = (direction == Direction::Down).then(|| {
                    peak.unwrap_or(FIRST_LIMIT)
                        .clamp(places.stock, limits::FACTOR)
                })
            }
        })
    };
    Ok(peaks.iter().fold(node, change))
}

fn lacks(what: &str, node: &Behaviour) -> Error {
    Error::new(
        format!("`{}` has no {what}", node.rule.kind.node_type().name()),
        "select an operation, or press e",
    )
}

fn counted(count: u32, least: u32, direction: Direction) -> u32 {
    if direction == Direction::Up {
        (count + 1).min(limits::FACTOR)
    } else {
        count.saturating_sub(1).max(least)
    }
}

fn moved(value: Time, saved: Time, direction: Direction) -> Result<Time, Overflow> {
    let finest = if saved.is_zero() {
        Exact::fraction(1, 10)
    } else {
        step_for(saved)?.over(10)?
    };
    let step = |value: Time| {
        Ok(if value.is_zero() {
            finest
        } else {
            step_for(value)?.max(finest)
        })
    };
    if direction == Direction::Up {
        return value.plus(step(value)?);
    }
    // Down undoes up, also where up crossed into a coarser step.
    let finer = step(value.over(2)?)?;
    let below = value.minus(finer)?.max(Time::ZERO);
    Ok(if step(below)? == finer {
        below
    } else {
        value.minus(step(value)?)?.max(Time::ZERO)
    })
}

/// 0.1 from 1 up to 2, 0.5 from 2 up to 10, and so for every power of ten.
fn step_for(value: Time) -> Result<Time, Overflow> {
    let mut decade = Time::ONE;
    while decade > value {
        decade = decade.over(10)?;
    }
    while decade <= value.over(10)? {
        decade = decade.times(10)?;
    }
    decade.over(if value < decade.times(2)? { 10 } else { 2 })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn presses(start: &str, direction: Direction, count: usize) -> Vec<String> {
        let saved: Time = start.parse().unwrap();
        let values =
            std::iter::successors(Some(saved), |&value| moved(value, saved, direction).ok());
        values
            .skip(1)
            .take(count)
            .map(|value| value.to_string())
            .collect()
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
            assert_eq!(
                moved(
                    moved(start, start, Direction::Up).unwrap(),
                    start,
                    Direction::Down
                ),
                Ok(start)
            );
        }
    }
}
