//! A log as CSV, for a spreadsheet or a process-mining program.

use std::io::{self, Write};

use super::{Item, Log, Visit};
use crate::text::printable;

/// Writes a row for each visit, in the order of their starts. Items are numbered from 1.
/// `time_text` spells a time.
pub fn write(out: &mut dyn Write, log: &Log, time_text: impl Fn(f64) -> String) -> io::Result<()> {
    let mut rows: Vec<(usize, &Item, &Visit)> = Vec::new();
    for (index, item) in log.items.iter().enumerate() {
        rows.extend(item.visits.iter().map(|visit| (index + 1, item, visit)));
    }
    rows.sort_by(|(.., one), (.., other)| one.start.total_cmp(&other.start));

    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record(["item", "product", "step", "resource", "start", "end"])?;
    for (number, item, visit) in rows {
        let product = item.product.map_or("", |it| &log.products[it]);
        let resource = visit.resource.map_or("", |it| &log.resources[it as usize]);
        csv.write_record([
            number.to_string(),
            text_cell(product),
            text_cell(&log.steps[visit.step]),
            text_cell(resource),
            time_text(visit.start),
            time_text(visit.end),
        ])?;
    }
    out.write_all(&csv.into_inner().map_err(io::Error::other)?)
}

/// A name that a spreadsheet will not take for a formula.
fn text_cell(name: &str) -> String {
    let name = printable(name);
    if name.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{name}")
    } else {
        name.into_owned()
    }
}
