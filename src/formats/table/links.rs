//! Columns whose cells name other rows.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::Role;
use super::columns::Columns;
use super::directory::{Directory, Link, Unread};
use super::sheet::{Content, Row};
use super::vocabulary::{Label, Meaning, is_no_link};
use crate::error::Result;
use crate::formats::Findings;
use crate::limits;

/// How many columns with unknown titles are tried.
const MOST_TRIED: usize = 40;

pub fn directory<'a>(rows: &[&'a Row], column: usize) -> Directory<'a> {
    Directory::new(rows.iter().map(|row| Cow::Borrowed(row.text(column))).collect())
}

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
        let mut trial = Self { is_all_numbers: true, ..Self::default() };
        let is_task = |row: &Row| row.filled().take(2).all(|cell| Label::of(&cell.text) < Label::Figure);
        for (own, row) in rows.iter().enumerate().filter(|(_, row)| row.filled().count() > 1) {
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
                Err(Unread::Refused(_)) => (trial.resolved, trial.is_all_numbers) = (trial.resolved + 1, false),
                Err(_) => trial.unresolved += usize::from(is_task(row)),
            }
            if trial.unresolved + trial.to_itself > 20 + trial.resolved || trial.resolved > 2_000 {
                break;
            }
        }
        trial
    }

    /// Small numbers name rows by chance, so they must fit without a flaw.
    fn shows_links(self) -> bool {
        let is_flawless = self.unresolved + self.to_itself == 0 && self.backward.min(self.forward) == 0;
        let is_mostly_so = self.resolved >= self.unresolved && 4 * self.to_itself < self.resolved;
        self.resolved > 0 && self.roots > 0 && if self.is_all_numbers { is_flawless } else { is_mostly_so }
    }

    fn role(self) -> Role {
        if self.forward > self.backward { Role::Successors } else { Role::Predecessors }
    }
}

/// Gives the columns of links their roles.
pub fn find_columns(columns: &mut Columns, rows: &[&Row], found: &mut Findings) -> Result<()> {
    for role in [Role::Predecessors, Role::Successors] {
        let is_settled = columns.is_chosen(Role::Predecessors) || columns.is_chosen(Role::Successors);
        let is_dates = |column| columns.filled(column).any(|cell| cell.content == Content::Date);
        let titled = columns
            .free()
            .into_iter()
            .filter(|&(column, meaning)| meaning == Meaning::Role(role, 0) && !is_dates(column));
        let titled: Vec<usize> = titled.map(|(column, _)| column).filter(|_| !is_settled).collect();
        titled.into_iter().for_each(|column| columns.roles[column] = Some(role));
    }
    let has_links =
        |columns: &Columns, role| columns.with(role).any(|it| rows.iter().any(|row| !row.cell(it).is_blank()));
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
    spare.into_iter().for_each(|column| columns.roles[column] = None);
    // A list may run on into the untitled cells after it.
    for column in 1..columns.roles.len() {
        let is_last_titled = columns.header.titles.iter().skip(column).all(|title| title.text.is_empty());
        let runs_on = is_last_titled
            || columns.header.text(column).is_empty()
                && rows.iter().all(|row| row.cell(column).is_blank() || !row.cell(column - 1).is_blank());
        let may_be_time = columns.main_time().is_none()
            && columns.is_numeric(column)
            && columns.filled(column).count() == columns.sample.len();
        if runs_on
            && !may_be_time
            && columns.roles[column].is_none()
            && matches!(columns.roles[column - 1], Some(Role::Predecessors | Role::Successors))
        {
            columns.roles[column] = columns.roles[column - 1];
        }
    }
    Ok(())
}

fn by_contents(columns: &mut Columns, rows: &[&Row], found: &mut Findings) -> Result<()> {
    for (column, _) in columns.free() {
        if counts_what_follows(columns, column) {
            columns.roles[column] = Some(Role::Ignore);
        }
    }
    let could_be = |&(column, meaning): &(usize, Meaning)| {
        let is_text = || columns.filled(column).any(|cell| cell.roughly().is_none());
        columns.filled(column).any(|cell| !is_no_link(&cell.text) || &*cell.text == "0")
            && (matches!(meaning, Meaning::Unknown | Meaning::Links | Meaning::From | Meaning::To) || is_text())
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
    let tried: Vec<(usize, Meaning)> =
        columns.free().into_iter().chain(named).filter(could_be).take(MOST_TRIED).collect();
    if tried.is_empty() || super::pairs::is_arrow_diagram(columns) {
        return Ok(());
    }
    let directories: Vec<(usize, Directory)> = columns.names.iter().map(|&it| (it, directory(rows, it))).collect();
    let mut linked: Vec<(usize, Role)> = Vec::new();
    for (column, meaning) in tried {
        let trials =
            directories.iter().filter(|(key, _)| *key != column).map(|(_, names)| Trial::of(column, rows, names));
        let Some(trial) = trials.max_by_key(|trial| (trial.shows_links(), trial.resolved)) else { continue };
        let continues = |&(before, _): &(usize, Role)| {
            before < column
                && rows.iter().all(|row| row.cell(column).is_blank() || !row.cell(before).is_blank())
                && trial.resolved > 0
                && trial.unresolved == 0
        };
        // Where the time is still to be found, a full column of numbers is likelier to be that.
        let is_needed = columns.main_time().is_none()
            && trial.is_all_numbers
            && columns.free().iter().all(|&(other, _)| {
                other == column || !columns.is_numeric(other) || columns.filled(other).count() < columns.sample.len()
            });
        match linked.last().filter(|last| last.0 + 1 == column && continues(last) && trial.role() == last.1) {
            Some(&(_, role)) => linked.push((column, role)),
            None if (trial.shows_links() || meaning == Meaning::Links && trial.resolved > 0) && !is_needed => {
                if let Some(&(other, _)) = linked.iter().find(|&&(_, role)| role == trial.role()) {
                    return Err(columns.ambiguity(trial.role(), &[other, column]));
                }
                let way = if trial.role() == Role::Predecessors { "earlier" } else { "later" };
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

/// Some files say how many links follow before they list them.
fn counts_what_follows(columns: &Columns, column: usize) -> bool {
    let counts = |row: &&Row| {
        row.text(column).parse() == Ok(row.cells.iter().skip(column + 1).filter(|it| !it.is_blank()).count())
    };
    columns.header.row.is_none()
        && columns.main_time().is_none()
        && column > 1
        && columns.sample.iter().all(counts)
        && columns.sample.iter().any(|row| row.cells.len() > column + 1)
}

/// What each row's cells list, by the names that fit them best.
pub struct Listed<'a> {
    pub role: Role,
    pub names: Directory<'a>,
    /// The column of those names, if they stand in one as they are.
    pub key: Option<usize>,
    pub rows: Vec<Result<Vec<Link>, Unread>>,
}

impl<'a> Listed<'a> {
    pub fn of(columns: &Columns, rows: &[&'a Row], found: &mut Findings) -> Result<Option<Self>> {
        let Some(role) = [Role::Predecessors, Role::Successors].into_iter().find(|&role| columns.first(role).is_some())
        else {
            return Ok(None);
        };
        // Numbered and untitled columns go on with one list. Two other titles give it twice, or are at odds.
        let header = columns.header;
        let goes_on = |column: usize| {
            header.titles.get(column).is_none_or(|it| it.is_numbered() || it.role() != Some(role))
                || header.text(column) == header.text(column - 1)
        };
        let mut lists: Vec<Vec<usize>> = Vec::new();
        for column in columns.with(role) {
            match lists.last_mut() {
                Some(list) if goes_on(column) || columns.is_chosen(role) => list.push(column),
                _ => lists.push(vec![column]),
            }
        }
        let mut read: Vec<Self> =
            lists.iter().take(4).map(|list| Self::best(columns, rows, list, role, found)).collect::<Result<_>>()?;
        let targets = |it: &Self| -> Vec<Vec<usize>> {
            it.rows.iter().map(|links| links.iter().flatten().map(|link| link.row).collect()).collect()
        };
        read.retain({
            let any_filled = read.iter().any(Self::is_filled);
            move |it| it.is_filled() || !any_filled
        });
        if read.windows(2).any(|pair| targets(&pair[0]) != targets(&pair[1])) {
            return Err(columns.ambiguity(role, &lists.iter().map(|list| list[0]).collect::<Vec<_>>()));
        }
        Ok(read.into_iter().next())
    }

    fn is_filled(&self) -> bool {
        self.rows.iter().any(|links| !links.as_ref().is_ok_and(Vec::is_empty))
    }

    fn failures(&self) -> usize {
        let is_wrong = |(own, links): (usize, &Result<Vec<Link>, Unread>)| match links {
            Ok(links) => links.iter().any(|link| link.row == own),
            Err(unread) => matches!(unread, Unread::Unknown(_)),
        };
        self.rows.iter().enumerate().filter(|&row| is_wrong(row)).count()
    }

    fn best(columns: &Columns, rows: &[&'a Row], list: &[usize], role: Role, found: &mut Findings) -> Result<Self> {
        let cells = || rows.iter().flat_map(|row| list.iter().map(|&column| row.cell(column)));
        let has_ranges = cells().any(|cell| cell.text.contains([',', ';']));
        let read = |key, mut names: Directory<'a>| {
            names.has_ranges = has_ranges;
            let mut edges = 0;
            let mut of_row = |own: usize| {
                let mut links = Vec::new();
                for &column in list.iter().filter(|_| edges <= limits::EDGES) {
                    links.extend(names.resolve(rows[own].known(column).map_err(Unread::Refused)?, own)?);
                }
                edges += links.len();
                Ok(links)
            };
            let rows = (0..rows.len()).map(&mut of_row).collect();
            if edges > limits::EDGES { Err(limits::too_many_edges()) } else { Ok(Self { role, names, key, rows }) }
        };
        let mut best: Option<Self> = None;
        // A task that is called `0` or `-` wins over those words for none.
        let merit = |it: &Self| {
            (
                it.failures(),
                Reverse(it.rows.iter().flatten().filter(|links| !links.is_empty()).count()),
                it.names.gaps(),
            )
        };
        let is_better = |new: &Self, best: &Option<Self>| best.as_ref().is_none_or(|it| merit(new) < merit(it));
        let has_zero = cells().any(|cell| &*cell.text == "0");
        for key in columns.names.iter().copied().chain(columns.first(Role::Description)) {
            let listed = read(Some(key), directory(rows, key))?;
            if is_better(&listed, &best) {
                best = Some(listed);
            }
            if best.as_ref().is_some_and(|it| it.failures() + it.names.gaps() == 0 && !has_zero) {
                break;
            }
        }
        // Only where no column has the names at all: a misspelling must stay an error.
        let finds_none =
            |it: &Self| it.failures() > 0 && it.rows.iter().all(|links| links.as_ref().ok().is_none_or(Vec::is_empty));
        let has_ids = columns.names.iter().any(|&column| columns.is_numeric(column));
        if best.as_ref().is_none_or(finds_none) && !has_ids {
            for (names, how) in derived_names(columns, rows, has_zero && cells().any(|it| it.is_blank())) {
                let listed = read(None, names)?;
                if listed.failures() == 0 || best.is_none() {
                    found.tell(format!("the links go by {how}"));
                    return Ok(listed);
                }
            }
        }
        let best = best.map_or_else(|| read(None, Directory::new(vec![Cow::Borrowed(""); rows.len()])), Ok)?;
        let has_dash = |cell: &super::sheet::Cell| {
            cell.text.len() < 12
                && cell.text.contains(['-', '–'])
                && !is_no_link(&cell.text)
                && best.names.find(&cell.text).is_none()
        };
        if let Some(cell) =
            cells().find(|cell| has_dash(cell) && best.names.resolve(cell, usize::MAX).is_ok_and(|it| it.len() > 1))
        {
            let reading = if has_ranges { "a range" } else { "a list, not a range" };
            found.tell(format!("read the dash in {} as {reading}", crate::text::quoted(&cell.text)));
        }
        Ok(best)
    }
}

/// What links may go by where no column has it.
fn derived_names<'a>(columns: &Columns, rows: &[&'a Row], from_zero: bool) -> Vec<(Directory<'a>, &'static str)> {
    let name = |row: &&'a Row| columns.names.first().map_or("", |&column| row.text(column));
    let first_word = |row| name(row).split([' ', '.', ':', ')']).next().unwrap_or_default();
    let number = |row| name(row).trim_start_matches(|c: char| !c.is_ascii_digit()).trim_start_matches('0');
    let of = |names: Vec<&'a str>| {
        Some(Directory::new(names.into_iter().map(Cow::Borrowed).collect())).filter(|it| it.gaps() == 0)
    };
    let counted = (usize::from(!from_zero)..).take(rows.len()).map(|number| Cow::Owned(number.to_string()));
    let by_position = if from_zero { "the tasks' positions, from 0" } else { "the tasks' positions, from 1" };
    [
        (of(rows.iter().map(first_word).collect()), "the first word of each name"),
        (of(rows.iter().map(number).collect()), "the number in each name"),
        (Some(Directory::new(counted.collect())), by_position),
    ]
    .into_iter()
    .filter_map(|(names, how)| Some((names?, how)))
    .collect()
}
