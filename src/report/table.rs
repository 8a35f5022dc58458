//! Aligned columns and wrapped sentences, for a person to read.

use std::io::{self, Write};

use crate::text::{clipped, printable, width};

pub const ROUNDING_NOTE: &str = "~ marks a rounded value; --exact shows it in full.";
/// One very long name should not push every other row off the screen.
pub const WIDEST_COLUMN: usize = 40;
/// A figure and its margin stay on one line.
const UNBROKEN: &str = "\u{a0}±\u{a0}";
const LONGEST_CELL: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

impl Align {
    /// Appends printable `text`, padded to `columns`.
    pub fn pad(self, line: &mut String, text: &str, columns: usize) {
        let padding = std::iter::repeat_n(' ', columns.saturating_sub(width(text)));
        if self == Self::Left {
            line.push_str(text);
            line.extend(padding);
        } else {
            line.extend(padding);
            line.push_str(text);
        }
    }
}

/// A report under way. It remembers whether it has shown a rounded value.
pub struct Page<'w> {
    out: &'w mut dyn Write,
    has_rounded: bool,
    is_empty: bool,
}

impl<'w> Page<'w> {
    pub fn new(out: &'w mut dyn Write) -> Self {
        Self {
            out,
            has_rounded: false,
            is_empty: true,
        }
    }

    fn start_block(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.is_empty) {
            Ok(())
        } else {
            writeln!(self.out)
        }
    }

    pub fn sentences(&mut self, sentences: impl IntoIterator<Item = String>) -> io::Result<()> {
        self.start_block()?;
        for sentence in sentences {
            self.has_rounded |= sentence.contains('~');
            let options = textwrap::Options::new(80)
                .subsequent_indent("  ")
                .break_words(false)
                .word_splitter(textwrap::WordSplitter::NoHyphenation);
            writeln!(
                self.out,
                "{}",
                textwrap::fill(&printable(&sentence).replace(" ± ", UNBROKEN), options)
                    .replace(UNBROKEN, " ± ")
            )?;
        }
        Ok(())
    }

    pub fn table<'t>(
        &mut self,
        columns: impl AsRef<[(&'t str, Align)]>,
        rows: impl Iterator<Item = impl IntoIterator<Item = String>>,
    ) -> io::Result<()> {
        let columns = columns.as_ref();
        let mut cells = Cells {
            widths: vec![0; columns.len()],
            ..Cells::default()
        };
        cells.push_row(columns.iter().map(|&(title, _)| title));
        rows.for_each(|row| cells.push_row(row.into_iter().map(shortened)));
        self.start_block()?;
        let mut line = String::new();
        let mut texts = cells.ends.iter().scan(0, |start, &end| {
            Some(&cells.text[std::mem::replace(start, end)..end])
        });
        for &length in &cells.row_lengths {
            line.clear();
            for ((cell, &(_, align)), &columns) in
                texts.by_ref().take(length).zip(columns).zip(&cells.widths)
            {
                self.has_rounded =
                    self.has_rounded || (align == Align::Right && cell.contains('~'));
                align.pad(&mut line, cell, columns);
                line.push_str("  ");
            }
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    /// One more line of the block before it.
    pub fn line(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.out, "{}", printable(line.trim_end()))
    }

    /// Lines that are already laid out.
    pub fn drawing(&mut self, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        self.start_block()?;
        lines.into_iter().try_for_each(|line| self.line(&line))
    }

    pub fn finish(mut self) -> io::Result<()> {
        if self.has_rounded {
            self.sentences([ROUNDING_NOTE.to_owned()])
        } else {
            Ok(())
        }
    }
}

/// A table's printable text in one block, until its widths are known.
#[derive(Default)]
struct Cells {
    text: String,
    /// Of each cell in `text`.
    ends: Vec<usize>,
    row_lengths: Vec<usize>,
    widths: Vec<usize>,
}

impl Cells {
    fn push_row(&mut self, row: impl Iterator<Item = impl AsRef<str>>) {
        let before = self.ends.len();
        for (cell, widest) in row.zip(&mut self.widths) {
            let cell = printable(cell.as_ref());
            *widest = Some(width(&cell))
                .filter(|&it| it <= WIDEST_COLUMN)
                .unwrap_or(0)
                .max(*widest);
            self.text.push_str(&cell);
            self.ends.push(self.text.len());
        }
        self.row_lengths.push(self.ends.len() - before);
    }
}

/// A name may be as long as a file, and stand in every row.
fn shortened(cell: String) -> String {
    if cell.len() > LONGEST_CELL {
        clipped(&cell, LONGEST_CELL)
    } else {
        cell
    }
}
