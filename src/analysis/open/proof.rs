//! The pass from the sources to the final node that proves everything.

use super::OpenLine;
use super::closed_form::ClosedForm;
use super::peak::Ends;
use super::search::paths::PathSearch;
use super::terms::term_set::TermSet;
use super::timeline::Timeline;
use crate::analysis::budget::{Budget, PATHS_IN_ALL, Proved, Stop, Watch};
use crate::analysis::results::{Facts, Peak, Queue};
use crate::error::Result;
use crate::model::{Edge, Inlet, Model, NodeId};
use crate::time::{Cycle, Overflow, Ticks, Time};

/// Past this many runs in memory, closed forms are dropped once their consumers are done.
const RUNS_KEPT: usize = 3_000_000;
/// Past this many, no further closed form is made.
const RUNS_AT_ONCE: usize = 5_500_000;

pub struct Prover<'a> {
    done: OpenLine,
    facts: Facts,
    intervals: &'a [Time],
    budget: Budget<'a>,
    /// For nodes with no closed form: their first cycles, as far as any node's `f0` needs them.
    openings: Vec<Option<ClosedForm>>,
    opening_lengths: Vec<Cycle>,
    opening_budget: Budget<'a>,
    trace_budget: Budget<'a>,
    runs_held: usize,
}

impl<'a> Prover<'a> {
    pub fn run(
        done: OpenLine,
        intervals: &'a [Time],
        watch: &'a Watch,
    ) -> Result<(OpenLine, Facts)> {
        let (model, count) = (&done.model.clone(), done.model.node_count());
        let mut prover = Self {
            done,
            facts: Facts::default(),
            intervals,
            budget: Budget::new(watch),
            openings: Vec::new(),
            opening_lengths: Vec::new(),
            opening_budget: Budget::new(watch),
            trace_budget: Budget::of(PATHS_IN_ALL, watch),
            runs_held: 0,
        };
        for node in model.nodes() {
            watch.report(node.index() as i128, count as i128);
            prover.prove(model, node).map_err(model.blame(node))?;
            prover.forget_inputs(model, node);
        }
        let first_finishes = prover.done.first_finishes.clone();
        Ok((
            prover.done,
            Facts {
                first_finishes,
                ..prover.facts
            },
        ))
    }

    fn prove(&mut self, model: &Model, node: NodeId) -> Result<()> {
        // Even a node that costs no pieces must notice that the work is called off.
        self.budget.spend(0)?;
        let form = self.closed_form(node);
        let regime = form
            .as_ref()
            .map_err(|&stop| stop)
            .and_then(|form| form.regime(self.done.timing.scale, &self.budget));
        let first_finish = match &form {
            Ok(form) => form.timeline().at(0),
            // An opening copes with any unevenness, but only over so many cycles. A trace is the other way round.
            Err(_) => self
                .opening(model, node)
                .or_else(|_| PathSearch::finish(&self.done, node, 0, &self.trace_budget)),
        };
        self.done.first_finishes.push(first_finish?);
        match regime {
            Err(stop @ Stop::Cancelled) => return Err(stop.into()),
            Err(stop @ Stop::Overflow) if form.is_ok() => return Err(stop.into()),
            Err(stop)
                if model
                    .inputs(node)
                    .iter()
                    .all(|&input| self.facts.regimes[input].is_some()) =>
            {
                self.facts.gaps.push((node, stop));
            }
            _ => {}
        }
        self.facts.regimes.push(regime.ok());
        self.runs_held += form.as_ref().map_or(0, ClosedForm::weight);
        self.done.forms.push(form.ok());
        for (inlet, (input, edge)) in model.inlets(node).zip(model.edges(node)) {
            let queue = self.queue(input, edge, inlet)?;
            self.facts.queues.push(queue);
        }
        Ok(())
    }

    fn closed_form(&self, node: NodeId) -> Proved<ClosedForm> {
        let form = self
            .done
            .form_with(node, self.done.timing.rule(node), &self.budget)?;
        if self.runs_held + form.weight() > RUNS_AT_ONCE {
            Err(Stop::OutOfBudget)
        } else {
            Ok(form)
        }
    }

    /// The same rules on inputs that stop after the cycles that matter. Returns `f0`.
    fn opening(&mut self, model: &Model, node: NodeId) -> Proved<Ticks> {
        if self.openings.is_empty() {
            self.openings = vec![None; model.node_count()];
            self.opening_lengths = model.with_needs(vec![1; model.node_count()]);
        }
        let (length, budget) = (self.opening_lengths[node], &self.opening_budget);
        let mut inputs = Vec::new();
        for (input, edge) in model.edges(node) {
            let known = self.done.forms[input]
                .as_ref()
                .or(self.openings[input].as_ref())
                .ok_or(Stop::OutOfBudget)?;
            inputs.push((
                known
                    .as_terms(budget)?
                    .frozen_after(edge.needed_for(length), budget)?,
                edge,
            ));
        }
        let inputs: Vec<_> = inputs
            .iter()
            .map(|(phases, edge)| (phases, *edge))
            .collect();
        let opening = TermSet::of_node(self.done.timing.rule(node), &inputs, budget)?
            .frozen_after(length, budget)?;
        if self.runs_held + opening.weight() > 3 * RUNS_AT_ONCE / 2 {
            return Err(Stop::OutOfBudget);
        }
        self.runs_held += opening.weight();
        let first_finish = opening.at(0);
        self.openings[node] = Some(ClosedForm::Terms(opening));
        first_finish
    }

    fn queue(&self, from: NodeId, edge: Edge, inlet: Inlet) -> Result<Queue, Overflow> {
        let (done, to, regimes) = (&self.done, inlet.node, &self.facts.regimes);
        let rule = done.timing.rule(to);
        let ends = Ends::of(&rule.kind, edge);
        let peak = || {
            let likely = regimes[to]
                .and(regimes[from])
                .map(|regime| ends.arrive.enough_for(regime.ks))?;
            done.form(to)?
                .peak(
                    done.form(from)?,
                    rule,
                    done.model.inputs(to).len() == 1,
                    (ends, likely),
                    &self.budget,
                )
                .ok()
        };
        let spacing = ends.spacing(self.intervals[from.index()], self.intervals[to.index()])?;
        Queue::of(&done.model, inlet, spacing, || {
            peak().unwrap_or(Peak::Unknown)
        })
    }

    fn forget_inputs(&mut self, model: &Model, node: NodeId) {
        for &input in model
            .inputs(node)
            .iter()
            .filter(|&&input| model.consumers(input).last() == Some(&node))
        {
            let mut forgotten = self.openings.get_mut(input.index()).and_then(Option::take);
            if self.runs_held > RUNS_KEPT {
                forgotten = forgotten.or(self.done.forms[input].take());
            }
            self.runs_held -= forgotten.map_or(0, |form| form.weight());
        }
    }
}
