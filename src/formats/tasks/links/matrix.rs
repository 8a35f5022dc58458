//! Links as a matrix: there is a column for each task, and a mark in a row links the two.

use super::{Direction, Directory, LinkColumns, Pair, SeparateLinks};
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::columns::{Columns, looks_like_task};
use crate::formats::tasks::header::MOST_COLUMNS;
use crate::formats::tasks::reading::LinkSource;

/// Fewer columns of marks than this are too likely to be something else.
const FEWEST_TASKS: usize = 3;

/// A column of the matrix, and the row of the task that it stands for.
#[derive(Clone, Copy)]
struct TaskColumn {
    column: usize,
    row: usize,
}

fn is_mark(cell: &Cell) -> bool {
    matches!(&*cell.text, "1" | "1.0" | "x" | "X" | "✓" | "TRUE")
}

fn belongs_in_matrix(cell: &Cell) -> bool {
    is_mark(cell) || cell.is_blank() || matches!(&*cell.text, "0" | "0.0" | "FALSE")
}

/// With no header, the last columns are a matrix if they are as many as the tasks, and hold only marks.
pub fn find_untitled(columns: &Columns) -> Option<LinkColumns> {
    if columns.header.row.is_some() || columns.sample.len() < FEWEST_TASKS {
        return None;
    }
    // The last columns may be blank in every row, and then only the delimiters show them.
    let widths = [columns.roles.len(), columns.sample[0].width];
    widths
        .into_iter()
        .find_map(|width| square_ending_at(columns, width))
}

fn square_ending_at(columns: &Columns, width: usize) -> Option<LinkColumns> {
    if !(columns.roles.len()..=MOST_COLUMNS).contains(&width) {
        return None;
    }
    let first = width.checked_sub(columns.sample.len())?;
    for (task, row) in columns.sample.iter().enumerate() {
        let marks_itself = is_mark(row.cell(first + task));
        if marks_itself || !(first..width).all(|column| belongs_in_matrix(row.cell(column))) {
            return None;
        }
    }
    let marked_columns = (first..width).filter(|&column| columns.filled(column).any(is_mark));
    if marked_columns.count() < 2 {
        return None;
    }
    let last = width - 1;
    Some(LinkColumns::Matrix { first, last })
}

pub fn read(columns: &Columns, rows: &[&Row], directories: &[Directory]) -> Option<SeparateLinks> {
    if let Some(LinkColumns::Matrix { first, last }) = columns.link_columns {
        let task_rows = (0..rows.len()).filter(|&row| looks_like_task(rows[row]));
        let in_turn = (first..=last)
            .zip(task_rows)
            .map(|(column, row)| TaskColumn { column, row });
        return read_marks(columns, rows, &in_turn.collect::<Vec<_>>());
    }
    directories
        .iter()
        .find_map(|names| read_marks(columns, rows, &titled_by_tasks(columns, names)))
}

fn titled_by_tasks(columns: &Columns, names: &Directory) -> Vec<TaskColumn> {
    let task_column = |column| {
        let row = names.find(columns.header.text(column))?;
        Some(TaskColumn { column, row })
    };
    columns.free().into_iter().filter_map(task_column).collect()
}

fn read_marks(columns: &Columns, rows: &[&Row], tasks: &[TaskColumn]) -> Option<SeparateLinks> {
    let has_only_marks = |task: &TaskColumn| columns.cells(task.column).all(belongs_in_matrix);
    if tasks.len() < FEWEST_TASKS || !tasks.iter().all(has_only_marks) {
        return None;
    }
    let mut pairs = Vec::new();
    for (own_row, row) in rows.iter().enumerate() {
        if !looks_like_task(row) {
            continue;
        }
        for task in tasks {
            if task.row != own_row && is_mark(row.cell(task.column)) {
                pairs.push(Pair {
                    left: own_row,
                    right: task.row,
                    lag: None,
                });
            }
        }
    }
    Some(SeparateLinks {
        predecessors: Direction::shown_by(&pairs).predecessors(&pairs, rows.len()),
        source: LinkSource::Matrix,
        columns: tasks.iter().map(|task| task.column).collect(),
    })
}
