//! The commands that print one report.

use std::io::Write;
use std::path::Path;

use super::Outcome;
use super::args::{self, Notation};
use super::files::Source;
use crate::design::{Balance, Comparison, Goal, Method};
use crate::error::Result;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{diagram, examples, yaml};
use crate::report::{self, analyze::Answers};
use crate::stepper::{final_finish, items_by};
use crate::time::Quantity;

pub fn analyze(args: &args::Analyze, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input.file, &args.input.reading)?;
    let analysis = source.reported_analysis()?;
    let items = args.items.map(|count| final_finish(&analysis, count - 1).map(|time| (count, time)));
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
    let source = Source::open(&args.input.file, &args.input.reading)?;
    let (analysis, method) = (source.reported_analysis()?, Method::from(args.method));
    let all = Comparison::of(&analysis);
    let chosen = all.get(method).map_err(source.blame())?;
    let model = &chosen.model;
    args.output.iter().try_for_each(|path| source.write_model(model, path))?;
    match args.printing.style() {
        Some(style) => report::linearize::write(out, &analysis, &all, chosen, style)?,
        None if args.output.is_none() => out.write_all(yaml::write(model).as_bytes())?,
        None => {}
    }
    Ok(())
}

pub fn balance(args: &args::Balance, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input.file, &args.input.reading)?;
    let goal = match args.interval {
        Some(interval) => {
            interval.in_unit(source.model.unit()).map(Goal::Interval).map_err(|error| error.about("--interval"))
        }
        None => Ok(Goal::Machines(args.machines.unwrap_or_default())),
    };
    let balance = goal.and_then(|goal| Balance::of(&source.model, goal)).map_err(source.blame())?;
    args.output.iter().try_for_each(|path| source.write_model(&balance.model, path))?;
    match args.printing.style() {
        Some(style) => report::balance::write(out, &*source.analysis()?, &balance, style)?,
        None if args.output.is_none() => out.write_all(yaml::write(&balance.model).as_bytes())?,
        None => {}
    }
    Ok(())
}

pub fn convert(args: &args::Convert, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input.file, &args.input.reading)?;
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
        (Some(example), Some(path)) => atomic::write(path, example.text.as_bytes(), Replacing::Nothing)?,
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
