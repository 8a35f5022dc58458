//! The searches for what to change.

use super::{Figure, Model, Search};
use crate::design::{self, Axis, End, Front, Grouping, Suggestion, Sweep, Target};
use crate::error::Result;
use crate::time::Exact;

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
    /// Each with the interval that it gives, best first. Where arrivals set the output of a plant, these are the
    /// changes that shorten its lead time.
    pub gains: Vec<(Vec<String>, Figure)>,
    /// What can go, all together, at no loss of output.
    pub savings: Vec<String>,
}

/// Tasks, grouped into a row of stations.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stations {
    /// No station takes longer for each of its workers.
    pub takt: Exact,
    /// The tasks of each station, in an order in which they can be done.
    pub tasks: Vec<Vec<String>>,
    /// The workers of each station. Each is 1 unless [`Model::parallel_stations`] made the grouping.
    pub workers: Vec<u32>,
    /// Whether it is proved that no grouping is better.
    pub is_optimal: bool,
    /// No grouping has fewer workers or, for a count, a shorter takt.
    pub bound: Exact,
    /// The row of stations.
    pub line: Model,
}

impl Model {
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
        let found = search.run(|trial| Front::of(&self.0, &[], end, trial))?;
        let mut front = Vec::new();
        for point in &found.points {
            let line = Self(found.model_at(&point.buffers));
            front.push((point.places(), Figure::of(point.interval), line));
        }
        Ok(Sizing {
            front,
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
        let sweep = search.run(|trial| Sweep::of(&self.0, axes, trial))?;
        let mut points = Vec::new();
        for row in &sweep.rows {
            let values = sweep.values(row).map(str::to_owned).collect();
            let interval = row
                .outcome
                .as_ref()
                .map(|outcome| Figure::of(outcome.interval));
            points.push((values, interval));
        }
        Ok(points)
    }

    /// The changes that raise the output most, and what can be saved.
    ///
    /// # Errors
    /// If the line cannot be analysed.
    pub fn advise(&self, search: Search) -> Result<Advice> {
        let found = search.run(|trial| design::Advice::of(&self.0, trial))?;
        let gains = found
            .gains
            .iter()
            .map(|gain| (settings_of(gain), Figure::of(gain.interval)));
        Ok(Advice {
            interval: Figure::of(found.interval),
            gains: gains.collect(),
            savings: found.savings.iter().flat_map(settings_of).collect(),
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
        self.parallel_stations(target, 1, search)
    }

    /// As [`Self::stations`], but a station may have up to `most_workers`, who take items in turn. Its tasks may then
    /// add up to that many takts. The search is for the fewest workers, and a [`Target::Count`] counts workers.
    ///
    /// ```
    /// use taktline::{Model, Search, Target};
    ///
    /// let tasks = Model::from_yaml("nodes: {a: {time: 7}, b: {time: 1, after: a}, c: {time: 4, after: b}}")?;
    /// let stations = tasks.parallel_stations(Target::Takt("4".parse()?), 2, Search::default())?;
    /// assert_eq!(stations.workers, [2, 1]);
    /// # Ok::<(), taktline::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a node is no plain operation or `and`, a task is too long for the largest station, or `most_workers` is not
    /// from 1 to 100 (to 12 for a count).
    pub fn parallel_stations(
        &self,
        target: Target,
        most_workers: u32,
        search: Search,
    ) -> Result<Stations> {
        let found = search
            .run(|trial| Grouping::with_parallel(&self.0, target, most_workers, trial.watch))?;
        let mut tasks = Vec::new();
        for station in &found.stations {
            tasks.push(
                station
                    .tasks
                    .iter()
                    .map(|&task| self.0.name(task).to_owned())
                    .collect(),
            );
        }
        Ok(Stations {
            takt: found.takt,
            tasks,
            workers: found
                .stations
                .iter()
                .map(|station| station.workers)
                .collect(),
            is_optimal: found.is_optimal,
            bound: found.bound,
            line: Self(found.line(&self.0)?),
        })
    }
}

fn settings_of(suggestion: &Suggestion) -> Vec<String> {
    suggestion
        .settings
        .iter()
        .map(ToString::to_string)
        .collect()
}
