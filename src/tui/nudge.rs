//! What one press of `+`, `]` or `a` does to a node.

use super::keys::Direction;
use crate::error::{Error, Result};
use crate::model::{Key, Kind, Rule, Values};
use crate::time::{Exact, Overflow, Time};

/// `saved` is the node as its file has it. It tells how fine the steps near zero should be.
pub fn time(rule: &Rule, saved: &Rule, direction: Direction) -> Result<Values> {
    let mut values = rule.values();
    match rule.kind {
        Kind::Op { time, .. } | Kind::Delay { time } => {
            let time = moved(time, saved.kind.time(), direction)?;
            values[Key::Time] = Some(time);
            values[Key::First] = values[Key::First].map(|first| first.max(time));
        }
        Kind::Mul { q } | Kind::Div { q } => values[Key::Q] = Some(counted(q, direction)),
        _ => return Err(lacks("`time` or `q`", rule)),
    }
    Ok(values)
}

pub fn first(rule: &Rule, saved: &Rule, direction: Direction) -> Result<Values> {
    let Kind::Op { time, .. } = rule.kind else { return Err(lacks("set-up", rule)) };
    let (mut values, first) = (rule.values(), moved(rule.kind.first(), saved.kind.first(), direction)?.max(time));
    values[Key::First] = Some(first).filter(|&first| first > time || saved.values()[Key::First].is_some());
    Ok(values)
}

pub fn machines(rule: &Rule, _: &Rule, direction: Direction) -> Result<Values> {
    let Kind::Op { machines, .. } = rule.kind else { return Err(lacks("machines", rule)) };
    let mut values = rule.values();
    values[Key::Machines] = Some(counted(machines, direction));
    Ok(values)
}

fn lacks(what: &str, rule: &Rule) -> Error {
    Error::new(format!("`{}` has no {what}", rule.kind.node_type().name()), "select an operation, or press e")
}

fn counted(count: u32, direction: Direction) -> Exact {
    if direction == Direction::Up { count + 1 } else { (count - 1).max(1) }.into()
}

fn moved(value: Time, saved: Time, direction: Direction) -> Result<Time, Overflow> {
    let finest = if saved.is_zero() { Exact::fraction(1, 10) } else { step_for(saved)?.over(10)? };
    let step = |value: Time| Ok(if value.is_zero() { finest } else { step_for(value)?.max(finest) });
    if direction == Direction::Up {
        return value.plus(step(value)?);
    }
    // Down undoes up, also where up crossed into a coarser step.
    let finer = step(value.over(2)?)?;
    let below = value.minus(finer)?.max(Time::ZERO);
    Ok(if step(below)? == finer { below } else { value.minus(step(value)?)?.max(Time::ZERO) })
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
        let values = std::iter::successors(Some(saved), |&value| moved(value, saved, direction).ok());
        values.skip(1).take(count).map(|value| value.to_string()).collect()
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
            assert_eq!(moved(moved(start, start, Direction::Up).unwrap(), start, Direction::Down), Ok(start));
        }
    }
}
