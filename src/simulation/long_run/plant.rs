//! The long-run figures of a plant.

use super::stages::{RunTotals, Stage};
use super::{LongRun, NodeFigures, OutputLimit, QueueFigures, SourceFigures, TimeShares, UnderWay};
use crate::analysis::{Stop, Watch};
use crate::error::Result;
use crate::model::NodeId;
use crate::model::plant::ProductId;
use crate::plant::{self, Cause, Figures, Limit, Outflow, Part, PlantAnalysis, Reading};
use crate::simulation::draws::Stream;
use crate::simulation::estimate::Estimate;
use crate::simulation::histogram::Histogram;
use crate::simulation::plan::Plan;
use crate::simulation::run::Run;
use crate::simulation::tally::Tally;

/// Simulated shares that differ by less than this cannot be told apart.
const TOLERANCE: f64 = 0.005;
/// Behind a growing queue, a lead time that has risen by this factor from early in the runs to late has no mean.
const RISE_OF_A_GROWING_LEAD_TIME: f64 = 1.2;
/// The 95th percentile needs so many items, so that ten lie above it.
const ITEMS_FOR_PERCENTILES: u64 = 200;

/// What simulation finds for a plant, beside what it finds for a line too.
#[derive(Debug, Clone)]
pub struct PlantRun {
    /// From all runs together.
    pub figures: Figures<f64>,
    pub limit: Limit<f64>,
    /// Of all good items. It is `None` where it grows.
    pub lead_time: Option<Estimate>,
    pub products: Vec<ProductRun>,
}

#[derive(Debug, Clone, Copy)]
pub struct ProductRun {
    pub product: Option<ProductId>,
    pub interval: Estimate,
    pub lead_time: Option<Estimate>,
    pub percentiles: Option<Percentiles>,
}

/// The lead times that so many percent of the items stay at or below.
#[derive(Debug, Clone, Copy)]
pub struct Percentiles {
    pub p50: f64,
    pub p90: f64,
    pub p95: f64,
}

/// The figures of the stages that are `kept`. It is `None` for a line.
pub fn summarize(plan: &Plan, stages: &[Stage], kept: &Stage, growing: &[bool]) -> Option<LongRun> {
    let early = Stage::early(stages).pooled.plant?.times.products;
    let late = Stage::late(stages).pooled.plant?.times.products;
    let mean = |flow: &Outflow<f64>| flow.lead_times / flow.items as f64;
    let rises = |(early, late)| mean(late) > RISE_OF_A_GROWING_LEAD_TIME * mean(early);
    let has_growing_queue = growing.contains(&true);
    let grows: Vec<bool> = early
        .iter()
        .zip(&late)
        .map(|flows| has_growing_queue && rises(flows))
        .collect();
    figures_of(plan, kept, growing, &grows)
}

/// A plant in which nothing is drawn runs as its analysis did, so one run over the same stretch gives the same figures.
pub fn without_chance(plan: &Plan, exact: &PlantAnalysis, watch: &Watch) -> Result<LongRun> {
    let window = &exact.window;
    // This is at most as long as the analysis was, so only calling it off stops it, and no time limit.
    let unlimited = Watch::default();
    let mut run = Run::new(plan, Stream { seed: 0, run: 0 });
    let mut tally = Tally::new(plan);
    run.advance(
        window.output_before,
        Some(&mut Tally::new(plan)),
        &unlimited,
    )?;
    run.advance(window.tally.output().items, Some(&mut tally), &unlimited)?;

    let sources: Vec<NodeId> = exact
        .figures
        .sources
        .iter()
        .map(|source| source.node)
        .collect();
    let totals = RunTotals::of(&tally, (window.to - window.from) as f64, &sources);
    let stage = Stage {
        pooled: tally,
        // Runs that are alike leave no margin.
        runs: vec![totals; 2],
    };
    let growing: Vec<bool> = exact
        .figures
        .queues
        .iter()
        .map(|queue| queue.is_growing)
        .collect();
    let grows: Vec<bool> = window
        .tally
        .products
        .iter()
        .map(|flow| flow.without_age > 0)
        .collect();
    match figures_of(plan, &stage, &growing, &grows) {
        Some(found) if !watch.is_cancelled() => Ok(LongRun {
            is_precise: true,
            ..found
        }),
        _ => Err(Stop::Cancelled.into()),
    }
}

/// `lead_time_grows` has an entry for each product, and last one for no product.
fn figures_of(
    plan: &Plan,
    kept: &Stage,
    growing: &[bool],
    lead_time_grows: &[bool],
) -> Option<LongRun> {
    let tally = kept.pooled.plant.as_ref()?;
    let reading = Reading {
        layout: &plan.layout,
        tally: &tally.times,
        growing,
    };
    let mut figures = reading.figures();
    let estimator = Estimator {
        plan,
        runs: &kept.runs,
    };

    let mut products = Vec::new();
    for product in &mut figures.products {
        let position = product
            .product
            .map_or(plan.layout.product_count, |product| product.0);
        if lead_time_grows[position] {
            product.lead_time = None;
            figures.lead_time = None;
        }
        let flow = |run: &RunTotals| run.products[position];
        products.push(ProductRun {
            product: product.product,
            interval: estimator.interval(flow),
            lead_time: product.lead_time.map(|_| estimator.lead_time(flow)),
            percentiles: product
                .lead_time
                .and_then(|_| percentiles(plan, &tally.lead_times, position)),
        });
    }
    let limit = Limit::of(&plan.layout, &figures, TOLERANCE);
    Some(LongRun {
        cycles: 0,
        warm_up: 0,
        interval: estimator.interval(all_products),
        is_precise: false,
        limit: match limit.cause {
            Cause::Paces(_) => OutputLimit::Paces,
            _ => OutputLimit::ByImpact,
        },
        bottlenecks: limiting_nodes(&figures, &limit),
        nodes: node_figures(&figures, &impacts(&kept.pooled, &limit)),
        queues: figures.queues.iter().filter_map(queue_figures).collect(),

        source_figures: estimator.sources(&figures),
        plant: Some(PlantRun {
            lead_time: figures.lead_time.map(|_| estimator.lead_time(all_products)),
            figures,
            limit,
            products,
        }),
    })
}

fn all_products(run: &RunTotals) -> Outflow<f64> {
    let mut all = Outflow::default();
    for product in &run.products {
        all.add(product);
    }
    all
}

struct Estimator<'a> {
    plan: &'a Plan,
    runs: &'a [RunTotals],
}

impl Estimator<'_> {
    /// The ratio of two sums over all runs. Its margin comes from how far each run strays from that ratio, which also
    /// works for a product so rare that some runs have none of it.
    fn ratio(
        &self,
        upper: impl Fn(&RunTotals) -> f64,
        lower: impl Fn(&RunTotals) -> f64,
    ) -> Estimate {
        let all_lower: f64 = self.runs.iter().map(&lower).sum();
        let ratio = self.runs.iter().map(&upper).sum::<f64>() / all_lower;
        let mean_lower = all_lower / self.runs.len() as f64;
        Estimate::of(
            self.runs
                .iter()
                .map(|run| ratio + (upper(run) - ratio * lower(run)) / mean_lower),
        )
    }

    fn interval(&self, flow: impl Fn(&RunTotals) -> Outflow<f64>) -> Estimate {
        self.ratio(
            |run| self.plan.time(run.duration),
            |run| flow(run).items as f64,
        )
    }

    fn lead_time(&self, flow: impl Fn(&RunTotals) -> Outflow<f64>) -> Estimate {
        self.ratio(
            |run| self.plan.time(flow(run).lead_times),
            |run| flow(run).items as f64,
        )
    }

    fn sources(&self, figures: &Figures<f64>) -> Vec<SourceFigures> {
        let mut sources = Vec::new();
        for (position, source) in figures.sources.iter().enumerate() {
            let flow = |run: &RunTotals| run.sources[position];
            let is_bounded = figures.lead_time.is_some() || figures.sources.len() > 1;
            let mut under_way = None;
            if let Some(wip) = source.wip
                && is_bounded
            {
                // The runs keep only their good items apart, so the margin of those stands for that of the scrap too.
                let of_good_items = self.ratio(|run| flow(run).lead_times, |run| run.duration);
                let factor = if of_good_items.mean > 0.0 {
                    wip / of_good_items.mean
                } else {
                    1.0
                };
                under_way = Some(UnderWay {
                    wip: of_good_items.scaled(factor),
                    lead_time: self.lead_time(flow),
                });
            }
            sources.push(SourceFigures {
                node: source.node,
                under_way,
            });
        }
        sources
    }
}

fn percentiles(plan: &Plan, lead_times: &Histogram, product: usize) -> Option<Percentiles> {
    if plan.is_random() && lead_times.count(product) < ITEMS_FOR_PERCENTILES {
        return None;
    }
    let quantile = |share| Some(plan.time(lead_times.quantile(product, share)?));
    Some(Percentiles {
        p50: quantile(0.5)?,
        p90: quantile(0.9)?,
        p95: quantile(0.95)?,
    })
}

/// The bottlenecks, with the operations that use a resource in its place.
fn limiting_nodes(figures: &Figures<f64>, limit: &Limit<f64>) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    for part in limit.bottlenecks() {
        match part {
            Part::Node(node) => nodes.push(node),
            Part::Resource(resource) => {
                nodes.extend(figures.resources[resource.0].uses.iter().map(|it| it.node))
            }
        }
    }
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// Each node's share of the critical path. Behind a busy queue a traced path is slow to reach the arrivals or the pace
/// that really set the output, so these are told by the limit instead.
fn impacts(tally: &Tally, limit: &Limit<f64>) -> Vec<f64> {
    let mut lengths: Vec<f64> = tally.nodes.iter().map(|node| node.critical).collect();
    if let Cause::Arrivals(nodes) | Cause::Paces(nodes) = &limit.cause {
        lengths.fill(0.0);
        for &node in nodes {
            let passed = tally
                .plant
                .as_ref()
                .map_or(1, |plant| plant.times.nodes[node].passed);
            lengths[node] = passed as f64;
        }
    }
    let total: f64 = lengths.iter().sum();
    if total > 0.0 {
        lengths.iter_mut().for_each(|length| *length /= total);
    }
    lengths
}

/// In the four shares of a line, a changeover counts as work, and time spent waiting or off shift as idle.
fn node_figures(figures: &Figures<f64>, impacts: &[f64]) -> Vec<NodeFigures> {
    let as_in_a_line = |shares: plant::Shares<f64>| TimeShares {
        busy: shares.busy + shares.changeover,
        down: shares.down,
        blocked: shares.blocked,
        idle: shares.idle + shares.waiting + shares.off,
    };
    let nodes = figures.nodes.iter().zip(impacts);
    nodes
        .map(|(node, &impact)| NodeFigures::new(node.shares.map(as_in_a_line), impact))
        .collect()
}

fn queue_figures(queue: &plant::QueueFigures<f64>) -> Option<QueueFigures> {
    Some(QueueFigures {
        inlet: queue.inlet?,
        mean: queue.mean,
        longest: queue.peak,
        is_growing: queue.is_growing,
    })
}
