//! Shifts, and the clock that they make.
//!
//! The plant is open while any shift is on, and its clock runs only then. That clock shows **working time**.
//! **Wall time** runs all the time. Both are in the model's unit, and both are 0 when the first shift begins.
//! There is no daylight saving, so after the last closed day every week is the same.
//!
//! This file is the clock.
//! - `spans`: reads days, hours and dates.
//! - `shift`: lays a shift out on the days.

mod shift;
mod spans;
#[cfg(test)]
mod tests;

pub use jiff::civil::{Date, DateTime};
use jiff::{SignedDuration, civil};
use shift::DayPlan;
pub use shift::Shift;
pub use spans::{Dates, Days, Hours, parse_date};

use super::{Exact, Overflow, Time, Unit};
use crate::error::{Error, Result};
use crate::text::quoted;

/// A moment or a length on the wall clock, in seconds.
type Seconds = i64;

const MINUTE: Seconds = 60;
const HOUR: Seconds = 60 * MINUTE;
const DAY: Seconds = 24 * HOUR;
const WEEK: Seconds = 7 * DAY;

/// From `start` up to, but not including, `end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Interval<T = Time> {
    pub start: T,
    pub end: T,
}

/// Intervals that repeat for ever after a first stretch. They are in order, and none crosses the start or
/// the end of the cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Timetable {
    /// The intervals before `cycle_start`.
    pub prefix: Vec<Interval>,
    /// The intervals from `cycle_start` to `cycle_start + cycle_length`. Each comes again every `cycle_length`.
    pub cycle: Vec<Interval>,
    pub cycle_start: Time,
    pub cycle_length: Time,
}

/// A stretch in which the plant is open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct OpenPeriod {
    wall: Interval<Seconds>,
    /// The working time at its start.
    worked_before: Seconds,
}

impl OpenPeriod {
    fn worked_after(&self) -> Seconds {
        self.worked_before + self.wall.end - self.wall.start
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Calendar {
    /// The length of a second in the model's unit.
    second: Time,
    /// The date and time of time 0, if the model has a `start`.
    origin: Option<DateTime>,
    /// The wall time from which all weeks are alike.
    cycle_start: Seconds,
    /// For each shift, when it is on in wall time, up to the end of the first such week.
    shifts: Vec<Vec<Interval<Seconds>>>,
    /// When any shift is on.
    open_periods: Vec<OpenPeriod>,
    /// On how many days of the week a shift begins.
    working_days: u32,
}

impl Calendar {
    /// There must be a shift, and each must have days and hours. With no `start`, day 0 is a Monday.
    pub fn new(
        shifts: &[Shift],
        start: Option<Date>,
        closed: &[Dates],
        unit: Unit,
    ) -> Result<Self> {
        let plan = DayPlan::new(start, closed)?;
        // The first shift begins within a week of the last closed day, and the cycle within two.
        let days = plan.irregular_days() + 4 * 7;
        let mut on: Vec<_> = shifts
            .iter()
            .map(|shift| plan.intervals(shift, days))
            .collect();
        let beginnings = on.iter().filter_map(|intervals| intervals.first());
        let zero = beginnings.map(|first| first.start).min().unwrap_or(0);
        let irregular = (plan.regular_from(shifts) - zero).max(0);
        let cycle_start = (irregular + WEEK - 1) / WEEK * WEEK;
        for intervals in &mut on {
            for interval in intervals.iter_mut() {
                interval.start -= zero;
                interval.end = (interval.end - zero).min(cycle_start + WEEK);
            }
            intervals.retain(|interval| interval.start < interval.end);
        }
        let mut open_periods = Vec::new();
        for wall in joined(on.concat()) {
            let worked_before = open_periods.last().map_or(0, OpenPeriod::worked_after);
            open_periods.push(OpenPeriod {
                wall,
                worked_before,
            });
        }
        let origin = start.map(|date| later(date.to_datetime(civil::Time::midnight()), zero));
        let has_a_shift = |weekday: &i64| shifts.iter().any(|shift| shift.begins_on(*weekday));
        Ok(Self {
            second: Unit::Second.convert(Time::ONE, unit)?,
            origin: origin.transpose()?,
            cycle_start,
            shifts: on,
            open_periods,
            working_days: (0..7).filter(has_a_shift).count() as u32,
        })
    }

    /// The open time of a week with no closed day.
    pub fn week(&self) -> Time {
        self.time(self.worked_in_a_week())
    }

    /// The week's open time over the days on which a shift begins.
    pub fn day(&self) -> Result<Time, Overflow> {
        self.week().over(self.working_days)
    }

    /// Whether working times can be turned into dates.
    pub fn has_dates(&self) -> bool {
        self.origin.is_some()
    }

    /// When any of these shifts is on, in working time. A shift is known by its position in the model.
    pub fn on_times(&self, shifts: impl IntoIterator<Item = usize>) -> Timetable {
        let wall = shifts.into_iter().flat_map(|shift| &self.shifts[shift]);
        let working = wall.map(|interval| Interval {
            start: self.worked_by(interval.start),
            end: self.worked_by(interval.end),
        });
        let cycle_start = self.worked_by(self.cycle_start);
        self.timetable(
            joined(working.collect()),
            cycle_start,
            self.worked_in_a_week(),
        )
    }

    /// When the plant is open, in wall time.
    pub fn open_times(&self) -> Timetable {
        let intervals = self.open_periods.iter().map(|period| period.wall);
        self.timetable(intervals.collect(), self.cycle_start, WEEK)
    }

    /// The earliest wall time at which the clock shows `working`.
    pub fn wall_time(&self, working: Time) -> Result<Time, Overflow> {
        let seconds = working.over(self.second)?;
        let week = Exact::whole(self.worked_in_a_week().into());
        let past_cycle_start =
            seconds.minus(Exact::whole(self.worked_by(self.cycle_start).into()))?;
        let weeks = Exact::whole((past_cycle_start.over(week)?.ceil() - 1).max(0));
        let rest = seconds.minus(week.times(weeks)?)?;
        let is_earlier = |period: &OpenPeriod| i128::from(period.worked_after()) < rest.ceil();
        let period = self.open_periods[self.open_periods.partition_point(is_earlier)];
        let closed_before = Exact::whole((period.wall.start - period.worked_before).into());
        let whole_weeks = weeks.times(Exact::whole(WEEK.into()))?;
        rest.plus(closed_before)?
            .plus(whole_weeks)?
            .times(self.second)
    }

    /// What the clock shows at the wall time `wall`.
    pub fn working_time(&self, wall: Time) -> Result<Time, Overflow> {
        let seconds = wall.max(Time::ZERO).over(self.second)?;
        let past_cycle_start = seconds.floor() - i128::from(self.cycle_start);
        let weeks = Exact::whole((past_cycle_start / i128::from(WEEK)).max(0));
        let rest = seconds.minus(weeks.times(Exact::whole(WEEK.into()))?)?;
        let whole_second = rest.floor() as Seconds;
        let mut worked = Exact::whole(self.worked_by(whole_second).into());
        let is_open = self.worked_by(whole_second + 1) > self.worked_by(whole_second);
        if is_open {
            worked = worked.plus(rest.minus(Exact::whole(rest.floor()))?)?;
        }
        let whole_weeks = weeks.times(Exact::whole(self.worked_in_a_week().into()))?;
        worked.plus(whole_weeks)?.times(self.second)
    }

    /// The earliest moment with this working time, rounded up to a second. There is none without a
    /// `start`, or past the year 9999.
    pub fn date(&self, working: Time) -> Option<DateTime> {
        let seconds = self.wall_time(working).ok()?.over(self.second).ok()?;
        later(self.origin?, seconds.ceil().try_into().ok()?).ok()
    }

    /// The working time at a date and time such as `2027-01-06T09:30`, or at the end of a date.
    pub fn working_time_at(&self, text: &str) -> Result<Time> {
        let Some(origin) = self.origin else {
            let cause = format!("{} is a date, but the model has no `start`", quoted(text));
            return Err(Error::new(
                cause,
                "add one, as in `start: 2027-01-04`, or give a time",
            ));
        };
        let moment = match text.trim().split_once(['T', 't', ' ']) {
            Some((date, time)) => {
                parse_date(date)?.to_datetime(time.trim().parse().map_err(|_| {
                    let cause = format!("{} cannot be read as a time of day", quoted(time));
                    Error::new(cause, "write it like `2027-01-06T09:30`")
                })?)
            }
            None => later(parse_date(text)?.to_datetime(civil::Time::midnight()), DAY)?,
        };
        Ok(self.working_time(self.time(moment.duration_since(origin).as_secs()))?)
    }

    /// A unit is at most 10^9 times a second, so this cannot overflow.
    fn time(&self, seconds: Seconds) -> Time {
        let numerator = i128::from(seconds) * self.second.numerator();
        Exact::fraction(numerator, self.second.denominator())
    }

    /// The working time at `wall`, which is no later than the end of the first cycle.
    fn worked_by(&self, wall: Seconds) -> Seconds {
        let begun = self
            .open_periods
            .partition_point(|period| period.wall.start <= wall);
        match self.open_periods[..begun].last() {
            Some(period) => period.worked_before + wall.min(period.wall.end) - period.wall.start,
            None => 0,
        }
    }

    fn worked_in_a_week(&self) -> Seconds {
        self.worked_by(self.cycle_start + WEEK) - self.worked_by(self.cycle_start)
    }

    fn timetable(
        &self,
        intervals: Vec<Interval<Seconds>>,
        cycle_start: Seconds,
        cycle_length: Seconds,
    ) -> Timetable {
        let within = |from: Seconds, to: Seconds| {
            let overlapping = intervals
                .iter()
                .filter(|it| it.start.max(from) < it.end.min(to));
            let clipped = overlapping.map(|interval| Interval {
                start: self.time(interval.start.max(from)),
                end: self.time(interval.end.min(to)),
            });
            clipped.collect()
        };
        Timetable {
            prefix: within(0, cycle_start),
            cycle: within(cycle_start, cycle_start + cycle_length),
            cycle_start: self.time(cycle_start),
            cycle_length: self.time(cycle_length),
        }
    }
}

fn later(moment: DateTime, seconds: Seconds) -> Result<DateTime> {
    let sum = moment.checked_add(SignedDuration::from_secs(seconds));
    sum.map_err(|_| Error::new("the date is past the year 9999", "use an earlier one"))
}

/// The same moments, as intervals that are in order and do not touch.
fn joined(mut intervals: Vec<Interval<Seconds>>) -> Vec<Interval<Seconds>> {
    intervals.sort_unstable();
    let mut apart: Vec<Interval<Seconds>> = Vec::new();
    for interval in intervals {
        match apart.last_mut() {
            Some(last) if interval.start <= last.end => last.end = last.end.max(interval.end),
            _ => apart.push(interval),
        }
    }
    apart
}
