//! The phases of a plain line in closed form, node by node from the sources.
//!
//! A node's `closed_form` is a `line_hull` where straight lines will do, and otherwise a maximum of `terms`.
//! Both are a `timeline` made of straight `piece`s. `proof` is the pass that builds them, and finds each
//! queue's `peak`. Where a period is too long to hold, `search` still finds single finish times.

pub mod closed_form;
mod line_hull;
pub mod peak;
mod piece;
mod proof;
mod search;
mod terms;
pub mod timeline;

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::budget::{Budget, PATHS_IN_A_TRACE, Proved, Stop, Watch};
use super::results::Facts;
use crate::error::Result;
use crate::model::{Edge, Model, NodeId, Rule, Timing};
use crate::time::{Cycle, Exact, Overflow, Ticks, Time};
use closed_form::ClosedForm;
use search::ceiling::Ceiling;
use search::paths::PathSearch;

#[derive(Debug)]
pub struct OpenLine {
    model: Model,
    timing: Arc<Timing>,
    first_finishes: Vec<Ticks>,
    forms: Vec<Option<ClosedForm>>,
    /// Made for the first search, which few models ever need.
    ceilings: OnceLock<Result<Vec<Ceiling>, Overflow>>,
}

impl OpenLine {
    /// `intervals` are the nodes' mean ones.
    pub fn prove(
        model: &Model,
        timing: &Arc<Timing>,
        intervals: &[Time],
        watch: &Watch,
    ) -> Result<(Self, Facts)> {
        let count = model.node_count();
        let (first_finishes, forms) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let line = Self {
            model: model.clone(),
            timing: Arc::clone(timing),
            first_finishes,
            forms,
            ceilings: OnceLock::new(),
        };
        proof::Prover::run(line, intervals, watch)
    }

    /// While the proof is under way, nothing is known yet of the latest node.
    pub fn form(&self, node: NodeId) -> Option<&ClosedForm> {
        self.forms.get(node.index())?.as_ref()
    }

    #[cfg(test)]
    pub fn forget(&mut self, node: NodeId) {
        self.forms[node] = None;
    }

    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Proved<Ticks>> {
        if cycle == 0 {
            return self.first_finishes.get(node.index()).copied().map(Ok);
        }
        Some(self.form(node)?.timeline().at(cycle))
    }

    pub fn searched_finish(&self, node: NodeId, cycle: Cycle) -> Proved<Ticks> {
        PathSearch::finish(
            self,
            node,
            cycle,
            &Budget::of(PATHS_IN_A_TRACE, &Watch::default()),
        )
    }

    /// The closed form that `node` has with this rule, from those of its inputs.
    pub fn form_with(
        &self,
        node: NodeId,
        rule: &Rule<Ticks>,
        budget: &Budget,
    ) -> Proved<ClosedForm> {
        let inputs = self
            .model
            .edges(node)
            .map(|(input, edge)| Some((self.form(input)?, edge)));
        ClosedForm::of_node(
            rule,
            &inputs
                .collect::<Option<SmallVec<[_; 2]>>>()
                .ok_or(Stop::PeriodTooLong)?,
            budget,
        )
    }

    /// In the long run, the mean of the phases, as read along `edge`, less their steady slope.
    pub fn offset(&self, node: NodeId, edge: Edge) -> Option<Exact> {
        self.form(node)?
            .offset(edge, &Budget::new(&Watch::default()))
            .ok()
    }
}
