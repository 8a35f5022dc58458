//! The changes that raise the output most, each tried, and what can go for free.

use rayon::prelude::*;

use super::climb::{Aim, Climb, Found};
use super::trial::{Figure, Trial};
use crate::analysis::{Analysis, Knob, Pacing, Rates};
use crate::error::Result;
use crate::formats::setting::Setting;
use crate::limits;
use crate::model::{Behaviour, Chance, Inlet, Key, Kind, Model, NodeId, Pause};
use crate::simulation::{Estimate, Plan};
use crate::text::{clipped, listed};
use crate::time::{Exact, Overflow, Time};

const MOST_GAINS: usize = 12;
const MOST_SAVINGS: usize = 200;
/// On a random line: the runs of each comparison, and the cycles of all nodes in all comparisons together.
const RUNS: u64 = 8;
const WORK: f64 = 3e8;

#[derive(Debug, Clone)]
pub struct Suggestion {
    pub settings: Vec<Setting>,
    /// In a designer's words.
    pub what: String,
    moves: Vec<Move>,
    pub interval: Figure,
    /// The relative rise of the output.
    pub gain: Figure,
    /// For a time: how far cutting it keeps paying, and the interval there.
    pub pays_until: Option<(Time, Time)>,
}

impl Suggestion {
    /// Whether it takes several changes, none of which helps alone.
    pub fn is_joint(&self) -> bool {
        self.moves.len() > 1
    }
}

#[derive(Debug, Clone)]
pub struct Advice {
    pub interval: Figure,
    /// Best first.
    pub gains: Vec<Suggestion>,
    /// They can all be made together.
    pub savings: Vec<Suggestion>,
    pub is_cut_short: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Move {
    Set(Knob, u32),
    CutTime(NodeId),
    CutPause(NodeId),
    CutPace(NodeId),
    HalveRepair(NodeId),
}

impl Move {
    fn apply(self, model: &mut Model) -> Result<(), Overflow> {
        let nine_tenths = Exact::fraction(9, 10);
        let mut change = |node, change: &dyn Fn(Behaviour) -> Result<Behaviour, Overflow>| {
            change(model.behaviour(node).clone()).map(|it| model.set_behaviour(node, it))
        };
        match self {
            Self::CutTime(node) => change(node, &|it| it.scaled(nine_tenths, false)),
            Self::CutPause(node) => change(node, &|it| {
                let shorter = it
                    .flow()
                    .pause
                    .map(|pause| {
                        pause
                            .time
                            .times(nine_tenths)
                            .map(|time| Pause { time, ..pause })
                    })
                    .transpose()?;
                Ok(it.with_flow(|flow| flow.pause = shorter))
            }),
            Self::CutPace(node) => change(node, &|mut it| {
                it.rule
                    .pace
                    .iter_mut()
                    .try_for_each(|pace| {
                        pace.every
                            .times(nine_tenths)
                            .map(|every| pace.every = every)
                    })
                    .map(|()| it)
            }),
            Self::HalveRepair(node) => change(node, &|it| {
                let mut chance: Chance = it.chance().clone();
                chance.failures.iter_mut().try_for_each(|it| {
                    it.repair
                        .scaled(Exact::fraction(1, 2))
                        .map(|repair| it.repair = repair)
                })?;
                Ok(it.with_chance(chance))
            }),
            Self::Set(knob, count) => {
                knob.set(model, count);
                Ok(())
            }
        }
    }

    fn describe(self, model: &Model) -> String {
        let name = |node| clipped(model.name(node), 30);
        match self {
            Self::Set(knob, count) => {
                format!(
                    "{} (now {})",
                    knob.describe(model, count, name).replace('`', ""),
                    knob.get(model)
                )
            }
            Self::CutTime(node) => format!("10% less time at {}", name(node)),
            Self::CutPause(node) => format!("a 10% shorter pause at {}", name(node)),
            Self::CutPace(node) => format!("a 10% quicker pace at {}", name(node)),
            Self::HalveRepair(node) => format!("repairs in half the time at {}", name(node)),
        }
    }
}

fn with(model: &Model, moves: &[Move]) -> Result<Model> {
    let mut changed = model.clone();
    moves.iter().try_for_each(|it| it.apply(&mut changed))?;
    Ok(changed)
}

/// `None` where it deadlocks.
fn rates(model: &Model) -> Result<Option<Box<Rates>>> {
    Ok(if let Pacing::Flowing(rates) = Pacing::of(model)? {
        Some(rates)
    } else {
        None
    })
}

/// Like changes at several nodes are told as one.
fn described(model: &Model, moves: &[Move]) -> String {
    let all_at = |what: &str, node: &dyn Fn(Move) -> Option<NodeId>| {
        let nodes: Vec<NodeId> = moves
            .iter()
            .map(|&it| node(it))
            .collect::<Option<_>>()
            .filter(|_| moves.len() > 1)?;
        Some(format!(
            "{what} at each of {}",
            listed(nodes.iter().map(|&it| clipped(model.name(it), 30)))
        ))
    };
    let is_one_more = |node, count| count == Knob::Machines(node).get(model) + 1;
    all_at("10% less time", &|it| {
        if let Move::CutTime(node) = it {
            Some(node)
        } else {
            None
        }
    })
    .or_else(|| {
        all_at("one more machine", &|it| {
            if let Move::Set(Knob::Machines(node), count) = it
                && is_one_more(node, count)
            {
                Some(node)
            } else {
                None
            }
        })
    })
    .unwrap_or_else(|| listed(moves.iter().map(|it| it.describe(model))))
}

fn suggestion(model: &Model, moves: &[Move], interval: Figure, gain: Figure) -> Result<Suggestion> {
    let (changed, mut settings) = (with(model, moves)?, Vec::new());
    for change in changed.changes_since(model) {
        let (node, knob): (_, fn(Inlet) -> Knob) = (
            model.find(&change.node)?,
            if change.key == Some(Key::Buffer) {
                Knob::Buffer
            } else {
                Knob::Stock
            },
        );
        let Some(key @ (Key::Buffer | Key::Stock)) =
            change.key.filter(|_| model.inputs(node).len() > 1)
        else {
            settings.extend(Setting::of_change(&change));
            continue;
        };
        // Each input has a setting of its own, so that any two can be made together.
        let of_inlet = |inlet| Setting {
            node: change.node.clone(),
            key: format!("{}.{}", key.name(), model.name(model.producer(inlet))),
            value: knob(inlet).get(&changed).to_string(),
        };
        settings.extend(
            model
                .inlets(node)
                .filter(|&inlet| knob(inlet).get(&changed) != knob(inlet).get(model))
                .map(of_inlet),
        );
    }
    Ok(Suggestion {
        settings,
        what: described(model, moves),
        moves: moves.to_vec(),
        interval,
        gain,
        pays_until: None,
    })
}

/// Every count that the model has.
fn knobs(model: &Model) -> Vec<Knob> {
    let of_inlets = model.all_inlets().flat_map(|it| {
        [
            model.buffer(it).map(|_| Knob::Buffer(it)),
            (model.stock(it) > 0).then_some(Knob::Stock(it)),
        ]
    });
    let of_nodes = model.nodes().flat_map(|it| {
        [
            model.cap(it).map(|_| Knob::Cap(it)),
            matches!(model.rule(it).kind, Kind::Op { .. }).then_some(Knob::Machines(it)),
        ]
    });
    let mut all: Vec<Knob> = of_inlets.chain(of_nodes).flatten().collect();
    all.sort_unstable();
    all
}

fn one_more(model: &Model, knob: Knob) -> Option<Move> {
    (knob.get(model) < limits::FACTOR).then(|| Move::Set(knob, knob.get(model) + 1))
}

fn cuts_at(model: &Model, node: NodeId) -> impl Iterator<Item = Move> + use<> {
    let (flow, time) = (model.behaviour(node).flow(), model.rule(node).kind.time());
    let (has_time, has_pause) = (
        flow.times.iter().chain([&time]).any(|it| !it.is_zero()),
        flow.pause.is_some_and(|it| !it.time.is_zero()),
    );
    [
        has_time.then_some(Move::CutTime(node)),
        has_pause.then_some(Move::CutPause(node)),
    ]
    .into_iter()
    .flatten()
}

/// The changes that touch what limits the line. No other can help.
fn on_limit(model: &Model, rates: &Rates) -> Vec<Move> {
    let limit = &rates.limit;
    let flat_out: Vec<NodeId> = limit
        .operations
        .iter()
        .copied()
        .filter(|&node| rates.load(node) == Some(Exact::ONE))
        .collect();
    let (nodes, knobs) = match &limit.ring {
        Some(ring) => (ring.nodes.clone(), ring.knobs.clone()),
        None => (
            flat_out.clone(),
            flat_out.iter().map(|&node| Knob::Machines(node)).collect(),
        ),
    };
    let cuts = nodes.into_iter().flat_map(|node| cuts_at(model, node));
    knobs
        .into_iter()
        .filter_map(|knob| one_more(model, knob))
        .chain(cuts)
        .chain(limit.paces.iter().map(|&node| Move::CutPace(node)))
        .collect()
}

impl Advice {
    /// The gains, and then the savings.
    pub fn all(&self) -> impl Iterator<Item = &Suggestion> {
        self.gains.iter().chain(&self.savings)
    }

    /// Advice that was found at a model's mean times, with settings that keep its distributions.
    pub fn for_model(mut self, model: &Model) -> Result<Self> {
        for it in self
            .gains
            .iter_mut()
            .chain(&mut self.savings)
            .filter(|_| model.is_random())
        {
            it.settings = suggestion(model, &it.moves, it.interval, it.gain)?.settings;
        }
        Ok(self)
    }

    pub fn of(model: &Model, trial: Trial) -> Result<Self> {
        let now = Rates::of(model)?;
        let mut advice = if trial.is_random(model) {
            Self::by_simulation(model, trial)?
        } else {
            Self::exactly(model, &now, trial)?
        };
        advice
            .gains
            .sort_by(|a, b| b.gain.to_f64().total_cmp(&a.gain.to_f64()));
        advice.gains.truncate(MOST_GAINS);
        advice.is_cut_short = trial.watch.should_stop();
        Ok(advice)
    }

    fn exactly(model: &Model, now: &Rates, trial: Trial) -> Result<Self> {
        let interval = now.output_interval();
        let tried = |moves: &[Move]| -> Result<Option<Suggestion>> {
            let faster = rates(&with(model, moves)?)?
                .map(|it| it.output_interval())
                .filter(|&it| it < interval && !it.is_zero());
            let Some(faster) = faster else {
                return Ok(None);
            };
            let found = suggestion(
                model,
                moves,
                Figure::Exact(faster),
                Figure::Exact(interval.over(faster)?.minus(Exact::ONE)?),
            )?;
            Ok(Some(Suggestion {
                pays_until: if let [Move::CutTime(node)] = moves {
                    pays_until(model, *node)
                } else {
                    None
                },
                ..found
            }))
        };
        let is_tie = now.limit.ring.is_none()
            && now.limit.paces.len()
                + now
                    .limit
                    .operations
                    .iter()
                    .filter(|&&it| now.load(it) == Some(Exact::ONE))
                    .count()
                > 1;
        let singles = if is_tie {
            Vec::new()
        } else {
            on_limit(model, now)
        };
        let found: Vec<Result<Option<Suggestion>>> = singles
            .par_iter()
            .map(|it| {
                if trial.watch.should_stop() {
                    Ok(None)
                } else {
                    tried(&[*it])
                }
            })
            .collect();
        let mut gains: Vec<Suggestion> = found
            .into_iter()
            .filter_map(Result::transpose)
            .collect::<Result<_>>()?;
        if gains.is_empty() && !interval.is_zero() {
            for moves in [
                fewest_counts(model, interval, trial)?,
                fewest_cuts(model, interval, trial)?,
            ] {
                gains.extend(tried(&moves)?);
            }
        }
        let keeps = |model: &Model| {
            Ok(!trial.watch.should_stop()
                && rates(model)?.is_some_and(|it| it.output_interval() <= interval))
        };
        let least = |knob: Knob| match knob {
            Knob::Machines(node) => now
                .load(node)
                .and_then(|load| load.times(knob.get(model)).ok())
                .map_or(1, |it| it.ceil().max(1) as u32),
            _ => least_count(model, knob),
        };
        let saving = |it: Move| {
            suggestion(
                model,
                &[it],
                Figure::Exact(interval),
                Figure::Exact(Exact::ZERO),
            )
        };
        let savings = spare(model, &least, &keeps, trial)?
            .into_iter()
            .map(saving)
            .collect::<Result<_>>()?;
        Ok(Self {
            interval: Figure::Exact(interval),
            gains,
            savings,
            is_cut_short: false,
        })
    }

    fn by_simulation(model: &Model, trial: Trial) -> Result<Self> {
        let fails = |&node: &NodeId| model.behaviour(node).chance().failures.is_some();
        let moves: Vec<Move> = (knobs(model)
            .into_iter()
            .filter_map(|knob| one_more(model, knob)))
        .chain(model.nodes().flat_map(|node| cuts_at(model, node)))
        .chain(
            model
                .nodes()
                .filter(|&node| model.rule(node).pace.is_some())
                .map(Move::CutPace),
        )
        .chain(model.nodes().filter(fails).map(Move::HalveRepair))
        .collect();
        let cycles =
            (WORK / 2.0 / Plan::of(model)?.work() / (RUNS * (moves.len() as u64 + 1)) as f64)
                .clamp(500f64.min(1e6 / Plan::of(model)?.work()).max(1.0), 1e5) as u64;
        let base = trial.paired_runs(model, cycles, 0..RUNS)?;
        let compared = |changed: &Model| -> Result<Option<(Estimate, Estimate)>> {
            if trial.watch.should_stop() || rates(changed)?.is_none() {
                return Ok(None);
            }
            let runs = trial.paired_runs(changed, cycles, 0..RUNS)?;
            Ok(Some((
                Estimate::of(runs.iter().copied()),
                Estimate::of(base.iter().zip(&runs).map(|(old, new)| old / new - 1.0)),
            )))
        };
        let gain = |it: &Move| {
            let sure = compared(&with(model, &[*it])?)?
                .filter(|(_, gain)| gain.low > 0.0 && gain.mean > 0.001);
            sure.map(|(interval, gain)| {
                suggestion(
                    model,
                    &[*it],
                    Figure::Simulated(interval),
                    Figure::Simulated(gain),
                )
            })
            .transpose()
        };
        let gains = moves
            .par_iter()
            .filter(|_| !trial.watch.should_stop())
            .map(gain)
            .collect::<Vec<_>>()
            .into_iter()
            .filter_map(Result::transpose)
            .collect::<Result<_>>()?;
        let interval = Figure::Simulated(Estimate::of(base.iter().copied()));
        // Chance makes nearly every place worth a little, so "free" is a loss of at most one part in a thousand.
        let keeps =
            |changed: &Model| Ok(compared(changed)?.is_some_and(|(_, gain)| gain.low > -0.001));
        let saving = |it: Move| {
            suggestion(
                model,
                &[it],
                interval,
                Figure::Simulated(Estimate::certain(0.0)),
            )
        };
        let savings = spare(model, &|knob| least_count(model, knob), &keeps, trial)?
            .into_iter()
            .map(saving)
            .collect::<Result<_>>()?;
        Ok(Self {
            interval,
            gains,
            savings,
            is_cut_short: false,
        })
    }
}

/// The time below which cutting this one gains no more, and the interval there.
fn pays_until(model: &Model, node: NodeId) -> Option<(Time, Time)> {
    let mut instant = model.clone();
    instant.set_behaviour(
        node,
        model
            .behaviour(node)
            .clone()
            .with_time(Time::ZERO)
            .ok()
            .filter(|it| it.flow().times.is_empty())?,
    );
    let (interval, slack) = Analysis::slack_alone(&instant, node)?;
    Some((slack, interval))
}

/// The fewest more places, machines and items that break a tie.
fn fewest_counts(model: &Model, interval: Time, trial: Trial) -> Result<Vec<Move>> {
    let (all, now) = (knobs(model), Rates::of(model)?);
    let is_flat_out =
        |knob: Knob| matches!(knob, Knob::Machines(node) if now.load(node) == Some(Exact::ONE));
    let least: Vec<u32> = all
        .iter()
        .map(|&knob| knob.get(model) + u32::from(is_flat_out(knob)))
        .collect();
    let mut climb = Climb::new(model, all.clone(), trial.watch);
    // A ring that takes many more is no advice.
    for budget in 0..=all.len().min(8) as u64 {
        if let Found::Counts(counts, _) = climb.find(&least, budget, Aim::Below(interval))? {
            return Ok(all
                .iter()
                .zip(counts)
                .filter(|&(knob, count)| count != knob.get(model))
                .map(|(&knob, count)| Move::Set(knob, count))
                .collect());
        }
    }
    Ok(Vec::new())
}

/// Times and paces whose cuts together break a tie, and none of which could be left out.
fn fewest_cuts(model: &Model, interval: Time, trial: Trial) -> Result<Vec<Move>> {
    let (mut cuts, mut optional) = (Vec::new(), Vec::new());
    while let Some(now) = rates(&with(model, &cuts)?)?
        .filter(|it| it.output_interval() == interval && !trial.watch.should_stop())
    {
        let mut more: Vec<Move> = on_limit(model, &now)
            .into_iter()
            .filter(|it| !matches!(it, Move::Set(..)) && !cuts.contains(it))
            .collect();
        if now.limit.ring.is_some() {
            more.truncate(1);
            optional.extend(&more);
        }
        if more.is_empty() {
            break;
        }
        cuts.extend(more);
    }
    for cut in optional
        .into_iter()
        .take_while(|_| !trial.watch.should_stop())
    {
        let others: Vec<Move> = cuts.iter().copied().filter(|&it| it != cut).collect();
        if rates(&with(model, &others)?)?.is_some_and(|it| it.output_interval() < interval) {
            cuts = others;
        }
    }
    Ok(cuts)
}

fn least_count(model: &Model, knob: Knob) -> u32 {
    match knob {
        Knob::Buffer(inlet) => model.stock(inlet),
        Knob::Stock(_) => 0,
        Knob::Cap(_) | Knob::Machines(_) => 1,
    }
}

/// Lowers counts as far as the line `keeps` its output: many at once where it can, and otherwise half by half.
fn spare(
    model: &Model,
    least: &dyn Fn(Knob) -> u32,
    keeps: &dyn Fn(&Model) -> Result<bool>,
    trial: Trial,
) -> Result<Vec<Move>> {
    // Machines cost most, so they go first.
    let all: Vec<Knob> = knobs(model)
        .into_iter()
        .rev()
        .filter(|&knob| least(knob) < knob.get(model))
        .collect();
    let (mut lean, mut open) = (model.clone(), vec![&all[..]]);
    while let Some(group) = open
        .pop()
        .filter(|group| !group.is_empty() && !trial.watch.should_stop())
    {
        let mut tried = lean.clone();
        group
            .iter()
            .for_each(|&knob| knob.set(&mut tried, least(knob)));
        match group {
            _ if keeps(&tried)? => lean = tried,
            &[knob] => {
                let (mut too_few, mut enough) = (least(knob), knob.get(model));
                while too_few + 1 < enough {
                    let middle = too_few.midpoint(enough);
                    if keeps(&knob.with(&lean, middle))? {
                        enough = middle
                    } else {
                        too_few = middle
                    }
                }
                knob.set(&mut lean, enough);
            }
            _ => open.extend([&group[group.len() / 2..], &group[..group.len() / 2]]),
        }
    }
    let (mut savings, has_stock) = (
        Vec::new(),
        all.iter().any(|it| matches!(it, Knob::Stock(_))),
    );
    for &knob in all
        .iter()
        .rev()
        .filter(|knob| knob.get(&lean) < knob.get(model))
    {
        // Stock takes up room, so less of it may be what let another count fall.
        if !matches!(knob, Knob::Buffer(_) | Knob::Stock(_))
            || !has_stock
            || keeps(&knob.with(model, knob.get(&lean)))?
        {
            savings.push(Move::Set(knob, knob.get(&lean)));
        }
    }
    savings.truncate(MOST_SAVINGS);
    Ok(savings)
}
