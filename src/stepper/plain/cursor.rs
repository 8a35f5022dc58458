//! The recurrence of one node of a plain line.
//!
//! With p(k) for the time at which the inputs of cycle k have arrived, cycle k finishes at:
//!
//! ```text
//! op with time t, first F and m machines    f(k) = max( max(p(k), f(k - m)) + t,  p(0) + F )
//! delay of time t                           f(k) = p(k) + t
//! put                                       f(k) = max( p(k), f(k - 1) )
//! and, mul, div, get                        f(k) = p(k)
//! ```
//!
//! A node with a pace also finishes no sooner than `start + k * every`.

use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Edge, Kind, NodeId, Rule};
use crate::stepper::window::Window;
use crate::time::{Cycle, Overflow, Ticks};

/// One node at one place in its run.
pub struct Cursor {
    pub node: NodeId,
    pub inputs: Vec<Input>,
    /// The finishes of its latest cycles.
    pub finishes: Window,
    /// p(0) + F for an operation, once it is known.
    first_finish: Option<Ticks>,
}

pub struct Input {
    pub node: NodeId,
    pub edge: Edge,
    pub source: Source,
}

/// Where the finishes of an input come from.
#[derive(Clone, Copy)]
pub enum Source {
    /// The cursor with this index in the plan.
    Cursor(usize),
    Analysis,
}

/// All that a running cursor may read.
pub struct Upstream<'a> {
    /// The index in the plan of `cursors[0]`.
    pub first_index: usize,
    pub cursors: &'a [Cursor],
    pub analysis: &'a Analysis,
}

impl Upstream<'_> {
    #[inline]
    fn finish(&self, input: &Input, cycle: Cycle) -> Result<Ticks> {
        match input.source {
            Source::Cursor(index) => {
                let cursor = &self.cursors[index - self.first_index];
                Ok(cursor.finishes.slice(cycle..cycle + 1)[0])
            }
            Source::Analysis => self.skipped_finish(input.node, cycle),
        }
    }

    /// A finish that the stepper jumped over, and so takes from the analysis.
    fn skipped_finish(&self, node: NodeId, cycle: Cycle) -> Result<Ticks> {
        if let Some(finish) = self.analysis.searched_finish(node, cycle) {
            return finish;
        }
        let cause = format!(
            "its period is too long to hold, and cycle {cycle} is too far to step to or search for"
        );
        let error = Error::new(cause, "use smaller values of `q` and `of`");
        Err(error.on_node(self.analysis.model.name(node)))
    }
}

impl Cursor {
    pub fn new(node: NodeId, inputs: Vec<Input>) -> Self {
        Self {
            node,
            inputs,
            finishes: Window::default(),
            first_finish: None,
        }
    }

    /// The first cycle that has not been run.
    pub fn next(&self) -> Cycle {
        self.finishes.end()
    }

    /// Runs every cycle before `end`. The inputs must have run far enough.
    pub fn run_until(&mut self, end: Cycle, upstream: &Upstream) -> Result<()> {
        let rule = upstream.analysis.timing.rule(self.node);
        if matches!(rule.kind, Kind::Op { .. }) && self.first_finish.is_none() {
            let arrival = self.first_arrival(&rule.kind, upstream)?;
            let first_finish = arrival.checked_add(rule.kind.first()).ok_or(Overflow)?;
            self.first_finish = Some(first_finish);
        }
        for cycle in self.next()..end {
            let finish = self.finish(rule, cycle, upstream)?;
            self.finishes.push(finish);
        }
        Ok(())
    }

    /// f(k).
    #[inline]
    fn finish(&self, rule: &Rule<Ticks>, k: Cycle, upstream: &Upstream) -> Result<Ticks> {
        let arrival = self.arrival(&rule.kind, k, upstream)?;
        let start = match rule.kind {
            Kind::Op { machines, .. } => {
                arrival.max(self.earlier_finish(k - Cycle::from(machines), upstream)?)
            }
            Kind::Put => arrival.max(self.earlier_finish(k - 1, upstream)?),
            _ => arrival,
        };
        let mut finish = start.checked_add(rule.kind.time()).ok_or(Overflow)?;
        if let Some(first_finish) = self.first_finish {
            finish = finish.max(first_finish);
        }
        if let Some(pace) = rule.pace {
            let since_start = pace.every.checked_mul(k).ok_or(Overflow)?;
            finish = finish.max(since_start.checked_add(pace.start).ok_or(Overflow)?);
        }
        Ok(finish)
    }

    /// One of this node's own finishes. A cycle before the first holds nothing back, so it counts as time 0.
    #[inline]
    fn earlier_finish(&self, cycle: Cycle, upstream: &Upstream) -> Result<Ticks> {
        match self.finishes.get(cycle) {
            Some(finish) => Ok(finish),
            None if cycle < 0 => Ok(0),
            None => upstream.skipped_finish(self.node, cycle),
        }
    }

    /// p(k). Each kind of node reads its own choice of its inputs' cycles.
    #[inline]
    fn arrival(&self, kind: &Kind<Ticks>, k: Cycle, upstream: &Upstream) -> Result<Ticks> {
        let inputs = &self.inputs;
        match *kind {
            Kind::Op { .. } | Kind::Delay { .. } | Kind::And => {
                let mut latest = 0;
                for input in inputs {
                    latest = latest.max(upstream.finish(input, k)?);
                }
                Ok(latest)
            }
            Kind::Mul { q } => upstream.finish(&inputs[0], k / Cycle::from(q)),
            Kind::Div { q } => upstream.finish(&inputs[0], strided(k, q, q - 1)?),
            Kind::Get { lane, of } => upstream.finish(&inputs[0], strided(k, of, lane)?),
            Kind::Put => {
                let lanes = inputs.len() as Cycle;
                upstream.finish(&inputs[(k % lanes) as usize], k / lanes)
            }
        }
    }

    /// p(0) of an operation. After a jump the inputs do not hold cycle 0, so the analysis gives it.
    fn first_arrival(&self, kind: &Kind<Ticks>, upstream: &Upstream) -> Result<Ticks> {
        if self.next() == 0 {
            return self.arrival(kind, 0, upstream);
        }
        let mut latest = 0;
        for input in &self.inputs {
            latest = latest.max(upstream.skipped_finish(input.node, 0)?);
        }
        Ok(latest)
    }
}

/// `cycle * stride + offset`.
fn strided(cycle: Cycle, stride: u32, offset: u32) -> Result<Cycle, Overflow> {
    let start = cycle.checked_mul(stride.into()).ok_or(Overflow)?;
    start.checked_add(offset.into()).ok_or(Overflow)
}
