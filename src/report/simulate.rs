//! The report of `simulate`: what chance takes away, beside the exact answer.

use super::data::{CsvTable, Places, Record, Value};
use super::document::{Document, Table};
use super::phrases::Phrases;
use super::style::{estimate, float_percent, to_digits_of};
use super::{Report, Style, unit_of};
use crate::analysis::Analysis;
use crate::model::{Model, NodeId};
use crate::simulation::{Estimate, Forecast, LongRun, Odds, OutputLimit, QueueFigures};
use crate::text::{counted, listed};
use crate::time::{Time, brief_float};

/// `simulate` has no `--exact`.
const ROUNDING_NOTE: &str = "~ marks a rounded value.";

pub struct SimulateReport<'a> {
    /// The analysis of the line at its mean times.
    pub at_means: &'a Analysis,
    pub forecast: &'a Forecast,
}

impl Report for SimulateReport<'_> {
    fn document(&self, _: Style) -> Document {
        let forecast = self.forecast;
        let mut sentences = if forecast.is_random {
            self.output()
        } else {
            self.nothing_is_random()
        };
        sentences.extend(self.bottlenecks());
        sentences.extend(self.work_in_progress());
        sentences.extend(self.growing_queues());
        sentences.extend(
            forecast
                .time_for_items
                .map(|answer| time_for_items(self.say(), answer.count, answer.odds)),
        );
        sentences.extend(
            forecast
                .items_by_time
                .map(|answer| items_by_time(self.say(), answer.time, answer.odds)),
        );

        let mut document = Document::default();
        document.sentences(sentences);
        document.table(self.node_table());
        document.table(self.queue_table());
        if forecast.is_random {
            document.sentence(self.method());
        }
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let model = self.model();
        let run = self.run();
        let throughput = (run.interval.mean > 0.0).then(|| run.interval.inverse());
        let mut report = Record::new()
            .with("final", model.name(model.final_node()))
            .with("unit", model.unit())
            .with("seed", self.forecast.effort.seed)
            .with("cycles", run.cycles)
            .with("warm_up", run.warm_up)
            .with("precise", !self.forecast.is_cut_short())
            .with("interval", run.interval)
            .with("throughput", throughput)
            .with(
                "at_means",
                Record::new().with("interval", self.at_means.rates.output_interval()),
            )
            .with("bottlenecks", Value::names(model, &run.bottlenecks()));
        if let Some(answer) = self.forecast.time_for_items {
            let odds = answer.odds;
            let order = Record::new()
                .with("count", answer.count)
                .with("time", odds.mean);
            report.add(
                "items",
                order.and(percentiles(&odds, Places::of(odds.mean))),
            );
        }
        if let Some(answer) = self.forecast.items_by_time {
            let odds = answer.odds;
            let order = Record::new()
                .with("time", answer.time)
                .with("count", odds.mean);
            report.add("until", order.and(percentiles(&odds, Places::Exactly(0))));
        }

        let nodes = model.nodes().map(|node| self.node_record(node));
        let queues = run.queues.iter().map(|queue| self.queue_record(queue));
        let sources = run.source_figures.iter().map(|source| {
            Record::new()
                .with("name", model.name(source.node))
                .with("wip", source.under_way.map(|figures| figures.wip))
                .with(
                    "lead_time",
                    source.under_way.map(|figures| figures.lead_time),
                )
        });
        report
            .with("nodes", Value::rows(nodes))
            .with("queues", Value::rows(queues))
            .with("sources", Value::rows(sources))
            .into()
    }

    /// The figures of the whole line stand in the row of its final node.
    fn csv(&self) -> CsvTable<'_> {
        let model = self.model();
        CsvTable::new(model.nodes().map(|node| {
            let is_final = node == model.final_node();
            let mut row = self.node_record(node);
            row.add("interval", estimate_cells(self.run().interval, is_final));
            if let Some(answer) = self.forecast.time_for_items {
                row.add("time_for_items", estimate_cells(answer.odds.mean, is_final));
            }
            if let Some(answer) = self.forecast.items_by_time {
                row.add("items_until", estimate_cells(answer.odds.mean, is_final));
            }
            row
        }))
    }
}

impl SimulateReport<'_> {
    fn model(&self) -> &Model {
        &self.at_means.model
    }

    fn run(&self) -> &LongRun {
        &self.forecast.long_run
    }

    fn say(&self) -> Phrases<'_> {
        Phrases {
            model: self.model(),
            exact: false,
        }
    }

    fn nothing_is_random(&self) -> Vec<String> {
        let last = self.say().name(self.model().final_node());
        let every = self.say().time(self.at_means.rates.output_interval());
        vec![
            format!(
                "Nothing in this line is random, so these are its exact figures: {last} finishes an item every {every}."
            ),
            "--cv 20% shows what it would do if its times varied.".to_owned(),
        ]
    }

    fn output(&self) -> Vec<String> {
        let say = self.say();
        let interval = self.run().interval;
        let last = say.name(self.model().final_node());
        let every = estimate(interval) + &unit_of(self.model());
        let span = say.usual_span();
        let rate = estimate(interval.inverse().scaled(span.length.to_f64()));

        let at_means = self.at_means.rates.output_interval();
        let loss = if at_means.to_f64() < interval.low {
            format!(
                "{} of the output",
                float_percent(1.0 - at_means.to_f64() / interval.mean)
            )
        } else {
            "nothing that can be measured".to_owned()
        };
        vec![
            format!(
                "Simulated, {last} finishes an item every {every}, or {rate} {}.",
                span.words
            ),
            format!(
                "If nothing varied it would be every {}: chance takes away {loss}.",
                say.time(at_means)
            ),
        ]
    }

    fn bottlenecks(&self) -> Option<String> {
        let bottlenecks = self.run().bottlenecks();
        let impacts = bottlenecks
            .iter()
            .map(|&node| self.run().nodes[node].impact);
        let impact = impacts.reduce(f64::max)?;
        let names = self.say().names(&bottlenecks);
        let is_one = bottlenecks.len() == 1;
        Some(match self.run().limit {
            OutputLimit::ByImpact if is_one => {
                format!("{names} matters most: 1% faster there gives {impact:.2}% more output.")
            }
            OutputLimit::ByImpact => format!(
                "{names} matter most: 1% faster at one of them gives up to {impact:.2}% more output."
            ),
            OutputLimit::Paces if is_one => format!("The pace of {names} sets the output."),
            OutputLimit::Paces => format!("The paces of {names} set the output."),
            OutputLimit::Tie => format!(
                "{names} are equally slow: the output rises only if all of them get faster."
            ),
        })
    }

    /// The work in progress and the lead time of the source whose items take longest.
    fn work_in_progress(&self) -> Option<String> {
        let (source, under_way) = self.run().slowest_source()?;
        let source = self.say().name(source);
        let wip = estimate(under_way.wip);
        let lead_time = estimate(under_way.lead_time) + &unit_of(self.model());
        Some(format!(
            "Work in progress from {source} averages {wip} items, with a lead time of {lead_time}."
        ))
    }

    fn growing_queues(&self) -> Option<String> {
        let mut edges = Vec::new();
        for queue in &self.run().queues {
            if queue.is_growing {
                edges.push(
                    self.say()
                        .edge(self.model().producer(queue.inlet), queue.inlet.node),
                );
            }
        }
        if edges.is_empty() {
            return None;
        }
        let edges = listed(edges.iter());
        Some(format!(
            "There is no steady state for the queue {edges}: it grows without bound. A `buffer` or a `wip` would hold it."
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

    /// The nodes that take time, or that limit the output in another way.
    fn node_table(&self) -> Table {
        let model = self.model();
        let mut table = Table::default()
            .words(["node"])
            .figures(["busy", "down", "blocked", "idle", "impact"]);
        for node in model.nodes() {
            let figures = &self.run().nodes[node];
            if model.rule(node).kind.takes_time() || figures.impact > 0.0 {
                let mut row = vec![model.name(node).to_owned()];
                row.extend(match figures.time_shares() {
                    Some(shares) => {
                        [shares.busy, shares.down, shares.blocked, shares.idle].map(float_percent)
                    }
                    None => Default::default(),
                });
                row.push(format!("{:.2}", figures.impact));
                table.push_row(row);
            }
        }
        table
    }

    /// The queues in which an item ever waits.
    fn queue_table(&self) -> Table {
        let model = self.model();
        let mut table = Table::default()
            .words(["queue from", "to"])
            .figures(["mean", "max"]);
        for queue in &self.run().queues {
            if queue.longest == Some(0) {
                continue;
            }
            let mean = match queue.mean {
                Some(mean) => format!("{mean:.2}"),
                None if queue.is_growing => "grows".to_owned(),
                None => "?".to_owned(),
            };
            let longest = queue
                .longest
                .map(|longest| longest.to_string())
                .unwrap_or_default();
            table.push_row([
                model.name(model.producer(queue.inlet)),
                model.name(queue.inlet.node),
                &mean,
                &longest,
            ]);
        }
        table
    }

    /// A figure that has no confidence interval of its own, such as a share of the time.
    fn float(&self, value: f64) -> Value<'_> {
        let places = if self.forecast.is_random {
            Places::Exactly(3)
        } else {
            Places::AtMost(9)
        };
        Value::Float(value, places)
    }

    fn node_record(&self, node: NodeId) -> Record<'_> {
        let figures = &self.run().nodes[node];
        let shares = figures.time_shares();
        Record::new()
            .with("name", self.model().name(node))
            .with("busy", shares.map(|shares| self.float(shares.busy)))
            .with("blocked", shares.map(|shares| self.float(shares.blocked)))
            .with("idle", shares.map(|shares| self.float(shares.idle)))
            .with("down", shares.map(|shares| self.float(shares.down)))
            .with("impact", self.float(figures.impact))
    }

    fn queue_record(&self, queue: &QueueFigures) -> Record<'_> {
        Record::edge(self.model(), queue.inlet)
            .with("mean", queue.mean.map(|mean| self.float(mean)))
            .with("max", queue.longest)
            .with("growing", queue.is_growing)
    }
}

/// The answer to `--items`.
fn time_for_items(say: Phrases, count: u64, odds: Odds) -> String {
    let mut chances = Vec::new();
    for percent in [50, 90, 95] {
        if let Some(time) = odds.percentile(percent) {
            chances.push(format!("{percent}% by {}", to_digits_of(odds.mean, time)));
        }
    }
    let items = counted(count, "item");
    let mean = estimate(odds.mean) + &unit_of(say.model);
    format!(
        "Making {items} takes {mean} on average. {}",
        the_odds(&chances, &odds)
    )
}

/// The answer to `--until`.
fn items_by_time(say: Phrases, time: Time, odds: Odds) -> String {
    let mut chances = Vec::new();
    for percent in [50, 90, 95] {
        // If 5% of the runs stay at or below a count, the odds are 95% for that count or more.
        if let Some(count) = odds.percentile(100 - percent) {
            let or_more = if chances.is_empty() { " or more" } else { "" };
            chances.push(format!("{percent}% for {count}{or_more}"));
        }
    }
    let time = say.time(time);
    let mean = estimate(odds.mean);
    format!(
        "By {time} the line has made {mean} items on average. {}",
        the_odds(&chances, &odds)
    )
}

/// The sentence that lists the `chances` that the runs can support.
fn the_odds(chances: &[String], odds: &Odds) -> String {
    let runs = counted(odds.runs, "run");
    let known = listed(chances.iter());
    if chances.is_empty() {
        format!("There was time for only {runs}, too few to give the odds.")
    } else if chances.len() < odds.percentiles.len() {
        format!("The odds are {known}. There was time for only {runs}, too few to say more.")
    } else {
        format!("The odds are {known}.")
    }
}

/// A percentile that the runs cannot support is null.
fn percentiles<'a>(odds: &Odds, places: Places) -> Record<'a> {
    const NAMES: [(u8, &str); 5] = [
        (5, "p5"),
        (10, "p10"),
        (50, "p50"),
        (90, "p90"),
        (95, "p95"),
    ];
    let mut record = Record::new();
    for (percent, name) in NAMES {
        if odds.percentiles.iter().any(|&(taken, _)| taken == percent) {
            record.add(
                name,
                odds.percentile(percent)
                    .map(|value| Value::Float(value, places)),
            );
        }
    }
    record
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

/// The note for a run that was cut short: what precision it has reached.
pub fn shortfall(forecast: &Forecast) -> String {
    if forecast.long_run.is_precise {
        return "stopped early, so the odds are less precise than was asked for; --time-limit gives it more time".to_owned();
    }
    let percentage = |share: f64| brief_float((share * 1e6).round() / 1e4);
    let interval = forecast.long_run.interval;
    let reached = percentage(interval.margin() / interval.mean);
    let wanted = percentage(forecast.effort.precision);
    format!(
        "stopped early, at a precision of {reached}% where {wanted}% was asked for, \
         and perhaps before it had warmed up; --time-limit gives it more time"
    )
}
