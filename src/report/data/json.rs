//! JSON, written by `serde_json` in a layout that a person can read too:
//!
//! ```text
//! {
//!   "final": "pack",
//!   "nodes": [
//!     {"name": "fill", "interval": 2.5},
//!     {"name": "pack", "interval": 2.5}
//!   ]
//! }
//! ```

use std::cell::RefCell;
use std::io::{self, BufWriter, Write};

use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::ser::Formatter;

use super::{Record, Value};
use crate::text::is_unprintable;

/// Writes a whole report. With `exact`, times and ratios are strings such as `"7/3"`.
pub fn write(out: &mut dyn Write, report: &Value, exact: bool) -> io::Result<()> {
    let numbers = Numbers::new(exact);
    let mut serializer = serializer(out);
    numbers.json_of(report).serialize(&mut serializer)?;
    finish(serializer)
}

/// Writes a report that is one list, in constant memory. `produce` passes each row to the function that it is given.
pub fn stream<E: From<io::Error>>(
    out: &mut dyn Write,
    exact: bool,
    produce: impl FnOnce(&mut dyn FnMut(&Record) -> io::Result<()>) -> Result<(), E>,
) -> Result<(), E> {
    let numbers = Numbers::new(exact);
    let mut serializer = serializer(out);
    let mut list = serializer.serialize_seq(None).map_err(io::Error::from)?;
    produce(&mut |row| Ok(list.serialize_element(&numbers.json_of(row))?))?;
    SerializeSeq::end(list).map_err(io::Error::from)?;
    Ok(finish(serializer)?)
}

type JsonSerializer<'w> = serde_json::Serializer<BufWriter<&'w mut dyn Write>, RowPerLine>;

fn serializer(out: &mut dyn Write) -> JsonSerializer<'_> {
    // The serializer writes a few bytes at a time, which is slow through a `dyn Write`.
    let buffered = BufWriter::with_capacity(1 << 16, out);
    serde_json::Serializer::with_formatter(buffered, RowPerLine::default())
}

fn finish(serializer: JsonSerializer) -> io::Result<()> {
    let mut out = serializer.into_inner();
    out.write_all(b"\n")?;
    out.flush()
}

/// How numbers are written, and one buffer for the digits of them all.
struct Numbers {
    exact: bool,
    digits: RefCell<String>,
}

impl Numbers {
    fn new(exact: bool) -> Self {
        Self {
            exact,
            digits: RefCell::default(),
        }
    }

    fn json_of<'a, T>(&'a self, content: &'a T) -> Json<'a, T> {
        Json {
            content,
            numbers: self,
        }
    }

    fn serialize<S: Serializer>(&self, number: &Value, serializer: S) -> Result<S::Ok, S::Error> {
        let mut digits = self.digits.borrow_mut();
        digits.clear();
        number.push_number(self.exact, &mut digits);
        if digits.is_empty() {
            // JSON has no infinity.
            serializer.serialize_none()
        } else if self.exact && matches!(number, Value::Number(_) | Value::Decimal(_)) {
            serializer.serialize_str(&digits)
        } else {
            // Serde has no number with more digits than a float. So the digits go to the formatter as bytes, and it
            // writes them as they are.
            serializer.serialize_bytes(digits.as_bytes())
        }
    }
}

/// A value or a record, with all that is needed to serialize it.
struct Json<'a, T> {
    content: &'a T,
    numbers: &'a Numbers,
}

impl Serialize for Json<'_, Value<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let numbers = self.numbers;
        match self.content {
            Value::Null => serializer.serialize_none(),
            Value::Flag(flag) => serializer.serialize_bool(*flag),
            Value::Text(text) => serializer.serialize_str(text),
            Value::Count(_) | Value::Number(_) | Value::Decimal(_) | Value::Float(..) => {
                numbers.serialize(self.content, serializer)
            }
            Value::Record(record) => numbers.json_of(record).serialize(serializer),
            Value::List(items) => {
                serializer.collect_seq(items.iter().map(|item| numbers.json_of(item)))
            }
            Value::Rows(rows) => {
                let mut list = serializer.serialize_seq(None)?;
                for row in &mut *rows.borrow_mut() {
                    list.serialize_element(&numbers.json_of(&row))?;
                }
                list.end()
            }
        }
    }
}

impl Serialize for Json<'_, Record<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        for (name, value) in &self.content.fields {
            object.serialize_entry(name, &self.numbers.json_of(value))?;
        }
        object.end()
    }
}

/// Gives a line to each entry of the outermost object or list, and to each row of a list directly inside it.
#[derive(Default)]
struct RowPerLine {
    /// The objects and lists that have begun and not ended, the outermost first.
    open: Vec<Container>,
}

struct Container {
    has_line_per_entry: bool,
    is_empty: bool,
}

impl RowPerLine {
    fn begin<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        bracket: &[u8],
        has_line_per_entry: bool,
    ) -> io::Result<()> {
        self.open.push(Container {
            has_line_per_entry,
            is_empty: true,
        });
        out.write_all(bracket)
    }

    fn begin_entry<W: ?Sized + Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        let Some(container) = self.open.last_mut() else {
            return Ok(());
        };
        container.is_empty = false;
        if container.has_line_per_entry {
            if !is_first {
                out.write_all(b",")?;
            }
            self.new_line(out)
        } else if is_first {
            Ok(())
        } else {
            out.write_all(b", ")
        }
    }

    fn end<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if let Some(container) = self.open.pop()
            && container.has_line_per_entry
            && !container.is_empty
        {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }

    fn new_line<W: ?Sized + Write>(&self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n")?;
        self.open.iter().try_for_each(|_| out.write_all(b"  "))
    }
}

impl Formatter for RowPerLine {
    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, b"{", self.open.is_empty())
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_entry(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"}")
    }

    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, b"[", self.open.len() <= 1)
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_entry(out, first)
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"]")
    }

    /// The only bytes in a report are the digits of a number.
    fn write_byte_array<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        digits: &[u8],
    ) -> io::Result<()> {
        out.write_all(digits)
    }

    /// JSON allows some characters in a string that a terminal would obey. Those are escaped too.
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if fragment.bytes().all(|byte| byte <= b'~') {
            return out.write_all(fragment.as_bytes());
        }
        for character in fragment.chars() {
            if is_unprintable(character) {
                write!(out, "\\u{:04x}", u32::from(character))?;
            } else {
                write!(out, "{character}")?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::data::Places;
    use crate::time::Exact;

    fn text_of(report: Record, exact: bool) -> String {
        let mut text = Vec::new();
        write(&mut text, &report.into(), exact).unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn any_number_of_rows_is_read_back_in_order() {
        const NAME: &str = "a \"b\"\\\n\u{9b}\u{7f}é";
        for count in [0, 1, 8_193] {
            let rows = (0..count).map(|index| {
                Record::new()
                    .with(NAME, NAME)
                    .with("third", Exact::fraction(3 * index + 1, 3))
            });
            let report = Record::new()
                .with("rows", Value::rows(rows))
                .with("none", Value::Null);
            let text = text_of(report, true);

            let expected: Vec<_> = (0..count)
                .map(|index| serde_json::json!({NAME: NAME, "third": format!("{}/3", 3 * index + 1)}))
                .collect();
            let read_back: serde_json::Value = text.parse().unwrap();
            assert_eq!(
                read_back,
                serde_json::json!({"rows": expected, "none": null})
            );
            assert!(!text.contains(|character| character != '\n' && is_unprintable(character)));
        }
    }

    #[test]
    fn a_number_keeps_more_digits_than_a_float_has() {
        let time: Exact = "100000000000000000000.25".parse().unwrap();
        let report = Record::new()
            .with("time", time)
            .with("endless", Value::Float(f64::INFINITY, Places::Exactly(2)));
        let expected = "{\n  \"time\": 100000000000000000000.25,\n  \"endless\": null\n}\n";
        assert_eq!(text_of(report, false), expected);
    }
}
