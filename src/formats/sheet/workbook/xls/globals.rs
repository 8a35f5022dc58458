//! The first substream of an `.xls` file, which has what all its sheets share.

use super::records::{Record, Substream, kind};
use crate::error::Result;
use crate::formats::sheet::Cell;
use crate::formats::sheet::grid::MOST_CELLS;
use crate::formats::sheet::workbook::damaged;
use crate::formats::sheet::workbook::number_format::NumberFormats;
use crate::formats::sheet::workbook::values::DateSystem;

#[derive(Default)]
pub struct Globals {
    /// The sheets that have cells. Those that hold only a chart or a macro are left out.
    pub sheets: Vec<ListedSheet>,
    formats: NumberFormats,
    /// The id of the number format of each style. A cell names its style by the position here.
    format_of_style: Vec<u16>,
    /// Most text cells hold only a position in this list.
    shared_strings: Vec<String>,
}

pub struct ListedSheet {
    pub name: String,
    /// Where the sheet's substream starts in the stream.
    pub offset: usize,
    pub is_hidden: bool,
}

impl Globals {
    pub fn read(stream: &[u8]) -> Result<Self> {
        let mut globals = Self::default();
        let mut records = Substream::at_start_of(stream);
        while let Some(mut record) = records.next_record()? {
            globals.add(&mut record)?;
        }
        Ok(globals)
    }

    /// The cell that shows `number` in a style.
    pub fn number_cell(&self, number: f64, style: u16) -> Cell {
        let format = self.format_of_style.get(usize::from(style)).unwrap_or(&0);
        self.formats.cell(number, u32::from(*format))
    }

    pub fn shared_string(&self, position: u32) -> Result<&str> {
        match self.shared_strings.get(position as usize) {
            Some(text) => Ok(text),
            None => Err(damaged("the text of a cell is missing")),
        }
    }

    fn add(&mut self, record: &mut Record) -> Result<()> {
        match record.kind {
            kind::PASSWORD => return Err(damaged("it has a password")),
            kind::DATE_SYSTEM => {
                self.formats.date_system = match record.u16()? {
                    1 => DateSystem::From1904,
                    _ => DateSystem::From1900,
                };
            }
            kind::SHEET => self.add_sheet(record)?,
            kind::FORMAT => {
                let id = record.u16()?;
                let code = record.string()?;
                self.formats.declare(id.into(), &code);
            }
            kind::STYLE => {
                let _font = record.u16()?;
                self.format_of_style.push(record.u16()?);
            }
            kind::SHARED_STRINGS => self.read_shared_strings(record)?,
            _ => {}
        }
        Ok(())
    }

    fn add_sheet(&mut self, record: &mut Record) -> Result<()> {
        const HIDDEN_OR_VERY_HIDDEN: u8 = 3;
        const WORKSHEET: u8 = 0;
        let offset = record.u32()? as usize;
        let is_hidden = record.u8()? & HIDDEN_OR_VERY_HIDDEN != 0;
        let sheet_type = record.u8()?;
        let name = record.short_string()?;
        if sheet_type == WORKSHEET {
            self.sheets.push(ListedSheet {
                name,
                offset,
                is_hidden,
            });
        }
        Ok(())
    }

    fn read_shared_strings(&mut self, record: &mut Record) -> Result<()> {
        let _uses = record.u32()?;
        let count = record.u32()? as usize;
        // Some programs write too high a count. That does no harm unless a cell names a missing string.
        self.shared_strings = (0..count.min(MOST_CELLS))
            .map_while(|_| record.string().ok())
            .collect();
        Ok(())
    }
}
