//! Results for people and for programs.
//!
//! Each command has a file or a folder here, with a type that implements [`Report`]. For people, a report is a document
//! of sentences, tables and charts, which says nothing about its layout. For programs, it is records.
//!
//! - `document` defines the blocks of a document, and `render` lays them out as text, HTML or Markdown.
//! - `data` defines the records, and writes them as JSON or CSV.
//! - `schedule` is no document. A schedule may be endless, so its rows are written as they come.
//! - `study` joins the documents of several commands into the file that the command `report` writes.
//! - `even_output` is the report of `linearize --method output`.
//!
//! Several reports share the following files, and the dashboard uses some of them too.
//!
//! - `amount` is a figure that knows whether it is proved, measured or simulated.
//! - `demand` sets the output against the shifts and the takt.
//! - `plant` has the tables, sentences and fields of a plant.
//! - `style` says which format is wanted, and how a number is shown.
//! - `phrases` puts a model's names, times and rates into words.
//! - `words` has the sentences that explain the analysis of a line.
//! - `plot` finds round numbers for the axis of a chart.

pub mod advise;
mod amount;
pub mod analyze;
pub mod balance;
pub mod compare;
mod data;
mod demand;
mod document;
pub mod even_output;
pub mod learn;
pub mod linearize;
mod phrases;
mod plant;
pub mod plot;
pub mod render;
pub mod schedule;
pub mod simulate;
pub mod size;
pub mod stations;
pub mod study;
mod style;
pub mod sweep;
pub mod words;

use std::io::{self, Write};

pub use amount::Amount;
use data::{CsvTable, Value};
pub use document::Align;
use document::Document;
pub use phrases::{Phrases, short_name, unit_of};
pub use render::Graphics;
pub use style::{Layout, Style};

/// The result of a command, in each of the forms that `--format` offers.
pub trait Report {
    /// The result for a person to read.
    fn document(&self, style: Style) -> Document;
    fn json(&self, style: Style) -> Value<'_>;
    fn csv(&self) -> CsvTable<'_>;
}

/// Writes a report in the layout of `style`.
pub fn write(
    out: &mut dyn Write,
    report: &dyn Report,
    style: Style,
    graphics: Graphics,
) -> io::Result<()> {
    match style.layout {
        Layout::Table => render::text(out, &report.document(style), graphics),
        Layout::Json => data::json::write(out, &report.json(style), style.exact),
        Layout::Csv => data::csv::write(out, report.csv(), style.exact),
    }
}
