//! Rows with more cells than the header.
//!
//! A comma outside quotes, as in `2,5`, pushes the cells after it to the right. Such a row would be
//! read with wrong values, so it is refused.

use crate::error::{Error, Place};
use crate::formats::sheet::Row;
use crate::formats::tasks::Role;
use crate::formats::tasks::columns::Columns;
use crate::formats::tasks::refusal::Refusal;

pub fn check_widths(tasks: &[&Row], columns: &Columns, header_row: &Row) -> Result<(), Refusal> {
    let title_count = columns.header.titles.len().max(1);
    let role_of = |column: usize| columns.roles.get(column).copied().flatten();
    // A list of links in the last column may run on.
    if role_of(title_count - 1).is_some_and(Role::lists_links) {
        return Ok(());
    }
    // If the cells past the titles have a role, they belong there. But any text passes for names.
    match role_of(title_count) {
        None => {}
        Some(Role::Name) if !columns.is_chosen(Role::Name) => {}
        Some(_) => return Ok(()),
    }

    let narrowest_task = tasks.iter().map(|row| row.width).min().unwrap_or(0);
    let usual_width = narrowest_task.max(header_row.width);
    let is_too_wide = |row: &&&Row| {
        // The rows of a workbook have no width, and cannot slip.
        let has_extra_cell =
            header_row.width > 0 && row.cells.len() > header_row.width.max(title_count);
        // The cell that was pushed out may be empty. A name and a time alone cannot have slipped.
        let has_extra_delimiter = row.width > usual_width && row.cells.len() > 2;
        has_extra_cell || has_extra_delimiter
    };
    let Some(row) = tasks.iter().find(is_too_wide) else {
        return Ok(());
    };
    let error = Error::new(
        format!(
            "this row has {} cells, but the header has {}",
            row.width.max(row.cells.len()),
            header_row.cells.len()
        ),
        "put quotes around a cell with a comma in it, as in \"2,5\" or \"a,b\", or give the extra cell a header",
    );
    let proposal = columns.propose(
        Role::Ignore,
        title_count,
        "if the extra cell is only a remark",
    );
    Err(Refusal::from(error.at(Place::Row(row.number))).proposing([proposal]))
}
