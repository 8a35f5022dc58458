//! A plant's long-run figures, as `analyze` and `simulate` both report them.
//!
//! This file has their fields for JSON and CSV. `tables` has the tables, and `sentences` tells what limits the output
//! and what is lost.

mod sentences;
mod tables;

use super::amount::Amount;
use super::data::{Record, Value};
use super::phrases::Phrases;
use crate::model::plant::ProductId;
use crate::model::{Model, NameOf, NodeId};
use crate::plant::{Cause, Figures, Limit, Part, QueueFigures, Shares};

/// The figures of a plant, with the names that they refer to. `N` is exact for `analyze`, and a float for `simulate`.
pub struct PlantView<'a, N> {
    model: &'a Model,
    figures: &'a Figures<N>,
    limit: &'a Limit<N>,
    resource_names: Vec<&'a str>,
    product_names: Vec<&'a str>,
    /// Adds to a figure how it was found.
    to_amount: Box<dyn Fn(N) -> Amount>,
}

/// The good items of one product that come out.
#[derive(Debug, Clone, Copy)]
pub struct Product<'a> {
    /// A model with no `mix` has one product with no name.
    pub name: Option<&'a str>,
    pub interval: Amount,
    /// It is `None` if it grows without end.
    pub lead_time: Option<Amount>,
    pub percentiles: Option<LeadTimePercentiles>,
}

/// The lead times within which half, 90% and 95% of the items come out.
#[derive(Debug, Clone, Copy)]
pub struct LeadTimePercentiles {
    pub p50: Amount,
    pub p90: Amount,
    pub p95: Amount,
}

impl<'a> Product<'a> {
    /// The one product of a line.
    pub fn of_line(interval: Amount, lead_time: Option<Amount>) -> Self {
        Self {
            name: None,
            interval,
            lead_time,
            percentiles: None,
        }
    }

    pub fn record(self) -> Record<'a> {
        Record::new()
            .with("name", self.name)
            .with("interval", self.interval)
            .with("lead_time", self.lead_time)
    }

    /// The record of a simulation, which also tells how the lead time is spread.
    pub fn record_with_percentiles(self) -> Record<'a> {
        let percentiles = self.percentiles;
        self.record()
            .with("p50", percentiles.map(|percentiles| percentiles.p50))
            .with("p90", percentiles.map(|percentiles| percentiles.p90))
            .with("p95", percentiles.map(|percentiles| percentiles.p95))
    }
}

impl<'a, N: Copy + Default + PartialOrd> PlantView<'a, N> {
    pub fn new(
        model: &'a Model,
        figures: &'a Figures<N>,
        limit: &'a Limit<N>,
        to_amount: impl Fn(N) -> Amount + 'static,
    ) -> Self {
        Self {
            model,
            figures,
            limit,
            resource_names: model.names_of(NameOf::Resource),
            product_names: model.names_of(NameOf::Product),
            to_amount: Box::new(to_amount),
        }
    }

    pub fn amount(&self, figure: N) -> Amount {
        (self.to_amount)(figure)
    }

    pub fn optional(&self, figure: Option<N>) -> Option<Amount> {
        figure.map(|figure| self.amount(figure))
    }

    pub fn product_name(&self, product: Option<ProductId>) -> Option<&str> {
        product.map(|product| self.product_names[product.0])
    }

    fn part_name(&self, part: Part) -> &str {
        match part {
            Part::Node(node) => self.model.name(node),
            Part::Resource(resource) => self.resource_names[resource.0],
        }
    }

    /// The names of the nodes and resources that set the output.
    pub fn bottlenecks(&self) -> Vec<&str> {
        self.limit
            .bottlenecks()
            .into_iter()
            .map(|part| self.part_name(part))
            .collect()
    }

    /// It has the fields of a line's limit, and then the resources.
    pub fn limit_record(&self, say: Phrases) -> Record<'_> {
        let mut operations = Vec::new();
        let mut resources = Vec::new();
        for loaded in &self.limit.most_loaded {
            match loaded.part {
                Part::Node(_) => operations.push(self.part_name(loaded.part)),
                Part::Resource(_) => resources.push(self.part_name(loaded.part)),
            }
        }
        let kind = match &self.limit.cause {
            Cause::Arrivals(_) => "arrivals",
            Cause::Capacity if resources.is_empty() => "operation",
            Cause::Capacity => "resource",
            Cause::Paces(_) => "pace",
            Cause::Waiting(_) => "waiting",
        };
        let paces = match &self.limit.cause {
            Cause::Paces(nodes) => nodes.as_slice(),
            _ => &[],
        };
        Record::new()
            .with("kind", kind)
            .with("interval", self.amount(self.figures.interval))
            .with("operations", Value::list(operations))
            .with("paces", Value::names(self.model, paces))
            .with("ring", Value::Null)
            .with("sentence", self.limit_sentences(say).join(" "))
            .with("resources", Value::list(resources))
    }

    /// One share of an operation's time. Other nodes have none.
    pub fn share(&self, node: NodeId, pick: fn(Shares<N>) -> N) -> Option<Amount> {
        self.optional(self.figures.nodes[node].shares.map(pick))
    }

    /// The shares of a node's time that a line has too.
    pub fn shares_of_any_model(&self, node: NodeId) -> Record<'_> {
        Record::new()
            .with("busy", self.share(node, |shares| shares.busy))
            .with("blocked", self.share(node, |shares| shares.blocked))
            .with("idle", self.share(node, |shares| shares.idle))
    }

    /// The shares that only a plant has.
    pub fn shares_of_a_plant(&self, node: NodeId) -> Record<'_> {
        Record::new()
            .with("changeover", self.share(node, |shares| shares.changeover))
            .with("waiting", self.share(node, |shares| shares.waiting))
            .with("off", self.share(node, |shares| shares.off))
            .with("lost", self.optional(self.figures.nodes[node].lost))
    }

    /// If several nodes send to one queue, `from` is the first of them.
    pub fn edge_record(&self, queue: &QueueFigures<N>) -> Record<'_> {
        Record::new()
            .with(
                "from",
                queue.from.first().map(|&node| self.model.name(node)),
            )
            .with("to", self.model.name(queue.to))
    }

    /// The nodes that `send` to a queue. The queue of an `after` edge has none.
    pub fn senders(&self, queue: &QueueFigures<N>) -> Value<'_> {
        let senders = if queue.inlet.is_none() {
            queue.from.as_slice()
        } else {
            &[]
        };
        Value::names(self.model, senders)
    }

    pub fn resource_records(&self) -> Value<'_> {
        Value::list(self.figures.resources.iter().map(|resource| {
            Record::new()
                .with("name", self.resource_names[resource.resource.0])
                .with("busy", self.amount(resource.busy))
        }))
    }
}
