//! One run with all its times kept, to print or to step through.

use std::ops::Range;

use rayon::prelude::*;
use statrs::statistics::{Data, OrderStatistics};

use super::draws::Stream;
use super::events::{Events, Witness};
use super::plan::Plan;
use crate::analysis::Watch;
use crate::error::Result;
use crate::model::{Moment, NodeId};

/// Some cycles of each node. Times are in the plan's ticks.
#[derive(Debug, Clone, Default)]
pub struct Sample {
    nodes: Vec<Record>,
}

#[derive(Debug, Clone, Default)]
struct Record {
    /// The cycles that are kept.
    cycles: Range<i64>,
    /// For each `Moment`, its time in each of those cycles.
    times: [Vec<f64>; 3],
    /// In the order of their starts, which need not be the order of their ends.
    jobs: Vec<Job>,
    repairs: Vec<Repair>,
}

/// A stretch of time on one machine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Job {
    pub from: f64,
    pub to: f64,
}

#[derive(Debug, Clone, Copy)]
struct Repair {
    /// The position of the job that it interrupts.
    job: usize,
    span: Job,
}

impl Record {
    /// Jobs and repairs are kept only in a record that begins with cycle 0, and no more of them than it has cycles.
    fn has_room_after(&self, kept: usize) -> bool {
        self.cycles.start == 0 && (kept as i64) < self.cycles.end
    }
}

impl Witness for Sample {
    fn counts(&mut self, node: NodeId, moment: Moment, count: i64, now: f64) {
        let record = &mut self.nodes[node];
        let reached = (count.min(record.cycles.end) - record.cycles.start).max(0) as usize;
        let times = &mut record.times[moment as usize];
        if reached > times.len() {
            times.resize(reached, now);
        }
    }

    fn starts_job(&mut self, node: NodeId, from: f64, to: f64) {
        let record = &mut self.nodes[node];
        if record.has_room_after(record.jobs.len()) {
            record.jobs.push(Job { from, to });
        }
    }

    fn fails(&mut self, node: NodeId, from: f64, to: f64) {
        let record = &mut self.nodes[node];
        if record.has_room_after(record.repairs.len()) {
            // A job's repairs are drawn, and told, just before the job itself.
            record.repairs.push(Repair {
                job: record.jobs.len(),
                span: Job { from, to },
            });
        }
    }
}

impl Sample {
    /// The times of a moment, from the first cycle that is kept on.
    pub fn times(&self, node: NodeId, moment: Moment) -> &[f64] {
        &self.nodes[node].times[moment as usize]
    }

    pub fn jobs(&self, node: NodeId) -> &[Job] {
        &self.nodes[node].jobs
    }

    /// The repairs during one job.
    pub fn repairs(&self, node: NodeId, job: usize) -> impl Iterator<Item = &Job> {
        let repairs = &self.nodes[node].repairs;
        let first = repairs.partition_point(|repair| repair.job < job);
        repairs[first..]
            .iter()
            .take_while(move |repair| repair.job == job)
            .map(|repair| &repair.span)
    }

    /// Whether the run may have gone on past the last time that is kept.
    pub fn is_full(&self, node: NodeId, moment: Moment) -> bool {
        let cycles = &self.nodes[node].cycles;
        self.times(node, moment).len() as i64 >= cycles.end - cycles.start
    }
}

/// A run that fills a sample as it goes.
pub struct Sampler<'a> {
    run: Events<'a>,
    pub sample: Sample,
}

impl<'a> Sampler<'a> {
    /// `kept` gives the cycles to keep of each node.
    pub fn new(
        plan: &'a Plan,
        stream: impl Into<Stream>,
        kept: impl Fn(NodeId) -> Range<i64>,
    ) -> Self {
        let stream = stream.into();
        let records = plan.model.nodes().map(|node| Record {
            cycles: kept(node),
            ..Record::default()
        });
        Self {
            run: Events::new(plan, (stream.seed, stream.run)),
            sample: Sample {
                nodes: records.collect(),
            },
        }
    }

    /// Runs until so many cycles of the node have left it.
    pub fn run(&mut self, node: NodeId, cycles: i64) -> Result<()> {
        self.run.run_until(&mut self.sample, |run, _| {
            run.count(node, Moment::Leave) >= cycles
        })
    }
}

/// How one figure is spread over many runs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spread {
    /// The 5th percentile.
    pub low: f64,
    pub mean: f64,
    /// The 95th percentile.
    pub high: f64,
}

/// For each of a node's first cycles, the spread of its interval over many runs.
pub fn interval_band(
    plan: &Plan,
    node: NodeId,
    cycles: i64,
    runs: u64,
    watch: &Watch,
) -> Result<Vec<Spread>> {
    let finishes: Vec<Vec<f64>> = (0..runs)
        .into_par_iter()
        .filter(|&run| run < 2 || !watch.should_stop())
        .map(|run| first_finishes(plan, node, cycles, Stream { seed: 0, run }))
        .collect::<Result<_>>()?;
    let spreads = (0..cycles as usize).map(|cycle| spread_of_interval(plan, &finishes, cycle));
    Ok(spreads.collect())
}

/// [`interval_band`] with each spread as an array: low, mean and high.
pub fn band(
    plan: &Plan,
    node: NodeId,
    cycles: i64,
    runs: u64,
    watch: &Watch,
) -> Result<Vec<[f64; 3]>> {
    let spreads = interval_band(plan, node, cycles, runs, watch)?;
    Ok(spreads
        .iter()
        .map(|spread| [spread.low, spread.mean, spread.high])
        .collect())
}

fn first_finishes(plan: &Plan, node: NodeId, cycles: i64, stream: Stream) -> Result<Vec<f64>> {
    let kept = |other| if other == node { 0..cycles } else { 0..0 };
    let mut sampler = Sampler::new(plan, stream, kept);
    sampler.run(node, cycles)?;
    Ok(sampler.sample.times(node, Moment::Finish).to_vec())
}

/// `finishes` has one list for each run. Cycle 0 has none before it, so its interval is 0.
fn spread_of_interval(plan: &Plan, finishes: &[Vec<f64>], cycle: usize) -> Spread {
    let intervals: Vec<f64> = finishes
        .iter()
        .map(|run| plan.time(run[cycle] - run[cycle.saturating_sub(1)]))
        .collect();
    let mean = intervals.iter().sum::<f64>() / intervals.len() as f64;
    let mut data = Data::new(intervals);
    Spread {
        low: data.percentile(5),
        mean,
        high: data.percentile(95),
    }
}
