//! A report for people, as data: what it says, and nothing about how that is laid out.
//!
//! The text in a document may hold users' names just as they wrote them. A renderer must make it safe for its medium.

use crate::text::clipped;
use crate::time::Exact;

pub const ROUNDING_NOTE: &str = "~ marks a rounded value; --exact shows it in full.";

#[derive(Debug, Default)]
pub struct Document {
    pub blocks: Vec<Block>,
}

#[derive(Debug)]
pub enum Block {
    /// Statements that belong together.
    Sentences(Vec<String>),
    /// A sentence, and the items that it announces.
    List {
        lead: String,
        items: Vec<String>,
    },
    /// Text to paste into a shell, after a few words on what it does.
    Command {
        lead: String,
        text: String,
    },
    /// What the mark of a rounded value means.
    RoundingNote(String),
    Table(Table),
    Curves(CurveChart),
    Bars(BarChart),
}

impl Document {
    pub fn push(&mut self, block: Block) {
        self.blocks.push(block);
    }

    pub fn append(&mut self, other: Self) {
        self.blocks.extend(other.blocks);
    }

    /// Adds a block of sentences, unless there are none.
    pub fn sentences(&mut self, sentences: impl IntoIterator<Item = String>) {
        let sentences = Vec::from_iter(sentences);
        if !sentences.is_empty() {
            self.push(Block::Sentences(sentences));
        }
    }

    /// Adds a block of one sentence.
    pub fn sentence(&mut self, sentence: impl Into<String>) {
        self.sentences([sentence.into()]);
    }

    /// Adds a table, unless it has no rows.
    pub fn table(&mut self, table: Table) {
        if table.row_count() > 0 {
            self.push(Block::Table(table));
        }
    }

    /// Ends the document with `note`, if a figure in it is marked as rounded.
    pub fn explain_rounding(&mut self, note: &str) {
        if self.blocks.iter().any(Block::has_rounded_figure) {
            self.push(Block::RoundingNote(note.to_owned()));
        }
    }
}

impl Block {
    fn has_rounded_figure(&self) -> bool {
        match self {
            Self::Sentences(sentences) => sentences.iter().any(|sentence| sentence.contains('~')),
            Self::Table(table) => table.has_rounded_figure(),
            Self::RoundingNote(_)
            | Self::List { .. }
            | Self::Command { .. }
            | Self::Curves(_)
            | Self::Bars(_) => false,
        }
    }
}

/// Words stand at the left of their column, and figures at the right.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

#[derive(Debug)]
pub struct Column {
    pub title: String,
    pub align: Align,
}

/// Rows of cells under titles.
///
/// A table may have a million rows, so all cells share one string.
#[derive(Debug, Default)]
pub struct Table {
    columns: Vec<Column>,
    /// The text of every cell, row after row.
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<usize>,
}

impl Table {
    /// Adds columns of words. All columns must be added before the first row.
    pub fn words(self, titles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.with_columns(titles, Align::Left)
    }

    /// Adds columns of figures. All columns must be added before the first row.
    pub fn figures(self, titles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.with_columns(titles, Align::Right)
    }

    fn with_columns(
        mut self,
        titles: impl IntoIterator<Item = impl Into<String>>,
        align: Align,
    ) -> Self {
        for title in titles {
            let title = title.into();
            self.columns.push(Column { title, align });
        }
        self
    }

    /// Adds a row. If it has too few cells, the rest are empty.
    pub fn push_row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        // A name may be as long as a file, and may stand in every row.
        const LONGEST_CELL: usize = 200;
        let mut cells = cells.into_iter();
        for _ in &self.columns {
            if let Some(cell) = cells.next() {
                let cell = cell.as_ref();
                if cell.len() > LONGEST_CELL {
                    self.text.push_str(&clipped(cell, LONGEST_CELL));
                } else {
                    self.text.push_str(cell);
                }
            }
            self.cell_ends.push(self.text.len());
        }
    }

    pub fn keep_first_rows(&mut self, rows: usize) {
        self.cell_ends.truncate(rows * self.columns.len());
        self.text
            .truncate(self.cell_ends.last().copied().unwrap_or(0));
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub fn row_count(&self) -> usize {
        self.cell_ends.len() / self.columns.len().max(1)
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        let index = row * self.columns.len() + column;
        let start = if index == 0 {
            0
        } else {
            self.cell_ends[index - 1]
        };
        &self.text[start..self.cell_ends[index]]
    }

    /// The cells of one column, from top to bottom.
    pub fn cells_in(&self, column: usize) -> impl Iterator<Item = &str> {
        (0..self.row_count()).map(move |row| self.cell(row, column))
    }

    fn has_rounded_figure(&self) -> bool {
        (0..self.columns.len())
            .filter(|&column| self.columns[column].align == Align::Right)
            .any(|column| self.cells_in(column).any(|cell| cell.contains('~')))
    }
}

/// One or more curves over the same evenly spaced labels.
#[derive(Debug)]
pub struct CurveChart {
    pub title: String,
    /// What stands along the horizontal axis.
    pub labels: Vec<String>,
    pub curves: Vec<Curve>,
}

impl CurveChart {
    /// More curves than this cannot be told apart.
    pub const MOST_CURVES: usize = 6;
}

#[derive(Debug)]
pub struct Curve {
    /// The only curve of a chart has an empty name.
    pub name: String,
    pub points: Vec<CurvePoint>,
}

#[derive(Debug, Clone, Copy)]
pub struct CurvePoint {
    /// An index into the chart's labels.
    pub position: usize,
    /// Never negative.
    pub value: f64,
}

/// Bars that are made of named parts and set against one limit, such as each station's tasks against the takt.
#[derive(Debug)]
pub struct BarChart {
    pub title: String,
    pub limit: Exact,
    /// It is empty if the title already tells the limit.
    pub limit_label: String,
    pub bars: Vec<Bar>,
}

impl BarChart {
    /// The names of the parts that have a length in some bar, in the order in which the bars have them.
    pub fn part_names(&self) -> Vec<&str> {
        let parts = || self.bars.iter().flat_map(|bar| &bar.parts);
        let mut names: Vec<&str> = Vec::new();
        for part in parts() {
            if !names.contains(&part.name.as_str()) {
                names.push(&part.name);
            }
        }
        names.retain(|&name| parts().any(|part| part.name == name && !part.length.is_zero()));
        names
    }
}

#[derive(Debug)]
pub struct Bar {
    pub name: String,
    pub parts: Vec<BarPart>,
    /// How many times the chart's limit this bar may hold, as a station may with several workers.
    pub capacity: u32,
}

#[derive(Debug)]
pub struct BarPart {
    pub name: String,
    pub length: Exact,
}
