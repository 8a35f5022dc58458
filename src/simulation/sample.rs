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
pub struct Sample(CycleLog<f64>);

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

/// A run that fills a sample as it goes.
pub struct Sampler<'a> {
    plan: &'a Plan,
    engine: RandomEngine<'a, CycleLog<f64>>,
}

impl<'a> Sampler<'a> {
    /// `kept` gives the cycles to keep of each node.
    pub fn new(plan: &'a Plan, stream: Stream, kept: impl Fn(NodeId) -> Range<i64>) -> Self {
        let log = CycleLog::new(&plan.layout, |node| {
            let cycles = kept(node);
            cycles.start as u64..cycles.end as u64
        });
        let engine = plan.engine(stream, log);
        Self { plan, engine }
    }

    /// Runs until so many cycles of the node have left it. In a plant a node may get no more items, so the run also ends
    /// if it has had none for a very long time.
    pub fn run(&mut self, node: NodeId, cycles: i64) -> Result<()> {
        let is_plant = self.plan.model.is_plant();
        let mut left = self.engine.observer.of(node).left();
        let mut gives_up_at = self.engine.steps() + STEPS_WITHOUT_A_CYCLE;
        while left < cycles as u64 && (!is_plant || self.engine.steps() < gives_up_at) {
            self.engine
                .advance()
                .map_err(|halt| self.plan.explain(&halt))?;
            if self.engine.observer.of(node).left() > left {
                left = self.engine.observer.of(node).left();
                gives_up_at = self.engine.steps() + STEPS_WITHOUT_A_CYCLE;
            }
        }

        Ok(())
    }

    pub fn into_sample(self) -> Sample {
        Sample(self.engine.observer)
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
