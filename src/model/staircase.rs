//! Which cycle of another node a cycle waits for. One form covers batches, copies, lanes, stock and caps.
//!
//! Think of items that pass between the two nodes. Each cycle of the other node gives some, and each of this
//! one takes some. Drawn against the number of the cycle, the cycle that is waited for rises in steps.

use std::sync::Arc;

use num_integer::Integer;

use crate::time::{Cycle, Exact, floor_quotient};

/// How many items each cycle takes or gives, in turn and for ever. Not all are 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Factors {
    /// Every cycle has this many.
    Even(i64),
    /// The running sums, from 0 to the total.
    Listed(Arc<[i64]>),
}

impl Factors {
    pub const ONE: Self = Self::Even(1);

    pub fn listed(entries: impl IntoIterator<Item = u32>) -> Self {
        let mut total = 0;
        let mut sums = vec![total];
        for entry in entries {
            total += i64::from(entry);
            sums.push(total);
        }
        Self::Listed(sums.into())
    }

    /// The cycles after which the list starts again, and the items that they have together.
    #[inline]
    pub fn turn(&self) -> (Cycle, Cycle) {
        match self {
            Self::Even(each) => (1, (*each).into()),
            Self::Listed(sums) => (sums.len() as Cycle - 1, sums[sums.len() - 1].into()),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = Cycle> + '_ {
        let (cycles, _) = self.turn();
        (0..cycles).map(|cycle| self.sum(cycle + 1) - self.sum(cycle))
    }

    /// The items of the first `cycles`. Like all counts here, it goes on evenly below 0, and saturates.
    #[inline]
    pub fn sum(&self, cycles: Cycle) -> Cycle {
        match self {
            Self::Even(1) => cycles,
            Self::Even(each) => times(cycles, *each),
            Self::Listed(sums) => {
                let length = sums.len() - 1;
                let turns = floor_quotient(cycles, length as Cycle);
                let in_last_turn = (cycles - turns * length as Cycle) as usize;
                times(turns, sums[length]).saturating_add(sums[in_last_turn].into())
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
                let length = sums.len() - 1;
                let total = sums[length];
                let turns = floor_quotient(items - 1, total.into());
                let items_left = (items - times(turns, total)) as i64;
                let in_last_turn = sums.partition_point(|&sum| sum < items_left);
                times(turns, length as i64).saturating_add(in_last_turn as Cycle)
            }
        }
    }
}

/// A product that saturates. Two factors of 64 bits cannot overflow, which spares the usual case a slow check.
#[inline]
fn times(count: Cycle, each: i64) -> Cycle {
    if i64::try_from(count).is_ok() {
        count.wrapping_mul(each.into())
    } else {
        count.saturating_mul(each.into())
    }
}

/// Cycle k waits for the cycle that gives the last item that it takes. It never steps down, and an answer
/// below 0 means that it waits for none.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Staircase {
    /// The first cycles that take nothing.
    pub lag: i64,
    /// The items that each cycle takes.
    pub takes: Factors,
    /// The items that are there from the start.
    pub lead: i64,
    /// The items that each cycle of the other node gives.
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

    /// The cycle of the other node that `cycle` waits for.
    #[inline]
    pub fn read(&self, cycle: Cycle) -> Cycle {
        let taking_cycles = cycle.saturating_add((1 - self.lag).into());
        let needed = self
            .takes
            .sum(taking_cycles)
            .saturating_sub(self.lead.into());
        let giving_cycles = self.gives.cycles_for(needed);
        giving_cycles.saturating_sub((1 + self.behind).into())
    }

    /// The first cycle that waits for this one of the other node, or for a later one.
    #[inline]
    pub fn first_reading(&self, other: Cycle) -> Cycle {
        let given_before = self.gives.sum(other.saturating_add(self.behind.into()));
        let one_too_many = given_before.saturating_add((1 + self.lead).into());
        let taking_cycles = self.takes.cycles_for(one_too_many);
        taking_cycles.saturating_add((self.lag - 1).into())
    }

    /// The cycles after which its steps repeat, and the cycles of the other node that it has risen by then.
    pub fn period(&self) -> (Cycle, Cycle) {
        let (own_cycles, taken) = self.takes.turn();
        let (other_cycles, given) = self.gives.turn();
        // The two are nearly always equal, and a gcd of 128 bits is slow.
        let common = if taken == given {
            taken
        } else {
            taken.gcd(&given)
        };
        let own_turns = floor_quotient(given, common);
        let other_turns = floor_quotient(taken, common);
        (own_cycles * own_turns, other_cycles * other_turns)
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
        } else if self.gives == Factors::ONE && next.takes == Factors::ONE {
            // The node between them passes items on one by one, so it only shifts their numbers.
            Some(Self {
                lag: self.lag,
                takes: self.takes.clone(),
                lead: shift + next.lead,
                ..next.clone()
            })
        } else {
            None
        }
    }
}
