//! Giving each task a name of its own.

use std::collections::{HashMap, HashSet};

use super::columns::propose_categories;
use super::links::name_of_arrow;
use super::refusal::{Proposal, Refusal};
use super::table::Table;
use super::words::Meaning;
use super::{ColumnChoice, Role};
use crate::error::{Error, Place};
use crate::formats::Findings;

pub struct TaskNames {
    /// The name of each row. It is empty where the row is no task.
    pub by_row: Vec<String>,
    /// The column that the names are from. With none, the tasks are numbered.
    pub column: Option<usize>,
}

impl TaskNames {
    /// `key_column` is the column of names that links go by.
    pub fn choose(
        table: &Table,
        key_column: Option<usize>,
        found: &mut Findings,
    ) -> Result<Self, Refusal> {
        let column = best_column(table, key_column);
        let mut names = Self {
            by_row: vec![String::new(); table.rows.len()],
            column,
        };
        for (position, task) in table.tasks().enumerate() {
            let row = table.rows[task];
            names.by_row[task] = match column {
                Some(column) => {
                    let cell = row
                        .known(column)
                        .map_err(|it| it.at(Place::Row(row.number)))?;
                    cell.text.to_string()
                }
                None => {
                    name_of_arrow(table.columns, row).unwrap_or_else(|| (position + 1).to_string())
                }
            };
        }
        names.tell_if_guessed(table, found);
        // A few repeats, such as two steps called `Inspect`, are numbered unless links go by them.
        let may_number = column.is_some_and(|column| {
            key_column != Some(column)
                && 4 * distinct_count(table, column) >= 3 * table.task_count()
        });
        if may_number {
            names.number_repeats(found);
        }
        names.check_none_is_empty(table)?;
        names.check_distinct(table)?;
        Ok(names)
    }

    /// Says in an error which row it is about, and which task if the row is one.
    pub fn blame(&self, table: &Table, row: usize, mut error: Error) -> Error {
        if !self.by_row[row].is_empty() {
            error = error.on_node(&self.by_row[row]);
        }
        error.at(Place::Row(table.rows[row].number))
    }

    fn tell_if_guessed(&self, table: &Table, found: &mut Findings) {
        let columns = table.columns;
        if let Some(column) = self.column
            && columns.names.len() > 1
            && columns.header.meaning(column) == Meaning::Unknown
            && !columns.is_chosen(Role::Name)
        {
            let label = columns.header.label(column);
            found.tell(format!(
                "named the tasks by {label}; --column name=HEADER picks another"
            ));
        }
    }

    fn number_repeats(&mut self, found: &mut Findings) {
        let mut uses: HashMap<String, usize> = HashMap::new();
        let mut has_repeats = false;
        for name in self.by_row.iter_mut().filter(|name| !name.is_empty()) {
            let count = uses.entry(name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                *name = format!("{name} ({count})");
                has_repeats = true;
            }
        }
        if has_repeats {
            found.tell("numbered the tasks that share a name");
        }
    }

    fn check_none_is_empty(&self, table: &Table) -> Result<(), Refusal> {
        let nameless: Vec<usize> = table
            .tasks()
            .filter(|&task| self.by_row[task].is_empty())
            .collect();
        let Some(&first) = nameless.first() else {
            return Ok(());
        };
        let error = Error::new("this row has no name", "give the task a name");
        Err(Refusal::from(self.blame(table, first, error))
            .proposing(table.propose_leaving_out_by_number(&nameless))
            .proposing([propose_numbering()]))
    }

    fn check_distinct(&self, table: &Table) -> Result<(), Refusal> {
        let mut first_with_name: HashMap<&str, usize> = HashMap::new();
        for task in table.tasks() {
            let name = self.by_row[task].as_str();
            let first = *first_with_name.entry(name).or_insert(task);
            if first == task {
                continue;
            }
            let earlier = table.rows[first];
            let later = table.rows[task];
            let error = Error::new(
                format!("duplicate name: row {} has it too", earlier.number),
                "rename one of the two",
            );
            return Err(
                Refusal::from(error.on_node(name).at(Place::Row(later.number)))
                    .showing(&[earlier, later])
                    .proposing(propose_categories(table.columns))
                    .proposing([propose_numbering()]),
            );
        }
        Ok(())
    }
}

fn propose_numbering() -> Proposal {
    Proposal::column(
        Role::Name,
        ColumnChoice::NONE,
        "to number the tasks instead",
    )
}

/// The best column that gives every task a name of its own. Failing that, the one that links go by,
/// or the one with the fewest repeats.
fn best_column(table: &Table, key_column: Option<usize>) -> Option<usize> {
    let candidates = || table.columns.names.iter().copied();
    let task_count = table.task_count();
    candidates()
        .find(|&column| distinct_count(table, column) == task_count)
        .or(key_column)
        .or_else(|| candidates().min_by_key(|&column| task_count - distinct_count(table, column)))
}

/// How many different names the tasks have in a column.
fn distinct_count(table: &Table, column: usize) -> usize {
    let names = table.tasks().map(|task| table.rows[task].text(column));
    names
        .filter(|name| !name.is_empty())
        .collect::<HashSet<_>>()
        .len()
}
