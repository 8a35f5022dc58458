//! A sheet and its rows. Empty rows are not stored, so a stray cell far down costs nothing.

use std::sync::LazyLock;

use super::cell::{Cell, Content};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::quoted;

/// How many rows of titles and remarks may stand above a table's header.
pub const ROWS_ABOVE_HEADER: usize = 100;
/// A row for each node of the largest model, and room for other rows above and below them.
const MOST_ROWS: usize = limits::NODES + 2 * ROWS_ABOVE_HEADER;
/// The most cells in all sheets of one file.
pub const MOST_CELLS: usize = 3_000_000;

/// A row that has at least one filled cell.
#[derive(Debug, Default)]
pub struct Row {
    /// The row's number in the file, counted from 1.
    pub number: usize,
    /// The cells up to the last filled one. Columns are counted from 0.
    pub cells: Vec<Cell>,
    /// In a text file, how many cells the row has, with the empty ones at its end.
    pub width: usize,
    pub is_hidden: bool,
}

impl Row {
    /// The cell in a column. Past the end of the row, it is an empty one.
    pub fn cell(&self, column: usize) -> &Cell {
        static EMPTY: LazyLock<Cell> = LazyLock::new(Cell::default);
        self.cells.get(column).unwrap_or(&EMPTY)
    }

    pub fn text(&self, column: usize) -> &str {
        &self.cell(column).text
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.cells.iter().filter(|cell| !cell.text.is_empty())
    }

    /// The cell in a column, or an error if it is a formula whose value the file does not know.
    pub fn known(&self, column: usize) -> Result<&Cell> {
        let cell = self.cell(column);
        match cell.content {
            Content::Error => Err(Error::new(
                format!(
                    "cell {} holds the error {}",
                    self.address(column),
                    quoted(&cell.text)
                ),
                "correct its formula, or type the value",
            )),
            Content::Unsaved => Err(Error::new(
                format!(
                    "cell {} is a formula with no saved result",
                    self.address(column)
                ),
                "open the workbook in a spreadsheet program, and save it",
            )),
            _ => Ok(cell),
        }
    }

    /// The name that a spreadsheet gives a cell, such as `C7`.
    fn address(&self, column: usize) -> String {
        format!("{}{}", column_letters(column), self.number)
    }

    fn set(&mut self, column: usize, cell: Cell, usage: &mut Usage) -> Result<()> {
        // The empty cells on the way to a far column take memory too.
        let new_cells = (column + 1).saturating_sub(self.cells.len());
        usage.add(new_cells.max(1), cell.text.len())?;
        if new_cells > 0 {
            self.cells.resize(column + 1, Cell::default());
        }
        self.cells[column] = cell;
        Ok(())
    }
}

/// `A` for column 0, `Z` for column 25, then `AA`, and so on.
fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.to_string()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
}

/// Cells that are merged downwards in one column. The rows are given by their numbers.
#[derive(Clone, Copy)]
pub struct Merge {
    pub first_row: usize,
    pub last_row: usize,
    pub column: usize,
}

#[derive(Debug, Default)]
pub struct Sheet {
    pub name: String,
    /// The rows that are not empty, from the top down.
    pub rows: Vec<Row>,
    /// Whether the workbook hides this sheet from its user.
    pub is_hidden: bool,
}

impl Sheet {
    /// Adds a cell. The cells must come row by row, from the top down.
    pub fn put(
        &mut self,
        row_number: usize,
        column: usize,
        cell: Cell,
        usage: &mut Usage,
    ) -> Result<()> {
        if cell.text.is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|row| row.number != row_number) {
            self.rows.push(Row {
                number: row_number,
                ..Row::default()
            });
        }
        if self.rows.len() > MOST_ROWS {
            return Err(limits::too_many_nodes());
        }
        let last = self.rows.len() - 1;
        self.rows[last].set(column, cell, usage)
    }

    /// Copies the top cell of a merge into the rows below it, since the user sees it in each.
    pub fn merge(&mut self, merge: Merge, usage: &mut Usage) -> Result<()> {
        let Some(top) = self.index_of_row(merge.first_row) else {
            return Ok(());
        };
        let mut copy = self.rows[top].cell(merge.column).clone();
        if copy.text.is_empty() {
            return Ok(());
        }
        copy.is_merged = true;
        for row in &mut self.rows[top + 1..] {
            if row.number > merge.last_row {
                break;
            }
            row.set(merge.column, copy.clone(), usage)?;
        }
        Ok(())
    }

    pub fn hide_row(&mut self, row_number: usize) {
        if let Some(index) = self.index_of_row(row_number) {
            self.rows[index].is_hidden = true;
        }
    }

    /// The same cells with rows and columns exchanged, for a table whose header runs downwards.
    pub fn turned(&self) -> Result<Self> {
        let mut turned = Self::default();
        let mut usage = Usage::default();
        let width = self.rows.iter().map(|row| row.cells.len()).max();
        for column in 0..width.unwrap_or(0) {
            for (index, row) in self.rows.iter().enumerate() {
                turned.put(column + 1, index, row.cell(column).clone(), &mut usage)?;
            }
        }
        Ok(turned)
    }

    fn index_of_row(&self, row_number: usize) -> Option<usize> {
        self.rows
            .binary_search_by_key(&row_number, |row| row.number)
            .ok()
    }
}

/// The cells and the bytes of text that all sheets of a file have taken so far.
///
/// A small file can stand for a huge table, by packing or by repeating, so the limit on the size
/// of a file is not enough.
#[derive(Default)]
pub struct Usage {
    cells: usize,
    bytes: usize,
}

impl Usage {
    /// Counts more cells and bytes, and refuses the file once either is over its limit.
    pub fn add(&mut self, cells: usize, bytes: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(bytes);
        if self.cells > MOST_CELLS {
            return Err(Error::new(
                "the table is over the limit of 3,000,000 cells",
                "delete the columns that are not needed",
            ));
        }
        if self.bytes > limits::FILE_BYTES {
            return Err(limits::too_large("once unpacked, the table"));
        }
        Ok(())
    }
}
