//! The report of `learn`: how far the learned model can be trusted.

use super::data::{CsvTable, Record, Value};
use super::document::{Document, Table};
use super::style::{float_percent, measured};
use super::{Report, Style};
use crate::design::{Learned, LogFigures, StationComparison};
use crate::text::counted;

/// With more of the lead time unexplained than this, a model cannot tell what a change would do.
const MOSTLY_UNEXPLAINED: f64 = 0.5;

pub struct LearnReport<'a>(pub &'a Learned);

impl Report for LearnReport<'_> {
    fn document(&self, _: Style) -> Document {
        let learned = self.0;
        let mut document = Document::default();
        document.sentences(self.verdict());
        document.table(self.comparison());
        document.table(self.stations());
        let unit = learned
            .unit
            .map_or(String::new(), |it| format!(" Times are in {it}."));
        document.sentence(format!(
            "The log has {} in {}.{unit} The model's figures are simulated.",
            counted(learned.items, "item"),
            counted(learned.rows, "row")
        ));
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let learned = self.0;
        let log = Record::new()
            .with("rows", learned.rows as u64)
            .with("items", learned.items as u64)
            .with("elapsed", Value::measured(learned.elapsed))
            .and(figures_record(&learned.in_log));
        Record::new()
            .with("unit", learned.unit)
            .with("unexplained", Value::measured(learned.unexplained))
            .with("log", log)
            .with("model", figures_record(&learned.in_model))
            .with(
                "stations",
                Value::list(learned.stations.iter().map(station_record)),
            )
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.0.stations.iter().map(station_record))
    }
}

impl LearnReport<'_> {
    fn verdict(&self) -> Vec<String> {
        let unexplained = self.0.unexplained;
        if unexplained == 0.0 {
            return vec!["Work and queues explain all of the lead time in the log.".to_owned()];
        }
        let mut sentences = vec![format!(
            "Work and queues explain {:.0}% of the lead time in the log. The other {:.0}% is \
             waiting for something that the log does not show, and the model has it as delays.",
            100.0 * (1.0 - unexplained),
            100.0 * unexplained
        )];
        if unexplained > MOSTLY_UNEXPLAINED {
            sentences.push("So the model cannot tell what one more machine would do.".to_owned());
        }
        sentences
    }

    fn comparison(&self) -> Table {
        let log = &self.0.in_log;
        let model = &self.0.in_model;
        let mut table = Table::default().words(["figure"]).figures(["log", "model"]);
        for (name, real, modelled) in [
            ("interval", log.interval, model.interval),
            ("lead time", log.lead_time, model.lead_time),
            ("half within", log.median_lead_time, model.median_lead_time),
            ("95% within", log.lead_time_95, model.lead_time_95),
        ] {
            table.push_row([name.to_owned(), rough(real), rough(modelled)]);
        }
        table
    }

    fn stations(&self) -> Table {
        let mut table = Table::default()
            .words(["step"])
            .figures(["visits", "time", "machines", "busy", "wait", "in model"]);
        for station in &self.0.stations {
            table.push_row([
                station.name.clone(),
                station.visits.to_string(),
                rough(station.time),
                station.machines.to_string(),
                float_percent(station.busy),
                rough(station.wait),
                rough(station.model_wait),
            ]);
        }
        table
    }
}

/// A log supports about three digits.
fn rough(value: f64) -> String {
    measured(format!("{value:.2e}").parse().unwrap_or(value))
}

fn figures_record(figures: &LogFigures) -> Record<'_> {
    Record::new()
        .with("interval", Value::measured(figures.interval))
        .with("lead_time", Value::measured(figures.lead_time))
        .with("p50", Value::measured(figures.median_lead_time))
        .with("p95", Value::measured(figures.lead_time_95))
}

fn station_record(station: &StationComparison) -> Record<'_> {
    Record::new()
        .with("name", station.name.as_str())
        .with("visits", station.visits as u64)
        .with("time", Value::measured(station.time))
        .with("machines", station.machines)
        .with("busy", Value::measured(station.busy))
        .with("wait", Value::measured(station.wait))
        .with("model_wait", Value::measured(station.model_wait))
}
