//! Simulation: the long run, and the odds for an order.

use super::{Model, Search};
use crate::error::Result;
use crate::simulation::{Estimate, NodeFigures, Odds, Order};

/// What a line does in the long run, by simulation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulation {
    /// The mean time between two finishes of the final node.
    pub interval: Estimate,
    /// Whether that reached its precision within the time limit.
    pub is_precise: bool,
    /// The nodes of the highest impact.
    pub bottlenecks: Vec<String>,
    /// Each node, by name.
    pub nodes: Vec<(String, NodeFigures)>,
    /// Each queue's two nodes, and its mean length unless it grows.
    pub queues: Vec<(String, String, Option<f64>)>,
    /// Each node with no input, with its work in progress and its lead time unless it runs away from the line.
    pub sources: Vec<(String, Option<[Estimate; 2]>)>,
}

impl Model {
    /// Finds its own warm-up, and runs until the interval is as precise as asked.
    ///
    /// ```
    /// let model = taktline::Model::from_yaml(
    ///     "nodes:
    ///        a: { time: { dist: exponential, mean: 1 } }
    ///        b: { time: { dist: exponential, mean: 1 }, after: a, buffer: 0 }",
    /// )?;
    /// let interval = model.simulate(taktline::Search::default())?.interval;
    /// assert!((interval.mean - 1.5).abs() < 0.02);
    /// # Ok::<(), taktline::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the line deadlocks, floods or has no steady state.
    pub fn simulate(&self, search: Search) -> Result<Simulation> {
        let model = &self.0;
        let run = search
            .run(|trial| trial.forecast(model, Order::default()))?
            .long_run;
        let name = |node| model.name(node).to_owned();

        let mut queues = Vec::new();
        for queue in &run.queues {
            queues.push((
                name(model.producer(queue.inlet)),
                name(queue.inlet.node),
                queue.mean,
            ));
        }
        let mut sources = Vec::new();
        for source in &run.source_figures {
            let figures = source
                .under_way
                .map(|under_way| [under_way.wip, under_way.lead_time]);
            sources.push((name(source.node), figures));
        }
        Ok(Simulation {
            interval: run.interval,
            is_precise: run.is_precise,
            bottlenecks: run.bottlenecks().into_iter().map(name).collect(),
            nodes: model.nodes().map(name).zip(run.nodes).collect(),
            queues,
            sources,
        })
    }

    /// The odds for when so many items are done, from an empty start.
    ///
    /// # Errors
    /// As [`Self::simulate`], and if no run gets that far within the time limit.
    pub fn time_for(&self, items: u64, search: Search) -> Result<Odds> {
        search.run(|trial| trial.time_for(&self.0, items))
    }
}
