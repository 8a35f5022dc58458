//! The outcome of a plant, from its run with fixed times or from simulation.

use super::{Figure, Outcome};
use crate::analysis::Watch;
use crate::error::Result;
use crate::model::{Model, NameOf};
use crate::plant::{Cause, Limit, Part, PlantAnalysis};
use crate::simulation::{Effort, LongRun, Plan};
use crate::time::Exact;

/// One of the analysis's numbers: exact if the plant is proved to repeat, and measured otherwise.
pub fn figure(analysis: &PlantAnalysis, value: Exact) -> Figure {
    if analysis.is_proved() {
        Figure::Exact(value)
    } else {
        Figure::Measured(value.to_f64())
    }
}

pub fn part_name(model: &Model, part: Part) -> &str {
    match part {
        Part::Node(node) => model.name(node),
        Part::Resource(resource) => model.names_of(NameOf::Resource)[resource.0],
    }
}

pub fn fixed_outcome(analysis: &PlantAnalysis) -> Outcome {
    let model = &analysis.model;
    let last = model.final_node();
    let slowest_source = analysis
        .figures
        .sources
        .iter()
        .max_by_key(|source| source.lead_time);
    let wip = slowest_source
        .and_then(|source| source.wip)
        .map(|wip| figure(analysis, wip));
    let lead_time = slowest_source
        .and_then(|source| source.lead_time)
        .map(|time| figure(analysis, time));
    Outcome {
        interval: figure(analysis, analysis.figures.interval),
        // A plant that puts nothing out has no analysis, so its final node has a first finish.
        f0: analysis.first_finish(last).unwrap_or_default(),
        ks: analysis.regime(last).map(|regime| regime.ks),
        wip,
        lead_time,

        bottlenecks: bottleneck_names(model, &analysis.limit),
        is_set_by_arrivals: matches!(analysis.limit.cause, Cause::Arrivals(_)),
        is_cut_short: false,
    }
}

/// `at_means` is the analysis of the same plant at its mean times.
pub fn simulated_outcome(
    model: &Model,
    at_means: &PlantAnalysis,
    effort: Effort,
    watch: &Watch,
) -> Result<Outcome> {
    let run = LongRun::of_plant(&Plan::of(model)?, at_means, effort, watch)?;
    let slowest_source = run.slowest_source().map(|(_, under_way)| under_way);
    let wip = slowest_source.map(|source| Figure::Simulated(source.wip));
    let lead_time = slowest_source.map(|source| Figure::Simulated(source.lead_time));
    let mut outcome = Outcome {
        interval: Figure::Simulated(run.interval),
        wip,
        lead_time,

        is_cut_short: !run.is_precise,
        ..fixed_outcome(at_means)
    };
    if let Some(plant) = &run.plant {
        outcome.bottlenecks = bottleneck_names(model, &plant.limit);
        outcome.is_set_by_arrivals = matches!(plant.limit.cause, Cause::Arrivals(_));
    }
    Ok(outcome)
}

fn bottleneck_names<N: Copy + Default + PartialOrd>(
    model: &Model,
    limit: &Limit<N>,
) -> Vec<String> {
    limit
        .bottlenecks()
        .into_iter()
        .map(|part| part_name(model, part).to_owned())
        .collect()
}
