//! The numbers that panes draw, taken from the stepper. Exact until the last step to a float.

use std::ops::Range;

use super::state::{Position, State};
use super::study::Study;
use crate::analysis::Regime;
use crate::design::{Linearization, Method};
use crate::error::Result;
use crate::model::{Model, Moment, NodeId};
use crate::time::{Cycle, Exact, Ticks, Time};

/// How many cycles of the start, of the transient and of a period are looked at to fix a scale.
const SAMPLES: Cycle = 24;

/// The state of a model that has been analysed and stepped.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub state: &'a State,
    pub study: &'a Study,
    pub position: &'a Position,
    pub selected: NodeId,
}

impl<'a> Scene<'a> {
    pub fn of(state: &'a State) -> Option<Self> {
        Some(Self {
            state,
            study: state.study.as_deref()?,
            position: state.position.as_ref()?,
            selected: state.selection()?,
        })
    }

    pub fn model(self) -> &'a Model {
        &self.study.shown.model
    }

    pub fn method(self) -> Method {
        self.study.linearized.unwrap_or(self.state.method)
    }

    pub fn linearization(self) -> Result<&'a Linearization> {
        self.study.methods.get(self.method())
    }

    pub fn series(self, node: NodeId) -> Series<'a> {
        Series { scene: self, node, done: self.position.done[node], regime: self.study.shown.regime(node) }
    }

    /// When the leading node finished its latest cycle.
    pub fn now(self) -> Option<Time> {
        self.series(self.position.leader).finish(self.position.cycle)
    }
}

/// One node of the line that runs.
#[derive(Clone, Copy)]
pub struct Series<'a> {
    scene: Scene<'a>,
    pub node: NodeId,
    /// The cycles finished so far. Later ones are known too, from the closed form.
    pub done: Cycle,
    pub regime: Option<Regime>,
}

impl Series<'_> {
    fn ticks(self, cycle: Cycle) -> Option<Ticks> {
        (cycle >= 0).then(|| self.scene.study.stepper.finish(self.node, cycle))?
    }

    fn time(self, ticks: Ticks) -> Time {
        self.scene.study.shown.timing.scale.time(ticks)
    }

    pub fn is_settled_at(self, cycle: Cycle) -> bool {
        self.regime.is_some_and(|regime| cycle >= regime.ks)
    }

    pub fn finish(self, cycle: Cycle) -> Option<Time> {
        self.ticks(cycle).map(|ticks| self.time(ticks))
    }

    pub fn start(self, cycle: Cycle) -> Option<Time> {
        Some(self.time(self.ticks(cycle)? - self.scene.study.shown.timing.duration(self.node, cycle)))
    }

    pub fn interval(self, cycle: Cycle) -> Option<Time> {
        Some(self.time(self.ticks(cycle)? - self.ticks(cycle - 1)?))
    }

    /// The phase less the steady slope. It flattens, or starts to repeat, at ks.
    pub fn drift(self, cycle: Cycle) -> Option<Time> {
        self.finish(cycle)?
            .minus(self.scene.study.shown.rates.interval(self.node).times(Exact::whole(cycle)).ok()?)
            .ok()
    }

    /// The phase on the line that is not running: the linearized one or, while that runs, the original.
    pub fn other_finish(self, cycle: Cycle) -> Option<Time> {
        let study = self.scene.study;
        if study.linearized.is_some() {
            return Some(study.original.timing.scale.time(study.original.finish(self.node, cycle)?.ok()?));
        }
        self.scene.linearization().ok()?.lines[self.node].finish(cycle).ok()
    }

    pub fn other_interval(self, cycle: Cycle) -> Option<Time> {
        (cycle > 0).then(|| self.other_finish(cycle)?.minus(self.other_finish(cycle - 1)?).ok())?
    }

    /// Whether a cycle of the line that is not running finishes after `from`, and by `to`.
    pub fn other_finishes_within(self, from: Time, to: Time) -> Option<bool> {
        let study = self.scene.study;
        let count_by = |time: Time| {
            if study.linearized.is_some() {
                return study
                    .original
                    .count_by(self.node, Moment::Finish, study.original.timing.scale.ticks(time).ok()?)?
                    .ok();
            }
            self.scene.linearization().ok()?.lines[self.node].finished_by(time).ok()
        };
        Some(count_by(from)? != count_by(to)?)
    }

    /// What the node does at one moment, or else before the next that is looked at.
    /// With several machines, the one that has the oldest item.
    pub fn activity(self, time: Time, next: Time) -> Activity {
        let analysis = &self.scene.study.shown;
        let kind = &analysis.timing.rule(self.node).kind;
        let at_tick = |now: Ticks| {
            let Some(cycle) = analysis.count_by(self.node, Moment::Finish, now)?.ok()? else {
                return Some(Activity::Waiting);
            };
            Some(match self.ticks(cycle)? - now {
                left if left <= kind.time() => Activity::Working(cycle),
                left if left <= analysis.timing.duration(self.node, cycle) => Activity::SettingUp,
                left if kind.time() > 0 && self.time(now + left) <= next => Activity::Brief(cycle),
                _ => Activity::Waiting,
            })
        };
        analysis.timing.scale.ticks(time).ok().and_then(at_tick).unwrap_or(Activity::Unknown)
    }

    /// Cycles from the whole run. A scale that covers them does not move while one steps.
    pub fn landmarks(self) -> impl Iterator<Item = Cycle> + use<> {
        let (ks, period) = self.regime.map_or((0, 1), |regime| (regime.ks, regime.period));
        let through_transient = (1..SAMPLES).filter(move |_| ks > SAMPLES).map(move |part| ks / SAMPLES * part);
        (0..SAMPLES.min(ks)).chain(through_transient).chain(ks..=ks + period.min(SAMPLES)).chain([ks + period])
    }

    /// Enough cycles to show the transient and two periods after it.
    pub fn story(self) -> Cycle {
        self.regime.map_or(Cycle::MAX, |regime| regime.ks + 2 * regime.period + 2)
    }

    /// The last `count` cycles that are done.
    pub fn latest(self, count: usize) -> Range<Cycle> {
        (self.done - count as Cycle).max(0)..self.done
    }

    /// `count` cycles around the latest. It moves half a page at a time, so a step redraws little.
    pub fn page(self, count: Cycle) -> Range<Cycle> {
        let half = (count / 2).max(1);
        let start = if self.done <= count { 0 } else { (self.done - count - 1) / half * half + half };
        start..start.saturating_add(count)
    }
}

pub enum Activity {
    Working(Cycle),
    /// A cycle so short that it falls between two moments.
    Brief(Cycle),
    SettingUp,
    Waiting,
    Unknown,
}

/// The lowest and highest of some values, and where others lie between them.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub low: Time,
    pub high: Time,
}

impl Span {
    pub fn of(values: impl IntoIterator<Item = Time>) -> Option<Self> {
        let single = values.into_iter().map(|value| Self { low: value, high: value });
        single.reduce(|a, b| Self { low: a.low.min(b.low), high: a.high.max(b.high) })
    }

    /// From 0 at the lowest to 1 at the highest; `None` where those are equal.
    /// The differences are exact, so 10.001 stands apart from 10 at any size.
    pub fn share(self, value: Time) -> Option<f64> {
        let above_low = |value: Time| value.minus(self.low).map_or(value.to_f64() - self.low.to_f64(), Exact::to_f64);
        (self.low < self.high).then(|| above_low(value) / above_low(self.high))
    }
}

/// The height of each value from 0 to `top`, on a scale that also covers the series' landmarks.
pub fn levels(
    series: Series,
    value: impl Fn(Cycle) -> Option<Time>,
    cycles: Range<Cycle>,
    top: usize,
) -> Vec<Option<usize>> {
    let values: Vec<Option<Time>> = cycles.map(&value).collect();
    let Some(seen) = Span::of(values.iter().flatten().copied()) else { return vec![None; values.len()] };
    let whole = Span::of(series.landmarks().filter_map(&value).chain([seen.low, seen.high])).unwrap_or(seen);
    let level = |value| whole.share(value).map_or(top / 3, |share| (share * top as f64).round() as usize);
    let (lowest, highest) = (level(seen.low), level(seen.high));
    // What differs must never look flat, however wide the whole scale is.
    let told_apart = |value| lowest.min(top - 1) + usize::from(seen.share(value) > Some(0.5));
    values
        .into_iter()
        .map(|value| value.map(|it| if lowest == highest && seen.low < seen.high { told_apart(it) } else { level(it) }))
        .collect()
}
