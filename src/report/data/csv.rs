//! CSV whose cells a spreadsheet shows and never computes.

use std::io::{self, Write};

use csv::{ByteRecord, ErrorKind, WriterBuilder};

use super::{CsvTable, Record, Value};
use crate::text::printable;

/// Writes a whole report. With `exact`, a number that is no finite decimal is written as `n/d`.
pub fn write(out: &mut dyn Write, table: CsvTable, exact: bool) -> io::Result<()> {
    let mut writer = Writer::new(out, &table.titles, exact)?;
    for row in table.rows {
        writer.write_row(&row)?;
    }
    writer.finish()
}

/// Writes rows as they come, in constant memory.
pub struct Writer<'w> {
    out: csv::Writer<&'w mut dyn Write>,
    exact: bool,
    /// The row under way and the digits of its latest number. Both buffers serve every row.
    cells: ByteRecord,
    digits: String,
}

impl<'w> Writer<'w> {
    pub fn new(
        out: &'w mut dyn Write,
        titles: &[impl AsRef<str>],
        exact: bool,
    ) -> io::Result<Self> {
        // The spreadsheets of some countries split at semicolons, which could start a formula in the middle of a cell.
        // Naming the semicolon as the comment mark makes the writer quote every cell that has one.
        let out = WriterBuilder::new()
            .comment(Some(b';'))
            .flexible(true)
            .buffer_capacity(1 << 16)
            .from_writer(out);
        let mut writer = Self {
            out,
            exact,
            cells: ByteRecord::new(),
            digits: String::new(),
        };
        if !titles.is_empty() {
            for title in titles {
                writer.push_text(title.as_ref());
            }
            writer.end_row()?;
        }
        Ok(writer)
    }

    pub fn write_row(&mut self, row: &Record) -> io::Result<()> {
        self.push_record(row);
        self.end_row()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn push_record(&mut self, record: &Record) {
        for (_, value) in &record.fields {
            match value {
                Value::Record(inner) => self.push_record(inner),
                Value::Flag(flag) => self.push_text(if *flag { "true" } else { "false" }),
                Value::Text(text) => self.push_text(text),
                Value::List(items) => self.push_text(&joined_texts(items)),
                number_or_null => {
                    self.digits.clear();
                    number_or_null.push_number(self.exact, &mut self.digits);
                    self.cells.push_field(self.digits.as_bytes());
                }
            }
        }
    }

    /// Text that a spreadsheet would take for a formula gets an apostrophe in front.
    fn push_text(&mut self, text: &str) {
        let text = printable(text);
        if text.trim_start().starts_with(['=', '+', '-', '@']) {
            self.cells.push_field(format!("'{text}").as_bytes());
        } else {
            self.cells.push_field(text.as_bytes());
        }
    }

    fn end_row(&mut self) -> io::Result<()> {
        let written = self.out.write_byte_record(&self.cells);
        self.cells.clear();
        // The crate's own conversion hides the kind of error, by which a closed pipe is told from a full disk.
        written.map_err(|error| match error.into_kind() {
            ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }
}

/// A list of names stands in one cell.
fn joined_texts(items: &[Value]) -> String {
    let mut texts = Vec::new();
    for item in items {
        if let Value::Text(text) = item {
            texts.push(text.as_ref());
        }
    }
    texts.join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_can_start_a_formula() {
        let row = Record::new()
            .with("plain", "a b")
            .with("formula", " =1+1")
            .with("split", "a;=1")
            .with("quote", "a\"b");
        let mut text = Vec::new();
        write(&mut text, CsvTable::new([row].into_iter()), false).unwrap();
        let expected = "plain,formula,split,quote\na b,' =1+1,\"a;=1\",\"a\"\"b\"\n";
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }
}
