//! Telling what was left out of a table, and what was guessed about its rows and units.
//!
//! What is usual to leave out, such as a total or a column of costs, gets a note. A good part of the
//! file that looks as if it should have been read gets a warning.

use super::Role;
use super::columns::looks_like_task;
use super::header::is_data;
use super::naming::TaskNames;
use super::reading::{LinkSource, TableReading};
use super::rows::Purpose;
use super::sheets::{data_row_count, propose_sheet};
use super::table::{Frame, Table};
use super::values::elapsed_unit;
use super::words::{Label, Meaning, is_milestone};
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Row, Sheet};
use crate::text::{counted, listed, quoted};
use crate::time::{DecimalMark, Unit};

pub fn tell_what_was_left(
    frame: &Frame,
    table: &Table,
    names: &TaskNames,
    reading: &TableReading,
    found: &mut Findings,
) {
    tell_sheets(frame, table, reading, found);
    tell_rows(table, names, found);
    warn_of_doubtful_total(table, found);
    warn_of_unread_rows(frame, table, found);
    warn_of_shifted_positions(frame, table, found);
    tell_units(table, found);
    tell_columns(table, reading, found);
}

fn tell_sheets(frame: &Frame, table: &Table, reading: &TableReading, found: &mut Findings) {
    let source = frame.source;
    if table.options.sheet.is_some() {
        return;
    }
    if source.sheet.is_hidden {
        found.tell("the sheet that was read is hidden in the workbook");
    }
    let gave_links =
        |sheet: &Sheet| matches!(&reading.links, LinkSource::Sheet(name) if *name == sheet.name);
    let mut unread = source.other_sheets.clone();
    unread.retain(|sheet| !sheet.rows.is_empty() && !gave_links(sheet));

    let visible = unread.iter().filter(|sheet| !sheet.is_hidden);
    if let Some(largest) = visible.max_by_key(|sheet| data_row_count(sheet))
        && data_row_count(largest) > data_row_count(source.sheet).max(reading.task_count)
    {
        found.warn(format!(
            "the larger sheet {} is not read, though it has {} with numbers; add {}",
            quoted(&largest.name),
            counted(data_row_count(largest), "row"),
            propose_sheet(largest).spelled()
        ));
    } else if !unread.is_empty() {
        let noun = if unread.len() == 1 { "sheet" } else { "sheets" };
        let names = listed(unread.iter().map(|sheet| quoted(&sheet.name)));
        found.tell(format!("ignored the {noun} {names}; --sheet picks another"));
    }
}

fn tell_rows(table: &Table, names: &TaskNames, found: &mut Findings) {
    let mut groups: Vec<(&str, Vec<usize>)> = Vec::new();
    for row in 0..table.rows.len() {
        for remark in remarks_on_row(table, names, row) {
            match groups.iter_mut().find(|(known, _)| *known == remark) {
                Some((_, rows)) => rows.push(row),
                None => groups.push((remark, vec![row])),
            }
        }
    }
    for (remark, rows) in groups {
        let noun = if rows.len() == 1 { "row" } else { "rows" };
        let described = listed(rows.iter().map(|&row| describe_row(table, row)));
        found.tell(format!("{remark}: {noun} {described}"));
    }
}

/// What the user should know about one row. Rows with the same remark share a note.
fn remarks_on_row(table: &Table, names: &TaskNames, row: usize) -> Vec<&'static str> {
    match table.purpose(row) {
        Purpose::Remark | Purpose::Takt => vec!["left out what is no task"],
        Purpose::Inactive => vec!["left out what is not active"],
        Purpose::Summary { .. } => vec!["left out what only sums up an outline"],
        Purpose::MoreLinks { .. } => vec!["took a repeated task for one more of its links"],
        Purpose::Part { .. } => vec!["added the time to an earlier row of the same name"],
        Purpose::Task => remarks_on_task(table, table.rows[row], &names.by_row[row]),
    }
}

fn remarks_on_task(table: &Table, row: &Row, name: &str) -> Vec<&'static str> {
    let mut remarks = Vec::new();
    if row.is_hidden {
        remarks.push("kept what is hidden in the workbook");
    }
    if table.values.typical_time(row).is_none() && is_milestone(name) {
        remarks.push("gave a milestone the time 0");
    }
    let is_insisted_on = table
        .options
        .rows
        .as_ref()
        .is_some_and(|it| it.names(row.number));
    if is_insisted_on && Label::of(name) >= Label::Figure {
        remarks.push("kept what sounds like a total, since --rows names it");
    }
    remarks
}

/// A row's number and its name, as in "15 (`Total`)".
fn describe_row(table: &Table, row: usize) -> String {
    let row = table.rows[row];
    let names = table.columns.names.iter().map(|&column| row.cell(column));
    let mut worded_names = names.filter(|cell| !cell.is_blank() && !cell.is_numeric());
    let cell = worded_names.next().or_else(|| row.filled().next());
    let label = cell.map_or("", |cell| &cell.text);
    format!("{} ({})", row.number, quoted(label))
}

fn warn_of_doubtful_total(table: &Table, found: &mut Findings) {
    let Some(row) = table.verdict.doubtful_total else {
        return;
    };
    let mut warning = format!(
        "row {} is read as a task, though its time is the sum of the others",
        describe_row(table, row)
    );
    if let Some(proposal) = table.propose_leaving_out(&[row], "if it is a total") {
        warning += &format!("; add {}", proposal.spelled());
    }
    found.warn(warning);
}

/// Many rows that look like tasks, above the header or among the remarks, suggest that we have
/// found only a part of the table.
fn warn_of_unread_rows(frame: &Frame, table: &Table, found: &mut Findings) {
    const FEWEST_TO_MATTER: usize = 4;
    const ALWAYS_MANY: usize = 20;
    if table.options.rows.is_some() {
        return;
    }
    let mut unread: Vec<&Row> = Vec::new();
    if table.options.header.is_none() {
        unread.extend(&frame.sheet_rows[..frame.top()]);
    }
    let remarks = (0..table.rows.len()).filter(|&row| table.purpose(row) == Purpose::Remark);
    unread.extend(remarks.map(|row| table.rows[row]));
    unread.retain(|row| is_data(row) && looks_like_task(row));

    let is_many = 2 * unread.len() >= table.task_count() || unread.len() >= ALWAYS_MANY;
    if unread.len() >= FEWEST_TO_MATTER && is_many {
        found.warn(format!(
            "{} with numbers are not read: rows {}; --header ROW and --rows A..B say where the tasks are",
            counted(unread.len(), "row"),
            listed(unread.iter().map(|row| row.number.to_string()))
        ));
    }
}

/// Links that go by position may have been written for all rows, or only for the chosen ones.
fn warn_of_shifted_positions(frame: &Frame, table: &Table, found: &mut Findings) {
    let Some(chosen) = &table.options.rows else {
        return;
    };
    let last_number = table.rows.last().map_or(0, |row| row.number);
    let mut body = frame.sheet_rows.iter().skip(frame.header.body);
    if table.order.goes_by_position()
        && let Some(row) = body.find(|row| row.number < last_number && !chosen.contains(row.number))
    {
        found.warn(format!(
            "the links go by position, and row {} is not counted since --rows leaves it out; check the links after it",
            row.number
        ));
    }
}

/// The summary tells the unit of the tasks' times. This tells every other guess about a unit.
fn tell_units(table: &Table, found: &mut Findings) {
    let columns = table.columns;
    for times in table.values.time_columns() {
        let Some(unit) = &times.unit else {
            continue;
        };
        let gives_time = columns.roles[times.column].is_some_and(Role::gives_time);
        if !unit.is_stated && !gives_time {
            found.tell(format!(
                "read {} in {}",
                columns.header.label(times.column),
                unit.name
            ));
        }
        if let Some(word) = times.own_word
            && word != unit.name
        {
            found.tell(format!(
                "read {} as {}, since --unit says so",
                quoted(word),
                unit.name
            ));
        }
    }
    warn_of_contradicted_unit(table, found);

    let may_have_times =
        |&it: &usize| columns.roles[it].is_some_and(|it| it.holds_times() || it.lists_links());
    let is_elapsed = |cell: &&Cell| {
        cell.text
            .split([',', ';'])
            .any(|it| elapsed_unit(it).is_some())
    };
    let mut cells = columns
        .all()
        .filter(may_have_times)
        .flat_map(|it| columns.filled(it));
    if let Some(cell) = cells.find(is_elapsed) {
        found.tell(format!(
            "counted elapsed time, as in {}, like working time",
            quoted(&cell.text)
        ));
    }
}

/// The title of the times may state one unit while a column of units has another.
fn warn_of_contradicted_unit(table: &Table, found: &mut Findings) {
    let columns = table.columns;
    let Some(column) = columns.first(Role::Unit) else {
        return;
    };
    let title_unit = table
        .values
        .main_columns()
        .find_map(|times| times.known_unit());
    let contradicts =
        |cell: &Cell| Unit::named(&cell.text).is_some_and(|unit| Some(unit) != title_unit);
    if !table.values.uses_unit_column() && columns.filled(column).any(contradicts) {
        found.warn(format!(
            "the title of the times gives their unit, but {} has another; add {}",
            columns.header.label(column),
            columns.propose(Role::Unit, column, "to use that").spelled()
        ));
    }
}

fn tell_columns(table: &Table, reading: &TableReading, found: &mut Findings) {
    const MOST_LISTED: usize = 20;
    let columns = table.columns;
    let order_columns = table.order.columns();
    let is_unused = |&column: &usize| {
        let has_content = !columns.header.text(column).is_empty() || !columns.is_empty(column);
        has_content && reading.columns[column].role.is_none() && !order_columns.contains(&column)
    };
    let (like_times, others): (Vec<usize>, Vec<usize>) = columns
        .all()
        .filter(is_unused)
        .partition(|&column| looks_like_unread_times(table, column));

    if !like_times.is_empty() {
        let proposals: Vec<String> = like_times
            .iter()
            .take(3)
            .map(|&column| columns.propose_among_others(Role::Time, column).spelled())
            .collect();
        found.warn(format!(
            "the numbers in {} look like times, but are not read; to read those instead, add {}",
            columns.labels(&like_times),
            proposals.join(", or ")
        ));
    }
    if !others.is_empty() {
        // The label of a column with no title has the word already.
        let noun = match others[..] {
            _ if columns.header.text(others[0]).is_empty() => "",
            [_] => "the column ",
            _ => "the columns ",
        };
        let labels = if others.len() > MOST_LISTED {
            columns.labels(&others)
        } else {
            Vec::from_iter(others.iter().map(|&it| columns.header.label(it))).join(", ")
        };
        found.tell(format!(
            "ignored {noun}{labels}; --column ROLE=HEADER puts one to use"
        ));
    }
}

/// Whether an unused column could have been the times: by its title, by the units in its cells, or
/// because the column that we took had no better claim.
fn looks_like_unread_times(table: &Table, column: usize) -> bool {
    let columns = table.columns;
    let is_settled = columns.is_chosen(Role::Time) || columns.is_chosen(Role::Reading);
    if is_settled || !columns.is_free(column) || !columns.is_mostly_numbers(column) {
        return false;
    }
    let has_unit = |cell: &Cell| {
        cell.quantity(DecimalMark::Point)
            .is_ok_and(|it| it.unit.is_some())
    };
    match columns.header.meaning(column) {
        Meaning::Role(role) => role.gives_time(),
        Meaning::Unknown => columns.is_time_guessed || columns.filled(column).all(has_unit),
        _ => false,
    }
}
