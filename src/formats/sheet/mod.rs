//! The cells of any table, whatever the table means.
//!
//! `cells` has the sheet, its rows and their typed cells. `workbook` reads them from a spreadsheet file.

mod cells;
pub mod workbook;

pub use cells::{Cell, Content, ROWS_ABOVE_HEADER, Row, Sheet, Usage};
