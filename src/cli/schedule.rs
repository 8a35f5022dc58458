//! The `schedule` command: rows from the stepper, streamed cycle by cycle.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::args;
use super::files::Source;
use super::outcome::{Failure, Outcome};
use super::progress::with_progress;
use crate::analysis::{Analysis, Watch};
use crate::error::{Error, Result};
use crate::model::{Moment, NodeId};
use crate::report::schedule::{CycleTimes, Emit, Schedule};
use crate::simulation::{Plan, Sample, Sampler};
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Scale, Ticks};

/// The times of a random run are rounded to one part in so many.
const RANDOM_DIGITS: i128 = 10_000;

pub fn run(mut args: args::Schedule, out: &mut dyn Write) -> Outcome {
    // `--node` takes every word after it, so a file that comes last is among them.
    let file = args
        .file
        .take()
        .or_else(|| (args.node.len() > 1).then(|| args.node.pop().map(PathBuf::from))?);
    let file = file.ok_or_else(|| {
        Failure::Usage("name the file, as in `taktline schedule FILE --node NAME`".to_owned())
    })?;
    let source = Source::open(&args::Input {
        file,
        reading: args.reading,
    })?;
    let model = &source.model;
    let nodes: Vec<NodeId> = match &args.node[..] {
        _ if args.all => model.nodes().collect(),
        [] => vec![model.final_node()],
        names => names
            .iter()
            .map(|name| model.find(name))
            .collect::<Result<_>>()
            .map_err(source.blame())?,
    };
    let (analysis, cycles) = (source.analysis()?, args.from..args.from + args.cycles);
    let seed = args.seed.filter(|_| model.is_random());
    source.note_if(
        seed != args.seed,
        "nothing in this line is random, so every seed gives this schedule",
    );
    match seed {
        Some(seed) => source.note(&format!(
            "times are those of one simulated run, with the seed {seed}"
        )),
        None => source.note_means(),
    }
    let fine = |scale: Scale| {
        scale
            .including(Exact::fraction(1, RANDOM_DIGITS))
            .map_err(|it| source.blame()(it.into()))
    };
    let (last_cycle, scale) = (
        (cycles.end - 1).max(0),
        if seed.is_some() {
            fine(Scale::WHOLE)?
        } else {
            analysis.timing.scale
        },
    );
    let schedule = Schedule {
        analysis: &analysis,
        nodes: &nodes,
        last_cycle,
        scale,
        style: args.printing.style(),
    };
    // What can be refused is refused before the first line is written.
    let mut stream = |watch: &Watch| match seed {
        Some(seed) => {
            let plan = Plan::of(model)?;
            let sample = drawn(&plan, seed, &nodes, &cycles, watch)?;
            schedule.write(out, |emit| {
                Ok(emit_sample(&plan, &sample, &nodes, cycles.clone(), emit)?)
            })
        }
        None => {
            let (mut stepper, first) = (
                Stepper::new(Arc::clone(&analysis), &nodes, 0)?,
                (cycles.start - 1).max(0),
            );
            stepper.run(first..cycles.end.min(first + stepper.batch()))?;
            schedule.write(out, |emit| {
                stepped(&analysis, stepper, &nodes, cycles.clone(), emit, watch)
            })
        }
    };
    // Rows on a terminal are their own progress.
    match if io::stdout().is_terminal() && seed.is_none() {
        stream(&Watch::default())
    } else {
        with_progress("scheduling", stream)
    } {
        Err(Failure::Input(error)) => Err(source.blame()(error).into()),
        outcome => outcome,
    }
}

/// The stepper has run its first batch.
fn stepped(
    analysis: &Analysis,
    mut stepper: Stepper,
    nodes: &[NodeId],
    cycles: Range<Cycle>,
    emit: Emit,
    watch: &Watch,
) -> Outcome {
    let mut previous = vec![None; nodes.len()];
    // One cycle early, for the first row's interval.
    let mut next = (cycles.start - 1).max(0);
    while next < cycles.end {
        let batch = next..cycles.end.min(next + stepper.batch());
        if next > (cycles.start - 1).max(0) {
            stepper.run(batch.clone())?;
        }
        let times: Vec<_> = (0..nodes.len())
            .map(|root| {
                (
                    stepper.finishes(root, batch.clone()),
                    stepper.starts_and_leaves(root),
                )
            })
            .collect();
        for (offset, cycle) in batch.clone().enumerate() {
            for (position, &node) in nodes.iter().enumerate() {
                let finish = times[position].0[offset];
                let interval = previous[position]
                    .replace(finish)
                    .map(|previous| finish - previous);
                let [start, leave] = times[position].1.map_or_else(
                    || [finish - analysis.timing.duration(node, cycle), finish],
                    |it| it.map(|times| times[offset]),
                );
                if cycle >= cycles.start {
                    emit(&CycleTimes {
                        node,
                        cycle,
                        start,
                        finish,
                        interval,
                        leave,
                    })?;
                }
            }
        }
        next = batch.end;
        watch.report(next - cycles.start, cycles.end - cycles.start);
    }
    Ok(())
}

fn drawn(
    plan: &Plan,
    seed: u64,
    nodes: &[NodeId],
    cycles: &Range<Cycle>,
    watch: &Watch,
) -> Result<Sample> {
    const MOST_WORK: f64 = 1e9;
    const MOST_HELD: Cycle = 5_000_000;
    if cycles.end as f64 * plan.work() > MOST_WORK
        || (cycles.end - cycles.start).saturating_mul(nodes.len() as Cycle) > MOST_HELD
    {
        let cause = "a random run cannot jump ahead, and this one is over the limit of 10^9 cycles of all nodes, or of 5,000,000 rows";
        return Err(Error::new(cause, "ask for fewer or earlier cycles"));
    }
    let kept = (cycles.start as i64 - 1).max(0)..cycles.end as i64;
    let is_listed: std::collections::HashSet<&NodeId> = nodes.iter().collect();
    let mut sampler = Sampler::new(plan, (seed, 0), |node| {
        if is_listed.contains(&node) {
            kept.clone()
        } else {
            0..0
        }
    });
    for part in 1..=100 {
        nodes
            .iter()
            .try_for_each(|&node| sampler.run(node, kept.end * part / 100))?;
        watch.report(part.into(), 100);
    }
    Ok(sampler.sample)
}

fn emit_sample(
    plan: &Plan,
    sample: &Sample,
    nodes: &[NodeId],
    cycles: Range<Cycle>,
    emit: Emit,
) -> io::Result<()> {
    let first_kept = (cycles.start - 1).max(0);
    for (cycle, &node) in cycles.flat_map(|cycle| nodes.iter().map(move |node| (cycle, node))) {
        let time = |moment, cycle: Cycle| {
            (plan.time(sample.times(node, moment)[(cycle - first_kept) as usize])
                * RANDOM_DIGITS as f64)
                .round() as Ticks
        };
        let [start, finish, leave] =
            [Moment::Start, Moment::Finish, Moment::Leave].map(|moment| time(moment, cycle));
        emit(&CycleTimes {
            node,
            cycle,
            start,
            finish,
            interval: (cycle > 0).then(|| finish - time(Moment::Finish, cycle - 1)),
            leave,
        })?;
    }
    Ok(())
}
