//! Assembly line balancing: groups tasks into a row of stations, none before a predecessor.
//!
//! A station has one worker or, where that is allowed, several who take items in turn. Both questions, the fewest
//! workers and the shortest takt, come down to one: do the tasks fit so many workers at such a takt?
//!
//! - `times`: the model's task times as whole ticks.
//! - `tasks`: the tasks, numbered, with what must follow each. `sets` holds such sets as bits.
//! - `groups`: a row of stations, and what one station can hold.
//! - `solver`: asks that one question again and again, until the answer is proved.
//! - `greedy`: a quick first grouping.
//! - `bounds`: proofs from bin packing that the tasks do not fit. `weighting` has their common form, and `prices`
//!   finds the strongest by a linear program.
//! - `beam`: the search for a grouping, station by station. `level` holds its partial lines.
//! - `loads`: the sets of tasks that are worth trying for the next station. `sums` prunes them.
//! - `even`: evens out the loads of the result.

mod beam;
mod bounds;
mod even;
mod greedy;
mod groups;
mod level;
mod loads;
mod prices;
mod sets;
mod solver;
mod sums;
mod tasks;
mod times;
mod weighting;

use std::time::Duration;

use num_integer::Integer;

use crate::analysis::Watch;
use crate::error::{Error, Result};
use crate::model::{About, Draft, Key, Kind, Model, NodeId};
use crate::text::clipped;
use crate::time::{Exact, Overflow, Time};
use groups::Group;
use solver::Solver;
use times::{TaskTimes, needs_station};

/// The most workers that one station can be allowed.
pub const MOST_PARALLEL_WORKERS: u32 = 100;
/// The same where the takt is sought. Any load over any number of workers must then be a whole number of ticks.
const MOST_PARALLEL_WORKERS_FOR_A_COUNT: usize = 12;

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
    /// The time of each task. Where that differs by product, it is the mean over the mix.
    pub task_times: Vec<Time>,
    /// The time of all its tasks.
    pub time: Time,
    /// They take items in turn, and each does all the tasks.
    pub workers: u32,
}

#[derive(Debug, Clone)]
pub struct Grouping {
    /// Where stations may have several workers, a count in it is one of workers.
    pub target: Target,
    /// The most workers that a station was allowed.
    pub most_workers: u32,
    pub takt: Time,
    pub stations: Vec<Station>,
    /// No grouping has fewer workers or, for a count, a shorter takt.
    pub bound: Exact,
    pub is_optimal: bool,
}

impl Grouping {
    /// With one worker at each station.
    pub fn of(model: &Model, target: Target, watch: &Watch) -> Result<Self> {
        Self::with_parallel(model, target, 1, watch)
    }

    /// With up to `most_workers` at each station.
    pub fn with_parallel(
        model: &Model,
        target: Target,
        most_workers: u32,
        watch: &Watch,
    ) -> Result<Self> {
        if !(1..=MOST_PARALLEL_WORKERS).contains(&most_workers) {
            return Err(Error::new(
                format!("a station cannot have up to {most_workers} workers"),
                format!("allow from 1 to {MOST_PARALLEL_WORKERS}"),
            ));
        }
        match target {
            Target::Takt(takt) => Self::for_takt(model, takt, most_workers, watch),
            Target::Count(count) => Self::for_count(model, count, most_workers, watch),
        }
    }

    fn for_takt(model: &Model, takt: Time, most_workers: u32, watch: &Watch) -> Result<Self> {
        let mut times = TaskTimes::of(model)?;
        check_longest_task(model, &times, takt, most_workers)?;
        if most_workers > 1 {
            // One takt may be rounded down to whole ticks, but several takts added up may not.
            times.include(takt)?;
        }
        let solver = Solver::new(model, &times.in_ticks()?, most_workers as usize, watch);
        let takt_in_ticks = times.ticks(takt)?.min(solver.forward.total_time.into()) as i64;

        let fewest = solver.fewest_workers(takt_in_ticks);
        let groups = solver.with_shorter_takt(fewest.groups);
        let mut grouping = Self {
            target: Target::Takt(takt),
            most_workers,
            takt,
            stations: tidy_stations(model, &times, &solver, groups, takt_in_ticks)?,
            bound: Exact::whole(fewest.least_workers as i128),
            is_optimal: false,
        };
        grouping.is_optimal = grouping.workers() as usize <= fewest.least_workers;
        Ok(grouping)
    }

    fn for_count(model: &Model, count: usize, most_workers: u32, watch: &Watch) -> Result<Self> {
        let mut times = TaskTimes::of(model)?;
        let largest_station = count.clamp(1, most_workers as usize);
        if largest_station > MOST_PARALLEL_WORKERS_FOR_A_COUNT {
            return Err(Error::new(
                format!(
                    "the shortest takt is sought with at most {MOST_PARALLEL_WORKERS_FOR_A_COUNT} workers at a station"
                ),
                "lower --parallel, or give --takt in place of --count",
            ));
        }
        times.split_ticks(
            (1..=largest_station as i128).fold(1, |parts, workers| parts.lcm(&workers)),
        )?;
        let solver = Solver::new(model, &times.in_ticks()?, largest_station, watch);

        let shortest =
            solver.shortest_takt(count.clamp(1, largest_station * solver.forward.count()));
        let takt_in_ticks = solver.forward.takt_of(&shortest.groups);
        let stations = tidy_stations(model, &times, &solver, shortest.groups, takt_in_ticks)?;
        let mut takt = Time::ZERO;
        for station in &stations {
            takt = takt.max(station.time.over(station.workers)?);
        }
        let bound = times.time(shortest.least_takt)?;
        Ok(Self {
            target: Target::Count(count),
            most_workers,
            takt,
            stations,
            bound,
            is_optimal: takt == bound,
        })
    }

    /// How long to search unless told otherwise. With very many tasks more time seldom brings a proof.
    pub fn usual_limit(model: &Model) -> Duration {
        if model.node_count() > 501 {
            Duration::from_millis(1_500)
        } else {
            Duration::from_secs(60)
        }
    }

    /// Whether a task has a key that a station does not take over.
    pub fn leaves_keys_out(model: &Model) -> bool {
        model.nodes().any(|node| {
            let rule = model.rule(node);
            let has_only_a_time = rule.kind == Kind::And || rule.kind == Kind::op(rule.kind.time());
            let behaviour = model.behaviour(node);
            let counts_here =
                |key| matches!(key, Key::Time | Key::Mix | Key::Uptime | Key::Overtake);
            let has_other_key = behaviour.values().iter().any(|(key, _)| !counts_here(key));
            !has_only_a_time || rule.pace.is_some() || behaviour.has_flow() || has_other_key
        })
    }

    /// The workers of all stations.
    pub fn workers(&self) -> u32 {
        self.stations.iter().map(|station| station.workers).sum()
    }

    /// How long a worker of this station waits between two items.
    pub fn idle(&self, station: &Station) -> Result<Time, Overflow> {
        self.takt.times(station.workers)?.minus(station.time)
    }

    /// The share of the workers' time that is work.
    pub fn efficiency(&self) -> Result<Exact, Overflow> {
        let mut work = Time::ZERO;
        for station in &self.stations {
            work = work.plus(station.time)?;
        }
        if work.is_zero() {
            return Ok(Exact::ZERO);
        }
        work.over(self.takt.times(self.workers())?)
    }

    /// The name of the station at a position.
    pub fn name(position: usize) -> String {
        format!("station{}", position + 1)
    }

    /// The row of stations as a model. Each has its workers as machines, and its tasks in its note.
    pub fn line(&self, tasks: &Model) -> Result<Model> {
        let mut drafts = Vec::new();
        for (position, station) in self.stations.iter().enumerate() {
            let names: Vec<String> = station
                .tasks
                .iter()
                .map(|&task| clipped(tasks.name(task), 200))
                .collect();
            let kind = Kind::Op {
                time: station.time,
                first: None,
                machines: station.workers,
            };
            let previous = position.checked_sub(1).map(Self::name);
            let mut draft = Draft::new(Self::name(position), kind, Vec::from_iter(previous));
            draft.note = Some(names.join(", "));
            drafts.push(draft);
        }
        let about = About {
            name: tasks.about().name.clone(),
            unit: tasks.about().unit.clone(),
            ..About::default()
        };
        Model::build(about, drafts).map_err(|fault| fault.error)
    }
}

fn check_longest_task(
    model: &Model,
    times: &TaskTimes,
    takt: Time,
    most_workers: u32,
) -> Result<()> {
    let Some(longest) = model.nodes().max_by_key(|&node| times.times[node]) else {
        return Ok(());
    };
    let time = times.times[longest];
    let least_takt = time.over(most_workers)?;
    if least_takt <= takt {
        return Ok(());
    }
    let cause = if most_workers == 1 {
        format!("it takes {time}, longer than the takt of {takt}")
    } else {
        format!("it takes {time}, longer than {most_workers} takts of {takt}")
    };
    let remedy = match time.over(takt).map(Exact::ceil) {
        Ok(workers) if workers <= MOST_PARALLEL_WORKERS.into() => format!(
            "split the task, allow a takt of {least_takt} or more, or let workers take turns at it with --parallel {workers}"
        ),
        _ => format!("split the task, or allow a takt of {least_takt} or more"),
    };
    Err(Error::new(cause, remedy).on_node(model.name(longest)))
}

/// The groups as stations that keep `takt`, evened out and each with the fewest workers.
fn tidy_stations(
    model: &Model,
    times: &TaskTimes,
    solver: &Solver,
    mut groups: Vec<Group>,
    takt: i64,
) -> Result<Vec<Station>> {
    let tasks = &solver.forward;
    even::level_loads(tasks, &mut groups);
    let mut stations = Vec::new();
    for group in even::split_where_free(tasks, groups, solver.capacity(takt)) {
        let mut nodes: Vec<NodeId> = group.tasks.iter().map(|&task| tasks.nodes[task]).collect();
        nodes.retain(|&node| needs_station(model, node));
        nodes.sort_unstable();
        if !nodes.is_empty() {
            stations.push(Station {
                task_times: nodes.iter().map(|&node| times.times[node]).collect(),
                tasks: nodes,
                time: times.time(tasks.load(&group.tasks))?,
                workers: group.workers as u32,
            });
        }
    }
    Ok(stations)
}
