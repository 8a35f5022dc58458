//! A line's times in whole ticks, so that the engines add integers and no fractions.
//!
//! A node's `flow()` holds its buffers, stocks, cap and patterns.

use num_integer::Integer;

use super::{Behaviour, Kind, Model, NodeId, Pause, Rule};
use crate::error::Result;
use crate::time::{Cycle, Overflow, Scale, Ticks, floor_quotient};

/// The three times of a cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    Start,
    /// The end of its work, which the paper calls the phase.
    Finish,
    /// When the item has found room ahead.
    Leave,
}

#[derive(Debug)]
pub struct Timing {
    /// The longest tick in which all the times are whole.
    pub scale: Scale,
    rules: Vec<Rule<Ticks>>,
    /// For each node, its pattern if it has one.
    patterns: Vec<Option<Box<Pattern>>>,
}

/// The lengths of an operation whose cycles are not all alike.
#[derive(Debug)]
pub struct Pattern {
    /// They are taken in turn. There is at least one.
    pub times: Vec<Ticks>,
    pub pause: Option<Pause<Ticks>>,
}

impl Timing {
    pub fn of(model: &Model) -> Result<Self> {
        let mut scale = Scale::WHOLE;
        for node in model.nodes() {
            scale = refined(scale, model.behaviour(node)).map_err(model.blame(node))?;
        }
        let mut rules = Vec::with_capacity(model.node_count());
        let mut patterns = Vec::with_capacity(model.node_count());
        for node in model.nodes() {
            let rule = model.rule(node).map(|time| scale.ticks(time));
            rules.push(rule.map_err(model.blame(node))?);
            let pattern = pattern_of(model.behaviour(node), scale);
            patterns.push(pattern.map_err(model.blame(node))?);
        }
        Ok(Self {
            scale,
            rules,
            patterns,
        })
    }

    pub fn rule(&self, node: NodeId) -> &Rule<Ticks> {
        &self.rules[node]
    }

    pub fn pattern(&self, node: NodeId) -> Option<&Pattern> {
        self.patterns[node].as_deref()
    }

    /// The cycles after which a node's lengths repeat.
    pub fn period(&self, node: NodeId) -> Cycle {
        let Some(pattern) = self.pattern(node) else {
            return 1;
        };
        let between_pauses = pattern.pause.map_or(1, |pause| pause.every.into());
        (pattern.times.len() as Cycle).lcm(&between_pauses)
    }

    /// The part of a cycle's length that is a pause.
    #[inline]
    pub fn pause(&self, node: NodeId, cycle: Cycle) -> Ticks {
        match self.pattern(node).and_then(|pattern| pattern.pause) {
            Some(pause) if remainder(cycle + 1, pause.every.into()) == 0 => pause.time,
            _ => 0,
        }
    }

    /// How long a cycle works, as if there were no set-up.
    #[inline]
    pub fn usual_duration(&self, node: NodeId, cycle: Cycle) -> Ticks {
        let Some(pattern) = self.pattern(node) else {
            return self.rules[node].kind.time();
        };
        let turn = remainder(cycle, pattern.times.len() as Cycle);
        pattern.times[turn as usize] + self.pause(node, cycle)
    }

    /// How long a cycle works.
    #[inline]
    pub fn duration(&self, node: NodeId, cycle: Cycle) -> Ticks {
        match self.rules[node].kind {
            Kind::Op {
                first: Some(first), ..
            } if cycle == 0 => first,
            _ => self.usual_duration(node, cycle),
        }
    }
}

/// `scale`, made fine enough for every time of `behaviour` too.
fn refined(mut scale: Scale, behaviour: &Behaviour) -> Result<Scale, Overflow> {
    let mut include = |time| {
        scale = scale.including(time)?;
        Ok(())
    };
    behaviour.rule.map(&mut include)?;
    for &time in &behaviour.flow().times {
        include(time)?;
    }
    if let Some(pause) = behaviour.flow().pause {
        include(pause.time)?;
    }
    Ok(scale)
}

fn pattern_of(behaviour: &Behaviour, scale: Scale) -> Result<Option<Box<Pattern>>, Overflow> {
    let flow = behaviour.flow();
    if flow.times.len() < 2 && flow.pause.is_none() {
        return Ok(None);
    }
    let listed = flow.times.iter().map(|&time| scale.ticks(time));
    let mut times = listed.collect::<Result<Vec<Ticks>, Overflow>>()?;
    if times.is_empty() {
        times.push(scale.ticks(behaviour.rule.kind.time())?);
    }
    let mut pause = None;
    if let Some(Pause { every, time }) = flow.pause {
        let time = scale.ticks(time)?;
        // A pause is added to a time without a check later on, so the sum must fit.
        if times.iter().any(|work| work.checked_add(time).is_none()) {
            return Err(Overflow);
        }
        pause = Some(Pause { every, time });
    }
    Ok(Some(Box::new(Pattern { times, pause })))
}

/// From 0 up to `period`, for a negative cycle too.
#[inline]
fn remainder(cycle: Cycle, period: Cycle) -> Cycle {
    cycle - floor_quotient(cycle, period).wrapping_mul(period)
}
