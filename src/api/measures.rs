//! Where a model's machines, people and items spend their time, and what limits it.

use super::exact::Analysis;
use crate::analysis::{Peak, Shares, Source};
use crate::error::Result;
use crate::evaluate::{MeanTimeAnalysis, part_name};
use crate::model::{Model, NameOf, NodeId};
use crate::plant::{self, Part};
use crate::report::analyze::{Answers, PlantReport};
use crate::report::words::Words;
use crate::time::Exact;

/// What is proved about the items that wait between two nodes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueueAnalysis {
    /// The node that fills it. Where several nodes send items to one queue, their names are joined by commas.
    pub from: String,
    /// The node that empties it.
    pub to: String,
    /// Whether it grows for ever.
    pub is_growing: bool,
    /// The most items that ever wait; `None` where it grows, or its period is too long to hold.
    pub peak: Option<i128>,
    /// Its mean length in the long run, likewise.
    pub mean: Option<Exact>,
}

/// What sets a line's interval.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// The mean time between two finishes of the final node.
    pub interval: Exact,
    /// The nodes that wait for each other in a circle; empty where an operation or a pace alone is the limit.
    pub ring: Vec<String>,
    /// The same in a designer's words.
    pub sentence: String,
}

/// What is proved about the good items of one product of a plant.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProductAnalysis {
    /// Its name in the `mix`.
    pub name: String,
    /// The mean time between two that come out.
    pub interval: Exact,
    /// Their mean time in the plant; `None` where that grows for ever.
    pub lead_time: Option<Exact>,
}

impl Analysis {
    /// How an operation's machines spend their time. `None` for other nodes, and where its interval is 0.
    /// In a plant, changeovers count as busy, and waiting for a person or a shift as idle.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn shares(&self, name: &str) -> Result<Option<Shares>> {
        let node = self.0.model().find(name)?;
        match &self.0 {
            MeanTimeAnalysis::Line(line) => Ok(line.shares(node)),
            MeanTimeAnalysis::Plant(plant) => plant.figures.nodes[node]
                .shares
                .map(as_in_a_line)
                .transpose(),
        }
    }

    /// How much an operation's time can grow before the output slows. In a very large coupled part only 0 is known,
    /// and in a plant nothing is.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn slack(&self, name: &str) -> Result<Option<Exact>> {
        let node = self.0.model().find(name)?;
        match &self.0 {
            MeanTimeAnalysis::Line(line) => Ok(line.slack(node)),
            MeanTimeAnalysis::Plant(_) => Ok(None),
        }
    }

    /// One for each `after` edge, and then one for each node that items are sent to.
    pub fn queues(&self) -> impl Iterator<Item = QueueAnalysis> {
        let model = self.0.model();
        let mut queues = Vec::new();
        match &self.0 {
            MeanTimeAnalysis::Line(line) => {
                queues.extend(line.queues().iter().map(|queue| QueueAnalysis {
                    from: model.name(queue.from).to_owned(),
                    to: model.name(queue.inlet.node).to_owned(),
                    is_growing: queue.peak == Peak::Unbounded,
                    peak: queue.peak.items(),
                    mean: line.mean_queue(queue),
                }))
            }
            MeanTimeAnalysis::Plant(plant) => {
                queues.extend(plant.figures.queues.iter().map(|queue| QueueAnalysis {
                    from: joined_names(model, &queue.from),
                    to: model.name(queue.to).to_owned(),
                    is_growing: queue.is_growing,
                    peak: queue.peak.map(i128::from),
                    mean: queue.mean,
                }))
            }
        }
        queues.into_iter()
    }

    /// Each node at which items start, and its work in progress unless it runs away from the line.
    pub fn sources(&self) -> impl Iterator<Item = (&str, Option<Source>)> {
        let sources = match &self.0 {
            MeanTimeAnalysis::Line(line) => line.sources(),
            MeanTimeAnalysis::Plant(plant) => plant
                .figures
                .sources
                .iter()
                .map(|source| (source.node, under_way(source)))
                .collect(),
        };
        sources
            .into_iter()
            .map(|(node, figures)| (self.0.model().name(node), figures))
    }

    /// Each resource of a plant, and the share of its time on shift in which it is busy.
    pub fn resources(&self) -> impl Iterator<Item = (&str, Exact)> {
        let resources = match &self.0 {
            MeanTimeAnalysis::Line(_) => &[][..],
            MeanTimeAnalysis::Plant(plant) => &plant.figures.resources,
        };
        resources.iter().map(|figures| {
            (
                part_name(self.0.model(), Part::Resource(figures.resource)),
                figures.busy,
            )
        })
    }

    /// The products that come out of a plant with a `mix`.
    pub fn products(&self) -> Vec<ProductAnalysis> {
        let MeanTimeAnalysis::Plant(plant) = &self.0 else {
            return Vec::new();
        };
        let names = plant.model.names_of(NameOf::Product);
        let products = plant.figures.products.iter().filter_map(|figures| {
            Some(ProductAnalysis {
                name: names[figures.product?.0].to_owned(),
                interval: figures.interval,
                lead_time: figures.lead_time,
            })
        });
        products.collect()
    }

    /// What sets the interval.
    ///
    /// ```
    /// let model = taktline::Model::from_yaml(
    ///     "final: unload\nnodes:
    ///        load:   { time: 2, after: back, stock: 2 }
    ///        unload: { time: 3, after: load }
    ///        back:   { type: delay, time: 9, after: unload }",
    /// )?;
    /// let limit = model.analyze()?.limit();
    /// assert_eq!((limit.interval, limit.ring.len()), ("7".parse()?, 3));
    /// # Ok::<(), taktline::Error>(())
    /// ```
    pub fn limit(&self) -> Limit {
        match &self.0 {
            MeanTimeAnalysis::Line(line) => {
                let limit = &line.rates.limit;
                let ring = limit.ring.iter().flat_map(|ring| &ring.nodes);
                Limit {
                    interval: limit.interval,
                    ring: ring.map(|&node| line.model.name(node).to_owned()).collect(),
                    sentence: Words::brief(line).limit().unwrap_or_default().join(" "),
                }
            }
            MeanTimeAnalysis::Plant(plant) => Limit {
                interval: plant.figures.interval,
                ring: Vec::new(),
                sentence: PlantReport::new(plant, Answers::default()).summary(),
            },
        }
    }
}

fn as_in_a_line(shares: plant::Shares<Exact>) -> Result<Shares> {
    let busy = shares.busy.plus(shares.changeover)?;
    Ok(Shares {
        busy,
        blocked: shares.blocked,
        idle: Exact::ONE.minus(busy)?.minus(shares.blocked)?,
    })
}

fn under_way(source: &plant::SourceFigures<Exact>) -> Option<Source> {
    Some(Source {
        wip: source.wip?,
        lead_time: source.lead_time?,
    })
}

pub(super) fn joined_names(model: &Model, nodes: &[NodeId]) -> String {
    let names: Vec<&str> = nodes.iter().map(|&node| model.name(node)).collect();
    names.join(", ")
}
