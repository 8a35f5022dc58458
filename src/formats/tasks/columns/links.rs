//! Which columns list the predecessors or the successors of each task.

use super::Columns;
use super::trial::{MOST_TRIED, RowNames, Trial};
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Content, Row};
use crate::formats::tasks::Role;
use crate::formats::tasks::refusal::Refusal;
use crate::formats::tasks::words::{Meaning, is_no_link};

pub fn assign(columns: &mut Columns, rows: &[&Row], found: &mut Findings) -> Result<(), Refusal> {
    let mut guessed = Vec::new();
    if !columns.are_lists_chosen() && !columns.is_chosen(Role::From) {
        assign_by_title(columns);
        if !has_links(columns, rows, Role::Predecessors)
            && !has_links(columns, rows, Role::Successors)
        {
            ignore_untitled_counts(columns);
            guessed = assign_by_contents(columns, rows)?;
        }
    }
    keep_one_direction(columns, rows);
    extend_into_untitled_cells(columns, rows);

    let is_kept = |guess: &&Linking| columns.roles[guess.column] == Some(guess.role);
    if let Some(&Linking { column, role }) = guessed.iter().find(is_kept) {
        let which = if role == Role::Predecessors {
            "earlier"
        } else {
            "later"
        };
        let label = columns.header.label(column);
        found.tell(format!(
            "read {label} as {}: its cells name {which} rows",
            role.name()
        ));
    }
    Ok(())
}

fn has_links(columns: &Columns, rows: &[&Row], role: Role) -> bool {
    columns
        .with(role)
        .any(|column| rows.iter().any(|row| !row.cell(column).is_blank()))
}

fn assign_by_title(columns: &mut Columns) {
    for role in [Role::Predecessors, Role::Successors] {
        let mut titled = columns.free_with(Meaning::Role(role));
        // `After` may head a column of dates.
        titled.retain(|&column| columns.filled(column).all(|it| it.content != Content::Date));
        for &column in &titled {
            // In `#successors, successors` the first column only counts the second.
            let is_count = titled.contains(&(column + 1))
                && !columns.header.title(column).is_numbered()
                && counts_what_follows(columns, column);
            columns.roles[column] = Some(if is_count { Role::Ignore } else { role });
        }
    }
}

/// Some data sets with no header say how many links follow before they list them.
fn ignore_untitled_counts(columns: &mut Columns) {
    if columns.header.row.is_some() || columns.main_time().is_some() {
        return;
    }
    for column in columns.free() {
        if counts_what_follows(columns, column) {
            columns.roles[column] = Some(Role::Ignore);
        }
    }
}

/// Whether each cell of the column is the number of items in the rest of its row.
fn counts_what_follows(columns: &Columns, column: usize) -> bool {
    let is_count_in = |row: &&Row| {
        let later_cells = row.cells.iter().skip(column + 1);
        let items = later_cells.flat_map(|cell| cell.text.split([' ', ',', ';']));
        row.text(column).parse() == Ok(items.filter(|item| !item.is_empty()).count())
    };
    let is_after_name_and_time = column > 1;
    let is_ever_followed = columns
        .sample
        .iter()
        .any(|row| row.cells.len() > column + 1);
    is_after_name_and_time && is_ever_followed && columns.sample.iter().all(is_count_in)
}

/// A table may list every link twice, once from each end. The predecessors are read if it has any.
fn keep_one_direction(columns: &mut Columns, rows: &[&Row]) {
    let reads_successors = !has_links(columns, rows, Role::Predecessors)
        && (has_links(columns, rows, Role::Successors)
            || columns.first(Role::Predecessors).is_none());
    let unused_role = if reads_successors {
        Role::Predecessors
    } else {
        Role::Successors
    };
    let unused: Vec<usize> = columns.with(unused_role).collect();
    for column in unused {
        columns.roles[column] = None;
        columns.redundant.push(column);
    }
}

/// A list that is not in quotes runs on into the cells after it, which have no titles.
fn extend_into_untitled_cells(columns: &mut Columns, rows: &[&Row]) {
    let header = columns.header;
    for column in columns.all().skip(1) {
        let role_before = columns.roles[column - 1];
        if !role_before.is_some_and(Role::lists_links) || !columns.is_free(column) {
            continue;
        }
        let is_past_titles = header
            .titles
            .iter()
            .skip(column)
            .all(|it| it.text.is_empty());
        let runs_on = is_past_titles
            || (header.text(column).is_empty() && is_filled_only_after(rows, column, column - 1));
        let may_be_time =
            columns.main_time().is_none() && columns.is_numeric(column) && columns.is_full(column);
        // Beside the column that the user has chosen may stand other figures, such as a variance.
        if runs_on && !may_be_time && !is_beside_chosen_list(columns, column) {
            columns.roles[column] = role_before;
        }
    }
}

/// Some task has no links, so a column that is full cannot be the rest of a list.
fn is_beside_chosen_list(columns: &Columns, column: usize) -> bool {
    columns.are_lists_chosen() && columns.is_full(column)
}

fn is_filled_only_after(rows: &[&Row], column: usize, before: usize) -> bool {
    rows.iter()
        .all(|row| row.cell(column).is_blank() || !row.cell(before).is_blank())
}

/// A column that was found to list links.
#[derive(Clone, Copy)]
struct Linking {
    column: usize,
    role: Role,
}

/// With no title for links, tries each column as if it had them, and sees whether it names rows.
fn assign_by_contents(columns: &mut Columns, rows: &[&Row]) -> Result<Vec<Linking>, Refusal> {
    let candidates = candidates(columns);
    if candidates.is_empty() || columns.link_columns.is_some() {
        return Ok(Vec::new());
    }
    let names = RowNames::of(columns, rows);
    let mut linking: Vec<Linking> = Vec::new();
    for column in candidates {
        let Some(trial) = names.best_trial(column, rows) else {
            continue;
        };
        let role = trial.role();
        let continues_last = linking.last().is_some_and(|last| {
            last.column + 1 == column
                && last.role == role
                && trial.resolved > 0
                && trial.unresolved == 0
                && is_filled_only_after(rows, column, last.column)
        });
        if !continues_last {
            if !starts_list(columns, column, trial) {
                continue;
            }
            if let Some(rival) = linking.iter().find(|other| other.role == role) {
                return Err(columns.ask_which(role, &[rival.column, column]));
            }
        }
        linking.push(Linking { column, role });
    }
    for &Linking { column, role } in &linking {
        columns.roles[column] = Some(role);
        columns.names.retain(|&name| name != column);
    }
    Ok(linking)
}

/// The columns that might list links, whatever their titles say.
fn candidates(columns: &Columns) -> Vec<usize> {
    let has_entries = |column| {
        let is_entry = |cell: &Cell| !is_no_link(&cell.text) || &*cell.text == "0";
        columns.filled(column).any(is_entry)
    };
    let has_words = |column| columns.filled(column).any(|cell| cell.roughly().is_none());

    let mut candidates = columns.free();
    // Plain numbers name rows by chance, so under a known title they are never links.
    candidates.retain(|&column| {
        let is_open = matches!(
            columns.header.meaning(column),
            Meaning::Unknown | Meaning::Links | Meaning::Role(Role::From | Role::To)
        );
        is_open || has_words(column)
    });
    candidates.extend(
        doubtful_names(columns)
            .into_iter()
            .filter(|&it| has_words(it)),
    );
    candidates.retain(|&column| has_entries(column));
    candidates.truncate(MOST_TRIED);
    candidates
}

/// A column titled `Required tasks` or `Notes` was taken for names or a description, but may list links.
fn doubtful_names(columns: &Columns) -> Vec<usize> {
    let leftmost = columns.names.iter().copied().min();
    let mut doubtful = columns.names.clone();
    doubtful.retain(|&column| {
        let is_best = column == columns.names[0];
        let is_titled = columns.header.meaning(column) != Meaning::Unknown;
        Some(column) != leftmost && !(is_best && is_titled)
    });
    doubtful.extend(columns.first(Role::Description));
    doubtful
}

fn starts_list(columns: &Columns, column: usize, trial: Trial) -> bool {
    let is_titled_as_links = columns.header.meaning(column) == Meaning::Links;
    if !(trial.shows_links() || (is_titled_as_links && trial.resolved > 0)) {
        return false;
    }
    // Where the times are still to be found, the only column of numbers must be those.
    let could_be_time =
        |&other: &usize| other != column && columns.is_numeric(other) && columns.is_full(other);
    let is_needed_as_time = columns.main_time().is_none()
        && trial.is_all_numbers
        && !columns.free().iter().any(could_be_time);
    // Cells past the last title belong to the column before them, and share its fate.
    let title_count = columns.header.titles.len();
    let is_spilled =
        (1..=column).contains(&title_count) && columns.roles[title_count - 1].is_none();
    !is_needed_as_time && !is_spilled
}
