//! The records of an `.xls` stream.
//!
//! A record is a kind, a length and that many bytes of fields. All numbers are little-endian. A
//! record that is too long goes on in `CONTINUE` records, which are joined to it here.

use crate::error::{Error, Result};
use crate::formats::sheet::workbook::damaged;

/// The kinds of record that are read. The comments give their names in MS-XLS.
pub mod kind {
    pub const FORMULA: u16 = 0x06; // Formula
    pub const END: u16 = 0x0a; // EOF
    pub const DATE_SYSTEM: u16 = 0x22; // Date1904
    pub const PASSWORD: u16 = 0x2f; // FilePass
    pub const CONTINUE: u16 = 0x3c; // Continue
    pub const SHEET: u16 = 0x85; // BoundSheet8
    pub const PACKED_NUMBERS: u16 = 0xbd; // MulRk
    pub const STYLE: u16 = 0xe0; // XF
    pub const MERGES: u16 = 0xe5; // MergeCells
    pub const SHARED_STRINGS: u16 = 0xfc; // SST
    pub const SHARED_STRING: u16 = 0xfd; // LabelSst
    pub const NUMBER: u16 = 0x203; // Number
    pub const TEXT: u16 = 0x204; // Label
    pub const BOOLEAN_OR_ERROR: u16 = 0x205; // BoolErr
    pub const FORMULA_TEXT: u16 = 0x207; // String
    pub const ROW: u16 = 0x208; // Row
    pub const PACKED_NUMBER: u16 = 0x27e; // RK
    pub const FORMAT: u16 = 0x41e; // Format
    pub const BEGIN: u16 = 0x809; // BOF
}

/// The flags that stand before the characters of a string.
mod string_flag {
    pub const WIDE_CHARACTERS: u8 = 1;
    pub const PHONETIC_GUIDE: u8 = 4;
    pub const FORMATTING_RUNS: u8 = 8;
}

/// The records of one substream, from its `BEGIN` to its `END`.
///
/// Substreams nest: a chart on a sheet has one inside the sheet's (MS-XLS 2.1.7.20.1). The chart
/// keeps copies of its values in the same kinds of record as cells, so nested substreams are skipped.
pub struct Substream<'a> {
    rest: &'a [u8],
    /// How many substreams are open. It is 1 among the records of this one.
    depth: usize,
}

impl<'a> Substream<'a> {
    /// `stream` starts with the substream, and may go on after it.
    pub fn at_start_of(stream: &'a [u8]) -> Self {
        Self {
            rest: stream,
            depth: 0,
        }
    }

    /// The next record, or `None` at the end of the substream.
    pub fn next_record(&mut self) -> Result<Option<Record<'a>>> {
        loop {
            let record = self.take_record()?;
            match record.kind {
                kind::BEGIN => self.depth += 1,
                kind::END if self.depth <= 1 => return Ok(None),
                kind::END => self.depth -= 1,
                _ if self.depth <= 1 => return Ok(Some(record)),
                _ => {}
            }
        }
    }

    fn take_record(&mut self) -> Result<Record<'a>> {
        let kind = self.take_u16()?;
        let bytes = self.take_fields()?;
        let mut continuations = Vec::new();
        while let Some(after_kind) = self.rest.strip_prefix(&kind::CONTINUE.to_le_bytes()) {
            self.rest = after_kind;
            continuations.push(self.take_fields()?);
        }
        Ok(Record {
            kind,
            bytes,
            continuations: continuations.into_iter(),
        })
    }

    /// A length, and then that many bytes.
    fn take_fields(&mut self) -> Result<&'a [u8]> {
        let length = usize::from(self.take_u16()?);
        self.rest.split_off(..length).ok_or_else(cut_short)
    }

    fn take_u16(&mut self) -> Result<u16> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        Ok(u16::from_le_bytes(*bytes))
    }
}

/// A record whose fields are read in order. Each method takes one field off the front.
pub struct Record<'a> {
    pub kind: u16,
    /// What is left of the record itself, or of the continuation that is being read.
    bytes: &'a [u8],
    continuations: std::vec::IntoIter<&'a [u8]>,
}

impl Record<'_> {
    /// How many bytes are left before the next continuation.
    pub fn bytes_left(&self) -> usize {
        self.bytes.len()
    }

    pub fn u8(&mut self) -> Result<u8> {
        loop {
            if let Some(&byte) = self.bytes.split_off_first() {
                return Ok(byte);
            }
            self.bytes = self.continuations.next().ok_or_else(cut_short)?;
        }
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.u8()?;
        }
        Ok(bytes)
    }

    pub fn skip(&mut self, count: usize) -> Result<()> {
        for _ in 0..count {
            self.u8()?;
        }
        Ok(())
    }

    /// A string whose length takes two bytes.
    pub fn string(&mut self) -> Result<String> {
        let length = self.u16()?;
        self.characters(length)
    }

    /// A string whose length takes one byte.
    pub fn short_string(&mut self) -> Result<String> {
        let length = self.u8()?;
        self.characters(length.into())
    }

    fn characters(&mut self, length: u16) -> Result<String> {
        let mut flags = self.u8()?;
        // Two kinds of extra data may follow the characters. Their sizes come first.
        let mut extra_bytes = 0;
        if flags & string_flag::FORMATTING_RUNS != 0 {
            extra_bytes += 4 * usize::from(self.u16()?);
        }
        if flags & string_flag::PHONETIC_GUIDE != 0 {
            extra_bytes += self.u32()? as usize;
        }
        let mut code_units = Vec::new();
        for _ in 0..length {
            // Each continuation says anew how wide its characters are.
            if self.bytes.is_empty() {
                flags = self.u8()?;
            }
            if flags & string_flag::WIDE_CHARACTERS != 0 {
                code_units.push(self.u16()?);
            } else {
                code_units.push(self.u8()?.into());
            }
        }
        self.skip(extra_bytes)?;
        Ok(String::from_utf16_lossy(&code_units))
    }
}

fn cut_short() -> Error {
    damaged("a record is cut short")
}
