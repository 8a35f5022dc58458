//! One node's recurrence, literally, with a window of its latest cycles.

use std::ops::Range;

use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Edge, Kind, NodeId, Pace, Rule};
use crate::time::{Cycle, Overflow, Ticks};

pub struct Feed {
    pub input: NodeId,
    pub edge: Edge,
    pub source: Source,
}

#[derive(Clone, Copy)]
pub enum Source {
    Cursor(usize),
    Analysis,
}

pub struct Cursor {
    pub node: NodeId,
    pub feeds: Vec<Feed>,
    /// The cycle of `finishes[0]`.
    base: Cycle,
    finishes: Vec<Ticks>,
    /// p(0) + F, once known.
    set_up_ends: Option<Ticks>,
}

/// The cursors after the one being run, by their index in the plan.
pub struct Upstream<'a> {
    pub first_index: usize,
    pub cursors: &'a [Cursor],
    pub analysis: &'a Analysis,
}

impl Upstream<'_> {
    fn cursor(&self, index: usize) -> &Cursor {
        &self.cursors[index - self.first_index]
    }

    fn finish(&self, feed: &Feed, cycle: Cycle) -> Result<Ticks> {
        match feed.source {
            Source::Cursor(index) => Ok(self.cursor(index).held(cycle..cycle + 1)[0]),
            Source::Analysis => self.seed(feed.input, cycle),
        }
    }

    /// A value that the stepper jumped over.
    fn seed(&self, node: NodeId, cycle: Cycle) -> Result<Ticks> {
        let missing = || {
            let cause = format!(
                "its period is too long to hold, and cycle {cycle} is too far to step to or search for"
            );
            Err(Error::new(cause, "use smaller values of `q` and `of`")
                .on_node(self.analysis.model.name(node)))
        };
        self.analysis
            .traced_finish(node, cycle)
            .unwrap_or_else(missing)
    }
}

impl Cursor {
    pub fn new(node: NodeId, feeds: Vec<Feed>) -> Self {
        Self {
            node,
            feeds,
            base: 0,
            finishes: Vec::new(),
            set_up_ends: None,
        }
    }

    /// The first cycle not yet run.
    pub fn next(&self) -> Cycle {
        self.base + self.finishes.len() as Cycle
    }

    pub fn holds(&self, cycle: Cycle) -> bool {
        (self.base..self.next()).contains(&cycle)
    }

    pub fn held(&self, cycles: Range<Cycle>) -> &[Ticks] {
        &self.finishes[(cycles.start - self.base) as usize..(cycles.end - self.base) as usize]
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.finishes.capacity()
    }

    pub fn restart_at(&mut self, cycle: Cycle) {
        self.base = cycle;
        self.finishes.clear();
    }

    pub fn replace(&mut self, base: Cycle, finishes: Vec<Ticks>) {
        (self.base, self.finishes) = (base, finishes);
    }

    /// Lets go of the cycles before `cycle`, when that is worth moving the rest.
    pub fn forget_before(&mut self, cycle: Cycle) {
        let stale = (cycle - self.base).clamp(0, self.finishes.len() as Cycle) as usize;
        if 2 * stale >= self.finishes.len() {
            self.finishes.drain(..stale);
            self.base += stale as Cycle;
        }
    }

    /// Runs every cycle before `end`. The inputs have run far enough.
    pub fn run_until(&mut self, end: Cycle, upstream: &Upstream) -> Result<()> {
        let rule = upstream.analysis.timing.rule(self.node);
        if self.run_plain_station(rule, end, upstream) {
            return Ok(());
        }
        let (cycles, fresh) = (self.next()..end, self.finishes.len());
        self.push_arrivals(&rule.kind, cycles.clone(), upstream)?;
        let (time, lag) = match rule.kind {
            Kind::Op { time, machines, .. } => (time, Some(machines as usize)),
            Kind::Put => (0, Some(1)),
            _ => (rule.kind.time(), None),
        };
        if matches!(rule.kind, Kind::Op { .. }) && self.set_up_ends.is_none() {
            let arrival = if cycles.start == 0 {
                self.finishes[fresh]
            } else {
                self.first_arrival(upstream)?
            };
            self.set_up_ends = Some(arrival.checked_add(rule.kind.first()).ok_or(Overflow)?);
        }
        for at in fresh..self.finishes.len() {
            let cycle = self.base + at as Cycle;
            let freed = match lag {
                Some(lag) if at >= lag => self.finishes[at - lag],
                Some(lag) if cycle >= lag as Cycle => {
                    upstream.seed(self.node, cycle - lag as Cycle)?
                }
                _ => 0,
            };
            let finish = self.finishes[at]
                .max(freed)
                .checked_add(time)
                .ok_or(Overflow)?;
            self.finishes[at] = finish
                .max(self.set_up_ends.unwrap_or(0))
                .max(paced(rule.pace, cycle)?);
        }
        Ok(())
    }

    /// f(k) = max(p(k), f(k - 1)) + t in 64 bits, which is most of most lines. Returns whether it applied.
    fn run_plain_station(&mut self, rule: &Rule<Ticks>, end: Cycle, upstream: &Upstream) -> bool {
        let (
            Rule {
                kind: Kind::Op {
                    time, machines: 1, ..
                },
                pace: None,
            },
            Some(&last),
        ) = (*rule, self.finishes.last())
        else {
            return false;
        };
        let cycles = self.next()..end;
        let arrivals = match self.feeds[..] {
            [] => None,
            [
                Feed {
                    source: Source::Cursor(index),
                    ..
                },
            ] => Some(upstream.cursor(index).held(cycles.clone())),
            _ => return false,
        };
        // Arrivals never fall, so the last of them bounds every sum.
        let latest = arrivals
            .and_then(<[Ticks]>::last)
            .map_or(last, |&arrival| arrival.max(last));
        let bound = time
            .checked_mul(cycles.end - cycles.start)
            .and_then(|work| work.checked_add(latest));
        if bound.is_none_or(|bound| i64::try_from(bound).is_err()) {
            return false;
        }
        let (mut last, time) = (last as i64, time as i64);
        let finish = move |arrival: Ticks| {
            last = last.max(arrival as i64).wrapping_add(time);
            Ticks::from(last)
        };
        match arrivals {
            Some(arrivals) => self.finishes.extend(arrivals.iter().copied().map(finish)),
            None => self
                .finishes
                .extend(std::iter::repeat_n(0, (cycles.end - cycles.start) as usize).map(finish)),
        }
        true
    }

    /// Appends p(k), as this kind of node indexes its inputs.
    fn push_arrivals(
        &mut self,
        kind: &Kind<Ticks>,
        cycles: Range<Cycle>,
        upstream: &Upstream,
    ) -> Result<()> {
        let feeds = &self.feeds[..];
        for k in cycles {
            self.finishes.push(match *kind {
                Kind::Mul { q } => upstream.finish(&feeds[0], k / Cycle::from(q))?,
                Kind::Div { q } => upstream.finish(&feeds[0], index_of(k, q, q - 1)?)?,
                Kind::Get { lane, of } => upstream.finish(&feeds[0], index_of(k, of, lane)?)?,
                Kind::Put => upstream.finish(
                    &feeds[(k % feeds.len() as Cycle) as usize],
                    k / feeds.len() as Cycle,
                )?,
                Kind::Op { .. } | Kind::Delay { .. } | Kind::And => {
                    feeds.iter().try_fold(0, |latest, feed| {
                        upstream.finish(feed, k).map(|it| it.max(latest))
                    })?
                }
            });
        }
        Ok(())
    }

    fn first_arrival(&self, upstream: &Upstream) -> Result<Ticks> {
        self.feeds.iter().try_fold(0, |latest, feed| {
            upstream.seed(feed.input, 0).map(|it| it.max(latest))
        })
    }
}

fn paced(pace: Option<Pace<Ticks>>, cycle: Cycle) -> Result<Ticks, Overflow> {
    pace.map_or(Some(0), |pace| {
        pace.every.checked_mul(cycle)?.checked_add(pace.start)
    })
    .ok_or(Overflow)
}

fn index_of(cycle: Cycle, stride: u32, offset: u32) -> Result<Cycle, Overflow> {
    cycle
        .checked_mul(stride.into())
        .and_then(|start| start.checked_add(offset.into()))
        .ok_or(Overflow)
}
