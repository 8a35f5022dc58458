//! Outlines, in which a row that has deeper rows under it only sums them up.

use super::{Clues, Purpose};
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::Role;
use crate::formats::tasks::columns::Columns;

/// A way in which a column may show how deep each row is.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    /// Only the summaries have a level, and the tasks under them leave it blank.
    LevelOfSummaries,
    Level,
    /// 2.1 is under 2.
    DottedNumber,
    Indent,
}

#[derive(Clone, Copy)]
struct Outline {
    column: usize,
    depth: Depth,
}

/// A row that has deeper rows under it.
struct Summary {
    row: usize,
    /// The index after the last row under it.
    end: usize,
    /// The longest time under it.
    longest: f64,
}

/// Marks the summaries of the first outline that has some, and returns the column of that outline.
pub fn mark_summaries(
    columns: &Columns,
    rows: &[&Row],
    clues: &[Clues],
    purposes: &mut [Purpose],
) -> Option<usize> {
    for outline in possible_outlines(columns) {
        let candidates = outline.summaries(rows, clues, purposes);
        let summaries = outline.believable(candidates, columns, clues);
        for summary in &summaries {
            purposes[summary.row] = Purpose::Summary { end: summary.end };
        }
        if !summaries.is_empty() {
            return Some(outline.column);
        }
    }
    None
}

fn possible_outlines(columns: &Columns) -> Vec<Outline> {
    let level_column = columns.first(Role::Level);
    if columns.is_chosen(Role::Level) && level_column.is_none() {
        return Vec::new();
    }
    let mut outlines = Vec::new();
    let mut add = |column, depth| outlines.push(Outline { column, depth });
    if let Some(column) = level_column {
        // The first row of such an outline is a summary, so it has a level.
        let starts_with_level = columns
            .cells(column)
            .next()
            .and_then(Cell::roughly)
            .is_some();
        if starts_with_level && !columns.is_full(column) {
            add(column, Depth::LevelOfSummaries);
        }
        add(column, Depth::Level);
    }
    for column in columns.all() {
        let may_have_numbers = match columns.roles[column] {
            Some(Role::Name | Role::Level) => true,
            Some(_) => false,
            None => columns.header.title(column).is_of_outline(),
        };
        if may_have_numbers {
            add(column, Depth::DottedNumber);
        }
    }
    if let Some(&column) = columns.names.first() {
        add(column, Depth::Indent);
    }
    outlines
}

impl Outline {
    fn is_under(self, upper: &Row, lower: &Row) -> bool {
        let upper = upper.cell(self.column);
        let lower = lower.cell(self.column);
        let is_deeper_level = || upper.roughly().is_some() && lower.roughly() > upper.roughly();
        match self.depth {
            Depth::LevelOfSummaries => {
                is_deeper_level() || (upper.roughly().is_some() && lower.is_blank())
            }
            Depth::Level => is_deeper_level(),
            Depth::DottedNumber => extends_number(&upper.text, &lower.text),
            // One space is more likely a slip than an indent.
            Depth::Indent => lower.indent.saturating_sub(upper.indent) > 1,
        }
    }

    /// Every row that has tasks under it, if this is an outline.
    fn summaries(self, rows: &[&Row], clues: &[Clues], purposes: &[Purpose]) -> Vec<Summary> {
        /// A row whose end has not been reached. `longest` is `None` while nothing is under it.
        struct Open {
            row: usize,
            longest: Option<f64>,
        }
        let mut summaries = Vec::new();
        let mut open: Vec<Open> = Vec::new();
        let tasks = (0..rows.len()).filter(|&index| purposes[index] == Purpose::Task);
        // The index past the last row closes whatever is still open.
        for index in tasks.chain([rows.len()]) {
            let is_closed = |upper: &mut Open| {
                rows.get(index)
                    .is_none_or(|row| !self.is_under(rows[upper.row], row))
            };
            while let Some(closed) = open.pop_if(is_closed) {
                if let Some(longest) = closed.longest {
                    summaries.push(Summary {
                        row: closed.row,
                        end: index,
                        longest,
                    });
                }
                if let Some(parent) = open.last_mut() {
                    let times = [parent.longest, closed.longest, clues[closed.row].time];
                    parent.longest = Some(times.into_iter().flatten().fold(0.0, f64::max));
                }
            }
            open.push(Open {
                row: index,
                longest: None,
            });
        }
        summaries
    }

    /// A `Level` may be one of skill, and an indent may be chance. So unless the title or the user
    /// says that this is an outline, the times must bear it out.
    fn believable(
        self,
        mut summaries: Vec<Summary>,
        columns: &Columns,
        clues: &[Clues],
    ) -> Vec<Summary> {
        let is_chosen =
            columns.is_chosen(Role::Level) && columns.first(Role::Level) == Some(self.column);
        let is_stated = is_chosen || columns.header.title(self.column).is_of_outline();
        let spans_its_rows = |summary: &Summary| {
            clues[summary.row]
                .time
                .is_none_or(|time| time >= summary.longest || time == 0.0)
        };
        let all_fit = summaries
            .iter()
            .all(|it| spans_its_rows(it) && !clues[it.row].has_links);
        let is_believed = match self.depth {
            // A level that was merely forgotten in one row makes a summary of one row.
            Depth::LevelOfSummaries => {
                is_chosen || (all_fit && summaries.iter().all(|it| it.end > it.row + 2))
            }
            Depth::Level | Depth::DottedNumber => is_stated || all_fit,
            Depth::Indent => all_fit,
        };
        if is_believed {
            return summaries;
        }
        // A dotted number is strong evidence, so there each summary is judged by itself.
        summaries.retain(|summary| self.depth == Depth::DottedNumber && spans_its_rows(summary));
        summaries
    }
}

/// Whether `lower` is like `2.1` where `upper` is `2`, `2.` or `2.0`.
fn extends_number(upper: &str, lower: &str) -> bool {
    let stem = upper.trim_end_matches('.').trim_end_matches(".0");
    let added = lower
        .strip_prefix(stem)
        .and_then(|rest| rest.strip_prefix('.'));
    stem.ends_with(|c: char| c.is_ascii_alphanumeric())
        && added.is_some_and(|added| !matches!(added, "" | "0"))
}
