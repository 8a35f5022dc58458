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
        Self { out, has_rounded: false, is_empty: true }
    }

    fn start_block(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.is_empty) { Ok(()) } else { writeln!(self.out) }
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
                textwrap::fill(&printable(&sentence).replace(" ± ", UNBROKEN), options).replace(UNBROKEN, " ± ")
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
        let titles = columns.iter().map(|&(title, _)| title.to_owned()).collect();
        let rows: Vec<Vec<String>> =
            std::iter::once(titles).chain(rows.map(|row| row.into_iter().map(shortened).collect())).collect();
        let widest = |column: usize| {
            rows.iter()
                .filter_map(|row| Some(width(&printable(row.get(column)?))))
                .filter(|&it| it <= WIDEST_COLUMN)
                .max()
        };
        let widths: Vec<usize> = (0..columns.len()).map(|column| widest(column).unwrap_or(0)).collect();
        self.start_block()?;
        let mut line = String::new();
        for row in &rows {
            line.clear();
            for ((cell, &(_, align)), &columns) in row.iter().zip(columns).zip(&widths) {
                self.has_rounded |= align == Align::Right && cell.contains('~');
                align.pad(&mut line, &printable(cell), columns);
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
        if self.has_rounded { self.sentences([ROUNDING_NOTE.to_owned()]) } else { Ok(()) }
    }
}

/// A name may be as long as a file, and stand in every row.
fn shortened(cell: String) -> String {
    if cell.len() > LONGEST_CELL { clipped(&cell, LONGEST_CELL) } else { cell }
}
