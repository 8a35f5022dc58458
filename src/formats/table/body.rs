//! Which of the rows under a header are tasks.

use super::Row;
use super::columns::{Header, Role};
use super::predecessors::is_blank;
use crate::error::{Error, Place, Result};
use crate::text::quoted;
use crate::time::{DecimalMark, Quantity, Time, Unit};

pub struct Body<'a> {
    /// A row of units under the header, as reports have.
    pub units: Option<&'a Row>,
    pub tasks: Vec<&'a Row>,
}

impl<'a> Body<'a> {
    pub fn under(header: &Header, rows: &'a [Row], notes: &mut Vec<String>) -> Result<Self> {
        let (titles, time_column) = (&rows[header.index], header.column(Role::Time));
        let has_digits = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
        // `#3` is a task's number, even where its time was forgotten.
        let is_comment =
            |text: &str| text.strip_prefix('#').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        let is_code_fence = |row: &Row| row.cells == ["```"];
        let is_remark =
            |row: &Row| is_code_fence(row) || (is_comment(&row.cells[0]) && !has_digits(row.cell(time_column)));
        let mut tasks: Vec<&Row> =
            rows[header.index + 1..].iter().filter(|row| row.cells != titles.cells && !is_remark(row)).collect();

        let is_nameless = |row: &Row| header.columns(Role::Name).all(|column| is_blank(row.cell(Some(column))));
        let has_only_units = |row: &&Row| is_nameless(row) && !row.cells.iter().any(|cell| has_digits(cell));
        let units = tasks.first().is_some_and(has_only_units).then(|| tasks.remove(0));

        const MOST_CLOSING_ROWS: usize = 10;
        for _ in 0..MOST_CLOSING_ROWS {
            let Some((last, _)) =
                tasks.split_last().filter(|(last, others)| is_footnote(last) || is_total(last, others, header))
            else {
                break;
            };
            notes.push(format!("row {} ({}) is no task, and was left out", last.number, quoted(label(last))));
            tasks.pop();
        }
        if tasks.is_empty() {
            return Err(Error::new("there are no rows under the header", "add a row for each task")
                .at(Place::Row(titles.number)));
        }
        check_widths(&tasks, titles)?;
        Ok(Self { units, tasks })
    }
}

fn label(row: &Row) -> &str {
    row.cells.iter().find(|cell| !cell.is_empty()).map_or("", String::as_str)
}

fn is_footnote(row: &Row) -> bool {
    matches!(&row.cells[..], [text] if text.starts_with('*') || text.contains(": "))
}

/// A row that sums up the table would otherwise become its last station.
fn is_total(row: &Row, others: &[&Row], header: &Header) -> bool {
    let cell = row.cell(header.column(Role::Time));
    let time = |row: &Row| {
        let Quantity { value, unit } = Quantity::parse(row.cell(header.column(Role::Time)), DecimalMark::Point).ok()?;
        unit.map_or(Some(value), |unit| unit.convert(value, Unit::SECOND).ok())
    };
    let sum = || others.iter().try_fold(Time::ZERO, |sum, row| sum.plus(time(row)?).ok());
    let is_summary = match label(row).trim_end_matches(':').to_lowercase().as_str() {
        "total" | "totals" | "total time" | "grand total" | "итого" | "всего" => true,
        // A step may well be called this, so its time has to show it.
        "sum" | "сумма" => is_blank(cell) || time(row).is_some_and(|time| sum() == Some(time)),
        _ => false,
    };
    is_summary && row.cell(header.links().map(|(_, column)| column)).is_empty()
}

/// A comma outside quotes pushes the cells after it to the right, even where the last of them is empty.
fn check_widths(tasks: &[&Row], titles: &Row) -> Result<()> {
    let usual_width = tasks.iter().map(|row| row.width).min().unwrap_or(0).max(titles.width);
    // A name and a time alone have nothing that could have been pushed.
    let has_spilled = |row: &Row| row.width > usual_width && row.cells.len() > 2;
    let Some(row) = tasks.iter().find(|row| row.cells.len() > titles.cells.len() || has_spilled(row)) else {
        return Ok(());
    };
    let cause =
        format!("this row has {} cells, but the header has {}", row.width.max(row.cells.len()), titles.cells.len());
    let remedy = "put quotes around a cell with a comma in it, as in \"2,5\" or \"a,b\"; else remove the extra cell or give it a header";
    Err(Error::new(cause, remedy).at(Place::Row(row.number)))
}
