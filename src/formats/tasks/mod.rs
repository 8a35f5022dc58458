//! Task tables: what the cells of a sheet mean.
//!
//! People lay out such tables in countless ways, so much is guessed, from the cells as well as from
//! the titles. Three rules keep guessing safe. Flags can overrule a guess. What was read is always
//! told. Where two readings fit equally well, the user is asked.
//!
//! Start at `steps`, which calls the other files in about this order:
//!
//! - `sheets`: finds the sheet that has the tasks.
//! - `header`: finds the row of titles.
//! - `columns`: gives each column a role.
//! - `values`: reads times and counts.
//! - `order`: finds the order of the tasks. The ways to write an order are in `links`.
//! - `rows`: tells the tasks from totals, headings and the like.
//! - `naming`: gives each task a name of its own.
//! - `predecessors`: checks the links of the tasks.
//! - `days`: checks that days and hours can be mixed.
//! - `nodes`: makes the model.
//! - `resources`, `standard_work` and `mix`: add its people, shared machines and products.
//! - `sharing`: notes a station, an operator or a machine that several tasks have.
//! - `record`: fills in the `TableReading`.
//! - `notes`: tells the user what was not read.
//!
//! The steps share these files:
//!
//! - `role`: what a column can mean.
//! - `choice`: one `--column` flag.
//! - `words`: what a title or a row's name suggests.
//! - `table`: a table once its columns and rows are understood.
//! - `reading`: how a table was read, as data and as one line of text.
//! - `refusal`: an error that shows the rows in question, and offers flags.
//! - `proposals`: the flags to offer for a row whose values cannot be read.
//!
//! A new kind of column needs a `Role`, its words in `words`, a rule in `columns::titled`, and its
//! use in `values::keys`. A table that is no plain list of tasks needs a file like `routing`, which takes
//! over after `values` where each row is a step of some product.

mod choice;
mod columns;
mod days;
mod header;
mod links;
mod mix;
mod naming;
mod nodes;
mod notes;
mod order;
mod predecessors;
mod proposals;
mod reading;
mod record;
mod refusal;
mod resources;
mod role;
mod routing;
mod rows;
mod sharing;
mod sheets;
mod standard_work;
mod steps;
mod table;
mod values;
mod words;

pub use choice::ColumnChoice;
pub use reading::TableReading;
pub use role::Role;
pub use sheets::is_recognised;

use super::sheet::workbook;
use super::{Findings, Options};
use crate::error::Result;
use crate::model::Model;
use refusal::Refusal;
use sheets::Source;

pub fn read_delimited(text: &str, options: &Options, found: &mut Findings) -> Result<Model> {
    read_or_explain(options, text.len(), found, |options, found| {
        let sheet = sheets::split_text(text, options)?;
        steps::read(&Source::of_text(&sheet), options, found)
    })
}

pub fn read_workbook(bytes: &[u8], options: &Options, found: &mut Findings) -> Result<Model> {
    const BYTES_OF_USUAL_CELL: usize = 8;
    let sheets = workbook::sheets(bytes)?;
    let rows = sheets.iter().flat_map(|sheet| &sheet.rows);
    let cells: usize = rows.map(|row| row.cells.len()).sum();
    read_or_explain(
        options,
        cells * BYTES_OF_USUAL_CELL,
        found,
        |options, found| steps::read(&Source::of_workbook(&sheets, options)?, options, found),
    )
}

/// Reads a table with `read`. If that refuses it, the error offers the flags with which it opens.
fn read_or_explain(
    options: &Options,
    table_bytes: usize,
    found: &mut Findings,
    read: impl Fn(&Options, &mut Findings) -> Result<Model, Refusal>,
) -> Result<Model> {
    let reread = |options: &Options| read(options, &mut Findings::default()).map(drop);
    read(options, found).map_err(|refusal| refusal.into_error(options, table_bytes, &reread))
}
