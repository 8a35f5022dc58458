//! The times of one moment of a node over all cycles, read from the lanes of a stream.

use std::ops::Range;

use num_integer::Integer;

use super::leap::{Lane, Segment, locate};
use super::network::View;
use crate::analysis::budget::{Proved, Stop};
use crate::analysis::results::Regime;
use crate::model::Staircase;
use crate::time::{Cycle, Exact, Overflow, Scale, Ticks, floor_quotient};

/// The most distinct times in a period that is gone through.
const MOST_BURSTS: Cycle = 8_000_000;
/// Past every cycle that can be asked for.
pub const FAR: Cycle = 1 << 100;

pub struct Sequence<'a> {
    lanes: &'a [Lane],
    view: &'a View,
    /// From the cycles that are asked for to the view's.
    outer: Staircase,
}

/// So many cycles, in which the stream goes through so many rounds.
#[derive(Debug, Clone, Copy)]
pub struct Period {
    pub cycles: Cycle,
    pub rounds: Cycle,
}

/// One cycle of every period: in period i, its lane's round `stride * i + offset`.
pub struct Strand<'a> {
    lane: &'a [Segment],
    stride: Cycle,
    offset: Cycle,
    plus: Ticks,
}

#[inline]
fn along(segment: &Segment, round: Cycle) -> Result<Ticks, Overflow> {
    let rounds = round - Cycle::from(segment.from);
    let rise = i64::try_from(rounds).map_or_else(
        |_| rounds.checked_mul(segment.slope.into()),
        |it| Some(Ticks::from(it).wrapping_mul(segment.slope.into())),
    );
    rise.filter(|rise| rise.unsigned_abs() < 1 << 124)
        .map(|rise| segment.value + rise)
        .ok_or(Overflow)
}

impl Strand<'_> {
    #[inline]
    fn first_reading(&self, round: i64) -> Cycle {
        floor_quotient(Cycle::from(round) - self.offset - 1, self.stride) + 1
    }

    /// The time in this period, its rise for each further one, and the first period in which that no longer holds.
    #[inline]
    pub fn stretch(&self, period: Cycle) -> Proved<(Ticks, Ticks, Cycle)> {
        let round = if self.stride == 1 {
            Some(period)
        } else {
            self.stride.checked_mul(period)
        }
        .ok_or(Overflow)?
            + self.offset;
        if round < 0 {
            return Ok((0, 0, self.first_reading(0)));
        }
        let (segment, end) = locate(self.lane, round.min(i64::MAX.into()) as i64);
        let rise = self.stride.wrapping_mul(segment.slope.into());
        Ok((
            along(segment, round)? + self.plus,
            rise,
            end.map_or(FAR, |end| self.first_reading(end)),
        ))
    }

    /// The time that it would have in this period if it had always been stationary.
    #[inline]
    pub fn steady(&self, period: Cycle) -> Proved<Ticks> {
        Ok(along(
            &self.lane[self.lane.len() - 1],
            self.stride.checked_mul(period).ok_or(Overflow)? + self.offset,
        )? + self.plus)
    }

    fn last_unsteady(&self) -> Proved<Option<Cycle>> {
        let mut end = self.first_reading(self.lane[self.lane.len() - 1].from);
        for from in self
            .lane
            .iter()
            .rev()
            .skip(1)
            .map(|segment| self.first_reading(segment.from))
            .chain([0])
        {
            // Two straight lines that meet twice are one.
            for period in [end - 1, end - 2]
                .into_iter()
                .filter(|&period| period >= from.max(0))
            {
                if self.stretch(period)?.0 != self.steady(period)? {
                    return Ok(Some(period));
                }
            }
            end = end.min(from);
        }
        Ok(None)
    }
}

impl<'a> Sequence<'a> {
    /// `lanes` has one for each cycle of a round of the view's stream.
    pub fn new(lanes: &'a [Lane], view: &'a View, outer: Staircase) -> Self {
        Self { lanes, view, outer }
    }

    #[inline]
    fn index(&self, cycle: Cycle) -> Cycle {
        self.view.stairs.read(self.outer.read(cycle))
    }

    /// The first later cycle that reads another of the stream's.
    #[inline]
    pub fn burst_end(&self, cycle: Cycle) -> Cycle {
        self.outer
            .first_reading(self.view.stairs.first_reading(self.index(cycle) + 1))
    }

    pub fn period(&self) -> Proved<Period> {
        let whole = |(own, other): (Cycle, Cycle), multiple: Cycle| {
            let common = other.gcd(&multiple);
            Some((own.checked_mul(multiple / common)?, other / common))
        };
        let period = whole(self.view.stairs.period(), self.lanes.len() as Cycle).and_then(
            |(inner, rounds)| {
                let (cycles, turns) = whole(self.outer.period(), inner)?;
                Some(Period {
                    cycles,
                    rounds: rounds.checked_mul(turns)?,
                })
            },
        );
        period
            .filter(|it| it.cycles.max(it.rounds) < 1 << 60)
            .ok_or(Stop::PeriodTooLong)
    }

    #[inline]
    pub fn strand(&self, cycle: Cycle, period: Period) -> Strand<'a> {
        let (index, count) = (self.index(cycle), self.lanes.len() as Cycle);
        let offset = if (0..count).contains(&index) {
            0
        } else {
            floor_quotient(index, count)
        };
        Strand {
            lane: &self.lanes[(index - offset.wrapping_mul(count)) as usize],
            stride: period.rounds,
            offset,
            plus: self.view.plus,
        }
    }

    /// The cycles of one period, in runs that share a time.
    pub fn bursts(&self, period: Period) -> Proved<impl Iterator<Item = Range<Cycle>> + '_> {
        if period
            .cycles
            .min(period.rounds.saturating_mul(self.lanes.len() as Cycle))
            > MOST_BURSTS
        {
            return Err(Stop::PeriodTooLong);
        }
        let is_one_by_one = self.outer.is_one_for_one() && self.view.stairs.is_one_for_one();
        let from = move |start: Cycle| {
            (start < period.cycles).then(|| {
                start..if is_one_by_one {
                    start + 1
                } else {
                    self.burst_end(start).min(period.cycles)
                }
            })
        };
        Ok(std::iter::successors(from(0), move |burst| from(burst.end)))
    }

    pub fn at(&self, cycle: Cycle) -> Proved<Ticks> {
        if self.index(cycle) >= FAR {
            return Err(Stop::Overflow);
        }
        Ok(self
            .strand(
                cycle,
                Period {
                    cycles: 1,
                    rounds: 1,
                },
            )
            .stretch(0)?
            .0)
    }

    /// What the times gain over a period in the end.
    pub fn rise(&self, period: Period) -> Ticks {
        self.lanes[0]
            .last()
            .map_or(0, |last| Ticks::from(last.slope) * period.rounds)
    }

    /// The mean ticks between two cycles.
    pub fn spacing(&self) -> Proved<Exact> {
        self.period()
            .map(|period| Exact::fraction(self.rise(period), period.cycles))
    }

    /// How many cycles are at or before `limit`; `None` if all are.
    pub fn count_through(&self, limit: Ticks) -> Proved<Option<Cycle>> {
        let ends_at = self.lanes.iter().map(|lane| {
            lane.last()
                .filter(|last| last.slope == 0)
                .map(|last| last.value + self.view.plus)
        });
        if ends_at
            .take(1)
            .all(|end| end.is_some_and(|end| end <= limit))
        {
            return Ok(None);
        }
        let (mut within, mut beyond) = (0, 1);
        while self.at(beyond - 1)? <= limit {
            (within, beyond) = (beyond, 16 * beyond);
        }
        while within + 1 < beyond {
            let middle = within.midpoint(beyond);
            if self.at(middle - 1)? <= limit {
                within = middle
            } else {
                beyond = middle
            }
        }
        Ok(Some(within))
    }

    pub fn regime(&self, scale: Scale) -> Proved<Regime> {
        let period = self.period()?;
        let (rise, mut ks) = (self.rise(period), 0);
        // Each stationary time of a period, with the cycles that have it.
        let mut steps: Vec<(Cycle, Ticks)> = Vec::new();
        for burst in self.bursts(period)? {
            let strand = self.strand(burst.start, period);
            if let Some(unsteady) = strand.last_unsteady()? {
                ks = ks.max(unsteady.checked_mul(period.cycles).ok_or(Overflow)? + burst.end);
            }
            match (steps.last_mut(), strand.steady(0)?) {
                (Some((cycles, last)), time) if *last == time => *cycles += burst.end - burst.start,
                (_, time) => steps.push((burst.end - burst.start, time)),
            }
        }
        if steps.len() > 1 && steps[steps.len() - 1].1 == steps[0].1 + rise {
            steps[0].0 += steps.pop().map_or(0, |(cycles, _)| cycles);
        }
        let repeats_in = |parts: usize| {
            let (shift, rise) = (steps.len() / parts, rise / parts as Ticks);
            steps
                .iter()
                .zip(&steps[shift..])
                .all(|(earlier, later)| (earlier.0, earlier.1 + rise) == *later)
        };
        let common = (steps.len() as Ticks).gcd(&rise) as usize;
        let parts = if rise == 0 {
            period.cycles
        } else {
            (1..=common)
                .rev()
                .find(|&it| common.is_multiple_of(it) && repeats_in(it))
                .unwrap_or(1) as Cycle
        };
        Ok(Regime {
            ks,
            fs: scale.time(self.at(ks)?),
            period: period.cycles / parts,
            rise: scale.time(rise / parts),
        })
    }

    /// In the long run, the mean of the times less their steady slope.
    pub fn offset(&self) -> Proved<Exact> {
        let (period, mut sum) = (self.period()?, Exact::ZERO);
        for burst in self.bursts(period)? {
            sum = sum.plus(
                Exact::whole(self.strand(burst.start, period).steady(0)?)
                    .times(Exact::whole(burst.end - burst.start))?,
            )?;
        }
        let slope = Exact::whole(self.rise(period)).times(Exact::fraction(period.cycles - 1, 2))?;
        Ok(sum.minus(slope)?.over(Exact::whole(period.cycles))?)
    }
}
