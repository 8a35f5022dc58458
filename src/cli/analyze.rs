//! The `analyze` command.

use std::io::Write;

use super::files::Source;
use super::outcome::CommandResult;
use super::{args, print};
use crate::report::analyze::{AnalyzeReport, Answers, ItemsByTime, TimeForItems};
use crate::report::words::Words;
use crate::stepper::{final_finish, items_by};

pub fn run(args: &args::Analyze, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.input)?;
    let analysis = source.reported_analysis()?;

    let mut answers = Answers::default();
    if let Some(count) = args.items {
        if let Some(note) = Words::brief(&analysis).part_batch(count) {
            source.note(&note);
        }
        let time = final_finish(&analysis, count - 1).map_err(source.blame())?;
        answers.items = Some(TimeForItems { count, time });
    }
    if let Some(until) = args.until {
        let time = source.time(until, "--until")?;
        let count = items_by(&analysis, time).map_err(source.blame())?;
        answers.until = Some(ItemsByTime { time, count });
    }
    print::report(
        &AnalyzeReport::new(&analysis, answers),
        args.printing.style(),
        out,
    )
}
