//! Straight lines that a node's phases never rise above. They need no period.

use num_integer::Integer;
use smallvec::SmallVec;

use crate::analysis::open::piece::advanced;
use crate::model::{Edge, Kind, Model, NodeId, Timing};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// More lines would fit a transient more closely, but cost more at every node.
const MOST_LINES: usize = 4;

#[derive(Debug, Clone, Copy)]
struct Line {
    start: Ticks,
    /// In ticks for each cycle.
    rise: Exact,
}

/// The maximum of a few lines, from the steepest down. It is convex.
#[derive(Debug)]
pub struct Ceiling(SmallVec<[Line; 1]>);

impl Ceiling {
    pub fn of_all(model: &Model, timing: &Timing) -> Result<Vec<Self>, Overflow> {
        let mut ceilings = Vec::with_capacity(model.node_count());
        for node in model.nodes() {
            ceilings.push(Self::of(model, timing, node, &ceilings)?);
        }
        Ok(ceilings)
    }

    fn of(model: &Model, timing: &Timing, node: NodeId, before: &[Self]) -> Result<Self, Overflow> {
        let (rule, mut lines, mut arrival) = (timing.rule(node), Vec::new(), 0);
        for (input, edge) in model.edges(node) {
            for &Line { start, rise } in &before[input.index()].0 {
                let skipped = if let Edge::Sampled { offset, .. } = edge {
                    offset
                } else {
                    0
                };
                let start = advanced(start, rise.times(Exact::whole(skipped))?.ceil(), 1)?;
                arrival = arrival.max(start);
                lines.push(Line {
                    start: advanced(start, rule.kind.time(), 1)?,
                    rise: rise.times(edge.demand())?,
                });
            }
        }
        lines.extend(rule.pace.map(|pace| Line {
            start: pace.start,
            rise: Exact::whole(pace.every),
        }));
        if let Kind::Op { time, machines, .. } = rule.kind {
            let own = Exact::fraction(time, machines.into());
            lines.push(Line {
                start: advanced(arrival, rule.kind.first(), 1)?,
                rise: own,
            });
            lines
                .iter_mut()
                .for_each(|line| line.rise = line.rise.max(own));
        }
        Ok(Self::above(lines))
    }

    fn above(mut lines: Vec<Line>) -> Self {
        lines.sort_by_key(|line| std::cmp::Reverse((line.rise, line.start)));
        let mut kept = SmallVec::<[Line; 1]>::new();
        for line in lines {
            let is_full = kept.len() == MOST_LINES;
            match kept.last_mut() {
                Some(steeper) if is_full || steeper.start >= line.start => {
                    steeper.start = steeper.start.max(line.start)
                }
                _ => kept.push(line),
            }
        }
        Self(kept)
    }

    pub fn at(&self, cycle: Cycle) -> Result<Ticks, Overflow> {
        let height = |&Line { start, rise }| {
            // In parts, since the numerator times the cycle overflows long before the result does.
            let (whole, part) = rise.numerator().div_rem(&rise.denominator());
            let (laps, rest) = cycle.div_rem(&rise.denominator());
            let of_part = advanced(advanced(0, part, rest)? / rise.denominator(), part, laps)?;
            advanced(start + of_part, whole, cycle)
        };
        self.0
            .iter()
            .try_fold(0, |highest, line| Ok(height(line)?.max(highest)))
    }
}
