//! The recurrences, literally, cycle after cycle. Only jumps go by way of the analysis.
//!
//! A `plain` line runs node by node in batches. In a `tied` one each time waits for its neighbours',
//! unless it has no trigger function, and can go by `rows`.
//! `output` answers two questions about the final node.

mod output;
mod plain;
mod rows;
mod tied;

use std::ops::Range;
use std::sync::Arc;

pub use output::{final_finish, items_by};

use crate::analysis::Analysis;
use crate::error::Result;
use crate::model::{Moment, NodeId};
use crate::time::{Cycle, Ticks};
use plain::PlainStepper;
use rows::RowStepper;
use tied::TiedStepper;

/// Runs some nodes, its roots, and whatever they need, in memory that does not grow.
pub enum Stepper {
    Plain(PlainStepper),
    Rows(RowStepper),
    Tied(TiedStepper),
}

impl Stepper {
    /// Each node keeps `history` past cycles beyond what the recurrences need.
    pub fn new(analysis: Arc<Analysis>, roots: &[NodeId], history: Cycle) -> Result<Self> {
        if analysis.model.is_plain() {
            return PlainStepper::new(analysis, roots, history).map(Self::Plain);
        }
        Self::of_tied_line(analysis, roots, history, true)
    }

    /// A stepper that never reads a closed form, to hold the two against each other.
    #[cfg(test)]
    pub fn literal(analysis: Arc<Analysis>, roots: &[NodeId]) -> Result<Self> {
        if analysis.model.is_plain() {
            return PlainStepper::literal(analysis, roots).map(Self::Plain);
        }
        Self::of_tied_line(analysis, roots, 0, false)
    }

    fn of_tied_line(
        analysis: Arc<Analysis>,
        roots: &[NodeId],
        history: Cycle,
        may_jump: bool,
    ) -> Result<Self> {
        match RowStepper::new(&analysis, roots, may_jump) {
            Some(stepper) => Ok(Self::Rows(stepper)),
            None => TiedStepper::new(analysis, roots, history, may_jump).map(Self::Tied),
        }
    }

    /// The most cycles to ask of [`Self::run`] at a time.
    pub fn batch(&self) -> Cycle {
        match self {
            Self::Plain(stepper) => stepper.batch(),
            Self::Rows(stepper) => stepper.batch(),
            Self::Tied(stepper) => stepper.batch(),
        }
    }

    /// Runs these cycles of the roots: onward from the last call, back, or far ahead.
    pub fn run(&mut self, cycles: Range<Cycle>) -> Result<()> {
        match self {
            Self::Plain(stepper) => stepper.run(cycles),
            Self::Rows(stepper) => {
                if stepper.run(cycles.clone()).is_none() {
                    *self = Self::Tied(stepper.successor()?);
                    return self.run(cycles);
                }
                Ok(())
            }
            Self::Tied(stepper) => stepper.run(cycles),
        }
    }

    /// The finishes of a root, by its position, for the cycles last run.
    pub fn finishes(&self, root: usize, cycles: Range<Cycle>) -> &[Ticks] {
        match self {
            Self::Plain(stepper) => stepper.finishes(root, cycles),
            Self::Rows(stepper) => stepper.times(root, Moment::Finish),
            Self::Tied(stepper) => stepper.times(root, Moment::Finish),
        }
    }

    /// The same for its starts and leavings. In a plain line those follow from the finishes.
    pub fn starts_and_leaves(&self, root: usize) -> Option<[&[Ticks]; 2]> {
        let moments = [Moment::Start, Moment::Leave];
        match self {
            Self::Plain(_) => None,
            Self::Rows(stepper) => Some(moments.map(|moment| stepper.times(root, moment))),
            Self::Tied(stepper) => Some(moments.map(|moment| stepper.times(root, moment))),
        }
    }

    /// A finish of any node: one that was stepped through and is still held, else the closed form's.
    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Ticks> {
        match self {
            Self::Plain(stepper) => stepper.finish(node, cycle),
            Self::Rows(stepper) => stepper.finish(node, cycle),
            Self::Tied(stepper) => stepper.finish(node, cycle),
        }
    }

    /// The times that it has room for.
    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        match self {
            Self::Plain(stepper) => stepper.capacity(),
            Self::Rows(stepper) => stepper.capacity(),
            Self::Tied(stepper) => stepper.capacity(),
        }
    }
}
