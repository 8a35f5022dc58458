//! The report of `compare`: a sentence and a column for each scenario.

use super::data::{CsvTable, Record, Value};
use super::document::{Document, ROUNDING_NOTE, Table};
use super::{Amount, Phrases, Report, Style, short_name};
use crate::design::{Equipment, ScenarioResult, Scenarios};
use crate::evaluate::{Figure, Outcome};
use crate::model::Model;
use crate::simulation::Estimate;
use crate::text::listed;

const SIMULATED_NOTE: &str = "Figures with ± are simulated, and that is their 95% confidence interval. \
    A change in output comes from runs of both models with the same random numbers.";
const MEASURED_NOTE: &str =
    "A plant here was not seen to repeat, so its figures are measured and not proved.";

pub struct CompareReport<'a> {
    /// The first model. All times are in its unit.
    pub base: &'a Model,
    pub scenarios: &'a Scenarios,
}

impl Report for CompareReport<'_> {
    fn document(&self, style: Style) -> Document {
        let results = &self.scenarios.results;
        let mut document = Document::default();
        document.sentences(
            results[1..]
                .iter()
                .map(|result| self.verdict(result, style)),
        );
        document.table(self.table(style));
        if self.scenarios.is_simulated {
            document.sentence(SIMULATED_NOTE);
        }
        let mut outcomes = results.iter().filter_map(|result| result.outcome.as_ref());
        if outcomes.any(|outcome| matches!(outcome.interval, Figure::Measured(_))) {
            document.sentence(MEASURED_NOTE);
        }
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let scenarios = self
            .scenarios
            .results
            .iter()
            .map(|result| self.record(result, |figure| self.json_value(figure)));
        Record::new()
            .with("unit", self.base.unit())
            .with("scenarios", Value::rows(scenarios))
            .into()
    }

    /// Each figure is one cell. Only the gain has its bounds, which come last.
    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.scenarios.results.iter().map(|result| {
            let row = self.record(result, Value::from);
            match result.gain {
                Some(gain @ Figure::Simulated(_)) => row.and(Record::bounds(gain)),
                _ if self.scenarios.is_simulated => {
                    row.with("low", Value::Null).with("high", Value::Null)
                }
                _ => row,
            }
        }))
    }
}

impl CompareReport<'_> {
    fn base_result(&self) -> &ScenarioResult {
        &self.scenarios.results[0]
    }

    fn verdict(&self, result: &ScenarioResult, style: Style) -> String {
        let effect = match (result.is_better, result.gain) {
            _ if result.outcome.is_none() => "deadlocks".to_owned(),
            (Some(true), Some(gain)) => format!("is better, with {} output", style.gain(gain)),
            (Some(false), Some(gain)) => format!("is worse, with {} output", style.gain(gain)),
            (Some(true), None) => "is better".to_owned(),
            (Some(false), None) => "is worse".to_owned(),
            (None, Some(Figure::Exact(_)) | None) => "has the same output".to_owned(),
            (None, Some(_)) => "shows no clear difference in output".to_owned(),
        };
        let changes = if result.changes.is_empty() {
            "Nothing in it differs from the base.".to_owned()
        } else {
            format!("In it, {}.", listed(result.changes.iter()))
        };
        format!("{} {effect}. {changes}", short_name(&result.name))
    }

    fn table(&self, style: Style) -> Table {
        let results = &self.scenarios.results;
        let mut table = Table::default()
            .words([""])
            .figures(results.iter().map(|result| short_name(&result.name)));
        let mut add_row = |title: &str, cell: &dyn Fn(&ScenarioResult) -> Option<String>| {
            let cells = results
                .iter()
                .map(|result| cell(result).unwrap_or_default());
            table.push_row([title.to_owned()].into_iter().chain(cells));
        };
        let say = Phrases {
            model: self.base,
            exact: style.exact,
        };
        let span = say.usual_span();

        add_row(
            &format!("output {}", span.words),
            &|result| match &result.outcome {
                Some(outcome) => Some(
                    Amount::from(outcome.interval)
                        .items_in(span.length)?
                        .shown(style.exact),
                ),
                None => Some("deadlock".to_owned()),
            },
        );
        add_row("  change", &|result| {
            Some(style.gain(self.unless_base(result)?.gain?))
        });
        add_row("interval", &|result| {
            Some(say.duration(result.outcome.as_ref()?.interval.into()))
        });
        add_row("lead time", &|result| {
            Some(say.duration(result.outcome.as_ref()?.lead_time?.into()))
        });
        add_row("  change", &|result| {
            Some(style.gain(self.change_of(result, |outcome| outcome.lead_time)?))
        });
        add_row("work in progress", &|result| {
            Some(style.figure(result.outcome.as_ref()?.wip?))
        });
        add_row("  change", &|result| {
            Some(style.gain(self.change_of(result, |outcome| outcome.wip)?))
        });
        add_row("limit", &|result| {
            Some(listed(result.outcome.as_ref()?.bottlenecks.iter()))
        });
        add_row("machines", &|result| {
            Some(self.count(result, |equipment| equipment.machines))
        });
        add_row("people", &|result| {
            Some(self.count(result, |equipment| equipment.people))
        });
        add_row("buffer places", &|result| {
            Some(self.count(result, |equipment| equipment.places))
        });
        table
    }

    /// The base has no change of its own.
    fn unless_base<'r>(&self, result: &'r ScenarioResult) -> Option<&'r ScenarioResult> {
        if std::ptr::eq(result, self.base_result()) {
            None
        } else {
            Some(result)
        }
    }

    /// The relative change of one figure against the base.
    fn change_of(
        &self,
        result: &ScenarioResult,
        pick: fn(&Outcome) -> Option<Figure>,
    ) -> Option<Figure> {
        let before = pick(self.base_result().outcome.as_ref()?)?;
        let after = pick(self.unless_base(result)?.outcome.as_ref()?)?;
        if before.to_f64() == 0.0 {
            None
        } else {
            Some(after.relative_to(before))
        }
    }

    /// A count and, if it differs from that of the base, by how much: "5 (+1)".
    fn count(&self, result: &ScenarioResult, pick: fn(Equipment) -> u64) -> String {
        let count = pick(result.equipment);
        match i128::from(count) - i128::from(pick(self.base_result().equipment)) {
            0 => count.to_string(),
            change => format!("{count} ({change:+})"),
        }
    }

    /// If any scenario is simulated, every figure has bounds, so that a program finds one shape in all of them.
    fn json_value<'a>(&self, figure: Figure) -> Value<'a> {
        match figure {
            Figure::Exact(number) if self.scenarios.is_simulated => {
                Estimate::certain(number.to_f64()).into()
            }
            _ => Amount::from(figure).into(),
        }
    }

    fn record<'a>(
        &self,
        result: &'a ScenarioResult,
        value_of: impl Fn(Figure) -> Value<'a>,
    ) -> Record<'a> {
        let outcome = result.outcome.as_ref();
        let figure = |pick: fn(&Outcome) -> Option<Figure>| outcome.and_then(pick).map(&value_of);
        let bottlenecks = outcome.map_or(&[][..], |outcome| &outcome.bottlenecks);
        Record::new()
            .with("name", result.name.as_str())
            .with(
                "changes",
                Value::list(result.changes.iter().map(String::as_str)),
            )
            .with("interval", figure(|outcome| Some(outcome.interval)))
            .with("throughput", figure(|outcome| outcome.interval.inverse()))
            .with("wip", figure(|outcome| outcome.wip))
            .with("lead_time", figure(|outcome| outcome.lead_time))
            .with(
                "bottlenecks",
                Value::list(bottlenecks.iter().map(String::as_str)),
            )
            .with("deadlock", outcome.is_none())
            .with("gain", result.gain.map(&value_of))
            .with("better", result.is_better)
            .with("machines", result.equipment.machines)
            .with("people", result.equipment.people)
            .with("places", result.equipment.places)
    }
}
