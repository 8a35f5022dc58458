//! Several versions of a model side by side. The first is the base, and each other one is set against it.
//!
//! If any of them is random, the gain is taken from paired runs: both models get the same draws, so their difference is
//! known far better than the figure of either.

use rayon::prelude::*;

use super::counts::Count;
use crate::analysis::Knob;
use crate::error::{Error, Result};
use crate::evaluate::{Figure, Outcome, Trial};
use crate::formats::yaml;
use crate::model::plant::Role;
use crate::model::{Change, Key, Model, NodeId, Written};
use crate::simulation::Estimate;
use crate::text::quoted;
use crate::time::{Exact, Unit};

const PAIRED_RUNS: u64 = 24;
/// The work of one paired run: at first, and at most.
const FIRST_WORK: f64 = 1e5;
const MOST_WORK: f64 = 1e7;
/// A simulated gain that is nearer to 0 than this is a rounding error.
const FLOAT_ERROR: f64 = 1e-9;

pub struct Scenario {
    pub name: String,
    pub model: Model,
}

#[derive(Debug)]
pub struct Scenarios {
    /// The base comes first.
    pub results: Vec<ScenarioResult>,
    pub is_simulated: bool,
    pub is_cut_short: bool,
}

#[derive(Debug)]
pub struct ScenarioResult {
    pub name: String,
    /// What differs from the base, in words.
    pub changes: Vec<String>,
    /// Its times are in the unit of the base. It is `None` if the model deadlocks.
    pub outcome: Option<Outcome>,
    /// The relative rise of the throughput over the base. It is `None` unless both have a throughput.
    pub gain: Option<Figure>,
    /// It is `None` where there is no clear difference.
    pub is_better: Option<bool>,
    pub equipment: Equipment,
}

/// What a model needs, in all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Equipment {
    pub machines: u64,
    /// The people of different shifts add up.
    pub people: u64,
    /// The places of the queues that have a `buffer`.
    pub places: u64,
}

impl Scenarios {
    /// There must be at least one scenario.
    pub fn of(scenarios: &[Scenario], trial: Trial) -> Result<Self> {
        let base = &scenarios[0].model;
        let mut all = Self {
            results: Vec::new(),
            is_simulated: scenarios
                .iter()
                .any(|scenario| trial.is_random(&scenario.model)),
            is_cut_short: false,
        };
        for scenario in scenarios {
            let added = all.add(scenario, base, trial);
            added.map_err(|error| error.about(quoted(&scenario.name)))?;
        }
        all.is_cut_short |= trial.watch.should_stop() && all.is_simulated;
        Ok(all)
    }

    fn add(&mut self, scenario: &Scenario, base: &Model, trial: Trial) -> Result<()> {
        let model = &scenario.model;
        let unit_length = length_of_unit(model, base)?;
        let mut outcome = trial.outcome(model)?;
        if let Some(outcome) = &mut outcome {
            self.is_cut_short |= outcome.is_cut_short;
            convert_times(outcome, unit_length)?;
        }
        let mut result = ScenarioResult {
            name: scenario.name.clone(),
            changes: changes_in_words(model, base, unit_length),
            outcome,
            gain: None,
            is_better: None,
            equipment: Equipment::of(model)?,
        };

        let base_result = self.results.first().unwrap_or(&result);
        match (&base_result.outcome, &result.outcome) {
            (Some(before), Some(after))
                if before.interval.to_f64() > 0.0 && after.interval.to_f64() > 0.0 =>
            {
                let gain = if self.results.is_empty() {
                    Figure::Exact(Exact::ZERO)
                } else if self.is_simulated {
                    let paired = paired_gain(base, model, unit_length, trial)?;
                    Figure::Simulated(
                        paired.unwrap_or_else(|| unpaired_gain(before.interval, after.interval)),
                    )
                } else {
                    before.interval.relative_to(after.interval)
                };
                result.is_better = is_better(gain);
                result.gain = Some(gain);
            }
            // An interval of 0 has no throughput to compare, but it is better than any other.
            (Some(before), Some(after)) if before.interval.to_f64() != after.interval.to_f64() => {
                result.is_better = Some(after.interval.to_f64() == 0.0);
            }
            (Some(_), None) => result.is_better = Some(false),
            (None, Some(_)) => result.is_better = Some(true),
            _ => {}
        }
        self.results.push(result);
        Ok(())
    }
}

impl Equipment {
    fn of(model: &Model) -> Result<Self> {
        let resources = model.plant()?.resources;
        let mut equipment = Self::default();
        for count in Count::all(model) {
            let total = match count {
                Count::Resource(resource, _) if resources[resource.0].role == Role::People => {
                    &mut equipment.people
                }
                Count::Knob(Knob::Machines(node)) if takes_no_time(model, node) => continue,
                Count::Resource(..) | Count::Knob(Knob::Machines(_)) => &mut equipment.machines,
                Count::SentBuffer(_) | Count::Knob(Knob::Buffer(_)) => &mut equipment.places,
                Count::Knob(Knob::Stock(_) | Knob::Cap(_)) => continue,
            };
            *total += u64::from(count.get(model));
        }
        Ok(equipment)
    }
}

/// Such an operation stands for a supply or a paced store, and is no machine.
fn takes_no_time(model: &Model, node: NodeId) -> bool {
    let behaviour = model.behaviour(node);
    !behaviour.makes_a_plant() && behaviour.mean_time().is_ok_and(Exact::is_zero)
}

/// How long the unit of `model` is, in that of `base`.
fn length_of_unit(model: &Model, base: &Model) -> Result<Exact> {
    if model.unit() == base.unit() {
        return Ok(Exact::ONE);
    }
    let known_unit = |model: &Model| model.unit().and_then(Unit::named);
    match (known_unit(model), known_unit(base)) {
        (Some(own), Some(target)) => Ok(own.convert(Exact::ONE, target)?),
        _ => Err(Error::new(
            "its unit of time cannot be converted to that of the first file",
            format!("give both files a `unit`, one of {}", Unit::SYMBOLS),
        )),
    }
}

fn convert_times(outcome: &mut Outcome, unit_length: Exact) -> Result<()> {
    outcome.f0 = outcome.f0.times(unit_length)?;
    for time in [Some(&mut outcome.interval), outcome.lead_time.as_mut()]
        .into_iter()
        .flatten()
    {
        *time = match *time {
            Figure::Exact(time) => Figure::Exact(time.times(unit_length)?),
            Figure::Measured(time) => Figure::Measured(time * unit_length.to_f64()),
            Figure::Simulated(time) => Figure::Simulated(time.scaled(unit_length.to_f64())),
        };
    }
    Ok(())
}

/// The runs get longer until the gain is known to the trial's precision. It is `None` if there was no time for any.
fn paired_gain(
    base: &Model,
    model: &Model,
    unit_length: Exact,
    trial: Trial,
) -> Result<Option<Estimate>> {
    const FEWEST_CYCLES: u64 = 500;
    let work_for_an_item = trial
        .work_for_an_item(base)?
        .max(trial.work_for_an_item(model)?);
    let mut cycles = ((FIRST_WORK / work_for_an_item) as u64).max(FEWEST_CYCLES);
    let mut best = None;
    loop {
        let gain_in = |run| -> Result<Option<f64>> {
            let before = trial.paired_run(base, cycles, run)?;
            let after = trial.paired_run(model, cycles, run)?;
            Ok(before
                .zip(after)
                .map(|(before, after)| before / (after * unit_length.to_f64()) - 1.0))
        };
        let gains: Result<Option<Vec<f64>>> =
            (0..PAIRED_RUNS).into_par_iter().map(gain_in).collect();
        let Some(gains) = gains? else {
            return Ok(best);
        };
        let gain = Estimate::of(gains.into_iter());
        best = Some(gain);
        cycles *= 4;
        if gain.margin() <= trial.effort.precision / 2.0
            || cycles as f64 * work_for_an_item > MOST_WORK
        {
            return Ok(best);
        }
    }
}

/// The gain from two intervals that were found apart. Its bounds allow for the worst case of both.
fn unpaired_gain(before: Figure, after: Figure) -> Estimate {
    let [before, after] = [before, after].map(|interval| match interval {
        Figure::Simulated(estimate) => estimate,
        _ => Estimate::certain(interval.to_f64()),
    });
    Estimate {
        mean: before.mean / after.mean - 1.0,
        low: before.low / after.high - 1.0,
        high: before.high / after.low.max(0.0) - 1.0,
    }
}

fn is_better(gain: Figure) -> Option<bool> {
    let (is_gain, is_loss) = match gain {
        Figure::Simulated(gain) => (gain.low > FLOAT_ERROR, gain.high < -FLOAT_ERROR),
        _ => (gain.is_sure_gain(), gain.is_sure_loss()),
    };
    if is_gain || is_loss {
        Some(is_gain)
    } else {
        None
    }
}

fn changes_in_words(model: &Model, base: &Model, unit_length: Exact) -> Vec<String> {
    let mut changes = Vec::new();
    if unit_length != Exact::ONE {
        changes.push(format!(
            "its times are in {}",
            model.unit().unwrap_or_default()
        ));
    }
    for change in model.changes_since(base) {
        if !is_only_the_unit(&change, unit_length) {
            changes.push(in_words(&change));
        }
    }
    changes
}

/// Whether a time is the same as before, once it is converted.
fn is_only_the_unit(change: &Change, unit_length: Exact) -> bool {
    let number = |value: &Option<Written>| value.as_ref()?.text()?.parse::<Exact>().ok();
    match (change.key, number(&change.from), number(&change.to)) {
        (Some(Key::Time | Key::First), Some(from), Some(to)) => to.times(unit_length) == Ok(from),
        _ => false,
    }
}

fn in_words(change: &Change) -> String {
    let owner = if change.node.is_empty() {
        "the model"
    } else {
        &change.node
    };
    let Some(key) = change.key.map(Key::name) else {
        let what = if change.to.is_some() {
            "is new"
        } else {
            "is gone"
        };
        return format!("{owner} {what}");
    };
    match (
        change.from.as_ref().map(yaml::inline),
        change.to.as_ref().map(yaml::inline),
    ) {
        (Some(from), Some(to)) => format!("{owner} has {key} {to} in place of {from}"),
        (None, Some(to)) => format!("{owner} has {key} {to}"),
        (Some(from), None) => format!("{owner} no longer has {key} {from}"),
        (None, None) => format!("{owner} has another {key}"),
    }
}
