//! The three things that a designer asks first: how much comes out, how long an item takes, and what limits it.
//!
//! Each is a few words for the header. A figure in brackets is what the unsaved changes did.

use super::viewpoint::Viewpoint;
use crate::model::Model;
use crate::report::{Amount, unit_of};
use crate::text::clipped;
use crate::time::{Exact, Time, Unit, brief_float};
use crate::tui::work::Summary;

/// The most characters in an exact figure.
const DIGITS: usize = 6;
const LONGEST_LIMIT: usize = 24;

/// The span of time in which output is counted.
struct Span {
    /// In the model's unit.
    length: Time,
    /// What follows the slash in "900/h".
    symbol: String,
}

impl Span {
    /// A working day if the model has shifts, and otherwise whatever people use with its unit of time.
    fn of(model: &Model) -> Self {
        if let Some(calendar) = model.calendar()
            && let Ok(length) = calendar.day()
        {
            let symbol = "day".to_owned();
            return Self { length, symbol };
        }
        if let Some(unit) = model.unit().and_then(Unit::named)
            && let Ok(length) = counted_in(unit).convert(Exact::ONE, unit)
        {
            let symbol = counted_in(unit).symbol().to_owned();
            return Self { length, symbol };
        }
        Self {
            length: Time::ONE,
            symbol: clipped(model.unit().unwrap_or("unit"), 8),
        }
    }

    /// `None` for an interval of 0.
    fn items_at(&self, interval: Time) -> Option<Exact> {
        self.length.over(interval).ok()
    }
}

fn counted_in(unit: Unit) -> Unit {
    match unit {
        Unit::Nanosecond | Unit::Microsecond | Unit::Millisecond => Unit::Second,
        Unit::Second | Unit::Minute | Unit::Hour => Unit::Hour,
        Unit::Day | Unit::Week => unit,
    }
}

/// "51.4/h of 57.5 needed (+4.1)". Beside a random run it is the simulated figure, once that is known.
pub fn output(view: Viewpoint) -> Option<String> {
    let model = view.model();
    let span = Span::of(model);
    let summary = &view.results.shown_summary;
    let mut text = if view.is_random() {
        let interval = Amount::Estimated(view.state.long_run()?.interval);
        interval.items_in(span.length)?.shown(false)
    } else {
        figure(span.items_at(summary.interval)?, summary.is_proved)
    };
    text += &format!("/{}", span.symbol);
    if let Some(needed) = model.takt().and_then(|takt| span.items_at(takt)) {
        text += &format!(" of {} needed", needed.within(DIGITS));
    }
    text.extend(change(view, |summary| span.items_at(summary.interval)));
    Some(text)
}

/// "lead 38 min (-6)". `None` where the lead time grows without end.
pub fn lead_time(view: Viewpoint) -> Option<String> {
    let summary = &view.results.shown_summary;
    let time = if view.is_random() {
        Amount::Estimated(view.state.long_run()?.lead_time?).shown(false)
    } else {
        figure(summary.lead_time?, summary.is_proved)
    };
    let mut text = format!("lead {time}{}", unit_of(view.model()));
    text.extend(change(view, |summary| summary.lead_time));
    Some(text)
}

/// Chance may move the limit, so beside a random run the status line tells it instead.
pub fn limit(view: Viewpoint) -> Option<String> {
    if view.is_random() {
        return None;
    }
    let limit = &view.results.shown_summary.limit;
    Some(format!("limit: {}", clipped(limit, LONGEST_LIMIT)))
}

fn figure(value: Exact, is_proved: bool) -> String {
    if is_proved {
        return value.within(DIGITS);
    }
    format!("~{}", brief_float(value.to_f64()).trim_start_matches('~'))
}

/// By how much a figure differs from that of the saved model, if it does and the two can be compared.
fn change(view: Viewpoint, figure_of: impl Fn(&Summary) -> Option<Exact>) -> Option<String> {
    if view.is_random() || view.results.linearized.is_some() {
        return None;
    }
    let before = view.state.analysis.baseline.as_ref()?;
    let after = &view.results.summary;
    let difference = figure_of(after)?.minus(figure_of(before)?).ok()?;
    if difference.is_zero() {
        return None;
    }
    let sign = if difference > Exact::ZERO { "+" } else { "-" };
    let size = difference.max(difference.negated());
    let size = figure(size, before.is_proved && after.is_proved);
    // The mark of a rounded value goes before the sign.
    Some(match size.strip_prefix('~') {
        Some(size) => format!(" (~{sign}{size})"),
        None => format!(" ({sign}{size})"),
    })
}
