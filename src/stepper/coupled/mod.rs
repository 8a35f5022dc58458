//! Steps a line with buffers, stock, loops, caps or patterns.
//!
//! In such a line a node also waits for later nodes, so no fixed order of the nodes suits every model. Instead a
//! time is worked out when another time needs it. If it needs a third that is not known yet, it waits on a stack.
//! This file holds that order of work and nothing of the rules.
//!
//! - `node`: what the rules need to know about each node.
//! - `schedule`: the times that are known, and when they can be forgotten.
//! - `recurrences`: the rules.

mod node;
mod recurrences;
mod schedule;

use std::ops::Range;
use std::sync::Arc;

use super::replay::LONGEST_REPLAY;
use crate::analysis::Analysis;
use crate::error::Result;
use crate::model::{Kind, Moment, NodeId};
use crate::time::{Cycle, Ticks};
use schedule::{Event, Missing, Schedule};

/// How many cycles all nodes together should run in one batch, and the most that the roots do.
const BATCH_CYCLES: Cycle = 1 << 16;
const LONGEST_BATCH: Cycle = 256;
/// Coming back to a node costs more than going on, so it may run this many cycles past the one that is needed.
const RUN_AHEAD: Cycle = 64;
/// After this many steps of one node, old times get a chance to be forgotten.
const LONGEST_TURN: usize = 1024;

pub struct CoupledStepper {
    schedule: Schedule,
    roots: Vec<NodeId>,
    /// For each root.
    last_run: Vec<RootTimes>,
    /// How many past cycles each node keeps beyond what the recurrences need.
    history: Cycle,
    /// The first cycle of the roots that has not been run. `None` where the schedule must start afresh.
    next: Option<Cycle>,
    /// The events that are being worked out. Each waits for the one above it.
    waiting: Vec<Event>,
    /// The cycles, of all nodes together, that the current call of `run` has started.
    steps_in_run: Cycle,
    steps_since_forgetting: usize,
}

/// The times of one root, for the cycles that were last run.
#[derive(Default, Clone)]
pub struct RootTimes {
    pub starts: Vec<Ticks>,
    pub finishes: Vec<Ticks>,
    pub leaves: Vec<Ticks>,
}

impl CoupledStepper {
    pub fn new(analysis: Arc<Analysis>, roots: &[NodeId], history: Cycle) -> Result<Self> {
        let can_jump = analysis.model.nodes().all(|node| {
            analysis.time_of(node, Moment::Start, 1).is_some()
                && analysis.time_of(node, Moment::Leave, 1).is_some()
        });
        Ok(Self::of(Schedule::new(analysis, can_jump)?, roots, history))
    }

    #[cfg(test)]
    pub fn literal(analysis: Arc<Analysis>, roots: &[NodeId]) -> Result<Self> {
        Ok(Self::of(Schedule::new(analysis, false)?, roots, 0))
    }

    fn of(schedule: Schedule, roots: &[NodeId], history: Cycle) -> Self {
        Self {
            schedule,
            roots: roots.to_vec(),
            last_run: vec![RootTimes::default(); roots.len()],
            history,
            next: None,
            waiting: Vec::new(),
            steps_in_run: 0,
            steps_since_forgetting: 0,
        }
    }

    pub fn batch(&self) -> Cycle {
        (BATCH_CYCLES / self.node_count() as Cycle).clamp(1, LONGEST_BATCH)
    }

    pub fn last_run(&self, root: usize) -> &RootTimes {
        &self.last_run[root]
    }

    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Ticks> {
        match self.schedule.finish(node, cycle) {
            Ok(finish) => Some(finish),
            Err(_) => self.schedule.analysis.finish(node, cycle)?.ok(),
        }
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.schedule.capacity()
    }

    pub fn run(&mut self, cycles: Range<Cycle>) -> Result<()> {
        // A failure leaves the schedule out of step, so `self.next` stays empty until the end.
        let next = match self.next.take() {
            Some(next) if self.steps_on(next, cycles.start) => next,
            _ => self.schedule.restart_for(cycles.start),
        };
        if (cycles.start - next).saturating_mul(self.node_count() as Cycle) > LONGEST_REPLAY {
            return Err(self.schedule.too_far());
        }

        self.steps_in_run = 0;
        self.last_run.fill(RootTimes::default());
        for cycle in cycles.clone() {
            for root in 0..self.roots.len() {
                self.record(root, cycle)?;
            }
        }
        self.next = Some(cycles.end);
        Ok(())
    }

    fn node_count(&self) -> usize {
        self.schedule.nodes.len()
    }

    /// Whether the way from cycle `next` to cycle `goal` is to step on, and not to start afresh.
    fn steps_on(&self, next: Cycle, goal: Cycle) -> bool {
        next <= goal && (goal <= next + self.batch() || !self.schedule.can_jump)
    }

    fn record(&mut self, root: usize, cycle: Cycle) -> Result<()> {
        let node = self.roots[root];
        let start = self.time_of(node, Moment::Start, cycle)?;
        let finish = self.time_of(node, Moment::Finish, cycle)?;
        let leave = self.time_of(node, Moment::Leave, cycle)?;
        let times = &mut self.last_run[root];
        times.starts.push(start);
        times.finishes.push(finish);
        times.leaves.push(leave);
        Ok(())
    }

    /// A time of a root, which is worked out if it is not known.
    fn time_of(&mut self, root: NodeId, moment: Moment, cycle: Cycle) -> Result<Ticks> {
        loop {
            match self.schedule.time(root, moment, cycle) {
                Ok(time) => return Ok(time),
                Err(missing) => {
                    self.waiting.clear();
                    self.wait_for(missing, root)?;
                    self.work_out(cycle)?;
                }
            }
        }
    }

    /// Works on the top of the stack until the stack is empty.
    fn work_out(&mut self, root_cycle: Cycle) -> Result<()> {
        while let Some(&event) = self.waiting.last() {
            let outcome = self.advance_to(event);
            if self.schedule.has_reached(event) {
                self.waiting.pop();
            } else if let Err(missing) = outcome {
                self.wait_for(missing, event.node)?;
            }
            if self.steps_in_run > LONGEST_REPLAY {
                return Err(self.schedule.too_far());
            }
            self.forget_now_and_then(root_cycle);
        }
        Ok(())
    }

    /// Puts what `node` is missing on the stack, or fails in that node's name.
    fn wait_for(&mut self, missing: Missing, node: NodeId) -> Result<()> {
        match missing {
            Missing::Failed(error) => Err(error.on_node(self.schedule.analysis.model.name(node))),
            Missing::Event(event) => {
                self.schedule.place(event);
                self.waiting.push(event);
                Ok(())
            }
        }
    }

    /// Steps one node towards an event of its own, and a little past it, until it has to wait or its turn is over.
    fn advance_to(&mut self, event: Event) -> Result<(), Missing> {
        for _ in 0..LONGEST_TURN {
            let is_far_ahead = self.schedule.times[event.node].started() > event.cycle + RUN_AHEAD;
            if is_far_ahead && self.schedule.has_reached(event) {
                break;
            }
            self.step_towards(event)?;
        }
        Ok(())
    }

    /// Lets the node's oldest item leave if it can, and otherwise starts its next cycle.
    fn step_towards(&mut self, event: Event) -> Result<(), Missing> {
        let node = event.node;
        if self.schedule.holds_an_item(node) {
            let Err(room) = self.schedule.leave_next(node) else {
                return Ok(());
            };
            if event.moment == Moment::Leave || self.has_no_free_machine(node) {
                return Err(room);
            }
        }
        self.start_next(node)
    }

    fn has_no_free_machine(&self, node: NodeId) -> bool {
        let times = &self.schedule.times[node];
        match self.schedule.nodes[node].kind {
            Kind::Op { machines, .. } => times.started() - times.left() >= machines.into(),
            _ => false,
        }
    }

    #[inline]
    fn start_next(&mut self, node: NodeId) -> Result<(), Missing> {
        self.schedule.start_next(node)?;
        self.steps_in_run += 1;
        self.steps_since_forgetting += 1;
        Ok(())
    }

    /// Forgetting looks at every node, so it is done only after many steps.
    fn forget_now_and_then(&mut self, root_cycle: Cycle) {
        if self.steps_since_forgetting > 8192 + 16 * self.node_count() {
            self.schedule.forget(&self.roots, root_cycle, self.history);
            self.steps_since_forgetting = 0;
        }
    }
}
