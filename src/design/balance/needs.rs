//! The machines that each operation needs by itself.
//!
//! An operation with work w for each item of output, and m machines, holds the interval to w/m whatever the others
//! do. So an interval X needs ceil(w/X) machines there.

use std::collections::BinaryHeap;

use crate::analysis::Rates;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Kind, Model, NodeId};
use crate::text::counted;
use crate::time::{Exact, Overflow, Time};

pub struct Needs<'a> {
    model: &'a Model,
    operations: Vec<Operation>,
    /// The slowest pace. No machine can get the output past it.
    pace: Option<PaceLimit>,
}

struct Operation {
    node: NodeId,
    /// For each item of output.
    work: Time,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PaceLimit {
    interval: Time,
    node: NodeId,
}

/// An operation while machines are shared out. The slowest orders last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Staffed {
    interval: Time,
    machines: u32,
    work: Time,
}

impl Staffed {
    fn new(work: Time, machines: u32) -> Result<Self, Overflow> {
        Ok(Self {
            interval: work.over(machines)?,
            machines,
            work,
        })
    }
}

impl<'a> Needs<'a> {
    pub fn of(model: &'a Model) -> Result<Self> {
        let rates = Rates::of(model)?;
        let mut operations = Vec::new();
        let mut slowest_pace = None;
        for node in model.nodes() {
            let rule = model.rule(node);
            let for_each_item =
                |time: Time| time.times(rates.demand(node)).map_err(model.blame(node));
            if let Kind::Op { .. } = rule.kind {
                let work = for_each_item(model.behaviour(node).mean_time()?)?;
                operations.push(Operation { node, work });
            }
            if let Some(pace) = rule.pace {
                let interval = for_each_item(pace.every)?;
                slowest_pace = slowest_pace.max(Some(PaceLimit { interval, node }));
            }
        }
        Ok(Self {
            model,
            operations,
            pace: slowest_pace,
        })
    }

    pub fn operations(&self) -> impl Iterator<Item = NodeId> {
        self.operations.iter().map(|operation| operation.node)
    }

    /// For each operation, the fewest machines that keep up with an interval.
    pub fn machines_for(&self, target: Time) -> Result<Vec<u32>> {
        if let Some(PaceLimit { interval, node }) = self.pace
            && interval > target
        {
            let error = Error::new(
                format!(
                    "an interval of {target} cannot be reached: this node's pace holds the output to {interval}"
                ),
                format!("aim for {interval} or more, or lower its `pace.every`"),
            );
            return Err(error.on_node(self.model.name(node)));
        }
        let mut counts = Vec::new();
        for operation in &self.operations {
            let Some(count) = machines_for_work(operation.work, target) else {
                let cause = format!(
                    "an interval of {target} cannot be reached: it needs more than the limit of 1,000,000 machines here"
                );
                let error = Error::new(
                    cause,
                    "aim for a longer interval, or lower this node's `time`",
                );
                return Err(error.on_node(self.model.name(operation.node)));
            };
            counts.push(count);
        }
        Ok(counts)
    }

    /// The shortest interval that so many machines in all can keep up with.
    pub fn best_interval(&self, total: u64) -> Result<Time> {
        let operations = self.operations.len() as u64;
        if total < operations {
            let cause = format!(
                "{} cannot run {}: each needs one",
                counted(total, "machine"),
                counted(operations, "operation")
            );
            return Err(Error::new(cause, format!("allow {operations} or more")));
        }
        self.share_out(total)
            .map_err(self.model.blame(self.model.final_node()))
    }

    /// Gives each machine in turn to the slowest operation, which is optimal. To be quick with very many machines,
    /// each operation starts with its share by work of the spare ones, which it is sure to get anyway.
    fn share_out(&self, total: u64) -> Result<Time, Overflow> {
        let spare = Exact::whole((total - self.operations.len() as u64).into());
        let mut all_work = Time::ZERO;
        for operation in &self.operations {
            all_work = all_work.plus(operation.work)?;
        }

        let mut by_slowness = BinaryHeap::new();
        let mut used = 0;
        for &Operation { work, .. } in &self.operations {
            if work.is_zero() {
                used += 1;
                continue;
            }
            let share = work.over(all_work)?.times(spare)?.ceil();
            let machines = share.clamp(1, limits::FACTOR.into()) as u32;
            used += u64::from(machines);
            by_slowness.push(Staffed::new(work, machines)?);
        }

        let floor = self.pace.map_or(Time::ZERO, |pace| pace.interval);
        while let Some(slowest) = by_slowness.pop() {
            if used >= total || slowest.interval <= floor || slowest.machines == limits::FACTOR {
                return Ok(slowest.interval.max(floor));
            }
            used += 1;
            by_slowness.push(Staffed::new(slowest.work, slowest.machines + 1)?);
        }
        Ok(floor)
    }
}

/// `None` where that is over the limit.
fn machines_for_work(work: Time, target: Time) -> Option<u32> {
    if work.is_zero() {
        return Some(1);
    }
    let count = u32::try_from(work.over(target).ok()?.ceil()).ok()?;
    if count > limits::FACTOR {
        None
    } else {
        Some(count)
    }
}
