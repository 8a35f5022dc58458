//! The report of `analyze` for a line.

use super::Answers;
use super::regimes::{self, NodeRegime};
use crate::analysis::{Analysis, Knob, Peak, Queue, Ring};
use crate::model::{Model, NodeId};
use crate::report::amount::Amount;
use crate::report::data::{CsvTable, Record, Value};
use crate::report::document::{Document, ROUNDING_NOTE, Table};
use crate::report::plant::Product;
use crate::report::words::{self, Words};
use crate::report::{Report, Style, demand};
use crate::time::{Exact, Time};

pub struct LineReport<'a> {
    analysis: &'a Analysis,
    answers: Answers,
}

impl Report for LineReport<'_> {
    fn document(&self, style: Style) -> Document {
        let words = self.words(style);
        let say = words.phrases();
        let mut sentences = vec![words.output()];
        sentences.extend(demand::sentences(say, self.interval()));
        sentences.extend(self.answers.sentences(say));
        sentences.extend(words.explanation());

        let mut document = Document::default();
        document.sentences(sentences);
        document.table(self.operation_table(style));
        document.table(self.queue_table(style));
        document.table(regimes::table(say.model, style.exact, |node| {
            NodeRegime::in_line(self.analysis, node)
        }));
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
        let product = Product::of_line(self.interval(), self.lead_time().map(Amount::Proved));
        // A line's figures are always exact. It has no resources and no scrap.
        Record::new()
            .with("final", model.name(model.final_node()))
            .with("unit", model.unit())
            .with(
                "bottlenecks",
                Value::names(model, analysis.rates.bottlenecks()),
            )
            .with("limit", self.limit_record(style))
            .and(self.answers.json(model))
            .with("nodes", Value::rows(nodes))
            .with("queues", Value::rows(queues))
            .with("sources", Value::rows(sources))
            .with("proved", true)
            .with("resources", Value::List(Vec::new()))
            .with("products", Value::list([product.record()]))
            .with("yield", Exact::ONE)
            .with("demand", demand::record(model, self.interval()))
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

impl<'a> LineReport<'a> {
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

    fn interval(&self) -> Amount {
        Amount::Proved(self.analysis.rates.output_interval())
    }

    /// An item is as old as its oldest part, so it has a lead time only if every source has one.
    fn lead_time(&self) -> Option<Time> {
        let mut longest = None;
        for (_, figures) in self.analysis.sources() {
            longest = longest.max(Some(figures?.lead_time));
        }
        longest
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
        regimes::node_record(&analysis.model, node, NodeRegime::in_line(analysis, node))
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
