//! The hidden rows, the merged cells and the formulas with no saved result in one `.xlsx` sheet.

use std::collections::HashSet;

use crate::error::Result;
use crate::formats::sheet::grid::Merge;
use crate::formats::sheet::workbook::xml::{Element, Markup, walk};

/// The XML of a sheet has nothing of interest here unless it has one of these.
const TELLING_TEXTS: [&str; 5] = ["hidden=", "mergeCell", "f>", "<f ", ":f "];

/// Where a cell is. Rows are counted from 1 and columns from 0, as in a `Sheet`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Address {
    pub row: usize,
    pub column: usize,
}

impl Address {
    /// Reads an address such as `B3`.
    fn parse(text: &str) -> Option<Self> {
        let letter_count = text.find(|c: char| !c.is_ascii_uppercase())?;
        if !(1..=3).contains(&letter_count) {
            return None;
        }
        let (letters, digits) = text.split_at(letter_count);
        let mut column_number = 0;
        for letter in letters.bytes() {
            column_number = 26 * column_number + usize::from(letter - b'A') + 1;
        }
        Some(Self {
            row: digits.parse().ok()?,
            column: column_number - 1,
        })
    }
}

#[derive(Default)]
pub struct Layout {
    pub hidden_rows: Vec<usize>,
    pub merges: Vec<Merge>,
    /// The formulas that have no saved result.
    pub unsaved: HashSet<Address>,
}

impl Layout {
    /// With `needs_calculation`, a formula's result of 0 is only a placeholder.
    pub fn read(xml: &str, needs_calculation: bool) -> Result<Self> {
        let mut reader = LayoutReader {
            needs_calculation,
            ..LayoutReader::default()
        };
        if TELLING_TEXTS.iter().any(|text| xml.contains(text)) {
            walk(xml, |markup| {
                reader.visit(markup);
                Ok(())
            })?;
        }
        Ok(reader.layout)
    }
}

#[derive(Default)]
struct LayoutReader {
    layout: Layout,
    needs_calculation: bool,
    /// Where the next cell is. Rows and cells may leave out their addresses.
    next: Address,
    cell: OpenCell,
}

/// What has been seen so far inside a `c` element.
#[derive(Default)]
struct OpenCell {
    address: Address,
    has_formula: bool,
    /// Whether the formula's result is a text, which may rightly be empty.
    is_text: bool,
    result: Option<String>,
}

impl LayoutReader {
    fn visit(&mut self, markup: Markup) {
        match markup {
            Markup::Open("row", element) => self.open_row(element),
            Markup::Open("c", element) => self.open_cell(element),
            Markup::Open("f", _) => self.cell.has_formula = true,
            Markup::Open("v" | "is", _) => self.cell.result = Some(String::new()),
            Markup::Text(text) => {
                if let Some(result) = &mut self.cell.result {
                    result.push_str(text.trim());
                }
            }
            Markup::Close("c") if self.is_cell_unsaved() => {
                self.layout.unsaved.insert(self.cell.address);
            }
            Markup::Open("mergeCell", element) => self.layout.merges.extend(merge(element)),
            _ => {}
        }
    }

    fn open_row(&mut self, element: Element) {
        let following_row = self.next.row.saturating_add(1);
        self.next = Address {
            row: element.number("r").unwrap_or(following_row),
            column: 0,
        };
        if element.boolean("hidden") == Some(true) {
            self.layout.hidden_rows.push(self.next.row);
        }
    }

    fn open_cell(&mut self, element: Element) {
        let given = element.attribute("r").and_then(|it| Address::parse(&it));
        let address = given.unwrap_or(self.next);
        self.next.column = address.column + 1;
        self.cell = OpenCell {
            address,
            has_formula: false,
            is_text: element.attribute("t").as_deref() == Some("str"),
            result: None,
        };
    }

    fn is_cell_unsaved(&self) -> bool {
        if !self.cell.has_formula {
            return false;
        }
        match self.cell.result.as_deref() {
            None => true,
            Some("") => !self.cell.is_text,
            Some("0") => self.needs_calculation,
            Some(_) => false,
        }
    }
}

/// Reads a range such as `B3:C5`. The value of a merged range is in its first column.
fn merge(element: Element) -> Option<Merge> {
    let range = element.attribute("ref")?;
    let (first, last) = range.split_once(':')?;
    let first = Address::parse(first)?;
    let last = Address::parse(last)?;
    Some(Merge {
        first_row: first.row,
        last_row: last.row,
        column: first.column,
    })
}
