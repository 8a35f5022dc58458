//! OpenDocument's `.ods`.
//!
//! The XML is read as a stream, because a row or a cell may say that it repeats a million times.
//! Empty ones then cost nothing, and filled ones are counted against the limits.
//!
//! This file follows the tables and their rows.
//!
//! - `cell` reads one cell.
//! - `styles` finds which sheets are hidden, and which numbers are shown scaled.

mod cell;
mod styles;

use super::MOST_SHEETS;
use super::archive::Archive;
use super::xml::{Element, Markup, walk};
use crate::error::Result;
use crate::formats::sheet::grid::Merge;
use crate::formats::sheet::{Cell, Sheet, Usage};
use cell::OpenCell;
use styles::Styles;

/// The part of the archive that has the cells.
pub const CONTENT_PART: &str = "content.xml";
/// Elements outside the cells that hold tables which are no sheets.
const NOT_SHEETS: [&str; 3] = ["shapes", "dde-links", "tracked-changes"];

pub fn sheets(archive: &mut Archive) -> Result<Vec<Sheet>> {
    let content = archive.part(CONTENT_PART)?;
    let mut reader = Reader::default();
    reader.styles.read(&archive.part("styles.xml")?)?;
    reader.styles.read(styles::part_before_body(&content))?;
    walk(&content, |markup| reader.visit(markup))?;
    let mut sheets = reader.sheets;
    sheets.sort_by_key(|sheet| sheet.is_hidden);
    sheets.truncate(MOST_SHEETS);
    Ok(sheets)
}

#[derive(Default)]
struct Reader {
    styles: Styles,
    sheets: Vec<Sheet>,
    usage: Usage,
    table: OpenTable,
    row: OpenRow,
    cell: Option<OpenCell>,
    /// How many elements are open inside one that is being skipped, with that one.
    skipped_depth: usize,
}

#[derive(Default)]
struct OpenTable {
    sheet: Sheet,
    /// How many rows have been closed, the empty ones too.
    rows_done: usize,
    columns: Vec<ColumnRun>,
    merges: Vec<Merge>,
}

/// Neighbouring columns with one style for the cells that name none of their own.
struct ColumnRun {
    /// The first column after the run.
    end: usize,
    cell_style: Option<String>,
}

#[derive(Default)]
struct OpenRow {
    repeats: usize,
    is_hidden: bool,
    next_column: usize,
    /// The filled cells, each with its column.
    cells: Vec<(usize, Cell)>,
}

impl Reader {
    fn visit(&mut self, markup: Markup) -> Result<()> {
        if self.skips(markup) {
            return Ok(());
        }
        match markup {
            Markup::Open("table", element) => self.open_table(element),
            Markup::Open("table-column", element) => self.add_columns(element),
            Markup::Open("table-row", element) => self.open_row(element),
            Markup::Open("table-cell" | "covered-table-cell", element) => self.open_cell(element),
            Markup::Close("table-cell" | "covered-table-cell") => self.close_cell()?,
            Markup::Close("table-row") => self.close_row()?,
            Markup::Close("table") => self.close_table()?,
            _ => {
                if let Some(cell) = &mut self.cell {
                    cell.visit(markup);
                }
            }
        }
        Ok(())
    }

    /// Whether this markup belongs to a comment, a drawing or anything else that only lies on top
    /// of the cells.
    fn skips(&mut self, markup: Markup) -> bool {
        let is_skipping = self.skipped_depth > 0;
        match markup {
            Markup::Open(name, _) if is_skipping || !self.is_wanted(name) => {
                self.skipped_depth += 1;
                return true;
            }
            Markup::Close(_) if is_skipping => self.skipped_depth -= 1,
            _ => {}
        }
        is_skipping
    }

    fn is_wanted(&self, element_name: &str) -> bool {
        match &self.cell {
            Some(cell) => cell.is_own_text(element_name),
            None => !NOT_SHEETS.contains(&element_name),
        }
    }

    fn open_table(&mut self, element: Element) {
        self.table = OpenTable::default();
        self.table.sheet.name = element.attribute("name").unwrap_or_default();
        if let Some(style) = element.attribute("style-name") {
            self.table.sheet.is_hidden = self.styles.hides_table(&style);
        }
    }

    fn add_columns(&mut self, element: Element) {
        let start = self.table.columns.last().map_or(0, |run| run.end);
        self.table.columns.push(ColumnRun {
            end: start + count(element, "number-columns-repeated"),
            cell_style: element.attribute("default-cell-style-name"),
        });
    }

    fn open_row(&mut self, element: Element) {
        let visibility = element.attribute("visibility");
        self.row = OpenRow {
            repeats: count(element, "number-rows-repeated"),
            is_hidden: visibility.is_some_and(|it| it != "visible"),
            ..OpenRow::default()
        };
    }

    fn open_cell(&mut self, element: Element) {
        let rows_spanned = count(element, "number-rows-spanned");
        if rows_spanned > 1 {
            self.table.merges.push(Merge {
                first_row: self.table.rows_done + 1,
                last_row: self.table.rows_done + rows_spanned,
                column: self.row.next_column,
            });
        }
        self.cell = Some(OpenCell::new(element));
    }

    fn close_cell(&mut self) -> Result<()> {
        let Some(open) = self.cell.take() else {
            return Ok(());
        };
        let first_column = self.row.next_column;
        self.row.next_column += open.repeats;
        let cell = open.typed(&self.styles, self.table.cell_style(first_column));
        if cell.text.is_empty() {
            return Ok(());
        }
        // The copies are counted before they are made, since there may be billions of them.
        let copies = open.repeats - 1;
        let copied_bytes = copies.saturating_mul(cell.text.len());
        self.usage.add(copies, copied_bytes)?;
        for column in first_column..self.row.next_column {
            self.row.cells.push((column, cell.clone()));
        }
        Ok(())
    }

    fn close_row(&mut self) -> Result<()> {
        let row = std::mem::take(&mut self.row);
        let first_number = self.table.rows_done + 1;
        self.table.rows_done += row.repeats;
        if row.cells.is_empty() {
            return Ok(());
        }
        let sheet = &mut self.table.sheet;
        for row_number in first_number..first_number + row.repeats {
            for (column, cell) in &row.cells {
                sheet.put(row_number, *column, cell.clone(), &mut self.usage)?;
            }
            if row.is_hidden {
                sheet.hide_row(row_number);
            }
        }
        Ok(())
    }

    fn close_table(&mut self) -> Result<()> {
        let mut table = std::mem::take(&mut self.table);
        for merge in table.merges {
            table.sheet.merge(merge, &mut self.usage)?;
        }
        self.sheets.push(table.sheet);
        Ok(())
    }
}

impl OpenTable {
    fn cell_style(&self, column: usize) -> Option<&str> {
        let run = self.columns.partition_point(|run| run.end <= column);
        self.columns.get(run)?.cell_style.as_deref()
    }
}

/// An attribute that counts repeats. It is 1 where it is missing.
fn count(element: Element, attribute: &str) -> usize {
    let count: u32 = element.number(attribute).unwrap_or(1);
    count.max(1) as usize
}
