//! Excel's `.xls`, from 1997 on, as Microsoft's specification MS-XLS describes it.
//!
//! The file is a container with one stream of records in it. The stream is a series of substreams:
//! first one for what all sheets share, and then one for each sheet.
//!
//! - `records` splits a substream into records, and reads their fields.
//! - `globals` reads the first substream: the list of sheets, the formats and the shared strings.
//! - `worksheet` reads the cells of one sheet.

mod globals;
mod records;
mod worksheet;

use std::io::{Cursor, Read};

use super::{MOST_SHEETS, damaged};
use crate::error::Result;
use crate::formats::sheet::{Sheet, Usage};
use crate::limits;
use globals::Globals;
use worksheet::Worksheet;

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let stream = workbook_stream(bytes)?;
    let mut globals = Globals::read(&stream)?;
    globals.sheets.sort_by_key(|listed| listed.is_hidden);

    let mut sheets = Vec::new();
    // Cells are held twice, first as they come and then in rows. Each copy is kept within the limits.
    let mut usage_as_read = Usage::default();
    let mut usage_in_rows = Usage::default();
    for listed in globals.sheets.iter().take(MOST_SHEETS) {
        let substream = stream.get(listed.offset..).unwrap_or_default();
        let worksheet = Worksheet::read(substream, &globals, &mut usage_as_read)?;
        let mut sheet = worksheet.into_sheet(&mut usage_in_rows)?;
        sheet.name = listed.name.clone();
        sheet.is_hidden = listed.is_hidden;
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    // An `.xlsx` file with a password has the same container, but other streams in it.
    let Ok(workbook) = container.open_stream("Workbook") else {
        return Err(damaged("it has a password, or is from before 1997"));
    };
    let mut stream = Vec::new();
    workbook
        .take(limits::FILE_BYTES as u64)
        .read_to_end(&mut stream)
        .map_err(damaged)?;
    Ok(stream)
}
