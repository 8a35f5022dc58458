//! A column of stations, operators or machines that several tasks share.
//!
//! `Welder` in two rows may be one person or only a trade, so the model does not use such a column
//! unless the user says so. It still shows how the work is divided today.

use std::collections::HashMap;

use super::Role;
use super::naming::TaskNames;
use super::table::Table;
use crate::formats::{Findings, GivenStations};

/// Offers the flags that put such columns to use, and keeps the grouping of the best one.
pub fn offer_and_record(table: &Table, names: &TaskNames, found: &mut Findings) {
    let columns = table.columns;
    let mut shared: Vec<(usize, Role)> = Vec::new();
    for column in columns.all() {
        let role = match columns.roles[column] {
            None | Some(Role::Name) => columns.header.title(column).plant_role(),
            given => given,
        };
        if let Some(role @ (Role::By | Role::At)) = role
            && Some(column) != names.column
            && groups(table, names, column)
                .iter()
                .any(|tasks| tasks.len() > 1)
        {
            shared.push((column, role));
        }
    }
    for &(column, role) in &shared {
        if columns.is_chosen(role) || columns.first(role).is_some() {
            continue;
        }
        let condition = match role {
            Role::By => "if each is one person",
            _ => "if each does one task at a time",
        };
        found.tell(format!(
            "several tasks have the same {}, but do not wait for each other; add {}",
            columns.header.label(column),
            columns.propose(role, column, condition).spelled()
        ));
    }

    // A balance is of stations first, and then of people.
    shared.sort_by_key(|&(column, role)| {
        (
            !columns.header.title(column).is_of_station(),
            role != Role::By,
        )
    });
    if let Some(&(column, _)) = shared.first() {
        found.stations = Some(GivenStations {
            title: columns.header.text(column).to_owned(),
            tasks: groups(table, names, column),
        });
    }
}

/// The names of the tasks for each text in a column. A blank cell continues the group above it.
fn groups(table: &Table, names: &TaskNames, column: usize) -> Vec<Vec<String>> {
    let mut groups: Vec<Vec<String>> = Vec::new();
    if table.columns.is_empty(column) {
        return groups;
    }
    let mut positions: HashMap<&str, usize> = HashMap::new();
    let mut text = "";
    for task in table.tasks() {
        let cell = table.rows[task].cell(column);
        if !cell.is_blank() {
            text = &cell.text;
        }
        let position = *positions.entry(text).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Vec::new());
        }
        groups[position].push(names.by_row[task].clone());
    }
    groups
}
