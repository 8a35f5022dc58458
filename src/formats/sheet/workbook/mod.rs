//! Spreadsheet files as sheets of typed cells.
//!
//! A workbook stores a time or a date as a plain number, and only the cell's format tells what the
//! user sees. So each reader needs the formats as well as the values. It also notes merged cells,
//! hidden rows and sheets, and formulas that have no saved result.
//!
//! - `xlsx`, `xls` and `ods` each read one kind of file.
//! - `number_format` understands Excel's format codes, such as `0.0" min"`.
//! - `values` makes the cells for numbers, clocks and dates, the same way for all three readers.
//! - `archive` and `xml` open the zipped XML of which `.xlsx` and `.ods` are made.

mod archive;
mod number_format;
mod ods;
mod values;
mod xls;
mod xlsx;
mod xml;

use std::fmt::Display;

use super::Sheet;
use crate::error::{Error, Result};
use crate::text::clipped;
use archive::Archive;

/// Sheets past this many are not read.
const MOST_SHEETS: usize = 64;
/// The first bytes of an `.xlsx` or `.ods` file.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// The first bytes of an `.xls` file.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

/// The sheets of a workbook in the order of their tabs, but with the hidden ones last.
pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        return xls::sheets(bytes);
    }
    let mut archive = Archive::open(bytes)?;
    if archive.has_part(ods::CONTENT_PART) {
        ods::sheets(&mut archive)
    } else {
        xlsx::sheets(bytes, &mut archive)
    }
}

/// The error for a file that breaks the rules of its own format.
fn damaged(cause: impl Display) -> Error {
    let cause = clipped(&cause.to_string(), 200);
    Error::new(
        format!("this is not a readable workbook: {cause}"),
        "save it again as .xlsx or CSV, with no password",
    )
}
