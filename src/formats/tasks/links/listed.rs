//! The links that each task lists in its own row, and which of the table's names they go by.

use std::cmp::Reverse;

use super::derived::{DerivedNames, ids_with_prefix};
use super::{Directory, Link, Unreadable, derived_names, id_column};
use crate::error::Result;
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::Role;
use crate::formats::tasks::columns::Columns;
use crate::formats::tasks::refusal::Refusal;
use crate::formats::tasks::words::is_no_link;
use crate::limits;
use crate::text::quoted;

pub struct ListedLinks<'a> {
    /// Whether the rows list their predecessors or their successors.
    pub role: Role,
    /// The columns that the lists were read from.
    pub columns: Vec<usize>,
    /// The names that the links go by.
    pub names: Directory<'a>,
    /// The column that has those names, unless they are derived.
    pub key_column: Option<usize>,
    /// Whether those names are the positions of the rows.
    pub goes_by_position: bool,
    /// What each row lists. An unreadable cell matters only if its row turns out to be a task.
    pub by_row: Vec<Result<Vec<Link>, Unreadable>>,
    /// The guesses that this reading rests on.
    notes: Vec<String>,
}

impl<'a> ListedLinks<'a> {
    /// `None` if no column lists links.
    pub fn read(
        columns: &Columns,
        rows: &[&'a Row],
        found: &mut Findings,
    ) -> Result<Option<Self>, Refusal> {
        const MOST_LISTS: usize = 4;
        let mut roles = [Role::Predecessors, Role::Successors].into_iter();
        let Some(role) = roles.find(|&role| columns.first(role).is_some()) else {
            return Ok(None);
        };
        let mut readings = Vec::new();
        for list in group_into_lists(columns, role).iter().take(MOST_LISTS) {
            let reader = ListReader {
                columns,
                rows,
                role,
                list,
            };
            readings.push(reader.read_by_best_names()?);
        }
        let mut links = Self::fullest_of(readings, columns)?;
        found.notes.append(&mut links.notes);
        links.tell_if_upside_down(columns, found);
        Ok(Some(links))
    }

    /// Exports may list the same links twice, once with their types and lags and once without.
    /// Lists that contradict each other are asked about.
    fn fullest_of(mut readings: Vec<Self>, columns: &Columns) -> Result<Self, Refusal> {
        if readings.iter().any(Self::has_entries) {
            readings.retain(Self::has_entries);
        }
        // A link that a line cannot have must be reported, and not hidden by the plainer list.
        if let Some(refused) = readings.iter().position(Self::has_refused_link) {
            return Ok(readings.swap_remove(refused));
        }
        let role = readings[0].role;
        let first_columns: Vec<usize> = readings.iter().map(|it| it.columns[0]).collect();
        readings.sort_by_key(|reading| Reverse(reading.lag_count()));
        let fullest = readings.remove(0);
        if readings.iter().all(|other| other.adds_nothing_to(&fullest)) {
            Ok(fullest)
        } else {
            Err(columns.ask_which(role, &first_columns))
        }
    }

    /// The links of a row. A cell that cannot be read has none.
    pub fn links_of(&self, row: usize) -> &[Link] {
        self.by_row[row].as_deref().unwrap_or_default()
    }

    /// The first row that links know by the same name as this one.
    pub fn first_with_name_of(&self, row: usize) -> usize {
        self.names.find(self.names.name(row)).unwrap_or(row)
    }

    fn has_entries(&self) -> bool {
        self.by_row
            .iter()
            .any(|links| !links.as_ref().is_ok_and(Vec::is_empty))
    }

    fn has_refused_link(&self) -> bool {
        self.by_row
            .iter()
            .any(|links| matches!(links, Err(Unreadable::Refused(_))))
    }

    fn lag_count(&self) -> usize {
        let links = self.by_row.iter().flatten().flatten();
        links.filter(|link| link.lag.is_some()).count()
    }

    /// Whether both have the same links, and `fuller` has every lag that this one has.
    fn adds_nothing_to(&self, fuller: &Self) -> bool {
        let sorted = |links: &[Link]| {
            let mut links = links.to_vec();
            links.sort_by_key(|link| link.row);
            links
        };
        let is_covered = |(own, full): (&Link, &Link)| {
            own.row == full.row && (own.lag.is_none() || own.lag == full.lag)
        };
        (0..self.by_row.len()).all(|row| {
            let own = sorted(self.links_of(row));
            let full = sorted(fuller.links_of(row));
            own.len() == full.len() && own.iter().zip(&full).all(is_covered)
        })
    }

    /// How many rows name an unknown task, or themselves.
    fn failure_count(&self) -> usize {
        let has_failed = |&row: &usize| match &self.by_row[row] {
            Ok(links) => links.iter().any(|link| link.row == row),
            Err(unreadable) => matches!(unreadable, Unreadable::UnknownName(_)),
        };
        (0..self.by_row.len()).filter(has_failed).count()
    }

    fn linked_row_count(&self) -> usize {
        self.by_row
            .iter()
            .flatten()
            .filter(|links| !links.is_empty())
            .count()
    }

    /// Lower is better. More linked rows are better because a task may be called `0` or `-`.
    fn misfit(&self) -> impl Ord + use<> {
        (
            self.failure_count(),
            Reverse(self.linked_row_count()),
            self.names.unnamed_count(),
        )
    }

    /// A title such as `After` can be meant either way, so tell if it makes the line run upwards.
    fn tell_if_upside_down(&self, columns: &Columns, found: &mut Findings) {
        let column = self.columns[0];
        if columns.is_chosen(self.role) || columns.header.role(column) != Some(self.role) {
            return;
        }
        let lists_predecessors = self.role == Role::Predecessors;
        let mut link_count = 0;
        for row in 0..self.by_row.len() {
            for link in self.links_of(row) {
                let runs_down = (link.row > row) != lists_predecessors;
                if runs_down {
                    return;
                }
                link_count += 1;
            }
        }
        if link_count > 2 {
            let opposite = if lists_predecessors {
                Role::Successors
            } else {
                Role::Predecessors
            };
            found.tell(format!(
                "by the title {}, the line runs from the last row up; add {}",
                columns.header.label(column),
                columns
                    .propose(opposite, column, "if it runs down")
                    .spelled()
            ));
        }
    }
}

/// Numbered and untitled columns continue one list. A column with a title of its own starts another.
fn group_into_lists(columns: &Columns, role: Role) -> Vec<Vec<usize>> {
    let header = columns.header;
    let continues_list = |column: usize| {
        columns.is_chosen(role)
            || header.title(column).is_numbered()
            || header.role(column) != Some(role)
            || header.text(column) == header.text(column - 1)
    };
    let mut lists: Vec<Vec<usize>> = Vec::new();
    for column in columns.with(role) {
        match lists.last_mut() {
            Some(list) if continues_list(column) => list.push(column),
            _ => lists.push(vec![column]),
        }
    }
    lists
}

/// Reads one list of links, which may be spread over several columns.
struct ListReader<'r, 'a> {
    columns: &'r Columns<'r>,
    rows: &'r [&'a Row],
    role: Role,
    list: &'r [usize],
}

impl<'a> ListReader<'_, 'a> {
    fn cells(&self) -> impl Iterator<Item = &'a Cell> {
        let cells_of = |row: &&'a Row| {
            let row: &'a Row = row;
            self.list.iter().map(move |&column| row.cell(column))
        };
        self.rows.iter().flat_map(cells_of)
    }

    fn read_by_best_names(&self) -> Result<ListedLinks<'a>> {
        let by_name_column = self.read_by_name_columns()?;
        // Other names are tried only if these fit no link at all. A misspelling must stay an error.
        let mut best = match by_name_column {
            Some(best) if best.failure_count() == 0 || best.linked_row_count() > 0 => best,
            Some(failed) => self.read_by_other_names()?.unwrap_or(failed),
            None => match self.read_by_other_names()? {
                Some(links) => links,
                None => self.read_by_derived_names_anyway()?,
            },
        };
        best.notes.extend(self.note_on_dashes(&best.names));
        Ok(best)
    }

    /// Tries each column of names, and keeps the one that fits the links best.
    fn read_by_name_columns(&self) -> Result<Option<ListedLinks<'a>>> {
        // Whether `0` is a task or means no link shows only when every column has been tried.
        let has_zero = self.has_zero();
        let mut best: Option<ListedLinks> = None;
        for column in self.name_columns() {
            let links = self.read(Directory::of_column(self.rows, column), Some(column))?;
            let is_perfect = links.failure_count() == 0 && links.names.unnamed_count() == 0;
            if best
                .as_ref()
                .is_none_or(|best| links.misfit() < best.misfit())
            {
                best = Some(links);
            }
            if is_perfect && !has_zero {
                break;
            }
        }
        Ok(best)
    }

    /// The columns of names in the order in which they are tried. `Unique ID Predecessors` says which
    /// one it goes by, so the longest title that the list's own title quotes comes first.
    fn name_columns(&self) -> Vec<usize> {
        let header = self.columns.header;
        let own_title = header.title(self.list[0]);
        let mut columns = self.columns.names.clone();
        columns.extend(self.columns.first(Role::Description));
        columns.sort_by_key(|&column| {
            let title = header.title(column);
            let quoted_length = if own_title.mentions(title) {
                title.text.len()
            } else {
                0
            };
            Reverse(quoted_length)
        });
        columns
    }

    /// Tries the unused columns of words, and then derived names. Only a flawless fit counts.
    fn read_by_other_names(&self) -> Result<Option<ListedLinks<'a>>> {
        const MOST_TRIED: usize = 8;
        let columns = self.columns;
        let could_be_names = |&it: &usize| !columns.is_numeric(it) && columns.tells_rows_apart(it);
        for column in columns
            .free()
            .into_iter()
            .filter(could_be_names)
            .take(MOST_TRIED)
        {
            let mut links = self.read(Directory::of_column(self.rows, column), Some(column))?;
            if links.failure_count() == 0 && links.linked_row_count() > 0 {
                links
                    .notes
                    .push(format!("the links go by {}", columns.header.label(column)));
                return Ok(Some(links));
            }
        }
        for derived in self.derived_names() {
            let links = self.read_by_derived(derived)?;
            if links.failure_count() == 0 {
                return Ok(Some(links));
            }
        }
        Ok(None)
    }

    /// A table with no names at all can only go by position, and its mistakes are reported by that.
    fn read_by_derived_names_anyway(&self) -> Result<ListedLinks<'a>> {
        match self.derived_names().pop() {
            Some(positions) => self.read_by_derived(positions),
            None => self.read(Directory::new(self.rows.iter().map(|_| "")), None),
        }
    }

    fn derived_names(&self) -> Vec<DerivedNames<'a>> {
        if let Some(ids) = id_column(self.columns) {
            return Vec::from_iter(ids_with_prefix(self.rows, ids, self.cells()));
        }
        // Where a blank cell stands for no link, 0 must be a task.
        let counts_from_zero = self.has_zero() && self.cells().any(Cell::is_blank);
        derived_names(
            self.columns,
            self.rows,
            if counts_from_zero { 0 } else { 1 },
        )
    }

    fn read_by_derived(&self, derived: DerivedNames<'a>) -> Result<ListedLinks<'a>> {
        let mut links = self.read(derived.directory, None)?;
        links.goes_by_position = derived.are_positions;
        links
            .notes
            .push(format!("the links go by {}", derived.description));
        Ok(links)
    }

    fn has_zero(&self) -> bool {
        self.cells().any(|cell| &*cell.text == "0")
    }

    fn read(&self, mut names: Directory<'a>, key_column: Option<usize>) -> Result<ListedLinks<'a>> {
        names.has_ranges = self.cells().any(|cell| cell.text.contains([',', ';']));
        let word_for_none = names.word_for_none(self.columns.cells(self.list[0]));
        let mut by_row = Vec::with_capacity(self.rows.len());
        let mut link_count = 0;
        for row in 0..self.rows.len() {
            let links = self.read_row(row, &names, word_for_none);
            link_count += links.as_ref().map_or(0, Vec::len);
            if link_count > limits::EDGES {
                return Err(limits::too_many_edges());
            }
            by_row.push(links);
        }
        let note = word_for_none
            .map(|word| format!("read {} as no link: no row has that name", quoted(word)));
        Ok(ListedLinks {
            role: self.role,
            columns: self.list.to_vec(),
            names,
            key_column,
            goes_by_position: false,
            by_row,
            notes: Vec::from_iter(note),
        })
    }

    fn read_row(
        &self,
        row: usize,
        names: &Directory,
        word_for_none: Option<&str>,
    ) -> Result<Vec<Link>, Unreadable> {
        let mut links = Vec::new();
        for &column in self.list {
            let cell = self.rows[row].known(column)?;
            if word_for_none != Some(&*cell.text) && links.len() <= limits::EDGES {
                links.extend(names.links_in(cell, Some(row))?);
            }
        }
        Ok(links)
    }

    /// `B-D` may be a range or a list, so the user is told which it was taken for.
    fn note_on_dashes(&self, names: &Directory) -> Option<String> {
        let has_dash_between_names = |cell: &&Cell| {
            cell.text.len() < 12
                && cell.text.contains(['-', '–'])
                && !is_no_link(&cell.text)
                && names.find(&cell.text).is_none()
                && names
                    .links_in(cell, None)
                    .is_ok_and(|links| links.len() > 1)
        };
        let cell = self.cells().find(has_dash_between_names)?;
        let reading = if names.has_ranges {
            "a range"
        } else {
            "a list, not a range"
        };
        Some(format!(
            "read the dash in {} as {reading}",
            quoted(&cell.text)
        ))
    }
}
