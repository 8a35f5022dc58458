//! Records for programs to read, streamed as JSON or CSV.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use serde::ser::{Error, Serialize, SerializeSeq, Serializer};
use serde_json::ser::Formatter;

use super::csv::Csv;
use super::style::{Layout, Style};
use crate::design::Figure;
use crate::simulation::Estimate;
use crate::text::is_unprintable;
use crate::time::{Exact, decimal_parts};

pub enum Value<'a> {
    Null,
    Flag(bool),
    /// An integer, also under `--exact`.
    Count(i128),
    Number(Exact),
    /// `digits / 10^places`, which spares a schedule a fraction for every number.
    Decimal {
        digits: u64,
        places: usize,
    },
    /// A simulated figure, to so many decimal places.
    Estimate(f64, usize),
    Text(Cow<'a, str>),
    List(Vec<Self>),
    Record(Record<'a>),
    /// A long list at the top of a report: its length, and each row, made as it is written.
    Rows(usize, Box<WithRow<'a>>),
}

/// Hands over the row with this index.
type WithRow<'a> = dyn Fn(usize, Emit) -> io::Result<()> + Sync + 'a;

/// From this many rows on, all cores spell them, each a batch at a time.
const WORTH_SHARING: usize = 2_048;
const ROWS_IN_A_BATCH: usize = 256;

pub type Record<'a> = Vec<(&'a str, Value<'a>)>;

impl<'a> Value<'a> {
    pub fn rows<T: Clone + Sync + 'a>(
        items: impl IntoIterator<Item = T>,
        row: impl Fn(T) -> Record<'a> + Sync + 'a,
    ) -> Self {
        let items = Vec::from_iter(items);
        Self::Rows(items.len(), Box::new(move |index, emit| emit(&row(items[index].clone()))))
    }

    /// Appends a number in full, or as a plain one that is rounded only where it is no finite decimal.
    #[inline(always)]
    pub fn push_number(&self, exact: bool, text: &mut Vec<u8>) {
        let mut push = |part: &str| text.extend_from_slice(part.as_bytes());
        match *self {
            Self::Decimal { digits, places } => decimal_parts(itoa::Buffer::new().format(digits), places, push),
            Self::Count(count) if let Ok(count) = i64::try_from(count) => push(itoa::Buffer::new().format(count)),
            Self::Count(count) => push(&count.to_string()),
            Self::Number(number) => match number.as_decimal().map(|(digits, places)| (u64::try_from(digits), places)) {
                Some((Ok(digits), places)) => decimal_parts(itoa::Buffer::new().format(digits), places as usize, push),
                None if !exact => push(&number.to_decimal()),
                _ => push(&number.to_string()),
            },
            Self::Estimate(value, places) if value.is_finite() => push(&format!("{value:.places$}")),
            _ => {}
        }
    }
}

impl From<Exact> for Value<'_> {
    fn from(number: Exact) -> Self {
        Self::Number(number)
    }
}

impl From<Estimate> for Value<'_> {
    fn from(estimate: Estimate) -> Self {
        let rounded = |value| Self::Estimate(value, estimate.places());
        Self::Record(vec![
            ("mean", rounded(estimate.mean)),
            ("low", rounded(estimate.low)),
            ("high", rounded(estimate.high)),
        ])
    }
}

/// The figure alone, without the bounds of a simulated one.
impl From<Figure> for Value<'_> {
    fn from(figure: Figure) -> Self {
        match figure {
            Figure::Exact(number) => number.into(),
            Figure::Simulated(estimate) => Self::Estimate(estimate.mean, estimate.places()),
        }
    }
}

/// The fields `low` and `high`, which only a simulated figure has.
pub fn bounds(figure: Figure) -> Record<'static> {
    let Figure::Simulated(estimate) = figure else { return Vec::new() };
    [("low", estimate.low), ("high", estimate.high)]
        .map(|(key, value)| (key, Value::Estimate(value, estimate.places())))
        .into()
}

impl From<i128> for Value<'_> {
    fn from(count: i128) -> Self {
        Self::Count(count)
    }
}

impl From<u32> for Value<'_> {
    fn from(count: u32) -> Self {
        Self::Count(count.into())
    }
}

impl From<bool> for Value<'_> {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<'a> From<Record<'a>> for Value<'a> {
    fn from(record: Record<'a>) -> Self {
        Self::Record(record)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Self>> FromIterator<T> for Value<'_> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// A value or a record, with whether numbers stand in full, and room to spell one in.
struct Spelled<'v, T: ?Sized>(&'v T, bool, &'v RefCell<Vec<u8>>);

impl Serialize for Spelled<'_, [(&str, Value<'_>)]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, Spelled(value, self.1, self.2))))
    }
}

impl Serialize for Spelled<'_, Value<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(value, exact, digits) = self;
        match value {
            Value::Null => serializer.serialize_none(),
            Value::Estimate(value, _) if !value.is_finite() => serializer.serialize_none(),
            Value::Flag(flag) => serializer.serialize_bool(*flag),
            Value::Text(text) => serializer.serialize_str(text),
            Value::List(items) => serializer.collect_seq(items.iter().map(|item| Spelled(item, exact, digits))),
            Value::Record(record) => Spelled(&record[..], exact, digits).serialize(serializer),
            Value::Rows(count, row) => {
                let batch = |&first: &usize| spelled_rows(first..(first + ROWS_IN_A_BATCH).min(*count), row, exact);
                let mut list = serializer.serialize_seq(None)?;
                for firsts in Vec::from_iter((0..*count).step_by(ROWS_IN_A_BATCH)).chunks(64) {
                    let batches: io::Result<Vec<_>> = if *count < WORTH_SHARING {
                        firsts.iter().map(batch).collect()
                    } else {
                        firsts.par_iter().map(batch).collect()
                    };
                    batches.map_err(S::Error::custom)?.iter().try_for_each(|rows| list.serialize_element(rows))?;
                }
                list.end()
            }
            number => {
                let (mut digits, quotes) = (
                    digits.borrow_mut(),
                    usize::from(exact && !matches!(number, Value::Count(_) | Value::Estimate(..))),
                );
                digits.clear();
                digits.extend_from_slice(&b"\""[..quotes]);
                number.push_number(exact, &mut digits);
                digits.extend_from_slice(&b"\""[..quotes]);
                serializer.serialize_bytes(&digits)
            }
        }
    }
}

/// Text that is JSON already.
struct Verbatim(Vec<u8>);

impl Serialize for Verbatim {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

/// Neighbours in a list at the top.
fn spelled_rows(indices: Range<usize>, with_row: &WithRow, exact: bool) -> io::Result<Verbatim> {
    let (mut text, digits) = (Vec::with_capacity(256 * indices.len()), RefCell::default());
    for index in indices {
        text.extend_from_slice(if text.is_empty() { b"" } else { b",\n    " });
        let mut json =
            serde_json::Serializer::with_formatter(&mut text, RowPerLine { depth: 2, ..RowPerLine::default() });
        with_row(index, &mut |row| Ok(Spelled(row, exact, &digits).serialize(&mut json)?))?;
    }
    Ok(Verbatim(text))
}

/// A line for each field at the top and for each row of a list there. Bytes stand for a number's own digits,
/// of which there may be more than a float has.
#[derive(Default)]
struct RowPerLine {
    depth: usize,
    /// The depth at which lines are broken, if a list at the top has been begun.
    list_depth: usize,
    is_empty: bool,
}

impl RowPerLine {
    fn separate<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.is_empty = false;
        match (first, self.depth == 1 || self.depth == self.list_depth) {
            (_, true) => out.write_all(&b",\n    "[usize::from(first)..2 + 2 * self.depth]),
            (false, _) => out.write_all(b", "),
            (true, _) => Ok(()),
        }
    }

    fn close<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if (self.depth == 1 || self.depth == self.list_depth) && !std::mem::take(&mut self.is_empty) {
            out.write_all(&b"\n  "[..2 * self.depth - 1])?;
        }
        self.list_depth = if self.list_depth == self.depth { 0 } else { self.list_depth };
        self.depth -= 1;
        out.write_all(bracket)
    }
}

impl Formatter for RowPerLine {
    fn write_byte_array<W: ?Sized + Write>(&mut self, out: &mut W, digits: &[u8]) -> io::Result<()> {
        out.write_all(digits)
    }

    /// JSON allows some characters in strings that a terminal would obey; those are escaped too.
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7f) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|c| {
            if is_unprintable(c) { write!(out, "\\u{:04x}", u32::from(c)) } else { write!(out, "{c}") }
        })
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        if self.depth <= 2 {
            (self.list_depth, self.is_empty) = (self.depth, true);
        }
        out.write_all(b"[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}

const BUFFER_BYTES: usize = 1 << 16;

pub fn json(out: &mut dyn Write, exact: bool, record: Record) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(BUFFER_BYTES, out);
    Spelled(&record[..], exact, &RefCell::default())
        .serialize(&mut serde_json::Serializer::with_formatter(&mut out, RowPerLine::default()))?;
    out.write_all(b"\n").and_then(|()| out.flush())
}

/// Takes one row.
pub type Emit<'e> = &'e mut dyn FnMut(&[(&str, Value)]) -> io::Result<()>;

/// The rows that `produce` gives, as CSV or else as a list in JSON. A CSV's header comes from the first row, or
/// from `titles` if there are some. A record inside a row becomes columns such as `after_f0`.
pub fn stream<E: From<io::Error>>(
    out: &mut dyn Write,
    style: Style,
    titles: &[&str],
    produce: impl FnOnce(Emit) -> Result<(), E>,
) -> Result<(), E> {
    if style.layout != Layout::Csv {
        let (mut out, digits) = (io::BufWriter::with_capacity(BUFFER_BYTES, out), RefCell::default());
        let mut serializer = serde_json::Serializer::with_formatter(&mut out, RowPerLine::default());
        let mut list = serializer.serialize_seq(None).map_err(io::Error::from)?;
        produce(&mut |row| Ok(list.serialize_element(&Spelled(row, style.exact, &digits))?))?;
        list.end().map_err(io::Error::from)?;
        return Ok(out.write_all(b"\n").and_then(|()| out.flush())?);
    }
    let (mut csv, mut has_header) = (Csv::new(out, titles)?, !titles.is_empty());
    produce(&mut |row| {
        if !std::mem::replace(&mut has_header, true) {
            for (key, value) in row {
                match value {
                    Value::Record(inner) => inner.iter().for_each(|(part, _)| csv.text(&format!("{key}_{part}"))),
                    _ => csv.text(key),
                }
            }
            csv.end_row()?;
        }
        row.iter().for_each(|(_, value)| push_cells(value, style.exact, &mut csv));
        csv.end_row()
    })?;
    Ok(csv.finish()?)
}

pub fn write_rows<'a>(out: &mut dyn Write, style: Style, mut rows: impl Iterator<Item = Record<'a>>) -> io::Result<()> {
    stream(out, style, &[], |emit| rows.try_for_each(|row| emit(&row)))
}

fn push_cells(value: &Value, exact: bool, csv: &mut Csv) {
    match value {
        Value::Record(inner) => inner.iter().for_each(|(_, value)| push_cells(value, exact, csv)),
        Value::Flag(flag) => csv.text(&flag.to_string()),
        Value::Text(text) => csv.text(text),
        Value::List(items) => {
            let texts = items.iter().filter_map(|item| if let Value::Text(text) = item { Some(&**text) } else { None });
            csv.text(&texts.collect::<Vec<_>>().join("; "));
        }
        number => csv.number(|cell| number.push_number(exact, cell)),
    }
}
