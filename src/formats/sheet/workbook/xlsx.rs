//! Excel's `.xlsx`. calamine gives the values and formats; what it leaves out comes from a pass of our own.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Archive, MOST_SHEETS, Markup, attribute, damaged, format, walk};
use crate::error::Result;
use crate::formats::sheet::{Cell, Content, Sheet, Usage};
use crate::limits;

pub fn sheets(bytes: &[u8], archive: &mut Archive) -> Result<Vec<Sheet>> {
    let mut file = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut listed: Vec<_> = file
        .sheets_metadata()
        .iter()
        .filter(|it| it.typ == SheetType::WorkSheet)
        .cloned()
        .collect();
    listed.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    let (parts, is_uncalculated) = parts(archive)?;
    let (mut sheets, mut usage, mut room) = (Vec::new(), Usage::default(), limits::FILE_BYTES);
    for name in listed.into_iter().take(MOST_SHEETS).map(|sheet| sheet.name) {
        let xml = parts
            .get(&name)
            .and_then(|part| archive.part(part))
            .unwrap_or_default();
        // Any number of sheets may point at the same large part.
        room = room
            .checked_sub(xml.len())
            .ok_or_else(|| limits::too_large("once unpacked, the file"))?;
        let layout = Layout::of(&xml, is_uncalculated)?;
        let mut cells = file.worksheet_cells_reader(&name).map_err(damaged)?;
        let content_of = |style: &calamine::Style| {
            let code = style.number_format.as_ref().map(|it| {
                it.format_id
                    .and_then(format::built_in)
                    .unwrap_or(&it.format_code)
            });
            code.map_or(Content::Number(None), format::content_of)
        };
        let contents: Vec<Content> = cells.styles().iter().map(content_of).collect();
        let mut sheet = Sheet::default();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = (
                cell.get_position().0 as usize + 1,
                cell.get_position().1 as usize,
            );
            let number = |number| {
                format::cell(
                    number,
                    contents
                        .get(style)
                        .copied()
                        .unwrap_or(Content::Number(None)),
                )
            };
            let typed = match cell.get_value() {
                _ if layout.unsaved.contains(&(row, column)) => format::unsaved(),
                DataRef::Empty => continue,
                DataRef::SharedString(text) => Cell::of_text(text),
                DataRef::String(text) | DataRef::DurationIso(text) => Cell::of_text(text),
                DataRef::DateTimeIso(text) => Cell::of(Content::Date, text),
                DataRef::Int(whole) => number(*whole as f64),
                DataRef::Float(value) => number(*value),
                DataRef::DateTime(time) => number(time.as_f64()),
                DataRef::Bool(truth) => Cell::of_text(&truth.to_string().to_uppercase()),
                DataRef::Error(error) => Cell::of(Content::Error, &error.to_string()),
            };
            sheet.put(row, column, typed, &mut usage)?;
        }
        layout
            .merged
            .iter()
            .try_for_each(|&(rows, column)| sheet.merge(rows, column, &mut usage))?;
        layout.hidden.iter().for_each(|&row| sheet.hide(row));
        sheets.push(Sheet { name, ..sheet });
    }
    Ok(sheets)
}

/// Each sheet's part of the archive, and whether a script wrote the formulas without working them out.
fn parts(archive: &mut Archive) -> Result<(HashMap<String, String>, bool)> {
    let (mut targets, mut parts, mut is_uncalculated) = (HashMap::new(), HashMap::new(), false);
    walk(
        &archive
            .part("xl/_rels/workbook.xml.rels")
            .unwrap_or_default(),
        |markup| {
            if let Markup::Open("Relationship", element) = markup {
                targets.extend(attribute(element, "Id").zip(attribute(element, "Target")));
            }
            Ok(())
        },
    )?;
    walk(
        &archive.part("xl/workbook.xml").unwrap_or_default(),
        |markup| {
            match markup {
                Markup::Open("sheet", element) => {
                    let target = attribute(element, "id").and_then(|id| targets.get(&id));
                    let path = target.map(|it| {
                        format!(
                            "xl/{}",
                            it.trim_start_matches('/').trim_start_matches("xl/")
                        )
                    });
                    parts.extend(attribute(element, "name").zip(path));
                }
                Markup::Open("calcPr", element) => {
                    is_uncalculated = is_set(element, "fullCalcOnLoad")
                }
                _ => {}
            }
            Ok(())
        },
    )?;
    Ok((parts, is_uncalculated))
}

fn is_set(element: &quick_xml::events::BytesStart, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}

#[derive(Default)]
struct Layout {
    hidden: Vec<usize>,
    /// The first and last row, and the first column.
    merged: Vec<((usize, usize), usize)>,
    unsaved: HashSet<(usize, usize)>,
}

impl Layout {
    fn of(xml: &str, is_uncalculated: bool) -> Result<Self> {
        let mut layout = Self::default();
        if !["hidden=", "mergeCell", "f>", "<f "]
            .iter()
            .any(|mark| xml.contains(mark))
        {
            return Ok(layout);
        }
        let (mut row, mut next_column) = (0usize, 0);
        let (mut has_formula, mut is_text, mut value) = (false, false, None::<String>);
        walk(xml, |markup| {
            match markup {
                Markup::Open("row", element) => {
                    (row, next_column) = (
                        attribute(element, "r")
                            .and_then(|it| it.parse().ok())
                            .unwrap_or(row.saturating_add(1)),
                        0,
                    );
                    layout
                        .hidden
                        .extend(is_set(element, "hidden").then_some(row));
                }
                Markup::Open("c", element) => {
                    next_column = attribute(element, "r")
                        .and_then(|it| position(&it))
                        .map_or(next_column, |(_, column)| column)
                        + 1;
                    (has_formula, is_text, value) = (
                        false,
                        attribute(element, "t").is_some_and(|it| it == "str"),
                        None,
                    );
                }
                Markup::Open("f", _) => has_formula = true,
                Markup::Open("v", _) => value = Some(String::new()),
                Markup::Text(text) => value.iter_mut().for_each(|value| *value += text.trim()),
                Markup::Close("c") if has_formula => {
                    let is_unsaved = value.as_deref().is_none_or(|it| {
                        (it.is_empty() && !is_text) || (it == "0" && is_uncalculated)
                    });
                    layout
                        .unsaved
                        .extend(is_unsaved.then_some((row, next_column.saturating_sub(1))));
                }
                Markup::Open("mergeCell", element) => {
                    let range = attribute(element, "ref").unwrap_or_default();
                    let corners = range
                        .split_once(':')
                        .and_then(|(from, to)| position(from).zip(position(to)));
                    layout.merged.extend(
                        corners.map(|((top, column), (bottom, _))| ((top, bottom), column)),
                    );
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(layout)
    }
}

/// `B3` as row 3 and column 1.
fn position(address: &str) -> Option<(usize, usize)> {
    let (letters, digits) = address.split_at(
        address
            .find(|c: char| !c.is_ascii_uppercase())
            .filter(|it| (1..=3).contains(it))?,
    );
    Some((
        digits.parse().ok()?,
        letters.bytes().fold(0, |column, letter| {
            26 * column + usize::from(letter - b'A') + 1
        }) - 1,
    ))
}
