//! Two questions about the final node: how long N items take, and how many are made by a time.

use std::sync::Arc;

use super::{LONGEST_REPLAY, Stepper};
use crate::analysis::Analysis;
use crate::error::Result;
use crate::time::{Cycle, Time};

/// When this cycle of the final node finishes.
pub fn final_finish(analysis: &Arc<Analysis>, cycle: Cycle) -> Result<Time> {
    let last = analysis.model.final_node();
    let stepped = || {
        let mut stepper = Stepper::new(Arc::clone(analysis), &[last], 0)?;
        stepper.run(cycle..cycle + 1).map(|()| stepper.finishes(0, cycle..cycle + 1)[0])
    };
    analysis.finish(last, cycle).unwrap_or_else(stepped).map(|ticks| analysis.timing.scale.time(ticks))
}

/// The items finished by `time`; `None` if there is no end to them.
pub fn items_by(analysis: &Arc<Analysis>, time: Time) -> Result<Option<Cycle>> {
    let last = analysis.model.final_node();
    let limit = analysis.timing.scale.ticks(time).map_err(analysis.model.blame(last))?;
    if let Some(count) = analysis.finished_by(last, limit) {
        return count;
    }
    let (mut stepper, mut made) = (Stepper::new(Arc::clone(analysis), &[last], 0)?, 0);
    while made * stepper.plan.work <= LONGEST_REPLAY {
        let cycles = made..made + stepper.batch();
        stepper.run(cycles.clone())?;
        made += stepper.finishes(0, cycles.clone()).partition_point(|&finish| finish <= limit) as Cycle;
        if made < cycles.end {
            return Ok(Some(made));
        }
    }
    Err(stepper.too_far())
}
