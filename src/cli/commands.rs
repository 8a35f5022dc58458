//! The commands that print one report.

use std::io::Write;
use std::path::Path;

use super::args::{self, Notation};
use super::files::Source;
use super::outcome::{Failure, Outcome};
use crate::error::Result;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{diagram, examples, refuse_import_name, yaml};
use crate::report::{self, analyze::Answers, words::Words};
use crate::stepper::{final_finish, items_by};
use crate::time::Quantity;

pub fn analyze(args: &args::Analyze, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input)?;
    let analysis = source.reported_analysis()?;
    let items = args
        .items
        .map(|count| final_finish(&analysis, count - 1).map(|time| (count, time)));
    if let Some(note) = args.items.and_then(|count| {
        Words {
            analysis: &analysis,
            exact: false,
        }
        .part_batch(count)
    }) {
        source.note(&note);
    }
    let until = |time: Quantity| -> Result<_> {
        let time = source.time(time, "--until")?;
        Ok((time, items_by(&analysis, time)?))
    };
    let answers = Answers {
        items: items.transpose().map_err(source.blame())?,
        until: args.until.map(until).transpose().map_err(source.blame())?,
    };
    Ok(report::analyze::write(
        out,
        &analysis,
        answers,
        args.printing.style(),
    )?)
}

pub fn convert(args: &args::Convert, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input)?;
    let by_extension = match args
        .output
        .as_deref()
        .and_then(Path::extension)
        .and_then(|it| it.to_str())
    {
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
                    "{:18}{}",
                    example.name,
                    yaml::read(example.text)?
                        .about()
                        .name
                        .as_deref()
                        .unwrap_or_default()
                )?;
            }
        }
    }
    Ok(())
}

pub fn man(name: Option<&str>, out: &mut dyn Write) -> Outcome {
    let mut program = <args::Cli as clap::CommandFactory>::command().disable_help_subcommand(true);
    program.build();
    let unknown = |name| {
        Failure::Usage(format!(
            "there is no command {}; `taktline --help` lists them",
            crate::text::quoted(name)
        ))
    };
    let command = name.map_or(Ok(&program), |name| {
        program.find_subcommand(name).ok_or_else(|| unknown(name))
    })?;
    Ok(clap_mangen::Man::new(command.clone()).render(out)?)
}
