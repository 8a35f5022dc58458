//! What a simulation finds inside a plant: its limit, operations, resources, products and queues.

use super::Details;
use crate::model::{Model, NodeId};
use crate::report::amount::Amount;
use crate::report::data::{Places, Record, Value};
use crate::report::document::Table;
use crate::report::phrases::Phrases;
use crate::report::plant::{LeadTimePercentiles, PlantView, Product};
use crate::simulation::{LongRun, PlantRun};

pub struct PlantDetails<'a> {
    run: &'a LongRun,
    plant: &'a PlantRun,
    view: PlantView<'a, f64>,
}

impl<'a> PlantDetails<'a> {
    /// `places` are those of a figure that has no confidence interval of its own.
    pub fn new(model: &'a Model, run: &'a LongRun, plant: &'a PlantRun, places: Places) -> Self {
        let view = PlantView::new(model, &plant.figures, &plant.limit, move |figure| {
            Amount::Simulated(figure, places)
        });
        Self { run, plant, view }
    }

    fn products(&self) -> Vec<Product<'_>> {
        let mut products = Vec::new();
        for product in &self.plant.products {
            // A percentile is known no better than the mean of the same lead times.
            let places = Places::of(product.lead_time.unwrap_or(product.interval));
            products.push(Product {
                name: self.view.product_name(product.product),
                interval: Amount::Estimated(product.interval),
                lead_time: product.lead_time.map(Amount::Estimated),
                percentiles: product.percentiles.map(|percentiles| LeadTimePercentiles {
                    p50: Amount::Simulated(percentiles.p50, places),
                    p90: Amount::Simulated(percentiles.p90, places),
                    p95: Amount::Simulated(percentiles.p95, places),
                }),
            });
        }
        products
    }
}

impl Details for PlantDetails<'_> {
    fn limit_sentences(&self, say: Phrases) -> Vec<String> {
        let mut sentences = self.view.limit_sentences(say);
        sentences.extend(self.view.losses(say));
        sentences
    }

    fn growing_queues(&self, say: Phrases) -> Option<String> {
        self.view.growing_queues(say)
    }

    fn tables(&self) -> Vec<Table> {
        let exact = false;
        let impact = |node: NodeId| self.run.nodes[node].impact;
        vec![
            self.view.operation_table(exact, Some(&impact)),
            self.view.resource_table(exact),
            self.view.product_table(exact, &self.products()),
            self.view.queue_table(exact),
        ]
    }

    fn bottlenecks(&self) -> Value<'_> {
        Value::list(self.view.bottlenecks())
    }

    fn shares_record(&self, node: NodeId) -> Record<'_> {
        self.view
            .shares_of_any_model(node)
            .with("down", self.view.share(node, |shares| shares.down))
    }

    fn last_fields(&self, node: NodeId) -> Record<'_> {
        self.view.shares_of_a_plant(node)
    }

    fn queue_records(&self) -> Value<'_> {
        Value::rows(self.plant.figures.queues.iter().map(|queue| {
            self.view
                .edge_record(queue)
                .with("mean", self.view.optional(queue.mean))
                .with("max", queue.peak)
                .with("growing", queue.is_growing)
                .with("senders", self.view.senders(queue))
        }))
    }

    fn totals(&self) -> Record<'_> {
        let products = self
            .products()
            .into_iter()
            .map(Product::record_with_percentiles);
        Record::new()
            .with("resources", self.view.resource_records())
            .with("products", Value::list(products))
            .with("yield", self.view.amount(self.plant.figures.good_share))
    }
}
