//! How planning programs write a link: a task, the type of the link, and a lag, as in `3FS+2 days`.

use super::{Directory, Link};
use crate::error::{Error, Result};
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::values::parse_planned_time;
use crate::text::quoted;
use crate::time::{DecimalMark, Exact, Quantity};

/// Finish-to-start, as it is abbreviated in the languages of planning programs.
const FINISH_TO_START: [&str; 6] = ["FS", "EA", "FC", "FD", "TI", "ОН"];
/// Start-to-start, finish-to-finish and start-to-finish, in the same languages.
const OTHER_TYPES: [&str; 16] = [
    "SS", "FF", "SF", "AA", "EE", "AE", "CC", "CF", "DD", "DF", "II", "TT", "IT", "НН", "ОО", "НО",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LinkType {
    /// The later task starts when the earlier one has finished. A line has only such links.
    FinishToStart,
    Other,
}

impl LinkType {
    fn abbreviated(letters: &str) -> Option<Self> {
        let letters = letters.to_uppercase();
        if FINISH_TO_START.contains(&letters.as_str()) {
            Some(Self::FinishToStart)
        } else if OTHER_TYPES.contains(&letters.as_str()) {
            Some(Self::Other)
        } else {
            None
        }
    }

    /// The type that a cell names, as `FS`, `PR_FS` or `Finish to Start`.
    fn named(text: &str) -> Option<Self> {
        let text = text[..text.floor_char_boundary(40)].to_uppercase();
        let letters: String = text
            .split(|character: char| !character.is_alphabetic())
            .map(|word| match word {
                "TO" | "PR" => "",
                "FINISH" => "F",
                "START" => "S",
                other => other,
            })
            .collect();
        Self::abbreviated(&letters)
    }

    /// Refuses a cell that names any type other than finish-to-start.
    pub fn check_all_in(cell: &Cell) -> Result<()> {
        let mut items = cell.text.split([',', ';']);
        match items.find(|item| Self::named(item) == Some(Self::Other)) {
            Some(item) => Err(not_finish_to_start(item)),
            None => Ok(()),
        }
    }
}

/// Of these columns, the first that holds mostly types of link, whatever its title.
pub fn column_of_types(rows: &[&Row], mut columns: impl Iterator<Item = usize>) -> Option<usize> {
    const SAMPLE_CELLS: usize = 200;
    let names_types = |cell: &Cell| {
        cell.text
            .split([',', ';'])
            .all(|it| LinkType::named(it).is_some())
    };
    columns.find(|&column| {
        let cells = rows.iter().map(|row| row.cell(column));
        let filled = cells.filter(|cell| !cell.is_blank()).take(SAMPLE_CELLS);
        2 * filled.clone().filter(|cell| names_types(cell)).count() > filled.count()
    })
}

fn not_finish_to_start(text: &str) -> Error {
    Error::new(
        format!(
            "the link {} is not finish-to-start (FS), the only type that a line has",
            quoted(text)
        ),
        "split the task in two where the other one may begin, and link the parts finish-to-start",
    )
}

/// The lag if it is above 0, and `None` if it is 0. A negative one is refused.
pub fn positive_lag(lag: Quantity) -> Result<Option<Quantity>> {
    if lag.value < Exact::ZERO {
        return Err(Error::new(
            format!(
                "the lag is negative ({}): an item cannot arrive before it is finished",
                lag.value
            ),
            "split the earlier task in two, and link to its first part",
        ));
    }
    if lag.value.is_zero() {
        return Ok(None);
    }
    Ok(Some(lag))
}

/// The link that `text` is, if it is one task with a type or a lag. The forms are `3FS`, `3 (FS)`,
/// `3FS+2 days`, `3+2d` and `A1000: FS 2`.
pub fn read_link(text: &str, names: &Directory) -> Result<Option<Link>> {
    const LONGEST_LINK: usize = 200;
    if text.len() > LONGEST_LINK {
        return Ok(None);
    }
    if let Some(typed) = TypedTask::read(text, names) {
        typed.check(text)?;
        return Ok(Some(Link::to(typed.row)));
    }
    if let Some(link) = read_with_signed_lag(text, names)? {
        return Ok(Some(link));
    }
    read_with_unsigned_lag(text, names)
}

/// Reads `3FS+2` and `3+2d`. With neither a type nor a unit, `3+2` is a list of two tasks.
fn read_with_signed_lag(text: &str, names: &Directory) -> Result<Option<Link>> {
    let Some(sign) = text.rfind(['+', '-']) else {
        return Ok(None);
    };
    let task = text[..sign].trim_end_matches([' ', ')']);
    let amount = text[sign + 1..].trim_end_matches([')', '?']).trim();
    let lag = read_lag(amount);
    let row = if let Some(typed) = TypedTask::read(task, names) {
        typed.check(text)?;
        if amount.ends_with('%') {
            return Err(Error::new(
                format!("the lag in {} is a share, not a time", quoted(text)),
                "write it as a time, as in `3FS+2d`",
            ));
        }
        Some(typed.row)
    } else if lag.is_some_and(|lag| lag.unit.is_some()) {
        names.find(task)
    } else {
        None
    };
    let Some(row) = row else {
        return Ok(None);
    };
    let Some(mut lag) = lag else {
        return Ok(None);
    };
    if text[sign..].starts_with('-') {
        lag.value = lag.value.negated();
    }
    let lag = positive_lag(lag)?;
    Ok(Some(Link { row, lag }))
}

/// Reads `20: FS 10` and `3FS 2d`. In `3FS 4`, the 4 is another task.
fn read_with_unsigned_lag(text: &str, names: &Directory) -> Result<Option<Link>> {
    for (space, _) in text.match_indices(' ') {
        let amount = &text[space + 1..];
        if !amount.starts_with(|c: char| c.is_ascii_digit()) {
            continue;
        }
        if let Some(typed) = TypedTask::read(&text[..space], names)
            && let Some(lag) = read_lag(amount)
            && (typed.is_type_set_apart || lag.unit.is_some())
        {
            typed.check(text)?;
            let lag = positive_lag(lag)?;
            return Ok(Some(Link {
                row: typed.row,
                lag,
            }));
        }
    }
    Ok(None)
}

/// Without a unit, a comma or a space in the text starts the next item of a list.
fn read_lag(amount: &str) -> Option<Quantity> {
    let lag = parse_planned_time(amount, DecimalMark::Point).ok()?;
    if lag.unit.is_none() && amount.contains([',', ' ']) {
        return None;
    }
    Some(lag)
}

/// A task's name with two letters for the type of the link after it.
struct TypedTask {
    row: usize,
    link_type: LinkType,
    /// Whether a space, a colon or a bracket stands between the two.
    is_type_set_apart: bool,
}

impl TypedTask {
    fn read(text: &str, names: &Directory) -> Option<Self> {
        let text = text.trim_end_matches([' ', ')']);
        let (type_start, _) = text.char_indices().nth_back(1)?;
        let link_type = LinkType::abbreviated(&text[type_start..])?;
        // Where the tasks are letters, `BDF` is three of them.
        if names.is_run_of_letters(text) {
            return None;
        }
        let name = text[..type_start].trim_end_matches([' ', '(', ':']);
        Some(Self {
            row: names.find(name)?,
            link_type,
            is_type_set_apart: name.len() < type_start,
        })
    }

    /// `whole_link` is the text that the error quotes.
    fn check(&self, whole_link: &str) -> Result<()> {
        match self.link_type {
            LinkType::FinishToStart => Ok(()),
            LinkType::Other => Err(not_finish_to_start(whole_link)),
        }
    }
}
