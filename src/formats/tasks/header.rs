//! Finding the row of titles, if the table has one.

use super::words::{Meaning, Title};
use super::{ColumnChoice, Role};
use crate::error::{Error, Result};
use crate::formats::sheet::{Cell, ROWS_ABOVE_HEADER, Row};
use crate::formats::{HeaderChoice, Options};
use crate::text::quoted;
use crate::time::Unit;

/// Columns past this many get no role.
pub const MOST_COLUMNS: usize = 512;

pub struct Header {
    /// The index of the row of titles, or `None` if the table starts with a task.
    pub row: Option<usize>,
    /// The index of the first row under the header.
    pub body: usize,
    pub titles: Vec<Title>,
}

/// A row that could be the header.
#[derive(Clone, Copy)]
struct Candidate {
    index: usize,
    merit: usize,
    width: usize,
}

impl Candidate {
    /// The merit of a row that only stands where a header would.
    const BY_POSITION: usize = 1;
    /// Each role that a row of words names adds this much merit.
    const PER_ROLE: usize = 2;

    /// Of equally good rows the first wins, unless both have only their position to show.
    fn beats(self, earlier: Self) -> bool {
        let is_wider_guess = self.merit == Self::BY_POSITION && self.width > earlier.width;
        self.merit > earlier.merit || (self.merit == earlier.merit && is_wider_guess)
    }

    /// Where the user says which rows are tasks, the nearest good header above them is theirs.
    fn is_good_enough_to_replace(self, earlier: Self) -> bool {
        self.merit >= earlier.merit.min(2 * Self::PER_ROLE)
    }
}

impl Header {
    /// The header that the user names, or else the one that we guess.
    pub fn find(rows: &[Row], options: &Options) -> Result<Self> {
        let choices = &options.columns;
        let first_task = options
            .rows
            .as_ref()
            .map(|chosen| rows.partition_point(|row| row.number < chosen.first()));
        let header = match (options.header, first_task) {
            (Some(HeaderChoice::Row(number)), _) => Some(Self::in_row(rows, number, choices)?),
            (Some(HeaderChoice::None), None) => Self::absent(rows),
            (Some(HeaderChoice::None), Some(first)) => Some(Self::absent_before(first)),
            (None, Some(first)) => Some(Self::guess_above(rows, first, choices)),
            (None, None) => Self::guess(rows, choices),
        };
        header.ok_or_else(|| {
            Error::new(
                "there is no table of tasks and times here",
                "give it a header row such as `task,time,predecessors`, and a row for each task",
            )
        })
    }

    /// The row that names the most roles or, in an unknown language, the words just above the
    /// numbers. `None` if nothing looks like a table.
    pub fn guess(rows: &[Row], choices: &[ColumnChoice]) -> Option<Self> {
        let searched = 0..rows.len().min(ROWS_ABOVE_HEADER);
        match best_candidate(rows, searched, choices, Candidate::beats) {
            Some(best) => Some(Self::starting_at(rows, best.index, choices)),
            None => Self::absent(rows),
        }
    }

    /// The header for tasks that start at this index. The user may have counted the header in.
    fn guess_above(rows: &[Row], first_task: usize, choices: &[ColumnChoice]) -> Self {
        let end = rows.len().min(first_task + 1);
        let nearby = end.saturating_sub(ROWS_ABOVE_HEADER)..end;
        let at_the_top = 0..end.min(ROWS_ABOVE_HEADER);
        let best = best_candidate(rows, nearby, choices, Candidate::is_good_enough_to_replace)
            .or_else(|| best_candidate(rows, at_the_top, choices, Candidate::beats));
        match best {
            Some(best) => Self::starting_at(rows, best.index, choices),
            None => Self::absent_before(first_task),
        }
    }

    fn in_row(rows: &[Row], number: usize, choices: &[ColumnChoice]) -> Result<Self> {
        let Some(index) = rows.iter().position(|row| row.number == number) else {
            return Err(Error::new(
                format!("--header names row {number}, which is empty"),
                "give the number of the row that has the titles, or `none`",
            ));
        };
        Ok(Self::at(rows, index, choices).with_subtitles(rows, choices))
    }

    /// A table with no header starts at the first row that has a number beside another cell.
    fn absent(rows: &[Row]) -> Option<Self> {
        let first = rows.iter().take(ROWS_ABOVE_HEADER).position(is_data)?;
        Some(Self::absent_before(first))
    }

    fn absent_before(body: usize) -> Self {
        Self {
            row: None,
            body,
            titles: Vec::new(),
        }
    }

    /// The header whose first row has this index. It may have a second row.
    fn starting_at(rows: &[Row], index: usize, choices: &[ColumnChoice]) -> Self {
        let upper = Self::at(rows, index, choices);
        if upper.is_repeated_below(rows, choices) {
            return Self::at(rows, index + 1, choices);
        }
        upper.with_subtitles(rows, choices)
    }

    fn at(rows: &[Row], index: usize, choices: &[ColumnChoice]) -> Self {
        let cells = rows[index].cells.iter().take(MOST_COLUMNS);
        Self {
            row: Some(index),
            body: index + 1,
            titles: cells.map(|cell| title(&cell.text, choices)).collect(),
        }
    }

    /// Some exports have a row of database names, and under it the same titles for people to read.
    fn is_repeated_below(&self, rows: &[Row], choices: &[ColumnChoice]) -> bool {
        let Some(below) = rows.get(self.body) else {
            return false;
        };
        let is_as_wide = below.filled().count() >= rows[self.body - 1].filled().count();
        if !is_as_wide || has_number(below) || below.filled().any(|cell| cell.is_merged) {
            return false;
        }
        let lower = Self::at(rows, self.body, choices);
        // A task may be called `Task A`, so a column of names proves nothing.
        let repeats_role = |(upper, lower): (&Title, &Title)| {
            upper.meaning == lower.meaning && upper.role().is_some_and(|role| role != Role::Name)
        };
        lower.meaning_count() >= 2 && self.titles.iter().zip(&lower.titles).any(repeats_role)
    }

    /// A second row of the header holds units, or the parts of a title that spans several columns.
    fn with_subtitles(mut self, rows: &[Row], choices: &[ColumnChoice]) -> Self {
        let Some(below) = rows.get(self.body) else {
            return self;
        };
        if !self.has_subtitles_in(below) {
            return self;
        }
        let width = self.titles.len().max(below.cells.len().min(MOST_COLUMNS));
        self.titles.resize(width, Title::of(""));
        let mut spanning_title = String::new();
        for (column, title) in self.titles.iter_mut().enumerate() {
            if !title.text.is_empty() {
                spanning_title.clone_from(&title.text);
            }
            let subtitle = below.cell(column);
            if !subtitle.is_blank() && !subtitle.is_merged {
                *title = joined_title(&spanning_title, &subtitle.text, choices);
            }
        }
        self.body += 1;
        self
    }

    /// A row of subtitles has no digits, and nothing where a task would have its name.
    fn has_subtitles_in(&self, below: &Row) -> bool {
        let has_digits = below
            .filled()
            .any(|cell| !cell.is_merged && cell.text.contains(|c: char| c.is_ascii_digit()));
        if has_digits {
            return false;
        }
        if !self.has_role(Role::Name) {
            return below.cell(0).is_blank();
        }
        (0..self.titles.len())
            .filter(|&column| self.role(column) == Some(Role::Name))
            .map(|column| below.cell(column))
            .all(|cell| cell.is_blank() || cell.is_merged)
    }

    /// How many different things of use to a model its titles name.
    pub fn meaning_count(&self) -> usize {
        let mut seen = Vec::new();
        for title in &self.titles {
            let is_of_use = !matches!(title.meaning, Meaning::Unknown | Meaning::Unrelated);
            if is_of_use && !seen.contains(&title.meaning) {
                seen.push(title.meaning);
            }
        }
        seen.len()
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.titles.iter().any(|title| title.role() == Some(role))
    }

    /// Whether some title promises the times of the tasks.
    pub fn has_times(&self) -> bool {
        let mut roles = self.titles.iter().filter_map(Title::role);
        roles.any(Role::gives_time)
    }

    /// The title of a column. It is empty where the column has none.
    pub fn title(&self, column: usize) -> &Title {
        static UNTITLED: std::sync::LazyLock<Title> = std::sync::LazyLock::new(|| Title::of(""));
        self.titles.get(column).unwrap_or(&UNTITLED)
    }

    pub fn meaning(&self, column: usize) -> Meaning {
        self.title(column).meaning
    }

    /// The role that the title suggests. The column may end up with another.
    pub fn role(&self, column: usize) -> Option<Role> {
        self.title(column).role()
    }

    pub fn text(&self, column: usize) -> &str {
        &self.title(column).text
    }

    /// What messages call a column.
    pub fn label(&self, column: usize) -> String {
        column_label(self.text(column), column)
    }
}

/// What messages call a column: its title, or its number if it has none.
pub fn column_label(title: &str, column: usize) -> String {
    if title.is_empty() {
        format!("column {}", column + 1)
    } else {
        quoted(title)
    }
}

fn has_number(row: &Row) -> bool {
    row.filled().any(Cell::is_numeric)
}

/// Whether a row has a number beside another cell, as the row of a task does.
pub fn is_data(row: &Row) -> bool {
    row.filled().count() > 1 && has_number(row)
}

/// `wins` tells whether a candidate replaces the best one above it.
fn best_candidate(
    rows: &[Row],
    searched: std::ops::Range<usize>,
    choices: &[ColumnChoice],
    wins: fn(Candidate, Candidate) -> bool,
) -> Option<Candidate> {
    let mut best: Option<Candidate> = None;
    let mut widest_data = 0;
    for index in searched {
        let width = rows[index].filled().count();
        if width < 2 {
            continue;
        }
        let is_wider_than_data = width > widest_data;
        let merit = if has_number(&rows[index]) {
            widest_data = widest_data.max(width);
            merit_with_numbers(rows, index, choices, is_wider_than_data)
        } else {
            merit_of_words(rows, index, choices, is_wider_than_data, best.is_none())
        };
        let Some(merit) = merit else {
            continue;
        };
        let candidate = Candidate {
            index,
            merit,
            width,
        };
        if best.is_none_or(|best| wins(candidate, best)) {
            best = Some(candidate);
        }
    }
    best
}

fn is_above_numbers(rows: &[Row], index: usize) -> bool {
    rows[index + 1..].iter().take(4).any(has_number)
}

fn merit_of_words(
    rows: &[Row],
    index: usize,
    choices: &[ColumnChoice],
    is_wider_than_data: bool,
    is_first_candidate: bool,
) -> Option<usize> {
    let roles = Header::at(rows, index, choices).meaning_count();
    let is_above_numbers = is_above_numbers(rows, index);
    if roles >= 2 && (is_above_numbers || is_first_candidate) {
        Some(roles * Candidate::PER_ROLE)
    } else if is_above_numbers && is_wider_than_data {
        Some(Candidate::BY_POSITION)
    } else {
        None
    }
}

/// A header may have numbers, as that of a matrix does, but most rows with numbers are data.
fn merit_with_numbers(
    rows: &[Row],
    index: usize,
    choices: &[ColumnChoice],
    is_wider_than_data: bool,
) -> Option<usize> {
    const PENALTY: usize = 3;
    if !is_wider_than_data {
        return None;
    }
    let row = &rows[index];
    let roles = Header::at(rows, index, choices).meaning_count();
    let starts_with_words = row.filled().take(2).all(|cell| !cell.is_numeric());
    let is_wide = row.filled().count() > 3;
    if roles >= 3 {
        Some(roles * Candidate::PER_ROLE - PENALTY)
    } else if roles == 2 && starts_with_words && is_wide && is_above_numbers(rows, index) {
        Some(Candidate::BY_POSITION)
    } else {
        None
    }
}

/// A title that the user names counts as known, which helps to find a header in any language.
fn title(text: &str, choices: &[ColumnChoice]) -> Title {
    let mut title = Title::of(text);
    if let Some(choice) = choices.iter().rfind(|choice| choice.may_name(text)) {
        title.set_role(choice.role);
    }
    title
}

/// `Time` over `min` gives `Time (min)`, and `Time` over `manual` gives `manual Time`.
fn joined_title(upper: &str, lower: &str, choices: &[ColumnChoice]) -> Title {
    let bare = lower.trim_matches(['(', ')', '[', ']']);
    let is_unit = Unit::named(bare).is_some() || bare.len() < lower.len();
    let text = if is_unit {
        format!("{upper} ({bare})")
    } else {
        format!("{bare} {upper}")
    };
    let mut joined = title(text.trim(), choices);
    if let Some(choice) = choices.iter().find(|choice| choice.may_name(bare)) {
        joined.set_role(choice.role);
    }
    joined
}
