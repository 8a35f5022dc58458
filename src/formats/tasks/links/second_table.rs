//! A second table with a row for each link. It may stand under the tasks, beside them, or on another sheet.

use std::ops::Range;

use super::notation::{LinkType, column_of_types, positive_lag};
use super::{Direction, Directory, Pair, Predecessors};
use crate::error::{Error, Place, Result};
use crate::formats::sheet::{Cell, Row, Sheet};
use crate::formats::tasks::ColumnChoice;
use crate::formats::tasks::Role;
use crate::formats::tasks::header::{Header, MOST_COLUMNS};
use crate::formats::tasks::refusal::{Proposal, Refusal};
use crate::formats::tasks::values::{TimeColumn, Values, decimal_mark};
use crate::formats::tasks::words::{Meaning, Title};
use crate::limits;
use crate::text::quoted;

/// Splits a sheet into the rows of the task table, and those of a list of links under it. Such a
/// list follows an empty row, and has a header of its own.
pub fn split_off_list<'r>(rows: &'r [Row], header: &Header) -> (&'r [Row], &'r [Row]) {
    let starts_list = |&index: &usize| {
        let follows_empty_row = rows[index].number > rows[index - 1].number + 1;
        follows_empty_row && is_header_of_links(&rows[index])
    };
    let start = (header.body + 1..rows.len()).find(starts_list);
    rows.split_at(start.unwrap_or(rows.len()))
}

fn is_header_of_links(row: &Row) -> bool {
    if row.filled().any(Cell::is_numeric) {
        return false;
    }
    let first_cells = row.filled().take(5);
    let roles: Vec<Option<Role>> = first_cells
        .map(|cell| Title::of(&cell.text).role())
        .collect();
    let has = |role| roles.contains(&Some(role));
    let has_both_ends = has(Role::From) && has(Role::To);
    let has_task_and_links = roles.len() == 2 && (has(Role::Predecessors) || has(Role::Successors));
    (has_both_ends || has_task_and_links) && !has(Role::Time)
}

pub struct SecondTable<'a> {
    /// The name of its sheet, if that is not the sheet of the tasks.
    sheet: Option<&'a str>,
    header_row: Option<&'a Row>,
    titles: Vec<Title>,
    rows: Vec<&'a Row>,
    /// The first of its columns.
    left_edge: usize,
}

/// The columns of a second table that make up a link.
struct Layout<'t> {
    names: &'t Directory<'t>,
    left: usize,
    right: usize,
    link_type: Option<usize>,
    lag: Option<TimeColumn<'t>>,
}

impl<'a> SecondTable<'a> {
    /// `rows` start with the header.
    pub fn below(rows: &'a [Row]) -> Self {
        Self {
            sheet: None,
            header_row: rows.first(),
            titles: rows.first().map(titles_in).unwrap_or_default(),
            rows: rows.iter().skip(1).collect(),
            left_edge: 0,
        }
    }

    pub fn beside(header: &Header, rows: &[&'a Row], left_edge: usize) -> Self {
        Self {
            sheet: None,
            header_row: None,
            titles: header.titles.clone(),
            rows: rows.to_vec(),
            left_edge,
        }
    }

    pub fn on_sheet(sheet: &'a Sheet, directories: &[Directory]) -> Self {
        let (titles, body) = match Header::guess(&sheet.rows, &[]) {
            Some(header) if header.row.is_some() => (header.titles, header.body),
            // A table of names has no numbers under its header, so look for the first name.
            _ => {
                let is_name =
                    |cell: &Cell| directories.iter().any(|it| it.find(&cell.text).is_some());
                let has_name = |row: &Row| row.filled().any(is_name);
                let body = sheet.rows.iter().take(10).position(has_name).unwrap_or(0);
                let titles = sheet.rows[..body].last().map(titles_in);
                (titles.unwrap_or_default(), body)
            }
        };
        Self {
            sheet: Some(&sheet.name),
            header_row: sheet.rows[..body].last(),
            titles,
            rows: sheet.rows[body..].iter().collect(),
            left_edge: 0,
        }
    }

    /// Reads a table whose header has already shown it to be a list of links.
    pub fn read_or_refuse(
        &self,
        directories: &[Directory],
        values: &Values,
    ) -> Result<Predecessors, Refusal> {
        self.read(directories, values)?.ok_or_else(|| {
            let error = Error::new(
                "this looks like the header of a list of links, but the rows under it name no tasks",
                "use the tasks' names or ids there",
            );
            self.refuse_whole_table(error)
        })
    }

    /// `None` if this is no table of links. `directories` are the ways in which it may name the tasks.
    pub fn read(
        &self,
        directories: &[Directory],
        values: &Values,
    ) -> Result<Option<Predecessors>, Refusal> {
        // A table with times of its own is another task table.
        if self
            .columns()
            .any(|column| self.role(column) == Some(Role::Time))
        {
            return Ok(None);
        }
        let Some(layout) = directories.iter().find_map(|names| self.layout(names)) else {
            self.check_no_title_promises_links()?;
            return Ok(None);
        };
        let mut pairs = Vec::new();
        for &row in &self.rows {
            if let Err(error) = layout.add_pairs(row, values, &mut pairs) {
                return Err(self.refuse(error.at(Place::Row(row.number)), &[row]));
            }
        }
        let direction = match self.titled_direction(&layout) {
            Some(direction) => direction,
            // Two columns that name the same task are its id and its name.
            None if pairs.iter().any(|pair| pair.left == pair.right) => return Ok(None),
            None => Direction::shown_by(&pairs),
        };
        Ok(Some(
            direction.predecessors(&pairs, layout.names.row_count()),
        ))
    }

    fn columns(&self) -> Range<usize> {
        let width = self
            .rows
            .iter()
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0);
        self.left_edge..width.min(MOST_COLUMNS)
    }

    fn role(&self, column: usize) -> Option<Role> {
        self.titles.get(column).and_then(Title::role)
    }

    fn is_titled_as_earlier(&self, column: usize) -> bool {
        matches!(self.role(column), Some(Role::From | Role::Predecessors))
    }

    fn is_titled_as_later(&self, column: usize) -> bool {
        matches!(self.role(column), Some(Role::To | Role::Successors))
    }

    fn is_titled_as_end(&self, column: usize) -> bool {
        self.is_titled_as_earlier(column) || self.is_titled_as_later(column)
    }

    fn titled_direction(&self, layout: &Layout) -> Option<Direction> {
        // The left column is the one with a title, if either has one.
        if self.is_titled_as_earlier(layout.left) {
            Some(Direction::LeftComesFirst)
        } else if self.is_titled_as_later(layout.left) {
            Some(Direction::RightComesFirst)
        } else {
            None
        }
    }

    /// Finds two columns that name tasks, preferring those whose titles say which end they are.
    fn layout<'t>(&'t self, names: &'t Directory<'t>) -> Option<Layout<'t>> {
        let mut ends: Vec<usize> = self
            .columns()
            .filter(|&it| self.names_tasks(it, names))
            .collect();
        ends.sort_by_key(|&column| !self.is_titled_as_end(column));
        let &[left, right] = ends.first_chunk()?;
        let other_columns = self.columns().filter(|&it| it != left && it != right);
        let lag = self
            .columns()
            .find(|&column| self.role(column) == Some(Role::Lag));
        Some(Layout {
            names,
            left,
            right,
            link_type: column_of_types(&self.rows, other_columns),
            lag: lag.map(|column| self.time_column(column)),
        })
    }

    fn time_column(&self, column: usize) -> TimeColumn<'_> {
        let cells = self.rows.iter().map(move |row| row.cell(column));
        let filled = cells.filter(|cell| !cell.is_blank());
        TimeColumn::new(
            column,
            &self.titles[column],
            filled,
            decimal_mark(&self.rows, &[column]),
        )
    }

    /// Under a title for an end, one known name is enough, so that a misspelt one is reported.
    fn names_tasks(&self, column: usize, names: &Directory) -> bool {
        const SAMPLE_ROWS: usize = 200;
        let mut cells = self
            .rows
            .iter()
            .take(SAMPLE_ROWS)
            .map(|row| row.cell(column));
        if self.is_titled_as_end(column) {
            return cells.any(|cell| names.names_rows_in(cell));
        }
        let meaning = self
            .titles
            .get(column)
            .map_or(Meaning::Unknown, |it| it.meaning);
        matches!(
            meaning,
            Meaning::Unknown | Meaning::Links | Meaning::Role(Role::Name)
        ) && cells.clone().all(|cell| names.links_in(cell, None).is_ok())
            && cells.any(|cell| names.names_rows_in(cell))
    }

    fn check_no_title_promises_links(&self) -> Result<(), Refusal> {
        let lists_links = |&column: &usize| self.role(column).is_some_and(Role::lists_links);
        let Some(column) = self.columns().find(lists_links) else {
            return Ok(());
        };
        Err(self.refuse_whole_table(Error::new(
            format!(
                "{} looks like links, but does not name the tasks",
                quoted(&self.titles[column].text)
            ),
            "use the tasks' names or ids there, or list the predecessors beside each task",
        )))
    }

    fn refuse_whole_table(&self, mut error: Error) -> Refusal {
        if let Some(header) = self.header_row {
            error = error.at(Place::Row(header.number));
        }
        let serial = Proposal::column(
            Role::Predecessors,
            ColumnChoice::NONE,
            "if the tasks are a serial line",
        );
        self.refuse(error, &self.rows[..self.rows.len().min(2)])
            .proposing([serial])
    }

    /// Names the sheet, and shows these rows under their header.
    fn refuse(&self, mut error: Error, rows: &[&Row]) -> Refusal {
        if let Some(sheet) = self.sheet {
            error = error.about(format!("sheet {}", quoted(sheet)));
        }
        let shown: Vec<&Row> = self
            .header_row
            .into_iter()
            .chain(rows.iter().copied())
            .collect();
        Refusal::from(error).showing(&shown)
    }
}

impl Layout<'_> {
    /// Each end of a row may list several tasks, and then each of one is linked to each of the other.
    fn add_pairs(&self, row: &Row, values: &Values, pairs: &mut Vec<Pair>) -> Result<()> {
        if let Some(column) = self.link_type {
            LinkType::check_all_in(row.cell(column))?;
        }
        let mut lag = None;
        if let Some(times) = &self.lag
            && let Some(quantity) = values.quantity_elsewhere(row, times)?
        {
            lag = positive_lag(quantity)?;
        }
        let tasks_in = |column| {
            let links = self.names.links_in(row.known(column)?, None);
            links.map_err(|unreadable| self.names.explain(&unreadable, "task"))
        };
        let lefts = tasks_in(self.left)?;
        let rights = tasks_in(self.right)?;
        if pairs.len() + lefts.len() * rights.len() > limits::EDGES {
            return Err(limits::too_many_edges());
        }
        for left in &lefts {
            for right in &rights {
                pairs.push(Pair {
                    left: left.row,
                    right: right.row,
                    lag: left.lag.or(right.lag).or(lag),
                });
            }
        }
        Ok(())
    }
}

fn titles_in(row: &Row) -> Vec<Title> {
    let cells = row.cells.iter().take(MOST_COLUMNS);
    cells.map(|cell| Title::of(&cell.text)).collect()
}
