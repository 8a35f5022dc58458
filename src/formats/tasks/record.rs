//! Recording how a table was read, once all of it is understood.

use super::Role;
use super::links::LinkColumns;
use super::naming::TaskNames;
use super::order::Order;
use super::reading::{ColumnReading, TableReading};
use super::rows::Purpose;
use super::table::{Frame, Table};
use crate::formats::RowRanges;

pub fn reading_of(frame: &Frame, table: &Table, names: &TaskNames) -> TableReading {
    let column_reading = |column| ColumnReading {
        title: frame.header.text(column).to_owned(),
        role: role_in_use(table, names, column),
    };
    TableReading {
        sheet: frame.source.name.map(str::to_owned),
        is_turned: frame.is_turned,
        header_row: frame.header_row().map(|row| row.number),
        rows: rows_of_tasks(table),
        task_count: table.task_count(),
        columns: table.columns.all().map(column_reading).collect(),
        name_column: names.column,
        links: table.order.source(),
        unit: table.values.unit().map(str::to_owned),
    }
}

/// A range goes on across empty rows, but stops at any row that gave nothing to a task.
fn rows_of_tasks(table: &Table) -> RowRanges {
    let mut ranges = RowRanges::default();
    let mut is_range_open = false;
    for (index, row) in table.rows.iter().enumerate() {
        let is_of_task = matches!(
            table.purpose(index),
            Purpose::Task | Purpose::MoreLinks { .. } | Purpose::Part { .. }
        );
        if is_of_task && is_range_open && !table.follows_unchosen_rows(index) {
            ranges.extend_range(row.number);
        } else if is_of_task {
            ranges.start_range(row.number);
        }
        is_range_open = is_of_task;
    }
    ranges
}

/// The role that a column played in the end. Several columns may have been candidates for the names
/// or the links, and those that lost have none.
fn role_in_use(table: &Table, names: &TaskNames, column: usize) -> Option<Role> {
    let role = table.columns.roles[column];
    let gave_order = table.order.columns().contains(&column);
    if Some(column) == table.order.key_column() {
        return role.or(Some(Role::Name));
    }
    if let Some(LinkColumns::Events { from, to } | LinkColumns::List { from, to }) =
        table.columns.link_columns
        && gave_order
        && (column == from || column == to)
    {
        return Some(if column == from { Role::From } else { Role::To });
    }
    role.filter(|&role| is_in_use(table, names, column, role))
}

fn is_in_use(table: &Table, names: &TaskNames, column: usize, role: Role) -> bool {
    match role {
        Role::Name => {
            // Links that are kept apart, or that go by a part of a name, may use any of these columns.
            let has_links = !matches!(table.order, Order::Serial);
            let may_be_key = has_links && table.order.key_column().is_none();
            may_be_key
                || Some(column) == names.column
                || Some(column) == table.verdict.outline_column
        }
        Role::Predecessors | Role::Successors => table.order.columns().contains(&column),
        Role::Unit => table.values.uses_unit_column(),
        Role::Quantity => false,
        Role::Lag => matches!(table.order, Order::Listed { .. }),
        _ => true,
    }
}
