//! The `analyze` command.

use std::io::Write;
use std::sync::Arc;

use super::files::Source;
use super::outcome::CommandResult;
use super::progress::with_progress;
use super::{args, notes, print};
use crate::analysis::{Analysis, Watch};
use crate::error::Result;
use crate::plant::PlantAnalysis;
use crate::report::analyze::{Answers, ItemsByTime, LineReport, PlantReport, TimeForItems};
use crate::report::words::Words;
use crate::stepper::{final_finish, items_by};
use crate::time::{Cycle, Time};

pub fn run(args: &args::Analyze, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.input)?;
    let until = args
        .until
        .as_ref()
        .map(|until| until.working_time(&source))
        .transpose()?;
    let style = args.printing.style();
    notes::remedies(&source);
    if source.model.is_plant() {
        let analysis = analyze_plant(&source)?;
        source.note_means();
        let answers = with_progress("running", |watch| {
            plant_answers(&analysis, args.items, until, watch)
        });
        let answers = answers.map_err(source.blame())?;
        print::report(&PlantReport::new(&analysis, answers), style, out)
    } else {
        let analysis = source.reported_analysis()?;
        if let Some(note) = args
            .items
            .and_then(|count| Words::brief(&analysis).part_batch(count))
        {
            source.note(&note);
        }
        let answers = line_answers(&analysis, args.items, until).map_err(source.blame())?;
        print::report(&LineReport::new(&analysis, answers), style, out)
    }
}

/// Analyses a plant at its mean times, and warns of any part of it that stands still for ever.
pub fn analyze_plant(source: &Source) -> Result<PlantAnalysis> {
    let analysis = with_progress("analysing", |watch| {
        PlantAnalysis::of(&source.model.at_means(), watch)
    });
    let analysis = analysis.map_err(source.blame())?;
    notes::stuck_operations(source, &analysis.stuck);
    Ok(analysis)
}

fn line_answers(
    analysis: &Arc<Analysis>,
    items: Option<Cycle>,
    until: Option<Time>,
) -> Result<Answers> {
    let mut answers = Answers::default();
    if let Some(count) = items {
        let time = final_finish(analysis, count - 1)?;
        answers.items = Some(TimeForItems { count, time });
    }
    if let Some(time) = until {
        let count = items_by(analysis, time)?;
        answers.until = Some(ItemsByTime { time, count });
    }
    Ok(answers)
}

fn plant_answers(
    analysis: &PlantAnalysis,
    items: Option<Cycle>,
    until: Option<Time>,
    watch: &Watch,
) -> Result<Answers> {
    let mut answers = Answers::default();
    if let Some(count) = items {
        let time = analysis.time_for(count, watch)?;
        answers.items = Some(TimeForItems { count, time });
    }
    if let Some(time) = until {
        let count = Some(analysis.items_by(time, watch)?);
        answers.until = Some(ItemsByTime { time, count });
    }
    Ok(answers)
}
