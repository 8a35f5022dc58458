//! OpenDocument's `.ods`, as a stream: its rows and cells may each claim to repeat a million times.

use quick_xml::events::BytesStart;

use super::{MOST_SHEETS, Markup, attribute, format, walk};
use crate::error::Result;
use crate::formats::sheet::{Cell, Content, Sheet, Usage};
use crate::time::Unit;

#[derive(Default)]
struct Reader {
    sheets: Vec<Sheet>,
    usage: Usage,
    row: OpenRow,
    cell: Option<OpenCell>,
    merged: Vec<((usize, usize), usize)>,
    /// A comment's text is not its cell's.
    is_in_comment: bool,
}

#[derive(Default)]
struct OpenRow {
    number: usize,
    repeats: usize,
    is_hidden: bool,
    next_column: usize,
    cells: Vec<(usize, Cell)>,
}

struct OpenCell {
    repeats: usize,
    number: Option<f64>,
    days: Option<f64>,
    is_date: bool,
    has_formula: bool,
    /// `None` until it has a paragraph.
    shown: Option<String>,
    is_in_paragraph: bool,
}

pub fn sheets(content: &str) -> Result<Vec<Sheet>> {
    let mut reader = Reader::default();
    walk(content, |markup| reader.take(markup))?;
    reader.sheets.truncate(MOST_SHEETS);
    Ok(reader.sheets)
}

fn count(element: &BytesStart, name: &str) -> usize {
    attribute(element, name)
        .and_then(|it| it.parse::<u32>().ok())
        .map_or(1, |count| count.max(1) as usize)
}

impl Reader {
    fn take(&mut self, markup: Markup) -> Result<()> {
        match (markup, &mut self.cell) {
            (Markup::Open("annotation", _), _) => self.is_in_comment = true,
            (Markup::Close("annotation"), _) => self.is_in_comment = false,
            _ if self.is_in_comment => {}
            (Markup::Open("table", element), _) => {
                self.sheets.push(Sheet {
                    name: attribute(element, "name").unwrap_or_default(),
                    rows: Vec::new(),
                });
                self.row = OpenRow {
                    number: 1,
                    ..OpenRow::default()
                };
            }
            (Markup::Open("table-row", element), _) => {
                self.row.repeats = count(element, "number-rows-repeated");
                self.row.is_hidden =
                    attribute(element, "visibility").is_some_and(|it| it != "visible");
            }
            (Markup::Open("table-cell" | "covered-table-cell", element), _) => {
                self.open_cell(element)
            }
            (Markup::Open("p", _), Some(cell)) => {
                cell.shown = Some(
                    cell.shown
                        .take()
                        .map_or(String::new(), |before| before + "\n"),
                );
                cell.is_in_paragraph = true;
            }
            (Markup::Close("p"), Some(cell)) => cell.is_in_paragraph = false,
            (Markup::Open("s" | "tab", element), Some(cell)) => {
                cell.push(&" ".repeat(count(element, "c").min(8)))
            }
            (Markup::Text(text), Some(cell)) => cell.push(text),
            (Markup::Close("table-cell" | "covered-table-cell"), _) => self.close_cell()?,
            (Markup::Close("table-row"), _) => self.close_row()?,
            (Markup::Close("table"), _) => {
                let Some(sheet) = self.sheets.last_mut() else {
                    return Ok(());
                };
                self.merged
                    .drain(..)
                    .try_for_each(|(rows, column)| sheet.merge(rows, column, &mut self.usage))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn open_cell(&mut self, element: &BytesStart) {
        let spanned = count(element, "number-rows-spanned");
        self.merged.extend((spanned > 1).then_some((
            (self.row.number, self.row.number + spanned - 1),
            self.row.next_column,
        )));
        self.cell = Some(OpenCell {
            repeats: count(element, "number-columns-repeated"),
            number: attribute(element, "value").and_then(|it| it.parse().ok()),
            days: attribute(element, "time-value").and_then(|it| days(&it)),
            is_date: attribute(element, "date-value").is_some(),
            has_formula: attribute(element, "formula").is_some(),
            shown: None,
            is_in_paragraph: false,
        });
    }

    fn close_cell(&mut self) -> Result<()> {
        let Some(open) = self.cell.take() else {
            return Ok(());
        };
        let (columns, cell) = (
            self.row.next_column..self.row.next_column + open.repeats,
            open.typed(),
        );
        self.row.next_column = columns.end;
        if !cell.text.is_empty() {
            self.usage.add(
                columns.len() - 1,
                (columns.len() - 1)
                    .saturating_mul(cell.text.len())
                    .min(1 << 30),
            )?;
            self.row
                .cells
                .extend(columns.map(|column| (column, cell.clone())));
        }
        Ok(())
    }

    fn close_row(&mut self) -> Result<()> {
        let next = OpenRow {
            number: self.row.number + self.row.repeats,
            ..OpenRow::default()
        };
        let row = std::mem::replace(&mut self.row, next);
        let Some(sheet) = self.sheets.last_mut().filter(|_| !row.cells.is_empty()) else {
            return Ok(());
        };
        for number in row.number..row.number + row.repeats {
            row.cells.iter().try_for_each(|(column, cell)| {
                sheet.put(number, *column, cell.clone(), &mut self.usage)
            })?;
            if row.is_hidden {
                sheet.hide(number);
            }
        }
        Ok(())
    }
}

impl OpenCell {
    fn push(&mut self, text: &str) {
        self.shown
            .iter_mut()
            .filter(|_| self.is_in_paragraph)
            .for_each(|shown| *shown += text);
    }

    /// The file has the text that each cell shows, which tells its format.
    fn typed(&self) -> Cell {
        let shown = self.shown.as_deref().unwrap_or_default().trim_end();
        match (self.number, self.days) {
            _ if self.has_formula && (shown.starts_with('#') || shown.starts_with("Err:")) => {
                Cell::of(Content::Error, shown)
            }
            (None, None) if self.has_formula && self.shown.is_none() => format::unsaved(),
            (_, Some(days)) => {
                let leading = shown
                    .split(':')
                    .next()
                    .and_then(|it| it.parse::<u64>().ok());
                let is_in_hours = leading == Some((days * 24.0 + 1e-9) as u64);
                let has_two_parts = shown.matches(':').count() == 1;
                let is_in_minutes = leading == Some((days * 1440.0 + 1e-9) as u64);
                let shows_hours = !has_two_parts || is_in_hours || is_in_minutes;
                format::cell(
                    days,
                    Content::Clock {
                        shows_hours,
                        shows_seconds: !has_two_parts || !is_in_hours,
                    },
                )
            }
            (Some(number), _) => {
                let unit = Unit::named(shown.trim_start_matches(|c: char| !c.is_alphabetic()));
                format::cell(number, Content::Number(unit))
            }
            _ if self.is_date => Cell::of(Content::Date, shown),
            _ => Cell::of_text(shown),
        }
    }
}

/// `PT01H30M00S` in days.
fn days(duration: &str) -> Option<f64> {
    let part = |part: &str| {
        let (number, letter) = part.split_at_checked(part.len() - 1)?;
        let per_day = [("D", 1.0), ("H", 24.0), ("M", 1440.0), ("S", 86_400.0)]
            .into_iter()
            .find(|it| it.0 == letter)?
            .1;
        Some(number.parse::<f64>().ok()? / per_day)
    };
    duration
        .strip_prefix('P')?
        .replace('T', "")
        .split_inclusive(char::is_alphabetic)
        .map(part)
        .sum()
}
