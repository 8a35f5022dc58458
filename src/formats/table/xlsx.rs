//! The cells of an Excel workbook as text.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::{Row, Rows, check_cells};
use crate::error::{Error, Result};
use crate::limits;

const MOST_SHEETS: usize = 64;

pub struct Workbook<'a> {
    file: Xlsx<Cursor<&'a [u8]>>,
    /// Over all sheets, since any number of them may point at the same large part.
    cells_read: usize,
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not a readable xlsx workbook: {error}"), "save it again as .xlsx or CSV")
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        // The sizes in an archive's directory may lie, so every part is really unpacked.
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut room = limits::FILE_BYTES as u64;
        for index in 0..archive.len() {
            let size = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(room + 1), &mut io::sink())
                .map_err(damaged)?;
            room = room.checked_sub(size).ok_or_else(|| limits::too_large("once unpacked, the file"))?;
        }
        Xlsx::new(Cursor::new(bytes)).map(|file| Self { file, cells_read: 0 }).map_err(damaged)
    }

    /// The sheets with cells, those that the user can see first.
    pub fn sheet_names(&self) -> Vec<String> {
        let mut sheets: Vec<_> =
            self.file.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet).collect();
        sheets.sort_by_key(|sheet| sheet.visible != calamine::SheetVisible::Visible);
        sheets.into_iter().take(MOST_SHEETS).map(|sheet| sheet.name.clone()).collect()
    }

    /// Cell by cell, since a sheet with one far cell would be huge as a rectangle.
    pub fn rows(&mut self, sheet: &str) -> Result<Vec<Row>> {
        let (mut rows, mut cells) = (Rows::default(), self.file.worksheet_cells_reader(sheet).map_err(damaged)?);
        let (mut clocks, mut shows_seconds) = (Vec::new(), false);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            self.cells_read += 1;
            check_cells(self.cells_read)?;
            rows.put(row, column, &text(cell.get_value()))?;
            if let DataRef::DateTime(time) = cell.get_value() {
                clocks.push((rows.rows.len() - 1, column));
                shows_seconds |= time.as_f64() < 1.0 && !clock(time.as_f64()).ends_with(":00");
            }
        }
        // Someone who types 1:30 for 90 seconds gets an hour and a half. Only seconds somewhere rule that out.
        for (row, column) in clocks.into_iter().filter(|_| !shows_seconds) {
            let cell = &mut rows.rows[row].cells[column];
            cell.truncate(cell.strip_suffix(":00").unwrap_or(cell).len());
        }
        Ok(rows.rows)
    }
}

fn text(cell: &DataRef) -> String {
    match cell {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => as_shown(*number),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) if time.is_datetime() && time.as_f64() > 366.0 => "a date".to_owned(),
        DataRef::DateTime(time) => clock(time.as_f64()),
    }
}

/// Excel shows 15 digits; those after them are the noise of its binary arithmetic.
fn as_shown(number: f64) -> String {
    let shown = format!("{number:.14e}").parse().unwrap_or(number).to_string();
    // A fourth place keeps `1.125` from looking like thousands among text cells with decimal commas.
    if shown.split_once('.').is_some_and(|(_, places)| places.len() == 3) { shown + "0" } else { shown }
}

fn clock(days: f64) -> String {
    let milliseconds = (days * 86_400_000.0).round() as i64;
    let (seconds, fraction) = (milliseconds / 1000, milliseconds % 1000);
    let fraction = if fraction == 0 { String::new() } else { format!(".{fraction:03}") };
    format!("{}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
