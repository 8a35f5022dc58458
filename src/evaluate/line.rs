//! The outcome of a line, from the exact analysis or from simulation.

use super::{Figure, Outcome};
use crate::analysis::{Analysis, Liveness, Watch};
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::simulation::{Effort, LongRun, Plan};

pub fn deadlocks(model: &Model) -> Result<bool> {
    Ok(!matches!(Liveness::of(model)?, Liveness::Flowing(_)))
}

/// The analysis at the mean times. `None` where the line deadlocks.
pub fn analysis(model: &Model) -> Result<Option<Analysis>> {
    match Analysis::of(model) {
        Ok(analysis) => Ok(Some(analysis)),
        Err(_) if matches!(deadlocks(model), Ok(true)) => Ok(None),
        Err(error) => Err(error),
    }
}

pub fn exact_outcome(analysis: &Analysis) -> Outcome {
    let model = &analysis.model;
    let slowest_source = analysis
        .sources()
        .into_iter()
        .filter_map(|(_, figures)| figures)
        .max_by_key(|figures| figures.lead_time);
    let wip = slowest_source.map(|source| Figure::Exact(source.wip));
    let lead_time = slowest_source.map(|source| Figure::Exact(source.lead_time));
    Outcome {
        interval: Figure::Exact(analysis.rates.output_interval()),
        f0: analysis.first_finish(model.final_node()),
        ks: analysis.regime(model.final_node()).map(|regime| regime.ks),
        wip,
        lead_time,

        bottlenecks: names(model, analysis.rates.bottlenecks()),
        is_set_by_arrivals: false,
        is_cut_short: false,
    }
}

/// `at_means` is the analysis of the same line at its mean times.
pub fn simulated_outcome(
    model: &Model,
    at_means: &Analysis,
    effort: Effort,
    watch: &Watch,
) -> Result<Outcome> {
    let run = LongRun::of(&Plan::of(model)?, at_means, effort, watch)?;
    let slowest_source = run.slowest_source().map(|(_, under_way)| under_way);
    let wip = slowest_source.map(|source| Figure::Simulated(source.wip));
    let lead_time = slowest_source.map(|source| Figure::Simulated(source.lead_time));
    Ok(Outcome {
        interval: Figure::Simulated(run.interval),
        f0: at_means.first_finish(model.final_node()),
        ks: at_means.regime(model.final_node()).map(|regime| regime.ks),
        wip,
        lead_time,

        bottlenecks: names(model, &run.bottlenecks()),
        is_set_by_arrivals: false,
        is_cut_short: !run.is_precise,
    })
}

fn names(model: &Model, nodes: &[NodeId]) -> Vec<String> {
    nodes
        .iter()
        .map(|&node| model.name(node).to_owned())
        .collect()
}
