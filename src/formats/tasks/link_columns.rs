//! Which columns have cells that name other rows.

use super::Role;
use super::columns::{Columns, looks_like_task};
use super::directory::{Directory, Unread};
use super::links::{derived_names, directory, id_column};
use super::vocabulary::{Meaning, is_no_link};
use crate::error::{Error, Result};
use crate::formats::Findings;
use crate::formats::sheet::{Content, Row};

/// How many columns with unknown titles are tried.
const MOST_TRIED: usize = 40;

/// What the cells of one column do, taken as links.
#[derive(Default, Clone, Copy)]
struct Trial {
    resolved: usize,
    unresolved: usize,
    roots: usize,
    backward: usize,
    forward: usize,
    to_itself: usize,
    is_all_numbers: bool,
}

impl Trial {
    fn of(column: usize, rows: &[&Row], names: &Directory) -> Self {
        let mut trial = Self {
            is_all_numbers: true,
            ..Self::default()
        };
        for (own, row) in rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.filled().count() > 1)
        {
            let cell = row.cell(column);
            match names.resolve(cell, own) {
                Ok(links) if links.is_empty() => trial.roots += 1,
                Ok(links) => {
                    trial.resolved += 1;
                    trial.is_all_numbers &= links.len() == 1 && cell.is_numeric();
                    trial.backward += links.iter().filter(|link| link.row < own).count();
                    trial.forward += links.iter().filter(|link| link.row > own).count();
                    trial.to_itself += links.iter().filter(|link| link.row == own).count();
                }
                Err(Unread::Refused(_)) => {
                    (trial.resolved, trial.is_all_numbers) = (trial.resolved + 1, false)
                }
                Err(_) => trial.unresolved += usize::from(looks_like_task(row)),
            }
            if trial.unresolved + trial.to_itself > 20 + trial.resolved || trial.resolved > 2_000 {
                break;
            }
        }
        trial
    }

    /// Small numbers name rows by chance, so they must fit without a flaw.
    fn shows_links(self) -> bool {
        let is_mostly_so = self.resolved >= self.unresolved && 4 * self.to_itself < self.resolved;
        // A cell that names no row may stand for none, if the others leave no doubt.
        let has_root = self.roots > 0
            || (self.unresolved > 0 && self.to_itself + self.backward.min(self.forward) == 0);
        self.resolved > 0
            && has_root
            && if self.is_all_numbers {
                self.is_flawless()
            } else {
                is_mostly_so
            }
    }

    fn is_flawless(self) -> bool {
        self.unresolved + self.to_itself == 0 && self.backward.min(self.forward) == 0
    }

    fn role(self) -> Role {
        if self.forward > self.backward {
            Role::Successors
        } else {
            Role::Predecessors
        }
    }
}

/// Gives the columns of links their roles.
pub fn find(columns: &mut Columns, rows: &[&Row], found: &mut Findings) -> Result<()> {
    for role in [Role::Predecessors, Role::Successors] {
        let is_settled =
            columns.is_chosen(Role::Predecessors) || columns.is_chosen(Role::Successors);
        let is_dates = |column| {
            columns
                .filled(column)
                .any(|cell| cell.content == Content::Date)
        };
        let titled = columns
            .free()
            .into_iter()
            .filter(|&(column, meaning)| meaning == Meaning::Role(role, 0) && !is_dates(column));
        let titled: Vec<usize> = titled
            .map(|(column, _)| column)
            .filter(|_| !is_settled)
            .collect();
        for &column in &titled {
            let is_count = titled.contains(&(column + 1))
                && !columns.header.titles[column].is_numbered()
                && counts_what_follows(columns, column);
            columns.roles[column] = Some(if is_count { Role::Ignore } else { role });
        }
    }
    let has_links = |columns: &Columns, role| {
        columns
            .with(role)
            .any(|it| rows.iter().any(|row| !row.cell(it).is_blank()))
    };
    if !has_links(columns, Role::Predecessors) && !has_links(columns, Role::Successors) {
        by_contents(columns, rows, found)?;
    }
    // Successors count only where there are no predecessors.
    let spare = if has_links(columns, Role::Predecessors)
        || !has_links(columns, Role::Successors) && columns.first(Role::Predecessors).is_some()
    {
        Role::Successors
    } else {
        Role::Predecessors
    };
    let spare: Vec<usize> = columns.with(spare).collect();
    spare
        .into_iter()
        .for_each(|column| columns.roles[column] = None);
    // A list may run on into the untitled cells after it.
    for column in 1..columns.roles.len() {
        let is_last_titled = columns
            .header
            .titles
            .iter()
            .skip(column)
            .all(|title| title.text.is_empty());
        let runs_on = is_last_titled
            || columns.header.text(column).is_empty()
                && rows
                    .iter()
                    .all(|row| row.cell(column).is_blank() || !row.cell(column - 1).is_blank());
        let may_be_time = columns.main_time().is_none()
            && columns.is_numeric(column)
            && columns.filled(column).count() == columns.sample.len();
        if runs_on
            && !may_be_time
            && columns.roles[column].is_none()
            && matches!(
                columns.roles[column - 1],
                Some(Role::Predecessors | Role::Successors)
            )
        {
            columns.roles[column] = columns.roles[column - 1];
        }
    }
    Ok(())
}

fn by_contents(columns: &mut Columns, rows: &[&Row], found: &mut Findings) -> Result<()> {
    for (column, _) in columns.free() {
        let is_bare = columns.header.row.is_none() && columns.main_time().is_none();
        if is_bare && counts_what_follows(columns, column) {
            columns.roles[column] = Some(Role::Ignore);
        }
    }
    let could_be = |&(column, meaning): &(usize, Meaning)| {
        let is_text = || columns.filled(column).any(|cell| cell.roughly().is_none());
        columns
            .filled(column)
            .any(|cell| !is_no_link(&cell.text) || &*cell.text == "0")
            && (matches!(
                meaning,
                Meaning::Unknown | Meaning::Links | Meaning::From | Meaning::To
            ) || is_text())
    };
    // A column headed `Required tasks` or `Notes` may be one too.
    let is_doubtful = |&it: &usize| {
        Some(&it) != columns.names.iter().min()
            && (it != columns.names[0] || columns.header.meaning(it) == Meaning::Unknown)
    };
    let named = columns
        .names
        .iter()
        .copied()
        .filter(is_doubtful)
        .chain(columns.first(Role::Description))
        .map(|it| (it, Meaning::Unrelated));
    let tried: Vec<(usize, Meaning)> = columns
        .free()
        .into_iter()
        .chain(named)
        .filter(could_be)
        .take(MOST_TRIED)
        .collect();
    if tried.is_empty() || columns.pairing.is_some() {
        return Ok(());
    }
    let directories: Vec<(usize, Directory)> = columns
        .names
        .iter()
        .map(|&it| (it, directory(rows, it)))
        .collect();
    let derived = if id_column(columns).is_some() {
        Vec::new()
    } else {
        derived_names(columns, rows, false)
    };
    let mut linked: Vec<(usize, Role)> = Vec::new();
    for (column, meaning) in tried {
        let trials = directories
            .iter()
            .filter(|(key, _)| *key != column)
            .map(|(_, names)| Trial::of(column, rows, names));
        let by_derived = derived
            .iter()
            .map(|(names, _)| Trial::of(column, rows, names));
        let trials = by_derived
            .filter(|trial| trial.is_flawless() && !trial.is_all_numbers)
            .chain(trials);
        let Some(trial) = trials.max_by_key(|trial| (trial.shows_links(), trial.resolved)) else {
            continue;
        };
        let continues = |&(before, _): &(usize, Role)| {
            before < column
                && rows
                    .iter()
                    .all(|row| row.cell(column).is_blank() || !row.cell(before).is_blank())
                && trial.resolved > 0
                && trial.unresolved == 0
        };
        // Where the time is still to be found, a full column of numbers is likelier to be that.
        let is_needed = columns.main_time().is_none()
            && trial.is_all_numbers
            && columns.free().iter().all(|&(other, _)| {
                other == column
                    || !columns.is_numeric(other)
                    || columns.filled(other).count() < columns.sample.len()
            });
        // Cells past the last title belong to the column before them.
        let titled = columns.header.titles.len();
        let is_spilled = (1..=column).contains(&titled) && columns.roles[titled - 1].is_none();
        match linked
            .last()
            .filter(|last| last.0 + 1 == column && continues(last) && trial.role() == last.1)
        {
            Some(&(_, role)) => linked.push((column, role)),
            None if (trial.shows_links() || meaning == Meaning::Links && trial.resolved > 0)
                && !is_needed
                && !is_spilled =>
            {
                if let Some(&(other, _)) = linked.iter().find(|&&(_, role)| role == trial.role()) {
                    return Err(columns.ambiguity(trial.role(), &[other, column]));
                }
                let way = if trial.role() == Role::Predecessors {
                    "earlier"
                } else {
                    "later"
                };
                found.tell(format!(
                    "read {} as {}: its cells name {way} rows",
                    columns.header.label(column),
                    trial.role().name()
                ));
                linked.push((column, trial.role()));
            }
            None => {}
        }
    }
    for (column, role) in linked {
        columns.roles[column] = Some(role);
        columns.names.retain(|&name| name != column);
    }
    Ok(())
}

/// Before the rows are taken for a serial line: no column may tell of another order in a form that we cannot read.
pub fn check_none_is_missed(columns: &Columns) -> Result<()> {
    let rows = &columns.sample;
    let mut directories: Vec<Directory> = columns
        .names
        .iter()
        .map(|&column| directory(rows, column))
        .collect();
    if id_column(columns).is_none() {
        directories.extend(
            derived_names(columns, rows, false)
                .into_iter()
                .map(|(names, _)| names)
                .take(2),
        );
    }
    let tells_order = |column: usize, names: &Directory| {
        let (mut distances, mut naming, mut is_more_than_numbers) = (Vec::new(), 0, false);
        for (own, cell) in columns
            .cells(column)
            .enumerate()
            .filter(|(_, cell)| !cell.is_blank() && !is_no_link(&cell.text))
        {
            let mut others = names.mentioned_in(&cell.text);
            others.retain(|&row| row != own);
            if others.is_empty() && cell.is_numeric() {
                return false;
            }
            naming += usize::from(!others.is_empty());
            is_more_than_numbers |= others.len() > 1 || !cell.is_numeric();
            distances.extend(others.iter().map(|&row| row as isize - own as isize));
        }
        let is_one_way = distances
            .iter()
            .all(|it| it.signum() == distances[0].signum());
        let has_a_root = [
            columns.cells(column).next(),
            columns.cells(column).next_back(),
        ]
        .into_iter()
        .flatten()
        .any(|cell| names.mentioned_in(&cell.text).is_empty());
        3 * naming >= 2 * rows.len()
            && is_one_way
            && has_a_root
            && is_more_than_numbers
            && distances.iter().any(|it| it.abs() > 1)
    };
    let mut unused = columns
        .free()
        .into_iter()
        .filter(|&(_, meaning)| !matches!(meaning, Meaning::Unrelated | Meaning::People))
        .take(MOST_TRIED);
    let Some((column, _)) =
        unused.find(|&(column, _)| directories.iter().any(|names| tells_order(column, names)))
    else {
        return Ok(());
    };
    Err(Error::new(
        format!(
            "{} seems to name other rows, but its cells are no lists of tasks",
            columns.header.label(column)
        ),
        format!(
            "if it gives their order, write only the names there, as in `a; b`; if the rows are a serial line, add --column ignore={}",
            columns.header.handle(column)
        ),
    ))
}

/// Some files say how many links follow before they list them.
fn counts_what_follows(columns: &Columns, column: usize) -> bool {
    let counts = |row: &&Row| {
        let listed = row
            .cells
            .iter()
            .skip(column + 1)
            .flat_map(|cell| cell.text.split([' ', ',', ';']));
        row.text(column).parse() == Ok(listed.filter(|it| !it.is_empty()).count())
    };
    column > 1
        && columns.sample.iter().all(counts)
        && columns
            .sample
            .iter()
            .any(|row| row.cells.len() > column + 1)
}
