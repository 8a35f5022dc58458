//! All that is computed for every version of a model.

use std::sync::Arc;

use super::edges::{Queue, holds_items};
use super::floor_plan::FloorPlan;
use super::gutter;
use super::inquiry::{Asking, Inquiry, RandomVersion};
use super::plant::PlantSolution;
use super::random_run::{self, Randomness};
use super::replay::Replay;
use super::settling::settling_cycle;
use super::solution::Solution;
use super::trace::{ENDLESS, Trace};
use crate::analysis::{Analysis, Regime, Watch};
use crate::design::{Comparison, Linearization, Method};
use crate::error::{Error, Result};
use crate::model::{Model, Moment, NodeId};
use crate::simulation::{Plan, with_variation};
use crate::time::{Cycle, Exact, Time};

/// On a larger model, counting all items for each frame would slow the screen.
const MOST_COUNTED_NODES: usize = 400;
const MOST_COUNTED_QUEUES: usize = 4_000;

pub struct Request {
    /// Tells the answer to this request from answers to earlier ones.
    pub ticket: u64,
    pub model: Model,
    /// The saved model, if its summary is needed to compare with.
    pub baseline: Option<Model>,
    /// If given, the model is shown as this method linearizes it.
    pub linearized: Option<Method>,
    /// If given, a random run is shown in place of the exact one.
    pub randomness: Option<Randomness>,
}

/// The figures that a change is judged by.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    pub is_proved: bool,
    pub interval: Time,
    pub lead_time: Option<Time>,
    pub first_finish: Option<Time>,
    pub regime: Option<Regime>,
    /// What limits the output, in a few words.
    pub limit: String,
}

impl Summary {
    fn of(solution: &dyn Solution) -> Self {
        let final_node = solution.model().final_node();
        Self {
            is_proved: solution.is_proved(),
            interval: solution.output_interval(),
            lead_time: solution.lead_time(),
            first_finish: solution.first_finish(final_node),
            regime: solution.regime(final_node),
            limit: solution.limit_in_brief(),
        }
    }
}

pub struct Results {
    /// The model as the user has it.
    pub original: Arc<dyn Solution>,
    /// The model that runs on the screen: the original, or the linearized one.
    pub shown: Arc<dyn Solution>,
    /// The run on the screen, exact or random.
    pub trace: Box<dyn Trace>,
    /// Of the original.
    pub summary: Summary,
    /// Of the model that is shown.
    pub shown_summary: Summary,
    /// Of the saved model, if that was asked for.
    pub baseline: Option<Summary>,
    /// The verdict of the model that is shown, which every frame needs.
    pub verdict: String,
    /// The method by which the shown model was linearized.
    pub linearized: Option<Method>,
    /// Why it is not linearized or not random, though that was asked for.
    pub refusal: Option<Error>,
    /// The drawing beside each node of the list. `None` where it would be too wide.
    pub gutter: Option<Vec<String>>,
    /// `None` for a graph that is too large to lay out whole.
    pub floor: Option<FloorPlan>,
    /// The cycle of the final node by which all nodes of the shown model have settled.
    settling_cycle: Option<Cycle>,
    methods: Methods,
    random: Option<RandomVersion>,
}

/// The linearizations of the original model.
enum Methods {
    OfLine(Box<Comparison>),
    /// A plant has one method.
    OfPlant(Result<Box<Linearization>>),
}

impl Methods {
    fn get(&self, method: Method) -> Result<&Linearization> {
        match self {
            Self::OfLine(comparison) => comparison.get(method),
            Self::OfPlant(linearization) => linearization.as_deref().map_err(Error::clone),
        }
    }
}

impl Results {
    pub fn of(request: &Request, watch: &Watch) -> Result<Box<Self>> {
        let model = &request.model;
        let (original, methods) = solve_and_linearize(model, watch)?;
        let summary = Summary::of(&*original);
        let baseline = match &request.baseline {
            Some(saved) if saved == model => Some(summary.clone()),
            Some(saved) => solve(saved, watch).ok().map(|it| Summary::of(&*it)),
            None => None,
        };

        let mut refusal = None;
        let mut shown = Arc::clone(&original);
        let mut linearized = None;
        if let Some(method) = request.linearized {
            match methods
                .get(method)
                .and_then(|it| solve_linearized(model, &it.model, watch))
            {
                Ok(solution) => {
                    shown = solution;
                    linearized = Some(method);
                }
                Err(error) => refusal = Some(error),
            }
        }

        let mut trace = Arc::clone(&shown).trace()?;
        let mut random = None;
        if let Some(randomness) = request.randomness {
            match run_at_random(&*shown, randomness) {
                Ok((version, replay)) => {
                    random = Some(version);
                    trace = Box::new(replay);
                }
                Err(error) => refusal = Some(error),
            }
        }

        // The first slack costs a search, which a frame should not wait for.
        shown.slack(model.final_node());
        let shown_summary = match linearized {
            Some(_) => Summary::of(&*shown),
            None => summary.clone(),
        };
        Ok(Box::new(Self {
            shown_summary,
            settling_cycle: settling_cycle(&*shown),
            verdict: shown.verdict(),
            gutter: gutter::rows(shown.model()),
            floor: FloorPlan::whole(shown.model()),
            original,
            shown,
            trace,
            summary,
            baseline,
            linearized,
            refusal,
            methods,
            random,
        }))
    }

    /// The model that runs on the screen.
    pub fn model(&self) -> &Model {
        self.shown.model()
    }

    /// Which random run is shown, if one is.
    pub fn randomness(&self) -> Option<Randomness> {
        self.random.as_ref().map(|random| random.randomness)
    }

    pub fn is_random(&self) -> bool {
        self.random.is_some()
    }

    /// The first stationary cycle of the node that leads the steps. The final node waits for all the others.
    pub fn settles_at(&self, leader: NodeId) -> Option<Cycle> {
        if leader == self.model().final_node() {
            return self.settling_cycle;
        }
        Some(self.shown.regime(leader)?.ks)
    }

    pub fn linearization(&self, method: Method) -> Result<&Linearization> {
        self.methods.get(method)
    }

    /// The results of all methods that work on this model.
    pub fn linearizations(&self) -> Vec<&Linearization> {
        match &self.methods {
            Methods::OfLine(comparison) => comparison.results().collect(),
            Methods::OfPlant(linearization) => linearization.as_deref().into_iter().collect(),
        }
    }

    /// The node of the original model that a node of the shown one stands for. A linearization may add a last node,
    /// which stands for the final node.
    pub fn original_node(&self, node: NodeId) -> NodeId {
        let original = self.original.model();
        if node.index() < original.node_count() {
            node
        } else {
            original.final_node()
        }
    }

    /// An inquiry about these results, with all that another thread needs to answer it.
    pub fn asking(&self, ticket: u64, inquiry: Inquiry) -> Asking {
        Asking {
            ticket,
            inquiry,
            original: Arc::clone(&self.original),
            shown: Arc::clone(&self.shown),
            random: self.random.clone(),
        }
    }

    /// The mean interval of the run that is shown. A random run has its own.
    pub fn mean_interval(&self, node: NodeId) -> Option<Time> {
        self.mean_interval_of_random_run(node)
            .or(self.shown.interval(node))
    }

    fn mean_interval_of_random_run(&self, node: NodeId) -> Option<Time> {
        if !self.is_random() {
            return None;
        }
        let last = self.trace.last_cycle(node)?;
        let length = self.trace.finish(node, last)?;
        length.over(Exact::whole(last + 1)).ok()
    }

    /// Whether the node's `wip` keeps it from starting a cycle at this time.
    /// That follows from the counts of cycles only on a line, so in a plant it is not told.
    pub fn is_at_cap(&self, node: NodeId, time: Time) -> bool {
        if self.model().is_plant() {
            return false;
        }

        let Some((until, limit)) = self.model().cap(node) else {
            return false;
        };
        self.cycles_between(node, until, time)
            .is_some_and(|under_way| under_way >= limit.into())
    }

    /// The cycles of `node` that have started, and are unfinished at `until`.
    fn cycles_between(&self, node: NodeId, until: NodeId, time: Time) -> Option<Cycle> {
        let started = self.trace.count(node, Moment::Start, time)?;
        let passed = Exact::whole(self.trace.count(until, Moment::Finish, time)?);
        let as_own_cycles = passed
            .times(self.shown.cycles_per_item(node))
            .and_then(|it| it.over(self.shown.cycles_per_item(until)))
            .ok()?;
        Some(started - as_own_cycles.floor())
    }

    /// The items on all machines and belts and in all queues.
    pub fn items_in_progress(&self, time: Time) -> Option<Cycle> {
        let model = self.model();
        if model.node_count() > MOST_COUNTED_NODES {
            return None;
        }
        let mut items = 0;
        for node in model.nodes() {
            if holds_items(model, node) {
                items += self.trace.count(node, Moment::Start, time)?;
                items -= self.trace.count(node, Moment::Leave, time)?;
                items -= self.trace.scrapped(node, time)?;
            }
        }
        let queues = model.nodes().flat_map(|node| Queue::all_of(model, node));
        for queue in queues.take(MOST_COUNTED_QUEUES) {
            items += self.trace.queue_length(queue, time)?;
        }
        if items < ENDLESS { Some(items) } else { None }
    }
}

fn solve(model: &Model, watch: &Watch) -> Result<Arc<dyn Solution>> {
    if model.is_plant() {
        Ok(Arc::new(PlantSolution::of(model, watch)?))
    } else {
        Ok(Arc::new(Analysis::watched(model, watch)?))
    }
}

/// The selection and the charts know a node by its position, so each must have the same one in both models.
fn solve_linearized(
    original: &Model,
    linearized: &Model,
    watch: &Watch,
) -> Result<Arc<dyn Solution>> {
    if original
        .nodes()
        .any(|node| original.name(node) != linearized.name(node))
    {
        return Err(Error::new(
            "the linearized model has its nodes in another order, so it cannot be shown in place of this one",
            "write it with `taktline linearize`, and open that file",
        ));
    }
    solve(linearized, watch)
}

fn solve_and_linearize(model: &Model, watch: &Watch) -> Result<(Arc<dyn Solution>, Methods)> {
    if model.is_plant() {
        let solution = PlantSolution::of(model, watch)?;
        let linearization = Linearization::of_plant(&solution.analysis, Method::Output);
        let methods = Methods::OfPlant(linearization.map(Box::new));
        return Ok((Arc::new(solution), methods));
    }
    // A line is linearized on a second thread, while this one analyses it.
    let analyse = || Ok((Analysis::watched(model, watch)?, ()));
    let (comparison, analysis, ()) = Comparison::beside(model, analyse)?;
    Ok((Arc::new(analysis), Methods::OfLine(Box::new(comparison))))
}

fn run_at_random(exact: &dyn Solution, randomness: Randomness) -> Result<(RandomVersion, Replay)> {
    let plan = Arc::new(Plan::of(&with_variation(exact.model(), randomness.cv)?)?);
    let replay = random_run::replay(&plan, randomness.seed, exact.output_interval())?;
    Ok((RandomVersion { plan, randomness }, replay))
}
