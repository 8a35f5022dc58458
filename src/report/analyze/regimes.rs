//! A node's class and five-tuple, as fields and as cells of a table.

use crate::analysis::{Analysis, Regime};
use crate::model::{Model, NodeId};
use crate::plant::PlantAnalysis;
use crate::report::amount::Amount;
use crate::report::data::Record;
use crate::report::document::Table;
use crate::time::{Exact, Time};

/// The titles of the cells that [`NodeRegime::cells`] gives.
pub const REGIME_TITLES: [&str; 6] = ["class", "f0", "ks", "fs", "D", "T"];

/// What is known of how one node's cycles finish.
#[derive(Debug, Clone, Copy)]
pub struct NodeRegime {
    /// A node of a plant that no item passes has none.
    f0: Option<Time>,
    /// It is `None` if no period is proved.
    regime: Option<Regime>,
    /// A node of a plant whose cycles come to an end has none.
    interval: Option<Amount>,
}

impl NodeRegime {
    pub fn in_line(analysis: &Analysis, node: NodeId) -> Self {
        Self {
            f0: Some(analysis.first_finish(node)),
            regime: analysis.regime(node),
            interval: Some(Amount::Proved(analysis.rates.interval(node))),
        }
    }

    pub fn in_plant(analysis: &PlantAnalysis, node: NodeId) -> Self {
        let interval = analysis.figures.nodes[node].interval;
        Self {
            f0: analysis.first_finish(node),
            regime: analysis.regime(node),
            interval: interval.map(|interval| Amount::of_run(interval, analysis.is_proved())),
        }
    }

    pub(in crate::report) fn record<'a>(self) -> Record<'a> {
        let regime = self.regime;
        Record::new()
            .with("class", regime.map(|regime| regime.class()))
            .with("f0", self.f0)
            .with("ks", regime.map(|regime| regime.ks))
            .with("fs", regime.map(|regime| regime.fs))
            .with("D", regime.map(|regime| regime.rise))
            .with("T", regime.map(|regime| regime.period))
            .with("interval", self.interval)
    }

    pub fn cells(self, show: impl Fn(Exact) -> String) -> [String; 6] {
        let f0 = self.f0.map_or("never".to_owned(), &show);
        let Some(regime) = self.regime else {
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
}

pub(super) fn table(model: &Model, exact: bool, regime_of: impl Fn(NodeId) -> NodeRegime) -> Table {
    let mut table = Table::default()
        .words(["node", "type"])
        .figures(REGIME_TITLES)
        .figures(["interval"]);
    for node in model.nodes() {
        let regime = regime_of(node);
        let mut row = vec![
            model.name(node).to_owned(),
            type_name(model, node).to_owned(),
        ];
        row.extend(regime.cells(|number| Amount::Proved(number).shown(exact)));
        row.extend(regime.interval.map(|interval| interval.shown(exact)));
        table.push_row(row);
    }
    table
}

/// The fields with which a node's row begins.
pub(super) fn node_record(model: &Model, node: NodeId, regime: NodeRegime) -> Record<'_> {
    Record::new()
        .with("name", model.name(node))
        .with("type", type_name(model, node))
        .and(regime.record())
}

fn type_name(model: &Model, node: NodeId) -> &'static str {
    model.behaviour(node).node_type().name()
}
