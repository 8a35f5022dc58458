//! The report of `analyze` for a line.

use super::data::{CsvTable, Record, Value};
use super::document::{Document, ROUNDING_NOTE, Table};
use super::phrases::Phrases;
use super::words::{self, Words};
use super::{Report, Style};
use crate::analysis::{Analysis, Knob, Peak, Queue, Regime, Ring};
use crate::model::{Model, NodeId};
use crate::text::counted;
use crate::time::{Cycle, Exact, Time};

/// The titles of the cells that [`regime_cells`] gives.
pub const REGIME_TITLES: [&str; 6] = ["class", "f0", "ks", "fs", "D", "T"];

pub struct AnalyzeReport<'a> {
    analysis: &'a Analysis,
    answers: Answers,
}

/// The answers to `--items` and `--until`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Answers {
    pub items: Option<TimeForItems>,
    pub until: Option<ItemsByTime>,
}

#[derive(Debug, Clone, Copy)]
pub struct TimeForItems {
    pub count: Cycle,
    pub time: Time,
}

#[derive(Debug, Clone, Copy)]
pub struct ItemsByTime {
    pub time: Time,
    /// `None` stands for endlessly many.
    pub count: Option<Cycle>,
}

impl Answers {
    fn sentences(self, say: Phrases) -> Vec<String> {
        let mut sentences = Vec::new();
        if let Some(TimeForItems { count, time }) = self.items {
            sentences.push(format!(
                "Making {} takes {}.",
                counted(count, "item"),
                say.time(time)
            ));
        }
        if let Some(ItemsByTime { time, count }) = self.until {
            let made = match count {
                Some(count) => counted(count, "item"),
                None => "endlessly many items".to_owned(),
            };
            sentences.push(format!("By {} the line has made {made}.", say.time(time)));
        }
        sentences
    }

    fn json<'a>(self) -> Record<'a> {
        let mut record = Record::new();
        if let Some(TimeForItems { count, time }) = self.items {
            record.add(
                "items",
                Record::new().with("count", count).with("time", time),
            );
        }
        if let Some(ItemsByTime { time, count }) = self.until {
            record.add(
                "until",
                Record::new().with("time", time).with("count", count),
            );
        }
        record
    }

    /// In CSV the answers stand in the row of the final node, and these cells are empty in the other rows.
    fn csv_cells<'a>(self, is_final_node: bool) -> Record<'a> {
        let cell = |value: Value<'a>| if is_final_node { value } else { Value::Null };
        let mut record = Record::new();
        if let Some(items) = self.items {
            record.add("time_for_items", cell(items.time.into()));
        }
        if let Some(until) = self.until {
            record.add("items_until", cell(until.count.into()));
        }
        record
    }
}

impl Report for AnalyzeReport<'_> {
    fn document(&self, style: Style) -> Document {
        let words = self.words(style);
        let mut sentences = words.line();
        sentences.extend(self.answers.sentences(words.phrases()));

        let mut document = Document::default();
        document.sentences(sentences);
        document.table(self.regime_table(style));
        document.table(self.operation_table(style));
        document.table(self.queue_table(style));
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, style: Style) -> Value<'_> {
        let analysis = self.analysis;
        let model = &analysis.model;
        let nodes = model
            .nodes()
            .map(|node| self.node_record(node).and(self.shares_record(node)));
        let queues = analysis
            .queues()
            .iter()
            .map(|queue| self.queue_record(queue));
        let sources = analysis.sources().into_iter().map(|(source, figures)| {
            Record::new()
                .with("name", model.name(source))
                .with("wip", figures.map(|figures| figures.wip))
                .with("lead_time", figures.map(|figures| figures.lead_time))
        });
        Record::new()
            .with("final", model.name(model.final_node()))
            .with("unit", model.unit())
            .with(
                "bottlenecks",
                Value::names(model, analysis.rates.bottlenecks()),
            )
            .with("limit", self.limit_record(style))
            .and(self.answers.json())
            .with("nodes", Value::rows(nodes))
            .with("queues", Value::rows(queues))
            .with("sources", Value::rows(sources))
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        let model = &self.analysis.model;
        CsvTable::new(model.nodes().map(|node| {
            self.node_record(node)
                .and(self.answers.csv_cells(node == model.final_node()))
                .and(self.shares_record(node))
        }))
    }
}

impl<'a> AnalyzeReport<'a> {
    pub fn new(analysis: &'a Analysis, answers: Answers) -> Self {
        // The report needs every measure, and working them out together uses all cores.
        analysis.measure_all();
        Self { analysis, answers }
    }

    fn words(&self, style: Style) -> Words<'a> {
        Words {
            analysis: self.analysis,
            exact: style.exact,
        }
    }

    fn regime_table(&self, style: Style) -> Table {
        let model = &self.analysis.model;
        let mut table = Table::default()
            .words(["node", "type"])
            .figures(REGIME_TITLES)
            .figures(["interval"]);
        for node in model.nodes() {
            let mut row = vec![
                model.name(node).to_owned(),
                type_name(model, node).to_owned(),
            ];
            row.extend(regime_cells(self.analysis, node, |number| {
                style.shown(number)
            }));
            row.push(style.shown(self.analysis.rates.interval(node)));
            table.push_row(row);
        }
        table
    }

    fn operation_table(&self, style: Style) -> Table {
        let analysis = self.analysis;
        let mut table = Table::default()
            .words(["operation"])
            .figures(["load", "slack", "busy", "blocked", "idle"]);
        for node in analysis.model.nodes() {
            let Some(load) = analysis.rates.load(node) else {
                continue;
            };
            let slack = analysis
                .slack(node)
                .map_or("?".to_owned(), |slack| style.shown(slack));
            let mut row = vec![
                analysis.model.name(node).to_owned(),
                style.percent(load),
                slack,
            ];
            if let Some(shares) = analysis.shares(node) {
                row.extend(
                    [shares.busy, shares.blocked, shares.idle].map(|share| style.percent(share)),
                );
            }
            table.push_row(row);
        }
        table
    }

    /// The queues in which an item ever waits.
    fn queue_table(&self, style: Style) -> Table {
        let model = &self.analysis.model;
        let mut table = Table::default()
            .words(["queue from", "to"])
            .figures(["peak", "mean", "growth"]);
        for queue in self.analysis.queues() {
            if queue.peak == Peak::Items(0) {
                continue;
            }
            let mean = self
                .analysis
                .mean_queue(queue)
                .map(|mean| style.shown(mean));
            let growth = queue.growth.map(|growth| style.shown(growth));
            table.push_row([
                model.name(queue.from),
                model.name(queue.inlet.node),
                &words::peak(queue.peak),
                mean.as_deref().unwrap_or(""),
                growth.as_deref().unwrap_or("endless"),
            ]);
        }
        table
    }

    fn node_record(&self, node: NodeId) -> Record<'_> {
        let analysis = self.analysis;
        Record::new()
            .with("name", analysis.model.name(node))
            .with("type", type_name(&analysis.model, node))
            .and(regime_record(
                analysis.first_finish(node),
                analysis.regime(node),
            ))
            .with("interval", analysis.rates.interval(node))
            .with("load", analysis.rates.load(node))
            .with("slack", analysis.slack(node))
    }

    fn shares_record(&self, node: NodeId) -> Record<'_> {
        let shares = self.analysis.shares(node);
        Record::new()
            .with("busy", shares.map(|shares| shares.busy))
            .with("blocked", shares.map(|shares| shares.blocked))
            .with("idle", shares.map(|shares| shares.idle))
    }

    fn queue_record(&self, queue: &Queue) -> Record<'_> {
        Record::edge(&self.analysis.model, queue.inlet)
            .with("peak", queue.peak.items())
            .with("growth", queue.growth)
            .with("bounded", queue.peak != Peak::Unbounded)
            .with("mean", self.analysis.mean_queue(queue))
    }

    fn limit_record(&self, style: Style) -> Option<Record<'_>> {
        let model = &self.analysis.model;
        let rates = &self.analysis.rates;
        let limit = &rates.limit;
        let sentence = self.words(style).limit()?.join(" ");
        let one_is_fully_loaded = limit
            .operations
            .iter()
            .any(|&node| rates.load(node) == Some(Exact::ONE));
        let kind = if one_is_fully_loaded {
            "operation"
        } else if limit.paces.is_empty() {
            "ring"
        } else {
            "pace"
        };
        let record = Record::new()
            .with("kind", kind)
            .with("interval", limit.interval)
            .with("operations", Value::names(model, &limit.operations))
            .with("paces", Value::names(model, &limit.paces))
            .with(
                "ring",
                limit.ring.as_ref().map(|ring| ring_record(model, ring)),
            )
            .with("sentence", sentence);
        Some(record)
    }
}

fn type_name(model: &Model, node: NodeId) -> &'static str {
    model.rule(node).kind.node_type().name()
}

fn ring_record<'a>(model: &'a Model, ring: &Ring) -> Record<'a> {
    let mut buffers = Vec::new();
    let mut stocks = Vec::new();
    let mut caps = Vec::new();
    for &knob in &ring.knobs {
        let count = knob.get(model);
        match knob {
            Knob::Buffer(inlet) => buffers.push(Record::edge(model, inlet).with("buffer", count)),
            Knob::Stock(inlet) => stocks.push(Record::edge(model, inlet).with("stock", count)),
            Knob::Cap(node) => caps.push(
                Record::new()
                    .with("name", model.name(node))
                    .with("wip", count),
            ),
            Knob::Machines(_) => {}
        }
    }
    Record::new()
        .with("nodes", Value::names(model, &ring.nodes))
        .with("time", ring.time)
        .with("buffers", Value::list(buffers))
        .with("stocks", Value::list(stocks))
        .with("caps", Value::list(caps))
}

/// A node's class and five-tuple. Without a regime, all but `f0` are null.
pub(super) fn regime_record<'a>(f0: Time, regime: Option<Regime>) -> Record<'a> {
    Record::new()
        .with("class", regime.map(|regime| regime.class()))
        .with("f0", f0)
        .with("ks", regime.map(|regime| regime.ks))
        .with("fs", regime.map(|regime| regime.fs))
        .with("D", regime.map(|regime| regime.rise))
        .with("T", regime.map(|regime| regime.period))
}

/// A node's class and five-tuple as cells of a table, under [`REGIME_TITLES`].
pub fn regime_cells(
    analysis: &Analysis,
    node: NodeId,
    show: impl Fn(Exact) -> String,
) -> [String; 6] {
    let f0 = show(analysis.first_finish(node));
    let Some(regime) = analysis.regime(node) else {
        return ["?", &f0, "?", "?", "?", "?"].map(str::to_owned);
    };
    [
        regime.class().to_owned(),
        f0,
        show(Exact::whole(regime.ks)),
        show(regime.fs),
        show(regime.rise),
        show(Exact::whole(regime.period)),
    ]
}
