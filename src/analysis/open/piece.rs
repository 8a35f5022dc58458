//! Straight pieces of a sequence of times, and walks over them.
//!
//! A sequence is given as a function from a cycle to the straight piece that starts there. A walk takes one step for
//! each piece, so a million cycles on one straight line cost as much as one.

use std::ops::Range;

use super::arithmetic::{BOUND, advanced, quotient};
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::time::{Cycle, Overflow, Ticks};

/// A range with more pieces than this counts as too long a period.
pub const MOST_PIECES_IN_A_WALK: i128 = 8_000_000;

/// `len` cycles in a row whose values go `value`, `value + step`, `value + 2 * step`, and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Piece {
    pub len: Cycle,
    pub value: Ticks,
    pub step: Ticks,
}

impl Piece {
    pub fn endless(value: Ticks, step: Ticks) -> Self {
        Self {
            len: BOUND,
            value,
            step,
        }
    }

    pub fn flat(len: Cycle, value: Ticks) -> Self {
        Self {
            len,
            value,
            step: 0,
        }
    }

    /// The value so many cycles after the first.
    pub fn at(self, offset: Cycle) -> Result<Ticks, Overflow> {
        advanced(self.value, self.step, offset)
    }

    pub fn last_value(self) -> Result<Ticks, Overflow> {
        self.at(self.len - 1)
    }

    /// At most its first `len` cycles.
    pub fn clipped(self, len: Cycle) -> Self {
        Self {
            len: self.len.min(len),
            ..self
        }
    }

    pub fn raised(self, by: Ticks) -> Self {
        Self {
            value: self.value + by,
            ..self
        }
    }

    /// The maximum of two pieces that start at one cycle. It ends where either of them ends, or where they cross.
    pub fn upper(self, other: Self) -> Self {
        let is_ahead = (self.value, self.step) >= (other.value, other.step);
        let leader = if is_ahead { self } else { other };
        let follower = if is_ahead { other } else { self };
        let mut len = follower.len;
        if follower.step > leader.step {
            let cycles_ahead = quotient(leader.value - follower.value, follower.step - leader.step);
            len = len.min(cycles_ahead + 1);
        }
        leader.clipped(len)
    }

    /// The difference of two pieces that start at one cycle, for as long as both last.
    pub fn minus(self, other: Self) -> Self {
        Self {
            len: self.len.min(other.len),
            value: self.value - other.value,
            step: self.step - other.step,
        }
    }

    /// The largest value at the offsets `low..=high`.
    pub fn highest(self, low: Cycle, high: Cycle) -> Result<Ticks, Overflow> {
        self.at(if self.step > 0 { high } else { low })
    }

    /// The last offset at which the value is above 0.
    pub fn last_positive(self) -> Result<Option<Cycle>, Overflow> {
        if self.last_value()? > 0 {
            Ok(Some(self.len - 1))
        } else if self.value > 0 {
            Ok(Some((self.value - 1) / -self.step))
        } else {
            Ok(None)
        }
    }
}

/// Goes through a range of cycles piece by piece, and charges the budget for each.
///
/// Ask [`Self::next_cycle`] where the next piece starts, work that piece out, and hand it to [`Self::pass`].
pub struct Walk<'a> {
    cycles_left: Range<Cycle>,
    pieces: i128,
    budget: &'a Budget<'a>,
}

impl<'a> Walk<'a> {
    pub fn over(cycles: Range<Cycle>, budget: &'a Budget<'a>) -> Self {
        Self {
            cycles_left: cycles,
            pieces: 0,
            budget,
        }
    }

    /// Where the next piece starts; `None` at the end of the range.
    pub fn next_cycle(&mut self) -> Proved<Option<Cycle>> {
        if self.cycles_left.is_empty() {
            return Ok(None);
        }
        self.pieces += 1;
        self.budget.spend(1)?;
        if self.pieces > MOST_PIECES_IN_A_WALK || self.cycles_left.end > BOUND {
            return Err(Stop::PeriodTooLong);
        }
        Ok(Some(self.cycles_left.start))
    }

    /// Moves past `piece`, and returns the part of it that is within the range.
    pub fn pass(&mut self, piece: Piece) -> Piece {
        let piece = piece.clipped(self.cycles_left.end - self.cycles_left.start);
        self.cycles_left.start += piece.len;
        piece
    }
}

/// The claim that a sequence f has `f(k + period) = f(k) + rise`.
#[derive(Clone, Copy)]
pub struct Periodicity {
    pub period: Cycle,
    pub rise: Ticks,
}

impl Periodicity {
    /// Whether the claim holds for all of `cycles`.
    pub fn holds(
        self,
        piece_at: impl Fn(Cycle) -> Proved<Piece>,
        cycles: Range<Cycle>,
        budget: &Budget,
    ) -> Proved<bool> {
        let mut walk = Walk::over(cycles, budget);
        while let Some(cycle) = walk.next_cycle()? {
            let error = walk.pass(self.error_at(&piece_at, cycle)?);
            if error.value != 0 || (error.len > 1 && error.step != 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The last of `cycles` for which the claim fails.
    pub fn last_exception(
        self,
        piece_at: impl Fn(Cycle) -> Proved<Piece>,
        cycles: Range<Cycle>,
        budget: &Budget,
    ) -> Proved<Option<Cycle>> {
        let mut last = None;
        let mut walk = Walk::over(cycles, budget);
        while let Some(cycle) = walk.next_cycle()? {
            let error = walk.pass(self.error_at(&piece_at, cycle)?);
            let last_of_piece = cycle + error.len - 1;
            if error.last_value()? != 0 {
                last = Some(last_of_piece);
            } else if error.value != 0 {
                // A straight piece that is not all 0 is 0 at one cycle at most.
                last = Some(last_of_piece - 1);
            }
        }
        Ok(last)
    }

    /// By how much the claim is off, from `cycle` on.
    #[inline]
    fn error_at(self, piece_at: impl Fn(Cycle) -> Proved<Piece>, cycle: Cycle) -> Proved<Piece> {
        let actual = piece_at(cycle + self.period)?;
        let claimed = piece_at(cycle)?.raised(self.rise);
        Ok(actual.minus(claimed))
    }
}
