//! A model's times in whole ticks.

use num_integer::Integer;

use super::{Model, NodeId, Pause, Rule};
use crate::error::Result;
use crate::time::{Cycle, Overflow, Scale, Ticks, Time, floor_quotient};

/// The three times of a cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    Start,
    /// The phase.
    Finish,
    /// When the item has found room ahead.
    Leave,
}

#[derive(Debug)]
pub struct Timing {
    pub scale: Scale,
    rules: Vec<Rule<Ticks>>,
    /// For each node; empty where none has one.
    patterns: Vec<Option<Box<Pattern>>>,
}

/// The lengths of an operation whose cycles are not all alike.
#[derive(Debug)]
pub struct Pattern {
    /// At least one.
    pub times: Vec<Ticks>,
    pub pause: Option<Pause<Ticks>>,
}

impl Timing {
    pub fn of(model: &Model) -> Result<Self> {
        let mut scale = Scale::WHOLE;
        for node in model.nodes() {
            let mut include = |time| scale.including(time).map(|finer| scale = finer);
            let flow = model.behaviour(node).flow();
            let mut more = flow
                .times
                .iter()
                .copied()
                .chain(flow.pause.map(|pause| pause.time));
            model
                .rule(node)
                .map(&mut include)
                .and_then(|_| more.try_for_each(include))
                .map_err(model.blame(node))?;
        }
        let in_ticks = |node| {
            model
                .rule(node)
                .map(|time| scale.ticks(time))
                .map_err(model.blame(node))
        };
        let pattern = |node| {
            let (flow, ticks) = (model.behaviour(node).flow(), |time: &Time| {
                scale.ticks(*time)
            });
            let own = [model.rule(node).kind.time()];
            let times = if flow.times.is_empty() {
                &own[..]
            } else {
                &flow.times
            };
            if times.len() == 1 && flow.pause.is_none() {
                return Ok(None);
            }
            let pause = flow
                .pause
                .map(|pause| {
                    Ok(Pause {
                        every: pause.every,
                        time: ticks(&pause.time)?,
                    })
                })
                .transpose()?;
            let times: Vec<Ticks> = times.iter().map(ticks).collect::<Result<_, Overflow>>()?;
            times.iter().try_for_each(|time| {
                time.checked_add(pause.map_or(0, |it| it.time))
                    .map(drop)
                    .ok_or(Overflow)
            })?;
            Ok::<_, Overflow>(Some(Box::new(Pattern { times, pause })))
        };
        let patterned = model.nodes().take(if model.is_plain() {
            0
        } else {
            model.node_count()
        });
        let patterns = patterned
            .map(|node| pattern(node).map_err(model.blame(node)))
            .collect::<Result<_>>()?;
        Ok(Self {
            scale,
            rules: model.nodes().map(in_ticks).collect::<Result<_>>()?,
            patterns,
        })
    }

    pub fn rule(&self, node: NodeId) -> &Rule<Ticks> {
        &self.rules[node]
    }

    pub fn pattern(&self, node: NodeId) -> Option<&Pattern> {
        self.patterns.get(node.index())?.as_deref()
    }

    /// The cycles after which a node's lengths repeat.
    pub fn period(&self, node: NodeId) -> Cycle {
        self.pattern(node).map_or(1, |it| {
            (it.times.len() as Cycle).lcm(&it.pause.map_or(1, |pause| pause.every.into()))
        })
    }

    /// The part of a cycle's length that is a pause.
    #[inline]
    pub fn pause(&self, node: NodeId, cycle: Cycle) -> Ticks {
        let pause = self.pattern(node).and_then(|pattern| pattern.pause);
        pause
            .filter(|pause| remainder(cycle + 1, pause.every.into()) == 0)
            .map_or(0, |pause| pause.time)
    }

    /// How long a cycle works, as if there were no set-up.
    #[inline]
    pub fn usual_duration(&self, node: NodeId, cycle: Cycle) -> Ticks {
        match self.pattern(node) {
            Some(pattern) => {
                pattern.times[remainder(cycle, pattern.times.len() as Cycle) as usize]
                    + self.pause(node, cycle)
            }
            None => self.rules[node].kind.time(),
        }
    }

    /// How long a cycle works.
    #[inline]
    pub fn duration(&self, node: NodeId, cycle: Cycle) -> Ticks {
        match self.rules[node].kind {
            super::Kind::Op {
                first: Some(first), ..
            } if cycle == 0 => first,
            _ => self.usual_duration(node, cycle),
        }
    }
}

#[inline]
fn remainder(cycle: Cycle, period: Cycle) -> Cycle {
    cycle - floor_quotient(cycle, period).wrapping_mul(period)
}
