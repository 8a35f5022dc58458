//! Two questions about the final node: how long N items take, and how many are made by a given time.
//!
//! Each is put to the analysis first, which answers at once where it can. Otherwise the line is stepped.

use std::sync::Arc;

use super::Stepper;
use super::replay::{LONGEST_REPLAY, too_far};
use crate::analysis::Analysis;
use crate::error::Result;
use crate::model::Moment;
use crate::time::{Cycle, Ticks, Time};

/// When this cycle of the final node finishes.
pub fn final_finish(analysis: &Arc<Analysis>, cycle: Cycle) -> Result<Time> {
    let ticks = match analysis.searched_finish(analysis.model.final_node(), cycle) {
        Some(finish) => finish?,
        None => stepped_finish(analysis, cycle)?,
    };
    Ok(analysis.timing.scale.time(ticks))
}

fn stepped_finish(analysis: &Arc<Analysis>, cycle: Cycle) -> Result<Ticks> {
    let mut stepper = Stepper::new(Arc::clone(analysis), &[analysis.model.final_node()], 0)?;
    stepper.run(cycle..cycle + 1)?;
    Ok(stepper.finishes(0, cycle..cycle + 1)[0])
}

/// How many items are finished by `time`. `None` means endlessly many, as on a line that takes no time.
pub fn items_by(analysis: &Arc<Analysis>, time: Time) -> Result<Option<Cycle>> {
    let final_node = analysis.model.final_node();
    let deadline = analysis
        .timing
        .scale
        .ticks(time)
        .map_err(analysis.model.blame(final_node))?;
    if let Some(count) = analysis.count_by(final_node, Moment::Finish, deadline) {
        return count;
    }
    if let Some(count) = bisected_count(analysis, deadline) {
        return Ok(Some(count));
    }
    stepped_count(analysis, deadline).map(Some)
}

/// Doubles a count until its last item is late, and then bisects. `None` if the analysis cannot find a finish.
fn bisected_count(analysis: &Analysis, deadline: Ticks) -> Option<Cycle> {
    let mut made = 0;
    let mut too_many: Cycle = 1;
    while are_made_by(analysis, too_many, deadline)? {
        made = too_many;
        too_many = too_many.checked_mul(2)?;
    }
    while made + 1 < too_many {
        let middle = made.midpoint(too_many);
        if are_made_by(analysis, middle, deadline)? {
            made = middle;
        } else {
            too_many = middle;
        }
    }
    Some(made)
}

fn are_made_by(analysis: &Analysis, items: Cycle, deadline: Ticks) -> Option<bool> {
    let last_finish = analysis.searched_finish(analysis.model.final_node(), items - 1)?;
    Some(last_finish.ok()? <= deadline)
}

/// Steps from cycle 0 until an item is late.
fn stepped_count(analysis: &Arc<Analysis>, deadline: Ticks) -> Result<Cycle> {
    let model = &analysis.model;
    let cycles_per_item = model
        .nodes()
        .map(|node| analysis.rates.demand(node).ceil())
        .fold(0, Cycle::saturating_add);
    let within_reach = LONGEST_REPLAY / cycles_per_item;

    let mut stepper = Stepper::new(Arc::clone(analysis), &[model.final_node()], 0)?;
    let mut made = 0;
    while made <= within_reach {
        let cycles = made..made + stepper.batch();
        stepper.run(cycles.clone())?;
        let finishes = stepper.finishes(0, cycles.clone());
        made += finishes.partition_point(|&finish| finish <= deadline) as Cycle;
        if made < cycles.end {
            return Ok(made);
        }
    }
    Err(too_far(within_reach).on_node(model.name(model.final_node())))
}
