//! Steps a plain line: one with no buffer, stock, loop, cap or pattern.
//!
//! In such a line a node waits only for its inputs. So a batch of cycles takes two passes. The first goes from
//! the roots back to the sources, and finds how far each node must run. The second runs them, sources first.
//!
//! - `cursor`: the recurrence of one node. A cursor is one node at one place in its run.
//! - `plan`: which cursors there are, and which of them reads which.

mod cursor;
mod plan;

use std::ops::Range;
use std::sync::Arc;

use super::replay::{LONGEST_REPLAY, too_far};
use super::window::Window;
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Edge, NodeId};
use crate::time::{Cycle, Ticks};
use cursor::{Source, Upstream};
use plan::{Plan, Skipping};

pub struct PlainStepper {
    analysis: Arc<Analysis>,
    plan: Plan,
    /// Whether every cursor can start at any cycle, with the times before it taken from the analysis.
    can_jump: bool,
    /// How many past cycles each node keeps beyond what the recurrences need.
    history: Cycle,
    /// The first cycle of the roots that has not been run. `None` where the cursors must start afresh.
    next: Option<Cycle>,
    /// For each cursor, the cycles that the batch under way reads from it.
    wanted: Vec<Range<Cycle>>,
}

impl PlainStepper {
    pub fn new(analysis: Arc<Analysis>, roots: &[NodeId], history: Cycle) -> Result<Self> {
        let usual = Skipping::WithClosedForm;
        match Self::planned(Arc::clone(&analysis), roots, history, usual) {
            Ok(stepper) => Ok(stepper),
            Err(_) => Self::planned(analysis, roots, history, Skipping::Anywhere),
        }
    }

    #[cfg(test)]
    pub fn literal(analysis: Arc<Analysis>, roots: &[NodeId]) -> Result<Self> {
        Self::planned(analysis, roots, 0, Skipping::Never)
    }

    fn planned(
        analysis: Arc<Analysis>,
        roots: &[NodeId],
        history: Cycle,
        skipping: Skipping,
    ) -> Result<Self> {
        let plan = Plan::new(&analysis, roots, skipping)?;
        let can_jump = plan
            .cursors
            .iter()
            .all(|cursor| skipping.allows(&analysis, cursor.node));
        Ok(Self {
            wanted: vec![0..0; plan.cursors.len()],
            analysis,
            plan,
            can_jump,
            history,
            next: None,
        })
    }

    pub fn batch(&self) -> Cycle {
        self.plan.batch()
    }

    pub fn run(&mut self, cycles: Range<Cycle>) -> Result<()> {
        // A failure leaves the cursors out of step, so `self.next` stays empty until the end.
        let mut next = match self.next.take() {
            Some(next) if self.steps_on(next, cycles.start) => next,
            _ => {
                let start = if self.can_jump { cycles.start } else { 0 };
                self.restart_at(start);
                start
            }
        };
        if (cycles.start - next).saturating_mul(self.plan.work) > LONGEST_REPLAY {
            return self.ask_analysis(cycles);
        }
        while next < cycles.start {
            let end = cycles.start.min(next + self.batch());
            self.run_batch(next..end)?;
            next = end;
        }
        self.run_batch(cycles.clone())?;
        self.next = Some(cycles.end);
        Ok(())
    }

    pub fn finishes(&self, root: usize, cycles: Range<Cycle>) -> &[Ticks] {
        let cursor = &self.plan.cursors[self.plan.roots[root]];
        cursor.finishes.slice(cycles)
    }

    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Ticks> {
        let stepped = self
            .plan
            .cursors_of(node)
            .find_map(|cursor| cursor.finishes.get(cycle));
        stepped.or_else(|| self.analysis.finish(node, cycle)?.ok())
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        let cursors = self.plan.cursors.iter();
        cursors.map(|cursor| cursor.finishes.capacity()).sum()
    }

    /// Whether the way from cycle `next` to cycle `goal` is to step on, and not to start afresh.
    fn steps_on(&self, next: Cycle, goal: Cycle) -> bool {
        next <= goal && (goal <= next + self.batch() || !self.can_jump)
    }

    /// For cycles that are too far to step to. The analysis searches for the finishes of the roots alone.
    fn ask_analysis(&mut self, cycles: Range<Cycle>) -> Result<()> {
        for &root in &self.plan.roots {
            let node = self.plan.cursors[root].node;
            let mut finishes = Window::starting_at(cycles.start);
            for cycle in cycles.clone() {
                match self.analysis.searched_finish(node, cycle) {
                    Some(finish) => finishes.push(finish?),
                    None => return Err(self.too_far()),
                }
            }
            self.plan.cursors[root].finishes = finishes;
        }
        Ok(())
    }

    /// Empties every cursor, and moves it to the first cycle that this cycle of the roots reads from it.
    fn restart_at(&mut self, cycle: Cycle) {
        self.want_from_roots(cycle..cycle);
        for index in 0..self.wanted.len() {
            // From the start, a node runs all its cycles, even the first ones that its consumers skip.
            let start = if cycle == 0 {
                0
            } else {
                self.wanted[index].start
            };
            self.plan.cursors[index].finishes = Window::starting_at(start);
            self.want_from_inputs(index);
        }
    }

    fn run_batch(&mut self, cycles: Range<Cycle>) -> Result<()> {
        self.want_from_roots(cycles);
        for index in 0..self.wanted.len() {
            self.want_from_inputs(index);
        }
        for index in (0..self.wanted.len()).rev() {
            self.run_cursor(index)?;
        }
        Ok(())
    }

    /// Runs one cursor as far as it is wanted. Those that it reads must have run.
    fn run_cursor(&mut self, index: usize) -> Result<()> {
        let analysis = &*self.analysis;
        let wanted = &self.wanted[index];
        let (downstream, upstream) = self.plan.cursors.split_at_mut(index + 1);
        let cursor = &mut downstream[index];
        if wanted.end <= cursor.next() {
            return Ok(());
        }

        // With m machines, the recurrence looks m cycles back.
        let machines = analysis.timing.rule(cursor.node).kind.machines();
        let oldest_own = cursor.next() - self.history.max(machines.into());
        cursor.finishes.forget_before(wanted.start.min(oldest_own));

        let upstream = Upstream {
            first_index: index + 1,
            cursors: upstream,
            analysis,
        };
        cursor
            .run_until(wanted.end, &upstream)
            .map_err(analysis.model.blame(cursor.node))
    }

    /// Wants these cycles from each root, and so far nothing from any other cursor.
    fn want_from_roots(&mut self, cycles: Range<Cycle>) {
        self.wanted.fill(Range {
            start: Cycle::MAX,
            end: 0,
        });
        for &root in &self.plan.roots {
            self.wanted[root] = cycles.clone();
        }
    }

    /// Widens what is wanted from the inputs of one cursor to all that it will read.
    fn want_from_inputs(&mut self, index: usize) {
        let cursor = &self.plan.cursors[index];
        let next = cursor.next();
        let end = self.wanted[index].end;
        for input in &cursor.inputs {
            let Source::Cursor(source) = input.source else {
                continue;
            };
            let oldest = match input.edge {
                Edge::Direct => next,
                edge => (edge.needed_for(next.saturating_add(1)) - 1).max(0),
            };
            let wanted = &mut self.wanted[source];
            wanted.start = wanted.start.min(oldest);
            if end > next {
                wanted.end = wanted.end.max(input.edge.needed_for(end));
            }
        }
    }

    /// Blames the first node that has no closed form.
    fn too_far(&self) -> Error {
        let mut in_flow_order = self.plan.cursors.iter().rev().map(|cursor| cursor.node);
        let unproved = in_flow_order
            .find(|&node| !self.analysis.has_closed_form(node))
            .unwrap_or_default();
        too_far(LONGEST_REPLAY / self.plan.work).on_node(self.analysis.model.name(unproved))
    }
}
