//! Whether a column of people counts machines.
//!
//! Three operators may work side by side, each on an item, which is what three machines do. They may
//! also be one crew on one item. Only another column, such as the output per hour, can show which.

use super::Columns;
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::Role;
use crate::formats::tasks::words::Meaning;

pub fn assign(columns: &mut Columns, found: &mut Findings) {
    let Some(table) = TimeAndPeople::find(columns) else {
        return;
    };
    let people = table.people;
    let label = columns.header.label(people);
    if let Some(proof) = table.proof_of_work_side_by_side() {
        found.tell(format!(
            "read {label} as machines, since {} shows work side by side",
            columns.header.label(proof)
        ));
        columns.roles[people] = Some(Role::Machines);
    } else if let Some(proof) = table.proof_of_crew() {
        found.tell(format!(
            "{label} is a crew on one item, as {} shows",
            columns.header.label(proof)
        ));
    } else {
        let condition = "if it counts those who work side by side, each on an item";
        let proposal = columns.propose(Role::Machines, people, condition);
        found.tell(format!("{label} is not used; add {}", proposal.spelled()));
    }
}

/// The column of times and the column of people in a table.
struct TimeAndPeople<'c> {
    columns: &'c Columns<'c>,
    time: usize,
    people: usize,
}

/// The numbers of one row. `other` is from the column that is being tried as proof.
#[derive(Clone, Copy)]
struct Figures {
    time: f64,
    people: f64,
    other: f64,
}

impl<'c> TimeAndPeople<'c> {
    fn find(columns: &'c Columns<'c>) -> Option<Self> {
        if columns.first(Role::Machines).is_some() || columns.is_chosen(Role::Machines) {
            return None;
        }
        let has_several = |&column: &usize| {
            let is_above_one = |cell: &Cell| cell.roughly().is_some_and(|count| count > 1.0);
            columns.is_numeric(column) && columns.filled(column).any(is_above_one)
        };
        Some(Self {
            columns,
            time: columns.first(Role::Time)?,
            people: columns
                .free_with(Meaning::People)
                .into_iter()
                .find(has_several)?,
        })
    }

    /// A column whose rate rises with the people, or whose interval falls with them.
    fn proof_of_work_side_by_side(&self) -> Option<usize> {
        let is_whole = |cell: &Cell| {
            let count = cell.roughly().unwrap_or(0.0);
            count >= 1.0 && count.fract() == 0.0
        };
        if !self.columns.filled(self.people).all(is_whole) {
            return None;
        }
        let as_rate = |row: Figures| row.other * row.time / row.people;
        let as_interval = |row: Figures| row.other * row.people / row.time;
        self.other_columns()
            .find(|&other| self.is_constant(other, as_rate) || self.is_constant(other, as_interval))
    }

    /// A column whose rate depends on the time alone.
    fn proof_of_crew(&self) -> Option<usize> {
        let as_rate = |row: Figures| row.other * row.time;
        self.other_columns()
            .find(|&other| self.is_constant(other, as_rate))
    }

    fn other_columns(&self) -> impl Iterator<Item = usize> {
        let free = self.columns.free().into_iter();
        free.filter(|&column| column != self.people)
    }

    /// Whether a formula gives the same value in every row, but for rounding.
    fn is_constant(&self, other: usize, formula: fn(Figures) -> f64) -> bool {
        let figures = |row: &&Row| {
            Some(Figures {
                time: row.cell(self.time).roughly()?,
                people: row.cell(self.people).roughly()?,
                other: row.cell(other).roughly()?,
            })
        };
        let values: Vec<f64> = self
            .columns
            .sample
            .iter()
            .filter_map(figures)
            .map(formula)
            .collect();
        if values.len() < 2 || values.len() != self.columns.filled(self.people).count() {
            return false;
        }
        let constant = values[0];
        if !values
            .iter()
            .all(|&value| value > 0.0 && is_near(value, constant))
        {
            return false;
        }
        // With the same number of people in every row, any formula is constant if one is. Then the
        // column must be a rate, and the constant must be an hour in hours, minutes or seconds.
        let is_an_hour = [1.0, 60.0, 3600.0]
            .into_iter()
            .any(|hour| is_near(constant, hour));
        self.columns.varies(self.people)
            || (is_an_hour && self.columns.header.title(other).is_of_rate())
    }
}

fn is_near(value: f64, target: f64) -> bool {
    (value - target).abs() <= 0.04 * target
}
