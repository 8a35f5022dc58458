//! The solution and the trace of a line, from its analysis.
//!
//! Times come from closed forms, so they are right at cycle 10^12 too, and going back costs nothing.

use std::sync::Arc;

use super::flow;
use super::solution::{OutputSpan, Shares, Solution};
use super::trace::{Activity, ENDLESS, Job, MOST_JOBS, Occupancy, Trace, share_passed};
use crate::analysis::{Analysis, Peak, Regime, Watch};
use crate::design::Linearization;
use crate::error::Result;
use crate::limits;
use crate::model::{Inlet, Kind, Model, Moment, NodeId};
use crate::report::linearize::changes;
use crate::report::words::Words;
use crate::simulation::{Effort, LongRun, Plan};
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Scale, Ticks, Time};

/// How many past cycles the stepper keeps for the sparklines: over all nodes, and at most for one.
const HISTORY_IN_ALL: usize = 1 << 18;
const HISTORY_OF_A_NODE: usize = 512;

fn words(analysis: &Analysis) -> Words<'_> {
    Words {
        analysis,
        exact: false,
    }
}

impl Solution for Analysis {
    fn model(&self) -> &Model {
        &self.model
    }

    fn first_finish(&self, node: NodeId) -> Time {
        Analysis::first_finish(self, node)
    }

    fn regime(&self, node: NodeId) -> Option<Regime> {
        Analysis::regime(self, node)
    }

    fn interval(&self, node: NodeId) -> Time {
        self.rates.interval(node)
    }

    fn duration(&self, node: NodeId, cycle: Cycle) -> Time {
        self.timing.scale.time(self.timing.duration(node, cycle))
    }

    fn cycles_per_item(&self, node: NodeId) -> Exact {
        self.rates.demand(node)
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
            ..Shares::default()
        })
    }

    fn peak(&self, inlet: Inlet) -> Peak {
        self.queue(inlet).peak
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
        words(self).limit_in_brief()
    }

    fn verdict(&self) -> String {
        words(self).summary()
    }

    fn explanation(&self, node: NodeId) -> Vec<String> {
        words(self).node(node)
    }

    fn output_span(&self) -> OutputSpan {
        let (length, words) = words(self).usual_span();
        OutputSpan { length, words }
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
        })
    }

    fn queue_length(&self, inlet: Inlet, time: Time) -> Option<Cycle> {
        flow::queue_length(self, &self.analysis.model, inlet, time)
    }

    fn last_cycle(&self, _: NodeId) -> Option<Cycle> {
        None
    }

    fn go_to(&mut self, leader: NodeId, cycle: Cycle, clock: Option<Time>) -> Result<Vec<Cycle>> {
        let model = &self.analysis.model;
        if let Some(Err(overflow)) = Analysis::finish(&self.analysis, leader, cycle) {
            return Err(overflow);
        }
        let done = flow::cycles_done(self, model, leader, cycle, clock);
        let output_cycle = (done[model.final_node()] - 1).clamp(0, limits::CYCLE);
        self.stepper.run(output_cycle..output_cycle + 1)?;
        Ok(done)
    }
}
