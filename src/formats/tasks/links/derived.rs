//! Names that links may go by although no column has them as they are.

use super::Directory;
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::columns::Columns;

pub struct DerivedNames<'a> {
    pub directory: Directory<'a>,
    /// What the names are, for a note that starts with "the links go by".
    pub description: String,
    /// Whether the names are the positions of the rows, and so change when a row is left out.
    pub are_positions: bool,
}

/// The first column of names that holds numbers.
pub fn id_column(columns: &Columns) -> Option<usize> {
    columns
        .names
        .iter()
        .copied()
        .find(|&column| columns.is_numeric(column))
}

/// Links may say `Task 3` or `T3` where the column of ids says `3`. The first link shows the prefix.
pub fn ids_with_prefix<'a, 'c>(
    rows: &[&Row],
    id_column: usize,
    mut link_cells: impl Iterator<Item = &'c Cell>,
) -> Option<DerivedNames<'a>> {
    const LONGEST_PREFIX: usize = 20;
    let (prefix, _) =
        link_cells.find_map(|cell| cell.text.split_once(|c: char| c.is_ascii_digit()))?;
    if !(1..LONGEST_PREFIX).contains(&prefix.len()) {
        return None;
    }
    let names = rows
        .iter()
        .map(|row| format!("{prefix}{}", row.text(id_column)));
    Some(DerivedNames {
        directory: Directory::new(names),
        description: "the number after their first letters".to_owned(),
        are_positions: false,
    })
}

/// For a table with no ids: each part of the names that tells all rows apart, and last the positions
/// of the rows, counted from `first_position`.
pub fn derived_names<'a>(
    columns: &Columns,
    rows: &[&'a Row],
    first_position: usize,
) -> Vec<DerivedNames<'a>> {
    type PartOfName = fn(&str) -> &str;
    const PARTS: [(PartOfName, &str); 3] = [
        (first_word, "the first word of each name"),
        (code_in_brackets, "what each name has in brackets"),
        (number_at_end, "the number in each name"),
    ];
    let mut all = Vec::new();
    if let Some(&column) = columns.names.first() {
        for (part_of, description) in PARTS {
            let directory = Directory::new(rows.iter().map(|row| part_of(row.text(column))));
            if directory.unnamed_count() == 0 {
                let description = description.to_owned();
                all.push(DerivedNames {
                    directory,
                    description,
                    are_positions: false,
                });
            }
        }
    }
    let positions = (first_position..).take(rows.len());
    all.push(DerivedNames {
        directory: Directory::new(positions.map(|position| position.to_string())),
        description: format!("the tasks' positions, from {first_position}"),
        are_positions: true,
    });
    all
}

/// `A` for `A. Cut the boards`.
fn first_word(name: &str) -> &str {
    name.split([' ', '.', ':', ')']).next().unwrap_or_default()
}

/// `A` for `Cut the boards (A)`.
fn code_in_brackets(name: &str) -> &str {
    let opened = name
        .strip_suffix(')')
        .and_then(|start| start.rsplit_once('('));
    opened.map_or("", |(_, code)| code)
}

/// `7` for `Task 07`.
fn number_at_end(name: &str) -> &str {
    name.trim_start_matches(|c: char| !c.is_ascii_digit())
        .trim_start_matches('0')
}
