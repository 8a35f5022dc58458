//! One term of a closed form: an endless sequence of times that is periodic after a head.
//!
//! The *head* is the values before the sequence becomes periodic, and the *block* is the first period after the head.
//! Both are stored as runs. A *run* is a linear segment: cycles in a row whose times rise by a constant step.

use std::cmp::Ordering;
use std::sync::Arc;

use num_integer::Integer;

use super::repeat::{Repeat, common_period};
use super::run_list::RunList;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::open::arithmetic::{BOUND, advanced, bounded, product, quotient, sum};
use crate::analysis::open::piece::{Piece, Walk};
use crate::model::Edge;
use crate::time::{Cycle, Exact, Ticks};

/// Terms are compared or merged only if their joint period has at most this many cycles, or straight pieces.
pub const LONGEST_JOINT_PERIOD: i128 = 1 << 20;

/// Its values never fall, and its head and period are the shortest that describe it.
#[derive(Debug, Clone)]
pub struct Term {
    /// The values of the head and the block.
    runs: Arc<RunList>,
    /// Added to every value, so that a term that is only shifted shares its runs.
    lift: Ticks,
    pub repeat: Repeat,
}

impl Term {
    /// The term whose value at cycle k is `start + k * rise`.
    pub fn line(start: Ticks, rise: Ticks) -> Proved<Self> {
        Ok(Self {
            runs: Arc::new(RunList::single(bounded(start)?)),
            lift: 0,
            repeat: Repeat {
                head: 0,
                period: 1,
                rise: bounded(rise)?,
            },
        })
    }

    /// The sequence that starts as `runs` does and goes on as `repeat` says.
    pub fn new(runs: RunList, repeat: Repeat, budget: &Budget) -> Proved<Self> {
        let repeat = repeat.with_shortest_period(&runs, budget)?;
        Self::with_known_period(runs, repeat, budget)
    }

    /// As [`Self::new`], where the period is known to be the shortest already.
    fn with_known_period(mut runs: RunList, repeat: Repeat, budget: &Budget) -> Proved<Self> {
        let repeat = repeat.with_shortest_head(&runs, budget)?;
        runs.truncate(repeat.stored_cycles());
        Ok(Self {
            runs: Arc::new(runs),
            lift: 0,
            repeat,
        })
    }

    pub fn is_line(&self) -> bool {
        self.repeat.head == 0 && self.repeat.period == 1
    }

    /// Whether each value is at least `gap` above the one before it.
    pub fn is_spaced_by(&self, gap: Ticks) -> bool {
        let start_of_next_block = self.runs.piece(self.repeat.head).value + self.repeat.rise;
        start_of_next_block - self.runs.last_value() >= gap && self.runs.is_spaced_by(gap)
    }

    /// Whether this term was made from `other` just by adding constants, whose sum is `lift`.
    /// This is cheap, but it misses terms that are equal by chance.
    pub fn is_raised_from(&self, other: &Self, lift: Ticks) -> bool {
        Arc::ptr_eq(&self.runs, &other.runs) && self.lift - other.lift == lift
    }

    pub fn run_count(&self) -> usize {
        self.runs.run_count()
    }

    /// Compares how much the two gain for each cycle in the long run. The steeper term is the greater.
    pub fn compare_rate(&self, other: &Self) -> Ordering {
        Exact::compare(
            (self.repeat.rise, self.repeat.period),
            (other.repeat.rise, other.repeat.period),
        )
    }

    /// What the term gains over `cycles`, which must be a multiple of its period.
    pub fn rise_over(&self, cycles: Cycle) -> Proved<Ticks> {
        if cycles == self.repeat.period {
            return Ok(self.repeat.rise);
        }
        let periods = quotient(cycles, self.repeat.period);
        Ok(product(self.repeat.rise, periods)?)
    }

    #[inline(always)]
    pub fn at(&self, cycle: Cycle) -> Proved<Ticks> {
        Ok(self.piece(cycle)?.value)
    }

    /// The straight piece from `cycle` on.
    #[inline(always)]
    pub fn piece(&self, cycle: Cycle) -> Proved<Piece> {
        let Repeat { head, period, rise } = self.repeat;
        // A block of one cycle is the last stored value, which needs no search.
        if period == 1 && cycle >= head {
            let value = advanced(self.runs.last_value() + self.lift, rise, cycle - head)?;
            return Ok(Piece::endless(value, rise));
        }
        let piece = self.repeat.piece(&self.runs, cycle)?;
        Ok(Piece {
            value: bounded(piece.value + self.lift)?,
            ..piece
        })
    }

    /// How many cycles have a value of at most `limit`. [`BOUND`] stands for all of them.
    pub fn count_through(&self, limit: Ticks) -> Proved<Cycle> {
        let Repeat { head, period, rise } = self.repeat;
        let limit = bounded(limit)? - self.lift;
        let past_start_of_block = limit - self.runs.piece(head).value;
        let whole_periods = if past_start_of_block < 0 {
            0
        } else if rise == 0 {
            return Ok(BOUND);
        } else {
            quotient(past_start_of_block, rise)
        };
        let rest = self.runs.count_through(limit - whole_periods * rise);
        Ok(advanced(rest, period, whole_periods)?)
    }

    /// Past the head, the values scatter around a straight line. This is the value of that line at cycle 0.
    pub fn intercept(&self, budget: &Budget) -> Proved<Exact> {
        let Repeat { head, period, rise } = self.repeat;
        // The sums are doubled, so that they stay whole numbers.
        let mut twice_the_sum = 0;
        let mut walk = Walk::over(head..head + period, budget);
        while let Some(cycle) = walk.next_cycle()? {
            let piece = walk.pass(self.piece(cycle)?);
            let first_plus_last = piece.value + piece.last_value()?;
            twice_the_sum = advanced(twice_the_sum, first_plus_last, piece.len)?;
        }
        // Over the same cycles, a line of the same slope from 0 adds up to `rise * (2 * head + period - 1) / 2`.
        let above_that_line = advanced(twice_the_sum, -rise, 2 * head + period - 1)?;
        Ok(Exact::fraction(above_that_line, 2 * period))
    }

    pub fn raised(self, by: Ticks) -> Proved<Self> {
        Ok(Self {
            lift: sum(self.lift, by)?,
            ..self
        })
    }

    /// The term as a consumer reads it along `edge`.
    pub fn along(&self, edge: Edge, budget: &Budget) -> Proved<Self> {
        match edge {
            Edge::Direct | Edge::Sampled { stride: 1, .. } | Edge::Spread { stride: 1, .. } => {
                Ok(self.clone())
            }
            Edge::Sampled { stride, offset } => self.sampled(stride, offset, budget),
            // A `put` finishes no cycle before the one before it. Holding each value over the turns of the other
            // lanes says just that, because a term never falls.
            Edge::Spread { stride, offset } => self.spread(stride, offset, budget),
        }
    }

    /// Every `stride`th value: `y(k) = x(k * stride + offset)`.
    pub fn sampled(&self, stride: Cycle, offset: Cycle, budget: &Budget) -> Proved<Self> {
        let Repeat { head, period, rise } = self.repeat;
        if self.is_line() {
            return Self::line(self.at(offset)?, product(rise, stride)?);
        }
        let common = period.gcd(&stride);
        let repeat = Repeat {
            head: quotient((head - offset).max(0) + stride - 1, stride),
            period: period / common,
            rise: product(rise, stride / common)?,
        };
        let runs = RunList::record(repeat.stored_cycles(), budget, |cycle, _| {
            let source = self.piece(advanced(offset, stride, cycle)?)?;
            let samples = quotient(source.len - 1, stride) + 1;
            if samples == 1 {
                return Ok(Piece::flat(1, source.value));
            }
            Ok(Piece {
                len: samples,
                value: source.value,
                step: product(source.step, stride)?,
            })
        })?;
        if common == 1 {
            // Such a stride meets every cycle of the block, so a shorter period would be one of this term too.
            Self::with_known_period(runs, repeat, budget)
        } else {
            Self::new(runs, repeat, budget)
        }
    }

    /// Each value `stride` times: `y(k) = x((k - offset) / stride)`, and 0 before `offset`.
    fn spread(&self, stride: Cycle, offset: Cycle, budget: &Budget) -> Proved<Self> {
        let Repeat { head, period, rise } = self.repeat;
        let repeat = Repeat {
            head: advanced(offset, stride, head).map_err(|_| Stop::PeriodTooLong)?,
            period: product(stride, period).map_err(|_| Stop::PeriodTooLong)?,
            rise,
        };
        let runs = RunList::record(repeat.stored_cycles(), budget, |cycle, _| {
            if cycle < offset {
                return Ok(Piece::flat(offset - cycle, 0));
            }
            let source_cycle = quotient(cycle - offset, stride);
            let copies_used = cycle - offset - source_cycle * stride;
            let source = self.piece(source_cycle)?;
            let equal_values = if source.step == 0 { source.len } else { 1 };
            let copies = equal_values.saturating_mul(stride);
            Ok(Piece::flat(copies - copies_used, source.value))
        })?;
        if rise > 0 {
            // It rises only at every `stride`th cycle, so a shorter period would be one of this term too.
            Self::with_known_period(runs, repeat, budget)
        } else {
            Self::new(runs, repeat, budget)
        }
    }

    /// The first `cycles` values, and then the last of them for ever.
    pub fn frozen_after(&self, cycles: Cycle, budget: &Budget) -> Proved<Self> {
        let repeat = Repeat {
            head: cycles.clamp(1, BOUND) - 1,
            period: 1,
            rise: 0,
        };
        let runs = RunList::record(repeat.stored_cycles(), budget, |cycle, _| self.piece(cycle))?;
        Self::new(runs, repeat, budget)
    }

    /// The maximum of two terms of one rate.
    pub fn merged(&self, other: &Self, budget: &Budget) -> Proved<Self> {
        if self.is_line() && other.is_line() {
            let higher = if self.at(0)? >= other.at(0)? {
                self
            } else {
                other
            };
            return Ok(higher.clone());
        }
        let joint = JointPeriod::of([self, other], LONGEST_JOINT_PERIOD)?;
        let repeat = Repeat {
            head: joint.head,
            period: joint.period,
            rise: self.rise_over(joint.period)?,
        };
        let runs = RunList::record(repeat.stored_cycles(), budget, |cycle, _| {
            Ok(self.piece(cycle)?.upper(other.piece(cycle)?))
        })?;
        Self::new(runs, repeat, budget)
    }
}

/// From cycle `head` on, several terms all repeat after `period` cycles.
pub struct JointPeriod {
    pub head: Cycle,
    pub period: Cycle,
}

impl JointPeriod {
    /// A walk over this many of a term's own periods costs no more than building the term did.
    const FREE_PERIODS: Cycle = 4;

    /// Fails if the period has more than `most_pieces` cycles, and a walk over it would also cost more pieces than that.
    pub fn of<'a>(
        terms: impl IntoIterator<Item = &'a Term> + Clone,
        most_pieces: i128,
    ) -> Proved<Self> {
        let mut joint = Self { head: 0, period: 1 };
        for term in terms.clone() {
            joint.head = joint.head.max(term.repeat.head);
            joint.period = common_period(joint.period, term.repeat.period)?;
        }
        if joint.period <= most_pieces {
            return Ok(joint);
        }
        let mut pieces: i128 = 0;
        for term in terms {
            // A term with a period of 1 is one endless piece.
            if term.repeat.period > 1 {
                let periods = (joint.period / term.repeat.period - Self::FREE_PERIODS).max(0);
                pieces = pieces.saturating_add(periods.saturating_mul(term.run_count() as i128));
            }
        }
        if pieces > most_pieces {
            return Err(Stop::PeriodTooLong);
        }
        Ok(joint)
    }
}
