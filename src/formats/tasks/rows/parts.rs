//! Rows that add up to one task, in a table with a column of categories.

use std::collections::HashMap;

use super::Purpose;
use crate::error::{Error, Result};
use crate::formats::sheet::Row;
use crate::formats::tasks::Role;
use crate::formats::tasks::columns::Columns;

/// The first row with a name stays a task, and the later ones become its parts. A row that leaves
/// the name blank belongs to the task above.
pub fn mark_parts(columns: &Columns, rows: &[&Row], purposes: &mut [Purpose]) {
    if columns.first(Role::Category).is_none() {
        return;
    }
    let Some(&name_column) = columns.names.first() else {
        return;
    };
    let mut first_with_name: HashMap<&str, usize> = HashMap::new();
    let mut name = "";
    for (index, row) in rows.iter().enumerate() {
        if purposes[index] != Purpose::Task {
            continue;
        }
        if !row.text(name_column).is_empty() {
            name = row.text(name_column);
        }
        let task = *first_with_name.entry(name).or_insert(index);
        if task != index {
            purposes[index] = Purpose::Part { task };
        }
    }
}

/// Only plain times are added up, so a part must have no other figure that would be lost.
pub fn check_part(columns: &Columns, part: &Row, task: &Row) -> Result<()> {
    for column in columns.all() {
        let would_be_lost = match columns.roles[column] {
            Some(
                Role::Sd
                | Role::Optimistic
                | Role::Likely
                | Role::Pessimistic
                | Role::Reading
                | Role::Manual
                | Role::Auto
                | Role::Walk
                | Role::Variant,
            ) => !part.cell(column).is_blank() || !task.cell(column).is_blank(),
            Some(
                Role::Machines
                | Role::Setup
                | Role::Buffer
                | Role::Stock
                | Role::Mtbf
                | Role::Mttr
                | Role::Uptime
                | Role::Yield
                | Role::Scrap
                | Role::Lot
                | Role::By
                | Role::At,
            ) => !part.cell(column).is_blank() && part.text(column) != task.text(column),
            _ => false,
        };
        if would_be_lost {
            return Err(Error::new(
                format!(
                    "its time adds up with that of row {}, but {} cannot be added up",
                    task.number,
                    columns.header.label(column)
                ),
                "give the task one row, or leave that column out with --column ignore=HEADER",
            ));
        }
    }
    Ok(())
}
