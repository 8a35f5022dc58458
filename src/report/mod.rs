//! Results as tables, JSON, CSV and plain sentences.

pub mod analyze;
pub mod balance;
mod data;
pub mod linearize;
pub mod schedule;
mod table;
pub mod words;

pub use table::Align;

use crate::time::Exact;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Table,
    Json,
    Csv,
}

#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub layout: Layout,
    /// Whether numbers stand in full: `7/3`, and in JSON as strings.
    pub exact: bool,
}

impl Style {
    fn shown(self, number: Exact) -> String {
        shown(number, self.exact)
    }

    fn percent(self, ratio: Exact) -> String {
        if self.exact { ratio.to_string() } else { ratio.percent() }
    }
}

/// A number for a person to read.
fn shown(number: Exact, exact: bool) -> String {
    if exact { number.to_string() } else { number.brief() }
}
