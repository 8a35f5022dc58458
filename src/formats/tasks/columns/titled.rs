//! The roles for which a title is enough, as long as the cells do not contradict it.

use super::Columns;
use crate::formats::sheet::{Cell, Content};
use crate::formats::tasks::refusal::{Proposal, Refusal};
use crate::formats::tasks::words::{Meaning, yes_or_no};
use crate::formats::tasks::{ColumnChoice, Role};
use crate::time::Unit;

/// What to do where several columns have a title for one role.
#[derive(Clone, Copy, PartialEq)]
enum OfSeveral {
    TakeFirst,
    Ask,
}

struct Rule {
    role: Role,
    /// Whether the cells of a column suit the role.
    fits: fn(&Columns, usize) -> bool,
    of_several: OfSeveral,
}

const RULES: [Rule; 12] = [
    Rule::first(Role::Unit, holds_units),
    Rule::first(Role::Description, |_, _| true),
    Rule::first(Role::Level, holds_numbers),
    Rule::first(Role::Active, holds_yes_and_no),
    Rule::only(Role::Machines, holds_numbers),
    Rule::only(Role::Setup, holds_numbers),
    Rule::only(Role::Lag, holds_numbers),
    Rule::only(Role::Buffer, holds_numbers),
    Rule::only(Role::Stock, holds_numbers),
    Rule::only(Role::Sd, holds_standard_deviations),
    Rule::only(Role::Mtbf, holds_numbers),
    Rule::only(Role::Mttr, holds_numbers),
];

impl Rule {
    const fn first(role: Role, fits: fn(&Columns, usize) -> bool) -> Self {
        Self {
            role,
            fits,
            of_several: OfSeveral::TakeFirst,
        }
    }

    const fn only(role: Role, fits: fn(&Columns, usize) -> bool) -> Self {
        Self {
            role,
            fits,
            of_several: OfSeveral::Ask,
        }
    }
}

pub fn assign(columns: &mut Columns) -> Result<(), Refusal> {
    for rule in RULES {
        if columns.is_chosen(rule.role) {
            continue;
        }
        let mut titled = columns.free_with(Meaning::Role(rule.role));
        titled.retain(|&column| (rule.fits)(columns, column));
        if titled.len() > 1 && rule.of_several == OfSeveral::Ask {
            return Err(columns
                .ask_which(rule.role, &titled)
                .proposing([neither(rule.role)]));
        }
        if let Some(&column) = titled.first() {
            columns.roles[column] = Some(rule.role);
        }
    }
    Ok(())
}

fn neither(role: Role) -> Proposal {
    Proposal::column(role, ColumnChoice::NONE, "")
}

/// One number is enough, so that a mistake in another cell is reported and not skipped.
fn holds_numbers(columns: &Columns, column: usize) -> bool {
    let is_value = |cell: &Cell| cell.is_numeric() || cell.content != Content::Text;
    columns.is_empty(column) || columns.filled(column).any(is_value)
}

/// A deviation that is below zero anywhere is the gap to some target.
fn holds_standard_deviations(columns: &Columns, column: usize) -> bool {
    let is_negative = |cell: &Cell| cell.roughly().is_some_and(|number| number < 0.0);
    holds_numbers(columns, column) && !columns.filled(column).any(is_negative)
}

/// A single letter proves little, since `D` may be a department and `m` metres. So either every
/// cell is a unit of time, or some cell spells one out.
fn holds_units(columns: &Columns, column: usize) -> bool {
    let is_unit = |cell: &Cell| Unit::named(&cell.text).is_some();
    let is_spelled_out = |cell: &Cell| cell.text.chars().count() > 1 && is_unit(cell);
    columns.cells(column).all(is_unit) || columns.cells(column).any(is_spelled_out)
}

fn holds_yes_and_no(columns: &Columns, column: usize) -> bool {
    let answers: Option<Vec<bool>> = columns
        .filled(column)
        .map(|cell| yes_or_no(&cell.text))
        .collect();
    answers.is_some_and(|answers| answers.contains(&true))
}
