//! One simulated run of a model, to step through. Its times are rounded to three or four digits of an interval.

use super::replay::{Conversion, Replay};
use crate::error::{Error, Result};
use crate::simulation::{Plan, Stream, record};
use crate::time::{Cycle, Exact, Scale, Ticks, Time};

/// How many cycles of all nodes together a run should have, within the fewest and the most items that come out.
const RUN_WORK: f64 = 2e5;
const FEWEST_ITEMS: f64 = 8.0;
const MOST_ITEMS: f64 = 20_000.0;
/// A source may run far ahead of the line, so the size of the recording is limited too.
const MOST_ENTRIES: usize = 2_000_000;

/// Which random version of a model is run, and which run of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Randomness {
    /// How much the fixed times are made to vary: their standard deviation over their mean.
    pub cv: Exact,
    pub seed: u64,
}

/// `interval` is about the time between two items that come out.
pub fn replay(plan: &Plan, seed: u64, interval: Time) -> Result<Replay> {
    if plan.work() > 50.0 * RUN_WORK {
        return Err(too_much_work());
    }
    let items = (RUN_WORK / plan.work()).clamp(FEWEST_ITEMS, MOST_ITEMS) as u64;
    let recording = record(plan, Stream { seed, run: 0 }, items, MOST_ENTRIES)?;
    let final_node = plan.model.final_node();
    let has_output = !recording.cycles.of(final_node).finishes.is_empty();
    if !has_output && !plan.layout.nodes[final_node].is_endless() {
        return Err(too_much_work());
    }

    let scale = scale_for(interval)?;
    let factor = plan.time(scale.ticks_per_unit() as f64);
    let conversion = Conversion {
        scale,
        to_ticks: Box::new(move |time: f64| (time * factor).round() as Ticks),
    };
    Ok(Replay::new(
        &plan.model,
        &plan.layout,
        &recording,
        &conversion,
        past_the_end,
    ))
}

/// A decimal scale on which this interval has three or four digits.
fn scale_for(interval: Time) -> Result<Scale> {
    let decimals = (2.0 - interval.to_f64().log10().floor()).clamp(0.0, 15.0) as u32;
    Ok(Scale::WHOLE.including(Exact::fraction(1, 10i128.pow(decimals)))?)
}

fn too_much_work() -> Error {
    Error::new(
        "one item takes too many cycles to follow at random",
        "use `taktline simulate`",
    )
}

fn past_the_end(last: Cycle) -> Error {
    Error::new(
        format!("this random run ends at cycle {last}"),
        "R draws another, and ~ goes back to the exact line",
    )
}
