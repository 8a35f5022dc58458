//! Task tables: one operation in each row, under a header row.

mod body;
mod columns;
mod delimited;
mod numbers;
mod predecessors;
mod tasks;
mod xlsx;

pub use columns::ColumnChoice;

use super::Options;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::Model;
use crate::text::{listed, quoted};
use columns::Header;

/// Title rows above the header that are looked through.
const ROWS_ABOVE_HEADER: usize = 100;
const MOST_CELLS: usize = 3_000_000;

/// A row that is not empty, with its number in the file and its cells trimmed.
#[derive(Debug)]
struct Row {
    number: usize,
    cells: Vec<String>,
    /// The cells that the file has for it, empty ones at the end included.
    width: usize,
}

impl Row {
    fn cell(&self, column: Option<usize>) -> &str {
        column.and_then(|column| self.cells.get(column)).map_or("", String::as_str)
    }
}

/// Gathers rows within the limits.
#[derive(Default)]
struct Rows {
    rows: Vec<Row>,
    cells: usize,
    bytes: usize,
}

impl Rows {
    /// Cells come row by row, from left to right.
    fn put(&mut self, number: usize, column: usize, text: &str) -> Result<()> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\x1a' | '\u{200b}' | '\u{feff}'));
        if text.is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|row| row.number != number) {
            self.rows.push(Row { number, cells: Vec::new(), width: 0 });
        }
        if self.rows.len() > limits::NODES + 2 * ROWS_ABOVE_HEADER {
            return Err(limits::too_many_nodes());
        }
        let Some(Row { cells, .. }) = self.rows.last_mut() else { return Ok(()) };
        self.cells += (column + 1).saturating_sub(cells.len());
        self.bytes += text.len();
        check_cells(self.cells)?;
        if self.bytes > limits::FILE_BYTES {
            return Err(limits::too_large("once unpacked, the table"));
        }
        cells.resize(cells.len().max(column + 1), String::new());
        text.clone_into(&mut cells[column]);
        Ok(())
    }
}

fn check_cells(count: usize) -> Result<()> {
    if count > MOST_CELLS {
        return Err(Error::new(
            "the table is over the limit of 3,000,000 cells",
            "delete the columns that are not needed",
        ));
    }
    Ok(())
}

pub fn is_recognised(text: &str, options: &Options) -> bool {
    delimited::delimiter(text, options).is_some()
        || super::decode::lines(text)
            .next()
            .is_some_and(|line| !line.contains([':', '#']) && line.contains([',', ';', '\t']))
}

pub fn read_delimited(text: &str, options: &Options, notes: &mut Vec<String>) -> Result<Model> {
    let rows = delimited::rows(text, options)?;
    tasks::model(&rows, Header::find(&rows, &options.columns)?, notes)
}

/// Reads the sheet that was asked for, or else the first one with a task table.
pub fn read_xlsx(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<Model> {
    let mut workbook = xlsx::Workbook::open(bytes)?;
    let names = workbook.sheet_names();
    let mut first_error = None;
    for name in names
        .iter()
        .filter(|name| options.sheet.as_ref().is_none_or(|wanted| wanted.to_lowercase() == name.to_lowercase()))
    {
        let rows = workbook.rows(name)?;
        match Header::find(&rows, &options.columns) {
            Ok(header) => {
                if names.len() > 1 && options.sheet.is_none() {
                    notes.push(format!("read the sheet {}; --sheet picks another", quoted(name)));
                }
                return tasks::model(&rows, header, notes);
            }
            Err(error) => drop(first_error.get_or_insert(error)),
        }
    }
    let remedy = format!("the sheets are {}", listed(names.iter().map(|name| quoted(name))));
    Err(first_error.unwrap_or_else(|| Error::new("the workbook has no such sheet", remedy)))
}
