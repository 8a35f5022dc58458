//! CSV and TSV, with whichever delimiter gives a header.

use super::columns::Header;
use super::{ROWS_ABOVE_HEADER, Row, Rows};
use crate::error::{Error, Place, Result};
use crate::formats::Options;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How much of the file is searched for a header.
const OPENING_BYTES: usize = 1 << 16;

pub fn delimiter(text: &str, options: &Options) -> Option<u8> {
    let recognised = |delimiter| {
        let opening = split(&text[..text.floor_char_boundary(OPENING_BYTES)], delimiter, ROWS_ABOVE_HEADER).ok()?;
        Some((Header::find(&opening, &options.columns).ok()?.recognised(), delimiter))
    };
    DELIMITERS
        .into_iter()
        .rev()
        .filter_map(recognised)
        .max_by_key(|&(columns, _)| columns)
        .map(|(_, delimiter)| delimiter)
}

pub fn rows(text: &str, options: &Options) -> Result<Vec<Row>> {
    let commonest = || {
        DELIMITERS
            .into_iter()
            .rev()
            .max_by_key(|&it| text.bytes().take(OPENING_BYTES).filter(|&byte| byte == it).count())
    };
    let delimiter = delimiter(text, options).or_else(commonest).unwrap_or(b',');
    let tidied = tidy_quotes(text, delimiter.into())?;
    split(&tidied, delimiter, usize::MAX)
}

fn split(text: &str, delimiter: u8, most_rows: usize) -> Result<Vec<Row>> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let (mut rows, mut record) = (Rows::default(), csv::StringRecord::new());
    let (mut line, mut counted) = (1, 0);
    let unreadable =
        |error: csv::Error| Error::new(format!("this is not a readable table: {error}"), "save it again as CSV");
    while rows.rows.len() < most_rows && reader.read_record(&mut record).map_err(unreadable)? {
        // The reader's own line numbers miss empty lines and lone carriage returns.
        let rest = &text[record.position().map_or(counted, |position| position.byte() as usize)..];
        let start = text.len() - rest.trim_start_matches(['\r', '\n']).len();
        let passed = &text[counted..start];
        (line, counted) = (line + passed.matches(['\r', '\n']).count() - passed.matches("\r\n").count(), start);
        for (column, cell) in record.iter().enumerate() {
            rows.put(line, column, cell)?;
        }
        rows.rows.last_mut().filter(|row| row.number == line).into_iter().for_each(|row| row.width = record.len());
    }
    Ok(rows.rows)
}

/// Drops spaces before an opening quote, and refuses a quote that would swallow the rest of the file.
fn tidy_quotes(text: &str, delimiter: char) -> Result<String> {
    // The reader keeps a number for each cell of a row, however empty.
    const WIDEST: usize = 16_384;
    let mut tidied = String::with_capacity(text.len());
    let (mut open, mut blank_from, mut just_closed, mut columns) = (None, Some(0), None, 0);
    for (offset, c) in text.char_indices() {
        let closed = just_closed.take();
        match (c, open) {
            ('"', Some(_)) => just_closed = open.take(),
            (_, Some(_)) => {}
            ('"', None) => {
                open = closed.or(blank_from.map(|_| offset));
                tidied.truncate(blank_from.take().unwrap_or(tidied.len()));
            }
            _ if c == delimiter || c == '\n' || c == '\r' => {
                blank_from = Some(tidied.len() + 1);
                columns = if c == delimiter { columns + 1 } else { 0 };
            }
            (' ', None) => {}
            _ => blank_from = None,
        }
        if columns > WIDEST {
            return Err(Error::new("this row is over the limit of 16,384 columns", "put each task on its own line")
                .at(Place::of_offset(text, offset)));
        }
        tidied.push(c);
    }
    match open {
        Some(offset) => Err(Error::new("this quote is never closed", "close it, or double it inside quotes")
            .at(Place::of_offset(text, offset))),
        None => Ok(tidied),
    }
}
