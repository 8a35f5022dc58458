//! The places, machines and items that a model can do without.

use super::moves::Move;
use crate::analysis::{Knob, Watch};
use crate::design::counts::Count;
use crate::error::Result;
use crate::model::Model;

const MOST_SAVINGS: usize = 200;

/// Tells whether a changed model is still as good as today's.
pub type KeepsOutput<'a> = &'a dyn Fn(&Model) -> Result<bool>;

/// Lower counts, none below its `least`, that keep the output all together. In a line, each also keeps it alone.
pub fn find(
    model: &Model,
    least: &dyn Fn(Count) -> u32,
    keeps_output: KeepsOutput,
    watch: &Watch,
) -> Result<Vec<Move>> {
    let mut counts = Count::all(model);
    counts.retain(|&count| least(count) < count.get(model));
    // People and machines cost most, so they get the first chance to go.
    let dearest_first: Vec<Count> = counts.iter().rev().copied().collect();
    let lean = lowered(model, &dearest_first, least, keeps_output, watch)?;

    let has_stock = counts
        .iter()
        .any(|count| matches!(count, Count::Knob(Knob::Stock(_))));
    let mut savings = Vec::new();
    for count in counts {
        let value = count.get(&lean);
        if value >= count.get(model) {
            continue;
        }
        // Stock takes up room, so less of it may be what let another count fall. That saving does not hold alone.
        let may_need_another =
            has_stock && matches!(count, Count::Knob(Knob::Buffer(_) | Knob::Stock(_)));
        if !may_need_another || keeps_output(&count.with(model, value)?)? {
            savings.push(Move::Set(count, value));
        }
    }
    savings.truncate(MOST_SAVINGS);
    Ok(savings)
}

/// The model with the counts as low as they can go. A whole group is tried at its least first, and split in halves
/// only if that fails, so a long line with much to spare takes few tries.
fn lowered(
    model: &Model,
    counts: &[Count],
    least: &dyn Fn(Count) -> u32,
    keeps_output: KeepsOutput,
    watch: &Watch,
) -> Result<Model> {
    let mut lean = model.clone();
    let mut groups = vec![counts];
    while let Some(group) = groups.pop() {
        if group.is_empty() || watch.should_stop() {
            break;
        }
        let mut tried = lean.clone();
        for &count in group {
            count.set(&mut tried, least(count))?;
        }
        if keeps_output(&tried)? {
            lean = tried;
        } else if let [count] = *group {
            let value = bisect(least(count), count.get(model), |value| {
                keeps_output(&count.with(&lean, value)?)
            })?;
            count.set(&mut lean, value)?;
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
