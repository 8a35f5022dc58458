//! Task tables, read by their contents as much as by their headers.
//!
//! `delimited` and `workbook` give a `sheet` of typed cells. In it `header` finds the titles,
//! `vocabulary` tells what they suggest, and `columns` gives each column its role, with `times`
//! choosing among durations and `link_columns` among the rest. `body` picks the rows that are tasks, `numbers` reads
//! their values, `links` and `pairs` their order through a `directory` of names, and `tasks` makes the model.

mod body;
mod build;
mod columns;
mod delimited;
mod directory;
mod header;
mod link_columns;
mod links;
mod numbers;
mod pairs;
mod role;
mod times;
mod vocabulary;

pub use delimited::is_recognised;
pub use role::{ColumnChoice, Role};

use super::sheet::{self, workbook};
use super::{Findings, Options};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::text::{listed, quoted};
use header::Header;

pub fn read_delimited(text: &str, options: &Options, found: &mut Findings) -> Result<Model> {
    let sheet = delimited::sheet(text, &options.columns)?;
    build::model(&sheet, &[], &options.columns, found)
}

/// Reads the sheet that was asked for, or else the first of those that look most like a task table.
pub fn read_workbook(bytes: &[u8], options: &Options, found: &mut Findings) -> Result<Model> {
    let sheets = workbook::sheets(bytes)?;
    let is_wanted = |name: &str| {
        options
            .sheet
            .as_ref()
            .is_none_or(|it| it.to_lowercase() == name.to_lowercase())
    };
    let wanted = sheets.iter().filter(|sheet| is_wanted(&sheet.name));
    let promise =
        |sheet: &&sheet::Sheet| Header::find(&sheet.rows, &options.columns).map(|it| it.promise());
    let Some(sheet) = wanted.rev().max_by_key(promise) else {
        let remedy = format!(
            "the sheets are {}",
            listed(sheets.iter().map(|sheet| quoted(&sheet.name)))
        );
        return Err(Error::new("the workbook has no such sheet", remedy));
    };
    if sheets.len() > 1 && options.sheet.is_none() {
        found.tell(format!(
            "read the sheet {}; --sheet picks another",
            quoted(&sheet.name)
        ));
    }
    let others: Vec<_> = sheets
        .iter()
        .filter(|other| !std::ptr::eq(*other, sheet))
        .collect();
    build::model(sheet, &others, &options.columns, found)
}
