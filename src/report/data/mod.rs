//! Results for programs to read.
//!
//! A report builds [`Record`]s of [`Value`]s, and `json` or `csv` writes them. Numbers stay numbers until then, because
//! `--exact` decides how they are written.

pub mod csv;
pub mod json;

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::Write;

use super::style::is_certain;
use crate::evaluate::Figure;
use crate::model::{Inlet, Model, NodeId};
use crate::simulation::Estimate;
use crate::time::{Decimal, Exact, without_trailing_zeros};

pub enum Value<'a> {
    Null,
    Flag(bool),
    /// An integer, also under `--exact`.
    Count(i128),
    /// A time or a ratio.
    Number(Exact),
    /// A time that is already known to be a finite decimal, which is quicker to write.
    Decimal(Decimal),
    /// A simulated or measured figure.
    Float(f64, Places),
    Text(Cow<'a, str>),
    List(Vec<Self>),
    Record(Record<'a>),
    /// A long list whose rows are made one by one as they are written, and so can be written only once.
    Rows(RefCell<Rows<'a>>),
}

type Rows<'a> = Box<dyn Iterator<Item = Record<'a>> + 'a>;

/// How many decimal places a float is written with.
#[derive(Debug, Clone, Copy)]
pub enum Places {
    /// Zeros at the end are kept, because they show how well the figure is known.
    Exactly(usize),
    AtMost(usize),
}

impl Places {
    /// The places that the confidence interval of `estimate` supports.
    pub fn of(estimate: Estimate) -> Self {
        if is_certain(estimate) {
            Self::AtMost(estimate.places())
        } else {
            Self::Exactly(estimate.places())
        }
    }
}

/// Named values, in the order in which they are written.
#[derive(Default)]
pub struct Record<'a> {
    fields: Vec<(&'a str, Value<'a>)>,
}

impl<'a> Record<'a> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, name: &'a str, value: impl Into<Value<'a>>) {
        self.fields.push((name, value.into()));
    }

    pub fn with(mut self, name: &'a str, value: impl Into<Value<'a>>) -> Self {
        self.add(name, value);
        self
    }

    /// This record, followed by the fields of `other`.
    pub fn and(mut self, other: Self) -> Self {
        self.fields.extend(other.fields);
        self
    }

    /// Empties the record and keeps its memory, for the next row.
    pub fn clear(&mut self) {
        self.fields.clear();
    }

    /// The fields `from` and `to` of the edge that ends at `inlet`.
    pub fn edge(model: &'a Model, inlet: Inlet) -> Self {
        Self::new()
            .with("from", model.name(model.producer(inlet)))
            .with("to", model.name(inlet.node))
    }

    /// The fields `low` and `high` of a simulated figure. An exact one has none.
    pub fn bounds(figure: Figure) -> Self {
        let Figure::Simulated(estimate) = figure else {
            return Self::new();
        };
        Self::new()
            .with("low", Value::Float(estimate.low, Places::of(estimate)))
            .with("high", Value::Float(estimate.high, Places::of(estimate)))
    }
}

/// The rows of a CSV file.
pub struct CsvTable<'a> {
    titles: Vec<String>,
    rows: Rows<'a>,
}

impl<'a> CsvTable<'a> {
    /// The titles are the names in the first row. A record inside it becomes columns such as `after_f0`.
    pub fn new(rows: impl Iterator<Item = Record<'a>> + 'a) -> Self {
        let mut rows = rows.peekable();
        let mut titles = Vec::new();
        for (name, value) in rows.peek().iter().flat_map(|first| &first.fields) {
            if let Value::Record(inner) = value {
                titles.extend(
                    inner
                        .fields
                        .iter()
                        .map(|(part, _)| format!("{name}_{part}")),
                );
            } else {
                titles.push((*name).to_owned());
            }
        }
        Self {
            titles,
            rows: Box::new(rows),
        }
    }

    /// For a table that needs its titles even if it has no rows.
    pub fn with_titles(titles: &[&str], rows: impl Iterator<Item = Record<'a>> + 'a) -> Self {
        Self {
            titles: titles.iter().map(|&title| title.to_owned()).collect(),
            rows: Box::new(rows),
        }
    }
}

impl<'a> Value<'a> {
    pub fn rows(rows: impl Iterator<Item = Record<'a>> + 'a) -> Self {
        Self::Rows(RefCell::new(Box::new(rows)))
    }

    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    pub fn names(model: &'a Model, nodes: &[NodeId]) -> Self {
        Self::list(nodes.iter().map(|&node| model.name(node)))
    }

    /// A figure that was measured over a run, to six places after any leading zeros.
    pub fn measured(value: f64) -> Self {
        let leading_zeros = (-value.abs().log10()).clamp(0.0, 30.0) as usize;
        Self::Float(value, Places::AtMost(6 + leading_zeros))
    }

    /// Appends the digits of a number. It appends nothing for any other value, or for a float that is not finite.
    fn push_number(&self, exact: bool, text: &mut String) {
        match *self {
            Self::Count(count) => Decimal::whole(count).push_to(text),
            Self::Decimal(decimal) => decimal.push_to(text),
            Self::Number(number) if exact => number.push_in_full(text),
            Self::Number(number) => number.push_plain(text),
            Self::Float(value, _) if !value.is_finite() => {}
            Self::Float(value, Places::Exactly(places)) => {
                let _ = write!(text, "{value:.places$}");
            }
            Self::Float(value, Places::AtMost(places)) => {
                text.push_str(without_trailing_zeros(&format!("{value:.places$}")));
            }
            _ => {}
        }
    }
}

impl From<Exact> for Value<'_> {
    fn from(number: Exact) -> Self {
        Self::Number(number)
    }
}

/// A record of `mean`, `low` and `high`.
impl From<Estimate> for Value<'_> {
    fn from(estimate: Estimate) -> Self {
        let figure = Figure::Simulated(estimate);
        Record::new()
            .with("mean", figure)
            .and(Record::bounds(figure))
            .into()
    }
}

/// The figure alone, without the bounds of a simulated one.
impl From<Figure> for Value<'_> {
    fn from(figure: Figure) -> Self {
        match figure {
            Figure::Exact(number) => Self::Number(number),
            Figure::Measured(value) => Self::measured(value),
            Figure::Simulated(estimate) => Self::Float(estimate.mean, Places::of(estimate)),
        }
    }
}

impl From<i128> for Value<'_> {
    fn from(count: i128) -> Self {
        Self::Count(count)
    }
}

impl From<u64> for Value<'_> {
    fn from(count: u64) -> Self {
        Self::Count(count.into())
    }
}

impl From<u32> for Value<'_> {
    fn from(count: u32) -> Self {
        Self::Count(count.into())
    }
}

impl From<bool> for Value<'_> {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<'a> From<Record<'a>> for Value<'a> {
    fn from(record: Record<'a>) -> Self {
        Self::Record(record)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
