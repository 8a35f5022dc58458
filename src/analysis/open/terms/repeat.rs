//! How a finite list of values goes on for ever, and the shortest way to say so.
//!
//! The list is stored as runs. A *run* is a linear segment: cycles in a row whose times rise by a constant step.

use num_integer::Integer;

use super::run_list::RunList;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::open::arithmetic::{advanced, product, quotient};
use crate::analysis::open::piece::{Periodicity, Piece};
use crate::time::{Cycle, Ticks};

/// A sequence x has `x(k + period) = x(k) + rise` for every `k >= head`.
///
/// Its first `head` values are its *head*, and the next `period` values its *block*.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Repeat {
    pub head: Cycle,
    pub period: Cycle,
    pub rise: Ticks,
}

impl Repeat {
    /// The cycles of the head and the block, which are all that has to be stored.
    pub fn stored_cycles(self) -> Cycle {
        self.head + self.period
    }

    pub fn periodicity(self) -> Periodicity {
        Periodicity {
            period: self.period,
            rise: self.rise,
        }
    }

    /// The straight piece from any cycle on, of the sequence whose head and block are in `runs`.
    #[inline(always)]
    pub fn piece(self, runs: &RunList, cycle: Cycle) -> Proved<Piece> {
        if self.period == 1 && cycle >= self.head {
            let value = advanced(runs.piece(self.head).value, self.rise, cycle - self.head)?;
            return Ok(Piece::endless(value, self.rise));
        }
        let end = self.stored_cycles();
        if cycle < end {
            return Ok(runs.piece(cycle).clipped(end - cycle));
        }
        // Most look-ups are in the first repetition of the block, which needs no division.
        let periods_later = if cycle < end + self.period {
            1
        } else {
            quotient(cycle - self.head, self.period)
        };
        let stored_cycle = cycle - periods_later.wrapping_mul(self.period);
        let stored = runs.piece(stored_cycle).clipped(end - stored_cycle);
        Ok(Piece {
            value: advanced(stored.value, self.rise, periods_later)?,
            ..stored
        })
    }

    /// The same sequence, with as much of its head as possible counted as periodic.
    pub fn with_shortest_head(self, runs: &RunList, budget: &Budget) -> Proved<Self> {
        let piece_at = |cycle| self.piece(runs, cycle);
        let exception = self
            .periodicity()
            .last_exception(piece_at, 0..self.head, budget)?;
        Ok(Self {
            head: exception.map_or(0, |cycle| cycle + 1),
            ..self
        })
    }

    /// The same sequence, with its block cut into as many equal parts as possible.
    pub fn with_shortest_period(mut self, runs: &RunList, budget: &Budget) -> Proved<Self> {
        // The number of parts must divide both the period and the rise.
        let mut untried = self.period.gcd(&self.rise);
        if untried == 1 {
            return Ok(self);
        }
        if untried == self.period
            && let Some(straight) = self.cut_into(self.period, runs, budget)?
        {
            return Ok(straight);
        }
        // The block is not straight, so each part has a bend, and each run adds at most two bends.
        let most_parts = 2 * runs.run_count() as i128 + 2;
        for factor in 2..=most_parts {
            if untried == 1 {
                break;
            }
            let mut has_failed = false;
            while untried % factor == 0 {
                untried /= factor;
                if !has_failed {
                    match self.cut_into(factor, runs, budget)? {
                        Some(shorter) => self = shorter,
                        None => has_failed = true,
                    }
                }
            }
        }
        Ok(self)
    }

    /// `None` unless the block is made of so many equal parts.
    fn cut_into(self, parts: i128, runs: &RunList, budget: &Budget) -> Proved<Option<Self>> {
        let shorter = Self {
            head: self.head,
            period: self.period / parts,
            rise: self.rise / parts,
        };
        let piece_at = |cycle| self.piece(runs, cycle);
        let block = self.head..self.stored_cycles();
        if shorter.periodicity().holds(piece_at, block, budget)? {
            Ok(Some(shorter))
        } else {
            Ok(None)
        }
    }
}

/// The least common multiple of two periods.
pub fn common_period(a: Cycle, b: Cycle) -> Proved<Cycle> {
    if a == b || a == 1 || b == 1 {
        return Ok(a.max(b));
    }
    product(a / a.gcd(&b), b).map_err(|_| Stop::PeriodTooLong)
}
