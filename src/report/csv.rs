//! Rows of cells that a spreadsheet shows and never computes.
//!
//! The `csv` crate's writer copies each cell three times, which more than doubles the time of a schedule.

use std::io::{self, Write};

use super::chunks::Chunks;
use super::data::{Record, Value};
use crate::text::printable;

/// The header comes from the first row, where a record becomes columns such as `after_f0`.
pub fn write<'a>(
    out: &mut dyn Write,
    exact: bool,
    rows: impl Iterator<Item = Record<'a>>,
) -> io::Result<()> {
    let mut rows = rows.peekable();
    let titles = rows
        .peek()
        .into_iter()
        .flatten()
        .flat_map(|(key, value)| match value {
            Value::Record(inner) => inner
                .iter()
                .map(|(part, _)| format!("{key}_{part}"))
                .collect(),
            _ => vec![(*key).to_owned()],
        });
    write_under(out, exact, &titles.collect::<Vec<_>>(), rows)
}

pub fn write_under<'a>(
    out: &mut dyn Write,
    exact: bool,
    titles: &[impl AsRef<str>],
    rows: impl Iterator<Item = Record<'a>>,
) -> io::Result<()> {
    let mut csv = Csv::new(out, titles)?;
    for row in rows {
        row.iter()
            .for_each(|(_, value)| push_cells(value, exact, &mut csv));
        csv.end_row()?;
    }
    csv.finish()
}

fn push_cells(value: &Value, exact: bool, csv: &mut Csv) {
    match value {
        Value::Record(inner) => inner
            .iter()
            .for_each(|(_, value)| push_cells(value, exact, csv)),
        Value::Flag(flag) => csv.text(&flag.to_string()),
        Value::Text(text) => csv.text(text),
        Value::List(items) => {
            let texts = items.iter().filter_map(|item| {
                if let Value::Text(text) = item {
                    Some(&**text)
                } else {
                    None
                }
            });
            csv.text(&texts.collect::<Vec<_>>().join("; "));
        }
        number => csv.cell(|cell| number.push_number(exact, cell)),
    }
}

/// Each cell of the row under way ends in a comma.
pub struct Csv<'w>(Chunks<'w>);

impl<'w> Csv<'w> {
    pub fn new(out: &'w mut dyn Write, titles: &[impl AsRef<str>]) -> io::Result<Self> {
        let mut csv = Self(Chunks::new(out));
        titles.iter().for_each(|title| csv.text(title.as_ref()));
        csv.end_row().map(|()| csv)
    }

    /// One that needs no quotes, or has them from [`push_text`].
    #[inline(always)]
    pub fn cell(&mut self, spell: impl FnOnce(&mut Vec<u8>)) {
        spell(&mut self.0.pending);
        self.0.pending.push(b',');
    }

    pub fn text(&mut self, text: &str) {
        self.cell(|cell| push_text(text, cell));
    }

    #[inline]
    pub fn end_row(&mut self) -> io::Result<()> {
        self.0
            .pending
            .last_mut()
            .into_iter()
            .for_each(|comma| *comma = b'\n');
        self.0.pass_on_if_full()
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.finish()
    }
}

pub fn push_text(text: &str, cell: &mut Vec<u8>) {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        cell.extend_from_slice(text.as_bytes());
    } else {
        let text = printable(text);
        let mark = if text.trim_start().starts_with(['=', '+', '-', '@']) {
            "'"
        } else {
            ""
        };
        // Spreadsheets of some countries split at semicolons, which could start a formula in mid-cell.
        let quote = if text.contains([',', ';', '"']) {
            "\""
        } else {
            ""
        };
        let parts = [quote, mark]
            .into_iter()
            .chain(
                text.split_inclusive('"')
                    .flat_map(|part| [part, if part.ends_with('"') { "\"" } else { "" }]),
            )
            .chain([quote]);
        parts.for_each(|part| cell.extend_from_slice(part.as_bytes()));
    }
}
