//! Records for programs to read, streamed as JSON or CSV.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::io::{self, Write};

use crate::text::{is_unprintable, printable};
use crate::time::Exact;

pub enum Value<'a> {
    Null,
    Flag(bool),
    /// An integer, also under `--exact`.
    Count(i128),
    Number(Exact),
    Text(Cow<'a, str>),
    List(Vec<Self>),
    Record(Record<'a>),
}

pub type Record<'a> = Vec<(&'a str, Value<'a>)>;

impl From<Exact> for Value<'_> {
    fn from(number: Exact) -> Self {
        Self::Number(number)
    }
}

impl From<i128> for Value<'_> {
    fn from(count: i128) -> Self {
        Self::Count(count)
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

/// In full, or as a plain number that is rounded only where it is no finite decimal.
pub fn number(number: Exact, exact: bool) -> impl Display {
    fmt::from_fn(
        move |f| if exact || number.as_decimal().is_some() { number.fmt(f) } else { f.write_str(&number.to_decimal()) },
    )
}

/// JSON allows some characters in strings that a terminal would obey; those are escaped too.
pub fn json_string(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    if !json.contains(is_unprintable) {
        return json;
    }
    json.chars().map(|c| if is_unprintable(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() }).collect()
}

/// Text that a spreadsheet shows instead of computing.
fn inert(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}").into() } else { text }
}

pub fn csv_field(text: &str) -> String {
    let text = inert(text);
    // Spreadsheets of some countries split at semicolons, which could start a formula in mid-cell.
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.into_owned() }
}

/// One JSON object, with a line for each field and for each row of a list.
pub struct Json<'w> {
    out: &'w mut dyn Write,
    exact: bool,
    opening: &'static str,
    /// A row is put together here, since many small writes are slow.
    row: Vec<u8>,
}

impl<'w> Json<'w> {
    pub fn new(out: &'w mut dyn Write, exact: bool) -> Self {
        Self { out, exact, opening: "{", row: Vec::new() }
    }

    fn key(&mut self, key: &str) -> io::Result<()> {
        write!(self.out, "{}\n  \"{key}\": ", std::mem::replace(&mut self.opening, ","))
    }

    pub fn field<'a>(&mut self, key: &str, value: impl Into<Value<'a>>) -> io::Result<()> {
        self.key(key)?;
        self.write(&[], &value.into())
    }

    pub fn rows<'a>(&mut self, key: &str, rows: impl Iterator<Item = Record<'a>>) -> io::Result<()> {
        self.key(key)?;
        let mut opening = "[";
        for row in rows {
            self.write(&[std::mem::replace(&mut opening, ","), "\n    "], &Value::Record(row))?;
        }
        self.out.write_all(if opening == "[" { b"[]" } else { b"\n  ]" })
    }

    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(b"\n}\n")
    }

    fn write(&mut self, before: &[&str], value: &Value) -> io::Result<()> {
        self.row.clear();
        self.push(before);
        self.value(value)?;
        self.out.write_all(&self.row)
    }

    #[inline]
    fn push(&mut self, parts: &[&str]) {
        parts.iter().for_each(|part| self.row.extend_from_slice(part.as_bytes()));
    }

    fn text(&mut self, text: &str) {
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            self.push(&["\"", text, "\""]);
        } else {
            self.push(&[&json_string(text)]);
        }
    }

    fn value(&mut self, value: &Value) -> io::Result<()> {
        let separator = |index| if index == 0 { "" } else { ", " };
        match value {
            Value::Null => self.push(&["null"]),
            Value::Flag(flag) => write!(self.row, "{flag}")?,
            Value::Count(count) => self.push(&[itoa::Buffer::new().format(*count)]),
            Value::Number(value) if self.exact => write!(self.row, "\"{value}\"")?,
            Value::Number(value) => write!(self.row, "{}", number(*value, false))?,
            Value::Text(text) => self.text(text),
            Value::List(items) => {
                self.push(&["["]);
                for (index, item) in items.iter().enumerate() {
                    self.push(&[separator(index)]);
                    self.value(item)?;
                }
                self.push(&["]"]);
            }
            Value::Record(fields) => {
                self.push(&["{"]);
                for (index, (key, field)) in fields.iter().enumerate() {
                    self.push(&[separator(index)]);
                    self.text(key);
                    self.push(&[": "]);
                    self.value(field)?;
                }
                self.push(&["}"]);
            }
        }
        Ok(())
    }
}

/// The header comes from the first row. A record inside a row becomes columns such as `after_f0`.
pub fn csv<'a>(out: &mut dyn Write, exact: bool, rows: impl Iterator<Item = Record<'a>>) -> io::Result<()> {
    for (index, row) in rows.enumerate() {
        let mut columns = Vec::with_capacity(2 * row.len());
        for (key, value) in &row {
            match value {
                Value::Record(inner) => {
                    columns.extend(inner.iter().map(|(inner_key, value)| ([*key, "_", inner_key], value)))
                }
                _ => columns.push(([*key, "", ""], value)),
            }
        }
        if index == 0 {
            writeln!(out, "{}", columns.iter().map(|(title, _)| title.concat()).collect::<Vec<_>>().join(","))?;
        }
        writeln!(out, "{}", columns.iter().map(|(_, value)| csv_cell(value, exact)).collect::<Vec<_>>().join(","))?;
    }
    Ok(())
}

fn csv_cell(value: &Value, exact: bool) -> String {
    match value {
        Value::Null | Value::Record(_) => String::new(),
        Value::Flag(flag) => flag.to_string(),
        Value::Count(count) => count.to_string(),
        Value::Number(value) => number(*value, exact).to_string(),
        Value::Text(text) => csv_field(text),
        Value::List(items) => {
            let texts = items.iter().filter_map(|item| if let Value::Text(text) = item { Some(&**text) } else { None });
            csv_field(&texts.collect::<Vec<_>>().join("; "))
        }
    }
}
