//! What a simulation finds inside a line: its bottlenecks, its nodes and its queues.

use super::Details;
use crate::model::{Model, NodeId};
use crate::report::amount::Amount;
use crate::report::data::{Places, Record, Value};
use crate::report::document::Table;
use crate::report::phrases::Phrases;
use crate::report::plant::Product;
use crate::report::style::float_percent;
use crate::simulation::{LongRun, OutputLimit};
use crate::text::listed;

pub struct LineDetails<'a> {
    pub model: &'a Model,
    pub run: &'a LongRun,
    /// Those of a figure that has no confidence interval of its own.
    pub places: Places,
}

impl Details for LineDetails<'_> {
    fn limit_sentences(&self, say: Phrases) -> Vec<String> {
        let bottlenecks = self.run.bottlenecks();
        let impacts = bottlenecks.iter().map(|&node| self.run.nodes[node].impact);
        let Some(impact) = impacts.reduce(f64::max) else {
            return Vec::new();
        };
        let names = say.names(&bottlenecks);
        vec![match self.run.limit {
            OutputLimit::ByImpact if bottlenecks.len() == 1 => {
                format!("{names} matters most: 1% faster there gives {impact:.2}% more output.")
            }
            OutputLimit::ByImpact => format!(
                "{names} matter most: 1% faster at one of them gives up to {impact:.2}% more output."
            ),
            OutputLimit::Paces => say.paces_set_the_output(&bottlenecks),
            OutputLimit::Tie => format!(
                "{names} are equally slow: the output rises only if all of them get faster."
            ),
        }]
    }

    fn growing_queues(&self, say: Phrases) -> Option<String> {
        let mut edges = Vec::new();
        for queue in self.run.queues.iter().filter(|queue| queue.is_growing) {
            edges.push(say.edge(self.model.producer(queue.inlet), queue.inlet.node));
        }
        if edges.is_empty() {
            return None;
        }
        let edges = listed(edges.iter());
        Some(format!(
            "There is no steady state for the queue {edges}: it grows without bound. A `buffer` or a `wip` would hold it."
        ))
    }

    fn tables(&self) -> Vec<Table> {
        vec![self.node_table(), self.queue_table()]
    }

    fn bottlenecks(&self) -> Value<'_> {
        Value::names(self.model, &self.run.bottlenecks())
    }

    fn shares_record(&self, node: NodeId) -> Record<'_> {
        let shares = self.run.nodes[node].time_shares();
        Record::new()
            .with("busy", shares.map(|shares| self.float(shares.busy)))
            .with("blocked", shares.map(|shares| self.float(shares.blocked)))
            .with("idle", shares.map(|shares| self.float(shares.idle)))
            .with("down", shares.map(|shares| self.float(shares.down)))
    }

    fn last_fields(&self, _: NodeId) -> Record<'_> {
        Record::new()
    }

    fn queue_records(&self) -> Value<'_> {
        Value::rows(self.run.queues.iter().map(|queue| {
            Record::edge(self.model, queue.inlet)
                .with("mean", queue.mean.map(|mean| self.float(mean)))
                .with("max", queue.longest)
                .with("growing", queue.is_growing)
        }))
    }

    /// A line has no resources and no scrap. Its items are as old as their oldest part.
    fn totals(&self) -> Record<'_> {
        let mut lead_time = None;
        if self
            .run
            .source_figures
            .iter()
            .all(|source| source.under_way.is_some())
        {
            lead_time = self
                .run
                .slowest_source()
                .map(|(_, under_way)| Amount::Estimated(under_way.lead_time));
        }
        let product = Product::of_line(Amount::Estimated(self.run.interval), lead_time);
        Record::new()
            .with("resources", Value::List(Vec::new()))
            .with("products", Value::list([product.record_with_percentiles()]))
            .with("yield", self.float(1.0))
    }
}

impl LineDetails<'_> {
    fn float(&self, value: f64) -> Amount {
        Amount::Simulated(value, self.places)
    }

    /// The nodes that take time, or that limit the output in another way.
    fn node_table(&self) -> Table {
        let mut table = Table::default()
            .words(["node"])
            .figures(["busy", "down", "blocked", "idle", "impact"]);
        for node in self.model.nodes() {
            let figures = &self.run.nodes[node];
            if self.model.rule(node).kind.takes_time() || figures.impact > 0.0 {
                let mut row = vec![self.model.name(node).to_owned()];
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
        let model = self.model;
        let mut table = Table::default()
            .words(["queue from", "to"])
            .figures(["mean", "max"]);
        for queue in &self.run.queues {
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
}
