//! What the engine tells as it runs, and what it asks of chance. It keeps no statistics of its own.

use super::item::Lot;
use super::job::{Doing, Job, JobId};
use super::layout::QueueId;
use super::timetable::ShiftSet;
use crate::model::NodeId;

/// The source of a run's random numbers. The streams are those of the layout.
pub trait Chance<T> {
    fn draw(&mut self, stream: usize) -> T;

    /// The position of one of the weights, each as likely as it is large.
    fn pick(&mut self, stream: usize, weights: &[u64]) -> usize;
}

/// For an exact layout, which has no streams.
#[derive(Debug, Clone, Copy)]
pub struct NoChance;

impl<T> Chance<T> for NoChance {
    fn draw(&mut self, _stream: usize) -> T {
        unreachable!("an exact layout has only fixed times")
    }

    fn pick(&mut self, _stream: usize, _weights: &[u64]) -> usize {
        unreachable!("an exact layout deals its shares out evenly")
    }
}

/// Something on the agenda.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    StageEnds(JobId),
    ShiftChange,
    /// A node's pace or set-up now lets it go on.
    Alarm(NodeId),
    SupplyOpens(QueueId),
}

/// How many of a node's machines are in each state. The rest are idle.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct HeadCount {
    pub working: u32,
    pub changeover: u32,
    pub down: u32,
    pub blocked: u32,
    /// They have an item, but no person or no shared machine.
    pub waiting: u32,
    pub off: u32,
    /// The people who work at the node or walk away from it.
    pub operators: u32,
    /// The people who repair its machines.
    pub repairers: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct QueueLevel {
    /// The items that wait in it. Those past the buffer do not count.
    pub waiting: u64,
    /// The items that have come so far, and those that have gone.
    pub arrived: u64,
    pub removed: u64,
}

/// Every method does nothing unless an observer says otherwise.
pub trait Observer<T> {
    /// An event has come. All that follows, up to the next event, is caused by it.
    fn event(&mut self, _event: Event, _now: T) {}

    /// The clock of a job's stage has begun to run.
    fn stage_runs(&mut self, _id: JobId, _job: &Job<T>, _now: T) {}

    /// A job does something else from now on, or nothing.
    fn job_changed(&mut self, _id: JobId, _job: &Job<T>, _doing: Option<Doing>, _now: T) {}

    /// A node has begun so many items.
    fn began(&mut self, _node: NodeId, _count: u64, _now: T) {}

    /// A node has passed on good items, which it began at `began`. These are its cycles.
    fn passed(&mut self, _node: NodeId, _lot: &Lot<T>, _began: T, _now: T) {}

    /// So many of the items that a node has passed on have found room.
    fn left(&mut self, _node: NodeId, _count: u64, _now: T) {}

    fn scrapped(&mut self, _node: NodeId, _lot: &Lot<T>, _now: T) {}

    /// An arrival has found no room.
    fn lost(&mut self, _node: NodeId, _now: T) {}

    /// At the end of an instant, for each node at which something happened.
    fn node_settled(&mut self, _node: NodeId, _machines: HeadCount, _now: T) {}

    /// At the end of an instant, for each queue at which something happened.
    fn queue_settled(&mut self, _queue: QueueId, _level: QueueLevel, _now: T) {}

    fn shifts_changed(&mut self, _on: ShiftSet, _now: T) {}
}

impl<T> Observer<T> for () {}

/// Two observers of one run.
pub struct Both<A, B> {
    pub first: A,
    pub second: B,
}

impl<T: Copy, A: Observer<T>, B: Observer<T>> Observer<T> for Both<A, B> {
    fn event(&mut self, event: Event, now: T) {
        self.first.event(event, now);
        self.second.event(event, now);
    }

    fn stage_runs(&mut self, id: JobId, job: &Job<T>, now: T) {
        self.first.stage_runs(id, job, now);
        self.second.stage_runs(id, job, now);
    }

    fn job_changed(&mut self, id: JobId, job: &Job<T>, doing: Option<Doing>, now: T) {
        self.first.job_changed(id, job, doing, now);
        self.second.job_changed(id, job, doing, now);
    }

    fn began(&mut self, node: NodeId, count: u64, now: T) {
        self.first.began(node, count, now);
        self.second.began(node, count, now);
    }

    fn passed(&mut self, node: NodeId, lot: &Lot<T>, began: T, now: T) {
        self.first.passed(node, lot, began, now);
        self.second.passed(node, lot, began, now);
    }

    fn left(&mut self, node: NodeId, count: u64, now: T) {
        self.first.left(node, count, now);
        self.second.left(node, count, now);
    }

    fn scrapped(&mut self, node: NodeId, lot: &Lot<T>, now: T) {
        self.first.scrapped(node, lot, now);
        self.second.scrapped(node, lot, now);
    }

    fn lost(&mut self, node: NodeId, now: T) {
        self.first.lost(node, now);
        self.second.lost(node, now);
    }

    fn node_settled(&mut self, node: NodeId, machines: HeadCount, now: T) {
        self.first.node_settled(node, machines, now);
        self.second.node_settled(node, machines, now);
    }

    fn queue_settled(&mut self, queue: QueueId, level: QueueLevel, now: T) {
        self.first.queue_settled(queue, level, now);
        self.second.queue_settled(queue, level, now);
    }

    fn shifts_changed(&mut self, on: ShiftSet, now: T) {
        self.first.shifts_changed(on, now);
        self.second.shifts_changed(on, now);
    }
}
