//! Tables that mix days or weeks with other units.
//!
//! Such times can be compared only if the length of a day is known. In most tables it is 24 hours. In
//! a planning program it is a working day, and the export does not say how long that is.

use std::collections::BTreeMap;

use super::links::Predecessors;
use super::refusal::{Proposal, Refusal};
use super::rows::Purpose;
use super::table::{Frame, Table};
use super::words::Title;
use crate::error::Error;
use crate::formats::sheet::Row;
use crate::formats::{Findings, Options, WorkingDay};
use crate::time::{Time, Unit};

/// Tells which length of day was used, or refuses a plan that needs `--day`.
pub fn check_length_of_day(
    frame: &Frame,
    table: &Table,
    predecessors: Option<&Predecessors>,
    found: &mut Findings,
) -> Result<(), Refusal> {
    if let Some(day) = table.options.day {
        let days = WorkingDay::DAYS_IN_WEEK;
        found.tell(format!(
            "counted a day as {} h and a week as {days} days",
            day.hours
        ));
        return Ok(());
    }
    let first_rows = first_row_in_each_unit(table, predecessors);
    if first_rows.len() < 2 || first_rows.keys().all(|&unit| unit < Unit::Day) {
        return Ok(());
    }
    let usual_day = Options {
        day: Some(WorkingDay {
            hours: Time::whole(8),
        }),
        ..Options::default()
    };
    let proposal = Proposal::new(usual_day, "if a day has 8 hours and a week 5 days");
    if !frame.header.titles.iter().any(Title::is_of_project_plan) {
        found.tell(format!(
            "counted a day as 24 h and a week as 7 days; add {}",
            proposal.spelled()
        ));
        return Ok(());
    }
    let error = Error::new(
        "the plan mixes days or weeks with other units, and does not say how long a working day is",
        "export it with all durations and lags in one unit",
    );
    let mut shown: Vec<&Row> = first_rows.into_values().chain(frame.header_row()).collect();
    shown.sort_by_key(|row| row.number);
    shown.dedup_by_key(|row| row.number);
    Err(Refusal::from(error).showing(&shown).proposing([proposal]))
}

/// Each unit that a time or a lag is written in, with the first row that uses it. Zero has no unit.
fn first_row_in_each_unit<'a>(
    table: &Table<'a>,
    predecessors: Option<&Predecessors>,
) -> BTreeMap<Unit, &'a Row> {
    let mut first_rows = BTreeMap::new();
    for (index, &row) in table.rows.iter().enumerate() {
        let links = predecessors.map_or(&[][..], |all| &all[index]);
        let mut quantities: Vec<_> = links.iter().filter_map(|link| link.lag).collect();
        if matches!(table.purpose(index), Purpose::Task | Purpose::Part { .. }) {
            quantities.extend(table.values.task_quantities(row));
        }
        for quantity in quantities {
            if let Some(unit) = quantity.unit
                && !quantity.value.is_zero()
            {
                first_rows.entry(unit).or_insert(row);
            }
        }
    }
    first_rows
}
