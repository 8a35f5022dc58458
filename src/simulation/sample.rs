//! One run with all its times, to print or to step through.

use std::ops::Range;

use rayon::prelude::*;
use statrs::statistics::{Data, OrderStatistics};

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
    times: [Vec<f64>; 3],
    /// In the order of their starts, which need not be that of their ends.
    jobs: Vec<Job>,
    /// Each with the position of its job.
    repairs: Vec<(usize, Job)>,
}

/// A stretch of time on one machine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Job {
    pub from: f64,
    pub to: f64,
}

impl Witness for Sample {
    fn counts(&mut self, node: NodeId, moment: Moment, count: i64, now: f64) {
        let record = &mut self.nodes[node];
        let (kept, times) = (
            (count.min(record.cycles.end) - record.cycles.start).max(0),
            &mut record.times[moment as usize],
        );
        times.resize(times.len().max(kept as usize), now);
    }

    fn starts_job(&mut self, node: NodeId, from: f64, to: f64) {
        let record = &mut self.nodes[node];
        record.jobs.extend(
            (record.cycles.start == 0 && (record.jobs.len() as i64) < record.cycles.end)
                .then_some(Job { from, to }),
        );
    }

    fn fails(&mut self, node: NodeId, from: f64, to: f64) {
        let record = &mut self.nodes[node];
        record.repairs.extend(
            (record.cycles.start == 0 && (record.repairs.len() as i64) < record.cycles.end)
                .then_some((record.jobs.len(), Job { from, to })),
        );
    }
}

impl Sample {
    /// From the first cycle that is kept on.
    pub fn times(&self, node: NodeId, moment: Moment) -> &[f64] {
        &self.nodes[node].times[moment as usize]
    }

    pub fn jobs(&self, node: NodeId) -> &[Job] {
        &self.nodes[node].jobs
    }

    /// Those of one job.
    pub fn repairs(&self, node: NodeId, job: usize) -> impl Iterator<Item = &Job> {
        let repairs = &self.nodes[node].repairs;
        repairs[repairs.partition_point(|it| it.0 < job)..]
            .iter()
            .take_while(move |it| it.0 == job)
            .map(|it| &it.1)
    }

    /// Whether the run may have gone on past the last time that is kept.
    pub fn is_full(&self, node: NodeId, moment: Moment) -> bool {
        let cycles = &self.nodes[node].cycles;
        self.times(node, moment).len() as i64 >= cycles.end - cycles.start
    }
}

pub struct Sampler<'a> {
    run: Events<'a>,
    pub sample: Sample,
}

impl<'a> Sampler<'a> {
    /// It keeps the cycles of each node that `kept` gives.
    pub fn new(plan: &'a Plan, stream: (u64, u64), kept: impl Fn(NodeId) -> Range<i64>) -> Self {
        let nodes = plan
            .model
            .nodes()
            .map(|node| Record {
                cycles: kept(node),
                ..Record::default()
            })
            .collect();
        Self {
            run: Events::new(plan, stream),
            sample: Sample { nodes },
        }
    }

    /// Runs until so many cycles of the node have left it.
    pub fn run(&mut self, node: NodeId, cycles: i64) -> Result<()> {
        self.run.run_until(&mut self.sample, |run, _| {
            run.count(node, Moment::Leave) >= cycles
        })
    }
}

/// For each of a node's first cycles, over many runs: the 5th percentile of its interval, the mean and the 95th.
pub fn band(
    plan: &Plan,
    node: NodeId,
    cycles: i64,
    runs: u64,
    watch: &Watch,
) -> Result<Vec<[f64; 3]>> {
    let finishes = |run: u64| {
        let mut sampler = Sampler::new(plan, (0, run), |other| {
            0..if other == node { cycles } else { 0 }
        });
        sampler
            .run(node, cycles)
            .map(|()| sampler.sample.times(node, Moment::Finish).to_vec())
    };
    let all: Vec<Vec<f64>> = (0..runs)
        .into_par_iter()
        .filter(|&run| run < 2 || !watch.should_stop())
        .map(finishes)
        .collect::<Result<_>>()?;
    let spread = |cycle: usize| {
        let intervals: Vec<f64> = all
            .iter()
            .map(|run| plan.time(run[cycle] - run[cycle.max(1) - 1]))
            .collect();
        let (mean, mut data) = (
            intervals.iter().sum::<f64>() / all.len() as f64,
            Data::new(intervals),
        );
        [data.percentile(5), mean, data.percentile(95)]
    };
    Ok((0..cycles as usize).map(spread).collect())
}
