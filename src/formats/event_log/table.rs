//! A log as a table: text with delimiters, or a sheet of a workbook.
//!
//! A log may have millions of rows, so those of a text are read one by one and not kept.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::LogOptions;
use super::columns::{Columns, Role};
use super::events::{Event, Events, Phase};
use super::stamps::{self, DateOrder, StampReader};
use crate::error::{Error, Place, Result};
use crate::formats::sheet::{ROWS_ABOVE_HEADER, Sheet};
use crate::text::{listed, quoted};
use crate::time::{DecimalMark, Quantity, Unit};

/// So many rows are looked at to tell what a table or a column is.
const SAMPLE_ROWS: usize = 5_000;
/// A shorter table is never taken for a log unless the user says that it is one.
const FEWEST_ROWS_TO_RECOGNISE: usize = 20;
/// The cells of a row past this many are not read.
const MOST_COLUMNS: usize = 1_000;

#[derive(Clone, Copy)]
enum Rows<'a> {
    Text { text: &'a str, delimiter: u8 },
    Sheet(&'a Sheet),
}

struct Row<'a> {
    number: usize,
    cells: Vec<&'a str>,
}

impl Rows<'_> {
    /// Calls `visit` for each row, until that breaks off or fails.
    fn for_each(self, mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>) -> Result<()> {
        match self {
            Self::Sheet(sheet) => {
                for row in &sheet.rows {
                    let row = Row {
                        number: row.number,
                        cells: row.cells.iter().map(|cell| &*cell.text).collect(),
                    };
                    if visit(&row)?.is_break() {
                        break;
                    }
                }
            }
            Self::Text { text, delimiter } => {
                let mut reader = csv::ReaderBuilder::new()
                    .has_headers(false)
                    .flexible(true)
                    .delimiter(delimiter)
                    .from_reader(text.as_bytes());
                let mut record = csv::StringRecord::new();
                let mut lines = LineCounter::default();
                while reader.read_record(&mut record).map_err(unreadable)? {
                    let offset = record.position().map_or(0, |start| start.byte() as usize);
                    let row = Row {
                        number: lines.line_of_record(text, offset),
                        cells: record.iter().take(MOST_COLUMNS).map(str::trim).collect(),
                    };
                    if visit(&row)?.is_break() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Numbers lines as an editor does. The CSV reader's own count misses empty lines.
#[derive(Default)]
struct LineCounter {
    counted_to: usize,
    line_ends: usize,
}

impl LineCounter {
    fn line_of_record(&mut self, text: &str, offset: usize) -> usize {
        let rest = text.get(offset..).unwrap_or_default();
        let start = text.len() - rest.trim_start_matches(['\r', '\n']).len();
        let passed = text.get(self.counted_to..start).unwrap_or_default();
        let count = |end: u8| passed.bytes().filter(|&byte| byte == end).count();
        self.line_ends += count(b'\n').max(count(b'\r'));
        self.counted_to = start;
        self.line_ends + 1
    }
}

fn unreadable(error: csv::Error) -> Error {
    Error::new(
        format!("this is not a readable table: {error}"),
        "save it again as CSV",
    )
}

pub struct Table<'a> {
    rows: Rows<'a>,
    header_row: usize,
    columns: Columns,
}

impl<'a> Table<'a> {
    pub fn in_text(text: &'a str, options: &LogOptions) -> Result<Self> {
        let splittings = b",;\t|".map(|delimiter| Rows::Text { text, delimiter });
        Self::best_of(splittings, options)
    }

    pub fn in_sheets(sheets: &'a [Sheet], options: &LogOptions) -> Result<Self> {
        let Some(name) = &options.sheet else {
            return Self::best_of(sheets.iter().map(Rows::Sheet), options);
        };
        let is_wanted = |sheet: &&Sheet| sheet.name.to_lowercase() == name.to_lowercase();
        let Some(sheet) = sheets.iter().find(is_wanted) else {
            let names = listed(sheets.iter().map(|sheet| quoted(&sheet.name)));
            let remedy = format!("the sheets are {names}");
            return Err(Error::new("the workbook has no such sheet", remedy));
        };
        Self::best_of([Rows::Sheet(sheet)], options)
    }

    /// The first of the candidates in which a row near the top has the titles of a log.
    fn best_of(
        candidates: impl IntoIterator<Item = Rows<'a>>,
        options: &LogOptions,
    ) -> Result<Self> {
        let mut nearest: Option<Self> = None;
        for rows in candidates {
            rows.for_each(|row| {
                let titles = row.cells.iter().map(|&cell| cell.to_owned()).collect();
                let table = Self {
                    rows,
                    header_row: row.number,
                    columns: Columns::of(titles, &options.columns),
                };
                if nearest.as_ref().is_none_or(|it| table.is_better_than(it)) {
                    nearest = Some(table);
                }
                Ok(go_on_if(row.number <= ROWS_ABOVE_HEADER))
            })?;
        }
        let Some(mut table) = nearest else {
            return Err(Error::new(
                "the file is empty",
                "give a log with rows in it",
            ));
        };
        table.check_columns()?;
        table.forget_event_column_of_other_words(options)?;
        Ok(table)
    }

    fn faults(&self) -> usize {
        self.columns.missing().len() + usize::from(self.columns.unmatched_choice.is_some())
    }

    /// Of rows that are no header, the one that splits into most cells makes the clearest message.
    fn is_better_than(&self, other: &Self) -> bool {
        if self.faults() != other.faults() {
            return self.faults() < other.faults();
        }
        other.columns.titles.len() == 1 && self.columns.titles.len() > 1
    }

    fn check_columns(&self) -> Result<()> {
        let titles = listed(self.columns.titles.iter().map(|title| quoted(title)));
        let error = if let Some(column) = &self.columns.unmatched_choice {
            Error::new(
                format!("there is no column {}", quoted(column)),
                format!("the columns are {titles}; a number names one too"),
            )
        } else if let Some(role) = self.columns.missing().first() {
            Error::new(
                format!("this is no log: there is no column for the {role} among {titles}"),
                format!(
                    "a log has a row for each item at each step, with its times; \
                     if a column has that, name it with --column {role}=HEADER"
                ),
            )
        } else {
            return Ok(());
        };
        Err(error.at(Place::Row(self.header_row)))
    }

    /// A column called `status` or `type` may be about something else than starts and ends.
    fn forget_event_column_of_other_words(&mut self, options: &LogOptions) -> Result<()> {
        let mut has_known_word = false;
        self.for_sample(|row| {
            has_known_word |= Phase::named(self.cell(row, Role::Event)).is_some()
        })?;
        if !has_known_word && !options.columns.iter().any(|it| it.is_for(Role::Event)) {
            self.columns.forget(Role::Event);
        }
        Ok(())
    }

    /// A plan has start and end dates too, but names each task once. A routing repeats its parts and
    /// steps, but has only one plain number for a time.
    pub fn is_surely_a_log(&self) -> bool {
        let mut rows = 0;
        let mut rows_with_moments = 0;
        let mut items = HashSet::new();
        let mut steps = HashSet::new();
        let has_two_times = self.columns.has(Role::Start) || self.columns.has(Role::Event);
        let sampled = self.for_sample(|row| {
            rows += 1;
            items.insert(self.cell(row, Role::Item).to_owned());
            steps.insert(self.cell(row, Role::Step).to_owned());
            let is_moment = |text: &str| is_moment(text, has_two_times);
            rows_with_moments += usize::from(self.time_cells(row).into_iter().any(is_moment));
        });
        sampled.is_ok()
            && rows >= FEWEST_ROWS_TO_RECOGNISE
            && 2 * rows_with_moments > rows
            && 10 * items.len() <= 9 * rows
            && 3 * steps.len() <= rows
    }

    pub fn read_into(&self, events: &mut Events) -> Result<()> {
        let mut summary = format!("read a log with the columns {}", self.columns.summary());
        if let Rows::Sheet(sheet) = self.rows {
            summary += &format!(", on the sheet {}", quoted(&sheet.name));
        }
        events.notes.push(summary);
        if events.stamps.date_order.is_none() {
            events.stamps.date_order = self.date_order()?;
        }
        events.read_window()?;
        self.for_each_body_row(|row| {
            self.add_row(row, events)
                .map_err(|error| error.at(Place::Row(row.number)))?;
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Looks through the times until one tells the day from the month, or shows that none needs to.
    fn date_order(&self) -> Result<Option<DateOrder>> {
        let mut order = None;
        self.for_each_body_row(|row| {
            for text in self.time_cells(row).into_iter().filter(|it| !it.is_empty()) {
                order = stamps::date_order_shown_by(text);
                let is_plain =
                    text.contains(|c: char| c.is_ascii_digit()) && !stamps::needs_date_order(text);
                if order.is_some() || is_plain {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(order)
    }

    fn add_row(&self, row: &Row, events: &mut Events) -> Result<()> {
        let mut start = self.time(row, Role::Start, events)?;
        let mut end = self.time(row, Role::End, events)?;
        let time = self.time(row, Role::Time, events)?;
        if self.columns.has(Role::Event) {
            let time = time.or(end);
            end = None;
            match Phase::named(self.cell(row, Role::Event)) {
                Some(Phase::Start) => start = time,
                Some(Phase::End) => end = time,
                None => {}
            }
        } else {
            end = end.or(time);
        }
        if let Some(duration) = self.duration(row)? {
            start = start.or(end.map(|end| end - duration));
            end = end.or(start.map(|start| start + duration));
        }
        events.add(&Event {
            item: self.cell(row, Role::Item),
            step: self.cell(row, Role::Step),
            resource: self.cell(row, Role::Resource),
            product: self.cell(row, Role::Product),
            start,
            end,
        })
    }

    fn time(&self, row: &Row, role: Role, events: &mut Events) -> Result<Option<f64>> {
        let text = self.cell(row, role);
        if is_blank(text) {
            return Ok(None);
        }
        let time = events.read_time(text);
        time.map(Some)
            .map_err(|error| error.about(quoted(self.columns.title(role))))
    }

    /// In seconds, if the cell or the column's title has a unit. A bare number is taken as it is.
    fn duration(&self, row: &Row) -> Result<Option<f64>> {
        let text = self.cell(row, Role::Duration);
        if is_blank(text) {
            return Ok(None);
        }
        let title = self.columns.title(Role::Duration);
        let mut quantity = Quantity::parse(text, DecimalMark::shown_by([text]))
            .map_err(|error| error.about(quoted(title)))?;
        let mut words = title.split(|c: char| !c.is_alphabetic());
        quantity.unit = quantity.unit.or_else(|| words.find_map(Unit::named));
        Ok(Some(quantity.in_unit(Some("s"))?.to_f64()))
    }

    fn cell<'r>(&self, row: &Row<'r>, role: Role) -> &'r str {
        let cell = self.columns.position(role).and_then(|it| row.cells.get(it));
        cell.copied().unwrap_or_default()
    }

    fn time_cells<'r>(&self, row: &Row<'r>) -> [&'r str; 3] {
        [Role::Start, Role::End, Role::Time].map(|role| self.cell(row, role))
    }

    /// The rows under the header, but not empty ones, nor the header again where exports were joined.
    fn for_each_body_row(
        &self,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        self.rows.for_each(|row| {
            let is_empty = row.cells.iter().all(|cell| cell.is_empty());
            if row.number <= self.header_row || is_empty || row.cells == self.columns.titles {
                return Ok(ControlFlow::Continue(()));
            }
            visit(row)
        })
    }

    fn for_sample(&self, mut visit: impl FnMut(&Row)) -> Result<()> {
        self.for_each_body_row(|row| {
            visit(row);
            Ok(go_on_if(row.number < self.header_row + SAMPLE_ROWS))
        })
    }
}

/// A plain number or a bare clock may be a length of time, unless the table has starts and ends.
fn is_moment(text: &str, has_two_times: bool) -> bool {
    const A_YEAR: f64 = 365.0 * 86_400.0;
    let order = stamps::date_order_shown_by(text).unwrap_or(DateOrder::DayFirst);
    let stamp = StampReader::with_order(Some(order)).read(text);
    stamp.is_ok_and(|stamp| has_two_times || (stamp.is_date && stamp.value > A_YEAR))
}

fn is_blank(text: &str) -> bool {
    matches!(
        text,
        "" | "-" | "NULL" | "null" | "NaT" | "NaN" | "NA" | "N/A"
    )
}

fn go_on_if(condition: bool) -> ControlFlow<()> {
    if condition {
        ControlFlow::Continue(())
    } else {
        ControlFlow::Break(())
    }
}
