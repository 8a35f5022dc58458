//! Upper bounds on the finish times of each node. They are a few straight lines, so they need no period.

use std::cmp::Reverse;

use num_integer::Integer;
use smallvec::SmallVec;

use crate::analysis::open::arithmetic::{advanced, product, sum};
use crate::model::{Edge, Kind, Model, NodeId, Timing};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// More lines would fit a transient more closely, but cost more at every node.
const MOST_LINES: usize = 4;

/// No finish of a node is later than the highest of these lines. As a maximum of lines, a ceiling is convex.
#[derive(Debug)]
pub struct Ceiling {
    /// From the steepest down.
    lines: SmallVec<[Line; 1]>,
}

#[derive(Debug, Clone, Copy)]
struct Line {
    start: Ticks,
    /// In ticks for each cycle.
    slope: Exact,
}

impl Line {
    /// `start + slope * cycle`, rounded down.
    fn at(self, cycle: Cycle) -> Result<Ticks, Overflow> {
        // The numerator times the cycle overflows long before the result does, so both are split up first.
        let denominator = self.slope.denominator();
        let (whole_slope, extra_numerator) = self.slope.numerator().div_rem(&denominator);
        let (laps, extra_cycles) = cycle.div_rem(&denominator);
        let from_extra_cycles = product(extra_numerator, extra_cycles)? / denominator;
        let from_fraction = advanced(from_extra_cycles, extra_numerator, laps)?;
        advanced(self.start + from_fraction, whole_slope, cycle)
    }
}

impl Ceiling {
    /// One for each node.
    pub fn of_all(model: &Model, timing: &Timing) -> Result<Vec<Self>, Overflow> {
        let mut ceilings = Vec::with_capacity(model.node_count());
        for node in model.nodes() {
            ceilings.push(Self::of(model, timing, node, &ceilings)?);
        }
        Ok(ceilings)
    }

    /// `earlier` has the ceilings of all nodes before this one.
    fn of(
        model: &Model,
        timing: &Timing,
        node: NodeId,
        earlier: &[Self],
    ) -> Result<Self, Overflow> {
        let rule = timing.rule(node);
        let mut lines = Vec::new();
        let mut latest_first_arrival = 0;
        for (input, edge) in model.edges(node) {
            let first_cycle_read = match edge {
                Edge::Sampled { offset, .. } => Exact::whole(offset),
                Edge::Direct | Edge::Spread { .. } => Exact::ZERO,
            };
            for line in &earlier[input.index()].lines {
                let first_arrival = sum(line.start, line.slope.times(first_cycle_read)?.ceil())?;
                latest_first_arrival = latest_first_arrival.max(first_arrival);
                lines.push(Line {
                    start: sum(first_arrival, rule.kind.time())?,
                    slope: line.slope.times(edge.demand())?,
                });
            }
        }
        if let Some(pace) = rule.pace {
            lines.push(Line {
                start: pace.start,
                slope: Exact::whole(pace.every),
            });
        }
        if let Kind::Op { time, machines, .. } = rule.kind {
            // Whatever comes faster than the machines can work is slowed down to their rate.
            let own_slope = Exact::fraction(time, machines.into());
            for line in &mut lines {
                line.slope = line.slope.max(own_slope);
            }
            lines.push(Line {
                start: sum(latest_first_arrival, rule.kind.first())?,
                slope: own_slope,
            });
        }
        Ok(Self::above(lines))
    }

    /// At most [`MOST_LINES`] lines that are nowhere below any of these.
    fn above(mut lines: Vec<Line>) -> Self {
        lines.sort_by_key(|line| Reverse((line.slope, line.start)));
        let mut kept = SmallVec::<[Line; 1]>::new();
        for line in lines {
            let is_full = kept.len() == MOST_LINES;
            match kept.last_mut() {
                // A steeper line covers this one if it starts as high, so it is raised to that if need be.
                Some(steeper) if is_full || steeper.start >= line.start => {
                    steeper.start = steeper.start.max(line.start);
                }
                _ => kept.push(line),
            }
        }
        Self { lines: kept }
    }

    pub fn at(&self, cycle: Cycle) -> Result<Ticks, Overflow> {
        let mut highest = 0;
        for line in &self.lines {
            highest = highest.max(line.at(cycle)?);
        }
        Ok(highest)
    }
}
