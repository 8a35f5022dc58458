//! Two questions about the final node: how long N items take, and how many are made by a time.

use std::sync::Arc;

use super::Stepper;
use super::plain::{LONGEST_REPLAY, too_far};
use crate::analysis::Analysis;
use crate::error::Result;
use crate::model::Moment;
use crate::time::{Cycle, Ticks, Time};

/// When this cycle of the final node finishes.
pub fn final_finish(analysis: &Arc<Analysis>, cycle: Cycle) -> Result<Time> {
    let last = analysis.model.final_node();
    let stepped = || {
        let mut stepper = Stepper::new(Arc::clone(analysis), &[last], 0)?;
        stepper
            .run(cycle..cycle + 1)
            .map(|()| stepper.finishes(0, cycle..cycle + 1)[0])
    };
    analysis
        .traced_finish(last, cycle)
        .unwrap_or_else(stepped)
        .map(|ticks| analysis.timing.scale.time(ticks))
}

/// The items finished by `time`; `None` if there is no end to them.
pub fn items_by(analysis: &Arc<Analysis>, time: Time) -> Result<Option<Cycle>> {
    let last = analysis.model.final_node();
    let limit = analysis
        .timing
        .scale
        .ticks(time)
        .map_err(analysis.model.blame(last))?;
    if let Some(count) = analysis.count_by(last, Moment::Finish, limit) {
        return count;
    }
    if let Some(count) = traced_count(analysis, limit) {
        return Ok(Some(count));
    }
    let (mut stepper, mut made) = (Stepper::new(Arc::clone(analysis), &[last], 0)?, 0);
    let demands = analysis
        .model
        .nodes()
        .map(|node| analysis.rates.demand(node).ceil());
    let within_reach = LONGEST_REPLAY / demands.fold(0, Cycle::saturating_add);
    while made <= within_reach {
        let cycles = made..made + stepper.batch();
        stepper.run(cycles.clone())?;
        made += stepper
            .finishes(0, cycles.clone())
            .partition_point(|&finish| finish <= limit) as Cycle;
        if made < cycles.end {
            return Ok(Some(made));
        }
    }
    Err(too_far(within_reach).on_node(analysis.model.name(last)))
}

/// Doubles the count until its last item is late, then halves the range.
fn traced_count(analysis: &Analysis, limit: Ticks) -> Option<Cycle> {
    let is_made = |count: Cycle| {
        Some(
            analysis
                .traced_finish(analysis.model.final_node(), count - 1)?
                .ok()?
                <= limit,
        )
    };
    let (mut made, mut too_many) = (0, 1 as Cycle);
    while is_made(too_many)? {
        (made, too_many) = (too_many, too_many.checked_mul(2)?);
    }
    while made + 1 < too_many {
        let middle = made.midpoint(too_many);
        if is_made(middle)? {
            made = middle
        } else {
            too_many = middle
        }
    }
    Some(made)
}
