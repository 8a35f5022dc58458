//! One run with all its times kept, to print or to step through.

use std::ops::Range;

use rayon::prelude::*;
use statrs::statistics::{Data, OrderStatistics};

use super::draws::Stream;
use super::plan::{Plan, RandomEngine};
use super::run::run_until;
use crate::analysis::Watch;
use crate::error::Result;
use crate::model::{Moment, NodeId};
use crate::plant::{Both, CycleLog, Recording, Trace};

const STEPS_WITHOUT_A_CYCLE: u64 = 5_000_000;

/// Some cycles of each node. Times are in the plan's ticks.
#[derive(Debug, Clone)]
pub struct Sample(CycleLog<f64>, Jobs);

impl Sample {
    /// The times of a moment, from the first cycle that is kept on. Where items overtake, the starts do not rise.
    pub fn times(&self, node: NodeId, moment: Moment) -> &[f64] {
        let cycles = self.0.of(node);
        match moment {
            Moment::Start => &cycles.starts,
            Moment::Finish => &cycles.finishes,
            Moment::Leave => &cycles.leaves,
        }
    }
}

/// A stretch of time on one machine.
#[derive(Debug, Clone, Copy)]
pub struct Job {
    pub from: f64,
    pub to: f64,
}

/// Each node's jobs, with their repairs.
#[derive(Debug, Clone)]
struct Jobs {
    most: usize,
    nodes: Vec<Vec<Job>>,
    repairs: std::collections::HashMap<(NodeId, usize), Vec<Job>>,
    open: std::collections::HashMap<u64, usize>,
}

impl crate::plant::Observer<f64> for Jobs {
    fn stage_runs(&mut self, _id: usize, job: &crate::plant::Job<f64>, now: f64) {
        let jobs = &mut self.nodes[job.node];
        let span = Job {
            from: now,
            to: now + job.time_left(now),
        };
        if jobs.len() >= self.most {
            return;
        }
        let position = *self.open.entry(job.sequence).or_insert_with(|| {
            jobs.push(span);
            jobs.len() - 1
        });
        jobs[position].to = span.to;
        if job
            .doing()
            .is_some_and(|doing| doing.activity == crate::plant::Activity::Down)
        {
            self.repairs
                .entry((job.node, position))
                .or_default()
                .push(span);
        }
    }
}

impl Sample {
    pub fn jobs(&self, node: NodeId) -> &[Job] {
        &self.1.nodes[node]
    }
    pub fn repairs(&self, node: NodeId, job: usize) -> impl Iterator<Item = &Job> {
        self.1.repairs.get(&(node, job)).into_iter().flatten()
    }
}

/// A run that fills a sample as it goes.
pub struct Sampler<'a> {
    pub sample: Sample,
    plan: &'a Plan,
    engine: RandomEngine<'a, Both<CycleLog<f64>, Jobs>>,
}

impl<'a> Sampler<'a> {
    /// `kept` gives the cycles to keep of each node.
    pub fn new(plan: &'a Plan, stream: Stream, kept: impl Fn(NodeId) -> Range<i64>) -> Self {
        let log = CycleLog::new(&plan.layout, |node| {
            let cycles = kept(node);
            cycles.start as u64..cycles.end as u64
        });
        let engine = plan.engine(
            stream,
            Both {
                first: log,
                second: Jobs {
                    most: kept(plan.model.final_node()).end.min(1 << 19) as usize,
                    nodes: vec![Vec::new(); plan.model.node_count()],
                    open: Default::default(),
                    repairs: Default::default(),
                },
            },
        );
        let sample = Sample(
            engine.observer.first.clone(),
            engine.observer.second.clone(),
        );
        Self {
            plan,
            engine,
            sample,
        }
    }

    /// Runs until so many cycles of the node have left it. In a plant a node may get no more items, so the run also ends
    /// if it has had none for a very long time.
    pub fn run(&mut self, node: NodeId, cycles: i64) -> Result<()> {
        let is_plant = self.plan.model.is_plant();
        let mut left = self.engine.observer.first.of(node).left();
        let mut gives_up_at = self.engine.steps() + STEPS_WITHOUT_A_CYCLE;
        while left < cycles as u64 && (!is_plant || self.engine.steps() < gives_up_at) {
            self.engine
                .advance()
                .map_err(|halt| self.plan.explain(&halt))?;
            if self.engine.observer.first.of(node).left() > left {
                left = self.engine.observer.first.of(node).left();
                gives_up_at = self.engine.steps() + STEPS_WITHOUT_A_CYCLE;
            }
        }
        self.sample = Sample(
            self.engine.observer.first.clone(),
            self.engine.observer.second.clone(),
        );
        Ok(())
    }

    pub fn into_sample(self) -> Sample {
        Sample(self.engine.observer.first, self.engine.observer.second)
    }
}

/// Records one run from time 0, until so many items have come out or it has about `most_entries`.
pub fn record(
    plan: &Plan,
    stream: Stream,
    items: u64,
    most_entries: usize,
) -> Result<Recording<f64>> {
    let most_cycles = (4 * most_entries / plan.model.node_count()).max(1024) as u64;
    let observers = Both {
        first: Trace::new(&plan.layout),
        second: CycleLog::new(&plan.layout, |_| 0..most_cycles),
    };
    let mut engine = plan.engine(stream, observers);
    if !plan.layout.nodes[plan.layout.final_node].is_endless() {
        run_until(plan, &mut engine, &Watch::default(), |engine| {
            engine.output() >= items || engine.observer.first.entries() >= most_entries
        })?;
    }
    Ok(Recording {
        until: engine.now(),
        trace: engine.observer.first,
        cycles: engine.observer.second,
        period: None,
    })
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
    // A node of a plant may have fewer cycles than were asked for.
    let reached = finishes.iter().map(Vec::len).min().unwrap_or(0);
    let spreads = (0..reached).map(|cycle| spread_of_interval(plan, &finishes, cycle));
    Ok(spreads.collect())
}

fn first_finishes(plan: &Plan, node: NodeId, cycles: i64, stream: Stream) -> Result<Vec<f64>> {
    let kept = |other| if other == node { 0..cycles } else { 0..0 };
    let mut sampler = Sampler::new(plan, stream, kept);
    sampler.run(node, cycles)?;
    Ok(sampler.into_sample().times(node, Moment::Finish).to_vec())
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
