//! JSON with a line for each field at the top, and for each row of a list there.
//!
//! `serde_json` escapes the strings. Its serializer would take a schedule twice as long, and has no numbers
//! with more digits than a float.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::chunks::Chunks;
use super::data::{Record, Value};
use crate::text::is_unprintable;

/// From this many rows on, all cores spell them, each a batch at a time.
const WORTH_SHARING: usize = 2_048;
const ROWS_IN_A_BATCH: usize = 256;
const BATCHES_AT_ONCE: usize = 16;

/// A whole report.
pub fn write(out: &mut dyn Write, exact: bool, record: Record) -> io::Result<()> {
    let mut out = Chunks::new(out);
    for (index, (key, value)) in record.iter().enumerate() {
        out.pending
            .extend_from_slice(if index == 0 { b"{\n  " } else { b",\n  " });
        push_key(key, &mut out.pending);
        match value {
            Value::List(items) => write_lines(&mut out, items.len(), &|index, text| {
                push_value(&items[index], exact, text)
            })?,
            Value::Rows(count, with_row) => write_lines(&mut out, *count, &|index, text| {
                with_row(index, &mut |row| push_record(row, exact, text))
            })?,
            _ => push_value(value, exact, &mut out.pending),
        }
    }
    out.pending.extend_from_slice(b"\n}\n");
    out.finish()
}

fn write_lines(
    out: &mut Chunks,
    count: usize,
    push_row: &(dyn Fn(usize, &mut Vec<u8>) + Sync),
) -> io::Result<()> {
    let push_lines = |indices: Range<usize>, text: &mut Vec<u8>| {
        for index in indices {
            text.extend_from_slice(if index == 0 { b"[\n    " } else { b",\n    " });
            push_row(index, text);
        }
    };
    if count < WORTH_SHARING {
        for index in 0..count {
            push_lines(index..index + 1, &mut out.pending);
            out.pass_on_if_full()?;
        }
    } else {
        let mut batches = vec![Vec::new(); BATCHES_AT_ONCE];
        for first in (0..count).step_by(BATCHES_AT_ONCE * ROWS_IN_A_BATCH) {
            batches
                .par_iter_mut()
                .enumerate()
                .for_each(|(batch, text)| {
                    let start = first + batch * ROWS_IN_A_BATCH;
                    text.clear();
                    push_lines(start..count.min(start + ROWS_IN_A_BATCH), text);
                });
            batches.iter().try_for_each(|text| out.pass_on(text))?;
        }
    }
    out.pending
        .extend_from_slice(if count == 0 { b"[]" } else { b"\n  ]" });
    Ok(())
}

pub fn write_list<'a>(
    out: &mut dyn Write,
    exact: bool,
    rows: impl Iterator<Item = Record<'a>>,
) -> io::Result<()> {
    let mut list = List::new(out);
    for row in rows {
        list.row(|text| push_record(&row, exact, text))?;
    }
    list.finish()
}

/// A report that is one list, written as its rows come.
pub struct List<'w> {
    out: Chunks<'w>,
    is_empty: bool,
}

impl<'w> List<'w> {
    pub fn new(out: &'w mut dyn Write) -> Self {
        Self {
            out: Chunks::new(out),
            is_empty: true,
        }
    }

    #[inline(always)]
    pub fn row(&mut self, spell: impl FnOnce(&mut Vec<u8>)) -> io::Result<()> {
        self.out
            .pending
            .extend_from_slice(if std::mem::take(&mut self.is_empty) {
                b"[\n  "
            } else {
                b",\n  "
            });
        spell(&mut self.out.pending);
        self.out.pass_on_if_full()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out
            .pending
            .extend_from_slice(if self.is_empty { b"[]\n" } else { b"\n]\n" });
        self.out.finish()
    }
}

fn push_record(record: &Record, exact: bool, text: &mut Vec<u8>) {
    push_joined(*b"{}", record, text, |(key, value), text| {
        push_key(key, text);
        push_value(value, exact, text);
    });
}

fn push_value(value: &Value, exact: bool, text: &mut Vec<u8>) {
    match value {
        Value::Null => text.extend_from_slice(b"null"),
        Value::Estimate(value, _) if !value.is_finite() => text.extend_from_slice(b"null"),
        Value::Flag(true) => text.extend_from_slice(b"true"),
        Value::Flag(false) => text.extend_from_slice(b"false"),
        Value::Text(own) => push_text(own, text),
        Value::List(items) => push_joined(*b"[]", items, text, |item, text| {
            push_value(item, exact, text)
        }),
        Value::Rows(count, with_row) => push_joined(*b"[]", 0..*count, text, |index, text| {
            with_row(index, &mut |row| push_record(row, exact, text))
        }),
        Value::Record(record) => push_record(record, exact, text),
        Value::Number(_) if exact => {
            text.push(b'"');
            value.push_number(exact, text);
            text.push(b'"');
        }
        Value::Number(_) | Value::Count(_) | Value::Estimate(..) => value.push_number(exact, text),
    }
}

fn push_joined<T>(
    [opening, closing]: [u8; 2],
    items: impl IntoIterator<Item = T>,
    text: &mut Vec<u8>,
    push: impl Fn(T, &mut Vec<u8>),
) {
    text.push(opening);
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            text.extend_from_slice(b", ");
        }
        push(item, text);
    }
    text.push(closing);
}

fn push_key(key: &str, text: &mut Vec<u8>) {
    push_text(key, text);
    text.extend_from_slice(b": ");
}

#[inline(always)]
pub fn push_text(own: &str, text: &mut Vec<u8>) {
    const IS_PLAIN: [bool; 256] = {
        let (mut table, mut byte) = ([false; _], b' ');
        while byte <= b'~' {
            table[byte as usize] = byte != b'"' && byte != b'\\';
            byte += 1;
        }
        table
    };
    if own.bytes().all(|byte| IS_PLAIN[usize::from(byte)]) {
        text.push(b'"');
        text.extend_from_slice(own.as_bytes());
        text.push(b'"');
    } else {
        push_escaped(own, text);
    }
}

/// JSON allows some characters in strings that a terminal would obey; those are escaped too.
#[inline(never)]
fn push_escaped(own: &str, text: &mut Vec<u8>) {
    for c in serde_json::Value::from(own).to_string().chars() {
        if is_unprintable(c) {
            text.extend(format!("\\u{:04x}", u32::from(c)).bytes());
        } else {
            text.extend(c.encode_utf8(&mut [0; 4]).bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::Exact;

    #[test]
    fn any_number_of_rows_is_read_back_in_order() {
        const NAME: &str = "a \"b\"\\\n\u{9b}\u{7f}é";
        for count in [
            0,
            1,
            WORTH_SHARING,
            2 * BATCHES_AT_ONCE * ROWS_IN_A_BATCH + 1,
        ] {
            let row = |index| {
                vec![
                    (NAME, NAME.into()),
                    ("third", Exact::fraction(3 * index as i128 + 1, 3).into()),
                ]
            };
            let mut text = Vec::new();
            write(
                &mut text,
                true,
                vec![("rows", Value::rows(0..count, row)), ("none", Value::Null)],
            )
            .unwrap();
            let rows: Vec<_> = (0..count)
                .map(|index| serde_json::json!({NAME: NAME, "third": format!("{}/3", 3 * index + 1)}))
                .collect();
            let text = String::from_utf8(text).unwrap();
            assert_eq!(
                text.parse::<serde_json::Value>().unwrap(),
                serde_json::json!({"rows": rows, "none": null})
            );
            assert!(!text.contains(|c| c != '\n' && is_unprintable(c)));
        }
    }
}
