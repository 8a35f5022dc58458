//! The report of `advise`.

use std::io::{self, Write};

use super::data::{self, Record, Value};
use super::style::{Layout, Style, unit_of};
use super::table::Align::{Left, Right};
use super::table::Page;
use super::{csv, json};
use crate::design::{Advice, Figure, Suggestion};
use crate::formats::setting::Setting;
use crate::model::Model;
use crate::time::Time;

pub fn write(out: &mut dyn Write, model: &Model, advice: &Advice, style: Style) -> io::Result<()> {
    let record = |it: &Suggestion, is_gain: bool| -> Record {
        let mut record = vec![(
            "set",
            it.settings
                .iter()
                .map(ToString::to_string)
                .collect::<Value>(),
        )];
        record.extend(
            [("interval", it.interval.into()), ("gain", it.gain.into())]
                .into_iter()
                .filter(|_| is_gain),
        );
        record.push(("what", it.what.clone().into()));
        record.extend(is_gain.then(|| ("pays_until", it.pays_until.map(|(time, _)| time).into())));
        record.extend(data::bounds(it.interval).into_iter().filter(|_| is_gain));
        record
    };
    match style.layout {
        Layout::Table => table(out, model, advice, style),
        Layout::Csv => {
            let titles = [
                "kind",
                "set",
                "interval",
                "gain",
                "what",
                "pays_until",
                "low",
                "high",
            ];
            let titles = &titles[..6 + data::bounds(advice.interval).len()];
            let all = advice
                .gains
                .iter()
                .map(|it| ("gain", it))
                .chain(advice.savings.iter().map(|it| ("saving", it)));
            let row = |(kind, it): (&'static str, _)| {
                [("kind", kind.into())]
                    .into_iter()
                    .chain(record(it, true))
                    .collect()
            };
            csv::write_under(out, style.exact, titles, all.map(row))
        }
        Layout::Json => {
            let mut whole = vec![("interval", advice.interval.into())];
            whole.extend(data::bounds(advice.interval));
            whole.push((
                "gains",
                advice.gains.iter().map(|it| record(it, true)).collect(),
            ));
            whole.push((
                "savings",
                advice.savings.iter().map(|it| record(it, false)).collect(),
            ));
            json::write(out, style.exact, whole)
        }
    }
}

/// The change and, for a time, how far cutting it keeps paying.
pub fn what(suggestion: &Suggestion, style: Style) -> String {
    let until = |(time, _): (Time, Time)| {
        if time.is_zero() {
            " (any cut pays)".to_owned()
        } else {
            format!(" (pays down to {})", style.shown(time))
        }
    };
    suggestion.what.clone() + &suggestion.pays_until.map(until).unwrap_or_default()
}

/// As a shell takes it.
fn flags(settings: &[Setting]) -> String {
    let is_plain = |text: &str| {
        text.chars()
            .all(|c| c.is_alphanumeric() || "._=/-".contains(c))
    };
    let flag = |text: String| {
        if is_plain(&text) {
            format!("--set {text}")
        } else {
            format!("--set '{}'", text.replace('\'', "'\\''"))
        }
    };
    settings
        .iter()
        .map(|it| flag(it.to_string()))
        .collect::<Vec<_>>()
        .join(" ")
}

fn table(out: &mut dyn Write, model: &Model, advice: &Advice, style: Style) -> io::Result<()> {
    let (mut page, is_simulated) = (
        Page::new(out),
        matches!(advice.interval, Figure::Simulated(_)),
    );
    let today = format!(
        "{} the interval is {}{}.",
        if is_simulated { "Simulated," } else { "Today" },
        style.figure(advice.interval),
        unit_of(model)
    );
    let lead = match advice.gains.first() {
        None => "No change was found that shortens it.",
        Some(_) if advice.gains.iter().all(|it| it.is_joint()) => {
            "Several limits tie, so no single change helps. These do, made together:"
        }
        Some(_) => "Each of these was tried, and the best comes first:",
    };
    page.sentences([format!("{today} {lead}")])?;
    if let Some(best) = advice.gains.first() {
        let row = |it: &Suggestion| {
            [
                style.gain(it.gain),
                style.figure(it.interval),
                what(it, style),
            ]
        };
        page.table(
            [("output", Right), ("interval", Right), ("with", Left)],
            advice.gains.iter().map(row),
        )?;
        page.drawing([format!("To try the first: {}", flags(&best.settings))])?;
    }
    if !advice.savings.is_empty() {
        let cost = if is_simulated {
            "for a loss of at most 0.1%"
        } else {
            "and the output stays the same"
        };
        page.sentences([format!("These will do, all together, {cost}:")])?;
        advice
            .savings
            .iter()
            .try_for_each(|it| page.line(&format!("  {}", it.what)))?;
    }
    page.finish()
}
