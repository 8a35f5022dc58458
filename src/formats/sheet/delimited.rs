//! Text as a sheet.
//!
//! A text file does not say how its lines are split into cells. So the start of the file is split in
//! every way that we know, the caller scores the rows that each way gives, and the best way is used.

use unicode_width::UnicodeWidthChar;

use super::{Cell, Row, Sheet, Usage};
use crate::error::{Error, Place, Result};
use crate::formats::decode::lines;

/// How many lines at the start of the file are split in every way.
pub const SAMPLE_LINES: usize = 300;
const SAMPLE_BYTES: usize = 1 << 16;
const MOST_COLUMNS: usize = 16_384;

/// A way to split a line into cells.
#[derive(Clone, Copy, PartialEq)]
enum Splitting {
    /// As CSV is split, at this character.
    Delimiter(u8),
    /// Lines of numbers such as `3 9 5 6 ; 1 2`: two single numbers, and then lists between semicolons.
    NumbersThenLists,
    /// At the positions that every line leaves empty.
    Aligned,
    /// At two or more spaces.
    WideGaps,
    EverySpace,
}

/// Of ways that score equally, the first wins. Commas and spaces come late, because a comma may
/// also be a decimal mark, and a space may be part of a name.
const SPLITTINGS: [Splitting; 8] = [
    Splitting::NumbersThenLists,
    Splitting::Delimiter(b'\t'),
    Splitting::Delimiter(b';'),
    Splitting::Delimiter(b'|'),
    Splitting::Delimiter(b','),
    Splitting::Aligned,
    Splitting::WideGaps,
    Splitting::EverySpace,
];

/// The start of the file, split in one way, for the caller to score.
pub struct Candidate<'a> {
    pub rows: &'a [Row],
    /// Whether each word became a cell. Even prose looks like a table then, so ask for more proof.
    pub splits_every_word: bool,
}

/// Reads the text in the way that scores highest. `score` gives `None` for rows that are no table.
pub fn read<S: Ord>(text: &str, score: impl Fn(Candidate) -> Option<S>) -> Result<Sheet> {
    let sample = sample_of(text);
    let splitting = match best_splitting(sample, score) {
        Some(best) => best.splitting,
        None => Splitting::Delimiter(commonest_delimiter(sample)),
    };
    split(text, splitting, Extent::WholeFile)
}

/// The highest score that any way of splitting the text gets.
pub fn best_score<S: Ord>(text: &str, score: impl Fn(Candidate) -> Option<S>) -> Option<S> {
    best_splitting(sample_of(text), score).map(|best| best.score)
}

/// A sample may end inside quotes, but a whole file may not.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Sample,
    WholeFile,
}

struct Scored<S> {
    splitting: Splitting,
    score: S,
}

fn sample_of(text: &str) -> &str {
    let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    match start.match_indices(['\n', '\r']).nth(SAMPLE_LINES) {
        Some((end, _)) => &start[..end],
        None => start,
    }
}

fn best_splitting<S: Ord>(
    sample: &str,
    score: impl Fn(Candidate) -> Option<S>,
) -> Option<Scored<S>> {
    let mut best: Option<Scored<S>> = None;
    for splitting in SPLITTINGS {
        if !may_suit(splitting, sample) {
            continue;
        }
        let Ok(sheet) = split(sample, splitting, Extent::Sample) else {
            continue;
        };
        let candidate = Candidate {
            rows: &sheet.rows,
            splits_every_word: splitting == Splitting::EverySpace,
        };
        if let Some(score) = score(candidate)
            && best.as_ref().is_none_or(|best| score > best.score)
        {
            best = Some(Scored { splitting, score });
        }
    }
    best
}

/// Rules out the ways that could score well by accident.
fn may_suit(splitting: Splitting, sample: &str) -> bool {
    let filled_lines = || lines(sample).filter(|line| !line.trim().is_empty());
    match splitting {
        Splitting::EverySpace => {
            let delimited = filled_lines().filter(|line| line.contains([';', '\t', '|']));
            2 * delimited.count() <= filled_lines().count()
        }
        Splitting::NumbersThenLists => {
            let counts: Option<Vec<usize>> = filled_lines()
                .filter_map(|line| line.split_once(';'))
                .map(|(start, _)| count_numbers(start))
                .collect();
            let counts = counts.unwrap_or_default();
            // Two numbers alone may be one with a space between its thousands.
            counts.iter().all(|&count| count >= 2) && counts.iter().any(|&count| count > 2)
        }
        _ => true,
    }
}

/// How many numbers the text has, or `None` if it has any other word.
fn count_numbers(text: &str) -> Option<usize> {
    let mut count = 0;
    for word in text.split_whitespace() {
        word.parse::<f64>().ok()?;
        count += 1;
    }
    Some(count)
}

fn commonest_delimiter(sample: &str) -> u8 {
    let count = |delimiter: &u8| sample.bytes().filter(|byte| byte == delimiter).count();
    b"|\t;,".iter().copied().max_by_key(count).unwrap_or(b',')
}

fn split(text: &str, splitting: Splitting, extent: Extent) -> Result<Sheet> {
    match splitting {
        Splitting::Delimiter(delimiter) => split_records(text, delimiter, extent),
        Splitting::NumbersThenLists => split_lines(text, cut_numbers_then_lists),
        Splitting::Aligned => {
            let starts = column_starts(text);
            split_lines(text, |line| cut_at(line, &starts))
        }
        Splitting::WideGaps => split_lines(text, |line| {
            let parts = line.split("  ");
            parts.filter(|part| !part.trim().is_empty()).collect()
        }),
        Splitting::EverySpace => split_lines(text, |line| line.split_whitespace().collect()),
    }
}

/// Makes a row of each line, with the cells that `cut` finds in it.
fn split_lines<'t>(text: &'t str, cut: impl Fn(&'t str) -> Vec<&'t str>) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    let mut usage = Usage::default();
    for (number, line) in (1..).zip(lines(text)) {
        for (column, part) in cut(line).into_iter().enumerate() {
            let cell = Cell::of_text(part.trim().trim_matches('"'));
            sheet.put(number, column, cell, &mut usage)?;
        }
    }
    Ok(sheet)
}

fn cut_numbers_then_lists(line: &str) -> Vec<&str> {
    let mut cells = Vec::new();
    let mut rest = line.trim_start();
    for _ in 0..2 {
        let end = rest.find([' ', '\t', ';']).unwrap_or(rest.len());
        cells.push(&rest[..end]);
        rest = rest[end..].trim_start();
    }
    cells.extend(rest.split(';'));
    cells
}

/// The positions on the screen at which cells start: after a gap that all lines of the table share.
fn column_starts(text: &str) -> Vec<usize> {
    const LONGEST_LINE: usize = 400;
    let table_lines = || {
        lines(text).filter(|line| {
            line.len() < LONGEST_LINE && line.trim().contains("  ") && !line.contains('\t')
        })
    };

    let mut is_used = [false; 2 * LONGEST_LINE];
    let mut follows_wide_gap = [false; 2 * LONGEST_LINE];
    for line in table_lines() {
        let mut position = 0;
        let mut spaces_before = 0;
        for character in line.chars() {
            let width = character.width().unwrap_or(0);
            if character == ' ' {
                spaces_before += 1;
            } else {
                is_used[position..position + width].fill(true);
                follows_wide_gap[position] |= spaces_before > 1;
                spaces_before = 0;
            }
            position += width;
        }
    }

    // A gap of one space in every line may be chance, so some line must have a wider one.
    let mut starts = Vec::new();
    for start in 1..is_used.len() {
        let mut used_run = (start..is_used.len()).take_while(|&position| is_used[position]);
        if !is_used[start - 1] && used_run.any(|position| follows_wide_gap[position]) {
            starts.push(start);
        }
    }

    // If a wide gap is left inside a cell, the lines are not really aligned.
    let mut cells = table_lines().flat_map(|line| cut_at(line, &starts));
    if cells.any(|cell| cell.trim().contains("  ")) {
        return Vec::new();
    }
    starts
}

/// Cuts a line at these positions on the screen, or just after them where a word lies across one.
fn cut_at<'t>(line: &'t str, starts: &[usize]) -> Vec<&'t str> {
    let mut cells = Vec::new();
    let mut cell_offset = 0;
    let mut position = 0;
    let mut is_between_words = true;
    for (offset, character) in line.char_indices() {
        while is_between_words
            && starts
                .get(cells.len())
                .is_some_and(|&start| start <= position)
        {
            cells.push(&line[cell_offset..offset]);
            cell_offset = offset;
        }
        position += character.width().unwrap_or(0);
        is_between_words = character == ' ';
    }
    cells.push(&line[cell_offset..]);
    cells
}

/// Splits the text as CSV, where a cell in quotes may hold delimiters and line ends.
fn split_records(text: &str, delimiter: u8, extent: Extent) -> Result<Sheet> {
    // The CSV reader does not report a quote that is never closed. So we add a last line with only
    // this mark: it is a record of its own unless such a quote has swallowed it.
    const END_MARK: &str = "\0";
    const LAST_LINE: &str = "\n\0";

    check_line_widths(text, delimiter)?;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(std::io::Read::chain(text.as_bytes(), LAST_LINE.as_bytes()));
    let mut sheet = Sheet::default();
    let mut usage = Usage::default();
    let mut record = csv::StringRecord::new();
    let mut counter = LineCounter::new(text);
    while reader.read_record(&mut record).map_err(unreadable)? && record.as_slice() != END_MARK {
        let offset = record.position().map_or(0, |start| start.byte() as usize);
        let number = counter.line_of_record(offset);
        if extent == Extent::WholeFile && record.as_slice().ends_with(END_MARK) {
            let error = Error::new(
                "a quote in this row is never closed",
                "close it, or double it inside quotes",
            );
            return Err(error.at(Place::Row(number)));
        }
        let cells = join_bracketed_lists(join_late_quotes(&record, delimiter.into()));
        let width = cells.len();
        for (column, cell) in cells.into_iter().enumerate() {
            sheet.put(number, column, cell, &mut usage)?;
        }
        if let Some(row) = sheet.rows.last_mut()
            && row.number == number
        {
            row.width = width;
        }
    }
    Ok(sheet)
}

fn unreadable(error: csv::Error) -> Error {
    Error::new(
        format!("this is not a readable table: {error}"),
        "save it again as CSV",
    )
}

/// Refuses a huge line before the CSV reader takes memory for each of its cells.
fn check_line_widths(text: &str, delimiter: u8) -> Result<()> {
    let is_too_wide = |line: &str| {
        line.len() > MOST_COLUMNS && line.matches(char::from(delimiter)).count() > MOST_COLUMNS
    };
    let Some(index) = lines(text).position(is_too_wide) else {
        return Ok(());
    };
    let error = Error::new(
        "this row is over the limit of 16,384 columns",
        "put each row on its own line",
    );
    Err(error.at(Place::Line(index + 1)))
}

/// Numbers lines as an editor does. The CSV reader's own count misses empty lines and lone
/// carriage returns.
struct LineCounter<'t> {
    text: &'t str,
    /// The line ends before this byte are counted.
    counted_to: usize,
    line: usize,
}

impl<'t> LineCounter<'t> {
    fn new(text: &'t str) -> Self {
        Self {
            text,
            counted_to: 0,
            line: 1,
        }
    }

    /// The line of the record that starts at this byte, or after the empty lines that do.
    fn line_of_record(&mut self, offset: usize) -> usize {
        let rest = self.text.get(offset..).unwrap_or_default();
        let start = self.text.len() - rest.trim_start_matches(['\r', '\n']).len();
        let passed = self.text.get(self.counted_to..start).unwrap_or_default();
        self.line += passed.matches(['\r', '\n']).count() - passed.matches("\r\n").count();
        self.counted_to = start;
        self.line
    }
}

/// People type a space after the delimiter, as in `a, "b, c"`. The CSV reader then takes the quote
/// for text and splits inside it, so those parts are joined again.
fn join_late_quotes(record: &csv::StringRecord, delimiter: char) -> Vec<Cell> {
    let mut cells = Vec::with_capacity(record.len());
    let mut unclosed: Option<String> = None;
    for field in record {
        let inside_quotes = if let Some(mut start) = unclosed.take() {
            start.push(delimiter);
            start + field
        } else if field.starts_with(' ')
            && let Some(after_quote) = field.trim_start().strip_prefix('"')
        {
            after_quote.to_owned()
        } else {
            cells.push(Cell::of_text(field));
            continue;
        };
        match inside_quotes.trim_end().strip_suffix('"') {
            Some(whole) => cells.push(Cell::of_text(&whole.replace("\"\"", "\""))),
            None => unclosed = Some(inside_quotes),
        }
    }
    if let Some(text) = unclosed {
        cells.push(Cell::of_text(&format!("\"{text}")));
    }
    cells
}

/// A list in brackets, such as `[1, 3]`, is one cell even without quotes around it.
fn join_bracketed_lists(cells: Vec<Cell>) -> Vec<Cell> {
    let Some(last_closing) = cells.iter().rposition(|cell| cell.text.contains(']')) else {
        return cells;
    };
    let mut joined = Vec::with_capacity(cells.len());
    let mut open_list = String::new();
    for (column, cell) in cells.into_iter().enumerate() {
        let closes_list = cell.text.contains(']');
        let opens_list = cell.text.starts_with('[') && !closes_list && column < last_closing;
        if open_list.is_empty() && !opens_list {
            joined.push(cell);
            continue;
        }
        open_list += &cell.text;
        if closes_list {
            joined.push(Cell::of_text(&open_list));
            open_list.clear();
        } else {
            open_list += ", ";
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads a text in the way that gives its first row the most cells, but not at every space.
    fn rows_of(text: &str) -> Vec<String> {
        let score = |candidate: Candidate| {
            if candidate.splits_every_word {
                return None;
            }
            Some(candidate.rows.first()?.cells.len())
        };
        let spelled = |row: &Row| {
            let cells: Vec<&str> = row.cells.iter().map(|cell| &*cell.text).collect();
            format!("{}: {}", row.number, cells.join("|"))
        };
        read(text, score)
            .unwrap()
            .rows
            .iter()
            .map(spelled)
            .collect()
    }

    #[test]
    fn the_callers_score_picks_the_delimiter() {
        assert_eq!(rows_of("a;b,c,d"), ["1: a;b|c|d"]);
        assert_eq!(rows_of("a;b;c,d"), ["1: a|b|c,d"]);
    }

    #[test]
    fn rows_keep_the_numbers_of_their_lines() {
        assert_eq!(
            rows_of("a,b\r\n\r\n\"c\nd\",e\rf,g"),
            ["1: a|b", "3: c\nd|e", "5: f|g"]
        );
    }

    #[test]
    fn late_quotes_and_brackets_keep_a_list_in_one_cell() {
        assert_eq!(rows_of("a, \"b, c\", [d, e]"), ["1: a|b, c|[d, e]"]);
    }

    #[test]
    fn two_numbers_may_be_followed_by_lists() {
        assert_eq!(rows_of("1 8 2 3 ;\n2 5 ; 1"), ["1: 1|8|2 3", "2: 2|5||1"]);
    }
}
