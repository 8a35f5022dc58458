//! The `report` command, which works out a whole study and writes it to one file.

use std::path::Path;
use std::sync::Arc;

use super::analyze::analyze_plant;
use super::args::{self, Searching};
use super::outcome::{self, CommandResult, Failure};
use super::progress::search;
use super::{compare, notes};
use crate::analysis::{Analysis, Regime, Watch};
use crate::design::{Advice, Linearization, Method, Scenarios};
use crate::error::Result;
use crate::evaluate::Trial;
use crate::model::Model;
use crate::plant::PlantAnalysis;
use crate::report::even_output::Before;
use crate::report::render::{html, markdown};
use crate::report::study::{Findings, Simulation, Study};
use crate::simulation::Order;
use crate::stepper::final_finish;
use crate::time::{Cycle, Time};

pub fn run(args: args::Report) -> CommandResult {
    let render = renderer_for(&args.output)?;
    outcome::keep_messages();
    let (source, scenarios) = compare::open(args.scenarios)?;
    let model = &source.model;
    notes::hint_at_arrivals(&source);
    notes::remedies(&source);

    let method = Method::usual_for(model);
    let plant_analysis;
    let line_analysis;
    let (analysis, linearization, first_finishes) = if model.is_plant() {
        plant_analysis = analyze_plant(&source)?;
        let linearization = Linearization::of_plant(&plant_analysis, method);
        (
            Before::Plant(&plant_analysis),
            linearization,
            first_finishes_of_plant(&plant_analysis),
        )
    } else {
        line_analysis = source.reported_analysis()?;
        let linearization = Linearization::of(&line_analysis, method);
        (
            Before::Line(&line_analysis),
            linearization,
            first_finishes_of_line(&line_analysis),
        )
    };

    // Advice can use up any amount of time, so it comes last.
    let searched = search(
        &args.searching,
        Searching::USUAL_LIMIT,
        |watch| -> Result<_> {
            let trial = args.drawing.trial(watch);
            let scenarios = Scenarios::of(&scenarios, trial)?;
            let simulation = simulate(model, trial)?;
            Ok((
                scenarios,
                simulation,
                Advice::of(model, trial),
                watch.should_stop(),
            ))
        },
    );
    let (scenarios, simulation, advice, is_cut_short) = searched.map_err(source.blame())?;
    source.note_if(is_cut_short, "stopped early, so changes may be missing and figures less precise; --time-limit gives it more time");
    let Some(outcome) = &scenarios.results[0].outcome else {
        return Err(source.blame()(Trial::usual(&Watch::default()).refusal(model)).into());
    };

    let findings = Findings {
        model,
        analysis,
        outcome,
        first_finishes: first_finishes.map_err(source.blame())?,
        linearization,
        simulation,
        advice,
        scenarios: &scenarios,
        notes: outcome::kept_messages(),
    };
    Ok(source.write_text(&render(&findings.study()), &args.output)?)
}

fn renderer_for(path: &Path) -> Result<fn(&Study) -> String, Failure> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("html" | "htm") => Ok(html::page),
        Some("md" | "markdown") => Ok(markdown::page),
        _ => Err(Failure::usage(
            "give the report a name that ends in .html or .md",
        )),
    }
}

fn simulate(model: &Model, trial: Trial) -> Result<Option<Simulation>> {
    if !trial.is_random(model) {
        return Ok(None);
    }
    Ok(Some(Simulation {
        at_means: trial.interval_if_nothing_varied(model)?.into(),
        forecast: trial.forecast(model, Order::default())?,
    }))
}

/// The chart of the warm-up shows the transient and two periods, as far as that stays readable.
fn items_to_show(regime: Option<Regime>) -> Cycle {
    const FEWEST: Cycle = 12;
    const MOST: Cycle = 60;
    match regime {
        Some(regime) => (regime.ks.min(MOST) + 2 * regime.period.min(MOST) + 1).clamp(FEWEST, MOST),
        None => MOST,
    }
}

fn first_finishes_of_line(analysis: &Arc<Analysis>) -> Result<Vec<Time>> {
    let items = items_to_show(analysis.regime(analysis.model.final_node()));
    (0..items)
        .map(|cycle| final_finish(analysis, cycle))
        .collect()
}

fn first_finishes_of_plant(analysis: &PlantAnalysis) -> Result<Vec<Time>> {
    let last = analysis.model.final_node();
    let items = items_to_show(analysis.regime(last));
    let schedule = analysis.schedule(&[last], 0..items, &Watch::default())?;
    let mut finishes = Vec::new();
    for cycle in 0..items {
        finishes.extend(
            schedule
                .cycle(0, cycle)?
                .map(|times| analysis.layout.scale.time(times.finish)),
        );
    }
    Ok(finishes)
}
