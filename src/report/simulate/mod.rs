//! The report of `simulate`: what chance takes away, beside the answer at the mean times.
//!
//! - This file has the parts that are the same for every model.
//! - `line` and `plant` each add the [`Details`] of their kind of model.
//! - `odds` has the answers to `--items` and `--until`.

mod line;
mod odds;
mod plant;

use super::amount::Amount;
use super::data::{CsvTable, Places, Record, Value};
use super::document::{Document, Table};
use super::phrases::Phrases;
use super::style::float_percent;
use super::{Report, Style, demand};
use crate::model::{Model, NodeId};
use crate::simulation::{Estimate, Forecast, LongRun};
use crate::time::{Time, brief_float};
use line::LineDetails;
use plant::PlantDetails;

/// `simulate` has no `--exact`.
const ROUNDING_NOTE: &str = "~ marks a rounded value.";

pub struct SimulateReport<'a> {
    model: &'a Model,
    forecast: &'a Forecast,
    /// The interval if nothing varied.
    at_means: Amount,
    details: Box<dyn Details + 'a>,
}

/// The parts of the report that differ between a line and a plant.
trait Details {
    fn limit_sentences(&self, say: Phrases) -> Vec<String>;
    fn growing_queues(&self, say: Phrases) -> Option<String>;
    fn tables(&self) -> Vec<Table>;
    fn bottlenecks(&self) -> Value<'_>;
    /// A node's fields `busy`, `blocked`, `idle` and `down`.
    fn shares_record(&self, node: NodeId) -> Record<'_>;
    /// The fields with which a node's row ends.
    fn last_fields(&self, node: NodeId) -> Record<'_>;
    fn queue_records(&self) -> Value<'_>;
    /// The fields `resources`, `products` and `yield`.
    fn totals(&self) -> Record<'_>;
}

impl Report for SimulateReport<'_> {
    fn document(&self, _: Style) -> Document {
        let say = Phrases {
            model: self.model,
            exact: false,
        };
        let mut sentences = vec![self.output(say)];
        sentences.extend(demand::sentences(say, self.interval()));
        sentences.push(self.cost_of_chance(say));
        sentences.extend(self.details.limit_sentences(say));
        sentences.extend(self.work_in_progress(say));
        sentences.extend(say.reentry());
        sentences.extend(self.details.growing_queues(say));
        sentences.extend(odds::sentences(say, self.forecast));

        let mut document = Document::default();
        document.sentences(sentences);
        for table in self.details.tables() {
            document.table(table);
        }
        if self.forecast.is_random {
            document.sentence(self.method());
        }
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let model = self.model;
        let run = self.run();
        let nodes = model
            .nodes()
            .map(|node| self.node_record(node).and(self.details.last_fields(node)));
        let sources = run.source_figures.iter().map(|source| {
            Record::new()
                .with("name", model.name(source.node))
                .with("wip", source.under_way.map(|figures| figures.wip))
                .with(
                    "lead_time",
                    source.under_way.map(|figures| figures.lead_time),
                )
        });
        Record::new()
            .with("final", model.name(model.final_node()))
            .with("unit", model.unit())
            .with("seed", self.forecast.effort.seed)
            .with("cycles", run.cycles)
            .with("warm_up", run.warm_up)
            .with("precise", !self.forecast.is_cut_short())
            .with("interval", run.interval)
            .with(
                "throughput",
                Amount::Estimated(run.interval).items_in(Time::ONE),
            )
            .with("at_means", Record::new().with("interval", self.at_means))
            .with("bottlenecks", self.details.bottlenecks())
            .and(odds::json(model, self.forecast))
            .with("nodes", Value::rows(nodes))
            .with("queues", self.details.queue_records())
            .with("sources", Value::rows(sources))
            .and(self.details.totals())
            .with("demand", demand::record(model, self.interval()))
            .into()
    }

    /// The figures of the whole model stand in the row of its final node.
    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.model.nodes().map(|node| {
            let is_final = node == self.model.final_node();
            let mut row = self.node_record(node);
            row.add("interval", estimate_cells(self.run().interval, is_final));
            if let Some(answer) = self.forecast.time_for_items {
                row.add("time_for_items", estimate_cells(answer.odds.mean, is_final));
            }
            if let Some(answer) = self.forecast.items_by_time {
                row.add("items_until", estimate_cells(answer.odds.mean, is_final));
            }
            row.and(self.details.last_fields(node))
        }))
    }
}

impl<'a> SimulateReport<'a> {
    pub fn new(model: &'a Model, forecast: &'a Forecast, at_means: Amount) -> Self {
        let run = &forecast.long_run;
        let places = places_of(forecast);
        let details: Box<dyn Details> = match &run.plant {
            Some(plant) => Box::new(PlantDetails::new(model, run, plant, places)),
            None => Box::new(LineDetails { model, run, places }),
        };
        Self {
            model,
            forecast,
            at_means,
            details,
        }
    }

    fn run(&self) -> &LongRun {
        &self.forecast.long_run
    }

    fn interval(&self) -> Amount {
        if self.forecast.is_random {
            Amount::Estimated(self.run().interval)
        } else {
            self.at_means
        }
    }

    fn output(&self, say: Phrases) -> String {
        let last = say.name(self.model.final_node());
        let every = say.duration(self.interval());
        if self.forecast.is_random {
            let rate = say.output_rate(self.interval());
            return format!("Simulated, {last} finishes an item every {every}, or {rate}.");
        }
        let line = say.line_or_plant();
        let kind = if matches!(self.at_means, Amount::Proved(_)) {
            "exact"
        } else {
            "measured"
        };
        format!(
            "Nothing in this {line} is random, so these are its {kind} figures: {last} finishes an item every {every}."
        )
    }

    fn cost_of_chance(&self, say: Phrases) -> String {
        if !self.forecast.is_random {
            return "--cv 20% shows what it would do if its times varied.".to_owned();
        }
        let interval = self.run().interval;
        let at_means = self.at_means.to_f64();
        // Where items compete, a fixed rhythm can be an unlucky one that chance breaks up.
        let is_faster = self.model.is_plant() && at_means > interval.high + interval.margin();
        let effect = if at_means < interval.low {
            format!(
                "chance takes away {} of the output",
                float_percent(1.0 - at_means / interval.mean)
            )
        } else if is_faster {
            format!(
                "here chance adds {} to the output",
                float_percent(at_means / interval.mean - 1.0)
            )
        } else {
            "chance takes away nothing that can be measured".to_owned()
        };
        format!(
            "If nothing varied it would be every {}: {effect}.",
            say.duration(self.at_means)
        )
    }

    /// The work in progress and the lead time of the source whose items take longest.
    fn work_in_progress(&self, say: Phrases) -> Option<String> {
        let (source, under_way) = self.run().slowest_source()?;
        Some(say.work_in_progress(
            source,
            Amount::Estimated(under_way.wip),
            Amount::Estimated(under_way.lead_time),
        ))
    }

    /// How the figures were found.
    fn method(&self) -> String {
        let LongRun {
            cycles, warm_up, ..
        } = self.run();
        let seed = self.forecast.effort.seed;
        format!(
            "From {cycles} simulated cycles with the seed {seed}, leaving out the first {warm_up} of each run. \
             ± gives the 95% confidence interval."
        )
    }

    fn node_record(&self, node: NodeId) -> Record<'_> {
        let impact = Value::Float(self.run().nodes[node].impact, places_of(self.forecast));
        Record::new()
            .with("name", self.model.name(node))
            .and(self.details.shares_record(node))
            .with("impact", impact)
    }
}

/// The decimal places of a figure that has no confidence interval of its own, such as a share of the time.
fn places_of(forecast: &Forecast) -> Places {
    if forecast.is_random {
        Places::Exactly(3)
    } else {
        Places::AtMost(9)
    }
}

/// The three cells of an estimate in CSV, which are empty unless it `is_shown`.
fn estimate_cells<'a>(estimate: Estimate, is_shown: bool) -> Value<'a> {
    if is_shown {
        return estimate.into();
    }
    Record::new()
        .with("mean", Value::Null)
        .with("low", Value::Null)
        .with("high", Value::Null)
        .into()
}

/// The note for a run that was cut short, with what it lacks.
pub fn shortfall(forecast: &Forecast) -> String {
    let percentage = |share: f64| brief_float((share * 1e6).round() / 1e4);
    let interval = forecast.long_run.interval;
    let wanted = forecast.effort.precision;
    let lack = if forecast.long_run.is_precise {
        "so the odds are less precise than was asked for".to_owned()
    } else if interval.is_within(wanted) {
        "perhaps before it had warmed up or its lead time was precise".to_owned()
    } else {
        let reached = percentage(interval.margin() / interval.mean);
        let wanted = percentage(wanted);
        format!(
            "at a precision of {reached}% where {wanted}% was asked for, and perhaps before it had warmed up"
        )
    };
    format!("stopped early, {lack}; --time-limit gives it more time")
}
