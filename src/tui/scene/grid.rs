//! Fitting text into a pane: columns that give way where there is no room, and rows that scroll or wrap.

use std::ops::Range;

use ratatui::layout::Rect;

use super::styled::Styled;
use crate::report::Align;
use crate::text::{clipped, printable, width};
use crate::tui::look::FAINT;

/// From this rank on, a column is shown only where no other has to be cut for it.
pub const EXTRA: u8 = 4;
/// The space between two columns, unless the pane is too narrow even for the columns that always stay.
const USUAL_GAP: usize = 2;
/// A longer text could not be read in a pane anyway.
const LONGEST_PARAGRAPH: usize = 4000;

pub struct Column {
    title: &'static str,
    align: Align,
    cells: Vec<Styled>,
    least_width: usize,
    most_width: usize,
    /// Where room is short, the column with the highest rank is left out first. Rank 0 always stays.
    rank: u8,
}

impl Column {
    /// A column of words, as wide as its title and cells.
    pub fn left(title: &'static str, cells: impl IntoIterator<Item = Styled>) -> Self {
        Self::new(title, Align::Left, cells.into_iter().collect())
    }

    /// A column of numbers, as wide as its title and cells.
    pub fn right(title: &'static str, cells: impl IntoIterator<Item = Styled>) -> Self {
        Self::new(title, Align::Right, cells.into_iter().collect())
    }

    /// A column that only keeps room free for a drawing.
    pub fn blank(title: &'static str, least_width: usize, most_width: usize) -> Self {
        Self {
            least_width,
            most_width,
            ..Self::left(title, [])
        }
    }

    fn new(title: &'static str, align: Align, cells: Vec<Styled>) -> Self {
        let widths = cells.iter().map(|cell| width(&printable(&cell.text)));
        let widest = widths.fold(width(title), usize::max);
        Self {
            title,
            align,
            cells,
            least_width: widest,
            most_width: widest,
            rank: 0,
        }
    }

    /// Lets its texts be cut down to `least`, and cuts them at `most` in any case.
    pub fn between(mut self, least: usize, most: usize) -> Self {
        self.least_width = self.least_width.min(least);
        self.most_width = self.most_width.min(most);
        self
    }

    /// Reserves room, so that the columns do not shift while its values grow.
    pub fn at_least(mut self, least: usize) -> Self {
        self.least_width = self.least_width.max(least);
        self.most_width = self.most_width.max(least);
        self
    }

    pub fn rank(mut self, rank: u8) -> Self {
        self.rank = rank;
        self
    }

    fn has_text(&self) -> bool {
        !self.cells.is_empty()
    }

    fn padded(&self, cell: &Styled, columns: u16) -> Styled {
        let mut padded = String::new();
        let text = clipped(&cell.text, columns.into());
        self.align.pad(&mut padded, &text, columns.into());
        Styled::new(padded, cell.style)
    }
}

/// Columns in their places.
pub struct Grid {
    pub columns: Vec<PlacedColumn>,
}

pub struct PlacedColumn {
    title: &'static str,
    pub area: Rect,
    /// One for each row, padded to the width. The first is the title.
    pub cells: Vec<Styled>,
}

impl Grid {
    pub fn fit(columns: impl IntoIterator<Item = Column>, area: Rect) -> Self {
        let room = usize::from(area.width);
        let mut columns: Vec<Column> = columns.into_iter().collect();
        columns.retain(|column| column.least_width > 0);
        leave_out_some(&mut columns, room);

        // Air between the columns comes first, then whole texts, then longer drawings.
        let mut widths: Vec<usize> = columns.iter().map(|column| column.least_width).collect();
        let gap = if total(&widths, USUAL_GAP) <= room {
            USUAL_GAP
        } else {
            1
        };
        let spare = room.saturating_sub(total(&widths, gap));
        let spare = widen(&columns, &mut widths, spare, Column::has_text);
        widen(&columns, &mut widths, spare, |column| !column.has_text());

        let mut placed = Vec::new();
        let mut x = area.x;
        for (column, width) in columns.iter().zip(widths) {
            let own = Rect::new(x, area.y, width as u16, area.height).intersection(area);
            let title = Styled::new(column.title, FAINT);
            let cells = [&title].into_iter().chain(&column.cells);
            placed.push(PlacedColumn {
                title: column.title,
                area: own,
                cells: cells.map(|cell| column.padded(cell, own.width)).collect(),
            });
            x += (width + gap) as u16;
        }
        Self { columns: placed }
    }

    /// The area below a title. `None` if that column was left out.
    pub fn area_below(&self, title: &str) -> Option<Rect> {
        let column = self.columns.iter().find(|column| column.title == title)?;
        if column.area.is_empty() {
            return None;
        }
        Some(below(column.area, 1))
    }

    pub fn without_titles(mut self) -> Self {
        for column in &mut self.columns {
            column.cells.remove(0);
        }
        self
    }
}

fn total(widths: &[usize], gap: usize) -> usize {
    widths.iter().sum::<usize>() + gap * widths.len().saturating_sub(1)
}

/// Leaves out columns, by rank, until the rest fit.
fn leave_out_some(columns: &mut Vec<Column>, room: usize) {
    while let Some(next) = (0..columns.len()).max_by_key(|&index| columns[index].rank) {
        let rank = columns[next].rank;
        let needed_width = |column: &Column| {
            if rank >= EXTRA && column.has_text() {
                column.most_width
            } else {
                column.least_width
            }
        };
        let needed: Vec<usize> = columns.iter().map(needed_width).collect();
        if rank == 0 || total(&needed, USUAL_GAP) <= room {
            return;
        }
        columns.remove(next);
    }
}

/// Widens the chosen columns evenly, as far as they can use it. Returns what is left of the `spare` room.
fn widen(
    columns: &[Column],
    widths: &mut [usize],
    mut spare: usize,
    is_chosen: impl Fn(&Column) -> bool,
) -> usize {
    loop {
        let short: Vec<usize> = (0..columns.len())
            .filter(|&index| is_chosen(&columns[index]))
            .filter(|&index| widths[index] < columns[index].most_width)
            .collect();
        if short.is_empty() || short.len() > spare {
            return spare;
        }
        spare -= short.len();
        for index in short {
            widths[index] += 1;
        }
    }
}

/// An area without its first rows.
pub fn below(area: Rect, rows: u16) -> Rect {
    let rows = rows.min(area.height);
    Rect::new(area.x, area.y + rows, area.width, area.height - rows)
}

pub fn wrapped(text: &str, columns: u16) -> Vec<String> {
    let options = textwrap::Options::new(usize::from(columns).max(1))
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&clipped(text, LONGEST_PARAGRAPH), options)
        .into_iter()
        .map(String::from)
        .collect()
}

/// The entries of a list to show in so many rows, so that `selected` is among them, near the middle.
pub fn scrolled(selected: usize, total: usize, rows: u16) -> Range<usize> {
    let rows = usize::from(rows).min(total);
    let start = selected.saturating_sub(rows / 2).min(total - rows);
    start..start + rows
}
