//! The runs of a long run, which advance together one stage at a time.
//!
//! A stage is the same number of cycles of every run. Its totals are kept apart from those of other stages, so
//! that the warm-up can be chosen afterwards. When there are many stages, neighbours are joined and later
//! stages are twice as long. So memory does not grow with the length of the runs.

use rayon::prelude::*;

use crate::analysis::Watch;
use crate::error::Result;
use crate::model::NodeId;
use crate::plant::Outflow;
use crate::simulation::draws::Stream;
use crate::simulation::plan::Plan;
use crate::simulation::prior::Prior;
use crate::simulation::run::Run;
use crate::simulation::tally::Tally;

const MOST_RUNS: usize = 24;
const FEWEST_RUNS: usize = 6;
/// A large line gets fewer runs, so that all runs together have about this many nodes and fit in memory.
const NODES_OF_ALL_RUNS: usize = 200_000;
/// The figures are judged on at least this many stages. At twice as many, they are joined in pairs.
const FEWEST_STAGES: usize = 16;
/// The first stages are this short (see `Plan::work`), so that even a large line has figures very soon.
const WORK_OF_FIRST_STAGE: f64 = 2e4;
/// The most work that one run does in one piece, and that the least length of a stage may ask for.
const MOST_WORK_IN_A_PIECE: f64 = 4e5;

/// What all runs did in one stage.
#[derive(Clone)]
pub struct Stage {
    /// The sum over all runs.
    pub pooled: Tally,
    pub runs: Vec<RunTotals>,
}

/// What is kept of each run apart, because it needs a confidence interval.
#[derive(Clone)]
pub struct RunTotals {
    /// The time that the stage took, in ticks.
    pub duration: f64,
    /// For each source in turn, its items under way, integrated over that time.
    pub under_way: Vec<f64>,
    /// In a plant, what came out of each product, and of each source.
    pub products: Vec<Outflow<f64>>,
    pub sources: Vec<Outflow<f64>>,
}

impl Stage {
    /// Joins one or more stages.
    pub fn sum(stages: &[Self]) -> Self {
        let mut sum = stages[0].clone();
        for stage in &stages[1..] {
            sum.pooled.add(&stage.pooled);
            for (own, other) in sum.runs.iter_mut().zip(&stage.runs) {
                own.add(other);
            }
        }
        sum
    }

    /// The second eighth of the runs.
    pub fn early(stages: &[Self]) -> Self {
        let start = stages.len() / 8;
        Self::sum(&stages[start..(stages.len() / 4).max(start + 1)])
    }

    /// Their second half.
    pub fn late(stages: &[Self]) -> Self {
        Self::sum(&stages[stages.len() / 2..])
    }
}

impl RunTotals {
    pub fn of(tally: &Tally, duration: f64, sources: &[NodeId]) -> Self {
        let mut totals = Self {
            duration,
            under_way: sources
                .iter()
                .map(|&node| tally.nodes[node].under_way)
                .collect(),
            products: Vec::new(),
            sources: Vec::new(),
        };
        if let Some(plant) = &tally.plant {
            totals.products.clone_from(&plant.times.products);
            totals.sources = sources
                .iter()
                .map(|&node| plant.times.nodes[node].came_out)
                .collect();
        }
        totals
    }

    fn add(&mut self, other: &Self) {
        self.duration += other.duration;
        for (own, other) in self.under_way.iter_mut().zip(&other.under_way) {
            *own += other;
        }
        let own_flows = self.products.iter_mut().chain(&mut self.sources);
        for (own, other) in own_flows.zip(other.products.iter().chain(&other.sources)) {
            own.add(other);
        }
    }
}

struct RunInProgress<'a> {
    run: Run<'a>,
    /// When its latest item came out, in ticks.
    clock: f64,
}

/// What one run did in one stage.
struct StageOfRun {
    tally: Tally,
    duration: f64,
}

/// A stage is so many `pieces` of so many `cycles` each. The watch is looked at between pieces.
#[derive(Clone, Copy)]
struct StageLength {
    pieces: u64,
    cycles: u64,
}

pub struct Runs<'a> {
    plan: &'a Plan,
    runs: Vec<RunInProgress<'a>>,
    /// The nodes with no input.
    pub sources: Vec<NodeId>,
    pub stages: Vec<Stage>,
    length: StageLength,
    least_stage_length: u64,
}

impl<'a> Runs<'a> {
    pub fn new(plan: &'a Plan, prior: &Prior, seed: u64) -> Self {
        let model = &plan.model;
        let count = (NODES_OF_ALL_RUNS / model.node_count()).clamp(FEWEST_RUNS, MOST_RUNS);
        let runs = (0..count as u64).map(|run| RunInProgress {
            run: Run::new(plan, Stream { seed, run }),
            clock: 0.0,
        });
        let least_stage_length = least_stage_length(plan, prior);
        let mut cycles = least_stage_length;
        while cycles.is_multiple_of(2) && cycles as f64 * plan.work() > WORK_OF_FIRST_STAGE {
            cycles /= 2;
        }
        Self {
            plan,
            runs: runs.collect(),
            sources: model
                .nodes()
                .filter(|&node| model.is_source(node))
                .collect(),
            stages: Vec::new(),
            length: StageLength { pieces: 1, cycles },
            least_stage_length,
        }
    }

    /// The cycles of the final node in one stage of one run.
    pub fn stage_length(&self) -> u64 {
        self.length.pieces * self.length.cycles
    }

    pub fn least_stage_length(&self) -> u64 {
        self.least_stage_length
    }

    /// The cycles of the final node in all stages of one run.
    pub fn cycles_of_each(&self) -> u64 {
        self.stages.len() as u64 * self.stage_length()
    }

    /// Whether there are figures at all. That takes one stage to warm up and one to measure.
    pub fn can_be_summarized(&self) -> bool {
        self.stages.len() >= 2
    }

    /// Whether the stages are many and long enough to trust their figures.
    pub fn can_be_judged(&self) -> bool {
        self.stages.len() >= FEWEST_STAGES
            && self.stages.len().is_multiple_of(2)
            && self.stage_length() >= self.least_stage_length
    }

    /// Advances every run by one stage. Returns false if the watch stopped that.
    pub fn add_stage(&mut self, watch: &Watch) -> Result<bool> {
        let plan = self.plan;
        let length = self.length;
        let has_figures = self.can_be_summarized();
        let results: Vec<Result<Option<StageOfRun>>> = self
            .runs
            .par_iter_mut()
            .with_max_len(1)
            .map(|run| run.advance(plan, length, has_figures, watch))
            .collect();

        let mut stage = Stage {
            pooled: Tally::new(plan),
            runs: Vec::new(),
        };
        for result in results {
            let Some(StageOfRun { tally, duration }) = result? else {
                return Ok(false);
            };
            stage.pooled.add(&tally);
            stage
                .runs
                .push(RunTotals::of(&tally, duration, &self.sources));
        }
        self.stages.push(stage);
        Ok(true)
    }

    pub fn join_stages_if_many(&mut self) {
        if self.stages.len() < 2 * FEWEST_STAGES {
            return;
        }
        self.stages = self.stages.chunks(2).map(Stage::sum).collect();
        if (2 * self.length.cycles) as f64 * self.plan.work() <= MOST_WORK_IN_A_PIECE {
            self.length.cycles *= 2;
        } else {
            self.length.pieces *= 2;
        }
    }
}

impl RunInProgress<'_> {
    /// `None` if the watch stopped it. Until there are figures to show, only a piece that drags on is stopped.
    fn advance(
        &mut self,
        plan: &Plan,
        length: StageLength,
        has_figures: bool,
        watch: &Watch,
    ) -> Result<Option<StageOfRun>> {
        let mut tally = Tally::new(plan);
        let began = self.clock;
        for _ in 0..length.pieces {
            if has_figures && watch.should_stop() {
                return Ok(None);
            }
            match self.run.advance(length.cycles, Some(&mut tally), watch)? {
                Some(time) => self.clock = time,
                None => return Ok(None),
            }
        }
        Ok(Some(StageOfRun {
            tally,
            duration: self.clock - began,
        }))
    }
}

/// The cycles of a stage that let each run fill its buffers, see some failures, and go through whole periods.
fn least_stage_length(plan: &Plan, prior: &Prior) -> u64 {
    let model = &plan.model;
    let mut wanted = prior.least_stage.max(128) as f64;
    wanted = wanted.max(2.0 * cycles_to_fill_buffers(plan));
    wanted = wanted.max(prior.transient.min(4_000) as f64 / 4.0);
    for node in model.nodes() {
        wanted = wanted.max(2.0 * cycles_between_failures(plan, node));
    }
    wanted = wanted.min(MOST_WORK_IN_A_PIECE / plan.work());

    let is_period_affordable = prior.period as f64 * plan.work() <= MOST_WORK_IN_A_PIECE;
    let period = if is_period_affordable {
        prior.period
    } else {
        1
    };
    // A power of two, so that shorter first stages reach it by doubling.
    period * (wanted as u64).div_ceil(period).next_power_of_two()
}

fn cycles_to_fill_buffers(plan: &Plan) -> f64 {
    let mut cycles = 0.0;
    for link in &plan.layout.queues {
        let places = link.buffer.unwrap_or(0) + link.stock;
        cycles += places as f64 / plan.demands[link.consumer].to_f64().max(1.0);
    }
    cycles
}

/// In cycles of the final node. It is 0 for a node that never fails.
fn cycles_between_failures(plan: &Plan, node: NodeId) -> f64 {
    let work_for_an_item = plan.model.rule(node).kind.time().to_f64() * plan.demands[node].to_f64();
    match plan.mean_life(node) {
        Some(life) if work_for_an_item > 0.0 => life / work_for_an_item,
        _ => 0.0,
    }
}
