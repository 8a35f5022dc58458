//! The pass from the sources to the final node that finds every closed form, regime and queue of a plain line.
//!
//! A closed form stores finish times as *runs*. A run is a linear segment: cycles in a row whose finish times rise
//! by a constant step. Memory is counted in runs.
//!
//! A node whose period is too long to hold gets no closed form, and the pass goes on. The node's first finish must
//! still be found, and there are two ways:
//! - A *prefix* is a closed form that is right for the first cycles only. It works however irregular the intervals
//!   between finishes are, but only if the cycles that are needed fit in memory.
//! - A search for the longest path works for any number of cycles, but only if the finish times stay close to a few
//!   straight lines.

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
/// Past this many runs, no further closed form is made.
const MOST_RUNS_AT_ONCE: usize = 5_500_000;
/// Prefixes may take more memory, since without them the analysis may fail altogether.
const MOST_RUNS_WITH_PREFIXES: usize = 3 * MOST_RUNS_AT_ONCE / 2;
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
        prefixes: Vec::new(),
        prefix_lengths: Vec::new(),
        runs_held: 0,
        budget: Budget::new(watch),
        prefix_budget: Budget::new(watch),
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
    /// `line` and `facts` hold the results for the nodes that are done.
    line: OpenLine,
    facts: Facts,
    /// The prefix of each node that has one. The list is empty until the first prefix is wanted.
    prefixes: Vec<Option<ClosedForm>>,
    /// For each node, how many cycles its prefix must cover. The list is filled together with `prefixes`.
    prefix_lengths: Vec<Cycle>,
    /// The runs in all closed forms and prefixes.
    runs_held: usize,
    /// Each method has a budget of its own, so that the fallbacks still work when `budget` is used up.
    budget: Budget<'a>,
    prefix_budget: Budget<'a>,
    search_budget: Budget<'a>,
}

impl Prover<'_> {
    fn add_node(&mut self, node: NodeId) -> Result<()> {
        self.budget.check_not_cancelled()?;
        let regime = match self.closed_form(node) {
            Ok(form) => self.add_closed_form(form)?,
            Err(stop) => {
                self.add_without_closed_form(node)?;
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

    /// Adds a node of which only the first finish can be found: from a prefix, or else by a search.
    fn add_without_closed_form(&mut self, node: NodeId) -> Proved<()> {
        let first_finish = match self.add_prefix(node) {
            Ok(finish) => finish,
            Err(_) => search_finish(&self.line, node, 0, &self.search_budget)?,
        };
        self.line.first_finishes.push(first_finish);
        self.line.forms.push(None);
        Ok(())
    }

    /// Records the regime. An unknown regime also counts as a gap, unless an input's regime is unknown too.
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

    /// Builds the node's prefix, and returns its first finish.
    ///
    /// Each input is *frozen* after the cycles that the prefix needs: all later cycles repeat the last needed finish
    /// time. A frozen input has no long period, so the node's rule can be applied to it.
    fn add_prefix(&mut self, node: NodeId) -> Proved<Ticks> {
        let model = self.model;
        if self.prefixes.is_empty() {
            self.prefixes = vec![None; model.node_count()];
            self.prefix_lengths = cycles_needed_for_first_finishes(model);
        }
        let length = self.prefix_lengths[node];
        let budget = &self.prefix_budget;
        let mut frozen_inputs = Vec::new();
        for (input, edge) in model.edges(node) {
            let known = self.line.form(input).or(self.prefixes[input].as_ref());
            let terms = known.ok_or(Stop::OutOfBudget)?.as_terms(budget)?;
            frozen_inputs.push((terms.frozen_after(edge.needed_for(length), budget)?, edge));
        }
        let inputs: Vec<(&TermSet, Edge)> = frozen_inputs
            .iter()
            .map(|(terms, edge)| (terms, *edge))
            .collect();
        let finishes = TermSet::of_node(self.line.timing.rule(node), &inputs, budget)?;
        let prefix = finishes.frozen_after(length, budget)?;
        if self.runs_held + prefix.runs_held() > MOST_RUNS_WITH_PREFIXES {
            return Err(Stop::OutOfBudget);
        }
        let first_finish = prefix.at(0);
        self.runs_held += prefix.runs_held();
        self.prefixes[node] = Some(ClosedForm::Terms(prefix));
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
        let consumer_has_regime = self.facts.regimes[consumer].is_some();
        if !consumer_has_regime {
            return None;
        }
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

    /// For each input whose last consumer is `node`, drops its prefix, or its closed form if memory is short.
    fn free_inputs(&mut self, node: NodeId) {
        for &input in self.model.inputs(node) {
            if self.model.consumers(input).last() != Some(&node) {
                continue;
            }
            let mut freed = self.prefixes.get_mut(input.index()).and_then(Option::take);
            if freed.is_none() && self.runs_held > MOST_RUNS_KEPT {
                freed = self.line.forms[input].take();
            }
            if let Some(form) = freed {
                self.runs_held -= form.runs_held();
            }
        }
    }
}

/// For each node, how many of its cycles must run before every node of the line has finished its first cycle.
fn cycles_needed_for_first_finishes(model: &Model) -> Vec<Cycle> {
    let one_cycle_each = vec![1; model.node_count()];
    model.with_needs(one_cycle_each)
}
