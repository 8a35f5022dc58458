//! The report of `advise`: the changes that raise the output most, and what can be saved.

use super::data::{CsvTable, Record, Value};
use super::document::{Block, Document, ROUNDING_NOTE, Table};
use super::{Phrases, Report, Style, unit_of};
use crate::design::{Advice, Suggestion};
use crate::evaluate::Figure;
use crate::evaluate::Remedy;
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

        document.table(self.gain_table(style));
        if let Some(best) = advice.gains.first() {
            document.push(Block::Command {
                lead: "To try the first:".to_owned(),
                text: set_flags(&best.settings),
            });
        }

        if !advice.savings.is_empty() {
            let cost = if !matches!(advice.interval, Figure::Exact(_)) {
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
            .and(lead_time_record(advice.lead_time))
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        let mut titles = vec!["kind", "set", "interval", "gain", "what", "pays_until"];
        if self.is_simulated() {
            titles.extend(["low", "high"]);
        }
        if self.advice.lead_time.is_some() {
            titles.push("lead_time");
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

    /// The changes that gain most, the best first.
    pub(super) fn gain_table(&self, style: Style) -> Table {
        let titles = if self.advice.lead_time.is_some() {
            ["change", "lead time"]
        } else {
            ["output", "interval"]
        };
        let mut table = Table::default().figures(titles).words(["with"]);
        for suggestion in &self.advice.gains {
            let (change, result) = match suggestion.lead_time {
                Some(lead_time) => (suggestion.gain.negated(), lead_time),
                None => (suggestion.gain, suggestion.interval),
            };
            table.push_row([
                style.gain(change),
                style.figure(result),
                what(suggestion, style),
            ]);
        }
        table
    }

    pub(super) fn opening(&self, style: Style) -> String {
        let gains = &self.advice.gains;
        let today = match self.advice.interval {
            Figure::Exact(_) => "Today",
            Figure::Measured(_) => "Measured,",
            Figure::Simulated(_) => "Simulated,",
        };
        let unit = unit_of(self.model);
        let situation = match self.advice.lead_time {
            Some(lead_time) => format!(
                "The arrivals set the output, so this goes by lead time. {today} it is {}{unit}.",
                style.figure(lead_time)
            ),
            None => format!(
                "{today} the interval is {}{unit}.",
                style.figure(self.advice.interval)
            ),
        };
        let outlook = if gains.is_empty() {
            "No change was found that shortens it."
        } else if gains.iter().all(Suggestion::is_joint) {
            "Several limits tie, so no single change helps. These do, made together:"
        } else {
            "Each of these was tried, and the best comes first:"
        };
        format!("{situation} {outlook}")
    }
}

/// The change in words and, for a time, how far cutting it keeps paying.
pub fn what(suggestion: &Suggestion, style: Style) -> String {
    let change = &suggestion.what;
    match suggestion.pays_until {
        None => change.clone(),
        Some(time) if time.is_zero() => format!("{change} (any cut pays)"),
        Some(time) => format!("{change} (pays down to {})", style.shown(time)),
    }
}

/// Settings as flags that can be pasted into a shell.
fn set_flags(settings: &[Setting]) -> String {
    let flags: Vec<String> = settings.iter().map(set_flag).collect();
    flags.join(" ")
}

/// What letting uneven cycles overtake each other would give.
pub fn overtaking_hint(model: &Model, remedy: &Remedy) -> String {
    let nodes = Phrases {
        model,
        exact: false,
    }
    .names(&remedy.nodes);
    format!(
        "the cycles of {nodes} finish in order, so a short one waits for a long one; {}",
        effect_of(model, remedy)
    )
}

/// What the piece that stays in each automatic machine of a round would give.
pub fn standard_stock_hint(model: &Model, remedy: &Remedy) -> String {
    let nodes = Phrases {
        model,
        exact: false,
    }
    .names(&remedy.nodes);
    format!(
        "no piece stays in {nodes} while the operator walks on, so the round waits there; {}",
        effect_of(model, remedy)
    )
}

fn effect_of(model: &Model, remedy: &Remedy) -> String {
    let say = Phrases {
        model,
        exact: false,
    };
    let today = say.duration(remedy.today.into());
    let interval = say.duration(remedy.interval.into());
    format!(
        "at the mean times the interval is {today}, and would be {interval} with {}",
        set_flags(&remedy.settings)
    )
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
        .with("pays_until", suggestion.pays_until)
        .and(Record::bounds(suggestion.interval))
        .and(lead_time_record(suggestion.lead_time))
}

/// The field `lead_time`, which only advice that goes by lead time has.
fn lead_time_record<'a>(lead_time: Option<Figure>) -> Record<'a> {
    match lead_time {
        Some(lead_time) => Record::new().with("lead_time", lead_time),
        None => Record::new(),
    }
}

fn csv_row<'a>(kind: &'a str, suggestion: &'a Suggestion) -> Record<'a> {
    Record::new()
        .with("kind", kind)
        .and(suggestion_record(suggestion))
}
