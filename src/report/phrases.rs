//! A model's names, times and rates as they stand in a sentence.

use super::amount::Amount;
use crate::model::{Model, NodeId};
use crate::text::{clipped, listed};
use crate::time::calendar::DateTime;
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
        short_name(self.model.name(node))
    }

    /// What to call the whole model.
    pub fn line_or_plant(self) -> &'static str {
        if self.model.is_plant() {
            "plant"
        } else {
            "line"
        }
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

    /// A working time and, if the model has dates, its date: "510 min (Tue 2027-01-05 06:30)".
    pub fn moment(self, time: Time) -> String {
        match date_at(self.model, time) {
            Some(date) => format!("{} ({})", self.time(time), date_in_words(date)),
            None => self.time(time),
        }
    }

    /// A time that may be measured or simulated: "4.61 ± 0.02 min".
    pub fn duration(self, time: Amount) -> String {
        time.shown(self.exact) + &unit_of(self.model)
    }

    /// A share that may be measured or simulated, as a percentage.
    pub fn share(self, share: Amount) -> String {
        match share {
            Amount::Proved(share) => self.percent(share),
            _ => share.percent(self.exact),
        }
    }

    /// "24 an hour", for items that come at this interval.
    pub fn output_rate(self, interval: Amount) -> String {
        let span = self.usual_span();
        match interval.items_in(span.length) {
            Some(items) => format!("{} {}", items.shown(self.exact), span.words),
            None => format!("too many to count {}", span.words),
        }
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

/// The name of a node, a resource or a product, cut to fit a sentence.
pub fn short_name(name: &str) -> String {
    clipped(name, LONGEST_NAME)
}

/// The date and time at which the working clock shows `time`, if the model has a `start`.
pub fn date_at(model: &Model, time: Time) -> Option<DateTime> {
    model.calendar()?.date(time)
}

/// "Tue 2027-01-05 06:30", with the seconds only if there are any.
pub fn date_in_words(date: DateTime) -> String {
    let format = if date.second() == 0 {
        "%a %Y-%m-%d %H:%M"
    } else {
        "%a %Y-%m-%d %H:%M:%S"
    };
    date.strftime(format).to_string()
}
