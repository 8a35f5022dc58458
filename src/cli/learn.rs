//! The commands about logs: `learn`, `schedule --log`, and opening a log in the dashboard.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::args::{Learn, LearnFormat};
use super::files::Source;
use super::outcome::{CommandResult, Failure, tell};
use super::print;
use super::progress::with_progress;
use crate::design::{self, Learned};
use crate::error::{Error, Result};
use crate::formats::atomic::{self, Replacing};
use crate::formats::event_log::{self, LogOptions};
use crate::formats::{self, Format, STANDARD_INPUT};
use crate::model::Model;
use crate::report::learn::LearnReport;
use crate::report::{Layout, Style};
use crate::time::{Exact, Unit, without_trailing_zeros};
use crate::tui::Origin;

/// `schedule --log` keeps its whole run in memory.
const MOST_LOGGED_ITEMS: i128 = 1_000_000;

pub fn run(args: &Learn, out: &mut dyn Write) -> CommandResult {
    if let Some(output) = &args.output {
        refuse_to_overwrite(&args.log, output)?;
    }
    let learned = learn_from(&args.log, &args.options())?;
    if let Some(output) = &args.output {
        atomic::write(output, learned.text.as_bytes(), Replacing::Anything)?;
    }
    let layout = match args.format {
        LearnFormat::Table => Layout::Table,
        LearnFormat::Json => Layout::Json,
        LearnFormat::Csv => Layout::Csv,
        LearnFormat::Yaml if args.output.is_some() => return Ok(()),
        LearnFormat::Yaml => return Ok(out.write_all(learned.text.as_bytes())?),
    };
    let style = Style {
        layout,
        exact: false,
    };
    print::report(&LearnReport(&learned), style, out)
}

fn refuse_to_overwrite(log: &Path, output: &Path) -> Result<()> {
    if let Ok(log) = log.canonicalize()
        && output.canonicalize().is_ok_and(|output| output == log)
    {
        let cause = "not written: this is the file that was read";
        return Err(Error::new(cause, "give the output another name").in_file(output.display()));
    }
    formats::refuse_import_name(output)
}

/// Reads a log and learns from it. The notes and the warnings go to stderr.
fn learn_from(path: &Path, options: &LogOptions) -> Result<Learned> {
    let is_standard_input = path == "-";
    let name = if is_standard_input {
        STANDARD_INPUT.to_owned()
    } else {
        path.display().to_string()
    };
    let learned = with_progress("learning", |watch| {
        let bytes = if is_standard_input {
            event_log::read_bytes(io::stdin().lock())?
        } else {
            event_log::read_bytes(File::open(path).map_err(formats::unreadable)?)?
        };
        let loaded = event_log::load(&bytes, options)?;
        drop(bytes);
        design::learn(loaded, watch)
    });
    let learned = learned.map_err(|error| error.in_file(&name))?;
    for note in &learned.notes {
        tell("note", &format!("{name}: {note}"));
    }
    for warning in &learned.warnings {
        tell("warning", &format!("{name}: {warning}"));
    }
    Ok(learned)
}

/// What the dashboard opens for a file: the file itself, or for a log the model learned from it.
pub fn dashboard_origin(path: &Path) -> Result<Origin> {
    let mut start = Vec::new();
    let is_read = File::open(path)
        .and_then(|file| {
            file.take(crate::limits::FILE_BYTES as u64)
                .read_to_end(&mut start)
        })
        .is_ok();
    if !is_read || !formats::is_log(Format::of_path(path), &start) {
        return Ok(Origin::File(path.to_owned()));
    }
    let learned = learn_from(path, &LogOptions::default())?;
    Ok(Origin::Unwritten {
        path: path.with_extension("yaml"),
        text: learned.text.into_bytes().into(),
        is_chosen: false,
    })
}

/// Writes one run of the model as a log, until so many items have come out.
pub fn write_log(source: &Source, items: i128, seed: u64, out: &mut dyn Write) -> CommandResult {
    if items > MOST_LOGGED_ITEMS {
        return Err(Failure::usage(
            "a log can have at most 1,000,000 items: lower --cycles",
        ));
    }
    let model = &source.model;
    let log = with_progress("scheduling", |watch| {
        design::schedule_log(model, seed, items as u64, watch)
    });
    let log = log.map_err(source.blame())?;
    if model.is_random() {
        source.note(&format!(
            "times are those of one simulated run, with the seed {seed}"
        ));
    }
    let visits = log.items.iter().flat_map(|item| &item.visits);
    let final_node = model.final_node().index();
    let output = visits.filter(|visit| visit.step == final_node).count();
    if (output as i128) < items {
        source.note(&format!(
            "the run was too long to keep, so the log ends after {output} items"
        ));
    }
    let dates = LogDates::of(model);
    Ok(event_log::write(out, &log, |time| dates.text(time))?)
}

/// Spells a time of a run: as a date where the model has a unit of time, and otherwise as a number.
struct LogDates {
    seconds_in_a_unit: Option<f64>,
    calendar: Option<crate::time::calendar::Calendar>,
}

impl LogDates {
    fn of(model: &Model) -> Self {
        let unit = model.unit().and_then(Unit::named);
        let seconds = unit.and_then(|unit| unit.convert(Exact::ONE, Unit::Second).ok());
        Self {
            seconds_in_a_unit: seconds.map(Exact::to_f64).filter(|&seconds| seconds >= 1.0),
            calendar: model.calendar(),
        }
    }

    fn text(&self, time: f64) -> String {
        self.date(time)
            .unwrap_or_else(|| without_trailing_zeros(&format!("{time:.9}")).to_owned())
    }

    fn date(&self, time: f64) -> Option<String> {
        // A model with no shifts runs from midnight on this Monday.
        const FIRST_DAY: jiff::civil::DateTime = jiff::civil::datetime(2024, 1, 1, 0, 0, 0, 0);
        let seconds_in_a_unit = self.seconds_in_a_unit?;
        let milliseconds = (time * seconds_in_a_unit * 1000.0).round() as i64;
        if let Some(calendar) = &self.calendar {
            let in_a_unit = (seconds_in_a_unit * 1000.0) as i128;
            let working_time = Exact::fraction(milliseconds.into(), in_a_unit);
            return Some(calendar.date(working_time)?.to_string());
        }
        let since_start = jiff::SignedDuration::from_millis(milliseconds);
        Some(FIRST_DAY.checked_add(since_start).ok()?.to_string())
    }
}
