//! Which of the rows under a header are tasks.
//!
//! - `purposes`: judges each row by itself and by the rows above it.
//! - `outline`: finds the rows that only sum up the rows under them.
//! - `parts`: finds the rows that add up to one task.
//! - `widths`: refuses a row whose cells have slipped to the right.

mod outline;
mod parts;
mod purposes;
mod widths;

pub use parts::check_part;
pub use widths::check_widths;

use super::columns::Columns;
use super::header::Header;
use crate::formats::RowRanges;
use crate::formats::sheet::{Cell, Content, Row};

/// What a row is for. Rows are known by their index among the rows of the body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Task,
    /// A total, a heading, a footnote or a spare row.
    Remark,
    /// The row gives the takt of the line.
    Takt,
    /// A task that is switched off.
    Inactive,
    /// The row stands for the rows after it, up to but not including `end`.
    Summary {
        end: usize,
    },
    /// The row only adds links to this earlier task.
    MoreLinks {
        task: usize,
    },
    /// The row's time is a part of this earlier task's.
    Part {
        task: usize,
    },
}

/// What the times and the links tell about a row, before it is known to be a task.
pub struct Clues {
    /// Its time in the model's unit, if that can be read.
    pub time: Option<f64>,
    pub has_links: bool,
    pub is_named_by_others: bool,
    /// The first row that links know by the same name. That is usually the row itself.
    pub first_with_same_name: usize,
}

pub struct Verdict {
    pub purposes: Vec<Purpose>,
    /// The column that showed an outline, if one did.
    pub outline_column: Option<usize>,
    /// A last row that was kept as a task, although its time is the sum of the others.
    pub doubtful_total: Option<usize>,
}

/// Tells what each row is for. `chosen` is the value of `--rows`.
pub fn judge(
    columns: &Columns,
    rows: &[&Row],
    clues: &[Clues],
    chosen: Option<&RowRanges>,
) -> Verdict {
    let mut verdict = purposes::judge_each(columns, rows, clues, chosen);
    verdict.outline_column = outline::mark_summaries(columns, rows, clues, &mut verdict.purposes);
    parts::mark_parts(columns, rows, &mut verdict.purposes);
    verdict
}

/// The rows under the header, without ruled lines, comments and repeats of the header.
pub fn body<'a>(header: &Header, all: &'a [Row]) -> Vec<&'a Row> {
    let repeats_header = |row: &Row| {
        header
            .row
            .is_some_and(|index| have_same_texts(row, &all[index]))
    };
    all.iter()
        .skip(header.body)
        .filter(|row| !is_comment(row) && !is_ruled_line(row) && !repeats_header(row))
        .collect()
}

fn have_same_texts(one: &Row, other: &Row) -> bool {
    let texts = one.cells.iter().map(|cell| &cell.text);
    texts.eq(other.cells.iter().map(|cell| &cell.text))
}

fn is_comment(row: &Row) -> bool {
    let first = row.cell(0);
    let Some(after_hash) = first.text.strip_prefix('#') else {
        return false;
    };
    // `#3` is the number of a task, even where its time was forgotten.
    first.content == Content::Text
        && !after_hash.starts_with(|c: char| c.is_ascii_digit())
        && !row.filled().any(Cell::is_numeric)
}

/// A row such as `|---|---|` in Markdown.
fn is_ruled_line(row: &Row) -> bool {
    row.filled().all(|cell| {
        cell.content == Content::Text && cell.text.chars().all(|c| "-=:+_`─".contains(c))
    })
}
