//! Event logs: records of when each item was at each step.
//!
//! A log is a table or an XES file, and may be gzipped. Whatever its form, it becomes a [`Log`] of
//! items and their visits. `design/learn` makes a model of that.
//!
//! - `table` reads the rows of text or of a workbook, and `columns` finds what each column holds.
//! - `xes` reads the XML format of process mining.
//! - `stamps` reads a time in any of the usual spellings.
//! - `events` collects what either reader finds, and pairs the starts and ends into visits.
//! - `write` writes a log as CSV.

mod columns;
mod events;
mod stamps;
mod table;
mod write;
mod xes;

use std::borrow::Cow;
use std::io::Read;

pub use columns::LogColumn;
pub use stamps::DateOrder;
pub use write::write;

use super::decode::Decoded;
use super::sheet::workbook;
use super::unreadable;
use crate::error::{Error, Result};
use events::Events;
use table::Table;

/// A log may be far larger than a model file.
const MOST_BYTES: u64 = 512 << 20;
/// So much of a file is looked at to tell whether it is a log.
const SAMPLE_BYTES: u64 = 1 << 18;
const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b";

#[derive(Debug, Clone, Default)]
pub struct Log {
    /// The names of the steps. A visit gives a position in this list, and so it is with the next two.
    pub steps: Vec<String>,
    pub resources: Vec<String>,
    pub products: Vec<String>,
    /// In the order of their first starts.
    pub items: Vec<Item>,
    /// Whether times are seconds since 1970 on the plant's own clock. If not, they are plain numbers.
    pub has_dates: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Item {
    pub product: Option<usize>,
    /// In the order of their starts. There is at least one.
    pub visits: Vec<Visit>,
    /// Whether a visit is missing, because the log has only its start or only its end.
    pub has_gap: bool,
}

/// One item at one step, from the start of the work to its end.
#[derive(Debug, Clone, Copy)]
pub struct Visit {
    pub step: usize,
    pub resource: Option<u32>,
    pub start: f64,
    pub end: f64,
}

impl Item {
    pub fn first_start(&self) -> f64 {
        self.visits[0].start
    }

    /// Visits may overlap, so this need not be the end of the last one.
    pub fn last_end(&self) -> f64 {
        let ends = self.visits.iter().map(|visit| visit.end);
        ends.fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn lead_time(&self) -> f64 {
        self.last_end() - self.first_start()
    }

    pub fn first_step(&self) -> usize {
        self.visits[0].step
    }

    pub fn last_step(&self) -> usize {
        self.visits[self.visits.len() - 1].step
    }
}

/// What the user says about a log. Whatever is left out is guessed.
#[derive(Debug, Clone, Default)]
pub struct LogOptions {
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub sheet: Option<String>,
    pub columns: Vec<LogColumn>,
    pub date_order: Option<DateOrder>,
    /// Rows before this time are left out. It is written as the log's own times are, or as a date.
    pub from: Option<String>,
    /// Rows after this time are left out.
    pub to: Option<String>,
}

/// A log, and what its reader has to say about the file.
#[derive(Debug)]
pub struct LoadedLog {
    pub log: Log,
    pub rows: usize,
    /// Every item in the file, also those with no whole visit.
    pub items: usize,
    /// The mean time from an item's first stamp to its last, in seconds or in the log's own numbers.
    pub elapsed: f64,
    pub notes: Vec<String>,
}

/// Reads the bytes of a log, but no further than the limit on its size.
pub fn read_bytes(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut bounded = source.take(MOST_BYTES + 1);
    bounded.read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

pub fn load(bytes: &[u8], options: &LogOptions) -> Result<LoadedLog> {
    let bytes = unpacked(bytes)?;
    let mut events = Events::new(options);
    if workbook::is_workbook(&bytes) {
        let sheets = workbook::sheets(&bytes)?;
        Table::in_sheets(&sheets, options)?.read_into(&mut events)?;
        return events.into_log();
    }
    let decoded = Decoded::from_bytes(&bytes, options.encoding)?;
    events.notes.extend(decoded.guess());
    if xes::is_recognised(&decoded.text) {
        xes::read_into(&decoded.text, &mut events)?;
    } else {
        Table::in_text(&decoded.text, options)?.read_into(&mut events)?;
    }
    events.into_log()
}

/// Whether a file is surely a log, and no table of tasks. `bytes` may be just the start of a text.
pub fn is_recognised(bytes: &[u8]) -> bool {
    let options = LogOptions::default();
    if workbook::is_workbook(bytes) {
        return workbook::sheets(bytes).is_ok_and(|sheets| {
            Table::in_sheets(&sheets, &options).is_ok_and(|table| table.is_surely_a_log())
        });
    }
    let sample = sample_of(bytes);
    // The sample may end inside a character, so it is not decoded strictly.
    let (text, ..) = encoding_rs::UTF_8.decode(&sample);
    xes::is_recognised(&text)
        || Table::in_text(&text, &options).is_ok_and(|table| table.is_surely_a_log())
}

/// The error for a log that was given where a model is wanted.
pub fn is_no_model() -> Error {
    Error::new(
        "this is a log of what happened, and not a model",
        "make a model of it with `taktline learn FILE -o line.yaml`",
    )
}

fn sample_of(bytes: &[u8]) -> Vec<u8> {
    let mut sample = Vec::new();
    // A sample that ends early is only shorter.
    let _ = if bytes.starts_with(GZIP_SIGNATURE) {
        let decoder = flate2::read::MultiGzDecoder::new(bytes);
        decoder.take(SAMPLE_BYTES).read_to_end(&mut sample)
    } else {
        bytes.take(SAMPLE_BYTES).read_to_end(&mut sample)
    };
    sample
}

fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(GZIP_SIGNATURE) {
        return Ok(bytes.into());
    }
    // The size is found first, so that a file which unpacks past the limit takes no memory.
    let decoder = || flate2::read::MultiGzDecoder::new(bytes).take(MOST_BYTES + 1);
    let damaged = |error: std::io::Error| {
        let cause = format!("this is not a readable gzip file: {error}");
        Error::new(cause, "pack it again, or give the unpacked file")
    };
    let size = std::io::copy(&mut decoder(), &mut std::io::sink()).map_err(damaged)?;
    if size > MOST_BYTES {
        return Err(too_large().about("once unpacked"));
    }
    let mut unpacked = Vec::with_capacity(size as usize);
    decoder().read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(unpacked.into())
}

fn too_large() -> Error {
    Error::new(
        "the log is over the limit of 512 MB",
        "export a shorter period, or fewer columns",
    )
}
