//! The times of the line that runs, be they exact or those of one random run, and what follows from them.

use super::results::Results;
use crate::model::{Inlet, Model, Moment, NodeId};
use crate::time::{Cycle, Scale, Ticks, Time};

/// Stands for the count of a node that finishes all of its cycles at once.
pub const ENDLESS: Cycle = Cycle::MAX >> 32;
/// The most cycles under way at one node that are looked at.
const MOST_JOBS: usize = 64;

#[derive(Clone, Copy)]
pub struct Timetable<'a>(pub &'a Results);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Working,
    SettingUp,
    Paused,
    Down,
}

/// A cycle under way.
#[derive(Debug, Clone, Copy)]
pub struct Task {
    pub cycle: Cycle,
    pub activity: Activity,
    /// From 0 to 1.
    pub progress: f64,
    pub ends: Time,
}

/// What a node holds at one moment.
pub struct Occupancy {
    /// The oldest first. There may be more than these.
    pub tasks: Vec<Task>,
    pub working: Cycle,
    pub blocked: Cycle,
}

impl<'a> Timetable<'a> {
    pub fn model(self) -> &'a Model {
        &self.0.shown.model
    }

    fn scale(self) -> Scale {
        self.0
            .run
            .as_ref()
            .map_or(self.0.shown.timing.scale, |run| run.scale)
    }

    fn ticks(self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Ticks> {
        match (&self.0.run, moment) {
            _ if cycle < 0 => None,
            (Some(run), _) => Some(
                (run.sample
                    .times(node, moment)
                    .get(usize::try_from(cycle).ok()?)?
                    * run.factor)
                    .round() as Ticks,
            ),
            (None, Moment::Finish) => self.0.stepper.finish(node, cycle),
            (None, _) => match self.0.shown.time_of(node, moment, cycle) {
                Some(time) => time.ok(),
                None if moment == Moment::Start => Some(
                    self.0.stepper.finish(node, cycle)? - self.0.shown.timing.duration(node, cycle),
                ),
                None => self.0.stepper.finish(node, cycle),
            },
        }
    }

    pub fn time(self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Time> {
        self.ticks(node, moment, cycle)
            .map(|ticks| self.scale().time(ticks))
    }

    pub fn finish(self, node: NodeId, cycle: Cycle) -> Option<Time> {
        self.time(node, Moment::Finish, cycle)
    }

    pub fn interval(self, node: NodeId, cycle: Cycle) -> Option<Time> {
        Some(self.scale().time(
            self.ticks(node, Moment::Finish, cycle)?
                - self.ticks(node, Moment::Finish, cycle - 1)?,
        ))
    }

    /// How many cycles have reached the moment by `time`. `None` where that is not known.
    pub fn count(self, node: NodeId, moment: Moment, time: Time) -> Option<Cycle> {
        self.count_by_tick(node, moment, self.scale().ticks(time).ok()?)
    }

    fn count_by_tick(self, node: NodeId, moment: Moment, tick: Ticks) -> Option<Cycle> {
        let Some(run) = &self.0.run else {
            return Some(
                self.0
                    .shown
                    .count_by(node, moment, tick)?
                    .ok()?
                    .map_or(ENDLESS, |count| count.min(ENDLESS)),
            );
        };
        let (times, in_ticks) = (run.sample.times(node, moment), |time: &f64| {
            (time * run.factor).round() as Ticks
        });
        let count = times.partition_point(|time| in_ticks(time) <= tick);
        let is_known = count < times.len() || !run.sample.is_full(node, moment);
        if is_known {
            Some(count as Cycle)
        } else {
            (times.last() == Some(&0.0)).then_some(ENDLESS)
        }
    }

    /// The items in a queue.
    pub fn level(self, inlet: Inlet, time: Time) -> Option<Cycle> {
        let model = self.model();
        let (made, used) = (
            self.count(model.producer(inlet), Moment::Finish, time)?,
            self.count(inlet.node, model.taking(inlet.node), time)?,
        );
        let level = match (made, used) {
            (_, ENDLESS) => 0,
            (ENDLESS, _) => ENDLESS,
            _ => {
                model.arrival(inlet).first_reading(made)
                    - model.departure(inlet).first_reading(used)
            }
        };
        Some(level.clamp(0, model.buffer(inlet).map_or(ENDLESS, Cycle::from)))
    }

    pub fn occupancy(self, node: NodeId, time: Time) -> Option<Occupancy> {
        let [started, finished, left] = [Moment::Start, Moment::Finish, Moment::Leave]
            .map(|moment| self.count(node, moment, time));
        let (started, finished, left, now) =
            (started?, finished?, left?, self.scale().ticks(time).ok()?);
        let task = |cycle: Cycle, activity, (from, to): (Ticks, Ticks)| {
            let passed = time.minus(self.scale().time(from)).ok()?.to_f64();
            (now < to).then(|| Task {
                cycle,
                activity,
                progress: passed / self.scale().time(to - from).to_f64(),
                ends: self.scale().time(to),
            })
        };
        let timing = &self.0.shown.timing;
        let activity = |cycle: Cycle, (from, to): (Ticks, Ticks)| {
            let own = |ticks| self.scale().ticks(timing.scale.time(ticks)).unwrap_or(0);
            match () {
                _ if now - from
                    < own(timing.duration(node, cycle) - timing.usual_duration(node, cycle)) =>
                {
                    Activity::SettingUp
                }
                _ if to - now <= own(timing.pause(node, cycle)) => Activity::Paused,
                _ => Activity::Working,
            }
        };
        let working = started - finished;
        let tasks: Vec<Task> = match &self.0.run {
            None => {
                let span = |cycle| {
                    self.ticks(node, Moment::Start, cycle)
                        .map(|start| (start, start + timing.duration(node, cycle)))
                };
                (finished..started)
                    .take(MOST_JOBS)
                    .filter_map(|cycle| task(cycle, activity(cycle, span(cycle)?), span(cycle)?))
                    .collect()
            }
            Some(run) => {
                let span = |job: &crate::simulation::Job| {
                    (
                        (job.from * run.factor).round() as Ticks,
                        (job.to * run.factor).round() as Ticks,
                    )
                };
                // Items overtake, so those under way need not be the latest to have started.
                let latest = run
                    .sample
                    .jobs(node)
                    .iter()
                    .enumerate()
                    .take(started as usize)
                    .rev()
                    .take(50 * MOST_JOBS);
                let found = latest.filter_map(|(cycle, job)| {
                    task(
                        cycle as Cycle,
                        activity(cycle as Cycle, span(job)),
                        span(job),
                    )
                });
                let mut tasks: Vec<Task> = found.take((working as usize).min(MOST_JOBS)).collect();
                tasks.reverse();
                for task in &mut tasks {
                    let is_down = run
                        .sample
                        .repairs(node, task.cycle as usize)
                        .map(span)
                        .any(|(from, to)| (from..to).contains(&now));
                    task.activity = if is_down {
                        Activity::Down
                    } else {
                        task.activity
                    };
                }
                tasks
            }
        };
        // A cycle that is done, but may not pass an earlier one, holds its machine too.
        let held_up = if working <= MOST_JOBS as Cycle {
            working - tasks.len() as Cycle
        } else {
            0
        };
        Some(Occupancy {
            tasks,
            working: working - held_up,
            blocked: finished - left + held_up,
        })
    }

    /// The nearest time after `time`, or before it, at which one of these nodes starts, finishes or lets go.
    pub fn event(
        self,
        nodes: impl Iterator<Item = NodeId>,
        time: Time,
        is_forward: bool,
    ) -> Option<Time> {
        let tick = self.scale().ticks(time).ok()?;
        let tick = tick - Ticks::from(!is_forward && self.scale().time(tick) == time);
        let nearest = |(node, moment)| {
            self.ticks(
                node,
                moment,
                self.count_by_tick(node, moment, tick)
                    .filter(|&it| it < ENDLESS)?
                    - Cycle::from(!is_forward),
            )
        };
        let times = nodes
            .flat_map(|node| {
                [Moment::Start, Moment::Finish, Moment::Leave].map(|moment| (node, moment))
            })
            .filter_map(nearest);
        if is_forward { times.min() } else { times.max() }.map(|ticks| self.scale().time(ticks))
    }
}
