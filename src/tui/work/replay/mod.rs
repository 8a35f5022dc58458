//! A trace from a recording of the event engine: a plant's exact run, or a random run of any model.
//!
//! A recording has an end. If the plant was proved to repeat, a later time is "folded": whole periods are taken off
//! until it lies in the last recorded period. So the trace is right at cycle 10^12 too.
//!
//! - `timeline`: does that folding for a count or a list of times.
//! - `jobs`: what happened at each node.
//! - `resources`: what each person and each shared machine did.

mod jobs;
mod resources;
mod timeline;

use std::sync::Arc;

use super::edges::Queue;
use super::line::cycles_needed;
use super::trace::{Duty, ENDLESS, Holdup, Occupancy, Trace};
use crate::error::{Error, Result};
use crate::model::{Model, Moment, NodeId};
use crate::plant::{Clock, HeadCount, Layout, QueueId, Recording, Role};
use crate::time::{Cycle, Scale, Ticks, Time};
use jobs::Jobs;
use resources::Member;
use timeline::{Horizon, Timeline};

/// How to read the times of a recording.
pub struct Conversion<T> {
    /// The ticks that the trace is to count in.
    pub scale: Scale,
    pub to_ticks: Box<dyn Fn(T) -> Ticks>,
}

/// Cloning is cheap.
#[derive(Clone)]
pub struct Replay {
    model: Model,
    scale: Scale,
    horizon: Horizon,
    nodes: Arc<Vec<NodeReplay>>,
    queue_ids: Arc<QueueIds>,
    queues: Arc<Vec<QueueReplay>>,
    members: Arc<Vec<Member>>,
    /// The error for a step past the end, given the last cycle.
    past_the_end: fn(Cycle) -> Error,
}

struct NodeReplay {
    /// For an endless supply, which the engine does not run: the time at which all its cycles happen.
    endless_at: Option<Ticks>,
    /// The times of its cycles, in the order in which they finish.
    starts: Vec<Ticks>,
    finishes: Vec<Ticks>,
    leaves: Vec<Ticks>,
    /// How many items it has begun, passed on, seen leave, scrapped and lost.
    begun: Timeline<Cycle>,
    passed: Timeline<Cycle>,
    left: Timeline<Cycle>,
    scrapped: Timeline<Cycle>,
    lost: Timeline<Cycle>,
    machines: Timeline<HeadCount>,
    jobs: Jobs,
    /// What its machines lack when they wait.
    waits_for: Holdup,
}

struct QueueReplay {
    lengths: Timeline<Cycle>,
    /// Behind an endless supply: from when on the queue is full, and how long it then is.
    supply: Option<Supply>,
}

struct Supply {
    opens: Ticks,
    length: Cycle,
}

/// Finds the engine's number for a queue.
pub struct QueueIds {
    /// For each node, the queue of its first input. Those of its other inputs follow.
    first_input: Vec<QueueId>,
    /// For each node, the queue of the items that are sent to it.
    sent_to: Vec<QueueId>,
}

impl QueueIds {
    pub fn of<T>(layout: &Layout<T>) -> Self {
        let mut ids = Self {
            first_input: vec![0; layout.nodes.len()],
            sent_to: vec![0; layout.nodes.len()],
        };
        for (id, link) in layout.queues.iter().enumerate() {
            if link.inlet.is_some_and(|inlet| inlet.position == 0) {
                ids.first_input[link.consumer] = id;
            }
            if link.is_sent_to {
                ids.sent_to[link.consumer] = id;
            }
        }
        ids
    }

    pub fn id(&self, queue: Queue) -> QueueId {
        match queue {
            Queue::After(inlet) => self.first_input[inlet.node] + inlet.position,
            Queue::SentTo(node) => self.sent_to[node],
        }
    }
}

impl Replay {
    pub fn new<T: Clock>(
        model: &Model,
        layout: &Layout<T>,
        recording: &Recording<T>,
        conversion: &Conversion<T>,
        past_the_end: fn(Cycle) -> Error,
    ) -> Self {
        let to_ticks = &*conversion.to_ticks;
        let horizon = Horizon {
            until: to_ticks(recording.until),
            period: recording.period.map(to_ticks),
        };
        let mut queues = Vec::new();
        for (link, lengths) in layout.queues.iter().zip(&recording.trace.queues) {
            let supply = link.supply.as_ref().map(|supply| Supply {
                opens: to_ticks(supply.opens),
                length: link.buffer.map_or(ENDLESS, Cycle::from),
            });
            let lengths = Timeline::of(lengths, to_ticks);
            queues.push(QueueReplay { lengths, supply });
        }
        let nodes = model
            .nodes()
            .map(|node| NodeReplay::new(node, layout, recording, to_ticks, horizon));
        Self {
            model: model.clone(),
            scale: conversion.scale,
            horizon,
            nodes: Arc::new(nodes.collect()),
            queue_ids: Arc::new(QueueIds::of(layout)),
            queues: Arc::new(queues),
            members: Arc::new(Member::all(model, layout, &recording.trace, to_ticks)),
            past_the_end,
        }
    }

    fn count_at(&self, counts: &Timeline<Cycle>, time: Time) -> Option<Cycle> {
        counts.count_at(self.scale.ticks(time).ok()?, self.horizon)
    }
}

impl NodeReplay {
    fn new<T: Clock>(
        node: NodeId,
        layout: &Layout<T>,
        recording: &Recording<T>,
        to_ticks: &dyn Fn(T) -> Ticks,
        horizon: Horizon,
    ) -> Self {
        let plan = &layout.nodes[node];
        let trace = &recording.trace.nodes[node];
        let cycles = recording.cycles.of(node);
        let in_ticks = |times: &[T]| times.iter().copied().map(to_ticks).collect();
        let endless_at = match plan.role {
            Role::Endless { time, .. } => Some(to_ticks(time)),
            _ => None,
        };
        let waits_for = match plan.operation() {
            Some(operation) if layout.banks[operation.bank].resource.is_none() => Holdup::Person,
            Some(operation) if operation.crew.is_none() => Holdup::Machine,
            _ => Holdup::PersonOrMachine,
        };
        Self {
            endless_at,
            starts: in_ticks(&cycles.starts),
            finishes: in_ticks(&cycles.finishes),
            leaves: in_ticks(&cycles.leaves),
            begun: Timeline::of(&trace.begun, to_ticks),
            passed: Timeline::of(&trace.passed, to_ticks),
            left: Timeline::of(&trace.left, to_ticks),
            scrapped: Timeline::of(&trace.scrapped, to_ticks),
            lost: Timeline::of(&trace.lost, to_ticks),
            machines: Timeline::of(&trace.machines, to_ticks),
            jobs: Jobs::of(node, layout, &trace.stretches, to_ticks, horizon),
            waits_for,
        }
    }

    /// The times at which anything about the node changes, as one rising list for each kind of change.
    fn event_times(&self) -> [&[Ticks]; 6] {
        [
            self.begun.times(),
            self.passed.times(),
            self.left.times(),
            self.scrapped.times(),
            self.lost.times(),
            self.machines.times(),
        ]
    }
}

impl Trace for Replay {
    fn scale(&self) -> Scale {
        self.scale
    }

    fn tick_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Ticks> {
        let node = &self.nodes[node];
        if cycle < 0 {
            return None;
        }
        if node.endless_at.is_some() {
            return node.endless_at;
        }
        let (times, counts) = match moment {
            Moment::Start => (&node.starts, &node.passed),
            Moment::Finish => (&node.finishes, &node.passed),
            Moment::Leave => (&node.leaves, &node.left),
        };
        let per_period = counts.rise_in_a_period(self.horizon);
        self.horizon.time_of_cycle(times, per_period, cycle)
    }

    fn count_by_tick(&self, node: NodeId, moment: Moment, tick: Ticks) -> Option<Cycle> {
        let node = &self.nodes[node];
        if let Some(time) = node.endless_at {
            return Some(if tick >= time { ENDLESS } else { 0 });
        }
        let counts = match moment {
            Moment::Start => &node.begun,
            Moment::Finish => &node.passed,
            Moment::Leave => &node.left,
        };
        counts.count_at(tick, self.horizon)
    }

    fn event_after(&self, node: NodeId, tick: Ticks) -> Option<Ticks> {
        let lists = self.nodes[node].event_times().into_iter();
        lists
            .filter_map(|times| self.horizon.first_after(times, tick))
            .min()
    }

    fn event_up_to(&self, node: NodeId, tick: Ticks) -> Option<Ticks> {
        let lists = self.nodes[node].event_times().into_iter();
        lists
            .filter_map(|times| self.horizon.last_up_to(times, tick))
            .max()
    }

    fn occupancy(&self, node: NodeId, time: Time) -> Option<Occupancy> {
        let node = &self.nodes[node];
        let folded = self.horizon.fold(self.scale.ticks(time).ok()?)?;
        let machines = node.machines.value_at(folded.tick);
        let holdup = if machines.off > 0 {
            Some(Holdup::Shift)
        } else if machines.waiting > 0 {
            Some(node.waits_for)
        } else {
            None
        };

        let skipped_time = self.scale.time(folded.skipped);
        let mut jobs = node.jobs.at(self.scale, time.minus(skipped_time).ok()?)?;
        for job in &mut jobs {
            job.number += folded.periods * node.begun.rise_in_a_period(self.horizon);
            job.ends = job.ends.plus(skipped_time).ok()?;
        }
        Some(Occupancy {
            jobs,
            working: (machines.working + machines.changeover + machines.down).into(),
            blocked: machines.blocked.into(),
            holdup,
        })
    }

    fn queue_length(&self, queue: Queue, time: Time) -> Option<Cycle> {
        let queue = &self.queues[self.queue_ids.id(queue)];
        match &queue.supply {
            Some(supply) if self.scale.time(supply.opens) <= time => Some(supply.length),
            _ => self.count_at(&queue.lengths, time),
        }
    }

    fn scrapped(&self, node: NodeId, time: Time) -> Option<Cycle> {
        self.count_at(&self.nodes[node].scrapped, time)
    }

    fn lost(&self, node: NodeId, time: Time) -> Option<Cycle> {
        self.count_at(&self.nodes[node].lost, time)
    }

    fn members(&self) -> Vec<&str> {
        self.members.iter().map(|member| &*member.name).collect()
    }

    fn duty(&self, member: usize, time: Time) -> Option<Duty> {
        let folded = self.horizon.fold(self.scale.ticks(time).ok()?)?;
        self.members[member].duty_at(folded.tick)
    }

    fn last_cycle(&self, node: NodeId) -> Option<Cycle> {
        let node = &self.nodes[node];
        if node.endless_at.is_some() || node.passed.rise_in_a_period(self.horizon) > 0 {
            return None;
        }
        Some(node.finishes.len().saturating_sub(1) as Cycle)
    }

    fn go_to(&mut self, leader: NodeId, cycle: Cycle, clock: Option<Time>) -> Result<Vec<Cycle>> {
        if let Some(last) = self.last_cycle(leader)
            && cycle > last
        {
            return Err((self.past_the_end)(last));
        }
        if !self.model.is_plant() {
            return Ok(cycles_needed(self, &self.model, leader, cycle, clock));
        }

        // In a plant a cycle does not wait for fixed other cycles, so each node counts what it has finished by then.
        let finish = self.finish(leader, cycle);
        let now = clock.or(finish).unwrap_or(Time::ZERO);
        let mut done: Vec<Cycle> = self
            .model
            .nodes()
            .map(|node| self.finite_count(node, Moment::Finish, now).unwrap_or(0))
            .collect();
        // Several of the leader's cycles may finish at one time, and each is still a step.
        if clock.is_none() && finish.is_some() {
            done[leader] = cycle + 1;
        }
        Ok(done)
    }
}
