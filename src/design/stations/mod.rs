//! Assembly line balancing: tasks into a row of stations, none before a predecessor.
//!
//! Both questions come down to one: do the `tasks` fit into so many stations of such a takt? `bounds` often say
//! no at once. Otherwise a `beam` of partial lines, each extended by its best `loads`, is widened until it finds
//! a grouping or has left nothing out. `even` then levels the stations.

mod beam;
mod bounds;
mod even;
mod loads;
mod tasks;

use std::time::Duration;

use crate::analysis::Watch;
use crate::error::{Error, Result};
use crate::model::{About, Draft, Kind, Model, NodeId, Timing};
use crate::text::clipped;
use crate::time::{Exact, Overflow, Time};
use beam::{Answer, Effort};
use tasks::Tasks;

/// What a grouping of tasks into stations is to reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The fewest stations for this takt.
    Takt(Time),
    /// The shortest takt for this many stations.
    Count(usize),
}

#[derive(Debug, Clone)]
pub struct Station {
    /// In an order in which they can be done.
    pub tasks: Vec<NodeId>,
    pub time: Time,
}

#[derive(Debug, Clone)]
pub struct Grouping {
    pub target: Target,
    pub takt: Time,
    pub stations: Vec<Station>,
    /// No grouping has fewer stations or, for a count, a shorter takt.
    pub bound: Exact,
    pub is_optimal: bool,
}

/// For each station, its tasks by their numbers going forward.
type Groups = Vec<Vec<usize>>;

struct Solver<'a> {
    /// The tasks, and the same with every link turned round.
    ways: [Tasks; 2],
    watch: &'a Watch,
}

impl Grouping {
    pub fn of(model: &Model, target: Target, watch: &Watch) -> Result<Self> {
        let timing = Timing::of(model)?;
        let solver = Solver {
            ways: Tasks::both_ways(model, &timing)?,
            watch,
        };
        let tasks = &solver.ways[0];
        let (mut groups, bound, is_optimal) = match target {
            Target::Takt(takt) => {
                if let Some(long) = model
                    .nodes()
                    .filter(|&node| model.rule(node).kind.time() > takt)
                    .max_by_key(|&node| model.rule(node).kind.time())
                {
                    let time = model.rule(long).kind.time();
                    let error = Error::new(
                        format!("it takes {time}, longer than the takt of {takt}"),
                        format!("split the task, or allow a takt of {time} or more"),
                    );
                    return Err(error.on_node(model.name(long)));
                }
                let ticks = timing.scale.ticks(takt)?.min(tasks.total.into()) as i64;
                let (groups, bound) = solver.fewest(ticks.max(1));
                let is_optimal = groups.len() == bound;
                (
                    solver.shortest(groups.len(), groups, Some(Effort::QUICK)).0,
                    Exact::whole(bound as i128),
                    is_optimal,
                )
            }
            Target::Count(count) => {
                let (groups, bound) = solver.shortest(
                    count.clamp(1, tasks.count()),
                    vec![(0..tasks.count()).collect()],
                    None,
                );
                let is_optimal = tasks.longest(&groups) == bound;
                (groups, timing.scale.time(bound.into()), is_optimal)
            }
        };
        even::level(tasks, &mut groups);
        let station = |group: &Vec<usize>| {
            let mut nodes: Vec<NodeId> = group
                .iter()
                .map(|&task| tasks.nodes[task])
                .filter(|&node| model.rule(node).kind != Kind::And)
                .collect();
            nodes.sort_unstable();
            Station {
                tasks: nodes,
                time: timing.scale.time(tasks.load(group).into()),
            }
        };
        let stations: Vec<Station> = groups
            .iter()
            .map(station)
            .filter(|station| !station.tasks.is_empty())
            .collect();
        let takt = if let Target::Takt(takt) = target {
            takt
        } else {
            timing.scale.time(tasks.longest(&groups).into())
        };
        Ok(Self {
            target,
            takt,
            stations,
            bound,
            is_optimal,
        })
    }

    /// How long to search unless told otherwise. With very many tasks more time seldom brings a proof.
    pub fn usual_limit(model: &Model) -> Duration {
        Duration::from_millis(if model.node_count() > 501 {
            1_500
        } else {
            60_000
        })
    }

    /// Whether a task has a key that a station does not take over.
    pub fn leaves_keys_out(model: &Model) -> bool {
        let is_bare = |node| {
            model.rule(node).pace.is_none()
                && !model.behaviour(node).has_flow()
                && [Kind::And, Kind::op(model.rule(node).kind.time())]
                    .contains(&model.rule(node).kind)
        };
        !model.nodes().all(is_bare)
    }

    /// The share of the stations' time that is work.
    pub fn efficiency(&self) -> Result<Exact, Overflow> {
        let work = self
            .stations
            .iter()
            .try_fold(Time::ZERO, |sum, station| sum.plus(station.time))?;
        if work.is_zero() {
            Ok(Exact::ZERO)
        } else {
            work.over(self.takt.times(self.stations.len() as u32)?)
        }
    }

    pub fn name(position: usize) -> String {
        format!("station{}", position + 1)
    }

    /// The row of stations, each with its tasks in its note.
    pub fn line(&self, tasks: &Model) -> Result<Model> {
        let draft = |(position, station): (usize, &Station)| {
            let note = station
                .tasks
                .iter()
                .map(|&task| clipped(tasks.name(task), 200))
                .collect::<Vec<_>>()
                .join(", ");
            Draft {
                note: Some(note),
                ..Draft::new(
                    Self::name(position),
                    Kind::op(station.time),
                    Vec::from_iter(position.checked_sub(1).map(Self::name)),
                )
            }
        };
        let about = About {
            name: tasks.about().name.clone(),
            unit: tasks.about().unit.clone(),
            ..About::default()
        };
        Model::build(about, self.stations.iter().enumerate().map(draft).collect())
            .map_err(|fault| fault.error)
    }
}

impl Solver<'_> {
    /// Both ways are tried, since one is often far easier than the other.
    fn fits(&self, count: usize, takt: i64, effort: Effort) -> Answer {
        let [forward, backward] = &self.ways;
        let Some(bounds) = bounds::Packing::of(forward, count, takt) else {
            return Answer::No;
        };
        let is_over = std::sync::atomic::AtomicBool::new(false);
        let search = |tasks: &Tasks, is_forward: bool| {
            let should_stop =
                || is_over.load(std::sync::atomic::Ordering::Relaxed) || self.watch.should_stop();
            let answer = beam::search(tasks, &bounds, count, takt, effort, &should_stop);
            // The forward grouping is always preferred, so that the result does not depend on the threads.
            if matches!(answer, Answer::No) || (is_forward && matches!(answer, Answer::Yes(_))) {
                is_over.store(true, std::sync::atomic::Ordering::Relaxed);
            }
            answer
        };
        match rayon::join(|| search(forward, true), || search(backward, false)) {
            (Answer::Unknown, Answer::Yes(groups)) => {
                Answer::Yes(backward.turned_round(groups, forward))
            }
            (Answer::Unknown, answer) | (answer, _) => answer,
        }
    }

    fn first_fit(&self, takt: i64) -> Groups {
        let [forward, backward] = &self.ways;
        [
            forward.first_fit(takt),
            backward.turned_round(backward.first_fit(takt), forward),
        ]
        .into_iter()
        .min_by_key(Vec::len)
        .unwrap_or_default()
    }

    /// The best grouping that was found, and the fewest stations that were not ruled out.
    fn fewest(&self, takt: i64) -> (Groups, usize) {
        let (tasks, mut best) = (&self.ways[0], self.first_fit(takt));
        let (mut bound, mut effort) = (bounds::by_counting(&tasks.times, takt), Effort::FIRST);
        while bound < best.len()
            && tasks.is_searchable()
            && !self.watch.should_stop()
            && effort.is_possible(tasks)
        {
            match self.fits(best.len() - 1, takt, effort) {
                Answer::Yes(groups) => best = groups,
                Answer::No => bound = best.len(),
                Answer::Unknown => {
                    while bound + 1 < best.len()
                        && matches!(self.fits(bound, takt, Effort::FIRST), Answer::No)
                    {
                        bound += 1;
                    }
                    effort = effort.next();
                }
            }
        }
        (best, bound)
    }

    /// The best grouping that was found, and the shortest takt that was not ruled out.
    fn shortest(&self, count: usize, mut best: Groups, most: Option<Effort>) -> (Groups, i64) {
        let tasks = &self.ways[0];
        let mut bound = bounds::least_takt(&tasks.times, count);
        let (mut too_short, mut effort) = (bound - 1, Effort::FIRST);
        while too_short + 1 < tasks.longest(&best) {
            let middle = too_short
                .midpoint(tasks.longest(&best) + 1)
                .min(tasks.longest(&best) - 1);
            match self.first_fit(middle) {
                groups if groups.len() <= count => best = groups,
                _ => too_short = middle,
            }
        }
        while tasks.is_searchable()
            && effort.is_possible(tasks)
            && most.is_none_or(|most| effort <= most && tasks.count() <= 400)
        {
            // Down from the best in growing steps, and then up from the bound.
            for is_downward in [true, false] {
                let mut step = 1;
                loop {
                    let longest = tasks.longest(&best);
                    if bound >= longest || self.watch.should_stop() {
                        return (best, bound);
                    }
                    let takt = if is_downward {
                        (longest - step).max(bound)
                    } else {
                        (bound + step - 1).min(longest - 2)
                    };
                    let answer = if takt < bound || (!is_downward && most.is_some()) {
                        Answer::Unknown
                    } else {
                        self.fits(count, takt, effort)
                    };
                    step = match answer {
                        Answer::Yes(groups) => {
                            best = groups;
                            if is_downward { 2 * step } else { 1 }
                        }
                        Answer::No => {
                            bound = takt + 1;
                            if is_downward { 1 } else { 2 * step }
                        }
                        Answer::Unknown if step > 1 => 1,
                        Answer::Unknown => break,
                    };
                }
            }
            effort = effort.next();
        }
        (best, bound)
    }
}
