//! How machines spend their time, and how long queues are, in the long run.
//!
//! In the long run, the times of a moment scatter around a straight line, and the *intercept* is the time of that
//! line at cycle 0. Two moments of the same items have the same slope, so the mean time between them is the
//! difference of their intercepts.

use rayon::prelude::*;

use crate::analysis::{Analysis, Line, Queue};
use crate::model::{Kind, Moment, NodeId};
use crate::time::{Exact, Time};

/// How the machines of an operation spend their time. The three shares add up to 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shares {
    /// Working, pauses included.
    pub busy: Exact,
    /// Holding a finished item.
    pub blocked: Exact,
    /// Starved, or held back by a pace or a cap.
    pub idle: Exact,
}

/// The figures of all nodes and all queues, worked out ahead of being asked for.
#[derive(Debug)]
pub struct Occupancy {
    shares: Vec<Option<Shares>>,
    mean_queues: Vec<Option<Exact>>,
}

impl Analysis {
    /// Works out all shares, mean queues and slacks of a large line on every core, and keeps them.
    /// Call it before asking about every node and queue. It changes no answer.
    pub fn measure_all(&self) {
        if self.is_small() {
            return;
        }
        // Asking for any one slack finds them all.
        let find_slacks = || self.slack(self.model.final_node());
        let (_, occupancy) = rayon::join(find_slacks, || self.occupancy_of_all());
        self.occupancy.get_or_init(|| occupancy);
    }

    fn occupancy_of_all(&self) -> Occupancy {
        let nodes = (0..self.model.node_count()).into_par_iter().map(NodeId::at);
        let queues = self.queues().par_iter();
        let (shares, mean_queues) = rayon::join(
            || nodes.map(|node| self.shares(node)).collect(),
            || queues.map(|queue| self.mean_queue(queue)).collect(),
        );
        Occupancy {
            shares,
            mean_queues,
        }
    }

    /// `None` for a node that is no operation, whose interval is 0, or whose period is too long to hold.
    pub fn shares(&self, node: NodeId) -> Option<Shares> {
        if let Some(occupancy) = self.occupancy.get() {
            return occupancy.shares[node];
        }
        let Kind::Op { machines, .. } = self.model.rule(node).kind else {
            return None;
        };
        // These are the times for one cycle, on average.
        let available = self.rates.interval(node).times(machines).ok()?;
        let working = self.model.behaviour(node).mean_time().ok()?;
        let holding = match &self.line {
            Line::Coupled(line) if line.may_hold_finished_items(node) => {
                let start = self.intercept(node, Moment::Start)?;
                let leave = self.intercept(node, Moment::Leave)?;
                leave.minus(start).ok()?
            }
            _ => working,
        };
        let busy = working.over(available).ok()?;
        let occupied = holding.over(available).ok()?;
        Some(Shares {
            busy,
            blocked: occupied.minus(busy).ok()?,
            idle: Exact::ONE.minus(occupied).ok()?,
        })
    }

    /// The mean length of a queue in the long run; `None` if it grows or is not known.
    pub fn mean_queue(&self, queue: &Queue) -> Option<Exact> {
        if let Some(occupancy) = self.occupancy.get() {
            let queues = self.queues();
            let index = queues.partition_point(|other| other.inlet < queue.inlet);
            return occupancy.mean_queues[index];
        }
        if queue.peak.items()? == 0 {
            return Some(Exact::ZERO);
        }
        match &self.line {
            Line::Coupled(line) => line.mean_queue(queue.inlet).ok(),
            Line::Open(line) => line.mean_queue(queue.inlet, self.rates.interval(queue.from)),
        }
    }

    /// The intercept of one moment of a node, in the model's unit of time.
    pub(super) fn intercept(&self, node: NodeId, moment: Moment) -> Option<Time> {
        let ticks = match &self.line {
            Line::Coupled(line) => line.sequence(node, moment)?.intercept().ok()?,
            Line::Open(line) => line.intercept(node, moment)?,
        };
        let ticks_per_unit = Exact::whole(self.timing.scale.ticks_per_unit());
        ticks.over(ticks_per_unit).ok()
    }
}
