//! Straight stretches of a sequence. Every proof walks these instead of single cycles.

use std::ops::Range;

use crate::analysis::budget::{Budget, PIECES_IN_A_PASS, Proved, Stop};
use crate::time::{Cycle, Overflow, Ticks};

/// Stored values stay below this, so a few of them add up without a check.
pub const BOUND: i128 = 1 << 124;

/// `base + step * count`, if that is within [`BOUND`].
#[inline]
pub fn advanced(base: i128, step: i128, count: i128) -> Result<i128, Overflow> {
    let product = match (i64::try_from(step), i64::try_from(count)) {
        (Ok(step), Ok(count)) => Some(i128::from(step).wrapping_mul(count.into())),
        _ => step.checked_mul(count),
    };
    bounded(
        product
            .and_then(|product| product.checked_add(base))
            .ok_or(Overflow)?,
    )
}

/// `dividend / divisor`. Nearly all fit in 64 bits, where that is one instruction instead of a call.
#[inline]
pub fn quotient(dividend: i128, divisor: i128) -> i128 {
    match (u64::try_from(dividend), u64::try_from(divisor)) {
        (Ok(dividend), Ok(divisor)) => (dividend / divisor).into(),
        _ => dividend / divisor,
    }
}

/// `value`, if that is within [`BOUND`].
#[inline]
pub fn bounded(value: i128) -> Result<i128, Overflow> {
    if (-BOUND..BOUND).contains(&value) {
        Ok(value)
    } else {
        Err(Overflow)
    }
}

/// `len` cycles whose values go `value`, `value + step`, ...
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

    pub fn at(self, offset: Cycle) -> Result<Ticks, Overflow> {
        advanced(self.value, self.step, offset)
    }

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

    /// The larger of the two, for as long as one of them stays so.
    pub fn upper(self, other: Self) -> Self {
        let (lead, trail) = if (self.value, self.step) >= (other.value, other.step) {
            (self, other)
        } else {
            (other, self)
        };
        let lead = lead.clipped(trail.len);
        if trail.step > lead.step {
            lead.clipped(quotient(lead.value - trail.value, trail.step - lead.step) + 1)
        } else {
            lead
        }
    }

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

    /// The last offset whose value is above zero.
    pub fn last_positive(self) -> Result<Option<Cycle>, Overflow> {
        Ok(match (self.value > 0, self.at(self.len - 1)? > 0) {
            (_, true) => Some(self.len - 1),
            (true, false) => Some((self.value - 1) / -self.step),
            (false, false) => None,
        })
    }
}

/// Covers `cycles` with the pieces that `piece_at` gives, and shows each to `visit` with its first cycle.
pub fn walk(
    cycles: Range<Cycle>,
    budget: &Budget,
    mut piece_at: impl FnMut(Cycle) -> Proved<Piece>,
    mut visit: impl FnMut(Cycle, Piece) -> Proved<()>,
) -> Proved<()> {
    let mut pass = Pass::over(cycles, budget);
    while let Some(cycle) = pass.next_cycle()? {
        visit(cycle, pass.take(piece_at(cycle)?))?;
    }
    Ok(())
}

/// A walk over a range of cycles that counts its steps.
pub struct Pass<'a> {
    cycles: Range<Cycle>,
    steps: i128,
    budget: &'a Budget<'a>,
}

impl<'a> Pass<'a> {
    pub fn over(cycles: Range<Cycle>, budget: &'a Budget<'a>) -> Self {
        Self {
            cycles,
            steps: 0,
            budget,
        }
    }

    /// Where the next piece starts.
    pub fn next_cycle(&mut self) -> Proved<Option<Cycle>> {
        if self.cycles.is_empty() {
            return Ok(None);
        }
        self.steps += 1;
        self.budget.spend(1)?;
        if self.steps > PIECES_IN_A_PASS || self.cycles.end > BOUND {
            Err(Stop::PeriodTooLong)
        } else {
            Ok(Some(self.cycles.start))
        }
    }

    /// Moves past `piece`, and returns the part of it that is in range.
    pub fn take(&mut self, piece: Piece) -> Piece {
        let piece = piece.clipped(self.cycles.end - self.cycles.start);
        self.cycles.start += piece.len;
        piece
    }
}

/// The last of `cycles` at which `f(k + shift) = f(k) + rise` fails.
pub fn last_break(
    f: impl Fn(Cycle) -> Proved<Piece>,
    (shift, rise): (Cycle, Ticks),
    cycles: Range<Cycle>,
    budget: &Budget,
) -> Proved<Option<Cycle>> {
    let mut last = None;
    let misfit = |k| Ok(f(k + shift)?.minus(f(k)?.raised(rise)));
    walk(cycles, budget, misfit, |k, misfit| {
        if misfit.at(misfit.len - 1)? != 0 {
            last = Some(k + misfit.len - 1);
        } else if misfit.value != 0 {
            last = Some(k + misfit.len - 2);
        }
        Ok(())
    })?;
    Ok(last)
}

/// Whether `f(k + shift) = f(k) + rise` for all of `cycles`. Unlike [`last_break`], it stops at the first.
pub fn repeats(
    f: impl Fn(Cycle) -> Proved<Piece>,
    (shift, rise): (Cycle, Ticks),
    cycles: Range<Cycle>,
    budget: &Budget,
) -> Proved<bool> {
    let mut pass = Pass::over(cycles, budget);
    while let Some(k) = pass.next_cycle()? {
        let misfit = pass.take(f(k + shift)?.minus(f(k)?.raised(rise)));
        if misfit.value != 0 || (misfit.len > 1 && misfit.step != 0) {
            return Ok(false);
        }
    }
    Ok(true)
}
