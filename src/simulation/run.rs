//! One run of a line, by the quickest method that can take it.

use super::events::Events;
use super::lockstep::Lockstep;
use super::plan::Plan;
use super::tally::Tally;
use crate::error::Result;

pub enum Run<'a> {
    Lockstep(Lockstep<'a>),
    Events(Box<Events<'a>>),
}

impl<'a> Run<'a> {
    /// `stream` is a seed, and the number of the run.
    pub fn new(plan: &'a Plan, stream: (u64, u64)) -> Self {
        match &plan.lockstep {
            Some(layout) => Self::Lockstep(Lockstep::new(plan, layout, stream)),
            None => Self::Events(Box::new(Events::new(plan, stream))),
        }
    }

    /// Runs until the final node has finished so many more cycles, and returns when that is.
    pub fn advance(&mut self, cycles: u64, tally: Option<&mut Tally>) -> Result<f64> {
        match self {
            Self::Lockstep(run) => Ok(run.advance(cycles as usize, tally)),
            Self::Events(run) => run.advance(cycles as i64, tally),
        }
    }
}
