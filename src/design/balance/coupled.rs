//! The machines of a line whose operations hold each other up. A blocked machine does no work, so such a line may
//! need more than its operations do by themselves.

use super::Goal;
use super::needs::Needs;
use crate::analysis::{Knob, Rates, Watch};
use crate::design::count_search::{Aim, CountSearch, Found, total};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::Model;
use crate::text::{clipped, counted, listed};
use crate::time::Time;

/// The machines of each operation that really meet the goal. `uncoupled` would meet it if nothing were blocked.
pub fn machines(
    model: &Model,
    needs: &Needs,
    uncoupled: &[u32],
    goal: Goal,
    watch: &Watch,
) -> Result<Vec<u32>> {
    let mut search = CountSearch::new(
        model,
        needs.operations().map(Knob::Machines).collect(),
        watch,
    );
    let target = match goal {
        Goal::Interval(target) => target,
        Goal::Machines(allowed) => best_interval(&mut search, needs, uncoupled, allowed)?,
    };
    let with_plenty = search.model_with(&vec![limits::FACTOR; uncoupled.len()]);
    check_reach(with_plenty, target)?;
    match search.fewest(&needs.machines_for(target)?, Aim::AtMost(target))? {
        Found::Counts { counts, .. } => Ok(counts),
        _ => Err(stopped()),
    }
}

/// Asks for a shorter interval again and again, until the allowed machines cannot give one.
fn best_interval(
    search: &mut CountSearch,
    needs: &Needs,
    uncoupled: &[u32],
    allowed: u64,
) -> Result<Time> {
    let mut best = match search.interval_with(uncoupled)? {
        Some(interval) => interval,
        None => any_flowing_interval(search, uncoupled.len(), allowed)?,
    };
    while let Ok(least) = needs.machines_for(best)
        && let Some(spare) = allowed.checked_sub(total(&least))
    {
        match search.find(&least, spare, Aim::Below(best))? {
            Found::Counts { interval, .. } => best = interval,
            Found::OverBudget { .. } | Found::Impossible => break,
            Found::Stopped => return Err(stopped()),
        }
    }
    Ok(best)
}

/// Machines also hold items, so too few in the wrong place can deadlock a line.
fn any_flowing_interval(search: &mut CountSearch, operations: usize, allowed: u64) -> Result<Time> {
    match search.find(
        &vec![1; operations],
        allowed - operations as u64,
        Aim::Flowing,
    )? {
        Found::Counts { interval, .. } => Ok(interval),
        Found::Stopped => Err(stopped()),
        Found::OverBudget { .. } | Found::Impossible => Err(Error::new(
            format!(
                "with {} the line deadlocks, however they are shared",
                counted(allowed, "machine")
            ),
            "allow more, or raise a buffer",
        )),
    }
}

/// Refuses a target that the line misses even with the most machines everywhere.
fn check_reach(with_plenty: &Model, target: Time) -> Result<()> {
    let limit = Rates::of(with_plenty)?.limit;
    let best = limit.interval;
    if best <= target {
        return Ok(());
    }
    let name = |node| clipped(with_plenty.name(node), 40);
    let mut causes = Vec::new();
    for knob in limit.ring.iter().flat_map(|ring| &ring.knobs) {
        if !matches!(knob, Knob::Machines(_)) {
            causes.push(knob.describe(with_plenty, knob.get(with_plenty), name));
        }
    }
    let causes = listed(causes.iter());
    Err(Error::new(
        format!(
            "an interval of {target} cannot be reached with machines alone: {causes} holds the output to {best}"
        ),
        format!("raise that, or aim for {best} or more"),
    ))
}

fn stopped() -> Error {
    Error::new(
        "the search was stopped before it had proved the best",
        "give it more time with --time-limit",
    )
}
