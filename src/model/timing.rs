//! A model's rules in whole ticks.

use super::{Model, NodeId, Rule};
use crate::error::Result;
use crate::time::{Cycle, Scale, Ticks};

#[derive(Debug)]
pub struct Timing {
    pub scale: Scale,
    rules: Vec<Rule<Ticks>>,
}

impl Timing {
    pub fn of(model: &Model) -> Result<Self> {
        let mut scale = Scale::WHOLE;
        for node in model.nodes() {
            model.rule(node).map(|time| scale.including(time).map(|finer| scale = finer)).map_err(model.blame(node))?;
        }
        let in_ticks = |node| model.rule(node).map(|time| scale.ticks(time)).map_err(model.blame(node));
        Ok(Self { scale, rules: model.nodes().map(in_ticks).collect::<Result<_>>()? })
    }

    pub fn rule(&self, node: NodeId) -> &Rule<Ticks> {
        &self.rules[node]
    }

    /// From the start of a cycle to its finish.
    pub fn duration(&self, node: NodeId, cycle: Cycle) -> Ticks {
        let kind = &self.rules[node].kind;
        if cycle == 0 { kind.first() } else { kind.time() }
    }
}
