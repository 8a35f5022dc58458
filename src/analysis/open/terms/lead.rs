//! Whether and when one term is above others, over all cycles.
//!
//! Past the heads, the gap between two terms falls by a fixed amount every joint period,
//! so one pass over one period and a division answer for all time.

use smallvec::SmallVec;

use super::term::{Term, joint_period};
use crate::analysis::budget::{Budget, JOINT_PERIOD, Proved};
use crate::analysis::open::piece::{BOUND, Pass, Piece, advanced, quotient, walk};
use crate::time::{Cycle, Ticks};

/// The last cycle at which `term` is above `steeper`, which grows strictly faster.
pub fn last_lead(term: &Term, steeper: &Term, budget: &Budget) -> Proved<Option<Cycle>> {
    let (head, period) = joint_period([term, steeper], JOINT_PERIOD)?;
    let gap = |cycle| Ok(term.piece(cycle)?.minus(steeper.piece(cycle)?));
    let mut widest = 0;
    walk(head..head + period, budget, gap, |_, gap| {
        widest = gap.highest(0, gap.len - 1)?.max(widest);
        Ok(())
    })?;
    let last_stretch = if widest > 0 {
        let fall = steeper.rise_over(period)? - term.rise_over(period)?;
        let start = advanced(head, period, (widest - 1) / fall)?;
        start..start + period
    } else {
        0..head
    };
    let mut last = None;
    walk(last_stretch, budget, gap, |cycle, gap| {
        last = gap.last_positive()?.map(|offset| cycle + offset).or(last);
        Ok(())
    })?;
    Ok(last)
}

/// A quick and sufficient test that `term(k)` is never above `other(k + shift)` from `cycle` on.
/// `other` must grow at least as fast.
pub fn is_left_behind(term: &Term, other: &Term, cycle: Cycle, shift: Cycle) -> bool {
    // Neither ever falls, and past the heads neither strays from its slope by more than one period's rise.
    let past_heads = cycle.max(term.repeat.head).max(other.repeat.head - shift);
    let margin = || Proved::Ok(other.piece(cycle + shift)?.value - term.piece(past_heads)?.value);
    margin().is_ok_and(|margin| margin >= term.repeat.rise + other.repeat.rise)
}

/// The question "is `term(k)` above every `other(k + shift)` for some `k >= from`?"
#[derive(Clone, Copy)]
pub struct Lead<'a> {
    pub term: &'a Term,
    pub from: Cycle,
    pub shift: Cycle,
    /// The most pieces that the answer is worth.
    pub allowed: i128,
}

/// The gap to one other term along a piece, and how much it falls with each joint period.
type Gap = (Piece, Ticks);

impl<'a> Lead<'a> {
    pub fn over(
        self,
        others: impl IntoIterator<Item = &'a Term> + Clone,
        budget: &Budget,
    ) -> Proved<bool> {
        let all = others
            .clone()
            .into_iter()
            .chain([self.term])
            .collect::<SmallVec<[&Term; 4]>>();
        let (head, period) = joint_period(all.iter().copied(), self.allowed)?;
        let head = head.max(self.from);
        let own_rise = self.term.rise_over(period)?;
        let mut gaps = SmallVec::<[Gap; 4]>::new();
        for (cycles, repeats) in [(self.from..head, false), (head..head + period, true)] {
            let mut pass = Pass::over(cycles, budget);
            while let Some(cycle) = pass.next_cycle()? {
                let own = self.term.piece(cycle)?;
                gaps.clear();
                for other in others.clone() {
                    // A head comes only once: its gaps are gone by the next period.
                    let fall = if repeats {
                        other.rise_over(period)? - own_rise
                    } else {
                        2 * BOUND
                    };
                    gaps.push((own.minus(other.piece(cycle + self.shift)?), fall));
                }
                let len = pass
                    .take(
                        gaps.iter()
                            .fold(own, |piece, (gap, _)| piece.clipped(gap.len)),
                    )
                    .len;
                if all_positive_somewhere(&gaps, 0, len - 1, budget)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Whether, at some offset in `low..=high` of some period, every gap is above zero.
fn all_positive_somewhere(gaps: &[Gap], low: Cycle, high: Cycle, budget: &Budget) -> Proved<bool> {
    budget.spend(gaps.len())?;
    // The periods in which each gap, taken at its widest, is positive.
    let (mut first, mut last) = (0, i128::MAX);
    for &(gap, fall) in gaps {
        match (gap.highest(low, high)?, fall) {
            (..=0, 0..) => return Ok(false),
            (widest @ ..=0, _) => first = first.max(quotient(-widest, -fall) + 1),
            (widest, 1..) => last = last.min(quotient(widest - 1, fall)),
            _ => {}
        }
    }
    if first > last || low == high || gaps.len() == 1 {
        return Ok(first <= last);
    }
    let middle = low + (high - low) / 2;
    Ok(all_positive_somewhere(gaps, low, middle, budget)?
        || all_positive_somewhere(gaps, middle + 1, high, budget)?)
}
