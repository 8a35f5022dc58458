//! Rows of cells that keep their types until their column's role is known.

use crate::error::{Error, Result};
use crate::limits;
use crate::text::quoted;
use crate::time::{DecimalMark, Quantity, Unit};

/// Title rows above the header that are looked through.
pub const ROWS_ABOVE_HEADER: usize = 100;
const MOST_CELLS: usize = 3_000_000;
const ERRORS: [&str; 9] = [
    "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#Н/Д",
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
    Text,
    /// A workbook's number, so its text has a decimal point. Its format may add a unit.
    Number(Option<Unit>),
    /// A number formatted as a time, with its text as h:mm:ss.
    Clock {
        shows_hours: bool,
        shows_seconds: bool,
    },
    Date,
    Error,
    /// A formula with no saved result.
    Unsaved,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Cell {
    pub text: Box<str>,
    pub content: Content,
    /// The spaces before its text, by which some exports show an outline.
    pub indent: u8,
    /// Whether it repeats the cell above it, with which it is merged.
    pub is_merged: bool,
}

impl Cell {
    pub fn of_text(text: &str) -> Self {
        let trimmed = text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\x1a' | '\u{200b}' | '\u{feff}')
        });
        let indent = text.chars().take(255).take_while(|&c| c == ' ').count() as u8;
        let content = if ERRORS.contains(&trimmed) {
            Content::Error
        } else {
            Content::Text
        };
        Self {
            text: with_narrow_digits(trimmed),
            content,
            indent,
            is_merged: false,
        }
    }

    pub fn of(content: Content, text: &str) -> Self {
        Self {
            text: text.into(),
            content,
            ..Self::default()
        }
    }

    /// Nothing, or a mark that stands for nothing.
    pub fn is_blank(&self) -> bool {
        const WORDS: [&str; 7] = ["none", "n/a", "na", "nan", "null", "nil", "нет"];
        self.text
            .chars()
            .all(|c| matches!(c, '-' | '–' | '—' | '−'))
            || (self.text.len() <= 6 && WORDS.contains(&self.text.to_lowercase().as_str()))
    }

    /// Whether it looks like a number or a duration, even an ambiguous one.
    pub fn is_numeric(&self) -> bool {
        let text = self.text.trim_end_matches('?');
        let is_plain = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | ':');
        match self.content {
            Content::Number(_) | Content::Clock { .. } => true,
            Content::Text if text.len() < 48 && text.contains(|c: char| c.is_ascii_digit()) => {
                text.chars().all(is_plain) || Quantity::parse(text, DecimalMark::Point).is_ok()
            }
            _ => false,
        }
    }

    /// Its bare number, for telling what a column or a row is. No result is computed from this.
    pub fn roughly(&self) -> Option<f64> {
        self.text
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    }
}

/// East Asian keyboards may type a number in full-width forms. Any other text stays as it is.
fn with_narrow_digits(text: &str) -> Box<str> {
    let narrow =
        |c: char| matches!(c, '０'..='９' | '．').then(|| char::from_u32(u32::from(c) - 0xfee0))?;
    let all: Option<String> = text
        .chars()
        .map(|c| narrow(c).or((c == '.').then_some(c)))
        .collect();
    all.map_or_else(|| text.into(), Into::into)
}

/// A row that is not empty, with its number in the file.
#[derive(Debug, Default)]
pub struct Row {
    pub number: usize,
    pub cells: Vec<Cell>,
    /// The cells that a text file has for it, empty ones at the end included.
    pub width: usize,
    pub is_hidden: bool,
}

impl Row {
    pub fn cell(&self, column: usize) -> &Cell {
        static EMPTY: std::sync::LazyLock<Cell> = std::sync::LazyLock::new(Cell::default);
        self.cells.get(column).unwrap_or(&EMPTY)
    }

    pub fn text(&self, column: usize) -> &str {
        &self.cell(column).text
    }

    pub fn filled(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.cells.iter().filter(|cell| !cell.text.is_empty())
    }

    /// The cell, unless the workbook does not know its value.
    pub fn known(&self, column: usize) -> Result<&Cell> {
        let (cell, address) = (self.cell(column), || {
            format!("cell {}{}", column_letters(column), self.number)
        });
        match cell.content {
            Content::Error => Err(Error::new(
                format!("{} holds the error {}", address(), quoted(&cell.text)),
                "mend its formula, or type the value",
            )),
            Content::Unsaved => Err(Error::new(
                format!("{} is a formula with no saved result", address()),
                "open the workbook in a spreadsheet program, and save it",
            )),
            _ => Ok(cell),
        }
    }
}

pub fn column_letters(column: usize) -> String {
    let before = if column >= 26 {
        column_letters(column / 26 - 1)
    } else {
        String::new()
    };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

#[derive(Debug, Default)]
pub struct Sheet {
    pub name: String,
    pub rows: Vec<Row>,
}

/// What all sheets of a file have taken so far, held against the limits.
#[derive(Default)]
pub struct Usage {
    cells: usize,
    bytes: usize,
}

impl Usage {
    pub fn add(&mut self, cells: usize, bytes: usize) -> Result<()> {
        (self.cells, self.bytes) = (self.cells.saturating_add(cells), self.bytes + bytes);
        if self.cells > MOST_CELLS {
            Err(Error::new(
                "the table is over the limit of 3,000,000 cells",
                "delete the columns that are not needed",
            ))
        } else if self.bytes > limits::FILE_BYTES {
            Err(limits::too_large("once unpacked, the table"))
        } else {
            Ok(())
        }
    }
}

impl Sheet {
    /// Cells come row by row.
    pub fn put(
        &mut self,
        number: usize,
        column: usize,
        cell: Cell,
        usage: &mut Usage,
    ) -> Result<()> {
        if cell.text.is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|row| row.number != number) {
            self.rows.push(Row {
                number,
                ..Row::default()
            });
        }
        if self.rows.len() > limits::NODES + 2 * ROWS_ABOVE_HEADER {
            return Err(limits::too_many_nodes());
        }
        let last = self.rows.len() - 1;
        self.set(last, column, cell, usage)
    }

    fn set(&mut self, row: usize, column: usize, cell: Cell, usage: &mut Usage) -> Result<()> {
        let cells = &mut self.rows[row].cells;
        usage.add(
            (column + 1).saturating_sub(cells.len()).max(1),
            cell.text.len(),
        )?;
        cells.resize(cells.len().max(column + 1), Cell::default());
        cells[column] = cell;
        Ok(())
    }

    /// A cell that is merged downwards holds for each of its rows.
    pub fn merge(
        &mut self,
        (top, bottom): (usize, usize),
        column: usize,
        usage: &mut Usage,
    ) -> Result<()> {
        let first = self.rows.partition_point(|row| row.number < top);
        let origin = self
            .rows
            .get(first)
            .filter(|row| row.number == top && !row.text(column).is_empty());
        let Some(copy) = origin.map(|row| Cell {
            is_merged: true,
            ..row.cell(column).clone()
        }) else {
            return Ok(());
        };
        let end = self.rows.partition_point(|row| row.number <= bottom);
        (first + 1..end).try_for_each(|row| self.set(row, column, copy.clone(), usage))
    }

    pub fn hide(&mut self, number: usize) {
        if let Ok(index) = self.rows.binary_search_by_key(&number, |row| row.number) {
            self.rows[index].is_hidden = true;
        }
    }

    /// With rows and columns exchanged.
    pub fn turned(&self) -> Result<Self> {
        let (mut turned, mut usage) = (Self::default(), Usage::default());
        for column in 0..self
            .rows
            .iter()
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0)
        {
            for (index, row) in self.rows.iter().enumerate() {
                turned.put(column + 1, index, row.cell(column).clone(), &mut usage)?;
            }
        }
        Ok(turned)
    }
}
