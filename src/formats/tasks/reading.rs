//! How a table was read, as data, and the one line that tells it.

use super::Role;
use super::header::column_label;
use crate::formats::RowRanges;
use crate::text::{clipped, counted, listed, quoted};

/// What was read from a table, whether we guessed it or the user said it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TableReading {
    /// The name of the sheet, if the file is a workbook.
    pub sheet: Option<String>,
    /// Whether the tasks run across the file. If so, every row here is a column there, and back.
    pub is_turned: bool,
    /// The number of the row that has the titles.
    pub header_row: Option<usize>,
    /// The rows that the tasks were made from.
    pub rows: RowRanges,
    pub task_count: usize,
    /// Every column of the table, from the left.
    pub columns: Vec<ColumnReading>,
    /// The index of the column that names the tasks. With none, they are numbered.
    pub name_column: Option<usize>,
    pub links: LinkSource,
    /// The unit of the model's times.
    pub unit: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ColumnReading {
    /// It is empty where the column has no title.
    pub title: String,
    pub role: Option<Role>,
}

/// Where the order of the tasks came from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum LinkSource {
    /// The table has no links, so each task follows the one above it.
    Serial,
    /// Each task lists other tasks, in the columns that have this role.
    Listed(Role),
    /// A second table on the same sheet has a row for each link.
    SecondTable,
    /// The sheet of this name has a row for each link.
    Sheet(String),
    /// Each task is an arrow, and follows those that end at the event where it starts.
    Events,
    /// There is a column of marks for each task.
    Matrix,
    /// Each product goes through its own steps.
    Routing,
}

impl TableReading {
    /// One line that says what was read, so that a wrong guess is seen at once.
    pub fn summary(&self) -> String {
        format!(
            "read {} from {}: {}, {}, {}",
            counted(self.task_count, "task"),
            self.describe_place(),
            self.describe_names(),
            self.describe_times(),
            self.describe_links()
        )
    }

    fn describe_place(&self) -> String {
        const MOST_RANGES: usize = 4;
        let row = if self.is_turned { "column" } else { "row" };
        let first = self.rows.first();
        let last = self.rows.last();
        let mut place = if first == last {
            format!("{row} {first}")
        } else if self.rows.range_count() <= MOST_RANGES {
            format!("{row}s {}", self.rows)
        } else {
            format!("some of {row}s {first}..{last}")
        };
        if let Some(sheet) = &self.sheet {
            place += &format!(" of the sheet {}", quoted(sheet));
        }
        match self.header_row {
            Some(number) => format!("{place} (header in {row} {number})"),
            None => format!("{place} (no header)"),
        }
    }

    fn describe_names(&self) -> String {
        match self.name_column {
            Some(column) => format!("names from {}", self.label(column)),
            None => "numbers for names".to_owned(),
        }
    }

    fn describe_times(&self) -> String {
        let columns = self.labels(Role::gives_time);
        match &self.unit {
            Some(unit) => format!("times from {columns} in {}", clipped(unit, 30)),
            None => format!("times from {columns} with no unit"),
        }
    }

    fn describe_links(&self) -> String {
        match &self.links {
            LinkSource::Serial => "no links, so a serial line".to_owned(),
            LinkSource::Listed(role) => {
                format!("{} from {}", role.name(), self.labels(Role::lists_links))
            }
            LinkSource::SecondTable => "links from a second table".to_owned(),
            LinkSource::Sheet(name) => format!("links from the sheet {}", quoted(name)),
            LinkSource::Events => {
                "links from the events where each task starts and ends".to_owned()
            }
            LinkSource::Routing => "a route for each product".to_owned(),
            LinkSource::Matrix => "links from a matrix with a column for each task".to_owned(),
        }
    }

    fn label(&self, column: usize) -> String {
        column_label(&self.columns[column].title, column)
    }

    /// The columns whose role passes the test, as a list in words.
    fn labels(&self, is_wanted: fn(Role) -> bool) -> String {
        let labels: Vec<String> = (0..self.columns.len())
            .filter(|&column| self.columns[column].role.is_some_and(is_wanted))
            .map(|column| self.label(column))
            .collect();
        listed(labels.iter())
    }
}
