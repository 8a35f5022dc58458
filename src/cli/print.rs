//! Printing a report, or the new model that a command has made.

use std::io::{self, IsTerminal, Write};

use super::args::Rework;
use super::files::Source;
use super::outcome::CommandResult;
use crate::formats::yaml;
use crate::model::Model;
use crate::report::{self, Graphics, Report, Style};
use crate::text::has_utf8_locale;

pub fn report(report: &dyn Report, style: Style, out: &mut dyn Write) -> CommandResult {
    let graphics = if io::stdout().is_terminal() && has_utf8_locale() {
        Graphics::Blocks
    } else {
        Graphics::Ascii
    };
    Ok(report::write(out, report, style, graphics)?)
}

/// Delivers what a command has made from `source`. With `-o` the new model goes to that file. With `--format yaml` it
/// takes the place of the report.
pub fn model_and_report(
    model: &Model,
    its_report: &dyn Report,
    source: &Source,
    args: &Rework,
    out: &mut dyn Write,
) -> CommandResult {
    if let Some(path) = &args.output {
        source.write_model(model, path)?;
    }
    match args.style() {
        Some(style) => report(its_report, style, out),
        None if args.output.is_some() => Ok(()),
        None => Ok(out.write_all(yaml::write(model).as_bytes())?),
    }
}
