//! The work in progress from each source, and its lead time by Little's law.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::rates::Rates;
use super::reentry::reentries;
use crate::analysis::Analysis;
use crate::model::{Inlet, Model, Moment, NodeId};
use crate::time::{Exact, Overflow, Time};

/// The items of one source that are under way, on average in the long run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// How many have started and not yet come out, with the stock on their way.
    pub wip: Exact,
    /// How long one of them takes from its start until it comes out.
    pub lead_time: Time,
}

impl Analysis {
    /// Each node that has no input, with its figures.
    ///
    /// A source has none if it runs away from the line, if a period is too long to hold, or if it is among the
    /// [`reentries`].
    pub fn sources(&self) -> Vec<(NodeId, Option<Source>)> {
        let model = &self.model;
        let stocks = stocks_ahead(model, &self.rates);
        let reentries = reentries(model);
        let output_intercept = self.intercept(model.final_node(), Moment::Finish);
        let mut sources = Vec::new();
        for node in model.nodes().filter(|&node| model.inputs(node).is_empty()) {
            let is_reentrant = reentries
                .binary_search_by_key(&node, |reentry| reentry.source)
                .is_ok();
            let mut figures = None;
            if self.keeps_step_with_output(node)
                && !is_reentrant
                && let Some(output) = output_intercept
                && let Some(start) = self.intercept(node, Moment::Start)
            {
                figures = self.source_figures(node, start, output, stocks[node]).ok();
            }
            sources.push((node, figures));
        }
        sources
    }

    /// Whether a node runs no faster than the final node uses its items.
    fn keeps_step_with_output(&self, node: NodeId) -> bool {
        let time_per_output = self.rates.interval(node).times(self.rates.demand(node));
        time_per_output == Ok(self.rates.output_interval())
    }

    /// `stock_ahead` is in cycles of the final node.
    fn source_figures(
        &self,
        source: NodeId,
        start_intercept: Time,
        output_intercept: Time,
        stock_ahead: Exact,
    ) -> Result<Source, Overflow> {
        let interval = self.rates.interval(source);
        let demand = self.rates.demand(source);
        let between_lines = output_intercept.minus(start_intercept)?.over(interval)?;
        // A count of cycles rises in steps, so on average it is half a cycle above its straight line. That adds half
        // an item at the source, and takes away half a cycle of the final node, which is `demand` items.
        let from_counting_in_steps = Exact::ONE.minus(demand)?.over(2)?;
        let wip = between_lines
            .plus(from_counting_in_steps)?
            .plus(stock_ahead.times(demand)?)?;
        Ok(Source {
            wip,
            lead_time: wip.times(interval)?,
        })
    }
}

/// For each node, the least stock on any way from it to the final node, counted in cycles of the final node.
pub fn stocks_ahead(model: &Model, rates: &Rates) -> Vec<Exact> {
    if model.is_plain() {
        return vec![Exact::ZERO; model.node_count()];
    }
    // This is Dijkstra's search for shortest paths, backwards from the final node.
    let mut least_stocks = vec![None; model.node_count()];
    let mut reached = BinaryHeap::from([Reverse((Exact::ZERO, model.final_node()))]);
    while let Some(Reverse((stock, node))) = reached.pop() {
        if least_stocks[node].is_some() {
            continue;
        }
        least_stocks[node] = Some(stock);
        for inlet in model.inlets(node) {
            let through_inlet = stock_in(model, rates, inlet).and_then(|own| stock.plus(own));
            if let Ok(stock) = through_inlet {
                reached.push(Reverse((stock, model.producer(inlet))));
            }
        }
    }
    least_stocks
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect()
}

/// The stock of one queue, counted in cycles of the final node.
fn stock_in(model: &Model, rates: &Rates, inlet: Inlet) -> Result<Exact, Overflow> {
    Exact::from(model.stock(inlet))
        .times(model.departure(inlet).slope())?
        .over(rates.demand(inlet.node))
}
