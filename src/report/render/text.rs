//! A document as plain text: wrapped sentences and aligned columns, with an empty line between blocks.

use std::io::{self, Write};

use super::text_charts::{self, Graphics};
use crate::report::document::{Align, Block, Document, Table};
use crate::text::{printable, width};

const LINE_WIDTH: usize = 80;
pub const COLUMN_GAP: &str = "  ";

pub fn write(out: &mut dyn Write, document: &Document, graphics: Graphics) -> io::Result<()> {
    for (index, block) in document.blocks.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_block(out, block, graphics)?;
    }
    Ok(())
}

fn write_block(out: &mut dyn Write, block: &Block, graphics: Graphics) -> io::Result<()> {
    match block {
        Block::Sentences(sentences) => sentences
            .iter()
            .try_for_each(|sentence| write_sentence(out, sentence)),
        Block::List { lead, items } => {
            write_sentence(out, lead)?;
            write_lines(out, items.iter().map(|item| format!("  {item}")))
        }
        // A command is not wrapped, so that it can be copied.
        Block::Command { lead, text } => write_lines(out, [format!("{lead} {text}")]),
        Block::RoundingNote(note) => write_sentence(out, note),
        Block::Table(table) => write_table(out, table),
        Block::Curves(chart) => write_lines(out, text_charts::curves(chart, graphics)),
        Block::Bars(chart) => write_lines(out, text_charts::bars(chart, graphics)),
    }
}

fn write_lines(out: &mut dyn Write, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
    for line in lines {
        writeln!(out, "{}", printable(line.trim_end()))?;
    }
    Ok(())
}

fn write_sentence(out: &mut dyn Write, sentence: &str) -> io::Result<()> {
    // While the sentence is wrapped, no-break spaces keep a figure and its margin on one line.
    const UNBROKEN: &str = "\u{a0}±\u{a0}";
    let options = textwrap::Options::new(LINE_WIDTH)
        .subsequent_indent("  ")
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    let wrapped = textwrap::fill(&printable(sentence).replace(" ± ", UNBROKEN), options);
    writeln!(out, "{}", wrapped.replace(UNBROKEN, " ± "))
}

fn write_table(out: &mut dyn Write, table: &Table) -> io::Result<()> {
    let columns = table.columns();
    let mut widths = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        widths.push(column_width(
            table.cells_in(index).chain([column.title.as_str()]),
        ));
    }

    let mut line = String::new();
    for (column, &width) in columns.iter().zip(&widths) {
        push_cell(&mut line, &column.title, column.align, width);
    }
    writeln!(out, "{}", line.trim_end())?;
    for row in 0..table.row_count() {
        line.clear();
        for (index, column) in columns.iter().enumerate() {
            push_cell(
                &mut line,
                table.cell(row, index),
                column.align,
                widths[index],
            );
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

fn push_cell(line: &mut String, cell: &str, align: Align, width: usize) {
    align.pad(line, &printable(cell), width);
    line.push_str(COLUMN_GAP);
}

/// The width of a column with these cells. A very long cell is left to overrun it, so that one long name does not push
/// every other row off the screen.
pub fn column_width<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    const WIDEST_COLUMN: usize = 40;
    cells
        .map(|cell| width(&printable(cell)))
        .filter(|&width| width <= WIDEST_COLUMN)
        .max()
        .unwrap_or(0)
}

impl Align {
    /// Appends printable `text` to `line`, padded with spaces to `columns`.
    pub fn pad(self, line: &mut String, text: &str, columns: usize) {
        let padding = std::iter::repeat_n(' ', columns.saturating_sub(width(text)));
        match self {
            Self::Left => {
                line.push_str(text);
                line.extend(padding);
            }
            Self::Right => {
                line.extend(padding);
                line.push_str(text);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_stand_apart_and_columns_line_up() {
        let mut table = Table::default().words(["node"]).figures(["time", "load"]);
        table.push_row(["組立\x1b", "~2.333", "50%"]);
        table.push_row(["b", "1"]);
        let mut document = Document::default();
        document.sentence("The answer.");
        document.table(table);
        document.table(Table::default().words(["no rows"]));
        document.explain_rounding("~ is rounded.");

        let mut text = Vec::new();
        write(&mut text, &document, Graphics::Ascii).unwrap();
        let expected = "\
The answer.

node     time  load
組立?  ~2.333   50%
b           1

~ is rounded.
";
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }
}
