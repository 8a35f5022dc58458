//! How many machines each operation should have.
//!
//! - `needs`: the machines that each operation needs by itself, found by division.
//! - `coupled`: the search for more, where buffers, loops or caps make operations hold each other up.
//! - `plant`: the search for a plant, which also counts people and shared machines.

mod coupled;
mod needs;
mod plant;

use crate::analysis::{Knob, Rates, Watch};
use crate::error::Result;
use crate::evaluate::require_line;
use crate::model::{Model, NodeId};
use crate::time::Time;
use needs::Needs;
pub use plant::PlantBalance;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The fewest machines that reach this interval.
    Interval(Time),
    /// The best interval that this many machines in all can reach.
    Machines(u64),
}

#[derive(Debug)]
pub struct Balance {
    pub goal: Goal,
    /// The line with its new machines.
    pub model: Model,
    pub rates: Rates,
    /// Each operation with its machines: no more than the interval reached needs.
    pub machines: Vec<(NodeId, u32)>,
}

impl Balance {
    /// The model must be a line. [`PlantBalance`] is for plants.
    pub fn of(model: &Model, goal: Goal, watch: &Watch) -> Result<Self> {
        require_line(model, "balance it as a plant")?;
        let needs = Needs::of(model)?;
        let target = match goal {
            Goal::Interval(target) => target,
            Goal::Machines(total) => needs.best_interval(total)?,
        };
        let mut counts = needs.machines_for(target)?;
        if !model.is_plain() {
            counts = coupled::machines(model, &needs, &counts, goal, watch)?;
        }

        let machines: Vec<(NodeId, u32)> = needs.operations().zip(counts).collect();
        let mut balanced = model.clone();
        for &(node, count) in &machines {
            Knob::Machines(node).set(&mut balanced, count);
        }
        Ok(Self {
            goal,
            rates: Rates::of(&balanced)?,
            model: balanced,
            machines,
        })
    }

    pub fn total(&self) -> u64 {
        self.machines
            .iter()
            .map(|&(_, count)| u64::from(count))
            .sum()
    }
}
