//! Observers that keep what happened in a run, to print it or to step through it.

use std::ops::Range;

use super::clock::Clock;
use super::item::{Item, Lot};
use super::job::{Doing, Job, JobId};
use super::layout::{Layout, QueueId, Role};
use super::observer::{HeadCount, Observer, QueueLevel};
use super::timetable::ShiftSet;
use crate::model::NodeId;

/// The times of some cycles of each node.
#[derive(Debug, Clone)]
pub struct CycleLog<T> {
    nodes: Vec<Cycles<T>>,
}

/// The times of the kept cycles of one node. Cycles are numbered in the order in which they finish.
#[derive(Debug, Clone)]
pub struct Cycles<T> {
    pub kept: Range<u64>,
    /// When the item of each cycle was begun. Where items overtake, these do not rise.
    pub starts: Vec<T>,
    pub finishes: Vec<T>,
    pub leaves: Vec<T>,
    finished: u64,
    left: u64,
}

impl<T: Clock> CycleLog<T> {
    /// `kept` gives the cycles to keep of each node.
    pub fn new(layout: &Layout<T>, kept: impl Fn(NodeId) -> Range<u64>) -> Self {
        let nodes = layout.node_ids().map(|node| Cycles {
            kept: kept(node),
            starts: Vec::new(),
            finishes: Vec::new(),
            leaves: Vec::new(),
            finished: 0,
            left: 0,
        });
        let mut log = Self {
            nodes: nodes.collect(),
        };
        for node in layout.node_ids() {
            // The engine does not run an endless node, so its cycles are filled in here.
            let count = log.nodes[node].kept.end;
            if let Role::Endless {
                time,
                first_start,
                later_starts,
                ..
            } = layout.nodes[node].role
                && count != u64::MAX
            {
                let item = Item::BLANK;
                log.passed(node, &Lot::one(item), first_start, time);
                let rest = Lot {
                    item,
                    count: count.saturating_sub(1),
                };
                log.passed(node, &rest, later_starts, time);
                if layout.nodes[node].leaves_at_once().is_some() {
                    log.left(node, count, time);
                }
            }
        }
        log
    }

    pub fn of(&self, node: NodeId) -> &Cycles<T> {
        &self.nodes[node]
    }
}

impl<T> Cycles<T> {
    /// The cycles that have left so far, kept or not.
    pub fn left(&self) -> u64 {
        self.left
    }

    /// Whether all the kept cycles have left.
    pub fn is_complete(&self) -> bool {
        self.left >= self.kept.end
    }

    /// How many of the first `count` cycles are kept.
    fn kept_of(&self, count: u64) -> usize {
        count.min(self.kept.end).saturating_sub(self.kept.start) as usize
    }
}

impl<T: Clock> Observer<T> for CycleLog<T> {
    fn passed(&mut self, node: NodeId, lot: &Lot<T>, began: T, now: T) {
        let cycles = &mut self.nodes[node];
        cycles.finished += lot.count;
        let kept = cycles.kept_of(cycles.finished);
        cycles.starts.resize(kept, began);
        cycles.finishes.resize(kept, now);
    }

    fn left(&mut self, node: NodeId, count: u64, now: T) {
        let cycles = &mut self.nodes[node];
        cycles.left += count;
        cycles.leaves.resize(cycles.kept_of(cycles.left), now);
    }
}

/// All that happened in a run from time 0 on.
#[derive(Debug, Clone)]
pub struct Trace<T> {
    pub nodes: Vec<NodeTrace<T>>,
    /// For each queue, the items that wait in it.
    pub queues: Vec<Vec<Change<T, u64>>>,
    pub shifts: Vec<Change<T, ShiftSet>>,
    /// For each job under way, the position of its unfinished stretch.
    unfinished: Vec<Option<usize>>,
    entries: usize,
}

#[derive(Debug, Clone, Default)]
pub struct NodeTrace<T> {
    /// In the order of their beginnings. A few may have no length.
    pub stretches: Vec<Stretch<T>>,
    pub machines: Vec<Change<T, HeadCount>>,
    /// How many items it has begun, passed on, seen leave, scrapped and lost so far.
    pub begun: Vec<Change<T, u64>>,
    pub passed: Vec<Change<T, u64>>,
    pub left: Vec<Change<T, u64>>,
    pub scrapped: Vec<Change<T, u64>>,
    pub lost: Vec<Change<T, u64>>,
}

/// A value that holds from this time until the next change.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change<T, V> {
    pub time: T,
    pub value: V,
}

/// A time in which one job did one thing.
#[derive(Debug, Clone, Copy)]
pub struct Stretch<T> {
    pub from: T,
    /// It is `None` if the run ended first.
    pub to: Option<T>,
    pub doing: Doing,
    /// How many items the node had begun before this job. It is the same for all the stretches of one job.
    pub cycle: u64,
    /// The machine's number among the node's own, or in its resource.
    pub machine: Option<u32>,
}

impl<T: Clock> Trace<T> {
    pub fn new(layout: &Layout<T>) -> Self {
        Self {
            nodes: vec![NodeTrace::default(); layout.nodes.len()],
            queues: vec![Vec::new(); layout.queues.len()],
            shifts: Vec::new(),
            unfinished: Vec::new(),
            entries: 0,
        }
    }

    /// A measure of its memory: about the number of stretches and changes in it.
    pub fn entries(&self) -> usize {
        self.entries
    }
}

/// Records a value. Of several at one time, the last stands.
fn record<T: Clock, V: PartialEq>(changes: &mut Vec<Change<T, V>>, value: V, time: T) {
    changes.pop_if(|last| last.time == time);
    if changes.last().is_none_or(|last| last.value != value) {
        changes.push(Change { time, value });
    }
}

fn count_up<T: Clock>(counts: &mut Vec<Change<T, u64>>, more: u64, time: T) {
    let before = counts.last().map_or(0, |last| last.value);
    record(counts, before + more, time);
}

impl<T: Clock> Observer<T> for Trace<T> {
    fn job_changed(&mut self, id: JobId, job: &Job<T>, doing: Option<Doing>, now: T) {
        if self.unfinished.len() <= id {
            self.unfinished.resize(id + 1, None);
        }
        let stretches = &mut self.nodes[job.node].stretches;
        if let Some(position) = self.unfinished[id].take() {
            stretches[position].to = Some(now);
        }
        while stretches
            .pop_if(|last| last.to == Some(last.from))
            .is_some()
        {}
        let Some(doing) = doing else {
            return;
        };
        self.entries += 1;
        self.unfinished[id] = Some(stretches.len());
        stretches.push(Stretch {
            from: now,
            to: None,
            doing,
            cycle: job.cycle,

            machine: job.machine.map(|machine| machine.number),
        });
    }

    fn began(&mut self, node: NodeId, count: u64, now: T) {
        count_up(&mut self.nodes[node].begun, count, now);
    }

    fn passed(&mut self, node: NodeId, lot: &Lot<T>, _began: T, now: T) {
        self.entries += 3;
        count_up(&mut self.nodes[node].passed, lot.count, now);
    }

    fn left(&mut self, node: NodeId, count: u64, now: T) {
        count_up(&mut self.nodes[node].left, count, now);
    }

    fn scrapped(&mut self, node: NodeId, lot: &Lot<T>, now: T) {
        count_up(&mut self.nodes[node].scrapped, lot.count, now);
    }

    fn lost(&mut self, node: NodeId, now: T) {
        self.entries += 1;
        count_up(&mut self.nodes[node].lost, 1, now);
    }

    fn node_settled(&mut self, node: NodeId, machines: HeadCount, now: T) {
        self.entries += 1;
        record(&mut self.nodes[node].machines, machines, now);
    }

    fn queue_settled(&mut self, queue: QueueId, level: QueueLevel, now: T) {
        record(&mut self.queues[queue], level.waiting, now);
    }

    fn shifts_changed(&mut self, on: ShiftSet, now: T) {
        record(&mut self.shifts, on, now);
    }
}
