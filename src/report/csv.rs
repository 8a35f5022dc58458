//! Rows of cells that a spreadsheet shows and never computes.
//!
//! The `csv` crate's writer copies each cell three times, which more than doubles the time of a schedule.

use std::io::{self, Write};

use crate::text::printable;

const CHUNK_BYTES: usize = 1 << 16;

pub struct Csv<'w> {
    out: &'w mut dyn Write,
    /// Each cell of the row under way ends in a comma.
    pending: Vec<u8>,
}

impl<'w> Csv<'w> {
    pub fn new(out: &'w mut dyn Write, titles: &[&str]) -> io::Result<Self> {
        let mut csv = Self { out, pending: Vec::with_capacity(2 * CHUNK_BYTES) };
        titles.iter().for_each(|title| csv.text(title));
        csv.end_row().map(|()| csv)
    }

    #[inline(always)]
    pub fn number(&mut self, spell: impl FnOnce(&mut Vec<u8>)) {
        spell(&mut self.pending);
        self.pending.push(b',');
    }

    #[inline]
    pub fn text(&mut self, text: &str) {
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            self.pending.extend_from_slice(text.as_bytes());
        } else {
            let text = printable(text);
            let mark = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            // Spreadsheets of some countries split at semicolons, which could start a formula in mid-cell.
            let quote = if text.contains([',', ';', '"']) { "\"" } else { "" };
            let parts = [quote, mark]
                .into_iter()
                .chain(text.split_inclusive('"').flat_map(|part| [part, if part.ends_with('"') { "\"" } else { "" }]))
                .chain([quote]);
            parts.for_each(|part| self.pending.extend_from_slice(part.as_bytes()));
        }
        self.pending.push(b',');
    }

    #[inline]
    pub fn end_row(&mut self) -> io::Result<()> {
        self.pending.last_mut().into_iter().for_each(|comma| *comma = b'\n');
        if self.pending.len() < CHUNK_BYTES {
            Ok(())
        } else {
            self.out.write_all(&self.pending).map(|()| self.pending.clear())
        }
    }

    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.pending)
    }
}
