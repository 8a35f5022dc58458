//! Whether and when one term *leads*, which is to say is above others, over all cycles.
//!
//! Past the heads, the gap between two terms changes by a fixed amount with every joint period. So one walk over one
//! period and a division answer for all time.
//!
//! A *term* is an endless sequence of times. After its first values, the *head*, it repeats with a fixed period and
//! a fixed rise. The *joint period* of some terms is the least common multiple of their periods.

use std::ops::Range;

use smallvec::SmallVec;

use super::term::{JointPeriod, LONGEST_JOINT_PERIOD, Term};
use crate::analysis::budget::{Budget, Proved};
use crate::analysis::open::arithmetic::{BOUND, advanced, quotient};
use crate::analysis::open::piece::{Piece, Walk};
use crate::time::{Cycle, Ticks};

/// The last cycle at which `term` is above `steeper`, which must grow strictly faster.
pub fn last_lead(term: &Term, steeper: &Term, budget: &Budget) -> Proved<Option<Cycle>> {
    let JointPeriod { head, period } = JointPeriod::of([term, steeper], LONGEST_JOINT_PERIOD)?;
    let gap_at = |cycle| Proved::Ok(term.piece(cycle)?.minus(steeper.piece(cycle)?));

    let mut widest = 0;
    let mut walk = Walk::over(head..head + period, budget);
    while let Some(cycle) = walk.next_cycle()? {
        let gap = walk.pass(gap_at(cycle)?);
        widest = widest.max(gap.highest(0, gap.len - 1)?);
    }
    // The last lead is in the last period in which the widest gap is still open, or else in the head.
    let cycles_with_last_lead = if widest > 0 {
        let fall = steeper.rise_over(period)? - term.rise_over(period)?;
        let start = advanced(head, period, (widest - 1) / fall)?;
        start..start + period
    } else {
        0..head
    };

    let mut last = None;
    let mut walk = Walk::over(cycles_with_last_lead, budget);
    while let Some(cycle) = walk.next_cycle()? {
        if let Some(offset) = walk.pass(gap_at(cycle)?).last_positive()? {
            last = Some(cycle + offset);
        }
    }
    Ok(last)
}

/// A quick test that `term(k)` is never above `other(k + shift)` from `cycle` on. It may miss cases where that is so.
/// `other` must grow at least as fast.
pub fn is_left_behind(term: &Term, other: &Term, cycle: Cycle, shift: Cycle) -> bool {
    // Neither ever falls, and past the heads neither strays from its slope by more than the rise of one period.
    let past_heads = cycle.max(term.repeat.head).max(other.repeat.head - shift);
    if let Ok(own) = term.at(past_heads)
        && let Ok(others) = other.at(cycle + shift)
    {
        return others - own >= term.repeat.rise + other.repeat.rise;
    }
    false
}

/// The question whether `term(k)` is above `other(k + shift)` for all of some other terms at once, for any `k >= from`.
#[derive(Clone, Copy)]
pub struct Lead<'a> {
    pub term: &'a Term,
    pub from: Cycle,
    pub shift: Cycle,
    /// The question is given up if the joint period would cost more pieces than this.
    pub most_pieces: i128,
}

/// By how much the term is above one of the others, along a straight piece.
struct Gap {
    piece: Piece,
    /// How much smaller it is with each further joint period. It is negative if the gap grows.
    fall: Ticks,
}

impl<'a> Lead<'a> {
    /// Answers the question for these other terms.
    pub fn ever_over(
        self,
        others: impl IntoIterator<Item = &'a Term>,
        budget: &Budget,
    ) -> Proved<bool> {
        let others: SmallVec<[&Term; 4]> = others.into_iter().collect();
        let all = others.iter().copied().chain([self.term]);
        let joint = JointPeriod::of(all, self.most_pieces)?;
        let head = joint.head.max(self.from);
        // A head comes only once, which is as if its gaps fell below everything by the next period.
        if self.leads_in(self.from..head, &others, |_| Ok(2 * BOUND), budget)? {
            return Ok(true);
        }
        let own_rise = self.term.rise_over(joint.period)?;
        let fall_against = |other: &Term| Ok(other.rise_over(joint.period)? - own_rise);
        self.leads_in(head..head + joint.period, &others, fall_against, budget)
    }

    /// Whether the term leads in `cycles`, or in the same cycles of any later period.
    fn leads_in(
        self,
        cycles: Range<Cycle>,
        others: &[&Term],
        fall_against: impl Fn(&Term) -> Proved<Ticks>,
        budget: &Budget,
    ) -> Proved<bool> {
        let mut gaps = SmallVec::<[Gap; 4]>::new();
        let mut walk = Walk::over(cycles, budget);
        while let Some(cycle) = walk.next_cycle()? {
            let own = self.term.piece(cycle)?;
            // All gaps are straight for this many cycles.
            let mut len = own.len;
            gaps.clear();
            for &other in others {
                let piece = own.minus(other.piece(cycle + self.shift)?);
                len = len.min(piece.len);
                gaps.push(Gap {
                    piece,
                    fall: fall_against(other)?,
                });
            }
            let len = walk.pass(own.clipped(len)).len;
            if all_open_at_once(&gaps, 0, len - 1, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether there is a period, and an offset in `low..=high`, at which every gap is above 0.
fn all_open_at_once(gaps: &[Gap], low: Cycle, high: Cycle, budget: &Budget) -> Proved<bool> {
    budget.spend(gaps.len())?;
    // These are the periods in which each gap is open at its widest offset.
    let mut first_period = 0;
    let mut last_period = i128::MAX;
    for gap in gaps {
        let widest = gap.piece.highest(low, high)?;
        if widest <= 0 {
            if gap.fall >= 0 {
                return Ok(false);
            }
            first_period = first_period.max(quotient(-widest, -gap.fall) + 1);
        } else if gap.fall > 0 {
            last_period = last_period.min(quotient(widest - 1, gap.fall));
        }
    }
    if first_period > last_period {
        return Ok(false);
    }
    if low == high || gaps.len() == 1 {
        return Ok(true);
    }
    // The gaps may be widest at different offsets, so the two halves are looked at more closely.
    let middle = low + (high - low) / 2;
    Ok(all_open_at_once(gaps, low, middle, budget)?
        || all_open_at_once(gaps, middle + 1, high, budget)?)
}
