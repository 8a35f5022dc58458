//! Finding the sheet that has the tasks: how to split a text, or which sheet of a workbook to take.

use super::header::{Header, is_data};
use super::refusal::Proposal;
use super::words::{Meaning, Title};
use super::{ColumnChoice, Role};
use crate::error::{Error, Result};
use crate::formats::Options;
use crate::formats::decode::lines;
use crate::formats::sheet::delimited::{self, Candidate};
use crate::formats::sheet::{Cell, Row, Sheet};
use crate::text::{listed, quoted};

/// The sheet to read, with the rest of its workbook.
pub struct Source<'a> {
    pub sheet: &'a Sheet,
    /// The sheet's name. A text file has none.
    pub name: Option<&'a str>,
    /// One of these may have the links.
    pub other_sheets: Vec<&'a Sheet>,
}

impl<'a> Source<'a> {
    pub fn of_text(sheet: &'a Sheet) -> Self {
        Self {
            sheet,
            name: None,
            other_sheets: Vec::new(),
        }
    }

    /// The sheet that the user names, or else the first of those that look most like a task table.
    pub fn of_workbook(sheets: &'a [Sheet], options: &Options) -> Result<Self> {
        let chosen = match &options.sheet {
            Some(name) => sheets
                .iter()
                .find(|sheet| sheet.name.to_lowercase() == name.to_lowercase()),
            // Of equal sheets `max_by_key` takes the last, so they are given in reverse.
            None => sheets
                .iter()
                .rev()
                .max_by_key(|sheet| preference(sheet, options)),
        };
        let Some(sheet) = chosen else {
            let names = listed(sheets.iter().map(|sheet| quoted(&sheet.name)));
            return Err(Error::new(
                "the workbook has no such sheet",
                format!("the sheets are {names}"),
            ));
        };
        let other_sheets = sheets.iter().filter(|other| !std::ptr::eq(*other, sheet));
        Ok(Self {
            sheet,
            name: Some(&sheet.name),
            other_sheets: other_sheets.collect(),
        })
    }

    /// Proposes the other sheets that could have the tasks, unless the user has named a sheet.
    pub fn propose_other_sheets(&self, options: &Options) -> Vec<Proposal> {
        if options.sheet.is_some() {
            return Vec::new();
        }
        self.other_sheets
            .iter()
            .filter(|sheet| Likeness::of(sheet, options) > Likeness::NoTable)
            .take(3)
            .map(|sheet| propose_sheet(sheet))
            .collect()
    }
}

/// A hidden sheet is often an old copy, so any visible sheet that promises tasks comes before it.
fn preference(sheet: &Sheet, options: &Options) -> impl Ord + use<> {
    let likeness = Likeness::of(sheet, options);
    let is_visible_table = !sheet.is_hidden && likeness > Likeness::UnknownTitles;
    (is_visible_table, likeness)
}

pub fn propose_sheet(sheet: &Sheet) -> Proposal {
    let options = Options {
        sheet: Some(sheet.name.clone()),
        ..Options::default()
    };
    Proposal::new(options, "to read that sheet")
}

/// How many rows of a sheet have a number beside another cell.
pub fn data_row_count(sheet: &Sheet) -> usize {
    sheet.rows.iter().filter(|row| is_data(row)).count()
}

/// How much a sheet looks like a task table. A later variant looks more like one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    NoTable,
    NoHeader,
    UnknownTitles,
    /// The titles promise times or tasks, but not both. A sheet of targets is like that too, and
    /// is usually the shorter one.
    TimesOrTasks {
        rows: usize,
    },
    TimesAndTasks,
}

impl Likeness {
    fn of(sheet: &Sheet, options: &Options) -> Self {
        let Ok(header) = Header::find(&sheet.rows, options) else {
            return Self::NoTable;
        };
        let has_tasks = header.has_role(Role::Name);
        if has_tasks && header.has_times() {
            Self::TimesAndTasks
        } else if header.has_times() || (has_tasks && has_unexplained_numbers(sheet, &header)) {
            let rows = data_row_count(sheet);
            Self::TimesOrTasks { rows }
        } else if header.row.is_some() {
            Self::UnknownTitles
        } else {
            Self::NoHeader
        }
    }
}

/// Whether the first row has a number under a title that we do not know, such as a product's name.
/// A sheet with a title for links is left out, since it may only list those.
fn has_unexplained_numbers(sheet: &Sheet, header: &Header) -> bool {
    let Some(first_row) = sheet.rows.get(header.body) else {
        return false;
    };
    let is_unexplained =
        |column| header.meaning(column) == Meaning::Unknown && first_row.cell(column).is_numeric();
    let mut roles = header.titles.iter().filter_map(Title::role);
    (0..header.titles.len()).any(is_unexplained) && !roles.any(Role::lists_links)
}

/// Whether the titles run down the first column, and the tasks across.
pub fn is_turned(sheet: &Sheet, options: &Options) -> bool {
    const MOST_TITLES: usize = 12;
    let is_row_of_times = |row: &Row| {
        row.cells.len() > 2
            && row.cells[1..].iter().all(Cell::is_numeric)
            && Title::of(row.text(0)).role() == Some(Role::Time)
    };
    options.header.is_none()
        && sheet.rows.len() <= MOST_TITLES
        && sheet.rows.iter().any(is_row_of_times)
        && Header::guess(&sheet.rows, &options.columns).is_none_or(|header| !header.has_times())
}

/// Splits a text into cells in the way that gives the best task table.
pub fn split_text(text: &str, options: &Options) -> Result<Sheet> {
    delimited::read(text, |candidate| {
        SplitScore::of(candidate, &options.columns)
    })
}

/// Whether a text of no known format is a table rather than a model file.
pub fn is_recognised(text: &str, options: &Options) -> bool {
    if options.header.is_some() || options.rows.is_some() {
        return true;
    }
    let score = delimited::best_score(text, |candidate| {
        SplitScore::of(candidate, &options.columns)
    });
    let score = score.unwrap_or_default();
    if score.known_titles >= SplitScore::ENOUGH_TITLES {
        return true;
    }
    let has_cells = score.tenths_of_data > 0 || text.contains([',', ';', '\t', '|']);
    has_cells && !is_mostly_like_yaml(text)
}

fn is_mostly_like_yaml(text: &str) -> bool {
    let first_lines: Vec<&str> = lines(text)
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
        .take(delimited::SAMPLE_LINES)
        .collect();
    let like_yaml = first_lines.iter().filter(|line| {
        line.contains(": ") || line.trim_end().ends_with(':') || line.starts_with("- ")
    });
    2 * like_yaml.count() > first_lines.len()
}

/// How good a task table one way of splitting gives. The titles count first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct SplitScore {
    /// How many different things the titles name, up to `ENOUGH_TITLES`.
    known_titles: usize,
    /// The share of the rows that have a number beside another cell.
    tenths_of_data: usize,
}

impl SplitScore {
    const ENOUGH_TITLES: usize = 2;

    fn of(candidate: Candidate, choices: &[ColumnChoice]) -> Option<Self> {
        let rows = candidate.rows;
        let header = Header::guess(rows, choices)?;
        let body = &rows[header.body..];
        let data_rows = body.iter().filter(|row| is_data(row)).count();
        // With no header, rows that were skipped at the top count against this way of splitting.
        let all_rows = if header.row.is_some() {
            body.len()
        } else {
            rows.len()
        };
        let score = Self {
            known_titles: header.meaning_count().min(Self::ENOUGH_TITLES),
            tenths_of_data: (10 * data_rows).div_ceil(all_rows.max(1)),
        };
        let may_be_prose = candidate.splits_every_word && score.tenths_of_data < 5;
        if may_be_prose || score == Self::default() {
            return None;
        }
        Some(score)
    }
}
