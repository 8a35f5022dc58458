//! The cells of any table, whatever the table means.
//!
//! A reader in this folder turns a file into sheets of typed cells. It does not know which column
//! holds what: that is for the code that uses the sheets, such as `formats/tasks`.
//!
//! - `cell` has one cell, with its text and its type.
//! - `grid` has the rows and the sheet, and counts their size against the limits.
//! - `delimited` reads a sheet from text, such as CSV.
//! - `workbook` reads the sheets of `.xlsx`, `.xls` and `.ods` files.

mod cell;
pub mod delimited;
mod grid;
pub mod workbook;

pub use cell::{Cell, Content};
pub use grid::{ROWS_ABOVE_HEADER, Row, Sheet, Usage};
