//! A table once it is understood: where it stands, and what its columns and rows are for.

use super::Role;
use super::columns::Columns;
use super::header::Header;
use super::order::Order;
use super::rows::{Purpose, Verdict};
use super::sheets::Source;
use super::values::Values;
use crate::formats::Options;
use crate::formats::sheet::Row;
use crate::time::Time;

/// Where in its file a table stands.
pub struct Frame<'a> {
    pub source: &'a Source<'a>,
    pub is_turned: bool,
    /// Every row of the sheet.
    pub sheet_rows: &'a [Row],
    pub header: &'a Header,
}

impl Frame<'_> {
    /// The index of the table's first row: its header, or else its first task.
    pub fn top(&self) -> usize {
        self.header.row.unwrap_or(self.header.body)
    }

    pub fn header_row(&self) -> Option<&Row> {
        self.header.row.map(|index| &self.sheet_rows[index])
    }
}

/// A table whose columns, links and rows are understood. A row is known by its index in `rows`.
pub struct Table<'a> {
    pub options: &'a Options,
    pub columns: &'a Columns<'a>,
    pub values: &'a Values<'a>,
    pub order: &'a Order<'a>,
    pub rows: &'a [&'a Row],
    pub verdict: Verdict,
}

impl Table<'_> {
    pub fn purpose(&self, row: usize) -> Purpose {
        self.verdict.purposes[row]
    }

    pub fn tasks(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.rows.len()).filter(|&row| self.purpose(row) == Purpose::Task)
    }

    pub fn task_count(&self) -> usize {
        self.tasks().count()
    }

    /// The tasks that a link to or from this row is about.
    pub fn tasks_meant_by(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        let rows = match self.purpose(row) {
            Purpose::Summary { end } => row..end,
            Purpose::MoreLinks { task } | Purpose::Part { task } => task..task + 1,
            _ => row..row + 1,
        };
        rows.filter(|&row| self.purpose(row) == Purpose::Task)
    }

    /// Whether `--rows` leaves out the row of the file just above this one.
    pub fn follows_unchosen_rows(&self, row: usize) -> bool {
        let above = self.rows[row].number - 1;
        self.options
            .rows
            .as_ref()
            .is_some_and(|chosen| !chosen.contains(above))
    }

    /// The takt that a row of the table gives.
    pub fn takt(&self) -> Option<Time> {
        let row = (0..self.rows.len()).find(|&row| self.purpose(row) == Purpose::Takt)?;
        self.values.time(self.rows[row], Role::Time).ok()?
    }
}
