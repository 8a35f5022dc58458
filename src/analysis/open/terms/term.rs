//! One term of a closed form: a head, then a block that repeats with a fixed rise.

use std::cmp::Ordering;
use std::sync::Arc;

use num_integer::Integer;

use super::run_list::RunList;
use crate::analysis::budget::{Budget, JOINT_PERIOD, Proved, Stop};
use crate::analysis::open::piece::{
    BOUND, Piece, advanced, bounded, last_break, quotient, repeats, walk,
};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// How a sequence repeats: `x(k + period) = x(k) + rise` for every `k >= head`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Repeat {
    pub head: Cycle,
    pub period: Cycle,
    pub rise: Ticks,
}

impl Repeat {
    fn end(self) -> Cycle {
        self.head + self.period
    }

    /// The piece at any cycle of the sequence whose first `end()` cycles are on `runs`.
    #[inline(always)]
    fn piece(self, runs: &RunList, cycle: Cycle) -> Result<Piece, Overflow> {
        if self.period == 1 && cycle >= self.head {
            return Ok(Piece::endless(
                advanced(runs.piece(self.head).value, self.rise, cycle - self.head)?,
                self.rise,
            ));
        }
        if cycle < self.end() {
            return Ok(runs.piece(cycle).clipped(self.end() - cycle));
        }
        // Most lookups are in the next lap, which needs no division.
        let laps = if cycle < self.end() + self.period {
            1
        } else {
            quotient(cycle - self.head, self.period)
        };
        let within = cycle - laps.wrapping_mul(self.period);
        let piece = runs.piece(within).clipped(self.end() - within);
        Ok(Piece {
            value: advanced(piece.value, self.rise, laps)?,
            ..piece
        })
    }
}

/// An endless sequence that never falls, with the shortest head and period that describe it.
#[derive(Debug, Clone)]
pub struct Term {
    runs: Arc<RunList>,
    /// Added to every value, so that shifted terms share a runs.
    lift: Ticks,
    pub repeat: Repeat,
}

impl Term {
    pub fn line(start: Ticks, rise: Ticks) -> Proved<Self> {
        let (start, rise) = (bounded(start)?, bounded(rise)?);
        Ok(Self {
            runs: Arc::new(RunList::single(start)),
            lift: 0,
            repeat: Repeat {
                head: 0,
                period: 1,
                rise,
            },
        })
    }

    /// The sequence that starts as `runs` does and goes on as `repeat` says.
    pub fn new(runs: RunList, mut repeat: Repeat, budget: &Budget) -> Proved<Self> {
        shorten_period(&runs, &mut repeat, budget)?;
        Self::with_shortest_head(runs, repeat, budget)
    }

    fn with_shortest_head(mut runs: RunList, mut repeat: Repeat, budget: &Budget) -> Proved<Self> {
        let piece_at = |cycle| Ok(repeat.piece(&runs, cycle)?);
        repeat.head = last_break(
            piece_at,
            (repeat.period, repeat.rise),
            0..repeat.head,
            budget,
        )?
        .map_or(0, |last| last + 1);
        runs.truncate(repeat.end());
        Ok(Self {
            runs: Arc::new(runs),
            lift: 0,
            repeat,
        })
    }

    fn tabulate(
        repeat: Repeat,
        budget: &Budget,
        piece_at: impl Fn(Cycle) -> Proved<Piece>,
    ) -> Proved<Self> {
        Self::new(
            RunList::record(repeat.end(), budget, |cycle, _| piece_at(cycle))?,
            repeat,
            budget,
        )
    }

    pub fn is_line(&self) -> bool {
        self.repeat.head == 0 && self.repeat.period == 1
    }

    /// Whether each value is at least `gap` above the one before it.
    pub fn is_spaced_by(&self, gap: Ticks) -> bool {
        let Repeat { head, rise, .. } = self.repeat;
        let into_next_block = self.runs.piece(head).value + rise - self.runs.last();
        into_next_block >= gap && self.runs.least_step().is_none_or(|least| least >= gap)
    }

    /// Whether it is evidently `other` plus `lift`: it was made from that by shifts alone.
    pub fn is_raised_from(&self, other: &Self, lift: Ticks) -> bool {
        Arc::ptr_eq(&self.runs, &other.runs) && self.lift - other.lift == lift
    }

    pub fn run_count(&self) -> usize {
        self.runs.run_count()
    }

    /// Compares growth for each cycle.
    pub fn compare_rate(&self, other: &Self) -> Ordering {
        Exact::compare(
            (self.repeat.rise, self.repeat.period),
            (other.repeat.rise, other.repeat.period),
        )
    }

    /// What the term gains over `cycles`, a multiple of its period.
    pub fn rise_over(&self, cycles: Cycle) -> Proved<Ticks> {
        if cycles == self.repeat.period {
            Ok(self.repeat.rise)
        } else {
            Ok(advanced(
                0,
                self.repeat.rise,
                quotient(cycles, self.repeat.period),
            )?)
        }
    }

    #[inline(always)]
    pub fn piece(&self, cycle: Cycle) -> Proved<Piece> {
        if self.repeat.period == 1 && cycle >= self.repeat.head {
            let value = advanced(
                self.runs.last() + self.lift,
                self.repeat.rise,
                cycle - self.repeat.head,
            )?;
            return Ok(Piece::endless(value, self.repeat.rise));
        }
        let piece = self.repeat.piece(&self.runs, cycle)?;
        Ok(Piece {
            value: bounded(piece.value + self.lift)?,
            ..piece
        })
    }

    /// How many cycles have a value of at most `limit`; [`BOUND`] stands for all of them.
    pub fn count_through(&self, limit: Ticks) -> Proved<Cycle> {
        let Repeat { head, period, rise } = self.repeat;
        let limit = bounded(limit)? - self.lift;
        let laps = match limit - self.runs.piece(head).value {
            ..0 => 0,
            _ if rise == 0 => return Ok(BOUND),
            past_head => quotient(past_head, rise),
        };
        Ok(advanced(
            self.runs.count_through(limit - laps * rise),
            period,
            laps,
        )?)
    }

    /// Past the head, the mean of the values less their slope.
    pub fn offset(&self, budget: &Budget) -> Proved<Exact> {
        let (Repeat { head, period, rise }, mut doubled) = (self.repeat, 0);
        walk(
            head..head + period,
            budget,
            |cycle| self.piece(cycle),
            |_, piece| {
                doubled = advanced(doubled, piece.value + piece.at(piece.len - 1)?, piece.len)?;
                Ok(())
            },
        )?;
        Ok(Exact::fraction(
            advanced(doubled, -rise, 2 * head + period - 1)?,
            2 * period,
        ))
    }

    pub fn raised(self, by: Ticks) -> Proved<Self> {
        Ok(Self {
            lift: advanced(self.lift, by, 1)?,
            ..self
        })
    }

    /// `y(k) = x(k * stride + offset)`.
    pub fn sampled(&self, stride: Cycle, offset: Cycle, budget: &Budget) -> Proved<Self> {
        let Repeat { head, period, rise } = self.repeat;
        if self.is_line() {
            return Self::line(self.piece(offset)?.value, advanced(0, rise, stride)?);
        }
        let common = period.gcd(&stride);
        let head = quotient((head - offset).max(0) + stride - 1, stride);
        let repeat = Repeat {
            head,
            period: period / common,
            rise: advanced(0, rise, stride / common)?,
        };
        let runs = RunList::record(repeat.end(), budget, |cycle, _| {
            let source = self.piece(advanced(offset, stride, cycle)?)?;
            let len = quotient(source.len - 1, stride) + 1;
            Ok(Piece {
                len,
                value: source.value,
                step: if len > 1 {
                    advanced(0, source.step, stride)?
                } else {
                    0
                },
            })
        })?;
        // Such a stride meets every cycle of the block, so a shorter period would be one of this term too.
        if common == 1 {
            Self::with_shortest_head(runs, repeat, budget)
        } else {
            Self::new(runs, repeat, budget)
        }
    }

    /// `y(k) = x((k - offset) / stride)`, and 0 before `offset`.
    pub fn spread(&self, stride: Cycle, offset: Cycle, budget: &Budget) -> Proved<Self> {
        let Repeat { head, period, rise } = self.repeat;
        let longer = |cycles, base| advanced(base, stride, cycles).map_err(|_| Stop::PeriodTooLong);
        let repeat = Repeat {
            head: longer(head, offset)?,
            period: longer(period, 0)?,
            rise,
        };
        let runs = RunList::record(repeat.end(), budget, |cycle, _| {
            if cycle < offset {
                return Ok(Piece::flat(offset - cycle, 0));
            }
            let source_cycle = quotient(cycle - offset, stride);
            let used = cycle - offset - source_cycle * stride;
            let source = self.piece(source_cycle)?;
            let alike = if source.step == 0 { source.len } else { 1 };
            Ok(Piece::flat(
                alike.saturating_mul(stride) - used,
                source.value,
            ))
        })?;
        // It rises only at every `stride`th cycle, so a shorter period would be one of this term too.
        if rise > 0 {
            Self::with_shortest_head(runs, repeat, budget)
        } else {
            Self::new(runs, repeat, budget)
        }
    }

    /// The first `cycles` values, then the last of them for ever.
    pub fn frozen_after(&self, cycles: Cycle, budget: &Budget) -> Proved<Self> {
        let repeat = Repeat {
            head: cycles.clamp(1, BOUND) - 1,
            period: 1,
            rise: 0,
        };
        Self::tabulate(repeat, budget, |cycle| self.piece(cycle))
    }

    /// The larger of two terms of one rate.
    pub fn merged(&self, other: &Self, budget: &Budget) -> Proved<Self> {
        if self.is_line() && other.is_line() {
            return Ok(if self.piece(0)?.value >= other.piece(0)?.value {
                self.clone()
            } else {
                other.clone()
            });
        }
        let (head, period) = joint_period([self, other], JOINT_PERIOD)?;
        let repeat = Repeat {
            head,
            period,
            rise: self.rise_over(period)?,
        };
        Self::tabulate(repeat, budget, |cycle| {
            Ok(self.piece(cycle)?.upper(other.piece(cycle)?))
        })
    }
}

/// The head and period that `terms` have together, unless that is over `allowed` in cycles and in extra pieces.
pub fn joint_period<'a>(
    terms: impl IntoIterator<Item = &'a Term> + Clone,
    allowed: i128,
) -> Proved<(Cycle, Cycle)> {
    let (mut head, mut period) = (0, 1);
    for term in terms.clone() {
        head = head.max(term.repeat.head);
        period = common_period(period, term.repeat.period)?;
    }
    if period <= allowed {
        return Ok((head, period));
    }
    // A few laps cost no more than building the term did.
    let pieces_of = |term: &Term| {
        (period / term.repeat.period - 4)
            .max(0)
            .saturating_mul(term.run_count() as i128)
    };
    let pieces = terms
        .into_iter()
        .filter(|term| term.repeat.period > 1)
        .map(pieces_of)
        .fold(0, i128::saturating_add);
    if pieces > allowed {
        Err(Stop::PeriodTooLong)
    } else {
        Ok((head, period))
    }
}

pub fn common_period(a: Cycle, b: Cycle) -> Proved<Cycle> {
    if a == b || a == 1 || b == 1 {
        return Ok(a.max(b));
    }
    advanced(0, a / a.gcd(&b), b).map_err(|_| Stop::PeriodTooLong)
}

fn shorten_period(runs: &RunList, repeat: &mut Repeat, budget: &Budget) -> Proved<()> {
    let divide = |repeat: &mut Repeat, parts: i128| -> Proved<bool> {
        let (whole, part) = (*repeat, (repeat.period / parts, repeat.rise / parts));
        let divides = repeats(
            |cycle| Ok(whole.piece(runs, cycle)?),
            part,
            whole.head..whole.end(),
            budget,
        )?;
        if divides {
            (repeat.period, repeat.rise) = part;
        }
        Ok(divides)
    };
    // A block made of n equal parts has n dividing both its period and its rise.
    let mut common = repeat.period.gcd(&repeat.rise);
    if common == 1 || (common == repeat.period && divide(repeat, common)?) {
        return Ok(());
    }
    // The block is not straight, so each part bends, and a run adds at most two bends.
    for factor in 2..=2 * runs.run_count() as i128 + 2 {
        if common == 1 {
            break;
        }
        let mut may_divide = true;
        while common % factor == 0 {
            common /= factor;
            may_divide = may_divide && divide(repeat, factor)?;
        }
    }
    Ok(())
}
