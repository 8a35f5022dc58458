//! The commands that print one report.

use std::io::Write;
use std::path::Path;

use super::args::{self, Notation};
use super::files::Source;
use super::{Failure, Outcome};
use crate::design::{Balance, Goal, Linearization, Method};
use crate::error::Result;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{diagram, examples, refuse_import_name, yaml};
use crate::model::Model;
use crate::report::{self, Style, analyze::Answers, words::Words};
use crate::stepper::{final_finish, items_by};
use crate::time::Quantity;

pub fn analyze(args: &args::Analyze, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input)?;
    let analysis = source.reported_analysis()?;
    let items = args.items.map(|count| final_finish(&analysis, count - 1).map(|time| (count, time)));
    if let Some(note) = args.items.and_then(|count| Words { analysis: &analysis, exact: false }.part_batch(count)) {
        source.note(&note);
    }
    let until = |time: Quantity| -> Result<_> {
        let time = time.in_unit(source.model.unit()).map_err(|error| error.about("--until"))?;
        Ok((time, items_by(&analysis, time)?))
    };
    let answers = Answers {
        items: items.transpose().map_err(source.blame())?,
        until: args.until.map(until).transpose().map_err(source.blame())?,
    };
    Ok(report::analyze::write(out, &analysis, answers, args.printing.style())?)
}

pub fn linearize(args: &args::Linearize, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.rework.input)?;
    let analysis = source.reported_analysis()?;
    let method = args.method.map_or(Method::usual_for(&source.model), Into::into);
    let chosen = Linearization::of(&analysis, method).map_err(source.blame())?;
    let Some(style) = deliver(&chosen.model, &source, &args.rework, out)? else { return Ok(()) };
    Ok(report::linearize::write(out, &analysis, &chosen, style)?)
}

pub fn balance(args: &args::Balance, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.rework.input)?;
    let goal = match args.interval {
        Some(interval) => {
            interval.in_unit(source.model.unit()).map(Goal::Interval).map_err(|error| error.about("--interval"))
        }
        None => Ok(Goal::Machines(args.machines.unwrap_or_default())),
    };
    let balance = goal
        .and_then(|goal| Balance::of(&source.model, goal, &crate::analysis::Watch::default()))
        .map_err(source.blame())?;
    let Some(style) = deliver(&balance.model, &source, &args.rework, out)? else { return Ok(()) };
    Ok(report::balance::write(out, &*source.analysis()?, &balance, style)?)
}

/// Writes or prints a new model as asked. Returns the style of the report, if one is wanted.
fn deliver(model: &Model, source: &Source, args: &args::Rework, out: &mut dyn Write) -> Result<Option<Style>, Failure> {
    match (&args.output, args.style()) {
        (Some(path), _) => source.write_model(model, path)?,
        (None, None) => out.write_all(yaml::write(model).as_bytes())?,
        (None, Some(_)) => {}
    }
    Ok(args.style())
}

pub fn convert(args: &args::Convert, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input)?;
    let by_extension = match args.output.as_deref().and_then(Path::extension).and_then(|it| it.to_str()) {
        Some("dot" | "gv") => Notation::Dot,
        Some("mmd" | "mermaid") => Notation::Mermaid,
        _ => Notation::Yaml,
    };
    let notation = args.format.unwrap_or(by_extension);
    let text = || match notation {
        Notation::Yaml => yaml::write(&source.model),
        Notation::Dot => diagram::dot(&source.model),
        Notation::Mermaid => diagram::mermaid(&source.model),
    };
    match &args.output {
        Some(path) if notation == Notation::Yaml => source.write_model(&source.model, path)?,
        Some(path) => source.write_text(&text(), path)?,
        None => out.write_all(text().as_bytes())?,
    }
    Ok(())
}

pub fn examples(name: Option<&str>, output: Option<&Path>, out: &mut dyn Write) -> Outcome {
    match (name.map(examples::find).transpose()?, output) {
        (Some(example), Some(path)) => {
            refuse_import_name(path)?;
            atomic::write(path, example.text.as_bytes(), Replacing::Nothing)?;
        }
        (Some(example), None) => out.write_all(example.text.as_bytes())?,
        (None, _) => {
            for example in examples::ALL {
                writeln!(
                    out,
                    "{:16}{}",
                    example.name,
                    yaml::read(example.text)?.about().name.as_deref().unwrap_or_default()
                )?;
            }
        }
    }
    Ok(())
}
