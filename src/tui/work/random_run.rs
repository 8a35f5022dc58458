//! The trace of one simulated run. Its times are rounded to three or four digits of an interval.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::flow;
use super::recording::{RecordedJob, Recording, Stop};
use super::solution::Solution;
use super::trace::{Activity, Occupancy, Trace};
use crate::error::{Error, Result};
use crate::model::{Inlet, Kind, Model, Moment, NodeId, Timing};
use crate::simulation::{Plan, Sample, Sampler, Stream, with_variation};
use crate::time::{Cycle, Exact, Scale, Ticks, Time};

/// How many cycles of all nodes together a run should have.
const RUN_WORK: f64 = 2e5;
/// The most cycles of all nodes together that are kept. A source may run far ahead of the line.
const MOST_KEPT: usize = 1 << 20;

/// Which random version of a model is run, and which run of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Randomness {
    /// How much the fixed times are made to vary: their standard deviation over their mean.
    pub cv: Exact,
    pub seed: u64,
}

pub struct RandomRun {
    pub plan: Arc<Plan>,
    model: Model,
    scale: Scale,
    /// For each node.
    recordings: Vec<Recording>,
}

impl RandomRun {
    pub fn of(exact: &dyn Solution, randomness: Randomness) -> Result<Self> {
        let model = exact.model();
        let plan = Arc::new(Plan::of(&with_variation(model, randomness.cv)?)?);
        if plan.work() > 50.0 * RUN_WORK {
            return Err(Error::new(
                "one item takes too many cycles to follow at random",
                "use `taktline simulate`",
            ));
        }
        let items = (RUN_WORK / plan.work()).clamp(8.0, 20_000.0) as i64;
        let most_cycles = (MOST_KEPT / model.node_count()).max(32);
        let mut sampler = Sampler::new(
            &plan,
            Stream {
                seed: randomness.seed,
                run: 0,
            },
            |_| 0..most_cycles as i64,
        );
        sampler.run(model.final_node(), items)?;

        let scale = scale_for(exact.interval(model.final_node()))?;
        let recorder = Recorder {
            sample: &sampler.sample,
            timing: &Timing::of(model)?,
            scale,
            factor: plan.time(scale.ticks_per_unit() as f64),
            most_cycles,
        };
        let recordings = model.nodes().map(|node| recorder.record(node)).collect();
        Ok(Self {
            plan: Arc::clone(&plan),
            model: model.clone(),
            scale,
            recordings,
        })
    }
}

/// A decimal scale on which this interval has three or four digits.
fn scale_for(interval: Time) -> Result<Scale> {
    let decimals = (2.0 - interval.to_f64().log10().floor()).clamp(0.0, 15.0) as u32;
    Ok(Scale::WHOLE.including(Exact::fraction(1, 10i128.pow(decimals)))?)
}

/// Turns the floats of a sample into ticks.
struct Recorder<'a> {
    sample: &'a Sample,
    timing: &'a Timing,
    scale: Scale,
    /// Our ticks for one of the sample's.
    factor: f64,
    most_cycles: usize,
}

impl Recorder<'_> {
    fn ticks(&self, sampled: f64) -> Ticks {
        (sampled * self.factor).round() as Ticks
    }

    fn times(&self, node: NodeId, moment: Moment) -> Vec<Ticks> {
        let sampled = self.sample.times(node, moment);
        sampled.iter().map(|&time| self.ticks(time)).collect()
    }

    fn record(&self, node: NodeId) -> Recording {
        let leaves = self.times(node, Moment::Leave);
        let count = self.sample.jobs(node).len();
        let mut jobs: Vec<RecordedJob> = (0..count).map(|job| self.job(node, job)).collect();

        // Items leave in the order in which their work ends.
        let mut by_end: Vec<usize> = (0..count).collect();
        by_end.sort_by_key(|&job| jobs[job].end);
        for (job, &leave) in by_end.into_iter().zip(&leaves) {
            jobs[job].leave = leave;
        }
        if let Kind::Op { machines, .. } = self.timing.rule(node).kind {
            assign_machines(&mut jobs, machines);
        }
        Recording {
            starts: self.times(node, Moment::Start),
            finishes: self.times(node, Moment::Finish),
            leaves,
            most_cycles: self.most_cycles,
            jobs,
        }
    }

    fn job(&self, node: NodeId, number: usize) -> RecordedJob {
        let sampled = self.sample.jobs(node)[number];
        let start = self.ticks(sampled.from);
        let end = self.ticks(sampled.to);
        let cycle = number as Cycle;
        let set_up = self.timing.duration(node, cycle) - self.timing.usual_duration(node, cycle);

        let repairs = self.sample.repairs(node, number).map(|repair| Stop {
            activity: Activity::Down,
            ticks: self.ticks(repair.from)..self.ticks(repair.to),
        });
        let set_up = Stop {
            activity: Activity::SettingUp,
            ticks: start..start + self.exact_ticks(set_up),
        };
        let pause = Stop {
            activity: Activity::Paused,
            ticks: end - self.exact_ticks(self.timing.pause(node, cycle))..end,
        };
        let stops = repairs.chain([set_up, pause]);
        RecordedJob {
            machine: None,
            start,
            end,
            leave: Ticks::MAX,
            stops: stops.filter(|stop| !stop.ticks.is_empty()).collect(),
        }
    }

    /// Our ticks for a length in those of the exact line.
    fn exact_ticks(&self, length: Ticks) -> Ticks {
        let length = self.timing.scale.time(length);
        self.scale.ticks(length).unwrap_or(0)
    }
}

/// Puts each job on the machine that has been free longest.
fn assign_machines(jobs: &mut [RecordedJob], machines: u32) {
    let in_use = machines.min(jobs.len() as u32);
    let mut free_from: BinaryHeap<Reverse<(Ticks, u32)>> =
        (0..in_use).map(|machine| Reverse((-1, machine))).collect();
    for job in jobs {
        if let Some(Reverse((_, machine))) = free_from.pop() {
            job.machine = Some(machine);
            free_from.push(Reverse((job.leave, machine)));
        }
    }
}

impl Trace for RandomRun {
    fn scale(&self) -> Scale {
        self.scale
    }

    fn tick_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Ticks> {
        self.recordings[node].tick_of(moment, cycle)
    }

    fn count_by_tick(&self, node: NodeId, moment: Moment, tick: Ticks) -> Option<Cycle> {
        self.recordings[node].count_by_tick(moment, tick)
    }

    fn occupancy(&self, node: NodeId, time: Time) -> Option<Occupancy> {
        self.recordings[node].occupancy(self.scale, time)
    }

    fn queue_length(&self, inlet: Inlet, time: Time) -> Option<Cycle> {
        flow::queue_length(self, &self.model, inlet, time)
    }

    fn last_cycle(&self, node: NodeId) -> Option<Cycle> {
        Some((self.recordings[node].finishes.len() as Cycle - 1).max(0))
    }

    fn go_to(&mut self, leader: NodeId, cycle: Cycle, clock: Option<Time>) -> Result<Vec<Cycle>> {
        match self.last_cycle(leader) {
            Some(last) if cycle > last => Err(Error::new(
                format!("this random run ends at cycle {last}"),
                "R draws another, and ~ goes back to the exact line",
            )),
            _ => Ok(flow::cycles_done(self, &self.model, leader, cycle, clock)),
        }
    }
}
