//! The pass from the sources to the final node that finds every closed form, regime and queue of a plain line.
//!
//! A node whose period is too long to hold gets no closed form, and the pass goes on. Its first finish must still be
//! found, and there are two ways. An *opening* is a closed form that is right for the first cycles only: it copes
//! with any unevenness, but only over so many cycles. A search for the longest path copes with any number of cycles,
//! but only with so much unevenness.

use super::OpenLine;
use super::closed_form::ClosedForm;
use super::peak::{BalancedQueue, Ends};
use super::search::paths::{MOST_PATHS_IN_A_SEARCH, search_finish};
use super::terms::term_set::TermSet;
use super::timeline::Timeline;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::results::{Facts, Peak, Queue, Regime};
use crate::analysis::watch::Watch;
use crate::error::Result;
use crate::model::{Edge, Inlet, Model, NodeId};
use crate::time::{Cycle, Overflow, Ticks, Time};

/// Past this many runs in memory, a closed form is dropped as soon as all of its consumers are done.
const MOST_RUNS_KEPT: usize = 3_000_000;
/// Past this many, no further closed form is made.
const MOST_RUNS_AT_ONCE: usize = 5_500_000;
/// Openings may go further, since without them the analysis may fail altogether.
const MOST_RUNS_WITH_OPENINGS: usize = 3 * MOST_RUNS_AT_ONCE / 2;
/// The most paths that the searches for the first finishes of all nodes may weigh together.
const MOST_PATHS_IN_ALL: u64 = 4 * MOST_PATHS_IN_A_SEARCH;

/// Fills in an empty `line`. `intervals` has the mean interval of each node.
pub fn prove(line: OpenLine, intervals: &[Time], watch: &Watch) -> Result<(OpenLine, Facts)> {
    let model = line.model.clone();
    let mut prover = Prover {
        model: &model,
        intervals,
        line,
        facts: Facts::default(),
        openings: Vec::new(),
        opening_lengths: Vec::new(),
        runs_held: 0,
        budget: Budget::new(watch),
        opening_budget: Budget::new(watch),
        search_budget: Budget::of(MOST_PATHS_IN_ALL, watch),
    };
    for node in model.nodes() {
        watch.report(node.index() as i128, model.node_count() as i128);
        prover.add_node(node).map_err(model.blame(node))?;
        prover.free_inputs(node);
    }
    prover.facts.first_finishes = prover.line.first_finishes.clone();
    Ok((prover.line, prover.facts))
}

struct Prover<'a> {
    model: &'a Model,
    intervals: &'a [Time],
    /// These two hold the nodes that are done.
    line: OpenLine,
    facts: Facts,
    /// For each node, its opening, and how many of its cycles the first finishes of all nodes need.
    /// Both are empty until the first opening is wanted.
    openings: Vec<Option<ClosedForm>>,
    opening_lengths: Vec<Cycle>,
    /// The memory of all closed forms and openings.
    runs_held: usize,
    /// Each method has a budget of its own, so that the fallbacks still work when the first is used up.
    budget: Budget<'a>,
    opening_budget: Budget<'a>,
    search_budget: Budget<'a>,
}

impl Prover<'_> {
    fn add_node(&mut self, node: NodeId) -> Result<()> {
        self.budget.check_not_cancelled()?;
        let regime = match self.closed_form(node) {
            Ok(form) => self.add_closed_form(form)?,
            Err(stop) => {
                self.add_first_finish_alone(node)?;
                Err(stop)
            }
        };
        self.add_regime(node, regime)?;
        let model = self.model;
        for (inlet, (producer, edge)) in model.inlets(node).zip(model.edges(node)) {
            let queue = self.queue(producer, edge, inlet)?;
            self.facts.queues.push(queue);
        }
        Ok(())
    }

    fn closed_form(&self, node: NodeId) -> Proved<ClosedForm> {
        let rule = self.line.timing.rule(node);
        let form = self.line.form_with(node, rule, &self.budget)?;
        if self.runs_held + form.runs_held() > MOST_RUNS_AT_ONCE {
            return Err(Stop::OutOfBudget);
        }
        Ok(form)
    }

    /// Returns the node's regime, or the reason why it stays unknown. The outer error ends the analysis.
    fn add_closed_form(&mut self, form: ClosedForm) -> Result<Proved<Regime>> {
        let regime = form.regime(self.line.timing.scale, &self.budget);
        if regime == Err(Stop::Overflow) {
            return Err(Overflow.into());
        }
        self.line.first_finishes.push(form.timeline().at(0)?);
        self.runs_held += form.runs_held();
        self.line.forms.push(Some(form));
        Ok(regime)
    }

    fn add_first_finish_alone(&mut self, node: NodeId) -> Proved<()> {
        let first_finish = match self.add_opening(node) {
            Ok(finish) => finish,
            Err(_) => search_finish(&self.line, node, 0, &self.search_budget)?,
        };
        self.line.first_finishes.push(first_finish);
        self.line.forms.push(None);
        Ok(())
    }

    fn add_regime(&mut self, node: NodeId, regime: Proved<Regime>) -> Proved<()> {
        if let Err(stop) = regime {
            if stop == Stop::Cancelled {
                return Err(stop);
            }
            let inputs = self.model.inputs(node);
            let is_inherited = inputs
                .iter()
                .any(|&input| self.facts.regimes[input].is_none());
            if !is_inherited {
                self.facts.gaps.push((node, stop));
            }
        }
        self.facts.regimes.push(regime.ok());
        Ok(())
    }

    /// Applies the node's rule to inputs that stand still after the cycles that matter. Returns the first finish.
    fn add_opening(&mut self, node: NodeId) -> Proved<Ticks> {
        let model = self.model;
        if self.openings.is_empty() {
            self.openings = vec![None; model.node_count()];
            self.opening_lengths = model.with_needs(vec![1; model.node_count()]);
        }
        let length = self.opening_lengths[node];
        let budget = &self.opening_budget;
        let mut frozen_inputs = Vec::new();
        for (input, edge) in model.edges(node) {
            let known = self.line.form(input).or(self.openings[input].as_ref());
            let terms = known.ok_or(Stop::OutOfBudget)?.as_terms(budget)?;
            frozen_inputs.push((terms.frozen_after(edge.needed_for(length), budget)?, edge));
        }
        let inputs: Vec<(&TermSet, Edge)> = frozen_inputs
            .iter()
            .map(|(terms, edge)| (terms, *edge))
            .collect();
        let finishes = TermSet::of_node(self.line.timing.rule(node), &inputs, budget)?;
        let opening = finishes.frozen_after(length, budget)?;
        if self.runs_held + opening.runs_held() > MOST_RUNS_WITH_OPENINGS {
            return Err(Stop::OutOfBudget);
        }
        let first_finish = opening.at(0);
        self.runs_held += opening.runs_held();
        self.openings[node] = Some(ClosedForm::Terms(opening));
        first_finish
    }

    fn queue(&self, producer: NodeId, edge: Edge, inlet: Inlet) -> Result<Queue, Overflow> {
        let consumer = inlet.node;
        let ends = Ends::of(&self.line.timing.rule(consumer).kind, edge);
        let spacing = ends.spacing(
            self.intervals[producer.index()],
            self.intervals[consumer.index()],
        )?;
        Queue::of(self.model, inlet, spacing, || {
            match self.balanced_queue(producer, consumer, ends) {
                Some(queue) => queue.peak(&self.budget),
                None => Ok(Peak::Unknown),
            }
        })
    }

    /// `None` unless the regimes and closed forms of both nodes are known.
    fn balanced_queue(
        &self,
        producer: NodeId,
        consumer: NodeId,
        ends: Ends,
    ) -> Option<BalancedQueue<'_>> {
        self.facts.regimes[consumer]?;
        let producer_settles = self.facts.regimes[producer]?.ks;
        Some(BalancedQueue {
            producer: self.line.form(producer)?,
            consumer: self.line.form(consumer)?,
            rule: self.line.timing.rule(consumer),
            is_sole_input: self.model.inputs(consumer).len() == 1,
            ends,
            likely_item: ends.arrive.enough_for(producer_settles),
        })
    }

    /// For each input whose last consumer is `node`, drops its opening, or its closed form if memory is short.
    fn free_inputs(&mut self, node: NodeId) {
        for &input in self.model.inputs(node) {
            if self.model.consumers(input).last() != Some(&node) {
                continue;
            }
            let mut freed = self.openings.get_mut(input.index()).and_then(Option::take);
            if freed.is_none() && self.runs_held > MOST_RUNS_KEPT {
                freed = self.line.forms[input].take();
            }
            if let Some(form) = freed {
                self.runs_held -= form.runs_held();
            }
        }
    }
}
