//! The exact finish times of a plain line, in closed form.
//!
//! In a plain line a node waits only for its inputs, so the nodes can be taken one by one from the sources on. A
//! node's *closed form* gives the finish time of any of its cycles, and is built from the closed forms of its inputs.
//!
//! - `proof`: the pass over all nodes.
//! - `closed_form`: the finish times of one node, in one of the next two shapes.
//! - `envelope`: the cheap shape, a maximum of straight lines.
//! - `terms`: the general shape, a maximum of periodic sequences.
//! - `timeline`: the questions that both shapes answer.
//! - `piece`: linear segments of times, which let a computation take many cycles in one step.
//! - `arithmetic`: checked sums and products.
//! - `peak`: the most items that a queue ever holds.
//! - `search`: finds single finish times of a node whose period is too long for a closed form.

mod arithmetic;
mod closed_form;
mod envelope;
pub mod peak;
mod piece;
mod proof;
mod search;
mod terms;
mod timeline;

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::budget::{Budget, Proved, Stop};
use super::results::Facts;
use super::watch::Watch;
use crate::error::Result;
use crate::model::{Edge, Inlet, Model, Moment, NodeId, Rule, Timing};
use crate::time::{Cycle, Exact, Overflow, Ticks, Time};
use closed_form::ClosedForm;
use peak::Ends;
use search::ceiling::Ceiling;
use search::paths::{MOST_PATHS_IN_A_SEARCH, search_finish};

#[derive(Debug)]
pub struct OpenLine {
    model: Model,
    timing: Arc<Timing>,
    /// This list and `forms` have an entry for each node that the proof has reached.
    first_finishes: Vec<Ticks>,
    forms: Vec<Option<ClosedForm>>,
    /// Upper bounds on each node's finish times. They are made for the first search, which few models ever need.
    ceilings: OnceLock<Result<Vec<Ceiling>, Overflow>>,
}

impl OpenLine {
    /// `intervals` has the mean interval of each node.
    pub fn prove(
        model: &Model,
        timing: &Arc<Timing>,
        intervals: &[Time],
        watch: &Watch,
    ) -> Result<(Self, Facts)> {
        let empty = Self {
            model: model.clone(),
            timing: Arc::clone(timing),
            first_finishes: Vec::with_capacity(model.node_count()),
            forms: Vec::with_capacity(model.node_count()),
            ceilings: OnceLock::new(),
        };
        proof::prove(empty, intervals, watch)
    }

    /// `None` if the node's period is too long to hold, or the proof has not reached it yet.
    pub fn form(&self, node: NodeId) -> Option<&ClosedForm> {
        self.forms.get(node.index())?.as_ref()
    }

    #[cfg(test)]
    pub fn forget(&mut self, node: NodeId) {
        self.forms[node] = None;
    }

    /// The closed form that `node` would have with this rule, built from the closed forms of its inputs.
    pub fn form_with(
        &self,
        node: NodeId,
        rule: &Rule<Ticks>,
        budget: &Budget,
    ) -> Proved<ClosedForm> {
        let mut inputs = SmallVec::<[_; 2]>::new();
        for (input, edge) in self.model.edges(node) {
            let form = self.form(input).ok_or(Stop::PeriodTooLong)?;
            inputs.push((form, edge));
        }
        ClosedForm::of_node(rule, &inputs, budget)
    }

    /// `None` without a closed form, except for cycle 0.
    fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Proved<Ticks>> {
        if cycle == 0 {
            return self.first_finishes.get(node.index()).copied().map(Ok);
        }
        Some(self.form(node)?.timeline().at(cycle))
    }

    /// `None` without a closed form, except for cycle 0. In a plain line, an item leaves as soon as it is finished.
    pub fn time_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Option<Proved<Ticks>> {
        let finish = self.finish(node, cycle)?;
        if moment == Moment::Start {
            return Some(finish.map(|finish| finish - self.timing.duration(node, cycle)));
        }
        Some(finish)
    }

    /// A finish time by a search, which needs no closed form but may give up.
    pub fn searched_finish(&self, node: NodeId, cycle: Cycle) -> Proved<Ticks> {
        let watch = Watch::default();
        let budget = Budget::of(MOST_PATHS_IN_A_SEARCH, &watch);
        search_finish(self, node, cycle, &budget)
    }

    /// How many cycles have reached this moment by `time`.
    /// The outer `None` means that there is no closed form, and the inner one that endlessly many have.
    pub fn count_by(
        &self,
        node: NodeId,
        moment: Moment,
        time: Ticks,
    ) -> Option<Proved<Option<Cycle>>> {
        let finishes = self.form(node)?.timeline();
        if moment != Moment::Start {
            return Some(finishes.count_through(time));
        }
        let usual_duration = self.timing.duration(node, 1);
        let started = finishes.count_through(time.saturating_add(usual_duration));
        // With a set-up, cycle 0 starts more than the usual time before it finishes.
        let first_start = self.first_finishes[node] - self.timing.duration(node, 0);
        if started == Ok(Some(0)) && first_start <= time {
            return Some(Ok(Some(1)));
        }
        Some(started)
    }

    /// In the long run, the times of a moment scatter around a straight line. This is its time at cycle 0, in ticks.
    pub fn intercept(&self, node: NodeId, moment: Moment) -> Option<Exact> {
        self.intercept_along(node, moment, Edge::Direct)
    }

    /// As [`Self::intercept`], with the cycles renumbered as `edge` reads them.
    fn intercept_along(&self, node: NodeId, moment: Moment, edge: Edge) -> Option<Exact> {
        let watch = Watch::default();
        let of_finishes = self
            .form(node)?
            .intercept(edge, &Budget::new(&watch))
            .ok()?;
        if moment == Moment::Start {
            let working_time = Exact::whole(self.timing.rule(node).kind.time());
            return of_finishes.minus(working_time).ok();
        }
        Some(of_finishes)
    }

    /// The mean length of a queue that does not grow. By Little's law, it is the mean wait over the mean time between
    /// two arrivals.
    pub fn mean_queue(&self, inlet: Inlet, producer_interval: Time) -> Option<Exact> {
        let (producer, edge) = self.model.edges(inlet.node).nth(inlet.position)?;
        let ends = Ends::of(&self.timing.rule(inlet.node).kind, edge);
        let arrives = self.intercept_along(producer, Moment::Finish, ends.arrive)?;
        let leaves = self.intercept_along(inlet.node, Moment::Start, ends.leave)?;
        let ticks_waited = leaves.minus(arrives).ok()?;
        let ticks_per_unit = Exact::whole(self.timing.scale.ticks_per_unit());
        let spacing = producer_interval.times(ends.arrive.demand()).ok()?;
        ticks_waited.over(spacing.times(ticks_per_unit).ok()?).ok()
    }
}
