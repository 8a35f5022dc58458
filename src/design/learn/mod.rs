//! A model learned from a log, and checked against that log.
//!
//! Every figure here is measured or simulated, so all times are floats.
//!
//! This file runs the learned model, and stretches its delays until the lead time is right.
//!
//! - `shifts` finds the working hours, and puts the log on a clock that runs only then.
//! - `routes` finds where items enter, move on and leave, and which items the log has cut off.
//! - `stations` finds each step's machines, buffer, shared resource and unexplained waiting.
//! - `source` finds what lets a new item in.
//! - `occupancy` counts how many items are in one place at each moment.
//! - `fit` chooses how a time is written.
//! - `text` writes the model file.
//! - `figures` measures the log and the runs of the model in the same way.
//! - `drift` warns of a log that changes over its length.

mod drift;
mod figures;
mod fit;
mod occupancy;
mod routes;
mod shifts;
mod source;
mod stations;
mod text;

pub use figures::Figures;

use crate::analysis::Watch;
use crate::error::{Error, Result};
use crate::formats::event_log::{Item, LoadedLog, Log};
use crate::formats::yaml;
use crate::model::{Model, NodeType};
use crate::simulation::{Stream, log_of_run};
use crate::text::{counted, quoted};
use crate::time::brief_float;
use figures::{Waits, mean};
use routes::Routes;
use shifts::Shifts;
use source::Source;
use stations::Stations;
use text::{Blueprint, Detail};

const FEWEST_ITEMS: usize = 10;
/// The model is run for about so many visits in all, to compare it with the log.
const VISITS_TO_SIMULATE: usize = 150_000;
const MOST_RUNS: usize = 20;
const CALIBRATION_ROUNDS: usize = 3;
/// A model that differs from its log by more than this share gets a warning.
const TOLERANCE: f64 = 0.25;

pub struct Learned {
    /// The model file, with comments on what each value rests on.
    pub text: String,
    pub unit: Option<&'static str>,
    /// The share of the real lead time that queues do not explain, and that the model has as delays.
    pub unexplained: f64,
    pub rows: usize,
    pub items: usize,
    /// As in [`LoadedLog::elapsed`]. It is the only figure that is not on the model's clock.
    pub elapsed: f64,
    pub in_log: Figures,
    pub in_model: Figures,
    pub stations: Vec<StationComparison>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// One step as the log has it, with the waiting in front of it in the model too.
pub struct StationComparison {
    pub name: String,
    pub visits: usize,
    pub time: f64,
    pub machines: u32,
    pub busy: f64,
    pub wait: f64,
    pub model_wait: f64,
}

pub fn learn(loaded: LoadedLog, watch: &Watch) -> Result<Learned> {
    let mut log = loaded.log;
    let mut notes = loaded.notes;
    check_enough(log.items.len())?;
    let shifts = Shifts::of(&log);
    if let Some(shifts) = &shifts {
        shifts.put_on_working_clock(&mut log);
        notes.push("work keeps to hours, so all times are working time".to_owned());
    }
    let unit = convert_to_handy_unit(&mut log);

    let routes = Routes::of(&log)?;
    notes.extend(routes.notes());
    let finished = routes.finished_items(&log);
    check_enough(finished.len())?;
    let in_log = Figures::of(&finished);
    if in_log.interval <= 0.0 {
        return Err(Error::new(
            "nearly all items end at the same time, so the log shows no rate of output",
            "give a log whose times have hours and minutes, over a longer period",
        ));
    }
    let stations = Stations::of(&log, &routes, in_log.lead_time);
    let blueprint = Blueprint {
        log: &log,
        unit,
        shifts: shifts.as_ref(),
        source: Source::of(&log, &routes, &stations),
        routes: &routes,
        stations: &stations,
    };
    let trial = Trial::of(&blueprint, &in_log, finished.len(), watch, &mut notes)?;

    let mut warnings = Vec::from_iter(drift::warning(&finished, &stations, &log));
    warnings.extend(mismatch_warning(&in_log, &trial.figures));
    let delay = trial.delay_factor * stations.delay_of_an_item(&log);
    Ok(Learned {
        unit,
        unexplained: (delay / in_log.lead_time.max(f64::MIN_POSITIVE)).min(1.0),
        rows: loaded.rows,
        items: loaded.items,
        elapsed: loaded.elapsed,
        stations: compare_stations(&blueprint, &trial),
        in_log,
        in_model: trial.figures,
        text: trial.text,
        notes,
        warnings,
    })
}

fn check_enough(items: usize) -> Result<()> {
    if items >= FEWEST_ITEMS {
        return Ok(());
    }
    Err(Error::new(
        format!(
            "the log has {} to learn from, and at least {FEWEST_ITEMS} are needed",
            counted(items, "whole item")
        ),
        "export a longer period; a few hundred items give a good model",
    ))
}

/// Turns seconds into the unit in which a usual visit is a handy number. Plain numbers have no unit.
fn convert_to_handy_unit(log: &mut Log) -> Option<&'static str> {
    if !log.has_dates {
        return None;
    }
    let visits = log.items.iter().flat_map(|item| &item.visits);
    let usual = mean(visits.map(|visit| visit.end - visit.start));
    let (unit, seconds) = if usual < 300.0 {
        ("s", 1.0)
    } else if usual < 7200.0 {
        ("min", 60.0)
    } else {
        ("h", 3600.0)
    };
    let origin = log.items[0].first_start();
    for visit in log.items.iter_mut().flat_map(|item| &mut item.visits) {
        visit.start = (visit.start - origin) / seconds;
        visit.end = (visit.end - origin) / seconds;
    }
    Some(unit)
}

/// One version of the model, and what its runs gave.
struct Trial {
    text: String,
    /// The delays of the model are the log's unexplained waits times this.
    delay_factor: f64,
    figures: Figures,
    /// By the steps of the log.
    waits: Waits,
}

impl Trial {
    /// The model whose lead time is nearest to that of the log.
    fn of(
        blueprint: &Blueprint,
        in_log: &Figures,
        items: usize,
        watch: &Watch,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut detail = Detail::Full;
        let mut trial = match Self::run(blueprint, detail, 1.0, items, watch) {
            Ok(trial) => trial,
            // Buffers and caps in a loop can deadlock, and routes by product can leave one no way out.
            Err(error) => {
                detail = Detail::Plain;
                notes.push(format!(
                    "left out buffers, caps and products, since with them: {}",
                    error.one_line()
                ));
                Self::run(blueprint, detail, 1.0, items, watch)?
            }
        };
        let delay = blueprint.stations.delay_of_an_item(blueprint.log);
        for _ in 0..CALIBRATION_ROUNDS {
            let shortfall = in_log.lead_time - trial.figures.lead_time;
            if delay == 0.0 || shortfall.abs() < 0.02 * in_log.lead_time {
                break;
            }
            let factor = (trial.delay_factor + shortfall / delay).clamp(0.0, 4.0);
            trial = Self::run(blueprint, detail, factor, items, watch)?;
        }
        Ok(trial)
    }

    /// A short log began as empty as a run does, so each run is about as long as the log.
    fn run(
        blueprint: &Blueprint,
        detail: Detail,
        delay_factor: f64,
        items: usize,
        watch: &Watch,
    ) -> Result<Self> {
        let text = blueprint.text(detail, delay_factor);
        let model = yaml::read(&text).map_err(|error| error.about("the learned model"))?;
        let log = blueprint.log;
        let visits: usize = log.items.iter().map(|item| item.visits.len()).sum();
        let affordable = VISITS_TO_SIMULATE * log.items.len() / visits;
        let items = items.min(affordable).max(FEWEST_ITEMS);
        let mut figures = Vec::new();
        let mut waits = Waits::new(log.steps.len());
        for run in 0..(affordable / items).clamp(1, MOST_RUNS) as u64 {
            // The items that come out first are the quick ones. So the run goes on, and only those
            // that began first are measured.
            let outputs = (items + items / 2) as u64;
            let simulated = log_of_run(&model, Stream { seed: 1, run }, outputs, watch)?;
            let mut good = as_in_log(simulated, &model, log);
            good.truncate(items);
            check_enough(good.len()).map_err(|error| error.about("the learned model"))?;
            figures.push(Figures::of(&good.iter().collect::<Vec<_>>()));
            for item in &good {
                waits.add(item);
            }
        }
        Ok(Self {
            text,
            delay_factor,
            figures: Figures::mean_of(&figures),
            waits,
        })
    }
}

/// The good items of a run, with only their visits to the steps of the log, numbered as there.
fn as_in_log(simulated: Log, model: &Model, log: &Log) -> Vec<Item> {
    let step_of_node: Vec<Option<usize>> = simulated
        .steps
        .iter()
        .map(|name| log.steps.iter().position(|step| step == name))
        .collect();
    let final_node = model.final_node().index();
    let mut items = Vec::new();
    for item in simulated.items {
        if !item.visits.iter().any(|visit| visit.step == final_node) {
            continue;
        }
        let mut visits = Vec::new();
        for mut visit in item.visits {
            if let Some(step) = step_of_node[visit.step] {
                visit.step = step;
                visits.push(visit);
            }
        }
        if !visits.is_empty() {
            items.push(Item { visits, ..item });
        }
    }
    items
}

/// A run of a model as a plant would log it. An arrival is a moment, and no stretch of work.
pub fn schedule_log(model: &Model, seed: u64, items: u64, watch: &Watch) -> Result<Log> {
    let mut log = log_of_run(model, Stream { seed, run: 0 }, items, watch)?;
    let is_arrivals: Vec<bool> = model
        .nodes()
        .map(|node| model.behaviour(node).node_type() == NodeType::Arrivals)
        .collect();
    for visit in log.items.iter_mut().flat_map(|item| &mut item.visits) {
        if is_arrivals[visit.step] {
            visit.start = visit.end;
        }
    }
    Ok(log)
}

fn compare_stations(blueprint: &Blueprint, trial: &Trial) -> Vec<StationComparison> {
    let log = blueprint.log;
    let mut waits = Waits::new(log.steps.len());
    for item in &log.items {
        waits.add(item);
    }
    let mut comparisons = Vec::new();
    for &step in &blueprint.routes.order {
        let station = &blueprint.stations.all[step];
        comparisons.push(StationComparison {
            name: log.steps[step].clone(),
            visits: station.times.len(),
            time: mean(station.times.iter().copied()),
            machines: station.machines,
            busy: station.busy,
            wait: waits.mean_at(step),
            model_wait: trial.waits.mean_at(step),
        });
    }
    comparisons
}

fn mismatch_warning(in_log: &Figures, in_model: &Figures) -> Option<String> {
    for (figure, real, modelled) in [
        ("interval", in_log.interval, in_model.interval),
        ("lead_time", in_log.lead_time, in_model.lead_time),
    ] {
        if (modelled - real).abs() > TOLERANCE * real {
            return Some(format!(
                "the model does not match the log: its {} is {}, and that of the log is {}",
                quoted(figure),
                brief_float(modelled),
                brief_float(real)
            ));
        }
    }
    None
}
