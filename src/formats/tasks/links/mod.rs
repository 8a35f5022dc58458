//! The ways in which a table can give the order of its tasks.
//!
//! Most tables list each task's links in the task's own row:
//!
//! - `listed`: reads such lists, and finds which names they use.
//! - `list`: splits one cell into names.
//! - `notation`: reads the type and the lag of a link, as in `3FS+2d`.
//! - `directory`: finds a row by its name.
//! - `derived`: makes names that no column has, such as the positions of the rows.
//!
//! Other tables keep their links apart from the tasks. This file tries each of these forms:
//!
//! - `second_table`: a table with a row for each link.
//! - `arrows`: each task leads from one numbered event to another.
//! - `matrix`: a column of marks for each task.

mod arrows;
mod derived;
mod directory;
mod list;
mod listed;
mod matrix;
mod notation;
mod second_table;

pub use arrows::name_of_arrow;
pub use derived::{derived_names, id_column};
pub use directory::{Directory, Unreadable};
pub use listed::ListedLinks;
pub use notation::{LinkType, column_of_types, positive_lag};
pub use second_table::split_off_list;

use super::Role;
use super::columns::Columns;
use super::reading::LinkSource;
use super::refusal::Refusal;
use super::values::Values;
use crate::error::{Error, Result};
use crate::formats::sheet::{Row, Sheet};
use crate::time::Quantity;
use second_table::SecondTable;

/// A link from one row to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Link {
    /// The index of the other row.
    pub row: usize,
    pub lag: Option<Quantity>,
}

impl Link {
    pub fn to(row: usize) -> Self {
        Self { row, lag: None }
    }
}

/// For each row, the links to the rows that come before it.
pub type Predecessors = Vec<Vec<Link>>;

/// The columns that hold the links, in a table whose tasks do not list their own.
#[derive(Clone, Copy)]
pub enum LinkColumns {
    /// Each task is an arrow from one event to another.
    Events { from: usize, to: usize },
    /// A list of links stands beside the tasks, past an empty column.
    List { from: usize, to: usize },
    /// These columns, and those between them, stand for the tasks in turn.
    Matrix { first: usize, last: usize },
}

impl LinkColumns {
    /// Finds them by the user's word or their titles, or else by their cells.
    pub fn find(columns: &Columns) -> Result<Option<Self>> {
        let end_of = |role| {
            if columns.is_chosen(role) {
                return columns.first(role);
            }
            columns
                .free()
                .into_iter()
                .find(|&it| columns.header.role(it) == Some(role))
        };
        let is_chosen = columns
            .first(Role::From)
            .or(columns.first(Role::To))
            .is_some();
        let Some((from, to)) = end_of(Role::From).zip(end_of(Role::To)) else {
            if is_chosen {
                return Err(Error::new(
                    "only one end of the arrows has a column",
                    "give both --column from=HEADER and --column to=HEADER",
                ));
            }
            return Ok(arrows::find_untitled(columns).or_else(|| matrix::find_untitled(columns)));
        };
        if stands_apart(columns, from.min(to)) {
            Ok(Some(Self::List { from, to }))
        } else if is_chosen || (columns.is_full(from) && columns.is_full(to)) {
            Ok(Some(Self::Events { from, to }))
        } else {
            Ok(None)
        }
    }

    pub fn contains(self, column: usize) -> bool {
        match self {
            Self::Events { from, to } | Self::List { from, to } => column == from || column == to,
            Self::Matrix { first, last } => (first..=last).contains(&column),
        }
    }
}

/// Whether an empty column parts this column from the names of the tasks.
fn stands_apart(columns: &Columns, column: usize) -> bool {
    let Some(gap) = column.checked_sub(1) else {
        return false;
    };
    columns.header.text(gap).is_empty()
        && columns.is_empty(gap)
        && columns.names.iter().any(|&name| name < gap)
}

/// Everywhere that a table could keep its links, other than in lists in the rows of its tasks.
pub struct Surroundings<'a> {
    /// Every row under the header, even those that `--rows` leaves out. A list beside the tasks may
    /// be longer than they are.
    pub rows_beside: &'a [&'a Row],
    /// A list of links under the tasks, starting with its header. It may be empty.
    pub list_below: &'a [Row],
    pub other_sheets: &'a [&'a Sheet],
}

/// Links that were found apart from the tasks.
pub struct SeparateLinks {
    pub predecessors: Predecessors,
    pub source: LinkSource,
    /// The columns of the task table that they were read from.
    pub columns: Vec<usize>,
}

impl SeparateLinks {
    pub fn find(
        columns: &Columns,
        values: &Values,
        rows: &[&Row],
        surroundings: &Surroundings,
    ) -> Result<Option<Self>, Refusal> {
        let directories: Vec<Directory> = columns
            .names
            .iter()
            .map(|&column| Directory::of_column(rows, column))
            .collect();
        let links = |predecessors, source, used_columns| {
            Ok(Some(Self {
                predecessors,
                source,
                columns: used_columns,
            }))
        };
        let link_columns: Vec<usize> = columns
            .all()
            .filter(|&it| columns.holds_links(it))
            .collect();

        if !surroundings.list_below.is_empty() {
            let table = SecondTable::below(surroundings.list_below);
            let predecessors = table.read_or_refuse(&directories, values)?;
            return links(predecessors, LinkSource::SecondTable, Vec::new());
        }
        if let Some(LinkColumns::List { from, to }) = columns.link_columns {
            let table = SecondTable::beside(columns.header, surroundings.rows_beside, from.min(to));
            if let Some(predecessors) = table.read(&directories, values)? {
                return links(predecessors, LinkSource::SecondTable, link_columns);
            }
        }
        for sheet in surroundings.other_sheets {
            let table = SecondTable::on_sheet(sheet, &directories);
            if let Some(predecessors) = table.read(&directories, values)? {
                return links(
                    predecessors,
                    LinkSource::Sheet(sheet.name.clone()),
                    Vec::new(),
                );
            }
        }
        if let Some(predecessors) = arrows::read(columns, rows)? {
            return links(predecessors, LinkSource::Events, link_columns);
        }
        Ok(matrix::read(columns, rows, &directories))
    }
}

/// A link between two rows, before it is known which of them comes first.
#[derive(Clone, Copy)]
struct Pair {
    left: usize,
    right: usize,
    lag: Option<Quantity>,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    LeftComesFirst,
    RightComesFirst,
}

impl Direction {
    /// Where no title gives the direction, most links point down the table.
    fn shown_by(pairs: &[Pair]) -> Self {
        let downward = pairs.iter().filter(|pair| pair.left < pair.right).count();
        if 2 * downward >= pairs.len() {
            Self::LeftComesFirst
        } else {
            Self::RightComesFirst
        }
    }

    fn predecessors(self, pairs: &[Pair], row_count: usize) -> Predecessors {
        let mut predecessors = vec![Vec::new(); row_count];
        for &Pair { left, right, lag } in pairs {
            match self {
                Self::LeftComesFirst => predecessors[right].push(Link { row: left, lag }),
                Self::RightComesFirst => predecessors[left].push(Link { row: right, lag }),
            }
        }
        predecessors
    }
}
