//! A model's names, times and rates as they stand in a sentence.

use crate::model::{Model, NodeId};
use crate::text::{clipped, listed};
use crate::time::{Exact, Time, Unit};

/// Names and units are users' text and may be of any length, so a sentence shows only so many columns of them.
const LONGEST_NAME: usize = 40;
const LONGEST_UNIT: usize = 12;

#[derive(Clone, Copy)]
pub struct Phrases<'a> {
    pub model: &'a Model,
    /// Whether numbers are written in full, as in `7/3`.
    pub exact: bool,
}

impl Phrases<'_> {
    pub fn name(self, node: NodeId) -> String {
        clipped(self.model.name(node), LONGEST_NAME)
    }

    /// "cut, weld and paint"
    pub fn names(self, nodes: &[NodeId]) -> String {
        listed(nodes.iter().map(|&node| self.name(node)))
    }

    /// "from cut to weld"
    pub fn edge(self, from: NodeId, to: NodeId) -> String {
        format!("from {} to {}", self.name(from), self.name(to))
    }

    pub fn number(self, number: Exact) -> String {
        if self.exact {
            number.to_string()
        } else {
            number.brief()
        }
    }

    pub fn percent(self, share: Exact) -> String {
        match share.times(100) {
            Ok(percentage) if self.exact => format!("{percentage}%"),
            _ => share.percent(),
        }
    }

    /// "2.5 min"
    pub fn time(self, time: Time) -> String {
        self.number(time) + &unit_of(self.model)
    }

    /// "24 an hour", for so many items in each of the model's units of time.
    pub fn rate(self, per_unit: Exact) -> String {
        let span = self.usual_span();
        match per_unit.times(span.length) {
            Ok(rate) => format!("{} {}", self.number(rate), span.words),
            Err(_) => format!("{} per unit of time", self.number(per_unit)),
        }
    }

    /// The span of time in which people count the items of such a line.
    pub fn usual_span(self) -> Span {
        let unit = self.model.unit();
        unit.and_then(Unit::named)
            .and_then(Span::usual_for)
            .unwrap_or_else(|| Span {
                length: Exact::ONE,
                words: format!(
                    "per {}",
                    clipped(unit.unwrap_or("unit of time"), LONGEST_UNIT)
                ),
            })
    }
}

/// A span of time in which items are counted.
pub struct Span {
    /// In the model's unit.
    pub length: Time,
    /// What follows the count: "an hour".
    pub words: String,
}

impl Span {
    fn usual_for(unit: Unit) -> Option<Self> {
        let (span, words) = match unit {
            Unit::Nanosecond | Unit::Microsecond | Unit::Millisecond => (Unit::Second, "a second"),
            Unit::Second | Unit::Minute | Unit::Hour => (Unit::Hour, "an hour"),
            Unit::Day | Unit::Week => return None,
        };
        Some(Self {
            length: span.convert(Exact::ONE, unit).ok()?,
            words: words.to_owned(),
        })
    }
}

/// What follows a time: a space and the model's unit, if it has one.
pub fn unit_of(model: &Model) -> String {
    match model.unit() {
        Some(unit) => format!(" {}", clipped(unit, LONGEST_UNIT)),
        None => String::new(),
    }
}
