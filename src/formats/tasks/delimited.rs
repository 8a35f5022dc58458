//! Text as a sheet, split in whichever way gives the best table.

use unicode_width::UnicodeWidthChar;

use super::ColumnChoice;
use super::header::Header;
use crate::error::{Error, Place, Result};
use crate::formats::decode::lines;
use crate::formats::sheet::{Cell, Row, Sheet, Usage};

#[derive(Clone, Copy, PartialEq)]
enum Split {
    Delimiter(u8),
    /// At the columns of the screen that every line leaves empty.
    Aligned,
    /// At runs of at least this many spaces.
    Spaces(usize),
}

/// Of equally good ones, the first counts: a comma may also be a decimal mark, and a space part of a name.
const SPLITS: [Split; 7] = [
    Split::Delimiter(b'\t'),
    Split::Delimiter(b';'),
    Split::Delimiter(b'|'),
    Split::Delimiter(b','),
    Split::Aligned,
    Split::Spaces(2),
    Split::Spaces(1),
];
/// How much of the file is tried in each way.
const OPENING: (usize, usize) = (1 << 16, 300);
const WIDEST: usize = 16_384;

/// Whether the text is plainly a table.
pub fn is_recognised(text: &str, choices: &[ColumnChoice]) -> bool {
    let is_yaml_like = |line: &str| {
        line.contains(": ") || line.trim_end().ends_with(':') || line.starts_with("- ")
    };
    let (yaml_like, all) = lines(text)
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
        .take(OPENING.1)
        .fold((0, 0), |(yaml_like, all), line| {
            (yaml_like + usize::from(is_yaml_like(line)), all + 1)
        });
    let (_, (roles, share)) = best_split(text, choices);
    roles >= 2 || (2 * yaml_like <= all && (share > 0 || text.contains([',', ';', '\t', '|'])))
}

pub fn sheet(text: &str, choices: &[ColumnChoice]) -> Result<Sheet> {
    split(text, best_split(text, choices).0, true)
}

/// With the roles that its header names, and the tenths of its rows that have a number beside another cell.
fn best_split(text: &str, choices: &[ColumnChoice]) -> (Split, (usize, usize)) {
    let opening = &text[..text.floor_char_boundary(OPENING.0)];
    let opening = &opening[..opening
        .match_indices(['\n', '\r'])
        .nth(OPENING.1)
        .map_or(opening.len(), |(at, _)| at)];
    let merit = |way: Split| {
        let rows = split(opening, way, false)
            .map(|sheet| sheet.rows)
            .unwrap_or_default();
        let Some(header) = Header::find(&rows, choices) else {
            return (0, 0);
        };
        let body = &rows[header.body..];
        let is_data = |row: &&Row| row.filled().count() > 1 && row.filled().any(Cell::is_numeric);
        let share = (10 * body.iter().filter(is_data).count()).div_ceil(
            if header.row.is_some() {
                body.len()
            } else {
                rows.len()
            }
            .max(1),
        );
        // Words alone are no header: any sentence has several.
        let has_delimited_rows = || {
            2 * lines(opening)
                .filter(|it| it.contains([';', '\t', '|']))
                .count()
                > rows.len()
        };
        let is_doubtful = way == Split::Spaces(1) && (share < 5 || has_delimited_rows());
        if is_doubtful {
            (0, 0)
        } else {
            (header.roles().min(2), share)
        }
    };
    let best = SPLITS
        .into_iter()
        .rev()
        .map(|way| (way, merit(way)))
        .max_by_key(|&(_, merit)| merit);
    let commonest = || {
        let count = |delimiter: u8| opening.bytes().filter(|&byte| byte == delimiter).count();
        (
            Split::Delimiter(
                b"|\t;,"
                    .iter()
                    .copied()
                    .max_by_key(|&it| count(it))
                    .unwrap_or(b','),
            ),
            (0, 0),
        )
    };
    best.filter(|&(_, merit)| merit > (0, 0))
        .unwrap_or_else(commonest)
}

fn split(text: &str, way: Split, is_whole: bool) -> Result<Sheet> {
    let (mut sheet, mut usage) = (Sheet::default(), Usage::default());
    let starts = if way == Split::Aligned {
        column_starts(text)
    } else {
        Vec::new()
    };
    let cells_of = |line| match way {
        Split::Spaces(1) => str::split_whitespace(line).collect(),
        Split::Aligned => cut_at(line, &starts),
        _ => str::split(line, "  ")
            .filter(|cell| !cell.trim().is_empty())
            .collect::<Vec<_>>(),
    };
    if let Split::Delimiter(delimiter) = way {
        return records(text, delimiter, is_whole);
    }
    for (number, line) in (1..).zip(lines(text)) {
        for (column, cell) in cells_of(line).into_iter().enumerate() {
            sheet.put(
                number,
                column,
                Cell::of_text(cell.trim().trim_matches('"')),
                &mut usage,
            )?;
        }
    }
    Ok(sheet)
}

/// The columns of the screen at which cells may start, past a gap that all lines of the table have.
fn column_starts(text: &str) -> Vec<usize> {
    const LONGEST_LINE: usize = 400;
    let is_of_table = |line: &&str| {
        line.len() < LONGEST_LINE && line.trim().contains("  ") && !line.contains('\t')
    };
    let (mut used, mut wide_gap_before) = ([false; 2 * LONGEST_LINE], [false; 2 * LONGEST_LINE]);
    for line in lines(text).filter(is_of_table) {
        let (mut at, mut spaces) = (0, 0);
        for c in line.chars() {
            let width = c.width().unwrap_or(0);
            if c != ' ' {
                used[at..at + width].fill(true);
                wide_gap_before[at] |= spaces > 1;
            }
            (at, spaces) = (at + width, if c == ' ' { spaces + 1 } else { 0 });
        }
    }
    let begins_cell = |&at: &usize| {
        used[at]
            && !used[at - 1]
            && (at..used.len())
                .take_while(|&it| used[it])
                .any(|it| wide_gap_before[it])
    };
    let starts: Vec<usize> = (1..used.len()).filter(begins_cell).collect();
    // Where some lines are out of line, two cells share a column.
    let is_clean = |line| {
        cut_at(line, &starts)
            .iter()
            .all(|cell| !cell.trim().contains("  "))
    };
    if lines(text).filter(is_of_table).all(is_clean) {
        starts
    } else {
        Vec::new()
    }
}

/// No word is cut in two.
fn cut_at<'t>(line: &'t str, starts: &[usize]) -> Vec<&'t str> {
    let (mut cells, mut from, mut at, mut is_between_words) = (Vec::new(), 0, 0, true);
    for (offset, c) in line.char_indices() {
        while is_between_words && starts.get(cells.len()).is_some_and(|&start| start <= at) {
            cells.push(&line[from..offset]);
            from = offset;
        }
        (at, is_between_words) = (at + c.width().unwrap_or(0), c == ' ');
    }
    cells.push(&line[from..]);
    cells
}

fn records(text: &str, delimiter: u8, is_whole: bool) -> Result<Sheet> {
    // An open quote swallows the rest of the file, and so this line too.
    const LAST_LINE: &str = "\n\0";
    if let Some(index) = lines(text).position(|line| {
        line.len() > WIDEST && line.matches(char::from(delimiter)).count() > WIDEST
    }) {
        let error = Error::new(
            "this row is over the limit of 16,384 columns",
            "put each task on its own line",
        );
        return Err(error.at(Place::Line(index + 1)));
    }
    let bytes = std::io::Read::chain(text.as_bytes(), LAST_LINE.as_bytes());
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(bytes);
    let (mut sheet, mut usage, mut record) =
        (Sheet::default(), Usage::default(), csv::StringRecord::new());
    let (mut line, mut counted) = (1, 0);
    let unreadable = |error: csv::Error| {
        Error::new(
            format!("this is not a readable table: {error}"),
            "save it again as CSV",
        )
    };
    while reader.read_record(&mut record).map_err(unreadable)? && record.as_slice() != "\0" {
        // The reader's own line numbers miss empty lines and lone carriage returns.
        let rest = text
            .get(record.position().map_or(counted, |it| it.byte() as usize)..)
            .unwrap_or_default();
        let start = text.len() - rest.trim_start_matches(['\r', '\n']).len();
        let passed = text.get(counted..start).unwrap_or_default();
        (line, counted) = (
            line + passed.matches(['\r', '\n']).count() - passed.matches("\r\n").count(),
            start,
        );
        if is_whole && record.as_slice().ends_with('\0') {
            let error = Error::new(
                "a quote in this row is never closed",
                "close it, or double it inside quotes",
            );
            return Err(error.at(Place::Row(line)));
        }
        let cells = with_whole_lists(with_late_quotes(&record, delimiter.into()));
        let width = cells.len();
        for (column, cell) in cells.into_iter().enumerate() {
            sheet.put(line, column, cell, &mut usage)?;
        }
        sheet
            .rows
            .last_mut()
            .filter(|row| row.number == line)
            .into_iter()
            .for_each(|row| row.width = width);
    }
    Ok(sheet)
}

/// People type a space after the delimiter, and the reader then takes a quote for part of the text.
fn with_late_quotes(record: &csv::StringRecord, delimiter: char) -> Vec<Cell> {
    let (mut cells, mut open) = (Vec::with_capacity(record.len()), None::<String>);
    for field in record {
        let text = match (
            open.take(),
            field
                .trim_start()
                .strip_prefix('"')
                .filter(|_| field.starts_with(' ')),
        ) {
            (Some(before), _) => before + delimiter.encode_utf8(&mut [0; 4]) + field,
            (None, Some(quoted)) => quoted.to_owned(),
            (None, None) => {
                cells.push(Cell::of_text(field));
                continue;
            }
        };
        match text.trim_end().strip_suffix('"') {
            Some(whole) => cells.push(Cell::of_text(&whole.replace("\"\"", "\""))),
            None => open = Some(text),
        }
    }
    cells.extend(open.map(|text| Cell::of_text(&format!("\"{text}"))));
    cells
}

/// A list in brackets needs no quotes to be one cell.
fn with_whole_lists(cells: Vec<Cell>) -> Vec<Cell> {
    let is_open = |text: &str| text.starts_with('[') && !text.contains(']');
    let last_close = cells.iter().rposition(|cell| cell.text.contains(']'));
    let (mut whole, mut list) = (Vec::with_capacity(cells.len()), String::new());
    for (column, cell) in cells.into_iter().enumerate() {
        if list.is_empty() && !(is_open(&cell.text) && Some(column) < last_close) {
            whole.push(cell);
        } else if cell.text.contains(']') {
            whole.push(Cell::of_text(&(std::mem::take(&mut list) + &cell.text)));
        } else {
            list.extend([&*cell.text, ", "]);
        }
    }
    whole
}
