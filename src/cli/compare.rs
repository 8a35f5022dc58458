//! The `compare` command, and the scenarios that its files and flags describe.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::args::{self, Searching};
use super::files::Source;
use super::outcome::{CommandResult, Failure};
use super::print;
use super::progress::search;
use crate::design::{Scenario, Scenarios};
use crate::error::Result;
use crate::formats::setting::{self, Setting};
use crate::report::compare::CompareReport;
use crate::text::quoted;

/// The value of `--with`: a name, and the changes to the base.
#[derive(Clone)]
pub struct Variant {
    name: String,
    settings: Vec<Setting>,
}

impl Variant {
    pub fn parse(text: &str) -> Result<Self, String> {
        // A colon after the first `=` belongs to a value, such as a map or a time of day.
        let Some((name, changes)) = text
            .split_once(':')
            .filter(|(name, _)| !name.contains('=') && !name.trim().is_empty())
        else {
            return Err("give it a name first, as in 'third fitter:fitters.count=3'".to_owned());
        };
        let mut settings = Vec::new();
        for change in changes
            .split(';')
            .map(str::trim)
            .filter(|change| !change.is_empty())
        {
            settings.push(Setting::parse(change).map_err(|error| error.one_line())?);
        }
        if settings.is_empty() {
            return Err(
                "give a change after the name, as in 'third fitter:fitters.count=3'".to_owned(),
            );
        }
        Ok(Self {
            name: name.trim().to_owned(),
            settings,
        })
    }
}

pub fn run(args: args::Compare, out: &mut dyn Write) -> CommandResult {
    if args.scenarios.others.is_empty() && args.scenarios.variants.is_empty() {
        return Err(Failure::usage(
            "there is nothing to compare: give a second file, or --with 'NAME:NODE.KEY=VALUE'",
        ));
    }
    let (source, scenarios) = open(args.scenarios)?;
    let results = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Scenarios::of(&scenarios, args.drawing.trial(watch))
    })?;
    source.note_if(results.is_cut_short, "stopped early, so the figures are less precise than was asked for; --time-limit gives it more time");
    let report = CompareReport {
        base: &source.model,
        scenarios: &results,
    };
    print::report(&report, args.printing.style(), out)
}

/// Opens the base, and gives it with all scenarios: the base itself, the other files, and then each `--with`.
pub fn open(args: args::ScenarioFiles) -> Result<(Source, Vec<Scenario>)> {
    let mut input = args.input;
    let base = Source::open(&input)?;
    let paths: Vec<PathBuf> = [input.file.clone()]
        .into_iter()
        .chain(args.others)
        .collect();
    let mut scenarios = vec![Scenario {
        name: name_of(&paths[0], &paths),
        model: base.model.clone(),
    }];
    for path in &paths[1..] {
        input.file.clone_from(path);
        scenarios.push(Scenario {
            name: name_of(path, &paths),
            model: Source::open(&input)?.model,
        });
    }
    for Variant { name, settings } in args.variants {
        let model = setting::apply(&base.model, &settings)
            .map_err(|error| error.about(format!("--with {}", quoted(&name))));
        let model = model.map_err(base.blame())?;
        scenarios.push(Scenario { name, model });
    }
    Ok((base, scenarios))
}

/// A file's name without its folder and extension, unless another of the files would then have the same.
fn name_of(path: &Path, all: &[PathBuf]) -> String {
    if path == "-" {
        return "base".to_owned();
    }
    let is_unique = all
        .iter()
        .filter(|other| other.file_stem() == path.file_stem())
        .count()
        == 1;
    match path.file_stem() {
        Some(stem) if is_unique => stem.display().to_string(),
        _ => path.display().to_string(),
    }
}
