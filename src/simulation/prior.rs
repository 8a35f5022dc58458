//! What is known about a model before it is simulated.
//!
//! No run of finite length can tell a queue that settles slowly from one that never does. Where the mean times
//! decide such a question, their answer is used. The statistics of the long run see the exact analysis only
//! through this file.

use super::plan::Plan;
use super::variation::with_mean_repairs;
use crate::analysis::{Analysis, Rates, stocks_ahead};
use crate::error::Result;
use crate::model::{Distribution, Family, Inlet, Model, NodeId, coupled_parts};
use crate::plant::PlantAnalysis;
use crate::time::Exact;

const WEEKS_IN_A_STAGE: f64 = 4.0;

#[derive(Debug, Clone)]
pub struct Prior {
    /// The cycles of the final node before it settles, at the mean times.
    pub transient: u64,
    /// The cycles after which its intervals repeat, at the mean times.
    pub period: u64,
    /// The cycles that a stage must have, so that it matters little at what hour of the week it ends.
    pub least_stage: u64,
    /// For each node, the initial stock between it and the output, counted in items of output.
    pub stocks: Vec<f64>,
    /// For each queue, in the order of the layout.
    pub growth: Vec<Growth>,
    /// The nodes that set the output, where the mean times tell.
    pub slowest: Option<Slowest>,
}

/// What becomes of a queue in the long run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    Bounded,
    /// Items come faster than they can go.
    Floods,
    /// Items come just as fast as they can go, but unevenly, so the queue's length has no mean.
    Wanders,
    /// Only the runs can tell.
    Unknown,
}

/// Operations and paces that would each hold the output to the same interval. At least one list has a node.
#[derive(Debug, Clone)]
pub struct Slowest {
    pub operations: Vec<NodeId>,
    pub paces: Vec<NodeId>,
}

impl Prior {
    fn nothing(model: &Model) -> Self {
        Self {
            transient: 0,
            period: 1,
            least_stage: 0,
            stocks: vec![0.0; model.node_count()],
            growth: Vec::new(),
            slowest: None,
        }
    }

    /// `exact` is the analysis of the plant at its mean times. In a plant, they tell little about its queues.
    pub fn of_plant(plan: &Plan, exact: &PlantAnalysis) -> Self {
        let mut prior = Self::nothing(&plan.model);
        prior.growth = vec![Growth::Unknown; plan.layout.queues.len()];
        prior.note_buffers_and_supplies(plan);
        if let Some(timetable) = &plan.layout.timetable {
            let items_in_a_week =
                plan.time(timetable.working_week) / exact.figures.interval.to_f64();
            prior.least_stage = (WEEKS_IN_A_STAGE * items_in_a_week) as u64;
        }
        prior
    }

    fn note_buffers_and_supplies(&mut self, plan: &Plan) {
        for (growth, link) in self.growth.iter_mut().zip(&plan.layout.queues) {
            if link.buffer.is_some() {
                *growth = Growth::Bounded;
            } else if link.supply.is_some() {
                *growth = Growth::Floods;
            }
        }
    }

    /// `exact` is the analysis of the line at its mean times.
    pub fn of_line(plan: &Plan, exact: &Analysis) -> Result<Self> {
        let model = &plan.model;
        let mut prior = Self::nothing(model);
        if let Some(regime) = exact.regime(model.final_node()) {
            prior.transient = u64::try_from(regime.ks).unwrap_or(u64::MAX);
            prior.period = u64::try_from(regime.period).unwrap_or(1);
        }
        let stocks = stocks_ahead(model, &exact.rates);
        prior.stocks = stocks.into_iter().map(Exact::to_f64).collect();

        if mean_times_give_rates(model) {
            let rates = Rates::of(&with_mean_repairs(model)?)?;
            prior.growth = growth_by_rates(model, &rates)?;
            prior.slowest = Some(Slowest {
                operations: rates.limit.operations,
                paces: rates.limit.paces,
            });
        } else {
            prior.growth = growth_by_structure(model);
        }
        prior.note_buffers_and_supplies(plan);
        Ok(prior)
    }
}

/// Whether each node's long-run rate follows from the mean times. It does if no node can hold up an earlier one,
/// since only then is no time lost to variation.
fn mean_times_give_rates(model: &Model) -> bool {
    if model.has_buffers() || model.has_loops() {
        return false;
    }
    model
        .nodes()
        .all(|node| model.cap(node).is_none() && keeps_its_mean_rate(model, node))
}

/// Whether a node that never waits runs as fast as the exact analysis says.
fn keeps_its_mean_rate(model: &Model, node: NodeId) -> bool {
    let behaviour = model.behaviour(node);
    let flow = behaviour.flow();
    // The analysis keeps uneven cycles on several machines in order, but random ones overtake.
    let is_uneven = !flow.times.is_empty() || flow.pause.is_some();
    if behaviour.is_random() && is_uneven && behaviour.rule.kind.machines() > 1 {
        return false;
    }
    let chance = behaviour.chance();
    let repair = chance.failures.as_ref().map(|failures| &failures.repair);
    !chance.time.iter().chain(repair).any(is_wide_normal)
}

/// Negative draws are drawn again, so the true mean of a wide normal distribution is above the written one.
fn is_wide_normal(distribution: &Distribution) -> bool {
    match (distribution.family, &distribution.parameters[..]) {
        (Family::Normal, [mean, sd]) => 3.0 * sd.to_f64() > mean.to_f64(),
        _ => false,
    }
}

/// A queue is bounded if it has a buffer, or if a loop or a cap makes its producer wait for its consumer.
fn growth_by_structure(model: &Model) -> Vec<Growth> {
    let part_of = coupled_parts(model).membership();
    let growth = model.all_inlets().map(|inlet| {
        let producer = model.producer(inlet);
        let is_held_back =
            part_of[producer] == part_of[inlet.node] && model.rule(producer).kind.takes_time();
        if model.buffer(inlet).is_some() || is_held_back {
            Growth::Bounded
        } else {
            Growth::Unknown
        }
    });
    growth.collect()
}

/// How far a node's finishes stray from an even beat.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Straying {
    /// Nothing random reaches the node.
    Never,
    /// Its finishes are early or late by chance, but it has the spare capacity to catch up.
    CatchesUp,
    /// It runs flat out, or follows a node that does, so its delays add up without bound.
    Drifts,
}

fn growth_by_rates(model: &Model, rates: &Rates) -> Result<Vec<Growth>> {
    let mut straying = vec![Straying::Never; model.node_count()];
    let mut growth = Vec::new();
    for node in model.nodes() {
        let interval = rates.interval(node);
        let is_flat_out = runs_flat_out(rates, node)?;
        let is_paced = !interval.is_zero()
            && model
                .rule(node)
                .pace
                .is_some_and(|pace| pace.every == interval);

        let mut own = if model.behaviour(node).is_random() {
            Straying::CatchesUp
        } else {
            Straying::Never
        };
        for inlet in model.inlets(node) {
            let of_input = straying[model.producer(inlet)];
            if floods(model, rates, inlet)? {
                own = own.max(of_input.min(Straying::CatchesUp));
            } else {
                own = own.max(of_input);
            }
        }
        if is_flat_out && own != Straying::Never {
            own = Straying::Drifts;
        }
        straying[node] = own;

        for inlet in model.inlets(node) {
            let input_drifts = straying[model.producer(inlet)] == Straying::Drifts;
            growth.push(if floods(model, rates, inlet)? {
                Growth::Floods
            } else if (is_flat_out && own == Straying::Drifts) || (is_paced && input_drifts) {
                Growth::Wanders
            } else if model.inputs(node).len() > 1 {
                // The inputs wait for each other, and whether they drift apart depends on what they share.
                Growth::Unknown
            } else {
                Growth::Bounded
            });
        }
    }
    Ok(growth)
}

fn floods(model: &Model, rates: &Rates, inlet: Inlet) -> Result<bool> {
    let supplied_every = rates
        .interval(model.producer(inlet))
        .times(model.supply(inlet).slope())?;
    Ok(supplied_every < rates.interval(inlet.node))
}

/// Whether the node is an operation whose machines never rest.
fn runs_flat_out(rates: &Rates, node: NodeId) -> Result<bool> {
    let Some(load) = rates.load(node) else {
        return Ok(false);
    };
    let shortest_interval = load
        .times(rates.output_interval())?
        .over(rates.demand(node))?;
    Ok(!shortest_interval.is_zero() && shortest_interval == rates.interval(node))
}
