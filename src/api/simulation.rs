//! Simulation: the long run, and the odds for an order.

use super::measures::joined_names;
use super::{Model, Search};
use crate::error::Result;
use crate::evaluate::part_name;
use crate::model::{self, NameOf};
use crate::plant::Part;
use crate::simulation::{Estimate, NodeFigures, Odds, Order, PlantRun};

/// What a line or a plant does in the long run, by simulation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulation {
    /// The mean time between two finishes of the final node.
    pub interval: Estimate,
    /// Whether that reached its precision within the time limit.
    pub is_precise: bool,
    /// The nodes of the highest impact. In a plant, the nodes or resources that hold the output.
    pub bottlenecks: Vec<String>,
    /// Each node, by name.
    pub nodes: Vec<(String, NodeFigures)>,
    /// Each queue's two nodes, and its mean length unless it grows.
    pub queues: Vec<(String, String, Option<f64>)>,
    /// Each node with no input, with its work in progress and its lead time unless it runs away from the line.
    pub sources: Vec<(String, Option<[Estimate; 2]>)>,
    /// Each resource of a plant, and the share of its time on shift in which it is busy.
    pub resources: Vec<(String, f64)>,
    /// The products that come out of a plant with a `mix`.
    pub products: Vec<ProductSimulation>,
}

/// What simulation finds for the good items of one product.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProductSimulation {
    /// Its name in the `mix`.
    pub name: String,
    /// The mean time between two that come out.
    pub interval: Estimate,
    /// Their mean time in the plant; `None` where that grows for ever.
    pub lead_time: Option<Estimate>,
}

impl Simulation {
    fn add_plant(&mut self, model: &model::Model, plant: &PlantRun) {
        let name = |part| part_name(model, part).to_owned();
        self.bottlenecks = plant.limit.bottlenecks().into_iter().map(name).collect();
        for queue in plant
            .figures
            .queues
            .iter()
            .filter(|queue| queue.inlet.is_none())
        {
            self.queues.push((
                joined_names(model, &queue.from),
                name(Part::Node(queue.to)),
                queue.mean,
            ));
        }
        for figures in &plant.figures.resources {
            self.resources
                .push((name(Part::Resource(figures.resource)), figures.busy));
        }
        let product_names = model.names_of(NameOf::Product);
        for figures in &plant.products {
            if let Some(product) = figures.product {
                self.products.push(ProductSimulation {
                    name: product_names[product.0].to_owned(),
                    interval: figures.interval,
                    lead_time: figures.lead_time,
                });
            }
        }
    }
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
        let mut simulation = Simulation {
            interval: run.interval,
            is_precise: run.is_precise,
            bottlenecks: run.bottlenecks().into_iter().map(name).collect(),
            nodes: model.nodes().map(name).zip(run.nodes).collect(),
            queues,
            sources,
            resources: Vec::new(),
            products: Vec::new(),
        };
        if let Some(plant) = &run.plant {
            simulation.add_plant(model, plant);
        }
        Ok(simulation)
    }

    /// The odds for when so many items are done, from an empty start.
    ///
    /// # Errors
    /// As [`Self::simulate`], and if no run gets that far within the time limit.
    pub fn time_for(&self, items: u64, search: Search) -> Result<Odds> {
        search.run(|trial| trial.time_for(&self.0, items))
    }
}
