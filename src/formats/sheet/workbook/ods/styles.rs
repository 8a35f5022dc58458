//! The styles of an `.ods` file, as far as they change what the user sees.
//!
//! A table's style may hide it. A cell's style names a number style, which may show the number
//! divided by a factor, or hand it on to another number style under a condition.

use std::collections::{HashMap, HashSet};

use crate::error::Result;
use crate::formats::sheet::workbook::number_format::Condition;
use crate::formats::sheet::workbook::xml::{Element, for_each_element};

/// Styles that inherit from each other in a circle are followed no further than this.
const MOST_ANCESTORS: usize = 16;
/// Spreadsheet programs write two or three conditions for one number style.
const MOST_ALTERNATIVES: usize = 8;

/// All three collections go by the names of the styles.
#[derive(Default)]
pub struct Styles {
    hiding_table_styles: HashSet<String>,
    cell_styles: HashMap<String, CellStyle>,
    number_styles: HashMap<String, NumberStyle>,
}

struct CellStyle {
    number_style: Option<String>,
    parent: Option<String>,
}

#[derive(Default)]
struct NumberStyle {
    divisor: Option<f64>,
    alternatives: Vec<Alternative>,
}

/// Another number style that is used where the condition holds.
struct Alternative {
    condition: Condition,
    number_style: String,
}

/// The start of `content.xml`, where its styles are. This saves a second walk through all cells.
pub fn part_before_body(content: &str) -> &str {
    match content.split_once("<office:body") {
        Some((before, _)) => before,
        None => content,
    }
}

impl Styles {
    /// Adds the styles of one XML part.
    pub fn read(&mut self, xml: &str) -> Result<()> {
        // The name of the style to which the elements that follow belong.
        let mut open_style = String::new();
        for_each_element(xml, |element_name, element| {
            if element_name == "style" || element_name.ends_with("-style") {
                open_style = element.attribute("name").unwrap_or_default();
            }
            self.add(&open_style, element_name, element);
        })
    }

    fn add(&mut self, style: &str, element_name: &str, element: Element) {
        match element_name {
            "style" if element.attribute("family").as_deref() == Some("table-cell") => {
                let cell_style = CellStyle {
                    number_style: element.attribute("data-style-name"),
                    parent: element.attribute("parent-style-name"),
                };
                self.cell_styles.insert(style.to_owned(), cell_style);
            }
            "table-properties" if element.boolean("display") == Some(false) => {
                self.hiding_table_styles.insert(style.to_owned());
            }
            "number" => self.number_style(style).divisor = element.number("display-factor"),
            "map" => {
                let alternatives = &mut self.number_style(style).alternatives;
                if alternatives.len() < MOST_ALTERNATIVES {
                    alternatives.extend(Alternative::of(element));
                }
            }
            _ => {}
        }
    }

    fn number_style(&mut self, name: &str) -> &mut NumberStyle {
        self.number_styles.entry(name.to_owned()).or_default()
    }

    pub fn hides_table(&self, table_style: &str) -> bool {
        self.hiding_table_styles.contains(table_style)
    }

    /// By how much a cell of this style divides `number` before it shows it.
    pub fn divisor(&self, cell_style: &str, number: f64) -> f64 {
        let Some(own) = self.number_style_of(cell_style) else {
            return 1.0;
        };
        let alternative = own
            .alternatives
            .iter()
            .find(|alternative| alternative.condition.holds_for(number));
        let used = match alternative {
            Some(alternative) => self.number_styles.get(&alternative.number_style),
            None => Some(own),
        };
        used.and_then(|style| style.divisor).unwrap_or(1.0)
    }

    /// The number style that a cell style names, or else inherits.
    fn number_style_of(&self, cell_style: &str) -> Option<&NumberStyle> {
        let mut style = self.cell_styles.get(cell_style)?;
        for _ in 0..MOST_ANCESTORS {
            if let Some(name) = &style.number_style {
                return self.number_styles.get(name);
            }
            style = self.cell_styles.get(style.parent.as_ref()?)?;
        }
        None
    }
}

impl Alternative {
    /// Reads a `map` element, whose condition is a text such as `value()>=1000`.
    fn of(map: Element) -> Option<Self> {
        let condition = map.attribute("condition")?;
        Some(Self {
            condition: Condition::parse(condition.strip_prefix("value()")?)?,
            number_style: map.attribute("apply-style-name")?,
        })
    }
}
