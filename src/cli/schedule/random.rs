//! The schedule of one random run, of a line or a plant.

use std::collections::HashSet;
use std::io::Write;

use super::Request;
use crate::analysis::Watch;
use crate::cli::outcome::CommandResult;
use crate::error::{Error, Result};
use crate::model::{Moment, NodeId};
use crate::report::schedule::{CycleTimes, Largest};
use crate::simulation::{Plan, Sample, Sampler, Stream};
use crate::time::{Cycle, Exact, Scale, Ticks};

/// The times are rounded to four decimal places.
const TICKS_PER_UNIT: i128 = 10_000;

pub(super) fn write(
    request: &Request,
    plan: &Plan,
    seed: u64,
    out: &mut dyn Write,
    watch: &Watch,
) -> CommandResult {
    let run = RandomRun {
        plan,
        sample: draw_sample(request, plan, seed, watch)?,
        first_kept: request.computed_cycles().start,
    };
    let scale = Scale::WHOLE
        .including(Exact::fraction(1, TICKS_PER_UNIT))
        .map_err(Error::from)?;
    let mut largest = Largest::up_to(request.last_cycle());
    for row in run.rows(request) {
        largest.include(
            scale.time(row.finish),
            scale.time(row.interval.unwrap_or(0)),
        );
    }
    request.schedule(scale, largest).write(out, |emit| {
        for row in run.rows(request) {
            emit(&row)?;
        }
        Ok(())
    })
}

struct RandomRun<'a> {
    plan: &'a Plan,
    sample: Sample,
    /// The cycle with which the sample's times begin.
    first_kept: Cycle,
}

impl RandomRun<'_> {
    fn rows(&self, request: &Request) -> impl Iterator<Item = CycleTimes> {
        let cycles = request.cycles.clone();
        cycles.flat_map(move |cycle| {
            request
                .nodes
                .iter()
                .filter_map(move |&node| self.row(node, cycle))
        })
    }

    /// In a plant, a node may never have this cycle.
    fn row(&self, node: NodeId, cycle: Cycle) -> Option<CycleTimes> {
        let finish = self.ticks(node, Moment::Finish, cycle)?;
        let previous_finish = self.ticks(node, Moment::Finish, cycle - 1);
        Some(CycleTimes {
            node,
            cycle,
            start: self.ticks(node, Moment::Start, cycle)?,
            finish,
            interval: previous_finish.map(|previous| finish - previous),
            leave: self.ticks(node, Moment::Leave, cycle),
        })
    }

    fn ticks(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Ticks> {
        let index = usize::try_from(cycle - self.first_kept).ok()?;
        let time = self.plan.time(*self.sample.times(node, moment).get(index)?);
        Some((time * TICKS_PER_UNIT as f64).round() as Ticks)
    }
}

/// Makes one random run from the start, and keeps the times of the rows.
fn draw_sample(request: &Request, plan: &Plan, seed: u64, watch: &Watch) -> Result<Sample> {
    const MOST_WORK: f64 = 1e9;
    const MOST_ROWS: Cycle = 5_000_000;
    let work = request.cycles.end as f64 * plan.work();
    let rows =
        (request.cycles.end - request.cycles.start).saturating_mul(request.nodes.len() as Cycle);
    if work > MOST_WORK || rows > MOST_ROWS {
        return Err(Error::new(
            "a random run cannot jump ahead, and this one is over the limit of 10^9 cycles of all nodes, \
                 or of 5,000,000 rows",
            "ask for fewer or earlier cycles",
        ));
    }

    let computed = request.computed_cycles();
    let kept = computed.start as i64..computed.end as i64;
    let listed: HashSet<NodeId> = request.nodes.iter().copied().collect();
    let mut sampler = Sampler::new(plan, Stream { seed, run: 0 }, |node| {
        if listed.contains(&node) {
            kept.clone()
        } else {
            0..0
        }
    });
    for percent in 1..=100 {
        for &node in &request.nodes {
            sampler.run(node, kept.end * percent / 100)?;
        }
        watch.report(percent.into(), 100);
    }
    Ok(sampler.into_sample())
}
