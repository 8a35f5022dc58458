//! The times of one moment of a node over all of its cycles, read from the solved trajectories of a stream.
//!
//! The times need not repeat at first, but the way in which they are read does: cycle k and cycle k + period come
//! from the same trajectory, a fixed number of rounds apart. So a question about all cycles is answered by going
//! through one period, and following each of its cycles through all later periods as a [`Subsequence`].
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. Its cycles are grouped into
//! *rounds* of equal length, and a *trajectory* is the times of one cycle of the round, over all rounds.

use std::ops::Range;

use num_integer::Integer;

use super::network::View;
use super::trajectory::{Segment, Trajectory, locate};
use crate::analysis::bisect::least_enough;
use crate::analysis::budget::{Proved, Stop};
use crate::model::Staircase;
use crate::time::{Cycle, Exact, Overflow, Ticks, floor_quotient};

/// A period with more distinct times than this is not gone through.
const MOST_BURSTS: Cycle = 8_000_000;
/// Stands for "never" or "endless": it is past every cycle that can be asked for.
pub const FAR: Cycle = 1 << 100;

pub struct Sequence<'a> {
    /// One for each cycle in a round of the view's stream.
    trajectories: &'a [Trajectory],
    view: &'a View,
    /// Maps the cycles of this sequence to the cycles of the view.
    renumbering: Staircase,
}

/// So many cycles of a sequence, in which its stream goes through so many whole rounds.
#[derive(Debug, Clone, Copy)]
pub struct Period {
    pub cycles: Cycle,
    pub rounds: Cycle,
}

impl Period {
    /// Both numbers stay below 60 bits, so that products with them cannot overflow.
    pub fn new(cycles: Cycle, rounds: Cycle) -> Proved<Self> {
        if cycles.max(rounds) >= 1 << 60 {
            return Err(Stop::PeriodTooLong);
        }
        Ok(Self { cycles, rounds })
    }

    /// The period of a sequence that reads one of this period through `stairs`.
    fn through(self, stairs: &Staircase) -> Option<Self> {
        let (own_cycles, read_cycles) = stairs.period();
        let common = read_cycles.gcd(&self.cycles);
        Some(Self {
            cycles: own_cycles.checked_mul(self.cycles / common)?,
            rounds: self.rounds.checked_mul(read_cycles / common)?,
        })
    }
}

impl<'a> Sequence<'a> {
    pub fn new(trajectories: &'a [Trajectory], view: &'a View, renumbering: Staircase) -> Self {
        Self {
            trajectories,
            view,
            renumbering,
        }
    }

    /// The cycle of the stream from which a cycle of this sequence is read.
    #[inline]
    fn stream_cycle(&self, cycle: Cycle) -> Cycle {
        self.view.stairs.read(self.renumbering.read(cycle))
    }

    pub fn period(&self) -> Proved<Period> {
        let of_stream = Period {
            cycles: self.trajectories.len() as Cycle,
            rounds: 1,
        };
        let period = of_stream
            .through(&self.view.stairs)
            .and_then(|of_view| of_view.through(&self.renumbering))
            .ok_or(Stop::PeriodTooLong)?;
        Period::new(period.cycles, period.rounds)
    }

    /// The cycles of one period, cut into *bursts*: runs of cycles that are read from one cycle of the stream, and
    /// so share their time.
    pub fn bursts(&self, period: Period) -> Proved<impl Iterator<Item = Range<Cycle>> + '_> {
        self.check_length(period)?;
        let is_one_by_one = self.renumbering.is_one_for_one() && self.view.stairs.is_one_for_one();
        let mut start = 0;
        Ok(std::iter::from_fn(move || {
            if start >= period.cycles {
                return None;
            }
            let end = if is_one_by_one {
                start + 1
            } else {
                self.burst_end(start).min(period.cycles)
            };
            let burst = start..end;
            start = end;
            Some(burst)
        }))
    }

    /// Fails if the period has too many bursts to go through.
    pub fn check_length(&self, period: Period) -> Proved<()> {
        let stream_cycles = period
            .rounds
            .saturating_mul(self.trajectories.len() as Cycle);
        if period.cycles.min(stream_cycles) > MOST_BURSTS {
            return Err(Stop::PeriodTooLong);
        }
        Ok(())
    }

    /// The first cycle after the burst that `cycle` is in.
    #[inline]
    pub fn burst_end(&self, cycle: Cycle) -> Cycle {
        let next_of_view = self.view.stairs.first_reading(self.stream_cycle(cycle) + 1);
        self.renumbering.first_reading(next_of_view)
    }

    /// The times of `cycle`, `cycle + period`, `cycle + 2 * period`, and so on.
    #[inline]
    pub fn subsequence(&self, cycle: Cycle, period: Period) -> Subsequence<'a> {
        let stream_cycle = self.stream_cycle(cycle);
        let cycles_per_round = self.trajectories.len() as Cycle;
        // Most cycles are in round 0, which saves a division.
        let round = if (0..cycles_per_round).contains(&stream_cycle) {
            0
        } else {
            floor_quotient(stream_cycle, cycles_per_round)
        };
        let cycle_in_round = stream_cycle - round.wrapping_mul(cycles_per_round);
        Subsequence {
            trajectory: &self.trajectories[cycle_in_round as usize],
            first_round: round,
            rounds_per_period: period.rounds,
            plus: self.view.plus,
        }
    }

    pub fn at(&self, cycle: Cycle) -> Proved<Ticks> {
        if self.stream_cycle(cycle) >= FAR {
            return Err(Stop::Overflow);
        }
        // Only the first time of the subsequence is read, so any period will do.
        let any_period = Period {
            cycles: 1,
            rounds: 1,
        };
        Ok(self.subsequence(cycle, any_period).stretch(0)?.time)
    }

    /// All trajectories of a stream end at one slope, so the last segment of the first speaks for all.
    fn final_segment(&self) -> &Segment {
        let first = &self.trajectories[0];
        &first[first.len() - 1]
    }

    /// What the times gain over a period in the long run.
    pub fn rise(&self, period: Period) -> Ticks {
        Ticks::from(self.final_segment().slope) * period.rounds
    }

    /// The mean ticks between two cycles in the long run.
    pub fn spacing(&self) -> Proved<Exact> {
        let period = self.period()?;
        Ok(Exact::fraction(self.rise(period), period.cycles))
    }

    /// How many cycles are at or before `limit`; `None` if all are.
    pub fn count_through(&self, limit: Ticks) -> Proved<Option<Cycle>> {
        let last = self.final_segment();
        if last.slope == 0 && last.value + self.view.plus <= limit {
            return Ok(None);
        }
        let first_later = least_enough(0, Cycle::MAX, |cycle| Proved::Ok(self.at(cycle)? > limit))?;
        first_later.map(Some).ok_or(Stop::Overflow)
    }

    /// In the long run the times scatter around a straight line. This is the time of that line at cycle 0.
    pub fn intercept(&self) -> Proved<Exact> {
        let period = self.period()?;
        let mut sum = Exact::ZERO;
        for burst in self.bursts(period)? {
            let time = self.subsequence(burst.start, period).stationary_time(0)?;
            sum = sum.plus(Exact::whole(time).times(Exact::whole(burst.end - burst.start))?)?;
        }
        // This is the sum of a line of the same slope that starts at 0.
        let sum_of_slope =
            Exact::whole(self.rise(period)).times(Exact::fraction(period.cycles - 1, 2))?;
        Ok(sum.minus(sum_of_slope)?.over(Exact::whole(period.cycles))?)
    }
}

/// The same cycle of every period. In period i it is at round `first_round + i * rounds_per_period` of a trajectory.
pub struct Subsequence<'a> {
    trajectory: &'a [Segment],
    first_round: Cycle,
    rounds_per_period: Cycle,
    /// Added to every time.
    plus: Ticks,
}

/// Periods in a row over which a subsequence is straight.
pub struct Stretch {
    /// The time in the first of them.
    pub time: Ticks,
    /// What it gains with each further period.
    pub rise: Ticks,
    /// The first period after them, or [`FAR`].
    pub end: Cycle,
}

impl Subsequence<'_> {
    #[inline]
    fn round_in(&self, period: Cycle) -> Result<Cycle, Overflow> {
        // A checked 128-bit product is slow, and most periods are one round long.
        if self.rounds_per_period == 1 {
            return Ok(self.first_round + period);
        }
        let rounds = self.rounds_per_period.checked_mul(period).ok_or(Overflow)?;
        Ok(self.first_round + rounds)
    }

    /// The first period that is at this round or a later one.
    #[inline]
    fn first_period_from(&self, round: i64) -> Cycle {
        let rounds_before = Cycle::from(round) - self.first_round - 1;
        floor_quotient(rounds_before, self.rounds_per_period) + 1
    }

    /// The straight stretch from this period on.
    #[inline]
    pub fn stretch(&self, period: Cycle) -> Proved<Stretch> {
        let round = self.round_in(period)?;
        if round < 0 {
            // What comes before the first cycle of the stream is there from time 0.
            return Ok(Stretch {
                time: 0,
                rise: 0,
                end: self.first_period_from(0),
            });
        }
        let located = locate(self.trajectory, round.min(i64::MAX.into()) as i64);
        let slope = Ticks::from(located.segment.slope);
        Ok(Stretch {
            time: located.segment.at_any(round)? + self.plus,
            rise: slope.wrapping_mul(self.rounds_per_period),
            end: located.end.map_or(FAR, |end| self.first_period_from(end)),
        })
    }

    /// The time that it would have in this period if it had always been on its last segment.
    #[inline]
    pub fn stationary_time(&self, period: Cycle) -> Proved<Ticks> {
        let last = &self.trajectory[self.trajectory.len() - 1];
        Ok(last.at_any(self.round_in(period)?)? + self.plus)
    }

    /// The last period in which the time is not the stationary one.
    pub fn last_transient_period(&self) -> Proved<Option<Cycle>> {
        let mut starts = self
            .trajectory
            .iter()
            .rev()
            .map(|segment| self.first_period_from(segment.from));
        let mut end = starts.next().unwrap_or(0);
        // The periods before the first segment, which are at time 0, are one more straight stretch.
        for start in starts.chain([0]) {
            // Two straight lines that meet twice are the same line, so two periods tell about a whole stretch.
            for period in [end - 1, end - 2] {
                if period >= start.max(0)
                    && self.stretch(period)?.time != self.stationary_time(period)?
                {
                    return Ok(Some(period));
                }
            }
            end = end.min(start);
        }
        Ok(None)
    }
}
