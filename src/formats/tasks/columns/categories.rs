//! Tables with several rows for each station, one for each kind of work, as a yamazumi chart has.
//!
//! Those rows add up to the station's time. A table with a row for each product looks the same, and
//! there a sum would be wrong. So we add up only where the cells name kinds of work, and else ask.

use std::collections::HashSet;

use super::Columns;
use crate::formats::tasks::Role;
use crate::formats::tasks::refusal::Proposal;
use crate::formats::tasks::words::is_kind_of_work;

pub fn assign(columns: &mut Columns) {
    if columns.is_chosen(Role::Category) {
        return;
    }
    let names_kinds_of_work = |&column: &usize| {
        let kinds = columns
            .filled(column)
            .filter(|it| is_kind_of_work(&it.text));
        2 * kinds.count() > columns.sample.len()
    };
    if let Some(column) = possible_categories(columns)
        .into_iter()
        .find(names_kinds_of_work)
    {
        columns.roles[column] = Some(Role::Category);
    }
}

/// What to offer for a table that is refused because its names repeat.
pub fn propose_categories(columns: &Columns) -> Vec<Proposal> {
    let condition = "to add up the rows that share a name";
    let possible = possible_categories(columns).into_iter().take(2);
    possible
        .map(|column| columns.propose(Role::Category, column, condition))
        .collect()
}

/// The columns of words that tell apart the rows which share a name.
fn possible_categories(columns: &Columns) -> Vec<usize> {
    let Some(&name) = columns.names.first() else {
        return Vec::new();
    };
    let rows = columns.sample.len();
    // If some column gives each row a name of its own, each row is a task.
    if columns
        .names
        .iter()
        .any(|&it| columns.distinct_count(it) == rows)
    {
        return Vec::new();
    }
    let completes_name = |&column: &usize| {
        let pairs = columns
            .sample
            .iter()
            .map(|row| (row.text(name), row.text(column)));
        pairs.collect::<HashSet<_>>().len() == rows
    };
    let mut possible = columns.free();
    possible.retain(|&column| columns.is_full(column) && !columns.is_numeric(column));
    possible.retain(completes_name);
    possible
}
