//! Which cycle of another node a cycle waits for. One form covers batches, copies, lanes, stock and caps.

use std::sync::Arc;

use num_integer::Integer;

use crate::time::{Cycle, Exact, floor_quotient};

/// How many items each cycle takes or gives, in turn and for ever. Not all are 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Factors {
    Even(i64),
    /// The running sums, from 0 to the total.
    Listed(Arc<[i64]>),
}

impl Factors {
    pub const ONE: Self = Self::Even(1);

    pub fn listed(entries: impl IntoIterator<Item = u32>) -> Self {
        let sums = entries.into_iter().scan(0, |sum, entry| {
            *sum += i64::from(entry);
            Some(*sum)
        });
        Self::Listed([0].into_iter().chain(sums).collect())
    }

    /// The cycles of one turn, and their items.
    #[inline]
    pub fn turn(&self) -> (Cycle, Cycle) {
        match self {
            Self::Even(each) => (1, (*each).into()),
            Self::Listed(sums) => (sums.len() as Cycle - 1, sums[sums.len() - 1].into()),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Cycle> + '_ {
        (0..self.turn().0).map(|cycle| self.sum(cycle + 1) - self.sum(cycle))
    }

    /// The items of the first `cycles`. Like all counts here, it goes on evenly below 0, and saturates.
    #[inline]
    pub fn sum(&self, cycles: Cycle) -> Cycle {
        match self {
            Self::Even(1) => cycles,
            Self::Even(each) => times(cycles, *each),
            Self::Listed(sums) => {
                let len = sums.len() - 1;
                let turns = floor_quotient(cycles, len as Cycle);
                times(turns, sums[len])
                    .saturating_add(sums[(cycles - turns * len as Cycle) as usize].into())
            }
        }
    }

    /// The fewest cycles that have this many items.
    #[inline]
    pub fn cycles_for(&self, items: Cycle) -> Cycle {
        match self {
            Self::Even(1) => items,
            Self::Even(each) => floor_quotient(items - 1, (*each).into()) + 1,
            Self::Listed(sums) => {
                let (len, total) = (sums.len() - 1, sums[sums.len() - 1]);
                let turns = floor_quotient(items - 1, total.into());
                let rest = (items - times(turns, total)) as i64;
                times(turns, len as i64)
                    .saturating_add(sums.partition_point(|&sum| sum < rest) as Cycle)
            }
        }
    }
}

#[inline]
fn times(count: Cycle, each: i64) -> Cycle {
    i64::try_from(count).map_or_else(
        |_| count.saturating_mul(each.into()),
        |count| Cycle::from(count).wrapping_mul(each.into()),
    )
}

/// Cycle k waits for the cycle that gives the last item that it takes. It never steps down, and an answer
/// below 0 means that it waits for none.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Staircase {
    /// The first cycles that take nothing.
    pub lag: i64,
    pub takes: Factors,
    /// The items that are there from the start.
    pub lead: i64,
    pub gives: Factors,
    /// How many cycles earlier than that one will do.
    pub behind: i64,
}

impl Staircase {
    pub const SAME: Self = Self::lagging(0);

    /// Cycle k waits for cycle `k - lag`.
    pub const fn lagging(lag: i64) -> Self {
        Self {
            lag,
            takes: Factors::ONE,
            lead: 0,
            gives: Factors::ONE,
            behind: 0,
        }
    }

    #[inline]
    pub fn read(&self, cycle: Cycle) -> Cycle {
        let items = self
            .takes
            .sum(cycle.saturating_add((1 - self.lag).into()))
            .saturating_sub(self.lead.into());
        self.gives
            .cycles_for(items)
            .saturating_sub((1 + self.behind).into())
    }

    /// The first cycle that waits for this one of the other node, or for a later one.
    #[inline]
    pub fn first_reading(&self, other: Cycle) -> Cycle {
        let items = self
            .gives
            .sum(other.saturating_add(self.behind.into()))
            .saturating_add((1 + self.lead).into());
        self.takes
            .cycles_for(items)
            .saturating_add((self.lag - 1).into())
    }

    /// After so many cycles it repeats, so many cycles of the other node higher.
    pub fn period(&self) -> (Cycle, Cycle) {
        let ((own, taken), (other, given)) = (self.takes.turn(), self.gives.turn());
        let common = if taken == given {
            taken
        } else {
            taken.gcd(&given)
        };
        (
            own * floor_quotient(given, common),
            other * floor_quotient(taken, common),
        )
    }

    /// Cycles of the other node for each cycle, in the long run.
    pub fn slope(&self) -> Exact {
        let (own, other) = self.period();
        Exact::fraction(other, own)
    }

    pub fn is_one_for_one(&self) -> bool {
        self.takes == Factors::ONE && self.gives == Factors::ONE
    }

    /// This one and then `next`, where one staircase can say both.
    pub fn then(&self, next: &Self) -> Option<Self> {
        let shift = self.lead + self.behind + next.lag;
        if self.is_one_for_one() {
            Some(Self {
                lag: self.lag + shift,
                ..next.clone()
            })
        } else if next.is_one_for_one() {
            Some(Self {
                behind: self.behind + next.lag + next.lead + next.behind,
                ..self.clone()
            })
        } else {
            let fits = self.gives == Factors::ONE && next.takes == Factors::ONE;
            fits.then(|| Self {
                lag: self.lag,
                takes: self.takes.clone(),
                lead: shift + next.lead,
                ..next.clone()
            })
        }
    }
}
