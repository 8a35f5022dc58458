//! The links that each row lists, and the names that they go by.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::Role;
use super::columns::Columns;
use super::directory::{Directory, Link, Unread};
use super::vocabulary::{Meaning, is_no_link};
use crate::error::Result;
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Row};
use crate::limits;

pub fn directory<'a>(rows: &[&'a Row], column: usize) -> Directory<'a> {
    Directory::new(
        rows.iter()
            .map(|row| Cow::Borrowed(row.text(column)))
            .collect(),
    )
}

/// What each row's cells list, by the names that fit them best.
pub struct Listed<'a> {
    pub role: Role,
    pub names: Directory<'a>,
    /// The column of those names, if they stand in one as they are.
    pub key: Option<usize>,
    pub rows: Vec<Result<Vec<Link>, Unread>>,
    /// The word that was taken to stand for no link.
    none: Option<String>,
}

impl<'a> Listed<'a> {
    pub fn of(columns: &Columns, rows: &[&'a Row], found: &mut Findings) -> Result<Option<Self>> {
        let Some(role) = [Role::Predecessors, Role::Successors]
            .into_iter()
            .find(|&role| columns.first(role).is_some())
        else {
            return Ok(None);
        };
        // Numbered and untitled columns go on with one list. Two other titles give it twice, or are at odds.
        let header = columns.header;
        let goes_on = |column: usize| {
            header
                .titles
                .get(column)
                .is_none_or(|it| it.is_numbered() || it.role() != Some(role))
                || header.text(column) == header.text(column - 1)
        };
        let mut lists: Vec<Vec<usize>> = Vec::new();
        for column in columns.with(role) {
            match lists.last_mut() {
                Some(list) if goes_on(column) || columns.is_chosen(role) => list.push(column),
                _ => lists.push(vec![column]),
            }
        }
        let mut read: Vec<Self> = lists
            .iter()
            .take(4)
            .map(|list| Self::best(columns, rows, list, role, found))
            .collect::<Result<_>>()?;
        let targets = |it: &Self| -> Vec<Vec<usize>> {
            it.rows
                .iter()
                .map(|links| links.iter().flatten().map(|link| link.row).collect())
                .collect()
        };
        read.retain({
            let any_filled = read.iter().any(Self::is_filled);
            move |it| it.is_filled() || !any_filled
        });
        if read
            .windows(2)
            .any(|pair| targets(&pair[0]) != targets(&pair[1]))
        {
            return Err(
                columns.ambiguity(role, &lists.iter().map(|list| list[0]).collect::<Vec<_>>())
            );
        }
        let listed = read.into_iter().next();
        if let Some(word) = listed.as_ref().and_then(|it| it.none.as_ref()) {
            found.tell(format!(
                "read {} as no link: no row has that name",
                crate::text::quoted(word)
            ));
        }
        let column = lists[0][0];
        let is_by_title =
            !columns.is_chosen(role) && header.meaning(column) == Meaning::Role(role, 0);
        if is_by_title && listed.as_ref().is_some_and(Self::runs_up_the_table) {
            let other = if role == Role::Predecessors {
                Role::Successors
            } else {
                Role::Predecessors
            };
            found.tell(format!(
                "by the title {}, the line runs from the last row up; if it runs down, add --column {}={}",
                header.label(column),
                other.name(),
                header.handle(column)
            ));
        }
        Ok(listed)
    }

    fn runs_up_the_table(&self) -> bool {
        let runs_up =
            |own: usize, link: &Link| (link.row > own) == (self.role == Role::Predecessors);
        let links = self
            .rows
            .iter()
            .enumerate()
            .flat_map(|(own, it)| it.iter().flatten().map(move |link| (own, link)));
        links.clone().count() > 2 && links.into_iter().all(|(own, link)| runs_up(own, link))
    }

    fn is_filled(&self) -> bool {
        self.rows
            .iter()
            .any(|links| !links.as_ref().is_ok_and(Vec::is_empty))
    }

    fn failures(&self) -> usize {
        let is_wrong = |(own, links): (usize, &Result<Vec<Link>, Unread>)| match links {
            Ok(links) => links.iter().any(|link| link.row == own),
            Err(unread) => matches!(unread, Unread::Unknown(_)),
        };
        self.rows
            .iter()
            .enumerate()
            .filter(|&row| is_wrong(row))
            .count()
    }

    fn best(
        columns: &Columns,
        rows: &[&'a Row],
        list: &[usize],
        role: Role,
        found: &mut Findings,
    ) -> Result<Self> {
        let cells = || {
            rows.iter()
                .flat_map(|row| list.iter().map(|&column| row.cell(column)))
        };
        let has_ranges = cells().any(|cell| cell.text.contains([',', ';']));
        let read = |key, mut names: Directory<'a>| {
            names.has_ranges = has_ranges;
            let none = names.word_for_none(columns.cells(list[0]));
            let mut edges = 0;
            let mut of_row = |own: usize| {
                let mut links = Vec::new();
                for &column in list
                    .iter()
                    .filter(|&&it| edges <= limits::EDGES && none != Some(rows[own].text(it)))
                {
                    links.extend(
                        names.resolve(rows[own].known(column).map_err(Unread::Refused)?, own)?,
                    );
                }
                edges += links.len();
                Ok(links)
            };
            let rows = (0..rows.len()).map(&mut of_row).collect();
            if edges > limits::EDGES {
                Err(limits::too_many_edges())
            } else {
                Ok(Self {
                    role,
                    names,
                    key,
                    rows,
                    none: none.map(str::to_owned),
                })
            }
        };
        let mut best: Option<Self> = None;
        // A task that is called `0` or `-` wins over those words for none.
        let merit = |it: &Self| {
            (
                it.failures(),
                Reverse(
                    it.rows
                        .iter()
                        .flatten()
                        .filter(|links| !links.is_empty())
                        .count(),
                ),
                it.names.gaps(),
            )
        };
        let is_better =
            |new: &Self, best: &Option<Self>| best.as_ref().is_none_or(|it| merit(new) < merit(it));
        let has_zero = cells().any(|cell| &*cell.text == "0");
        for key in columns
            .names
            .iter()
            .copied()
            .chain(columns.first(Role::Description))
        {
            let listed = read(Some(key), directory(rows, key))?;
            if is_better(&listed, &best) {
                best = Some(listed);
            }
            if best
                .as_ref()
                .is_some_and(|it| it.failures() + it.names.gaps() == 0 && !has_zero)
            {
                break;
            }
        }
        // Only where no column has the names at all: a misspelling must stay an error.
        let finds_none = |it: &Self| {
            it.failures() > 0
                && it
                    .rows
                    .iter()
                    .all(|links| links.as_ref().ok().is_none_or(Vec::is_empty))
        };
        if best.as_ref().is_none_or(finds_none) {
            let derived = match id_column(columns) {
                Some(ids) => Vec::from_iter(with_prefix(rows, ids, cells())),
                None => derived_names(columns, rows, has_zero && cells().any(|it| it.is_blank())),
            };
            for (names, how) in derived {
                let listed = read(None, names)?;
                if listed.failures() == 0 || best.is_none() {
                    found.tell(format!("the links go by {how}"));
                    return Ok(listed);
                }
            }
        }
        let best = best.map_or_else(
            || read(None, Directory::new(vec![Cow::Borrowed(""); rows.len()])),
            Ok,
        )?;
        let has_dash = |cell: &Cell| {
            cell.text.len() < 12
                && cell.text.contains(['-', '–'])
                && !is_no_link(&cell.text)
                && best.names.find(&cell.text).is_none()
        };
        if let Some(cell) = cells().find(|cell| {
            has_dash(cell)
                && best
                    .names
                    .resolve(cell, usize::MAX)
                    .is_ok_and(|it| it.len() > 1)
        }) {
            let reading = if has_ranges {
                "a range"
            } else {
                "a list, not a range"
            };
            found.tell(format!(
                "read the dash in {} as {reading}",
                crate::text::quoted(&cell.text)
            ));
        }
        Ok(best)
    }
}

pub fn id_column(columns: &Columns) -> Option<usize> {
    columns
        .names
        .iter()
        .copied()
        .find(|&column| columns.is_numeric(column))
}

/// Links may say `Task 3` or `T3` where the column of `ids` says `3`.
fn with_prefix<'a>(
    rows: &[&Row],
    ids: usize,
    mut links: impl Iterator<Item = &'a Cell>,
) -> Option<(Directory<'a>, &'static str)> {
    let prefix = links
        .find_map(|cell| cell.text.split_once(|c: char| c.is_ascii_digit()))?
        .0;
    let names = rows
        .iter()
        .map(|row| Cow::Owned(format!("{prefix}{}", row.text(ids))));
    (1..20).contains(&prefix.len()).then(|| {
        (
            Directory::new(names.collect()),
            "the number after their first letters",
        )
    })
}

/// What links may go by where no column has it.
pub fn derived_names<'a>(
    columns: &Columns,
    rows: &[&'a Row],
    from_zero: bool,
) -> Vec<(Directory<'a>, &'static str)> {
    let name = |row: &&'a Row| columns.names.first().map_or("", |&column| row.text(column));
    let first_word = |row| {
        name(row)
            .split([' ', '.', ':', ')'])
            .next()
            .unwrap_or_default()
    };
    let in_brackets = |row| {
        name(row)
            .strip_suffix(')')
            .and_then(|it| it.rsplit_once('('))
            .map_or("", |(_, code)| code)
    };
    let number = |row| {
        name(row)
            .trim_start_matches(|c: char| !c.is_ascii_digit())
            .trim_start_matches('0')
    };
    let of = |names: Vec<&'a str>| {
        Some(Directory::new(
            names.into_iter().map(Cow::Borrowed).collect(),
        ))
        .filter(|it| it.gaps() == 0)
    };
    let counted = (usize::from(!from_zero)..)
        .take(rows.len())
        .map(|number| Cow::Owned(number.to_string()));
    let by_position = if from_zero {
        "the tasks' positions, from 0"
    } else {
        "the tasks' positions, from 1"
    };
    [
        (
            of(rows.iter().map(first_word).collect()),
            "the first word of each name",
        ),
        (
            of(rows.iter().map(in_brackets).collect()),
            "what each name has in brackets",
        ),
        (
            of(rows.iter().map(number).collect()),
            "the number in each name",
        ),
        (Some(Directory::new(counted.collect())), by_position),
    ]
    .into_iter()
    .filter_map(|(names, how)| Some((names?, how)))
    .collect()
}
