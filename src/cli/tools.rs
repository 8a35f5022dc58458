//! The commands that write a model, a diagram, or a file for another program.

use std::io::Write;
use std::path::Path;

use clap::CommandFactory;

use super::args::{self, Cli, Notation};
use super::files::Source;
use super::outcome::{CommandResult, Failure, tell};
use super::progress::with_progress;
use crate::evaluate::Trial;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{diagram, examples, refuse_import_name, yaml};
use crate::report::{render::svg_diagram, study};
use crate::text::quoted;

pub fn convert(args: &args::Convert, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.input)?;
    let output = args.output.as_deref();
    let notation = args
        .format
        .or(output.map(notation_of))
        .unwrap_or(Notation::Yaml);
    let text = match (notation, output) {
        (Notation::Yaml, Some(path)) => return Ok(source.write_model(&source.model, path)?),
        (Notation::Yaml, None) => yaml::write(&source.model),
        (Notation::Svg, _) => svg(&source),
        (Notation::Dot, _) => diagram::dot(&source.model),
        (Notation::Mermaid, _) => diagram::mermaid(&source.model),
    };
    if notation == Notation::Mermaid
        && let Some(warning) = diagram::mermaid_warning(&source.model)
    {
        tell("warning", &warning);
    }
    match output {
        Some(path) => source.write_text(&text, path)?,
        None => out.write_all(text.as_bytes())?,
    }
    Ok(())
}

/// The diagram of a report. A model that deadlocks has no limit to mark, and is drawn all the same.
fn svg(source: &Source) -> String {
    let outcome = with_progress("analysing", |watch| {
        Trial::usual(watch).outcome(&source.model.at_means())
    });
    let limit = outcome
        .ok()
        .flatten()
        .map(|outcome| outcome.bottlenecks)
        .unwrap_or_default();
    let (drawing, caption) = study::diagram::of(&source.model, &limit);
    source.note_if(
        source.model.node_count() > study::diagram::MOST_SHAPES,
        &caption,
    );
    svg_diagram::file(&drawing)
}

fn notation_of(path: &Path) -> Notation {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("svg") => Notation::Svg,
        Some("dot" | "gv") => Notation::Dot,
        Some("mmd" | "mermaid") => Notation::Mermaid,
        _ => Notation::Yaml,
    }
}

/// Prints or writes the example of that `name`, or lists them all.
pub fn examples(name: Option<&str>, output: Option<&Path>, out: &mut dyn Write) -> CommandResult {
    let Some(name) = name else {
        return list_examples(out);
    };
    let text = examples::find(name)?.text.as_bytes();
    match output {
        Some(path) => {
            refuse_import_name(path)?;
            atomic::write(path, text, Replacing::Nothing)?;
        }
        None => out.write_all(text)?,
    }
    Ok(())
}

fn list_examples(out: &mut dyn Write) -> CommandResult {
    for example in examples::ALL {
        let model = yaml::read(example.text)?;
        let title = model.about().name.as_deref().unwrap_or_default();
        writeln!(out, "{:18}{title}", example.name)?;
    }
    Ok(())
}

pub fn schema(out: &mut dyn Write) -> CommandResult {
    Ok(out.write_all(yaml::SCHEMA.as_bytes())?)
}

pub fn completions(shell: clap_complete::Shell, out: &mut dyn Write) -> CommandResult {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "taktline", &mut script);
    Ok(out.write_all(&script)?)
}

/// Prints the man page of the command of that `name`, or else the program's.
pub fn man(name: Option<&str>, out: &mut dyn Write) -> CommandResult {
    let mut page = Cli::command().disable_help_subcommand(true);
    page.build();
    if let Some(name) = name {
        let Some(command) = page.find_subcommand(name) else {
            let name = quoted(name);
            return Err(Failure::usage(format!(
                "there is no command {name}; `taktline --help` lists them"
            )));
        };
        page = command.clone();
    }
    Ok(clap_mangen::Man::new(page).render(out)?)
}
