//! The `schedule` command: rows from the stepper or from one random run, streamed cycle by cycle.
//!
//! Whatever can be refused is refused before the first line is written.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::args;
use super::files::Source;
use super::outcome::{CommandResult, Failure};
use super::progress::with_progress;
use crate::analysis::{Analysis, Watch};
use crate::error::{Error, Result};
use crate::model::{Model, Moment, NodeId};
use crate::report::Style;
use crate::report::schedule::{CycleTimes, Emit, Largest, Schedule};
use crate::simulation::{Plan, Sample, Sampler, Stream};
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Scale, Ticks, Time};

/// The times of a random run are rounded to four decimal places.
const RANDOM_TICKS_PER_UNIT: i128 = 10_000;

pub fn run(mut args: args::Schedule, out: &mut dyn Write) -> CommandResult {
    let file = take_file(&mut args)?;
    let source = Source::open(&args::Input {
        file,
        reading: args.reading,
    })?;
    let model = &source.model;
    let nodes = if args.all {
        model.nodes().collect()
    } else {
        nodes_named(model, &args.node).map_err(source.blame())?
    };
    let request = Request {
        analysis: source.analysis()?,
        nodes,
        cycles: args.from..args.from + args.cycles,
        style: args.printing.style(),
    };

    let result = match args.seed {
        Some(seed) if model.is_random() => {
            source.note(&format!(
                "times are those of one simulated run, with the seed {seed}"
            ));
            with_progress("scheduling", |watch| request.write_random(seed, out, watch))
        }
        unused_seed => {
            source.note_if(
                unused_seed.is_some(),
                "nothing in this line is random, so every seed gives this schedule",
            );
            source.note_means();
            if io::stdout().is_terminal() {
                // Rows on a terminal show their own progress.
                request.write_exact(out, &Watch::default())
            } else {
                with_progress("scheduling", |watch| request.write_exact(out, watch))
            }
        }
    };
    match result {
        Err(Failure::Input(error)) => Err(source.blame()(error).into()),
        result => result,
    }
}

/// `--node` takes every word after it, so a file that comes last is among the nodes.
fn take_file(args: &mut args::Schedule) -> Result<PathBuf, Failure> {
    if let Some(file) = args.file.take() {
        return Ok(file);
    }
    if args.node.len() > 1
        && let Some(last_word) = args.node.pop()
    {
        return Ok(last_word.into());
    }
    Err(Failure::usage(
        "name the file, as in `taktline schedule FILE --node NAME`",
    ))
}

/// With no names, it is the final node.
fn nodes_named(model: &Model, names: &[String]) -> Result<Vec<NodeId>> {
    if names.is_empty() {
        return Ok(vec![model.final_node()]);
    }
    names.iter().map(|name| model.find(name)).collect()
}

/// The rows that were asked for.
struct Request {
    analysis: Arc<Analysis>,
    nodes: Vec<NodeId>,
    cycles: Range<Cycle>,
    style: Style,
}

impl Request {
    /// The cycles that are computed. They begin one early, because a row's interval needs the finish before it.
    fn computed_cycles(&self) -> Range<Cycle> {
        (self.cycles.start - 1).max(0)..self.cycles.end
    }

    fn schedule(&self, scale: Scale) -> Schedule<'_> {
        let mut largest = Largest {
            cycle: (self.cycles.end - 1).max(0),
            ..Largest::default()
        };
        for &node in &self.nodes {
            let finish = self
                .about_when_finished(node, largest.cycle)
                .unwrap_or_default();
            // No interval of a period is longer than the whole period.
            let interval = match self.analysis.regime(node) {
                Some(regime) => regime.rise,
                None => self.analysis.rates.interval(node),
            };
            largest.time = largest.time.max(finish);
            largest.interval = largest.interval.max(interval);
        }
        Schedule {
            model: &self.analysis.model,
            nodes: &self.nodes,
            scale,
            largest,
            style: self.style,
        }
    }

    fn about_when_finished(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        match self.analysis.finish(node, cycle) {
            Some(ticks) => Some(self.analysis.timing.scale.time(ticks.ok()?)),
            None => self
                .analysis
                .rates
                .interval(node)
                .times(Exact::whole(cycle + 1))
                .ok(),
        }
    }

    fn write_exact(&self, out: &mut dyn Write, watch: &Watch) -> CommandResult {
        let computed = self.computed_cycles();
        let mut stepper = Stepper::new(Arc::clone(&self.analysis), &self.nodes, 0)?;
        let mut batch = computed.start..computed.end.min(computed.start + stepper.batch());
        stepper.run(batch.clone())?;

        self.schedule(self.analysis.timing.scale)
            .write(out, |emit| {
                let mut previous_finishes = vec![None; self.nodes.len()];
                loop {
                    self.emit_batch(&stepper, batch.clone(), &mut previous_finishes, emit)?;
                    if batch.end >= computed.end {
                        return Ok(());
                    }
                    watch.report(batch.end - computed.start, computed.end - computed.start);
                    batch = batch.end..computed.end.min(batch.end + stepper.batch());
                    stepper.run(batch.clone())?;
                }
            })
    }

    /// Emits the rows of the batch that the stepper has just run.
    fn emit_batch(
        &self,
        stepper: &Stepper,
        batch: Range<Cycle>,
        previous_finishes: &mut [Option<Ticks>],
        emit: Emit,
    ) -> io::Result<()> {
        for (offset, cycle) in batch.clone().enumerate() {
            for (position, &node) in self.nodes.iter().enumerate() {
                let finish = stepper.finishes(position, batch.clone())[offset];
                let interval = previous_finishes[position].map(|previous| finish - previous);
                previous_finishes[position] = Some(finish);
                if cycle < self.cycles.start {
                    continue;
                }
                let (start, leave) = match stepper.starts_and_leaves(position) {
                    Some([starts, leaves]) => (starts[offset], leaves[offset]),
                    None => (finish - self.analysis.timing.duration(node, cycle), finish),
                };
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
        Ok(())
    }

    fn write_random(&self, seed: u64, out: &mut dyn Write, watch: &Watch) -> CommandResult {
        let plan = Plan::of(&self.analysis.model)?;
        let sample = self.draw_sample(&plan, seed, watch)?;
        let first_kept = self.computed_cycles().start;
        let ticks_at = |node, moment, cycle: Cycle| {
            let time = plan.time(sample.times(node, moment)[(cycle - first_kept) as usize]);
            (time * RANDOM_TICKS_PER_UNIT as f64).round() as Ticks
        };

        let scale = Scale::WHOLE
            .including(Exact::fraction(1, RANDOM_TICKS_PER_UNIT))
            .map_err(Error::from)?;
        self.schedule(scale).write(out, |emit| {
            for cycle in self.cycles.clone() {
                for &node in &self.nodes {
                    let finish = ticks_at(node, Moment::Finish, cycle);
                    emit(&CycleTimes {
                        node,
                        cycle,
                        start: ticks_at(node, Moment::Start, cycle),
                        finish,
                        interval: (cycle > 0)
                            .then(|| finish - ticks_at(node, Moment::Finish, cycle - 1)),
                        leave: ticks_at(node, Moment::Leave, cycle),
                    })?;
                }
            }
            Ok(())
        })
    }

    /// Makes one random run from the start, and keeps the times of the rows.
    fn draw_sample(&self, plan: &Plan, seed: u64, watch: &Watch) -> Result<Sample> {
        const MOST_WORK: f64 = 1e9;
        const MOST_ROWS: Cycle = 5_000_000;
        let work = self.cycles.end as f64 * plan.work();
        let rows = (self.cycles.end - self.cycles.start).saturating_mul(self.nodes.len() as Cycle);
        if work > MOST_WORK || rows > MOST_ROWS {
            return Err(Error::new(
                "a random run cannot jump ahead, and this one is over the limit of 10^9 cycles of all nodes, \
                 or of 5,000,000 rows",
                "ask for fewer or earlier cycles",
            ));
        }

        let computed = self.computed_cycles();
        let kept = computed.start as i64..computed.end as i64;
        let listed: HashSet<NodeId> = self.nodes.iter().copied().collect();
        let mut sampler = Sampler::new(plan, Stream { seed, run: 0 }, |node| {
            if listed.contains(&node) {
                kept.clone()
            } else {
                0..0
            }
        });
        for percent in 1..=100 {
            for &node in &self.nodes {
                sampler.run(node, kept.end * percent / 100)?;
            }
            watch.report(percent.into(), 100);
        }
        Ok(sampler.sample)
    }
}
