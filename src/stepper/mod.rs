//! The recurrences of a line, applied literally, cycle after cycle.
//!
//! This is the reference that the analysis and the event engine are tested against. It asks the analysis only
//! for times that it jumps over.
//!
//! - `plain` steps a line with no buffer, stock, loop, cap or pattern. There, a node never waits for a later
//!   one, so each node can run many cycles at a time.
//! - `coupled` steps any other line. There, each time is worked out when another time needs it.
//! - `rows` is several times as quick as either, for a long schedule of a line with no trigger function.
//! - `window` holds the latest times of a node, so that memory does not grow with the run.
//! - `replay` limits how far a stepper goes where it cannot jump.
//! - `output` answers two questions about the final node.

mod coupled;
mod output;
mod plain;
mod replay;
mod rows;
mod window;

use std::ops::Range;
use std::sync::Arc;

pub use output::{final_finish, items_by};

use crate::analysis::Analysis;
use crate::error::Result;
use crate::model::NodeId;
use crate::time::{Cycle, Ticks};
use coupled::CoupledStepper;
use plain::PlainStepper;
use rows::RowStepper;

/// Gives the times of some nodes, called its roots, by running them and whatever they wait for.
pub enum Stepper {
    Plain(PlainStepper),
    Coupled(CoupledStepper),
    Rows(RowStepper),
}

impl Stepper {
    /// Each node keeps `history` past cycles more than the recurrences need, for [`Self::finish`] to read.
    pub fn new(analysis: Arc<Analysis>, roots: &[NodeId], history: Cycle) -> Result<Self> {
        if history == 0
            && let Some(rows) = RowStepper::new(&analysis, roots)
        {
            return Ok(Self::Rows(rows));
        }
        Self::for_any_line(analysis, roots, history)
    }

    fn for_any_line(analysis: Arc<Analysis>, roots: &[NodeId], history: Cycle) -> Result<Self> {
        if analysis.model.is_plain() {
            PlainStepper::new(analysis, roots, history).map(Self::Plain)
        } else {
            CoupledStepper::new(analysis, roots, history).map(Self::Coupled)
        }
    }

    /// A stepper that never reads a closed form, so that a test can compare the two.
    #[cfg(test)]
    pub fn literal(analysis: Arc<Analysis>, roots: &[NodeId]) -> Result<Self> {
        if analysis.model.is_plain() {
            PlainStepper::literal(analysis, roots).map(Self::Plain)
        } else {
            CoupledStepper::literal(analysis, roots).map(Self::Coupled)
        }
    }

    /// The most cycles to ask of [`Self::run`] at a time.
    pub fn batch(&self) -> Cycle {
        match self {
            Self::Plain(stepper) => stepper.batch(),
            Self::Coupled(stepper) => stepper.batch(),
            Self::Rows(stepper) => stepper.batch(),
        }
    }

    /// Runs these cycles of the roots. They may follow those of the last call, or lie before them or far ahead.
    pub fn run(&mut self, cycles: Range<Cycle>) -> Result<()> {
        match self {
            Self::Plain(stepper) => stepper.run(cycles),
            Self::Coupled(stepper) => stepper.run(cycles),
            Self::Rows(stepper) => {
                if stepper.run(cycles.clone()).is_some() {
                    return Ok(());
                }
                // The times have outgrown 64 bits.
                *self = Self::for_any_line(Arc::clone(&stepper.analysis), &stepper.roots, 0)?;
                self.run(cycles)
            }
        }
    }

    /// The finishes of the root at this position in the list of roots. `cycles` must be those that were last run.
    pub fn finishes(&self, root: usize, cycles: Range<Cycle>) -> &[Ticks] {
        match self {
            Self::Plain(stepper) => stepper.finishes(root, cycles),
            Self::Coupled(stepper) => &stepper.last_run(root).finishes,
            Self::Rows(stepper) => &stepper.last_run(root).finishes,
        }
    }

    /// When the cycles that were last run started at this root, and when their items left it.
    ///
    /// A plain line gives `None`: each cycle starts its own length before it finishes, and leaves at once.
    pub fn starts_and_leaves(&self, root: usize) -> Option<[&[Ticks]; 2]> {
        match self {
            Self::Plain(_) => None,
            Self::Rows(stepper) => {
                let times = stepper.last_run(root);
                Some([&times.starts, &times.leaves])
            }
            Self::Coupled(stepper) => {
                let times = stepper.last_run(root);
                Some([&times.starts, &times.leaves])
            }
        }
    }

    /// A finish of any node. If the stepper does not hold that cycle, the closed form is asked.
    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Ticks> {
        match self {
            Self::Plain(stepper) => stepper.finish(node, cycle),
            Self::Coupled(stepper) => stepper.finish(node, cycle),
            Self::Rows(stepper) => stepper.analysis.finish(node, cycle)?.ok(),
        }
    }

    /// How many times it has allocated room for.
    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        match self {
            Self::Plain(stepper) => stepper.capacity(),
            Self::Coupled(stepper) => stepper.capacity(),
            Self::Rows(stepper) => stepper.capacity(),
        }
    }
}
