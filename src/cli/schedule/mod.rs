//! The `schedule` command. Whatever can be refused is refused before the first row is written.
//!
//! - `line` gives the rows of a line at its mean times, and `plant` those of a plant.
//! - `random` gives the rows of one random run, for `--seed`.

mod line;
mod plant;
mod random;

use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::PathBuf;

use super::analyze::analyze_plant;
use super::files::Source;
use super::outcome::{CommandResult, Failure};
use super::progress::with_progress;
use super::{args, notes};
use crate::analysis::Watch;
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::report::Style;
use crate::report::schedule::{Largest, Schedule};
use crate::simulation::Plan;
use crate::time::{Cycle, Scale};
use line::LineRows;

pub fn run(mut args: args::Schedule, out: &mut dyn Write) -> CommandResult {
    let file = take_file(&mut args)?;
    let source = Source::open(&args::Input {
        file,
        reading: args.reading,
    })?;
    if args.log {
        return super::learn::write_log(&source, args.cycles, args.seed.unwrap_or(1), out);
    }
    let model = &source.model;
    let nodes = if args.all {
        model.nodes().collect()
    } else {
        nodes_named(model, &args.node).map_err(source.blame())?
    };
    let request = Request {
        model,
        nodes,
        cycles: args.from..args.from + args.cycles,
        style: args.printing.style(),
    };
    notes::remedies(&source);
    match write_rows(&source, &request, args.seed, out) {
        Err(Failure::Input(error)) => Err(source.blame()(error).into()),
        result => result,
    }
}

fn write_rows(
    source: &Source,
    request: &Request,
    seed: Option<u64>,
    out: &mut dyn Write,
) -> CommandResult {
    // The analysis also refuses a model that deadlocks, so a random run needs it too.
    if source.model.is_plant() {
        let analysis = analyze_plant(source)?;
        write_either(source, request, seed, out, |out, watch| {
            plant::write(request, &analysis, out, watch)
        })
    } else {
        let rows = LineRows {
            request,
            analysis: source.analysis()?,
        };
        write_either(source, request, seed, out, |out, watch| {
            rows.write(out, watch)
        })
    }
}

/// Writes a random run if there is a seed and the model has anything to draw, and else the rows at the mean times.
fn write_either(
    source: &Source,
    request: &Request,
    seed: Option<u64>,
    out: &mut dyn Write,
    write_at_means: impl FnOnce(&mut dyn Write, &Watch) -> CommandResult,
) -> CommandResult {
    if let Some(seed) = seed {
        let plan = Plan::of(&source.model)?;
        if plan.is_random() {
            source.note(&format!(
                "times are those of one simulated run, with the seed {seed}"
            ));
            return with_progress("scheduling", |watch| {
                random::write(request, &plan, seed, out, watch)
            });
        }
        source.note("nothing in this model is random, so every seed gives this schedule");
    }
    source.note_means();
    if io::stdout().is_terminal() {
        // Rows on a terminal show their own progress.
        write_at_means(out, &Watch::default())
    } else {
        with_progress("scheduling", |watch| write_at_means(out, watch))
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
struct Request<'a> {
    model: &'a Model,
    nodes: Vec<NodeId>,
    cycles: Range<Cycle>,
    style: Style,
}

impl Request<'_> {
    /// The cycles that are computed. They begin one early, because a row's interval needs the finish before it.
    fn computed_cycles(&self) -> Range<Cycle> {
        (self.cycles.start - 1).max(0)..self.cycles.end
    }

    fn last_cycle(&self) -> Cycle {
        (self.cycles.end - 1).max(0)
    }

    fn schedule(&self, scale: Scale, largest: Largest) -> Schedule<'_> {
        Schedule {
            model: self.model,
            nodes: &self.nodes,
            scale,
            largest,
            style: self.style,
        }
    }
}
