//! How many machines each operation should have.
//!
//! An operation with work w for each output item and m machines holds the output to w/m,
//! whatever the others do. So an interval X needs exactly ceil(w/X) machines there. Where buffers, loops
//! or caps tie the nodes together, that is only the least, and the rest is a search.

use std::collections::BinaryHeap;

use super::climb::{Aim, Climb, Found};
use crate::analysis::{Knob, Rates, Watch};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Kind, Model, NodeId};
use crate::text::{clipped, counted, listed};
use crate::time::{Exact, Overflow, Time};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The fewest machines that reach this interval.
    Interval(Time),
    /// The best interval that this many machines in all can reach.
    Machines(u64),
}

#[derive(Debug)]
pub struct Balance {
    pub goal: Goal,
    pub model: Model,
    pub rates: Rates,
    /// Each operation with its machines: no more than the interval reached needs.
    pub machines: Vec<(NodeId, u32)>,
}

/// What the output needs of each operation, and what no machine can help.
struct Needs<'a> {
    model: &'a Model,
    work: Vec<(NodeId, Time)>,
    /// The interval to which paces alone hold the output, and the node whose pace does it.
    paced: Option<(Time, NodeId)>,
}

impl Balance {
    pub fn of(model: &Model, goal: Goal, watch: &Watch) -> Result<Self> {
        let needs = Needs::of(model)?;
        let target = match goal {
            Goal::Interval(target) => target,
            Goal::Machines(total) => needs.best_interval(total)?,
        };
        let mut machines = needs.machines_for(target)?;
        if !model.is_plain() {
            needs.climb(&mut machines, goal, watch)?;
        }
        let mut model = model.clone();
        machines
            .iter()
            .for_each(|&(node, count)| Knob::Machines(node).set(&mut model, count));
        Ok(Self {
            goal,
            rates: Rates::of(&model)?,
            model,
            machines,
        })
    }

    pub fn total(&self) -> u64 {
        self.machines
            .iter()
            .map(|&(_, machines)| u64::from(machines))
            .sum()
    }
}

impl<'a> Needs<'a> {
    fn of(model: &'a Model) -> Result<Self> {
        let rates = Rates::of(model)?;
        let mut needs = Self {
            model,
            work: Vec::new(),
            paced: None,
        };
        for node in model.nodes() {
            let (rule, for_each_item) = (model.rule(node), |time: Time| {
                time.times(rates.demand(node)).map_err(model.blame(node))
            });
            if let Kind::Op { .. } = rule.kind {
                needs
                    .work
                    .push((node, for_each_item(model.behaviour(node).mean_time()?)?));
            }
            if let Some(pace) = rule.pace {
                needs.paced = needs.paced.max(Some((for_each_item(pace.every)?, node)));
            }
        }
        Ok(needs)
    }

    fn machines_for(&self, target: Time) -> Result<Vec<(NodeId, u32)>> {
        if let Some((floor, node)) = self.paced.filter(|&(floor, _)| floor > target) {
            return Err(Error::new(
                format!("an interval of {target} cannot be reached: this node's pace holds the output to {floor}"),
                format!("aim for {floor} or more, or lower its `pace.every`"),
            )
            .on_node(self.model.name(node)));
        }
        let enough = |&(node, work): &(NodeId, Time)| {
            let needed = if work.is_zero() {
                Ok(1)
            } else {
                work.over(target).map(Exact::ceil)
            };
            let allowed = needed
                .ok()
                .and_then(|needed| u32::try_from(needed).ok())
                .filter(|&it| it <= limits::FACTOR);
            allowed.map(|machines| (node, machines)).ok_or_else(|| {
                Error::new(
                    format!("an interval of {target} cannot be reached: it needs more than the limit of 1,000,000 machines here"),
                    "aim for a longer interval, or lower this node's `time`",
                )
                .on_node(self.model.name(node))
            })
        };
        self.work.iter().map(enough).collect()
    }

    /// From the `machines` that would do if nothing tied the nodes, to those that really do.
    fn climb(&self, machines: &mut [(NodeId, u32)], goal: Goal, watch: &Watch) -> Result<()> {
        let mut climb = Climb::new(
            self.model,
            machines
                .iter()
                .map(|&(node, _)| Knob::Machines(node))
                .collect(),
            watch,
        );
        let stopped = || {
            Error::new(
                "the search was stopped before it had proved the best",
                "give it more time with --time-limit",
            )
        };
        let least_for = |target| {
            Ok::<Vec<u32>, Error>(
                self.machines_for(target)?
                    .into_iter()
                    .map(|(_, count)| count)
                    .collect(),
            )
        };
        let target = match goal {
            Goal::Interval(target) => target,
            Goal::Machines(total) => {
                let mut best = match climb
                    .evaluate(&machines.iter().map(|it| it.1).collect::<Vec<_>>())?
                    .0
                {
                    Some(interval) => interval,
                    // Machines also hold items, so too few in the wrong place can deadlock a line.
                    None => match climb.find(
                        &vec![1; machines.len()],
                        total - machines.len() as u64,
                        Aim::Flowing,
                    )? {
                        Found::Counts(_, interval) => interval,
                        Found::Stopped => return Err(stopped()),
                        Found::Nothing { .. } => {
                            return Err(Error::new(
                                format!(
                                    "with {} the line deadlocks, however they are shared",
                                    counted(total, "machine")
                                ),
                                "allow more, or raise a buffer",
                            ));
                        }
                    },
                };
                while let Ok(least) = least_for(best)
                    && let Some(spare) =
                        total.checked_sub(least.iter().map(|&it| u64::from(it)).sum())
                {
                    match climb.find(&least, spare, Aim::Below(best))? {
                        Found::Counts(_, interval) => best = interval,
                        Found::Nothing { .. } => break,
                        Found::Stopped => return Err(stopped()),
                    }
                }
                best
            }
        };
        let plenty = climb
            .model_with(&vec![limits::FACTOR; machines.len()])
            .clone();
        let utmost = Rates::of(&plenty)?.limit;
        if utmost.interval > target {
            let knobs = utmost
                .ring
                .iter()
                .flat_map(|ring| &ring.knobs)
                .filter(|knob| !matches!(knob, Knob::Machines(_)));
            let knobs: Vec<String> = knobs
                .map(|knob| {
                    knob.describe(&plenty, knob.get(&plenty), |node| {
                        clipped(plenty.name(node), 40)
                    })
                })
                .collect();
            let cause = format!(
                "an interval of {target} cannot be reached with machines alone: {} holds the output to {}",
                listed(knobs.iter()),
                utmost.interval
            );
            return Err(Error::new(
                cause,
                format!("raise that, or aim for {} or more", utmost.interval),
            ));
        }
        let Found::Counts(counts, _) = climb.fewest(&least_for(target)?, Aim::AtMost(target))?
        else {
            return Err(stopped());
        };
        machines
            .iter_mut()
            .zip(counts)
            .for_each(|(own, count)| own.1 = count);
        Ok(())
    }

    fn best_interval(&self, total: u64) -> Result<Time> {
        let operations = self.work.len() as u64;
        let Some(spare) = total.checked_sub(operations) else {
            return Err(Error::new(
                format!(
                    "{} cannot run {}: each needs one",
                    counted(total, "machine"),
                    counted(operations, "operation")
                ),
                format!("allow {operations} or more"),
            ));
        };
        self.share_out(total, spare)
            .map_err(self.model.blame(self.model.final_node()))
    }

    /// Gives each machine in turn to the slowest operation, which is optimal, from a start that is sure to be on the way.
    fn share_out(&self, total: u64, spare: u64) -> Result<Time, Overflow> {
        let all_work = self
            .work
            .iter()
            .try_fold(Time::ZERO, |sum, &(_, work)| sum.plus(work))?;
        let (mut slowest, mut used) = (BinaryHeap::new(), 0);
        for &(_, work) in self.work.iter().filter(|(_, work)| !work.is_zero()) {
            let share = work
                .over(all_work)?
                .times(Exact::whole(spare.into()))?
                .ceil();
            let machines = share.clamp(1, limits::FACTOR.into()) as u32;
            used += u64::from(machines);
            slowest.push((work.over(machines)?, machines, work));
        }
        used += (self.work.len() - slowest.len()) as u64;
        let floor = self.paced.map_or(Time::ZERO, |(floor, _)| floor);
        while let Some((interval, machines, work)) = slowest.pop() {
            if used >= total || interval <= floor || machines == limits::FACTOR {
                return Ok(interval.max(floor));
            }
            used += 1;
            slowest.push((work.over(machines + 1)?, machines + 1, work));
        }
        Ok(floor)
    }
}
