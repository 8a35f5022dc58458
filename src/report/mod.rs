//! Results as tables, JSON, CSV and plain sentences.
//!
//! Each command's report has a file. They write a `table` and a `plot` for people, in a designer's `words`, or
//! `data` for programs, as `json` or `csv` in `chunks`, as the `style` says.

pub mod advise;
pub mod analyze;
pub mod balance;
mod chunks;
mod csv;
mod data;
mod json;
pub mod linearize;
pub mod plot;
pub mod schedule;
pub mod simulate;
pub mod size;
pub mod stations;
mod style;
pub mod sweep;
mod table;
pub mod words;

pub use style::{Graphics, Layout, Style, unit_of};
pub use table::Align;
