//! One cell of an `.ods` file.
//!
//! The cell's attributes have its value, and its paragraphs have the text that the user sees. That
//! text tells what the format does, such as which unit it adds.

use super::count;
use super::styles::Styles;
use crate::formats::sheet::workbook::values::{self, DateSystem};
use crate::formats::sheet::workbook::xml::{Element, Markup};
use crate::formats::sheet::{Cell, Content};
use crate::time::Unit;

/// A longer run of spaces is cut to this, so that a short file cannot ask for billions of them.
const MOST_SPACES: usize = 8;

/// A cell whose closing tag has not come yet.
pub struct OpenCell {
    /// How many columns it fills.
    pub repeats: usize,
    value: Value,
    style: Option<String>,
    has_formula: bool,
    /// The text that it shows. This is `None` until it has a paragraph.
    shown: Option<String>,
    is_in_paragraph: bool,
}

/// The value that a cell's attributes give.
enum Value {
    Number(f64),
    Time {
        days: f64,
    },
    Date(String),
    Boolean(bool),
    Text(String),
    /// Most text cells have only their paragraphs.
    Missing,
}

impl Value {
    fn of(element: Element) -> Self {
        let time = element.attribute("time-value");
        if let Some(days) = time.as_deref().and_then(values::iso_days) {
            Self::Time { days }
        } else if let Some(number) = element.number("value") {
            Self::Number(number)
        } else if let Some(date) = element.attribute("date-value") {
            Self::Date(date)
        } else if let Some(value) = element.boolean("boolean-value") {
            Self::Boolean(value)
        } else if let Some(text) = element.attribute("string-value") {
            Self::Text(text)
        } else {
            Self::Missing
        }
    }
}

impl OpenCell {
    pub fn new(element: Element) -> Self {
        Self {
            repeats: count(element, "number-columns-repeated"),
            value: Value::of(element),
            style: element.attribute("style-name"),
            has_formula: element.attribute("formula").is_some(),
            shown: None,
            is_in_paragraph: false,
        }
    }

    /// Whether an element that opens in this cell is a part of its text. Comments, shapes and
    /// pictures are stored inside the cell that they are fixed to, with paragraphs of their own.
    pub fn is_own_text(&self, element_name: &str) -> bool {
        if self.is_in_paragraph {
            !matches!(
                element_name,
                "annotation" | "note" | "ruby-text" | "frame" | "custom-shape"
            )
        } else {
            matches!(element_name, "p" | "h" | "list" | "list-item")
        }
    }

    /// Takes in the markup between the cell's two tags.
    pub fn visit(&mut self, markup: Markup) {
        match markup {
            Markup::Open("p" | "h", _) => {
                match &mut self.shown {
                    Some(earlier_paragraphs) => earlier_paragraphs.push('\n'),
                    None => self.shown = Some(String::new()),
                }
                self.is_in_paragraph = true;
            }
            Markup::Close("p" | "h") => self.is_in_paragraph = false,
            Markup::Open("line-break", _) => self.append("\n"),
            Markup::Open("tab", _) => self.append(" "),
            Markup::Open("s", spaces) => {
                self.append(&" ".repeat(count(spaces, "c").min(MOST_SPACES)));
            }
            Markup::Text(text) => self.append(text),
            _ => {}
        }
    }

    fn append(&mut self, text: &str) {
        if self.is_in_paragraph {
            self.shown.get_or_insert_default().push_str(text);
        }
    }

    /// The finished cell. It has the style of its column unless it names its own.
    pub fn typed(&self, styles: &Styles, column_style: Option<&str>) -> Cell {
        let shown = self.shown.as_deref().unwrap_or_default().trim_end();
        if self.has_formula && is_error(shown) {
            return Cell::of(Content::Error, shown);
        }
        match &self.value {
            Value::Number(number) => {
                let style = self.style.as_deref().or(column_style);
                let divisor = style.map_or(1.0, |style| styles.divisor(style, *number));
                number_cell(*number, divisor, shown)
            }
            Value::Time { days } => time_cell(*days, shown),
            Value::Date(date) => values::iso_date(date),
            Value::Boolean(value) => Cell::of_boolean(*value),
            Value::Text(text) if !text.is_empty() => Cell::of_text(text),
            Value::Missing if self.has_formula && self.shown.is_none() => Cell::unsaved(),
            Value::Text(_) | Value::Missing => Cell::of_text(shown),
        }
    }
}

/// Errors look like `#REF!`, `#NAME?`, `#N/A` or `Err:502`. A formula may also give a name like `#12`.
fn is_error(shown: &str) -> bool {
    match shown.strip_prefix('#') {
        Some(rest) => rest.starts_with(char::is_uppercase),
        None => shown.starts_with("Err:"),
    }
}

/// The user sees `number` divided by `divisor`, perhaps with a word after it.
fn number_cell(number: f64, divisor: f64, shown: &str) -> Cell {
    let word = shown.trim_start_matches(|c: char| !c.is_alphabetic());
    let unit = Unit::named(word);
    // A word that is no unit of time makes up for the scale: `1.5k` still means 1500.
    if unit.is_none() && !word.is_empty() {
        return values::number(number, None);
    }
    values::number(number / divisor, unit)
}

/// The first number that the cell shows tells whether its format hides a part of the time.
fn time_cell(days: f64, shown: &str) -> Cell {
    let parts: Vec<&str> = shown.split(':').collect();
    let first_number: Option<u64> = parts[0].trim().parse().ok();
    let starts_with_all_hours = first_number == Some(whole(days * 24.0));
    let starts_with_all_minutes = first_number == Some(whole(days * 1440.0));
    match parts.len() {
        2 if starts_with_all_hours => values::clock(days, true, false),
        2 => values::clock(days, starts_with_all_minutes, true),
        // The user sees only the time of day, so the cell is a moment and not a length of time.
        3 if days >= 1.0 && !starts_with_all_hours => values::date(days, DateSystem::From1900),
        _ => values::clock(days, true, true),
    }
}

/// Rounds down, but not where binary arithmetic has fallen just short of a whole number.
fn whole(number: f64) -> u64 {
    (number + 1e-9) as u64
}
