//! How many buffer places a line needs, and where.

use rayon::prelude::*;

use super::climb::{Aim, Climb, Found};
use super::trial::{Figure, Trial};
use crate::analysis::{Knob, Rates};
use crate::error::{Error, Result};
use crate::model::{Inlet, Kind, Model, NodeId};
use crate::simulation::{Estimate, Plan, with_mean_repairs};
use crate::text::counted;
use crate::time::Time;

/// The cycles of all nodes that one round of a race may take.
const RACE_WORK: f64 = 1.2e7;
const MOST_CANDIDATES: usize = 200;
/// On a random line the front ends at this share of the output that no limits would give.
const ENOUGH: f64 = 0.98;

/// Where a front of buffer places ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// Where more places buy nothing.
    Natural,
    /// At the best use of so many places.
    Places(u64),
    /// At the fewest places that reach this interval.
    Interval(Time),
}

#[derive(Debug, Clone)]
pub struct Point {
    /// For each of the front's inlets.
    pub buffers: Vec<u32>,
    pub interval: Figure,
}

impl Point {
    pub fn places(&self) -> u64 {
        total(&self.buffers)
    }
}

/// Each total of places that buys a shorter interval.
#[derive(Debug, Clone)]
pub struct Front {
    model: Model,
    pub inlets: Vec<Inlet>,
    /// At least one.
    pub points: Vec<Point>,
    /// With no limit on any of these queues.
    pub unlimited: Figure,
    pub is_optimal: bool,
    pub is_cut_short: bool,
}

fn total(buffers: &[u32]) -> u64 {
    buffers.iter().map(|&buffer| u64::from(buffer)).sum()
}

impl Front {
    /// The buffers in front of the `kept` nodes stay as they are.
    pub fn of(model: &Model, kept: &[NodeId], end: End, trial: Trial) -> Result<Self> {
        let inlets: Vec<Inlet> = model
            .all_inlets()
            .filter(|&inlet| model.can_block(inlet) && !kept.contains(&inlet.node))
            .collect();
        let mut open = model.clone();
        for inlet in model
            .all_inlets()
            .filter(|inlet| !kept.contains(&inlet.node) && model.behaviour(inlet.node).has_flow())
        {
            open.change(inlet.node, |it| {
                it.with_places(inlet.position, |places| places.buffer = None)
            });
        }
        let utmost = Rates::of(&open)?.output_interval();
        // A batch must fit, but for the items that the machines before it can hold.
        let batch = |inlet: Inlet| match (
            model.rule(model.producer(inlet)).kind,
            model.rule(inlet.node).kind,
        ) {
            (Kind::Op { machines, .. }, Kind::Div { .. }) => {
                (model.factors(inlet.node).entries().max().unwrap_or(1) as u32)
                    .saturating_sub(machines)
            }
            _ => 0,
        };
        let least: Vec<u32> = inlets
            .iter()
            .map(|&inlet| model.stock(inlet).max(batch(inlet)))
            .collect();
        let mut climb = Climb::new(
            &open,
            inlets.iter().map(|&inlet| Knob::Buffer(inlet)).collect(),
            trial.watch,
        );
        let Found::Counts(buffers, interval) = climb.fewest(&least, Aim::Flowing)? else {
            return Err(Error::new(
                "no buffers were found with which the line does not deadlock",
                "give the search more time with --time-limit",
            ));
        };
        if let End::Places(places) = end
            && places < total(&buffers)
        {
            let cause = format!(
                "with {} the line deadlocks: its batches and stock need {}",
                counted(places, "place"),
                total(&buffers)
            );
            return Err(Error::new(
                cause,
                format!("allow {} or more", total(&buffers)),
            ));
        }
        let first = Point {
            buffers,
            interval: Figure::Exact(interval),
        };
        let mut front = Self {
            model: open,
            inlets,
            points: vec![first],
            unlimited: Figure::Exact(utmost),
            is_optimal: false,
            is_cut_short: false,
        };
        if trial.is_random(model) {
            front.by_simulation(end, trial)?;
        } else {
            front.check_reach(end, trial)?;
            front.exactly(&mut climb, &least, (interval, utmost), end, trial)?;
        }
        Ok(front)
    }

    pub fn model_at(&self, buffers: &[u32]) -> Model {
        let mut model = self.model.clone();
        self.inlets
            .iter()
            .zip(buffers)
            .for_each(|(&inlet, &buffer)| Knob::Buffer(inlet).set(&mut model, buffer));
        model
    }

    pub fn last(&self) -> &Point {
        &self.points[self.points.len() - 1]
    }

    fn check_reach(&self, end: End, trial: Trial) -> Result<()> {
        let End::Interval(target) = end else {
            return Ok(());
        };
        let best = match self.unlimited {
            Figure::Exact(best) if target < best => best.to_string(),
            Figure::Simulated(best) if target.to_f64() <= best.mean => format!("about {best}"),
            _ => return Ok(()),
        };
        let limit = Rates::of(&if trial.is_random(&self.model) {
            with_mean_repairs(&self.model)?
        } else {
            self.model.clone()
        })?;
        let names = crate::text::listed(
            limit
                .bottlenecks()
                .iter()
                .map(|&node| crate::text::quoted(self.model.name(node))),
        );
        let knobs = limit
            .limit
            .ring
            .iter()
            .flat_map(|ring| &ring.knobs)
            .find(|knob| !matches!(knob, Knob::Machines(_)));
        let what = knobs.map_or(names, |knob| {
            knob.describe(&self.model, knob.get(&self.model), |node| {
                crate::text::quoted(self.model.name(node))
            })
        });
        let cause = format!(
            "an interval of {target} cannot be reached with buffers: with no limit on them, {what} holds the output to {best}"
        );
        Err(Error::new(
            cause,
            "aim for a longer interval, or see `taktline advise`",
        ))
    }

    fn exactly(
        &mut self,
        climb: &mut Climb,
        least: &[u32],
        (mut interval, utmost): (Time, Time),
        end: End,
        trial: Trial,
    ) -> Result<()> {
        let (first, floor) = (interval, total(least));
        let mut budget = self.last().places() - floor;
        loop {
            let wanted = if let End::Interval(target) = end {
                target
            } else {
                utmost
            };
            let is_settled = budget > self.last().places() - floor;
            if interval == utmost
                || (is_settled && interval <= wanted)
                || matches!(end, End::Places(places) if floor + budget > places)
            {
                self.is_optimal = true;
                return Ok(());
            }
            match climb.find(least, budget, Aim::Below(interval))? {
                Found::Counts(buffers, shorter) => {
                    self.points.pop_if(|last| last.places() >= total(&buffers));
                    self.points.push(Point {
                        buffers,
                        interval: Figure::Exact(shorter),
                    });
                    interval = shorter;
                }
                Found::Nothing { needs: u64::MAX } => interval = utmost,
                Found::Nothing { needs } => budget = needs,
                Found::Stopped => {
                    self.is_cut_short = true;
                    return Ok(());
                }
            }
            trial.watch.report(
                (1000.0 * (first.to_f64() - interval.to_f64()) / (first.to_f64() - wanted.to_f64()))
                    as i128,
                1000,
            );
        }
    }

    fn estimate(&self, model: &Model, trial: Trial, work: f64) -> Result<Estimate> {
        // These draws are fresh, so that a winner is not flattered by the luck that made it one.
        let cycles = (work / 16.0 / Plan::of(model)?.work()).clamp(200.0, 2e5) as u64;
        // Out of time, a few runs give a figure with a wider margin.
        let runs: Vec<Vec<f64>> = (0..16u64)
            .into_par_iter()
            .filter(|run| run % 4 == 0 || !trial.watch.should_stop())
            .map(|run| trial.paired_runs(model, cycles, 1_000 + run..1_001 + run))
            .collect::<Result<_>>()?;
        Ok(Estimate::of(runs.iter().map(|run| run[0])))
    }

    /// Adds each place where it gains most, and moves places about in the last point.
    fn by_simulation(&mut self, end: End, trial: Trial) -> Result<()> {
        let is_open = !self.model.has_buffers()
            && !self.model.has_loops()
            && self
                .model
                .nodes()
                .all(|node| self.model.cap(node).is_none());
        let unlimited = if is_open {
            Estimate::certain(
                Rates::of(&with_mean_repairs(&self.model)?)?
                    .output_interval()
                    .to_f64(),
            )
        } else {
            self.estimate(&self.model, trial, RACE_WORK)?
        };
        self.unlimited = Figure::Simulated(unlimited);
        self.check_reach(end, trial)?;
        let mut buffers = self.points.swap_remove(0).buffers;
        loop {
            let (places, estimate) = (
                total(&buffers),
                self.estimate(&self.model_at(&buffers), trial, RACE_WORK)?,
            );
            let is_end = self.inlets.is_empty()
                || match end {
                    End::Natural => ENOUGH * estimate.mean <= unlimited.mean,
                    End::Places(allowed) => places >= allowed,
                    End::Interval(target) => estimate.mean <= target.to_f64(),
                };
            self.is_cut_short = !is_end && trial.watch.should_stop();
            if is_end || self.is_cut_short {
                break;
            }
            self.add(&buffers, estimate);
            // Far along the front one place makes too little difference to be seen.
            let left = if let End::Places(allowed) = end {
                allowed - places
            } else {
                u64::MAX
            };
            let step = (places / (4 * self.inlets.len() as u64).max(40))
                .clamp(1, left.min(crate::limits::FACTOR.into())) as u32;
            // On a very long line each step looks at another part of the queues.
            let stride = buffers.len().div_ceil(MOST_CANDIDATES);
            let candidates = (places as usize % stride..buffers.len())
                .step_by(stride)
                .map(|at| moved(&buffers, None, at, step))
                .collect();
            buffers = self.race(candidates, trial, RACE_WORK)?;
            trial.watch.report(
                if let End::Places(allowed) = end {
                    (100 * places / allowed).into()
                } else {
                    (100.0 * unlimited.mean / estimate.mean) as i128
                },
                100,
            );
        }
        for _ in (0..4).filter(|_| self.inlets.len() <= 100) {
            let pairs =
                (0..buffers.len()).flat_map(|from| (0..buffers.len()).map(move |to| (from, to)));
            let is_near = |&(from, to): &(usize, usize)| {
                from != to
                    && from.abs_diff(to) * buffers.len() <= 100
                    && buffers[from] > self.points.first().map_or(u32::MAX, |it| it.buffers[from])
            };
            let candidates: Vec<Vec<u32>> = [buffers.clone()]
                .into_iter()
                .chain(
                    pairs
                        .filter(is_near)
                        .map(|(from, to)| moved(&buffers, Some(from), to, 1)),
                )
                .collect();
            let best = if trial.watch.should_stop() {
                buffers.clone()
            } else {
                self.race(candidates, trial, 5.0 * RACE_WORK)?
            };
            if std::mem::replace(&mut buffers, best) == buffers {
                break;
            }
        }
        let work = if trial.watch.should_stop() {
            RACE_WORK
        } else {
            4.0 * RACE_WORK
        };
        let estimate = self.estimate(&self.model_at(&buffers), trial, work)?;
        while self
            .points
            .pop_if(|last| last.interval.to_f64() <= estimate.mean)
            .is_some()
        {}
        self.add(&buffers, estimate);
        Ok(())
    }

    fn add(&mut self, buffers: &[u32], interval: Estimate) {
        if self
            .points
            .last()
            .is_none_or(|last| interval.mean < last.interval.to_f64())
        {
            self.points.push(Point {
                buffers: buffers.to_vec(),
                interval: Figure::Simulated(interval),
            });
        }
    }

    /// All get the same draws. Each round drops two thirds, and runs the rest for longer.
    fn race(&self, candidates: Vec<Vec<u32>>, trial: Trial, work: f64) -> Result<Vec<u32>> {
        let (cost, mut field) = (
            Plan::of(&self.model)?.work(),
            candidates
                .into_iter()
                .map(|it| (0.0, it))
                .collect::<Vec<_>>(),
        );
        for round in 0.. {
            if field.len() == 1 {
                break;
            }
            let cycles = (work / cost / field.len() as f64).max(200.0) as u64;
            let run = |(time, buffers): &mut (f64, Vec<u32>)| {
                if trial.watch.should_stop() {
                    return Ok(());
                }
                trial
                    .paired_runs(&self.model_at(buffers), cycles, round..round + 1)
                    .map(|run| *time += run[0] * cycles as f64)
            };
            field.par_iter_mut().try_for_each(run)?;
            field.sort_by(|a, b| a.0.total_cmp(&b.0));
            field.truncate(field.len().div_ceil(3));
        }
        Ok(field.swap_remove(0).1)
    }
}

fn moved(buffers: &[u32], from: Option<usize>, to: usize, places: u32) -> Vec<u32> {
    let mut moved = buffers.to_vec();
    from.into_iter().for_each(|from| moved[from] -= places);
    moved[to] = (moved[to] + places).min(crate::limits::FACTOR);
    moved
}
