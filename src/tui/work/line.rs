//! The solution and the trace of a line, from its analysis.
//!
//! Times come from closed forms, so they are right at cycle 10^12 too, and going back costs nothing.

use std::sync::Arc;

use super::edges::Queue;
use super::solution::Solution;
use super::trace::{Activity, Duty, ENDLESS, Job, MOST_JOBS, Occupancy, Trace, share_passed};
use crate::analysis::{Analysis, Peak, Regime, Watch};
use crate::design::Linearization;
use crate::error::Result;
use crate::limits;
use crate::model::{Kind, Model, Moment, NodeId};
use crate::plant::Shares;
use crate::report::linearize::changes;
use crate::report::words::Words;
use crate::simulation::{Effort, LongRun, Plan};
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Scale, Ticks, Time};

/// How many past cycles the stepper keeps for the sparklines: over all nodes, and at most for one.
const HISTORY_IN_ALL: usize = 1 << 18;
const HISTORY_OF_A_NODE: usize = 512;
const MOMENTS: [Moment; 3] = [Moment::Start, Moment::Finish, Moment::Leave];

impl Solution for Analysis {
    fn model(&self) -> &Model {
        &self.model
    }

    fn is_proved(&self) -> bool {
        true
    }

    fn output_interval(&self) -> Time {
        self.rates.output_interval()
    }

    /// With several sources, that of the one whose items take longest.
    fn lead_time(&self) -> Option<Time> {
        let sources = self.sources().into_iter();
        sources
            .filter_map(|(_, source)| Some(source?.lead_time))
            .max()
    }

    fn resource_loads(&self) -> Vec<Exact> {
        Vec::new()
    }

    fn first_finish(&self, node: NodeId) -> Option<Time> {
        Some(Analysis::first_finish(self, node))
    }

    fn regime(&self, node: NodeId) -> Option<Regime> {
        Analysis::regime(self, node)
    }

    fn interval(&self, node: NodeId) -> Option<Time> {
        Some(self.rates.interval(node))
    }

    fn duration(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        Some(self.timing.scale.time(self.timing.duration(node, cycle)))
    }

    fn cycles_per_item(&self, node: NodeId) -> Exact {
        self.rates.demand(node)
    }

    fn machines(&self, node: NodeId) -> u32 {
        self.model.rule(node).kind.machines()
    }

    fn load(&self, node: NodeId) -> Option<Exact> {
        self.rates.load(node)
    }

    fn slack(&self, node: NodeId) -> Option<Time> {
        Analysis::slack(self, node)
    }

    fn shares(&self, node: NodeId) -> Option<Shares<Exact>> {
        let shares = Analysis::shares(self, node)?;
        Some(Shares {
            busy: shares.busy,
            blocked: shares.blocked,
            idle: shares.idle,
            changeover: Exact::ZERO,
            down: Exact::ZERO,
            waiting: Exact::ZERO,
            off: Exact::ZERO,
        })
    }

    fn buffer(&self, queue: Queue) -> Option<u32> {
        self.model.buffer(queue.inlet()?)
    }

    fn peak(&self, queue: Queue) -> Peak {
        queue
            .inlet()
            .map_or(Peak::Unknown, |inlet| self.queue(inlet).peak)
    }

    fn buffer_space(&self) -> Peak {
        Analysis::buffer_space(self)
    }

    fn is_bottleneck(&self, node: NodeId) -> bool {
        self.rates.bottlenecks().binary_search(&node).is_ok()
    }

    fn limiting_ring(&self) -> &[NodeId] {
        match &self.rates.limit.ring {
            Some(ring) => &ring.nodes,
            None => &[],
        }
    }

    fn limit_in_brief(&self) -> String {
        Words::brief(self).limit_in_brief()
    }

    fn verdict(&self) -> String {
        Words::brief(self).summary()
    }

    fn explanation(&self, node: NodeId) -> Vec<String> {
        Words::brief(self).node(node)
    }

    fn changes(&self, after: &Linearization, node: NodeId) -> Vec<String> {
        changes(self, after, node, |time| time.within(7))
    }

    fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        let ticks = Analysis::finish(self, node, cycle)?.ok()?;
        Some(self.timing.scale.time(ticks))
    }

    fn finished_by(&self, node: NodeId, time: Time) -> Option<Cycle> {
        let tick = self.timing.scale.ticks(time).ok()?;
        self.count_by(node, Moment::Finish, tick)?.ok()?
    }

    fn trace(self: Arc<Self>) -> Result<Box<dyn Trace>> {
        let history = (HISTORY_IN_ALL / self.model.node_count()).min(HISTORY_OF_A_NODE);
        let roots = [self.model.final_node()];
        Ok(Box::new(LineTrace {
            stepper: Stepper::new(Arc::clone(&self), &roots, history as Cycle)?,
            analysis: self,
        }))
    }

    fn simulate(&self, plan: &Plan, effort: Effort, watch: &Watch) -> Result<LongRun> {
        LongRun::of(plan, self, effort, watch)
    }
}

struct LineTrace {
    analysis: Arc<Analysis>,
    /// It knows the latest cycles also of nodes whose period is too long for a closed form.
    stepper: Stepper,
}

impl LineTrace {
    /// The first cycle that reaches a moment later than `tick`.
    fn first_cycle_after(&self, node: NodeId, moment: Moment, tick: Ticks) -> Option<Cycle> {
        self.count_by_tick(node, moment, tick)
            .filter(|&count| count < ENDLESS)
    }

    /// A cycle that has started by `time`, and whose item has not left.
    fn job(&self, node: NodeId, cycle: Cycle, time: Time) -> Option<Job> {
        let timing = &self.analysis.timing;
        let now = timing.scale.ticks(time).ok()?;
        let start = self.tick_of(node, Moment::Start, cycle)?;
        let end = start + timing.duration(node, cycle);
        let activity = if now >= end {
            Activity::Blocked
        } else if now < end - timing.usual_duration(node, cycle) {
            Activity::SettingUp
        } else if now >= end - timing.pause(node, cycle) {
            Activity::Paused
        } else {
            Activity::Working
        };
        // By the rules of a line, cycle k takes the machine that cycle k - m has left.
        let machine = match timing.rule(node).kind {
            Kind::Op { machines, .. } => Some((cycle % Cycle::from(machines)) as u32),
            _ => None,
        };
        Some(Job {
            machine,
            number: cycle,
            activity,
            progress: share_passed(timing.scale, start, end, time),
            ends: timing.scale.time(end),
        })
    }
}

impl Trace for LineTrace {
    fn scale(&self) -> Scale {
        self.analysis.timing.scale
    }

    fn tick_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Ticks> {
        if cycle < 0 {
            return None;
        }
        if moment != Moment::Finish
            && let Some(proved) = self.analysis.time_of(node, moment, cycle)
        {
            return proved.ok();
        }
        let finish = self.stepper.finish(node, cycle)?;
        match moment {
            Moment::Start => Some(finish - self.analysis.timing.duration(node, cycle)),
            Moment::Finish | Moment::Leave => Some(finish),
        }
    }

    fn count_by_tick(&self, node: NodeId, moment: Moment, tick: Ticks) -> Option<Cycle> {
        let count = self.analysis.count_by(node, moment, tick)?.ok()?;
        Some(count.unwrap_or(ENDLESS).min(ENDLESS))
    }

    fn event_after(&self, node: NodeId, tick: Ticks) -> Option<Ticks> {
        let next = |moment| self.tick_of(node, moment, self.first_cycle_after(node, moment, tick)?);
        MOMENTS.into_iter().filter_map(next).min()
    }

    fn event_up_to(&self, node: NodeId, tick: Ticks) -> Option<Ticks> {
        let latest = |moment| {
            self.tick_of(
                node,
                moment,
                self.first_cycle_after(node, moment, tick)? - 1,
            )
        };
        MOMENTS.into_iter().filter_map(latest).max()
    }

    fn occupancy(&self, node: NodeId, time: Time) -> Option<Occupancy> {
        let started = self.count(node, Moment::Start, time)?;
        let finished = self.count(node, Moment::Finish, time)?;
        let left = self.count(node, Moment::Leave, time)?;
        let blocked = (left..finished).take(MOST_JOBS);
        let unfinished = (finished..started).take(MOST_JOBS);
        let jobs: Vec<Job> = blocked
            .chain(unfinished)
            .filter_map(|cycle| self.job(node, cycle, time))
            .collect();

        // Cycles finish in order, so one whose work is done may be held up by an earlier, longer one.
        let held_up = jobs
            .iter()
            .filter(|job| job.number >= finished && job.activity == Activity::Blocked)
            .count() as Cycle;
        Some(Occupancy {
            jobs,
            working: started - finished - held_up,
            blocked: finished - left + held_up,
            holdup: None,
        })
    }

    /// The items that the producer has brought by `time`, less those that the consumer has taken.
    fn queue_length(&self, queue: Queue, time: Time) -> Option<Cycle> {
        let model = &self.analysis.model;
        let inlet = queue.inlet()?;
        let produced = self.count(model.producer(inlet), Moment::Finish, time)?;
        let consumed = self.count(inlet.node, model.taking(inlet.node), time)?;
        let length = if consumed == ENDLESS {
            0
        } else if produced == ENDLESS {
            ENDLESS
        } else {
            let brought = model.arrival(inlet).first_reading(produced);
            let taken = model.departure(inlet).first_reading(consumed);
            brought - taken
        };
        // An item that finds the buffer full stays on its machine.
        let places = model.buffer(inlet).map_or(ENDLESS, Cycle::from);
        Some(length.clamp(0, places))
    }

    fn scrapped(&self, _: NodeId, _: Time) -> Option<Cycle> {
        Some(0)
    }

    fn lost(&self, _: NodeId, _: Time) -> Option<Cycle> {
        Some(0)
    }

    fn members(&self) -> Vec<&str> {
        Vec::new()
    }

    fn duty(&self, _: usize, _: Time) -> Option<Duty> {
        None
    }

    fn last_cycle(&self, _: NodeId) -> Option<Cycle> {
        None
    }

    fn go_to(&mut self, leader: NodeId, cycle: Cycle, clock: Option<Time>) -> Result<Vec<Cycle>> {
        let model = &self.analysis.model;
        if let Some(Err(overflow)) = Analysis::finish(&self.analysis, leader, cycle) {
            return Err(overflow);
        }
        let done = cycles_needed(self, model, leader, cycle, clock);
        let output_cycle = (done[model.final_node()] - 1).clamp(0, limits::CYCLE);
        self.stepper.run(output_cycle..output_cycle + 1)?;
        Ok(done)
    }
}

/// How many cycles each node of a line has done when the `leader` has just finished `cycle`.
///
/// A node counts only the cycles that the leader's cycle needed, even if it has run ahead. Nodes that the leader
/// does not need count what they have finished by then, and so do all nodes once the `clock` has moved on.
pub fn cycles_needed(
    trace: &dyn Trace,
    model: &Model,
    leader: NodeId,
    cycle: Cycle,
    clock: Option<Time>,
) -> Vec<Cycle> {
    let mut wanted = vec![0; model.node_count()];
    if clock.is_none() {
        wanted[leader] = cycle + 1;
    }
    let mut done = model.with_needs(wanted);

    let needs_every_node = leader == model.final_node() && !model.has_loops();
    let now = match clock {
        Some(clock) => Some(clock),
        None if needs_every_node => None,
        None => trace.finish(leader, cycle),
    };
    if let Some(now) = now {
        for node in model.nodes() {
            if done[node] == 0 {
                done[node] = trace.finite_count(node, Moment::Finish, now).unwrap_or(0);
            }
        }
    }
    done
}
