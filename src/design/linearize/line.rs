//! The finish times of a node that runs at one constant interval.

use crate::model::{Edge, Pace};
use crate::time::{Cycle, Exact, Overflow, Time};

/// The phases of a linear node: cycle k finishes at `f0 + k * d`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Line {
    /// When cycle 0 finishes.
    pub f0: Time,
    /// The constant interval.
    pub d: Time,
}

impl Line {
    pub(crate) fn finish(self, cycle: Cycle) -> Result<Time, Overflow> {
        self.f0.plus(self.d.times(Exact::whole(cycle))?)
    }

    /// How many cycles have finished by `time`; `None` if all of them have.
    pub(crate) fn finished_by(self, time: Time) -> Result<Option<Cycle>, Overflow> {
        if time < self.f0 {
            return Ok(Some(0));
        }
        if self.d.is_zero() {
            return Ok(None);
        }
        let last_cycle = time.minus(self.f0)?.over(self.d)?.floor();
        Ok(Some(last_cycle.saturating_add(1)))
    }

    /// The least line that is never below this one as a consumer reads it along `edge`.
    pub(super) fn along(self, edge: Edge) -> Result<Self, Overflow> {
        let f0 = match edge {
            Edge::Direct => return Ok(self),
            Edge::Sampled { offset, .. } => self.finish(offset)?,
            Edge::Spread { .. } => self.f0,
        };
        Ok(Self {
            f0,
            d: self.d.times(edge.demand())?,
        })
    }

    /// The pace that holds a node to this line.
    pub(super) fn as_pace(self) -> Pace {
        Pace {
            start: self.f0,
            every: self.d,
        }
    }
}
