//! Reading one sheet as a model, step by step.

use super::columns::Columns;
use super::header::Header;
use super::links::{Surroundings, split_off_list};
use super::naming::TaskNames;
use super::nodes::Nodes;
use super::order::Order;
use super::refusal::Refusal;
use super::rows::{self, Clues};
use super::sheets::{self, Source};
use super::table::{Frame, Table};
use super::values::Values;
use super::{Role, days, mix, notes, predecessors, record, routing, sharing};
use crate::error::{Error, Place, Result};
use crate::formats::sheet::Row;
use crate::formats::{Findings, Options};
use crate::model::Model;
use crate::time::Exact;

pub fn read(source: &Source, options: &Options, found: &mut Findings) -> Result<Model, Refusal> {
    let turned_sheet;
    let is_turned = sheets::is_turned(source.sheet, options);
    let sheet_rows = if is_turned {
        found
            .tell("read each column as a task, so a row in these messages is a column of the file");
        turned_sheet = source.sheet.turned()?;
        &turned_sheet.rows
    } else {
        &source.sheet.rows
    };
    let header = Header::find(sheet_rows, options).map_err(|error| {
        Refusal::from(error)
            .proposing(source.propose_other_sheets(options))
            .showing_place(sheet_rows, 0)
    })?;
    let frame = Frame {
        source,
        is_turned,
        sheet_rows,
        header: &header,
    };
    read_framed(&frame, options, found)
        .map_err(|refusal| refusal.showing_place(sheet_rows, frame.top()))
}

fn read_framed(frame: &Frame, options: &Options, found: &mut Findings) -> Result<Model, Refusal> {
    let (table_rows, list_below) = split_off_list(frame.sheet_rows, frame.header);
    let body = rows::body(frame.header, table_rows);
    let mut rows = chosen_rows(&body, options).map_err(|error| locate(frame, error.into()))?;

    if frame.header.row.is_none() && options.header.is_none() {
        found.tell("there is no header, so the columns are read by their contents");
    }
    let columns =
        Columns::assign(frame.header, &rows, &options.columns, found).map_err(|refusal| {
            locate(frame, refusal).proposing(frame.source.propose_other_sheets(options))
        })?;
    if let Some(mix_row) = columns.mix_row
        && columns.first(Role::Variant).is_some()
        && rows.len() > 1
    {
        rows.retain(|row| row.number != mix_row.number);
    }
    let values = Values::new(&columns, &rows, options);
    if columns.is_routing() {
        if let Some(header_row) = frame.header_row() {
            rows::check_widths(&columns.sample, &columns, header_row)?;
        }
        return Ok(routing::read(frame, &values, &rows, found)?);
    }
    let surroundings = Surroundings {
        rows_beside: &body,
        list_below,
        other_sheets: &frame.source.other_sheets,
    };
    let order = Order::find(&columns, &values, &rows, &surroundings, found)
        .map_err(|it| locate(frame, it))?;

    let clues = clues(&rows, &values, &order);
    let table = Table {
        options,
        columns: &columns,
        values: &values,
        order: &order,
        rows: &rows,
        verdict: rows::judge(&columns, &rows, &clues, options.rows.as_ref()),
    };
    check_rows(&table, frame)?;
    let names = TaskNames::choose(&table, order.key_column(), found)?;
    let mut nodes = Nodes::of_tasks(&table, &names)?;
    let predecessors = predecessors::of_every_row(&table, &names)?;
    days::check_length_of_day(frame, &table, predecessors.as_ref(), found)?;

    let reading = record::reading_of(frame, &table, &names);
    notes::tell_what_was_left(frame, &table, &names, &reading, found);
    let task_rows: Vec<&Row> = table.tasks().map(|task| rows[task]).collect();
    values.tell_losses(&task_rows, found);
    sharing::offer_and_record(&table, &names, found);
    found.takt = table.takt();
    found.table = Some(reading);

    match &predecessors {
        Some(predecessors) => nodes.join(predecessors)?,
        None => nodes.join_in_series(),
    }
    nodes.add_buffers(found)?;
    if let Some(mix) = mix::of_columns(&values, found)? {
        nodes.start_products(mix)?;
    }
    Ok(nodes.into_model(found)?)
}

/// The rows of the body that `--rows` lets through. There is at least one.
fn chosen_rows<'a>(body: &[&'a Row], options: &Options) -> Result<Vec<&'a Row>> {
    if body.is_empty() {
        return Err(Error::new(
            "there are no rows under the header",
            "add a row for each task",
        ));
    }
    let Some(chosen) = &options.rows else {
        return Ok(body.to_vec());
    };
    let rows: Vec<&Row> = body
        .iter()
        .copied()
        .filter(|row| chosen.contains(row.number))
        .collect();
    if rows.is_empty() {
        let first = body[0];
        let last = body[body.len() - 1];
        return Err(Error::new(
            format!("--rows {chosen} names no row of the table"),
            format!("choose among the rows {}..{}", first.number, last.number),
        ));
    }
    Ok(rows)
}

fn clues(rows: &[&Row], values: &Values, order: &Order) -> Vec<Clues> {
    let mut is_named = vec![false; rows.len()];
    for link in (0..rows.len()).flat_map(|row| order.links_of(row)) {
        is_named[link.row] = true;
    }
    let clues_of = |row: usize| Clues {
        time: values.typical_time(rows[row]).map(Exact::to_f64),
        has_links: !order.links_of(row).is_empty(),
        is_named_by_others: is_named[row],
        first_with_same_name: order.first_with_name_of(row),
    };
    (0..rows.len()).map(clues_of).collect()
}

/// A refusal of the table as a whole names its first row.
fn locate(frame: &Frame, refusal: Refusal) -> Refusal {
    match frame.sheet_rows.get(frame.top()) {
        Some(row) => refusal.map_error(|error| error.at(Place::Row(row.number))),
        None => refusal,
    }
}

fn check_rows(table: &Table, frame: &Frame) -> Result<(), Refusal> {
    let tasks: Vec<&Row> = table.tasks().map(|task| table.rows[task]).collect();
    if tasks.is_empty() {
        let error = Error::new(
            "no row under the header is a task",
            "add a row for each task, with its time",
        );
        return Err(
            Refusal::from(error).proposing(frame.source.propose_other_sheets(table.options))
        );
    }
    match frame.header_row() {
        Some(header_row) => rows::check_widths(&tasks, table.columns, header_row),
        None => Ok(()),
    }
}
