//! The report of `analyze` for a plant. Its figures are exact if it is proved to repeat, and measured if not.

use super::Answers;
use super::regimes::{self, NodeRegime};
use crate::model::{Model, NodeId};
use crate::plant::{PlantAnalysis, QueueFigures};
use crate::report::amount::Amount;
use crate::report::data::{CsvTable, Record, Value};
use crate::report::document::{Document, ROUNDING_NOTE};
use crate::report::phrases::Phrases;
use crate::report::plant::{PlantView, Product};
use crate::report::{Report, Style, demand};
use crate::time::Exact;

pub struct PlantReport<'a> {
    analysis: &'a PlantAnalysis,
    view: PlantView<'a, Exact>,
    answers: Answers,
}

impl Report for PlantReport<'_> {
    fn document(&self, style: Style) -> Document {
        let exact = style.exact;
        let mut document = Document::default();
        document.sentences(self.sentences(Phrases {
            model: self.model(),
            exact,
        }));
        document.table(self.view.operation_table(exact, None));
        document.table(self.view.resource_table(exact));
        document.table(self.view.product_table(exact, &self.products()));
        document.table(self.view.queue_table(exact));
        document.table(regimes::table(self.model(), exact, |node| {
            NodeRegime::in_plant(self.analysis, node)
        }));
        if self.analysis.is_proved() {
            document.explain_rounding(ROUNDING_NOTE);
        } else {
            document.sentence(self.how_it_was_measured());
        }
        document
    }

    fn json(&self, style: Style) -> Value<'_> {
        let model = self.model();
        let view = &self.view;
        let figures = &self.analysis.figures;
        let nodes = model
            .nodes()
            .map(|node| self.node_record(node).and(self.shares_record(node)));
        let queues = figures.queues.iter().map(|queue| self.queue_record(queue));
        let sources = figures.sources.iter().map(|source| {
            Record::new()
                .with("name", model.name(source.node))
                .with("wip", view.optional(source.wip))
                .with("lead_time", view.optional(source.lead_time))
        });
        let products = self.products().into_iter().map(Product::record);
        Record::new()
            .with("final", model.name(model.final_node()))
            .with("unit", model.unit())
            .with("bottlenecks", Value::list(view.bottlenecks()))
            .with(
                "limit",
                view.limit_record(Phrases {
                    model,
                    exact: style.exact,
                }),
            )
            .and(self.answers.json(model))
            .with("nodes", Value::rows(nodes))
            .with("queues", Value::rows(queues))
            .with("sources", Value::rows(sources))
            .with("proved", self.analysis.is_proved())
            .with("resources", view.resource_records())
            .with("products", Value::list(products))
            .with("yield", view.amount(figures.good_share))
            .with("demand", demand::record(model, self.interval()))
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        let model = self.model();
        CsvTable::new(model.nodes().map(|node| {
            self.node_record(node)
                .and(self.answers.csv_cells(node == model.final_node()))
                .and(self.shares_record(node))
                .with("proved", self.analysis.is_proved())
        }))
    }
}

impl<'a> PlantReport<'a> {
    pub fn new(analysis: &'a PlantAnalysis, answers: Answers) -> Self {
        let is_proved = analysis.is_proved();
        let view = PlantView::new(
            &analysis.model,
            &analysis.figures,
            &analysis.limit,
            move |figure| Amount::of_run(figure, is_proved),
        );
        Self {
            analysis,
            view,
            answers,
        }
    }
}

impl PlantReport<'_> {
    /// What limits the output, in a few words.
    pub fn limit_in_brief(&self) -> String {
        self.view.limit_in_brief(self.brief_phrases())
    }

    /// The limit and the interval in one short line.
    pub fn summary(&self) -> String {
        let interval = self.brief_phrases().duration(self.interval());
        let measured = if self.analysis.is_proved() {
            ""
        } else {
            " Measured, not proved."
        };
        format!(
            "Limited by {} to an interval of {interval}.{measured}",
            self.limit_in_brief()
        )
    }

    fn brief_phrases(&self) -> Phrases<'_> {
        Phrases {
            model: self.model(),
            exact: false,
        }
    }

    fn model(&self) -> &Model {
        &self.analysis.model
    }

    fn interval(&self) -> Amount {
        self.view.amount(self.analysis.figures.interval)
    }

    fn sentences(&self, say: Phrases) -> Vec<String> {
        let last = self.model().final_node();
        let regime = self.analysis.regime(last);
        let mut output = say.output(self.interval(), regime, self.analysis.first_finish(last));
        if !self.analysis.is_proved() {
            output = format!("Measured, not proved: {output}");
        }
        let mut sentences = vec![output];
        sentences.extend(demand::sentences(say, self.interval()));
        sentences.extend(self.answers.sentences(say));
        sentences.extend(self.view.limit_sentences(say));
        sentences.extend(self.view.losses(say));
        sentences.extend(self.work_in_progress(say));
        sentences.extend(regime.map(|regime| say.settling(last, regime)));
        sentences.extend(self.view.growing_queues(say));
        sentences
    }

    /// The work in progress and the lead time of the source whose items take longest.
    fn work_in_progress(&self, say: Phrases) -> Option<String> {
        let sources = self.analysis.figures.sources.iter();
        let slowest = sources.max_by_key(|source| source.lead_time)?;
        let wip = self.view.amount(slowest.wip?);
        let lead_time = self.view.amount(slowest.lead_time?);
        Some(say.work_in_progress(slowest.node, wip, lead_time))
    }

    fn how_it_was_measured(&self) -> String {
        let say = self.brief_phrases();
        let scale = self.analysis.layout.scale;
        let from = say.time(scale.time(self.analysis.window.from));
        let to = say.time(scale.time(self.analysis.window.to));
        format!(
            "The plant was not seen to repeat, so its long-run figures were measured from {from} to {to} of one run. \
             With rounder times and shares, a plant repeats sooner."
        )
    }

    fn products(&self) -> Vec<Product<'_>> {
        let products = self.analysis.figures.products.iter();
        let described = products.map(|product| Product {
            name: self.view.product_name(product.product),
            interval: self.view.amount(product.interval),
            lead_time: self.view.optional(product.lead_time),
            percentiles: None,
        });
        described.collect()
    }

    fn node_record(&self, node: NodeId) -> Record<'_> {
        let load = self.analysis.figures.nodes[node].load;
        regimes::node_record(
            self.model(),
            node,
            NodeRegime::in_plant(self.analysis, node),
        )
        .with("load", self.view.optional(load))
        .with("slack", Value::Null)
    }

    fn shares_record(&self, node: NodeId) -> Record<'_> {
        self.view
            .shares_of_any_model(node)
            .and(self.view.shares_of_a_plant(node))
    }

    fn queue_record(&self, queue: &QueueFigures<Exact>) -> Record<'_> {
        self.view
            .edge_record(queue)
            .with("peak", queue.peak)
            .with("growth", self.view.optional(queue.growth))
            .with("bounded", !queue.is_growing)
            .with("mean", self.view.optional(queue.mean))
            .with("senders", self.view.senders(queue))
    }
}
