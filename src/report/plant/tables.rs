//! The tables of a plant: its operations, resources, products and queues.

use super::{PlantView, Product};
use crate::model::NodeId;
use crate::plant::Shares;
use crate::report::amount::Amount;
use crate::report::document::Table;
use crate::text::listed;

/// A column for one share of the operations' time.
struct ShareColumn<N> {
    title: &'static str,
    pick: fn(Shares<N>) -> N,
}

impl<N: Copy + Default + PartialOrd> PlantView<'_, N> {
    /// Where each operation's time goes. A simulation adds each one's `impact`.
    pub fn operation_table(&self, exact: bool, impact: Option<&dyn Fn(NodeId) -> f64>) -> Table {
        let columns = self.share_columns();
        let mut table = Table::default()
            .words(["operation"])
            .figures(["load"])
            .figures(columns.iter().map(|column| column.title));
        if impact.is_some() {
            table = table.figures(["impact"]);
        }
        let percent =
            |share: Option<Amount>| share.map(|share| share.percent(exact)).unwrap_or_default();
        for node in self.model.nodes() {
            let figures = &self.figures.nodes[node];
            if figures.shares.is_none() {
                continue;
            }
            let mut row = vec![
                self.model.name(node).to_owned(),
                percent(self.optional(figures.load)),
            ];
            row.extend(
                columns
                    .iter()
                    .map(|column| percent(self.share(node, column.pick))),
            );
            row.extend(impact.map(|impact| format!("{:.2}", impact(node))));
            table.push_row(row);
        }
        table
    }

    /// A share that is 0 for every operation gets no column.
    fn share_columns(&self) -> Vec<ShareColumn<N>> {
        let mut columns: Vec<ShareColumn<N>> = vec![
            ShareColumn {
                title: "busy",
                pick: |shares| shares.busy,
            },
            ShareColumn {
                title: "changeover",
                pick: |shares| shares.changeover,
            },
            ShareColumn {
                title: "down",
                pick: |shares| shares.down,
            },
            ShareColumn {
                title: "blocked",
                pick: |shares| shares.blocked,
            },
            ShareColumn {
                title: "waiting",
                pick: |shares| shares.waiting,
            },
            ShareColumn {
                title: "off",
                pick: |shares| shares.off,
            },
            ShareColumn {
                title: "idle",
                pick: |shares| shares.idle,
            },
        ];
        columns.retain(|column| {
            let mut shares = self
                .model
                .nodes()
                .filter_map(|node| self.share(node, column.pick));
            shares.any(|share| !share.is_zero())
        });
        columns
    }

    /// Each resource has a row for each operation that uses it. Its name and its total stand in the first.
    pub fn resource_table(&self, exact: bool) -> Table {
        let mut table = Table::default()
            .words(["resource"])
            .figures(["busy"])
            .words(["for"])
            .figures(["share"]);
        for resource in &self.figures.resources {
            let mut name = self.resource_names[resource.resource.0];
            let mut total = self.amount(resource.busy).percent(exact);
            for part in &resource.uses {
                let share = self.amount(part.busy).percent(exact);
                table.push_row([name, &total, self.model.name(part.node), &share]);
                name = "";
                total.clear();
            }
        }
        table
    }

    /// A single product with no name gets a row only for its percentiles, since the sentences have its other figures.
    pub fn product_table(&self, exact: bool, products: &[Product]) -> Table {
        let has_percentiles = products.iter().any(|product| product.percentiles.is_some());
        let mut table = Table::default()
            .words(["product"])
            .figures(["interval", "lead time"]);
        if has_percentiles {
            table = table.figures(["50% within", "90%", "95%"]);
        } else if self.product_names.is_empty() {
            return table;
        }
        let without_name = if self.product_names.is_empty() {
            "all"
        } else {
            "no product"
        };
        for product in products {
            let mut row = vec![
                product.name.unwrap_or(without_name).to_owned(),
                product.interval.shown(exact),
                product
                    .lead_time
                    .map_or("grows".to_owned(), |time| time.shown(exact)),
            ];
            if let Some(within) = product.percentiles {
                row.extend([within.p50, within.p90, within.p95].map(|time| time.shown(exact)));
            }
            table.push_row(row);
        }
        table
    }

    /// The queues in which an item ever waits.
    pub fn queue_table(&self, exact: bool) -> Table {
        let queues = &self.figures.queues;
        let mut table = Table::default()
            .words(["queue from", "to"])
            .figures(["peak", "mean"]);
        if queues.iter().any(|queue| queue.is_growing) {
            table = table.figures(["growth"]);
        }
        for queue in queues {
            if queue.peak == Some(0) {
                continue;
            }
            table.push_row([
                listed(queue.from.iter().map(|&node| self.model.name(node))),
                self.model.name(queue.to).to_owned(),
                queue
                    .peak
                    .map_or("no bound".to_owned(), |peak| peak.to_string()),
                self.optional(queue.mean)
                    .map_or(String::new(), |mean| mean.shown(exact)),
                self.optional(queue.growth)
                    .map_or("endless".to_owned(), |growth| growth.shown(exact)),
            ]);
        }
        table
    }
}
