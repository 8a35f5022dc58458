//! What all panes look at: one run of one model, one selected node, and one moment.

use std::ops::Range;

use ratatui::style::Style;

use super::time_axis::TimeAxis;
use crate::analysis::Regime;
use crate::design::{Line, Linearization, Method};
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::time::{Cycle, Time};
use crate::tui::app::state::{Position, State};
use crate::tui::look::{self, ACCENT};
use crate::tui::work::{Results, Solution, Trace};

/// How many cycles of the start, of the transient and of a period are looked at to fix a scale.
const SAMPLES: Cycle = 24;

#[derive(Clone, Copy)]
pub struct Viewpoint<'a> {
    pub state: &'a State,
    pub results: &'a Results,
    pub trace: &'a dyn Trace,
    pub position: &'a Position,
    pub selected: NodeId,
    /// The time on the clock, if the trace knows it.
    pub now: Option<Time>,
}

/// The run that charts show beside the one on the screen, for comparison.
#[derive(Clone, Copy)]
pub enum Reference<'a> {
    /// Beside a random run.
    Exact(&'a dyn Solution),
    /// Beside the linearized model.
    Original(&'a Results),
    /// Beside the original. `None` if the chosen method does not work on it.
    Linearized(Option<&'a Linearization>),
}

impl Reference<'_> {
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact(_) => "exact",
            Self::Original(_) => "original",
            Self::Linearized(_) => "linearized",
        }
    }

    pub fn finish(self, node: NodeId, cycle: Cycle) -> Option<Time> {
        match self {
            Self::Exact(solution) => solution.finish(node, cycle),
            Self::Original(results) => results.original.finish(results.original_node(node), cycle),
            Self::Linearized(after) => line_of(after?, node)?.finish(cycle).ok(),
        }
    }

    pub fn finished_by(self, node: NodeId, time: Time) -> Option<Cycle> {
        match self {
            Self::Exact(solution) => solution.finished_by(node, time),
            Self::Original(results) => results
                .original
                .finished_by(results.original_node(node), time),
            Self::Linearized(after) => line_of(after?, node)?.finished_by(time).ok()?,
        }
    }
}

/// The phases of a node after linearization. A node of a plant whose cycles come to an end has none.
pub fn line_of(after: &Linearization, node: NodeId) -> Option<Line> {
    if after.without_beat.contains(&node) {
        return None;
    }
    Some(after.lines[node])
}

impl<'a> Viewpoint<'a> {
    /// `None` until there are results to look at.
    pub fn of(state: &'a State) -> Option<Self> {
        let results = state.analysis.results.as_deref()?;
        let position = state.playback.position.as_ref()?;
        let trace = &*results.trace;
        let now = position
            .clock
            .or_else(|| trace.finish(position.leader, position.cycle));
        Some(Self {
            state,
            results,
            trace,
            position,
            selected: state.selection()?,
            now,
        })
    }

    pub fn model(self) -> &'a Model {
        self.results.model()
    }

    pub fn is_random(self) -> bool {
        self.results.is_random()
    }

    /// How many cycles the node has done.
    pub fn done(self, node: NodeId) -> Cycle {
        self.position.done[node]
    }

    pub fn has_passed(self, time: Time) -> bool {
        self.now.is_some_and(|now| time <= now)
    }

    /// The method whose linearization runs, or else the one that the user has chosen.
    pub fn method(self) -> Method {
        let running = self.results.linearized;
        running.unwrap_or(self.state.usable_method())
    }

    pub fn linearization(self) -> Result<&'a Linearization> {
        self.results.linearization(self.method())
    }

    pub fn reference(self) -> Reference<'a> {
        if self.is_random() {
            Reference::Exact(&*self.results.shown)
        } else if self.results.linearized.is_some() {
            Reference::Original(self.results)
        } else {
            Reference::Linearized(self.linearization().ok())
        }
    }

    /// Once a random model has been simulated, its bottlenecks are the nodes whose speed matters most.
    pub fn is_bottleneck(self, node: NodeId) -> bool {
        match self.state.long_run() {
            Some(simulated) => simulated.bottlenecks.contains(&node),
            None => self.results.shown.is_bottleneck(node),
        }
    }

    /// The ring that limits the output, if one does. In a random run no single ring does.
    pub fn limiting_ring(self) -> &'a [NodeId] {
        if self.is_random() {
            return &[];
        }
        self.results.shown.limiting_ring()
    }

    /// A random run never repeats, so it has none.
    pub fn regime(self, node: NodeId) -> Option<Regime> {
        if self.is_random() {
            return None;
        }
        self.results.shown.regime(node)
    }

    /// The colour that tells whether a cycle is transient or stationary.
    pub fn style_at(self, node: NodeId, cycle: Cycle) -> Style {
        if self.is_random() {
            return ACCENT;
        }
        look::of_regime(self.regime(node).is_some_and(|regime| cycle >= regime.ks))
    }

    /// Some cycles from the start, the transient and one period of the original model. A scale that covers them
    /// stays as it is while the user steps, or switches between that model and the linearized one.
    pub fn landmarks(self, node: NodeId) -> Vec<Cycle> {
        let regime = self
            .results
            .original
            .regime(self.results.original_node(node));
        let ks = regime.map_or(0, |regime| regime.ks);
        let period = regime.map_or(1, |regime| regime.period);
        let mut cycles: Vec<Cycle> = (0..SAMPLES.min(ks)).collect();
        if ks > SAMPLES {
            cycles.extend((1..SAMPLES).map(|part| ks / SAMPLES * part));
        }
        cycles.extend(ks..=ks + period.min(SAMPLES));
        cycles.push(ks + period);
        cycles
    }

    /// Enough cycles to show the transient of the original model and two periods after it.
    pub fn cycles_of_interest(self, node: NodeId) -> Cycle {
        match self.results.original.regime(node) {
            Some(regime) => regime.ks + 2 * regime.period + 2,
            None => Cycle::MAX,
        }
    }

    /// `count` cycles around the node's latest. They move half a page at a time, so most steps redraw little.
    pub fn page(self, node: NodeId, count: Cycle) -> Range<Cycle> {
        let half = (count / 2).max(1);
        let overrun = self.done(node) - count;
        let start = if overrun > 0 {
            ((overrun - 1) / half + 1) * half
        } else {
            0
        };
        start..start.saturating_add(count)
    }

    /// The stretch of time around now, on which one interval of the original model takes `columns_per_item`.
    pub fn time_axis(self, columns_per_item: u32, columns: u16) -> Option<TimeAxis> {
        let now = self.now?;
        let leader = self.position.leader;
        let original = &self.results.original;
        let item_time = [original.interval(leader), original.first_finish(leader)]
            .into_iter()
            .flatten()
            .find(|time| !time.is_zero())
            .unwrap_or(Time::ONE);
        let step = item_time.over(columns_per_item).ok()?;

        // The linearized model keeps the axis of the original where it can, so that switching moves only the bars.
        if let Reference::Original(_) = self.reference()
            && let Some(time) = original.finish(leader, self.position.cycle)
            && let Ok(axis) = TimeAxis::around(time, step, columns)
            && axis.column_of(now).is_some()
        {
            return Some(axis);
        }
        TimeAxis::around(now, step, columns).ok()
    }
}
