//! Fitting text into a pane: columns that give way, least needed first, and rows that scroll or wrap.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::report::Align;
use crate::text::{clipped, printable, width};
use crate::tui::look::FAINT;

/// From this rank on, a column is shown only where it crowds no other.
pub const EXTRA: u8 = 4;

pub struct Column {
    title: &'static str,
    align: Align,
    cells: Vec<(String, Style)>,
    least: usize,
    most: usize,
    /// 0 never goes; the highest goes first.
    rank: u8,
}

impl Column {
    /// As wide as its title and cells.
    pub fn new(
        title: &'static str,
        align: Align,
        cells: impl IntoIterator<Item = (String, Style)>,
    ) -> Self {
        let cells: Vec<_> = cells.into_iter().collect();
        let widest = cells
            .iter()
            .map(|(text, _)| width(&printable(text)))
            .chain([width(title)])
            .max()
            .unwrap_or(0);
        Self {
            title,
            align,
            cells,
            least: widest,
            most: widest,
            rank: 0,
        }
    }

    /// A column that its pane fills in.
    pub fn blank(title: &'static str, least: usize, most: usize) -> Self {
        Self {
            least,
            most,
            ..Self::new(title, Align::Left, [])
        }
    }

    /// May be cut to `least`, and never takes more than `most`.
    pub fn between(self, least: usize, most: usize) -> Self {
        Self {
            least: self.least.min(least),
            most: self.most.min(most),
            ..self
        }
    }

    /// Keeps its width while its values grow.
    pub fn at_least(self, least: usize) -> Self {
        Self {
            least: self.least.max(least),
            most: self.most.max(least),
            ..self
        }
    }

    fn has_text(&self) -> bool {
        !self.cells.is_empty()
    }

    pub fn only_if(self, is_wanted: bool) -> Self {
        if is_wanted {
            self
        } else {
            Self {
                least: 0,
                most: 0,
                ..self
            }
        }
    }

    pub fn rank(self, rank: u8) -> Self {
        Self { rank, ..self }
    }
}

/// The width of each column, 0 where it had to go, and the gap between them.
fn fitted<const N: usize>(columns: &[Column; N], room: usize) -> ([usize; N], usize) {
    let mut widths = columns.each_ref().map(|column| column.least);
    let needed = |widths: &[usize; N], gap: usize| {
        widths
            .iter()
            .filter(|&&width| width > 0)
            .map(|width| width + gap)
            .sum::<usize>()
            .saturating_sub(gap)
    };
    while let Some(next) = (0..N)
        .filter(|&it| widths[it] > 0 && columns[it].rank > 0)
        .max_by_key(|&it| columns[it].rank)
    {
        let whole_texts = std::array::from_fn(|it| {
            if widths[it] > 0 && columns[it].has_text() {
                columns[it].most
            } else {
                widths[it]
            }
        });
        let wanted = if columns[next].rank >= EXTRA {
            needed(&whole_texts, 2)
        } else {
            needed(&widths, 2)
        };
        if wanted <= room {
            break;
        }
        widths[next] = 0;
    }
    let grow = |widths: &mut [usize; N], gap, has_text: bool| loop {
        let is_short = |&it: &usize| {
            (1..columns[it].most).contains(&widths[it]) && columns[it].has_text() == has_text
        };
        let short: Vec<usize> = (0..N).filter(is_short).collect();
        if short.is_empty() || needed(widths, gap) + short.len() > room {
            break;
        }
        short.into_iter().for_each(|it| widths[it] += 1);
    };
    // Air between the columns comes first, then whole texts, then longer drawings.
    let gap = if needed(&widths, 2) <= room { 2 } else { 1 };
    grow(&mut widths, gap, true);
    grow(&mut widths, gap, false);
    (widths, gap)
}

/// Columns with their places. Each has its title first, and its cells padded.
pub struct Grid(pub Vec<(Rect, Vec<(String, Style)>)>);

impl Grid {
    /// Also returns the area under each title; it is empty where the column had to go.
    pub fn fit<const N: usize>(columns: [Column; N], area: Rect) -> (Self, [Rect; N]) {
        let ((widths, gap), mut x, mut placed) =
            (fitted(&columns, area.width.into()), area.x, Vec::new());
        let below_titles = std::array::from_fn(|index| {
            let (column, own) = (
                &columns[index],
                Rect {
                    x,
                    width: widths[index] as u16,
                    ..area
                }
                .intersection(area),
            );
            x += if widths[index] > 0 {
                (widths[index] + gap) as u16
            } else {
                0
            };
            let padded = |(text, style): (&str, Style)| {
                let mut padded = String::new();
                column.align.pad(
                    &mut padded,
                    &clipped(text, own.width.into()),
                    own.width.into(),
                );
                (padded, style)
            };
            placed.push((
                own,
                [(column.title, FAINT)]
                    .into_iter()
                    .chain(
                        column
                            .cells
                            .iter()
                            .map(|(text, style)| (text.as_str(), *style)),
                    )
                    .map(padded)
                    .collect(),
            ));
            if own.is_empty() {
                Rect::default()
            } else {
                Rect {
                    y: own.y + 1,
                    height: own.height - 1,
                    ..own
                }
            }
        });
        (Self(placed), below_titles)
    }

    pub fn without_titles(mut self) -> Self {
        self.0
            .iter_mut()
            .for_each(|(_, cells)| drop(cells.remove(0)));
        self
    }
}

pub fn wrapped(text: &str, columns: u16) -> Vec<String> {
    let options = textwrap::Options::new(usize::from(columns).max(1))
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&clipped(text, 4000), options)
        .into_iter()
        .map(String::from)
        .collect()
}

/// The rows of a list to show so that `selected` is among them, near the middle.
pub fn scrolled(selected: usize, total: usize, rows: u16) -> std::ops::Range<usize> {
    let rows = usize::from(rows).min(total);
    let start = selected.saturating_sub(rows / 2).min(total - rows);
    start..start + rows
}
