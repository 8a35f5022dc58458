//! Columns that tell the order of the tasks in a form that we cannot read, such as "once A is done".
//!
//! To ignore such a column would silently turn a network into a serial line.

use super::Columns;
use super::trial::{MOST_TRIED, RowNames};
use crate::error::Error;
use crate::formats::sheet::Cell;
use crate::formats::tasks::Role;
use crate::formats::tasks::links::Directory;
use crate::formats::tasks::refusal::Refusal;
use crate::formats::tasks::words::{Meaning, is_no_link};

/// Refuses a table that has such a column. It is called before the rows are taken for a serial line.
pub fn check_no_links_are_missed(columns: &Columns) -> Result<(), Refusal> {
    let RowNames { written, derived } = RowNames::of(columns, &columns.sample);
    let mut directories: Vec<Directory> = written.into_iter().map(|(_, names)| names).collect();
    directories.extend(derived.into_iter().take(2));
    let suspect = columns
        .free()
        .into_iter()
        .filter(|&it| {
            !matches!(
                columns.header.meaning(it),
                Meaning::Unrelated | Meaning::People
            )
        })
        .take(MOST_TRIED)
        .find(|&column| {
            directories
                .iter()
                .any(|names| tells_of_order(columns, column, names))
        });
    let Some(column) = suspect else {
        return Ok(());
    };
    let error = Error::new(
        format!(
            "{} seems to name other rows, but its cells are no lists of tasks",
            columns.header.label(column)
        ),
        "if it gives their order, write only the names there, as in `a; b`",
    );
    let proposal = columns.propose(Role::Ignore, column, "if the rows are a serial line");
    Err(Refusal::from(error).proposing([proposal]))
}

/// Whether most cells mention other rows, all in one direction, and not always the nearest row.
fn tells_of_order(columns: &Columns, column: usize, names: &Directory) -> bool {
    let mut mentioning_cells = 0;
    let mut is_more_than_numbers = false;
    let mut distances: Vec<isize> = Vec::new();
    for (own_row, cell) in columns.cells(column).enumerate() {
        if cell.is_blank() || is_no_link(&cell.text) {
            continue;
        }
        let mut others = names.rows_mentioned_in(&cell.text);
        others.retain(|&row| row != own_row);
        if others.is_empty() && cell.is_numeric() {
            return false;
        }
        mentioning_cells += usize::from(!others.is_empty());
        is_more_than_numbers |= others.len() > 1 || !cell.is_numeric();
        distances.extend(others.iter().map(|&row| row as isize - own_row as isize));
    }
    let mentions_no_row = |cell: Option<&Cell>| {
        cell.is_some_and(|cell| names.rows_mentioned_in(&cell.text).is_empty())
    };
    let has_end = mentions_no_row(columns.cells(column).next())
        || mentions_no_row(columns.cells(column).next_back());
    let points_one_way = distances
        .iter()
        .all(|it| it.signum() == distances[0].signum());
    let is_not_serial = distances.iter().any(|distance| distance.abs() > 1);
    let is_mostly_mentions = 3 * mentioning_cells >= 2 * columns.sample.len();
    is_mostly_mentions && has_end && points_one_way && is_more_than_numbers && is_not_serial
}
