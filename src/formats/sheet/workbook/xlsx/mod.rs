//! Excel's `.xlsx`.
//!
//! The `calamine` crate reads the values of the cells. What that crate leaves out is read from the XML:
//!
//! - `index` finds the parts of the sheets in the archive, and the number formats.
//! - `layout` finds one sheet's hidden rows, merged cells and formulas with no saved result.

mod index;
mod layout;

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::Archive;
use super::number_format::NumberFormats;
use super::{MOST_SHEETS, damaged, values};
use crate::error::Result;
use crate::formats::sheet::{Cell, Content, Sheet, Usage};
use crate::limits;
use index::Index;
use layout::{Address, Layout};

/// The id of the format that shows a number as it is.
const GENERAL_FORMAT: u32 = 0;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn sheets(bytes: &[u8], archive: &mut Archive) -> Result<Vec<Sheet>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let index = Index::read(archive)?;
    let mut sheets = empty_sheets(&workbook);
    let mut usage = Usage::default();
    let mut xml_bytes = 0;
    for sheet in &mut sheets {
        let xml = match index.sheet_parts.get(&sheet.name) {
            Some(part) => archive.part(part)?,
            None => String::new(),
        };
        // The archive as a whole is within the limit, but many sheets may name one large part.
        xml_bytes += xml.len();
        if xml_bytes > limits::FILE_BYTES {
            return Err(limits::too_large("once unpacked, the file"));
        }
        let layout = Layout::read(&xml, index.needs_calculation)?;
        fill(sheet, &mut workbook, &index.formats, &layout, &mut usage)?;
    }
    Ok(sheets)
}

/// The sheets to read, with no cells yet. Sheets that hold only a chart or a macro are left out.
fn empty_sheets(workbook: &Workbook) -> Vec<Sheet> {
    let mut sheets: Vec<Sheet> = workbook
        .sheets_metadata()
        .iter()
        .filter(|listed| listed.typ == SheetType::WorkSheet)
        .map(|listed| Sheet {
            name: listed.name.clone(),
            rows: Vec::new(),
            is_hidden: listed.visible != SheetVisible::Visible,
        })
        .collect();
    sheets.sort_by_key(|sheet| sheet.is_hidden);
    sheets.truncate(MOST_SHEETS);
    sheets
}

fn fill(
    sheet: &mut Sheet,
    workbook: &mut Workbook,
    formats: &NumberFormats,
    layout: &Layout,
    usage: &mut Usage,
) -> Result<()> {
    let mut reader = workbook
        .worksheet_cells_reader(&sheet.name)
        .map_err(damaged)?;
    let format_of_style: Vec<u32> = reader.styles().iter().map(format_id).collect();
    while let Some((stored, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let (row_index, column) = stored.get_position();
        let address = Address {
            row: row_index as usize + 1,
            column: column as usize,
        };
        let format = format_of_style.get(style).unwrap_or(&GENERAL_FORMAT);
        let cell = if layout.unsaved.contains(&address) {
            Cell::unsaved()
        } else {
            typed_cell(stored.get_value(), formats, *format)
        };
        sheet.put(address.row, address.column, cell, usage)?;
    }
    for &merge in &layout.merges {
        sheet.merge(merge, usage)?;
    }
    for &row_number in &layout.hidden_rows {
        sheet.hide_row(row_number);
    }
    Ok(())
}

fn format_id(style: &calamine::Style) -> u32 {
    let format = style.number_format.as_ref();
    format.and_then(|it| it.format_id).unwrap_or(GENERAL_FORMAT)
}

fn typed_cell(value: &DataRef, formats: &NumberFormats, format: u32) -> Cell {
    match value {
        DataRef::Empty => Cell::default(),
        DataRef::SharedString(text) => Cell::of_text(text),
        DataRef::String(text) => Cell::of_text(text),
        DataRef::Int(number) => formats.cell(*number as f64, format),
        DataRef::Float(number) => formats.cell(*number, format),
        DataRef::DateTime(days) => formats.cell(days.as_f64(), format),
        // The "strict" form of `.xlsx` writes dates and times as text, with one type for both.
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => match values::iso_days(text) {
            Some(days) => formats.time_cell(days, format),
            None => values::iso_date(text),
        },
        DataRef::Bool(value) => Cell::of_boolean(*value),
        DataRef::Error(error) => Cell::of(Content::Error, &error.to_string()),
    }
}
