//! The report of `advise`: the changes that raise the output most, and what can be saved.

use super::data::{CsvTable, Record, Value};
use super::document::{Block, Document, ROUNDING_NOTE, Table};
use super::{Report, Style, unit_of};
use crate::design::{Advice, Figure, Suggestion};
use crate::formats::setting::Setting;
use crate::model::Model;

pub struct AdviseReport<'a> {
    pub model: &'a Model,
    pub advice: &'a Advice,
}

impl Report for AdviseReport<'_> {
    fn document(&self, style: Style) -> Document {
        let advice = self.advice;
        let mut document = Document::default();
        document.sentence(self.opening(style));

        let mut table = Table::default()
            .figures(["output", "interval"])
            .words(["with"]);
        for gain in &advice.gains {
            table.push_row([
                style.gain(gain.gain),
                style.figure(gain.interval),
                what(gain, style),
            ]);
        }
        document.table(table);
        if let Some(best) = advice.gains.first() {
            let flags: Vec<String> = best.settings.iter().map(set_flag).collect();
            document.push(Block::Command {
                lead: "To try the first:".to_owned(),
                text: flags.join(" "),
            });
        }

        if !advice.savings.is_empty() {
            let cost = if self.is_simulated() {
                "for a loss of at most 0.1%"
            } else {
                "and the output stays the same"
            };
            document.push(Block::List {
                lead: format!("These will do, all together, {cost}:"),
                items: advice
                    .savings
                    .iter()
                    .map(|saving| saving.what.clone())
                    .collect(),
            });
        }
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let advice = self.advice;
        let savings = advice.savings.iter().map(|saving| {
            Record::new()
                .with("set", settings(saving))
                .with("what", saving.what.as_str())
        });
        Record::new()
            .with("interval", advice.interval)
            .and(Record::bounds(advice.interval))
            .with(
                "gains",
                Value::list(advice.gains.iter().map(suggestion_record)),
            )
            .with("savings", Value::list(savings))
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        let mut titles = vec!["kind", "set", "interval", "gain", "what", "pays_until"];
        if self.is_simulated() {
            titles.extend(["low", "high"]);
        }
        let gains = self.advice.gains.iter().map(|gain| csv_row("gain", gain));
        let savings = self
            .advice
            .savings
            .iter()
            .map(|saving| csv_row("saving", saving));
        CsvTable::with_titles(&titles, gains.chain(savings))
    }
}

impl AdviseReport<'_> {
    fn is_simulated(&self) -> bool {
        matches!(self.advice.interval, Figure::Simulated(_))
    }

    fn opening(&self, style: Style) -> String {
        let gains = &self.advice.gains;
        let today = if self.is_simulated() {
            "Simulated,"
        } else {
            "Today"
        };
        let interval = style.figure(self.advice.interval) + &unit_of(self.model);
        let outlook = if gains.is_empty() {
            "No change was found that shortens it."
        } else if gains.iter().all(Suggestion::is_joint) {
            "Several limits tie, so no single change helps. These do, made together:"
        } else {
            "Each of these was tried, and the best comes first:"
        };
        format!("{today} the interval is {interval}. {outlook}")
    }
}

/// The change in words and, for a time, how far cutting it keeps paying.
pub fn what(suggestion: &Suggestion, style: Style) -> String {
    let change = &suggestion.what;
    match suggestion.pays_until {
        None => change.clone(),
        Some((time, _)) if time.is_zero() => format!("{change} (any cut pays)"),
        Some((time, _)) => format!("{change} (pays down to {})", style.shown(time)),
    }
}

/// A setting as a flag, quoted for a shell where it needs that.
fn set_flag(setting: &Setting) -> String {
    let text = setting.to_string();
    let needs_no_quotes = text
        .chars()
        .all(|character| character.is_alphanumeric() || "._=/-".contains(character));
    if needs_no_quotes {
        format!("--set {text}")
    } else {
        format!("--set '{}'", text.replace('\'', "'\\''"))
    }
}

fn settings(suggestion: &Suggestion) -> Value<'_> {
    Value::list(suggestion.settings.iter().map(Setting::to_string))
}

fn suggestion_record(suggestion: &Suggestion) -> Record<'_> {
    Record::new()
        .with("set", settings(suggestion))
        .with("interval", suggestion.interval)
        .with("gain", suggestion.gain)
        .with("what", suggestion.what.as_str())
        .with("pays_until", suggestion.pays_until.map(|(time, _)| time))
        .and(Record::bounds(suggestion.interval))
}

fn csv_row<'a>(kind: &'a str, suggestion: &'a Suggestion) -> Record<'a> {
    Record::new()
        .with("kind", kind)
        .and(suggestion_record(suggestion))
}
