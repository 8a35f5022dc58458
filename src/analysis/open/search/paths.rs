//! One finish time of a node that has no closed form.
//!
//! Unrolled, f(k) is the longest path back from cycle k to a finish that is known. Paths are
//! followed in the order of their ceilings, until none can beat the longest found. So the cost
//! depends on how far the phases lie below their ceilings, not on k.

use std::collections::{BinaryHeap, HashMap};

use super::ceiling::Ceiling;
use crate::analysis::budget::{Budget, Proved};
use crate::analysis::open::OpenLine;
use crate::analysis::open::piece::advanced;
use crate::model::{Kind, NodeId, Pace};
use crate::time::{Cycle, Ticks};

/// The paths that enter a node from one input, at its cycles `first`, `first + machines`, ... `last`.
/// From there they stay in the node, one cycle after another on the same machine.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Paths {
    /// None of them is longer. It comes first, since it orders the heap.
    ceiling: Ticks,
    input: NodeId,
    machines: Cycle,
    time: Ticks,
    first: Entry,
    last: Entry,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The input's cycle.
    cycle: Cycle,
    /// The length of the path from that cycle's finish to the finish that is asked for.
    onward: Ticks,
}

pub struct PathSearch<'a> {
    line: &'a OpenLine,
    ceilings: &'a [Ceiling],
    budget: &'a Budget<'a>,
    longest: Ticks,
    open: BinaryHeap<Paths>,
    /// The longest `onward` with which each cycle has been reached.
    reached: HashMap<(NodeId, Cycle), Ticks>,
}

impl<'a> PathSearch<'a> {
    pub fn finish(
        line: &'a OpenLine,
        node: NodeId,
        cycle: Cycle,
        budget: &'a Budget<'a>,
    ) -> Proved<Ticks> {
        let ceilings = line
            .ceilings
            .get_or_init(|| Ceiling::of_all(&line.model, &line.timing));
        let ceilings = ceilings.as_deref().map_err(|&overflow| overflow)?;
        let mut trace = Self {
            line,
            ceilings,
            budget,
            longest: 0,
            open: BinaryHeap::new(),
            reached: HashMap::new(),
        };
        trace.reach(node, Entry { cycle, onward: 0 })?;
        while let Some(paths) = trace
            .open
            .pop()
            .filter(|paths| paths.ceiling > trace.longest)
        {
            trace.follow_best(paths)?;
        }
        Ok(trace.longest)
    }

    fn reach(&mut self, node: NodeId, Entry { cycle, onward }: Entry) -> Proved<()> {
        if let Some(known) = self.line.finish(node, cycle) {
            return self.ends_at(known?, onward);
        }
        if self
            .reached
            .get(&(node, cycle))
            .is_some_and(|&before| before >= onward)
        {
            return Ok(());
        }
        self.reached.insert((node, cycle), onward);

        let (model, rule) = (&self.line.model, self.line.timing.rule(node));
        let (time, machines, rounds) = match rule.kind {
            // With no time, an earlier cycle of the node adds nothing to a path.
            Kind::Op {
                time: time @ 1..,
                machines,
                ..
            } => (time, machines.into(), cycle / Cycle::from(machines)),
            _ => (rule.kind.time(), 1, 0),
        };
        let first = Entry {
            cycle: cycle - rounds * machines,
            onward: advanced(onward, time, rounds)?,
        };
        if let Some(Pace { start, every }) = rule.pace {
            self.ends_at(advanced(start, every, cycle)?, onward)?;
            self.ends_at(advanced(start, every, first.cycle)?, first.onward)?;
        }
        if matches!(rule.kind, Kind::Op { .. }) {
            let mut arrival = 0;
            for &input in model.inputs(node) {
                arrival = arrival.max(self.line.first_finishes[input]);
            }
            self.ends_at(advanced(arrival, rule.kind.first(), 1)?, first.onward)?;
        }
        for (input, edge) in model.edges(node) {
            // Only the later lanes of a `put` can be unread.
            let Some(read) = edge.latest_read(cycle)? else {
                break;
            };
            let last = Entry {
                cycle: read,
                onward: advanced(onward, time, 1)?,
            };
            let first = Entry {
                cycle: read - rounds * machines,
                onward: advanced(first.onward, time, 1)?,
            };
            self.keep_open(Paths {
                ceiling: 0,
                input,
                machines,
                time,
                first,
                last,
            })?;
        }
        Ok(())
    }

    fn ends_at(&mut self, finish: Ticks, onward: Ticks) -> Proved<()> {
        self.longest = self.longest.max(advanced(finish, onward, 1)?);
        Ok(())
    }

    fn ceiling_of(&self, input: NodeId, entry: Entry) -> Proved<Ticks> {
        Ok(advanced(
            self.ceilings[input.index()].at(entry.cycle)?,
            entry.onward,
            1,
        )?)
    }

    /// Ceilings are convex, so the highest is that of the first path or the last.
    fn keep_open(&mut self, paths: Paths) -> Proved<()> {
        self.budget.spend(1)?;
        let ceiling = self
            .ceiling_of(paths.input, paths.first)?
            .max(self.ceiling_of(paths.input, paths.last)?);
        if ceiling > self.longest {
            self.open.push(Paths { ceiling, ..paths });
        }
        Ok(())
    }

    fn follow_best(&mut self, mut paths: Paths) -> Proved<()> {
        let Paths {
            input,
            machines,
            time,
            first,
            last,
            ..
        } = paths;
        if self.ceiling_of(input, last)? == paths.ceiling {
            self.reach(input, last)?;
            paths.last = Entry {
                cycle: last.cycle - machines,
                onward: last.onward + time,
            };
        } else {
            self.reach(input, first)?;
            paths.first = Entry {
                cycle: first.cycle + machines,
                onward: first.onward - time,
            };
        }
        if first.cycle < last.cycle {
            self.keep_open(paths)
        } else {
            Ok(())
        }
    }
}
