//! The roles that the user gives with `--column`.

use std::ops::RangeInclusive;

use super::Columns;
use crate::error::{Error, Result};
use crate::formats::tasks::choice::names_title;
use crate::formats::tasks::{ColumnChoice, Role};
use crate::text::quoted;

/// A later flag wins over an earlier one for the same column, or for a role that takes one column.
pub fn assign(columns: &mut Columns, choices: &[ColumnChoice]) -> Result<()> {
    for choice in choices {
        let role = choice.role;
        let named = named_columns(columns, choice)?;
        if named.len() > 1 && !role.takes_several() {
            return Err(too_many_columns(columns, role, &named));
        }
        if named.is_empty() || !role.takes_several() {
            for earlier in columns.roles.iter_mut().filter(|it| **it == Some(role)) {
                *earlier = None;
            }
        }
        for &column in &named {
            columns.roles[column] = Some(role);
            // The order of the names matters, since the first one that is unique names the tasks.
            if role == Role::Name && !columns.names.contains(&column) {
                columns.names.push(column);
            }
        }
        let roles = &columns.roles;
        columns
            .names
            .retain(|&name| roles[name] == Some(Role::Name));
        columns.chosen_roles.push(role);
    }
    Ok(())
}

/// The columns that one flag names. A whole title wins over any other reading of its text.
fn named_columns(columns: &Columns, choice: &ColumnChoice) -> Result<Vec<usize>> {
    if let Some(column) = by_title(columns, &choice.header) {
        return Ok(vec![column]);
    }
    if choice.header.eq_ignore_ascii_case(ColumnChoice::NONE) {
        return Ok(Vec::new());
    }
    let mut named = Vec::new();
    for item in choice.items() {
        if let Some(column) = find(columns, choice.role, item) {
            named.push(column);
        } else if let Some(range) = find_range(columns, choice.role, item) {
            named.extend(range);
        } else {
            return Err(no_such_column(columns, item));
        }
    }
    Ok(named)
}

fn find(columns: &Columns, role: Role, word: &str) -> Option<usize> {
    let word = word.trim();
    by_title(columns, word)
        .or_else(|| by_number(columns, word))
        .or_else(|| by_subtitle(columns, role, word))
}

/// Reads `3..5` or `Manual..Walk`.
fn find_range(columns: &Columns, role: Role, item: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = item.split_once("..")?;
    let range = find(columns, role, first)?..=find(columns, role, last)?;
    if range.is_empty() {
        return None;
    }
    Some(range)
}

fn by_title(columns: &Columns, word: &str) -> Option<usize> {
    if word.is_empty() {
        return None;
    }
    let has_title = |&column: &usize| names_title(word, columns.header.text(column));
    columns.all().find(has_title)
}

/// Reads `3` or `#3`, counted from 1.
fn by_number(columns: &Columns, word: &str) -> Option<usize> {
    let number: usize = word.trim_start_matches('#').parse().ok()?;
    let column = number.checked_sub(1)?;
    if !columns.all().contains(&column) {
        return None;
    }
    Some(column)
}

/// In a header of two rows the lower word alone will do. The header has given such a title the role.
fn by_subtitle(columns: &Columns, role: Role, word: &str) -> Option<usize> {
    let start = format!("{} ", word.to_lowercase());
    columns.all().find(|&column| {
        let title = columns.header.title(column);
        title.role() == Some(role) && title.text.to_lowercase().starts_with(&start)
    })
}

fn no_such_column(columns: &Columns, item: &str) -> Error {
    let all: Vec<usize> = columns.all().collect();
    Error::new(
        format!("there is no column {}", quoted(item)),
        format!(
            "give a header or a column's number; the columns are {}",
            columns.labels(&all)
        ),
    )
}

fn too_many_columns(columns: &Columns, role: Role, named: &[usize]) -> Error {
    Error::new(
        format!(
            "{} cannot all be the {}",
            columns.labels(named),
            role.name()
        ),
        format!("give --column {}= one column", role.name()),
    )
}
