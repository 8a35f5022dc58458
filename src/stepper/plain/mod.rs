//! The recurrences of a plain line: a `plan` of which `cursor` runs which node, each in batches.

mod cursor;
mod plan;

use std::ops::Range;
use std::sync::Arc;

use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Edge, Kind, NodeId};
use crate::time::{Cycle, Ticks};
use cursor::{Source, Upstream};
use plan::{Plan, Skipping};

/// With no closed form, a jump replays from cycle 0: at most this many cycles of all nodes together.
pub const LONGEST_REPLAY: Cycle = 100_000_000;

pub struct PlainStepper {
    analysis: Arc<Analysis>,
    plan: Plan,
    can_jump: bool,
    /// How many past cycles each node keeps beyond what the recurrences need.
    history: Cycle,
    /// The first cycle of the roots not yet run; `None` at first, and where the cursors are out of step.
    next: Option<Cycle>,
    /// For each cursor: the oldest cycle still wanted, and the end of those wanted now.
    wanted: Vec<Range<Cycle>>,
}

impl PlainStepper {
    pub fn new(analysis: Arc<Analysis>, roots: &[NodeId], history: Cycle) -> Result<Self> {
        Self::planned(
            Arc::clone(&analysis),
            roots,
            history,
            Skipping::WithClosedForm,
        )
        .or_else(|_| Self::planned(analysis, roots, history, Skipping::Anywhere))
    }

    /// A stepper that never reads a closed form, to hold the two against each other.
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

    /// The most cycles to ask of [`Self::run`] at a time.
    pub fn batch(&self) -> Cycle {
        self.plan.batch()
    }

    /// Runs these cycles of the roots: onward from the last call, back, or far ahead.
    pub fn run(&mut self, cycles: Range<Cycle>) -> Result<()> {
        let mut next = match self.next.take() {
            Some(next) if (next..=next + self.batch()).contains(&cycles.start) => next,
            Some(next) if next < cycles.start && !self.can_jump => next,
            _ => self.restart_at(if self.can_jump { cycles.start } else { 0 }),
        };
        if (cycles.start - next).saturating_mul(self.plan.work) > LONGEST_REPLAY {
            return self.recall(cycles);
        }
        while next < cycles.start {
            let end = cycles.start.min(next + self.batch());
            self.advance(next..end)?;
            next = end;
        }
        self.advance(cycles.clone())?;
        self.next = Some(cycles.end);
        Ok(())
    }

    /// The finishes of a root, by its position, for the cycles last run.
    pub fn finishes(&self, root: usize, cycles: Range<Cycle>) -> &[Ticks] {
        self.plan.cursors[self.plan.roots[root]].held(cycles)
    }

    /// A finish of any node: one that was stepped through and is still held, else the closed form's.
    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Option<Ticks> {
        let cursors = &self.plan.cursors;
        let own = cursors[cursors.partition_point(|cursor| cursor.node > node)..].iter();
        match own
            .take_while(|cursor| cursor.node == node)
            .find(|cursor| cursor.holds(cycle))
        {
            Some(cursor) => Some(cursor.held(cycle..cycle + 1)[0]),
            None => self.analysis.finish(node, cycle)?.ok(),
        }
    }

    /// The cycles that all cursors have room for.
    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.plan.cursors.iter().map(cursor::Cursor::capacity).sum()
    }

    /// Too far to replay, so the analysis gives the finishes of the roots alone.
    fn recall(&mut self, cycles: Range<Cycle>) -> Result<()> {
        for &root in &self.plan.roots {
            let proved = |cycle| {
                self.analysis
                    .traced_finish(self.plan.cursors[root].node, cycle)
                    .unwrap_or_else(|| Err(self.too_far()))
            };
            let finishes = cycles.clone().map(proved).collect::<Result<_>>()?;
            self.plan.cursors[root].replace(cycles.start, finishes);
        }
        Ok(())
    }

    fn restart_at(&mut self, cycle: Cycle) -> Cycle {
        self.want_of_roots(cycle..cycle);
        for index in 0..self.wanted.len() {
            // A start is always cycle 0, even for a node whose consumers skip its first cycles.
            let start = if cycle == 0 {
                0
            } else {
                self.wanted[index].start
            };
            self.plan.cursors[index].restart_at(start);
            self.want_of_inputs(index);
        }
        cycle
    }

    fn advance(&mut self, cycles: Range<Cycle>) -> Result<()> {
        self.want_of_roots(cycles);
        (0..self.wanted.len()).for_each(|index| self.want_of_inputs(index));
        let analysis = &*self.analysis;
        for (index, wanted) in self.wanted.iter().enumerate().rev() {
            let (before, cursors) = self.plan.cursors.split_at_mut(index + 1);
            let cursor = &mut before[index];
            if wanted.end > cursor.next() {
                let remembered = match analysis.timing.rule(cursor.node).kind {
                    Kind::Op { machines, .. } => machines.into(),
                    _ => 1,
                };
                cursor.forget_before(
                    wanted
                        .start
                        .min(cursor.next() - self.history.max(remembered)),
                );
                let upstream = Upstream {
                    first_index: index + 1,
                    cursors,
                    analysis,
                };
                cursor
                    .run_until(wanted.end, &upstream)
                    .map_err(analysis.model.blame(cursor.node))?;
            }
        }
        Ok(())
    }

    fn want_of_roots(&mut self, cycles: Range<Cycle>) {
        self.wanted.fill(Range {
            start: Cycle::MAX,
            end: 0,
        });
        for &root in &self.plan.roots {
            self.wanted[root] = cycles.clone();
        }
    }

    fn want_of_inputs(&mut self, index: usize) {
        let cursor = &self.plan.cursors[index];
        let (next, end) = (cursor.next(), self.wanted[index].end);
        for feed in &cursor.feeds {
            let Source::Cursor(source) = feed.source else {
                continue;
            };
            let oldest = match feed.edge {
                Edge::Direct => next,
                edge => (edge.needed_for(next.saturating_add(1)) - 1).max(0),
            };
            let wanted = &mut self.wanted[source];
            wanted.start = wanted.start.min(oldest);
            if end > next {
                wanted.end = wanted.end.max(feed.edge.needed_for(end));
            }
        }
    }

    fn too_far(&self) -> Error {
        let nodes = self.plan.cursors.iter().rev().map(|cursor| cursor.node);
        let unproved = nodes
            .clone()
            .find(|&node| !self.analysis.has_closed_form(node))
            .unwrap_or_default();
        too_far(LONGEST_REPLAY / self.plan.work).on_node(self.analysis.model.name(unproved))
    }
}

pub fn too_far(within_reach: Cycle) -> Error {
    Error::new(
        "its period is too long to jump ahead, and stepping that far is over the limit of 100,000,000 cycles",
        format!("ask for a cycle below {within_reach}"),
    )
}
