//! The flags to propose where the trouble lies in some rows of a table, and not in its columns.

use super::refusal::Proposal;
use super::rows::Purpose;
use super::table::Table;
use super::words::is_milestone;
use crate::formats::sheet::Row;
use crate::formats::{Options, RowRanges, UnitChoice};
use crate::text::listed;
use crate::time::Unit;

impl Table<'_> {
    /// Flags that might help where the values of this row cannot be read.
    pub fn proposals_for_values(&self, row: usize) -> Vec<Proposal> {
        let mut proposals = self.propose_units(self.rows[row]);
        if self.has_no_number_for_time(row) {
            let untimed = self
                .tasks()
                .filter(|&task| self.has_no_number_for_time(task));
            let untimed: Vec<usize> = untimed.collect();
            proposals.extend(self.propose_leaving_out_by_number(&untimed));
        }
        proposals
    }

    /// Proposes to leave out these rows, and says which they are.
    pub fn propose_leaving_out_by_number(&self, rows: &[usize]) -> Option<Proposal> {
        let noun = if rows.len() == 1 { "row" } else { "rows" };
        let numbers = listed(rows.iter().map(|&row| self.rows[row].number.to_string()));
        self.propose_leaving_out(rows, &format!("to leave out {noun} {numbers}"))
    }

    /// A milestone needs no time, so it does not count.
    fn has_no_number_for_time(&self, row: usize) -> bool {
        let row = self.rows[row];
        let mut times = self.values.main_columns().map(|it| row.text(it.column));
        let mut names = self.columns.names.iter().map(|&it| row.text(it));
        let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        !times.any(has_digit) && !names.any(is_milestone)
    }

    fn propose_units(&self, row: &Row) -> Vec<Proposal> {
        let propose = |unit: Unit, condition: &str| {
            let options = Options {
                unit: Some(UnitChoice::Known(unit)),
                ..Options::default()
            };
            Proposal::new(options, condition)
        };
        if self.options.unit.is_some() {
            return Vec::new();
        }
        let is_unreadable_clock = self.values.task_quantities(row).next().is_none()
            && self
                .values
                .main_columns()
                .any(|times| row.text(times.column).contains(':'));
        if is_unreadable_clock {
            return vec![
                propose(Unit::Minute, "for minutes and seconds"),
                propose(Unit::Hour, "for hours and minutes"),
            ];
        }
        let written_unit = self.values.task_quantities(row).find_map(|it| it.unit);
        match written_unit {
            Some(unit) if self.values.unit().is_none() => {
                vec![propose(
                    unit,
                    &format!("if the bare numbers are in {}", unit.symbol()),
                )]
            }
            _ => Vec::new(),
        }
    }

    /// Proposes `--rows` with every row that counts now, except these, which are in rising order.
    pub fn propose_leaving_out(&self, left_out: &[usize], condition: &str) -> Option<Proposal> {
        const MOST_RANGES: usize = 12;
        let mut ranges = RowRanges::default();
        let mut is_range_open = false;
        for (index, row) in self.rows.iter().enumerate() {
            if self.follows_unchosen_rows(index) {
                is_range_open = false;
            }
            if left_out.binary_search(&index).is_ok() {
                is_range_open = false;
            } else if self.purpose(index) == Purpose::Remark {
                // It must not end a range, for then it would become a task.
                continue;
            } else if is_range_open {
                ranges.extend_range(row.number);
            } else {
                ranges.start_range(row.number);
                is_range_open = true;
            }
        }
        // Links that go by position would point elsewhere once a row above them is gone.
        let shifts_positions =
            self.order.goes_by_position() && self.rows[*left_out.first()?].number < ranges.last();
        if shifts_positions || !(1..=MOST_RANGES).contains(&ranges.range_count()) {
            return None;
        }
        let options = Options {
            rows: Some(ranges),
            ..Options::default()
        };
        Some(Proposal::new(options, condition))
    }
}
