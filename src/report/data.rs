//! Records for programs to read, as JSON or CSV.

use std::borrow::Cow;

use crate::design::Figure;
use crate::simulation::Estimate;
use crate::time::{Exact, push_decimal};

pub enum Value<'a> {
    Null,
    Flag(bool),
    /// An integer, also under `--exact`.
    Count(i128),
    Number(Exact),
    /// A simulated figure, to so many decimal places.
    Estimate(f64, usize),
    Text(Cow<'a, str>),
    List(Vec<Self>),
    Record(Record<'a>),
    /// A long list at the top of a report: its length, and each row, made as it is written.
    Rows(usize, Box<WithRow<'a>>),
}

/// Hands over the row with this index.
type WithRow<'a> = dyn Fn(usize, &mut dyn FnMut(&Record)) + Sync + 'a;

pub type Record<'a> = Vec<(&'a str, Value<'a>)>;

impl<'a> Value<'a> {
    pub fn rows<T: Clone + Sync + 'a>(
        items: impl IntoIterator<Item = T>,
        row: impl Fn(T) -> Record<'a> + Sync + 'a,
    ) -> Self {
        let items = Vec::from_iter(items);
        Self::Rows(
            items.len(),
            Box::new(move |index, take| take(&row(items[index].clone()))),
        )
    }

    /// Appends a number in full, or as a plain one that is rounded only where it is no finite decimal.
    pub fn push_number(&self, exact: bool, text: &mut Vec<u8>) {
        let mut push = |part: &str| text.extend_from_slice(part.as_bytes());
        match *self {
            Self::Count(count) => push_decimal(count, 0, text),
            Self::Number(number) => match number.as_decimal() {
                Some((digits, places)) => push_decimal(digits, places, text),
                None if exact => push(&number.to_string()),
                None => push(&number.to_decimal()),
            },
            Self::Estimate(value, places) if value.is_finite() => {
                push(&format!("{value:.places$}"))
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

impl From<Estimate> for Value<'_> {
    fn from(estimate: Estimate) -> Self {
        let rounded = |value| Self::Estimate(value, estimate.places());
        Self::Record(vec![
            ("mean", rounded(estimate.mean)),
            ("low", rounded(estimate.low)),
            ("high", rounded(estimate.high)),
        ])
    }
}

/// The figure alone, without the bounds of a simulated one.
impl From<Figure> for Value<'_> {
    fn from(figure: Figure) -> Self {
        match figure {
            Figure::Exact(number) => number.into(),
            Figure::Simulated(estimate) => Self::Estimate(estimate.mean, estimate.places()),
        }
    }
}

/// The fields `low` and `high`, which only a simulated figure has.
pub fn bounds(figure: Figure) -> Record<'static> {
    let Figure::Simulated(estimate) = figure else {
        return Vec::new();
    };
    [("low", estimate.low), ("high", estimate.high)]
        .map(|(key, value)| (key, Value::Estimate(value, estimate.places())))
        .into()
}

impl From<i128> for Value<'_> {
    fn from(count: i128) -> Self {
        Self::Count(count)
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

impl<T: Into<Self>> FromIterator<T> for Value<'_> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
