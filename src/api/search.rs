//! Simulation, and the searches for what to change.

use std::time::Duration;

use super::exact::Model;
use crate::analysis::{Analysis, Watch};
use crate::design::{self, Axis, End, Figure, Target, Trial};
use crate::error::{Error, Result};
use crate::simulation::{Effort, Estimate, Forecast, NodeFigures, Odds, Order, with_variation};
use crate::time::Exact;

/// How to simulate and search. Start from the default, and change what you need.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The same seed gives the same figures.
    pub seed: u64,
    /// The half-width of the confidence interval to reach, as a share of the interval.
    pub precision: f64,
    /// Makes every fixed operation time a gamma distribution with this ratio of sd to mean.
    pub cv: Exact,
    /// After this time the best so far is returned.
    pub time_limit: Duration,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            seed: 1,
            precision: 0.005,
            cv: Exact::ZERO,
            time_limit: Duration::from_secs(60),
        }
    }
}

impl Search {
    fn run<T>(self, work: impl FnOnce(Trial) -> Result<T>) -> Result<T> {
        if self.cv < Exact::ZERO {
            return Err(Error::new("`cv` is negative", "give a share such as 0.2"));
        }
        work(Trial {
            cv: self.cv,
            effort: Effort {
                precision: self.precision,
                seed: self.seed,
            },
            watch: &Watch::with_limit(Some(self.time_limit)),
        })
    }
}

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

/// Totals of buffer places, each with a shorter interval than the one before.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sizing {
    /// Each total, its interval, and the line with those places.
    pub front: Vec<(u64, Figure, Model)>,
    /// Whether every point is proved the best for its total.
    pub is_optimal: bool,
}

/// Changes that were tried, each as settings for [`Model::with`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Advice {
    /// The interval as it is.
    pub interval: Figure,
    /// Each with the interval that it gives, best first.
    pub gains: Vec<(Vec<String>, Figure)>,
    /// What can go, all together, at no loss of output.
    pub savings: Vec<String>,
}

/// Tasks, grouped into a row of stations.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stations {
    /// No station takes longer.
    pub takt: Exact,
    /// The tasks of each station, in an order in which they can be done.
    pub tasks: Vec<Vec<String>>,
    /// Whether it is proved that no grouping is better.
    pub is_optimal: bool,
    /// No grouping has fewer stations or, for a count, a shorter takt.
    pub bound: Exact,
    /// The row of stations.
    pub line: Model,
}

impl Model {
    fn forecast(&self, order: Order, search: Search) -> Result<Forecast> {
        search.run(|it| {
            Forecast::of(
                &with_variation(&self.0, it.cv)?,
                &Analysis::of(&self.0)?,
                order,
                it.effort,
                it.watch,
            )
        })
    }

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
        let (model, run) = (&self.0, self.forecast(Order::default(), search)?.long_run);
        let name = |node| model.name(node).to_owned();
        Ok(Simulation {
            interval: run.interval,
            is_precise: run.is_precise,
            bottlenecks: run.bottlenecks().into_iter().map(name).collect(),
            queues: run
                .queues
                .iter()
                .map(|it| (name(model.producer(it.inlet)), name(it.inlet.node), it.mean))
                .collect(),
            sources: run
                .sources
                .iter()
                .map(|&(node, figures)| (name(node), figures))
                .collect(),
            nodes: model.nodes().map(name).zip(run.nodes).collect(),
        })
    }

    /// The odds for when so many items are done, from an empty start.
    ///
    /// # Errors
    /// As [`Self::simulate`], and if no run gets that far within the time limit.
    pub fn time_for(&self, items: u64, search: Search) -> Result<Odds> {
        Analysis::of(&self.0)?;
        search.run(|it| {
            crate::simulation::time_for(
                &crate::simulation::Plan::of(&with_variation(&self.0, it.cv)?)?,
                items,
                it.effort,
                it.watch,
            )
        })
    }

    /// How many buffer places pay, and where. Today's buffers are replaced.
    ///
    /// ```
    /// use taktline::{End, Model, Search};
    ///
    /// let model = Model::from_yaml("nodes: {a: {time: [1, 5]}, b: {time: 3, after: a}}")?;
    /// let sizing = model.size(End::Natural, Search::default())?;
    /// let front: Vec<_> = sizing.front.iter().map(|(places, interval, _)| (*places, interval.to_f64())).collect();
    /// assert_eq!((front, sizing.is_optimal), (vec![(0, 4.0), (1, 3.0)], true));
    /// # Ok::<(), taktline::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no buffers can reach the end that is asked for.
    pub fn size(&self, end: End, search: Search) -> Result<Sizing> {
        let found = search.run(|trial| design::Front::of(&self.0, &[], end, trial))?;
        let front = found
            .points
            .iter()
            .map(|it| (it.places(), it.interval, Self(found.model_at(&it.buffers))));
        Ok(Sizing {
            front: front.collect(),
            is_optimal: found.is_optimal,
        })
    }

    /// For each point of a grid, its values and its interval, or `None` where it deadlocks.
    /// Each axis is written as for `--vary`: `"oven.time=8..12:0.5"`.
    ///
    /// # Errors
    /// If a node, key or value is not valid, a range is empty, or the grid has over 100,000 points.
    pub fn sweep(
        &self,
        axes: &[&str],
        search: Search,
    ) -> Result<Vec<(Vec<String>, Option<Figure>)>> {
        let axes = axes
            .iter()
            .map(|text| Axis::parse(text, &self.0))
            .collect::<Result<_>>()?;
        let sweep = search.run(|trial| design::Sweep::of(&self.0, axes, trial))?;
        Ok(sweep
            .rows
            .iter()
            .map(|row| {
                (
                    sweep.values(row).map(str::to_owned).collect(),
                    row.outcome.as_ref().map(|it| it.interval),
                )
            })
            .collect())
    }

    /// The changes that raise the output most, and what can be saved.
    ///
    /// # Errors
    /// If the line cannot be analysed.
    pub fn advise(&self, search: Search) -> Result<Advice> {
        let found = search.run(|trial| design::Advice::of(&self.0, trial))?;
        let settings = |it: &design::Suggestion| {
            it.settings
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
        };
        Ok(Advice {
            interval: found.interval,
            gains: found
                .gains
                .iter()
                .map(|it| (settings(it), it.interval))
                .collect(),
            savings: found.savings.iter().flat_map(settings).collect(),
        })
    }

    /// Groups the operations into a row of stations, none before a predecessor.
    ///
    /// ```
    /// use taktline::{Model, Search, Target};
    ///
    /// let tasks = Model::from_yaml("nodes: {a: {time: 3}, b: {time: 2, after: a}, c: {time: 4, after: b}}")?;
    /// let stations = tasks.stations(Target::Count(2), Search::default())?;
    /// assert_eq!((stations.takt, stations.tasks), ("5".parse()?, vec![vec!["a".into(), "b".into()], vec!["c".into()]]));
    /// # Ok::<(), taktline::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a node is no plain operation or `and`, or a task is longer than the takt.
    pub fn stations(&self, target: Target, search: Search) -> Result<Stations> {
        let found = search.run(|trial| design::Grouping::of(&self.0, target, trial.watch))?;
        let tasks = found.stations.iter().map(|it| {
            it.tasks
                .iter()
                .map(|&task| self.0.name(task).to_owned())
                .collect()
        });
        Ok(Stations {
            takt: found.takt,
            tasks: tasks.collect(),
            is_optimal: found.is_optimal,
            bound: found.bound,
            line: Self(found.line(&self.0)?),
        })
    }
}
