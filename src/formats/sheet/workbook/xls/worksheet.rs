//! The substream of one sheet in an `.xls` file: its cells, merges and hidden rows.

use super::globals::Globals;
use super::records::{Record, Substream, kind};
use crate::error::Result;
use crate::formats::sheet::grid::Merge;
use crate::formats::sheet::{Cell, Content, Sheet, Usage};

/// A sheet as its records give it. They may come in any order.
#[derive(Default)]
pub struct Worksheet {
    cells: Vec<PlacedCell>,
    merges: Vec<Merge>,
    hidden_rows: Vec<usize>,
}

struct PlacedCell {
    row_number: usize,
    column: usize,
    cell: Cell,
}

impl Worksheet {
    pub fn read(substream: &[u8], globals: &Globals, usage: &mut Usage) -> Result<Self> {
        let mut worksheet = Self::default();
        let mut records = Substream::at_start_of(substream);
        while let Some(mut record) = records.next_record()? {
            let cells_before = worksheet.cells.len();
            worksheet.add(&mut record, globals)?;
            for placed in &worksheet.cells[cells_before..] {
                usage.add(1, placed.cell.text.len())?;
            }
        }
        Ok(worksheet)
    }

    pub fn into_sheet(mut self, usage: &mut Usage) -> Result<Sheet> {
        let mut sheet = Sheet::default();
        self.cells.sort_by_key(|it| (it.row_number, it.column));
        for placed in self.cells {
            sheet.put(placed.row_number, placed.column, placed.cell, usage)?;
        }
        for merge in self.merges {
            sheet.merge(merge, usage)?;
        }
        for row_number in self.hidden_rows {
            sheet.hide_row(row_number);
        }
        Ok(sheet)
    }

    fn add(&mut self, record: &mut Record, globals: &Globals) -> Result<()> {
        match record.kind {
            kind::ROW => self.add_row(record),
            kind::MERGES => self.add_merges(record),
            kind::PACKED_NUMBER | kind::PACKED_NUMBERS => self.add_packed_numbers(record, globals),
            kind::NUMBER
            | kind::TEXT
            | kind::SHARED_STRING
            | kind::BOOLEAN_OR_ERROR
            | kind::FORMULA => self.add_cell(record, globals),
            // This record follows a formula whose result is a text, and holds that text.
            kind::FORMULA_TEXT => {
                if let Some(formula) = self.cells.last_mut() {
                    formula.cell = Cell::of_text(&record.string()?);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn add_row(&mut self, record: &mut Record) -> Result<()> {
        const BYTES_BEFORE_FLAGS: usize = 10;
        const HIDDEN: u8 = 0x20;
        let row_number = read_row_number(record)?;
        record.skip(BYTES_BEFORE_FLAGS)?;
        if record.u8()? & HIDDEN != 0 {
            self.hidden_rows.push(row_number);
        }
        Ok(())
    }

    fn add_merges(&mut self, record: &mut Record) -> Result<()> {
        let count = record.u16()?;
        for _ in 0..count {
            let first_row = read_row_number(record)?;
            let last_row = read_row_number(record)?;
            let column = record.u16()?.into();
            let _last_column = record.u16()?;
            self.merges.push(Merge {
                first_row,
                last_row,
                column,
            });
        }
        Ok(())
    }

    /// One or more numbers side by side, each with its style.
    fn add_packed_numbers(&mut self, record: &mut Record, globals: &Globals) -> Result<()> {
        const BYTES_FOR_EACH: usize = 6;
        let row_number = read_row_number(record)?;
        let first_column = usize::from(record.u16()?);
        let count = record.bytes_left() / BYTES_FOR_EACH;
        for column in first_column..first_column + count {
            let style = record.u16()?;
            let number = unpacked(record.u32()?);
            self.cells.push(PlacedCell {
                row_number,
                column,
                cell: globals.number_cell(number, style),
            });
        }
        Ok(())
    }

    fn add_cell(&mut self, record: &mut Record, globals: &Globals) -> Result<()> {
        let row_number = read_row_number(record)?;
        let column = record.u16()?.into();
        let style = record.u16()?;
        let cell = match record.kind {
            kind::NUMBER => globals.number_cell(f64::from_le_bytes(record.array()?), style),
            kind::TEXT => Cell::of_text(&record.string()?),
            kind::SHARED_STRING => Cell::of_text(globals.shared_string(record.u32()?)?),
            kind::BOOLEAN_OR_ERROR => boolean_or_error(record)?,
            _ => formula_result(record, globals, style)?,
        };
        self.cells.push(PlacedCell {
            row_number,
            column,
            cell,
        });
        Ok(())
    }
}

/// The file counts rows from 0, and the user from 1.
fn read_row_number(record: &mut Record) -> Result<usize> {
    Ok(usize::from(record.u16()?) + 1)
}

/// A packed number has two flags in its lowest bits. The other 30 bits are an integer, or the
/// highest bits of a float.
fn unpacked(packed: u32) -> f64 {
    const IN_HUNDREDTHS: u32 = 1;
    const IS_INTEGER: u32 = 2;
    let number = if packed & IS_INTEGER != 0 {
        f64::from(packed.cast_signed() >> 2)
    } else {
        f64::from_bits(u64::from(packed >> 2) << 34)
    };
    if packed & IN_HUNDREDTHS != 0 {
        number / 100.0
    } else {
        number
    }
}

fn boolean_or_error(record: &mut Record) -> Result<Cell> {
    let value = record.u8()?;
    let is_error = record.u8()? != 0;
    if is_error {
        Ok(error_cell(value))
    } else {
        Ok(Cell::of_boolean(value != 0))
    }
}

/// The result takes eight bytes. They are a float, unless the last two are `ff`: then the first
/// gives the type of the result, and the third its value.
fn formula_result(record: &mut Record, globals: &Globals, style: u16) -> Result<Cell> {
    const BOOLEAN: u8 = 1;
    const ERROR: u8 = 2;
    const EMPTY_TEXT: u8 = 3;
    let bytes: [u8; 8] = record.array()?;
    let [result_type, _, value, _, _, _, 0xff, 0xff] = bytes else {
        return Ok(globals.number_cell(f64::from_le_bytes(bytes), style));
    };
    let _flags = record.u16()?;
    // Scripts write an empty text for a result that they have not worked out. Excel's own empty
    // results differ in that they have a place in its order of calculation.
    let was_calculated = record.u32()? != 0;
    Ok(match result_type {
        BOOLEAN => Cell::of_boolean(value != 0),
        ERROR => error_cell(value),
        EMPTY_TEXT if was_calculated => Cell::default(),
        // If the result is a text, the next record replaces this cell.
        _ => Cell::unsaved(),
    })
}

fn error_cell(code: u8) -> Cell {
    let text = match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0f => "#VALUE!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        0x2a => "#N/A",
        _ => "#ERROR",
    };
    Cell::of(Content::Error, text)
}
