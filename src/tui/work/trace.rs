//! What happens when: the times of every cycle, and what each machine and queue holds at any moment.
//!
//! The sparklines, the charts and the floor are all drawn from a trace, whichever engine gives it.

use super::edges::Queue;
use crate::error::Result;
use crate::model::{Moment, NodeId};
use crate::time::{Cycle, Scale, Ticks, Time};

/// Stands for the count of a node that takes no time, and so finishes all of its cycles at once.
pub const ENDLESS: Cycle = Cycle::MAX >> 32;
/// The most jobs that are listed for one node. More could not be told apart on a screen.
pub(super) const MOST_JOBS: usize = 64;

/// What is happening to an item on a machine or a belt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Working,
    SettingUp,
    Paused,
    /// The machine is being changed over to another product or operation.
    Changeover,
    /// The work has begun, and stands still. [`Occupancy::holdup`] tells why.
    Standing,
    /// The machine has failed, and is being repaired.
    Down,
    /// The work is done, but the item cannot leave.
    Blocked,
}

/// What an operation lacks, so that a machine cannot work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holdup {
    Person,
    /// A machine that it shares with other operations.
    Machine,
    /// It needs both, and at least one of them is not free.
    PersonOrMachine,
    /// Its own shift is off, or that of its machines or people.
    Shift,
}

/// An item on a machine or a belt, as it is at one moment.
#[derive(Debug, Clone, Copy)]
pub struct Job {
    /// Counted from 0 among the machines that the node can use. A belt has no machines.
    pub machine: Option<u32>,
    /// How many items the node had begun before this job.
    pub number: Cycle,
    pub activity: Activity,
    /// How much of the work is done, from 0 to 1.
    pub progress: f64,
    /// When the work is done.
    pub ends: Time,
}

/// What a node holds at one moment.
#[derive(Debug)]
pub struct Occupancy {
    /// The oldest first. A node with very many jobs lists only some, but counts them all below.
    pub jobs: Vec<Job>,
    /// How many jobs are under way.
    pub working: Cycle,
    /// How many are done and cannot leave.
    pub blocked: Cycle,
    pub holdup: Option<Holdup>,
}

impl Occupancy {
    pub fn has(&self, activity: Activity) -> bool {
        self.jobs.iter().any(|job| job.activity == activity)
    }

    pub fn on_machine(&self, machine: u32) -> Option<&Job> {
        self.jobs.iter().find(|job| job.machine == Some(machine))
    }
}

/// What a person or a shared machine is taken up with, and for which operation.
#[derive(Debug, Clone, Copy)]
pub struct Duty {
    pub node: NodeId,
    pub task: Task,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Work,
    Changeover,
    Repair,
    Walk,
    /// A machine holds an item that it cannot work on, or cannot pass on.
    Holding,
}

/// One run of a model. Wherever an answer is `None`, the trace does not know it.
pub trait Trace: Send {
    /// The length of the ticks that it counts in.
    fn scale(&self) -> Scale;

    /// When a cycle reaches a moment.
    fn tick_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Ticks>;

    /// How many cycles have reached a moment by this tick. It may be [`ENDLESS`].
    fn count_by_tick(&self, node: NodeId, moment: Moment, tick: Ticks) -> Option<Cycle>;

    /// The first tick after `tick` at which anything happens at the node.
    fn event_after(&self, node: NodeId, tick: Ticks) -> Option<Ticks>;

    /// The last such tick that is no later than `tick`.
    fn event_up_to(&self, node: NodeId, tick: Ticks) -> Option<Ticks>;

    fn occupancy(&self, node: NodeId, time: Time) -> Option<Occupancy>;

    /// How many items wait in a queue. It may be [`ENDLESS`].
    fn queue_length(&self, queue: Queue, time: Time) -> Option<Cycle>;

    /// How many items an operation has thrown away by `time`.
    fn scrapped(&self, node: NodeId, time: Time) -> Option<Cycle>;

    /// How many arrivals have found no room by `time`.
    fn lost(&self, node: NodeId, time: Time) -> Option<Cycle>;

    /// The names of the single people and shared machines, such as "fitters 2".
    fn members(&self) -> Vec<&str>;

    /// The duty of the member at this position in that list. It is `None` also while the member is free.
    fn duty(&self, member: usize, time: Time) -> Option<Duty>;

    /// The node's last cycle, if the run has an end.
    fn last_cycle(&self, node: NodeId) -> Option<Cycle>;

    /// Goes to where the `leader` has just finished `cycle`, or to the time on the `clock` if that has moved on.
    /// Returns how many cycles each node has done there.
    fn go_to(&mut self, leader: NodeId, cycle: Cycle, clock: Option<Time>) -> Result<Vec<Cycle>>;

    fn time(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Time> {
        Some(self.scale().time(self.tick_of(node, moment, cycle)?))
    }

    fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        self.time(node, Moment::Finish, cycle)
    }

    /// The time from the finish of the cycle before to that of this one.
    fn interval(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        let finish = self.tick_of(node, Moment::Finish, cycle)?;
        let previous = self.tick_of(node, Moment::Finish, cycle - 1)?;
        Some(self.scale().time(finish - previous))
    }

    /// How many cycles have reached a moment by `time`. It may be [`ENDLESS`].
    fn count(&self, node: NodeId, moment: Moment, time: Time) -> Option<Cycle> {
        self.count_by_tick(node, moment, self.scale().ticks(time).ok()?)
    }

    /// As [`Self::count`], but `None` in place of [`ENDLESS`].
    fn finite_count(&self, node: NodeId, moment: Moment, time: Time) -> Option<Cycle> {
        self.count(node, moment, time)
            .filter(|&count| count < ENDLESS)
    }

    /// The first time after `time` at which anything happens at one of these nodes.
    fn next_event(&self, nodes: &[NodeId], time: Time) -> Option<Time> {
        let tick = self.scale().ticks(time).ok()?;
        let events = nodes
            .iter()
            .filter_map(|&node| self.event_after(node, tick));
        Some(self.scale().time(events.min()?))
    }

    /// The last such time before `time`.
    fn previous_event(&self, nodes: &[NodeId], time: Time) -> Option<Time> {
        let mut tick = self.scale().ticks(time).ok()?;
        if self.scale().time(tick) == time {
            tick -= 1;
        }
        let events = nodes
            .iter()
            .filter_map(|&node| self.event_up_to(node, tick));
        Some(self.scale().time(events.max()?))
    }
}

/// How far `time` lies on the way from `start` to `end`, from 0 to 1.
pub(super) fn share_passed(scale: Scale, start: Ticks, end: Ticks, time: Time) -> f64 {
    let length = scale.time(end - start).to_f64();
    match time.minus(scale.time(start)) {
        Ok(passed) if length > 0.0 => (passed.to_f64() / length).clamp(0.0, 1.0),
        _ => 1.0,
    }
}
