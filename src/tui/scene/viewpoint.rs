//! What all panes look at: one line, one selected node, one moment.

use std::ops::Range;

use super::parts::Tick;
use crate::analysis::Regime;
use crate::design::Linearization;
use crate::error::Result;
use crate::model::{Model, Moment, NodeId};
use crate::report::plot::round_ticks;
use crate::time::{Cycle, Exact, Overflow, Time};
use crate::tui::app::state::{Position, State};
use crate::tui::look::{ACCENT, FAINT};
use crate::tui::work::results::Results;
use crate::tui::work::timetable::Timetable;

/// How many cycles of the start, of the transient and of a period are looked at to fix a scale.
const SAMPLES: Cycle = 24;

#[derive(Clone, Copy)]
pub struct Viewpoint<'a> {
    pub state: &'a State,
    pub results: &'a Results,
    pub times: Timetable<'a>,
    pub position: &'a Position,
    pub selected: NodeId,
    pub now: Option<Time>,
}

impl<'a> Viewpoint<'a> {
    pub fn of(state: &'a State) -> Option<Self> {
        let (results, position) = (
            state.analysis.results.as_deref()?,
            state.playback.position.as_ref()?,
        );
        let times = Timetable(results);
        let now = position
            .clock
            .or_else(|| times.finish(position.leader, position.cycle));
        Some(Self {
            state,
            results,
            times,
            position,
            selected: state.selection()?,
            now,
        })
    }

    pub fn model(self) -> &'a Model {
        &self.results.shown.model
    }

    pub fn is_random(self) -> bool {
        self.results.run.is_some()
    }

    pub fn linearization(self) -> Result<&'a Linearization> {
        self.results.methods.get(
            self.results
                .linearized
                .unwrap_or(self.state.usable_method()),
        )
    }

    /// On the random line, those are the nodes of the highest impact.
    pub fn is_bottleneck(self, node: NodeId) -> bool {
        self.state.long_run().map_or_else(
            || {
                self.results
                    .shown
                    .rates
                    .bottlenecks()
                    .binary_search(&node)
                    .is_ok()
            },
            |run| run.bottlenecks().contains(&node),
        )
    }

    /// A random run has none.
    pub fn regime(self, node: NodeId) -> Option<Regime> {
        self.results
            .shown
            .regime(node)
            .filter(|_| !self.is_random())
    }

    pub fn style_at(self, node: NodeId, cycle: Cycle) -> ratatui::style::Style {
        if self.is_random() {
            ACCENT
        } else {
            crate::tui::look::of_regime(self.regime(node).is_some_and(|regime| cycle >= regime.ks))
        }
    }

    /// What the line that is not running is called.
    pub fn other_name(self) -> &'static str {
        match (self.is_random(), self.results.linearized) {
            (true, _) => "exact",
            (_, Some(_)) => "original",
            _ => "linearized",
        }
    }

    fn other_analysis(self) -> Option<&'a crate::analysis::Analysis> {
        if self.is_random() {
            Some(&self.results.shown)
        } else {
            self.results.linearized.map(|_| &*self.results.original)
        }
    }

    /// The phase on the line that is not running.
    pub fn other_finish(self, node: NodeId, cycle: Cycle) -> Option<Time> {
        match self.other_analysis() {
            Some(other) => Some(other.timing.scale.time(other.finish(node, cycle)?.ok()?)),
            None => self.linearization().ok()?.lines[node].finish(cycle).ok(),
        }
    }

    pub fn other_count(self, node: NodeId, time: Time) -> Option<Cycle> {
        match self.other_analysis() {
            Some(other) => other
                .count_by(node, Moment::Finish, other.timing.scale.ticks(time).ok()?)?
                .ok()?,
            None => self.linearization().ok()?.lines[node]
                .finished_by(time)
                .ok()?,
        }
    }

    /// Cycles from the whole run of the original line. A scale that covers them stays as it is while one steps,
    /// and while one flicks between that line and the linearized one.
    pub fn landmarks(self, node: NodeId) -> impl Iterator<Item = Cycle> + Clone + use<> {
        let (ks, period) = self
            .results
            .original
            .regime(node)
            .map_or((0, 1), |regime| (regime.ks, regime.period));
        let through_transient = (1..SAMPLES)
            .filter(move |_| ks > SAMPLES)
            .map(move |part| ks / SAMPLES * part);
        (0..SAMPLES.min(ks))
            .chain(through_transient)
            .chain(ks..=ks + period.min(SAMPLES))
            .chain([ks + period])
    }

    /// Enough cycles to show the original's transient and two periods after it.
    pub fn story(self, node: NodeId) -> Cycle {
        self.results
            .original
            .regime(node)
            .map_or(Cycle::MAX, |regime| regime.ks + 2 * regime.period + 2)
    }

    /// `count` cycles around the latest. It moves half a page at a time, so a step redraws little.
    pub fn page(self, node: NodeId, count: Cycle) -> Range<Cycle> {
        let (done, half) = (self.position.done[node], (count / 2).max(1));
        let start = if done <= count {
            0
        } else {
            (done - count - 1) / half * half + half
        };
        start..start.saturating_add(count)
    }

    /// The stretch of time around now in which one interval of the original line takes `per_item` columns.
    pub fn window(self, per_item: u32, columns: u16) -> Option<Window> {
        let (original, leader, now) = (&self.results.original, self.position.leader, self.now?);
        let spans = [
            original.rates.interval(leader),
            original.first_finish(leader),
            Time::ONE,
        ];
        let step = spans
            .into_iter()
            .find(|span| !span.is_zero())?
            .over(per_item)
            .ok()?;
        let around = |time: Time| -> Result<Window, Overflow> {
            let quarter = step.times(u32::from(columns / 4).max(1))?;
            Ok(Window {
                start: quarter.times(Exact::whole((time.over(quarter)?.floor() - 2).max(0)))?,
                step,
                columns,
            })
        };
        let before = self
            .other_finish(leader, self.position.cycle)
            .filter(|_| self.results.linearized.is_some() && !self.is_random());
        before
            .and_then(|time| around(time).ok())
            .filter(|window| window.column_of(now).is_some())
            .or_else(|| around(now).ok())
    }
}

/// Time, across so many columns.
#[derive(Clone, Copy)]
pub struct Window {
    start: Time,
    step: Time,
    pub columns: u16,
}

impl Window {
    /// When each column begins, and then when the last one ends.
    pub fn edges(self) -> Vec<Time> {
        (0..=u32::from(self.columns))
            .map_while(|column| self.start.plus(self.step.times(column).ok()?).ok())
            .collect()
    }

    /// The moment that each column shows.
    pub fn middles(self) -> Vec<Time> {
        let mut middles = self
            .step
            .over(2)
            .and_then(|half| self.start.plus(half))
            .map(|start| Self { start, ..self }.edges())
            .unwrap_or_default();
        middles.truncate(self.columns.into());
        middles
    }

    /// The column that ends at a time, or has it inside.
    pub fn column_of(self, time: Time) -> Option<u16> {
        let column = time
            .minus(self.start)
            .ok()
            .filter(|&since| since >= Time::ZERO)?
            .over(self.step)
            .ok()?
            .ceil()
            - 1;
        u16::try_from(column.max(0))
            .ok()
            .filter(|&column| column < self.columns)
    }

    pub fn ticks(self, now: Option<Time>) -> Vec<Tick> {
        let end = self.edges().last().copied().unwrap_or(self.start);
        let label_width = end.within(19).len().max(6) as u32 + 4;
        let round = round_ticks(self.start, end, u32::from(self.columns) / label_width)
            .into_iter()
            .map(|time| (time, time.within(19), ("┬", FAINT)));
        round
            .chain(now.map(|now| (now, String::new(), ("▲", ACCENT))))
            .filter_map(|(time, label, glyph)| {
                Some(Tick {
                    column: self.column_of(time)?,
                    label,
                    glyph,
                })
            })
            .collect()
    }
}

/// The lowest and highest of some values.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub low: Time,
    pub high: Time,
}

impl Span {
    pub fn of(values: impl IntoIterator<Item = Time>) -> Option<Self> {
        let single = values.into_iter().map(|value| Self {
            low: value,
            high: value,
        });
        single.reduce(|a, b| Self {
            low: a.low.min(b.low),
            high: a.high.max(b.high),
        })
    }

    /// From 0 at the lowest to 1 at the highest; `None` where those are equal.
    /// The differences are exact, so 10.001 stands apart from 10 at any size.
    pub fn share(self, value: Time) -> Option<f64> {
        let above_low = |value: Time| {
            value
                .minus(self.low)
                .map_or(value.to_f64() - self.low.to_f64(), Exact::to_f64)
        };
        (self.low < self.high).then(|| above_low(value) / above_low(self.high))
    }
}
