//! Which columns name the rows. A table often has several: an id, a code and a name.

use super::Columns;
use crate::formats::tasks::Role;
use crate::formats::tasks::words::{Meaning, rank};

const MOST_NAME_COLUMNS: usize = 5;
/// Names stand at the left, so only this many columns with unknown titles are looked at.
const MOST_TRIED: usize = 8;

/// Fills `Columns::names`: the user's columns first, then those with a title for a name. With
/// neither, it takes the columns that tell the rows apart.
pub fn assign(columns: &mut Columns) {
    let is_switched_off = columns.is_chosen(Role::Name) && columns.names.is_empty();
    if is_switched_off {
        return;
    }
    let titled = titled_as_names(columns);
    let has_titled_id = titled
        .iter()
        .any(|&column| is_titled_as_id(columns, column));
    let mut names = columns.names.clone();
    names.extend(titled);
    if names.is_empty() {
        names = by_contents(columns);
    } else if !has_titled_id {
        names.extend(untitled_id_before(columns, names[0]));
    }
    names.extend(untitled_outline_number(columns, &names));
    names.truncate(MOST_NAME_COLUMNS);
    for &column in &names {
        // A description that has to serve as the name keeps its own role.
        columns.roles[column].get_or_insert(Role::Name);
    }
    columns.names = names;
}

/// The columns with a title for a name or an id, best first.
fn titled_as_names(columns: &Columns) -> Vec<usize> {
    // A table with a plain `Time` uses plain titles, so there a plain `ID` beats a vague name.
    let has_usual_time = columns.first(Role::Time).is_some_and(|time| {
        let title = columns.header.title(time);
        title.role() == Some(Role::Time) && title.rank == rank::USUAL
    });
    let mut titled = columns.free_with(Meaning::Role(Role::Name));
    titled.sort_by_key(|&column| match columns.header.title(column).rank {
        rank::OTHER_NAME if !has_usual_time => rank::USUAL_ID - 1,
        rank => rank,
    });
    titled
}

fn is_titled_as_id(columns: &Columns, column: usize) -> bool {
    let rank = columns.header.title(column).rank;
    (rank::USUAL_ID..rank::OTHER_NAME).contains(&rank) || rank == rank::OTHER_ID
}

/// The first columns with unknown titles in which most rows have a text of their own.
fn untitled_and_distinct(columns: &Columns) -> Vec<usize> {
    let unknown = columns
        .free_with(Meaning::Unknown)
        .into_iter()
        .take(MOST_TRIED);
    unknown.filter(|&it| columns.tells_rows_apart(it)).collect()
}

/// Links may go by a column of ids whose title we do not know.
fn untitled_id_before(columns: &Columns, name: usize) -> Option<usize> {
    untitled_and_distinct(columns)
        .into_iter()
        .find(|&column| column < name && could_name_rows(columns, column))
}

fn by_contents(columns: &Columns) -> Vec<usize> {
    let distinct = untitled_and_distinct(columns);
    let worded = distinct
        .iter()
        .copied()
        .filter(|&it| !columns.is_numeric(it));
    let mut names: Vec<usize> = worded.take(2).collect();
    // Of two such columns, the first is usually a code and the second the name.
    names.reverse();

    let leftmost = columns
        .all()
        .take(MOST_TRIED)
        .find(|&it| !columns.is_empty(it));
    if let Some(column) = leftmost
        && columns.is_free(column)
        && columns.header.meaning(column) == Meaning::Unknown
        && could_name_rows(columns, column)
        && !names.contains(&column)
    {
        if distinct.contains(&column) && columns.is_numeric(column) {
            names.push(column);
        } else if columns.header.row.is_none() || names.is_empty() {
            // Its texts repeat, as the names do in a table with a row for each link.
            names.insert(0, column);
        }
    }
    if names.is_empty() {
        names.extend(columns.first(Role::Description));
    }
    names
}

/// Words may be names. Numbers may only if they count the rows, and are not the only numbers.
fn could_name_rows(columns: &Columns, column: usize) -> bool {
    if !columns.is_numeric(column) {
        return true;
    }
    let has_other_numbers = columns
        .all()
        .any(|it| it != column && columns.is_numeric(it));
    has_other_numbers && counts_up(columns, column)
}

/// Whether the column has whole numbers that rise, or that are 1 to n in some order.
fn counts_up(columns: &Columns, column: usize) -> bool {
    let numbers: Option<Vec<usize>> = columns
        .filled(column)
        .map(|cell| cell.text.parse().ok())
        .collect();
    numbers.is_some_and(|numbers| {
        numbers.is_sorted() || numbers.iter().all(|&number| number <= numbers.len())
    })
}

/// A column such as 1.1, 1.2, 2.1 looks like decimals, but only numbers the rows.
fn untitled_outline_number(columns: &Columns, names: &[usize]) -> Option<usize> {
    let mut numeric = columns.free_with(Meaning::Unknown);
    numeric.retain(|column| !names.contains(column) && columns.is_numeric(*column));
    let is_needed_as_time = |column: usize| {
        let mut others = numeric.iter().filter(|&&other| other != column);
        columns.main_time().is_none() && !others.any(|&other| columns.is_full(other))
    };
    numeric
        .iter()
        .copied()
        .take(MOST_TRIED)
        .find(|&column| counts_like_outline(columns, column) && !is_needed_as_time(column))
}

fn counts_like_outline(columns: &Columns, column: usize) -> bool {
    let levels_of = |text: &str| -> Option<Vec<u32>> {
        text.split('.').map(|level| level.parse().ok()).collect()
    };
    let numbers: Option<Vec<Vec<u32>>> = columns
        .cells(column)
        .map(|cell| levels_of(&cell.text))
        .collect();
    numbers.is_some_and(|numbers| {
        numbers.len() >= 3
            && numbers
                .iter()
                .any(|levels| levels[1..].iter().any(|&level| level > 0))
            && numbers
                .array_windows()
                .all(|[above, below]| follows_in_outline(above, below))
    })
}

/// After 1.2 may come 1.2.1, 1.3, 2 or 2.1: one level rises by 1 or is added, and the rest start anew.
fn follows_in_outline(above: &[u32], below: &[u32]) -> bool {
    let shared = above.iter().zip(below).take_while(|(a, b)| a == b).count();
    let Some((&changed, deeper)) = below[shared..].split_first() else {
        return false;
    };
    let before = above.get(shared).copied().unwrap_or(0);
    changed.checked_sub(before) == Some(1) && deeper.iter().all(|&level| level <= 1)
}
