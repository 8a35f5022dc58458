//! The places, machines and items that a line can do without.

use super::moves::{Move, all_knobs};
use crate::analysis::{Knob, Watch};
use crate::error::Result;
use crate::model::Model;

const MOST_SAVINGS: usize = 200;

/// Tells whether a changed model is still as good as today's.
pub type KeepsOutput<'a> = &'a dyn Fn(&Model) -> Result<bool>;

/// The lowest count that a model file may have.
pub fn least_valid_count(model: &Model, knob: Knob) -> u32 {
    match knob {
        Knob::Buffer(inlet) => model.stock(inlet),
        Knob::Stock(_) => 0,
        Knob::Cap(_) | Knob::Machines(_) => 1,
    }
}

/// Lower counts, none below its `least`, that keep the output each alone and all together.
pub fn find(
    model: &Model,
    least: &dyn Fn(Knob) -> u32,
    keeps_output: KeepsOutput,
    watch: &Watch,
) -> Result<Vec<Move>> {
    let mut knobs = all_knobs(model);
    knobs.retain(|&knob| least(knob) < knob.get(model));
    // Machines sort last and cost most, so they get the first chance to go.
    let dearest_first: Vec<Knob> = knobs.iter().rev().copied().collect();
    let lean = lowered(model, &dearest_first, least, keeps_output, watch)?;

    let has_stock = knobs.iter().any(|knob| matches!(knob, Knob::Stock(_)));
    let mut savings = Vec::new();
    for knob in knobs {
        let count = knob.get(&lean);
        if count >= knob.get(model) {
            continue;
        }
        // Stock takes up room, so less of it may be what let another count fall. That saving does not hold alone.
        let may_need_another = has_stock && matches!(knob, Knob::Buffer(_) | Knob::Stock(_));
        if !may_need_another || keeps_output(&knob.with(model, count))? {
            savings.push(Move::Set(knob, count));
        }
    }
    savings.truncate(MOST_SAVINGS);
    Ok(savings)
}

/// The model with the knobs as low as they can go. A whole group is tried at its least first, and split in halves
/// only if that fails, so a long line with much to spare takes few tries.
fn lowered(
    model: &Model,
    knobs: &[Knob],
    least: &dyn Fn(Knob) -> u32,
    keeps_output: KeepsOutput,
    watch: &Watch,
) -> Result<Model> {
    let mut lean = model.clone();
    let mut groups = vec![knobs];
    while let Some(group) = groups.pop() {
        if group.is_empty() || watch.should_stop() {
            break;
        }
        let mut tried = lean.clone();
        for &knob in group {
            knob.set(&mut tried, least(knob));
        }
        if keeps_output(&tried)? {
            lean = tried;
        } else if let [knob] = *group {
            let count = bisect(least(knob), knob.get(model), |count| {
                keeps_output(&knob.with(&lean, count))
            })?;
            knob.set(&mut lean, count);
        } else {
            let (first_half, second_half) = group.split_at(group.len() / 2);
            groups.push(second_half);
            groups.push(first_half);
        }
    }
    Ok(lean)
}

/// The lowest count that is enough, between one that is known to be too few and one that is known to be enough.
fn bisect(
    mut too_few: u32,
    mut enough: u32,
    is_enough: impl Fn(u32) -> Result<bool>,
) -> Result<u32> {
    while too_few + 1 < enough {
        let middle = too_few.midpoint(enough);
        if is_enough(middle)? {
            enough = middle;
        } else {
            too_few = middle;
        }
    }
    Ok(enough)
}
