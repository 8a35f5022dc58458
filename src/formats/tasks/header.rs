//! Finding the row of titles, if there is one.

use super::vocabulary::{Meaning, Title};
use super::{ColumnChoice, Role};
use crate::formats::sheet::{Cell, ROWS_ABOVE_HEADER, Row};
use crate::time::Unit;

/// Columns past this many have no role.
pub const MOST_TITLES: usize = 512;

pub struct Header {
    /// Its position among the rows; `None` where the table starts with a task.
    pub row: Option<usize>,
    /// The position of the first row under it.
    pub body: usize,
    pub titles: Vec<Title>,
}

impl Header {
    /// The row that names the most roles or, in an unknown language, the words just above the numbers.
    /// `None` where nothing looks like a table.
    pub fn find(rows: &[Row], choices: &[ColumnChoice]) -> Option<Self> {
        let opening = &rows[..rows.len().min(ROWS_ABOVE_HEADER)];
        let (mut best, mut widest_data) = (None::<((usize, usize), usize)>, 0);
        for (index, row) in opening
            .iter()
            .enumerate()
            .filter(|(_, row)| row.filled().count() > 1)
        {
            let (width, has_numbers) = (row.filled().count(), row.filled().any(Cell::is_numeric));
            let is_above_numbers = rows[index + 1..]
                .iter()
                .take(4)
                .any(|row| row.filled().any(Cell::is_numeric));
            // Numbers beside words are nearly always data, and looking the words up takes time.
            let roles = if has_numbers && widest_data >= width {
                0
            } else {
                Self::at(rows, index, choices).roles()
            };
            let merit = match (has_numbers, roles) {
                (false, 2..) if is_above_numbers || best.is_none() => Some(2 * roles),
                (false, _) if is_above_numbers && width > widest_data => Some(1),
                (true, 3..) => Some(2 * roles - 3),
                (true, 2)
                    if is_above_numbers
                        && row.filled().take(2).all(|cell| !cell.is_numeric())
                        && width > 3 =>
                {
                    Some(1)
                }
                _ => None,
            };
            if let Some(merit) = merit.filter(|&merit| {
                best.is_none_or(|(best, _)| (merit, width) > best && (merit > best.0 || merit == 1))
            }) {
                best = Some(((merit, width), index));
            }
            widest_data = widest_data.max(if has_numbers { width } else { 0 });
        }
        if let Some((_, index)) = best {
            return Some(Self::at(rows, index, choices).with_subtitles(rows, choices));
        }
        let body = opening
            .iter()
            .position(|row| row.filled().count() > 1 && row.filled().any(Cell::is_numeric))?;
        Some(Self {
            row: None,
            body,
            titles: Vec::new(),
        })
    }

    fn at(rows: &[Row], index: usize, choices: &[ColumnChoice]) -> Self {
        let titles = rows[index]
            .cells
            .iter()
            .take(MOST_TITLES)
            .map(|cell| title(&cell.text, choices));
        Self {
            row: Some(index),
            body: index + 1,
            titles: titles.collect(),
        }
    }

    /// A second row of the header holds units, or the parts of a title that spans several columns.
    fn with_subtitles(mut self, rows: &[Row], choices: &[ColumnChoice]) -> Self {
        let Some(below) = rows.get(self.body) else {
            return self;
        };
        let is_nameless = |(column, title): (usize, &Title)| {
            title.role() != Some(Role::Name)
                || below.cell(column).is_blank()
                || below.cell(column).is_merged
        };
        let has_digits = below
            .filled()
            .any(|cell| cell.text.contains(|c: char| c.is_ascii_digit()) && !cell.is_merged);
        let starts_blank =
            self.titles.iter().any(|it| it.role() == Some(Role::Name)) || below.cell(0).is_blank();
        if has_digits || !starts_blank || !self.titles.iter().enumerate().all(is_nameless) {
            return self;
        }
        self.titles.resize(
            self.titles.len().max(below.cells.len().min(MOST_TITLES)),
            Title::of(""),
        );
        let mut spanning = String::new();
        for (column, own) in self.titles.iter_mut().enumerate() {
            let (cell, is_spanned) = (below.cell(column), own.text.is_empty());
            if !is_spanned {
                spanning.clone_from(&own.text);
            }
            let part = cell.text.trim_matches(['(', ')', '[', ']']);
            let is_unit = Unit::named(part).is_some() || part.len() < cell.text.len();
            if !cell.is_blank() && !cell.is_merged {
                let joined = if is_unit {
                    format!("{spanning} ({part})")
                } else {
                    format!("{part} {spanning}")
                };
                let chosen = choices.iter().find(|choice| choice.names(part));
                *own = title(joined.trim(), choices);
                chosen
                    .into_iter()
                    .for_each(|choice| own.meaning = Meaning::Role(choice.role, 0));
            }
        }
        self.body += 1;
        self
    }

    /// How many different things its titles name.
    pub fn roles(&self) -> usize {
        let mut seen = Vec::new();
        for title in self
            .titles
            .iter()
            .filter(|it| !matches!(it.meaning, Meaning::Unknown | Meaning::Unrelated))
        {
            let meaning = title
                .role()
                .map_or(title.meaning, |role| Meaning::Role(role, 0));
            seen.extend((!seen.contains(&meaning)).then_some(meaning));
        }
        seen.len()
    }

    /// How sure it is that a task table follows.
    pub fn promise(&self) -> (bool, bool, bool) {
        let has = |role| {
            self.titles
                .iter()
                .filter_map(Title::role)
                .any(|it| it == role || (role == Role::Time && it.gives_time()))
        };
        (
            has(Role::Time) && has(Role::Name),
            has(Role::Time),
            self.row.is_some(),
        )
    }

    pub fn meaning(&self, column: usize) -> Meaning {
        self.titles
            .get(column)
            .map_or(Meaning::Unknown, |title| title.meaning)
    }

    pub fn text(&self, column: usize) -> &str {
        self.titles.get(column).map_or("", |title| &title.text)
    }

    /// What messages call a column.
    pub fn label(&self, column: usize) -> String {
        match self.text(column) {
            "" => format!("column {}", column + 1),
            text => crate::text::quoted(text),
        }
    }

    /// What `--column` takes for it.
    pub fn handle(&self, column: usize) -> String {
        let is_plain = |text: &str| !text.is_empty() && text.chars().all(char::is_alphanumeric);
        if is_plain(self.text(column)) {
            self.text(column).to_owned()
        } else {
            (column + 1).to_string()
        }
    }
}

fn title(text: &str, choices: &[ColumnChoice]) -> Title {
    let mut title = Title::of(text);
    if let Some(choice) = choices.iter().rfind(|choice| choice.names(text)) {
        title.meaning = Meaning::Role(choice.role, 0);
    }
    title
}
