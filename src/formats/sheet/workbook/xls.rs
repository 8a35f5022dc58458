//! Excel's `.xls` from 1997 on: a stream of records in a compound file.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use super::{MOST_SHEETS, damaged, format};
use crate::error::Result;
use crate::formats::sheet::{Cell, Content, Sheet, Usage};
use crate::limits;

mod record {
    pub const FORMULA: u16 = 0x06;
    pub const END: u16 = 0x0a;
    pub const PASSWORD: u16 = 0x2f;
    pub const CONTINUE: u16 = 0x3c;
    pub const SHEET: u16 = 0x85;
    pub const PACKED_NUMBERS: u16 = 0xbd;
    pub const STYLE: u16 = 0xe0;
    pub const MERGED: u16 = 0xe5;
    pub const STRINGS: u16 = 0xfc;
    pub const SHARED_STRING: u16 = 0xfd;
    pub const NUMBER: u16 = 0x203;
    pub const LABEL: u16 = 0x204;
    pub const TRUTH_OR_ERROR: u16 = 0x205;
    pub const FORMULA_TEXT: u16 = 0x207;
    pub const ROW: u16 = 0x208;
    pub const PACKED_NUMBER: u16 = 0x27e;
    pub const FORMAT: u16 = 0x41e;
}

/// A record's bytes, with those of the records that continue it.
struct Fields<'a> {
    bytes: &'a [u8],
    more: std::vec::IntoIter<&'a [u8]>,
}

impl Fields<'_> {
    fn byte(&mut self) -> Option<u8> {
        while self.bytes.is_empty() {
            self.bytes = self.more.next()?;
        }
        self.bytes.split_off_first().copied()
    }

    /// Little-endian.
    fn number(&mut self, bytes: usize) -> Option<u64> {
        (0..bytes).try_fold(0, |sum, index| {
            Some(sum | u64::from(self.byte()?) << (8 * index))
        })
    }

    fn index(&mut self, bytes: usize) -> Option<usize> {
        self.number(bytes).map(|number| number as usize)
    }

    fn skip(&mut self, bytes: usize) -> Option<()> {
        (0..bytes).try_for_each(|_| self.byte().map(drop))
    }

    fn text(&mut self, length_bytes: usize) -> Option<String> {
        let (length, mut flags) = (self.index(length_bytes)?, self.byte()?);
        let extra = 4 * self.index(if flags & 8 == 0 { 0 } else { 2 })?
            + self.index(if flags & 4 == 0 { 0 } else { 4 })?;
        let mut units = Vec::new();
        for _ in 0..length {
            // Each continuation says anew how wide its characters are.
            if self.bytes.is_empty() {
                flags = self.byte()?;
            }
            units.push(self.number(1 + usize::from(flags & 1))? as u16);
        }
        self.skip(extra).map(|()| String::from_utf16_lossy(&units))
    }
}

/// The records up to the end of the part that starts here.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, Fields<'_>)> {
    fn next<'a>(stream: &mut &'a [u8]) -> Option<(u16, &'a [u8])> {
        let &[a, b, c, d] = stream.split_off(..4)? else {
            return None;
        };
        Some((
            u16::from_le_bytes([a, b]),
            stream.split_off(..usize::from(u16::from_le_bytes([c, d])))?,
        ))
    }
    std::iter::from_fn(move || {
        let (kind, bytes) = next(&mut stream).filter(|&(kind, _)| kind != record::END)?;
        let continued = || {
            stream
                .starts_with(&record::CONTINUE.to_le_bytes())
                .then(|| next(&mut stream))?
                .map(|it| it.1)
        };
        Some((
            kind,
            Fields {
                bytes,
                more: std::iter::from_fn(continued)
                    .collect::<Vec<_>>()
                    .into_iter(),
            },
        ))
    })
}

/// What all sheets share.
#[derive(Default)]
struct Globals {
    /// Whether each is hidden, its place in the stream, and its name.
    sheets: Vec<(bool, usize, String)>,
    formats: HashMap<usize, Content>,
    /// The format of each style.
    styles: Vec<usize>,
    strings: Vec<String>,
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let mut stream = Vec::new();
    let workbook = file
        .open_stream("Workbook")
        .map_err(|_| damaged("it has a password, or is from before 1997"))?;
    workbook
        .take(limits::FILE_BYTES as u64)
        .read_to_end(&mut stream)
        .map_err(damaged)?;
    let mut globals = Globals::default();
    for (kind, mut fields) in records(&stream) {
        globals
            .take(kind, &mut fields)
            .ok_or_else(|| damaged("it has a password, or a record is cut short"))?;
    }
    globals.sheets.sort_by_key(|&(is_hidden, ..)| is_hidden);
    let mut usage = Usage::default();
    let sheet = |(_, start, name): &(bool, usize, String)| {
        Ok(Sheet {
            name: name.clone(),
            ..globals.sheet(stream.get(*start..).unwrap_or_default(), &mut usage)?
        })
    };
    globals.sheets.iter().take(MOST_SHEETS).map(sheet).collect()
}

#[derive(Default)]
struct Contents {
    cells: Vec<(usize, usize, Cell)>,
    hidden: Vec<usize>,
    merged: Vec<((usize, usize), usize)>,
}

impl Globals {
    fn take(&mut self, kind: u16, fields: &mut Fields) -> Option<()> {
        match kind {
            record::PASSWORD => return None,
            record::SHEET => {
                let (start, is_hidden, has_cells, name) = (
                    fields.index(4)?,
                    fields.byte()? & 3 != 0,
                    fields.byte()? == 0,
                    fields.text(1)?,
                );
                self.sheets
                    .extend(has_cells.then_some((is_hidden, start, name)));
            }
            record::FORMAT => {
                _ = self
                    .formats
                    .insert(fields.index(2)?, format::content_of(&fields.text(2)?))
            }
            record::STYLE => self
                .styles
                .push(fields.skip(2).and_then(|()| fields.index(2))?),
            record::STRINGS => {
                let count = fields.skip(4).and_then(|()| fields.index(4))?;
                self.strings = (0..count.min(3_000_000))
                    .map_while(|_| fields.text(2))
                    .collect();
            }
            _ => {}
        }
        Some(())
    }

    fn sheet(&self, stream: &[u8], usage: &mut Usage) -> Result<Sheet> {
        let (mut contents, mut sheet) = (Contents::default(), Sheet::default());
        for (kind, mut fields) in records(stream) {
            let before = contents.cells.len();
            self.read(kind, &mut fields, &mut contents)
                .ok_or_else(|| damaged("a record is cut short"))?;
            let added = &contents.cells[before..];
            usage.add(
                added.len() / 2,
                added
                    .iter()
                    .map(|(_, _, cell)| cell.text.len())
                    .sum::<usize>()
                    / 2,
            )?;
        }
        contents
            .cells
            .sort_by_key(|&(row, column, _)| (row, column));
        contents
            .cells
            .into_iter()
            .try_for_each(|(row, column, cell)| sheet.put(row, column, cell, usage))?;
        contents
            .merged
            .iter()
            .try_for_each(|&(rows, column)| sheet.merge(rows, column, usage))?;
        contents.hidden.iter().for_each(|&row| sheet.hide(row));
        Ok(sheet)
    }

    fn number(&self, number: f64, style: usize) -> Cell {
        let id = self.styles.get(style).copied().unwrap_or(0);
        let content = self
            .formats
            .get(&id)
            .copied()
            .or_else(|| format::built_in(id as u32).map(format::content_of));
        format::cell(number, content.unwrap_or(Content::Number(None)))
    }

    fn read(&self, kind: u16, fields: &mut Fields, contents: &mut Contents) -> Option<()> {
        use record::{
            FORMULA, LABEL, NUMBER, PACKED_NUMBER, PACKED_NUMBERS, SHARED_STRING, TRUTH_OR_ERROR,
        };
        match kind {
            record::ROW => {
                let row = fields.index(2)? + 1;
                contents.hidden.extend(
                    (fields.skip(10).and_then(|()| fields.byte())? & 0x20 != 0).then_some(row),
                );
            }
            record::MERGED => {
                for _ in 0..fields.index(2)? {
                    contents.merged.push((
                        (fields.index(2)? + 1, fields.index(2)? + 1),
                        fields.index(2)?,
                    ));
                    fields.skip(2)?;
                }
            }
            record::FORMULA_TEXT => contents.cells.last_mut()?.2 = Cell::of_text(&fields.text(2)?),
            PACKED_NUMBER | PACKED_NUMBERS => {
                let (row, first) = (fields.index(2)? + 1, fields.index(2)?);
                for column in first..first + fields.bytes.len() / 6 {
                    let (style, packed) = (fields.index(2)?, fields.number(4)?);
                    let number = if packed & 2 == 0 {
                        f64::from_bits((packed & !3) << 32)
                    } else {
                        f64::from(packed as i32 >> 2)
                    };
                    contents.cells.push((
                        row,
                        column,
                        self.number(
                            if packed & 1 == 0 {
                                number
                            } else {
                                number / 100.0
                            },
                            style,
                        ),
                    ));
                }
            }
            FORMULA | LABEL | NUMBER | SHARED_STRING | TRUTH_OR_ERROR => {
                let (row, column, style) =
                    (fields.index(2)? + 1, fields.index(2)?, fields.index(2)?);
                let truth =
                    |value: u64| Cell::of_text(if value & 0xff == 0 { "FALSE" } else { "TRUE" });
                let error = || Cell::of(Content::Error, "#ERROR");
                let cell = match kind {
                    LABEL => Cell::of_text(&fields.text(2)?),
                    SHARED_STRING => Cell::of_text(self.strings.get(fields.index(4)?)?),
                    TRUTH_OR_ERROR => fields.number(2).map(|value| {
                        if value >> 8 == 0 {
                            truth(value)
                        } else {
                            error()
                        }
                    })?,
                    // A formula's other results are kept in a number that is none.
                    _ => match fields.number(8)? {
                        bits if kind == NUMBER || bits >> 48 != 0xffff => {
                            self.number(f64::from_bits(bits), style)
                        }
                        bits if bits & 0xff == 1 => truth(bits >> 16),
                        bits if bits & 0xff == 2 => error(),
                        // Excel writes an empty result with its place in the order of calculation. Scripts have none.
                        bits if bits & 0xff == 3 && fields.number(6)? >> 16 != 0 => Cell::default(),
                        _ => format::unsaved(),
                    },
                };
                contents.cells.push((row, column, cell));
            }
            _ => {}
        }
        Some(())
    }
}
