//! One shift, and when it is on by the wall clock.

use super::{DAY, Date, Dates, Days, HOUR, Hours, Interval, Seconds};
use crate::error::{Error, Result};

/// The most parts that breaks may cut a shift into.
const MOST_PARTS: usize = 24;
/// Every shift up to the last closed day is laid out one by one, so that day cannot be far off.
const MOST_DAYS_TO_A_CLOSED_DAY: i64 = 10 * 366;

/// When one shift works.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shift {
    days: Vec<Days>,
    /// In order, and counted from the midnight before the shift begins.
    hours: Vec<Interval<Seconds>>,
}

impl Shift {
    /// Hours that come after midnight in the list belong to the day on which the shift began.
    pub fn new(days: Vec<Days>, hours: &[Hours]) -> Result<Self> {
        /// A longer break over midnight is more likely a list in the wrong order.
        const LONGEST_BREAK_OVER_MIDNIGHT: Seconds = 12 * HOUR;
        if hours.len() > MOST_PARTS {
            let cause = "`hours` is over the limit of 24 parts";
            return Err(Error::new(cause, "leave out the shortest breaks"));
        }
        let mut intervals: Vec<Interval<Seconds>> = Vec::new();
        for part in hours {
            let previous_end = intervals.last().map_or(0, |previous| previous.end);
            let is_next_day = part.from < previous_end;
            let start = if is_next_day {
                part.from + DAY
            } else {
                part.from
            };
            let end = start + part.length();
            let first_start = intervals.first().map_or(start, |first| first.start);
            let is_out_of_order = is_next_day && start - previous_end > LONGEST_BREAK_OVER_MIDNIGHT;
            if start < previous_end || end - first_start > DAY || is_out_of_order {
                let cause = format!("`{part}` overlaps the hours before it, or is out of order");
                let remedy = "list the hours in order, as in `[06:00-10:00, 10:30-14:00]`";
                return Err(Error::new(cause, remedy));
            }
            intervals.push(Interval { start, end });
        }
        Ok(Self {
            days,
            hours: intervals,
        })
    }

    pub(super) fn begins_on(&self, weekday: i64) -> bool {
        self.days.iter().any(|days| days.contains(weekday))
    }
}

/// The days that shifts are laid out on, numbered from the day of `start`.
pub struct DayPlan {
    first_weekday: i64,
    /// For each day up to the last closed day, whether the plant is closed.
    is_closed: Vec<bool>,
}

impl DayPlan {
    pub fn new(start: Option<Date>, closed: &[Dates]) -> Result<Self> {
        let mut is_closed = Vec::new();
        let Some(start) = start else {
            return Ok(Self {
                first_weekday: 0,
                is_closed,
            });
        };
        let number_of = |date: Date| date.duration_since(start).as_secs() / DAY;
        for dates in closed {
            let last = number_of(dates.last);
            if last > MOST_DAYS_TO_A_CLOSED_DAY {
                let cause = format!(
                    "`{}` is over the limit of 10 years after `start`",
                    dates.last
                );
                return Err(Error::new(cause, "check its year, or leave it out"));
            }
            if last >= 0 {
                let first = number_of(dates.first).max(0);
                is_closed.resize(is_closed.len().max(last as usize + 1), false);
                is_closed[first as usize..=last as usize].fill(true);
            }
        }
        Ok(Self {
            first_weekday: start.weekday().to_monday_zero_offset().into(),
            is_closed,
        })
    }

    /// The number of days up to and including the last closed day.
    pub fn irregular_days(&self) -> i64 {
        self.is_closed.len() as i64
    }

    /// When `shift` is on in the first `days`, counted from the midnight before day 0.
    pub fn intervals(&self, shift: &Shift, days: i64) -> Vec<Interval<Seconds>> {
        let mut intervals = Vec::new();
        for day in 0..days {
            let is_closed = self.is_closed.get(day as usize) == Some(&true);
            if !is_closed && shift.begins_on((self.first_weekday + day) % 7) {
                intervals.extend(shift.hours.iter().map(|hours| Interval {
                    start: day * DAY + hours.start,
                    end: day * DAY + hours.end,
                }));
            }
        }
        intervals
    }

    /// The first moment from which every week is like the next. Until the day after the last closed day
    /// is over, the hours past midnight of the day before are missing. The same holds for day 0.
    pub fn regular_from(&self, shifts: &[Shift]) -> Seconds {
        let last_end = |shift: &Shift| shift.hours.last().map_or(0, |hours| hours.end);
        let first_regular_day = self.irregular_days();
        let weekday_before = (self.first_weekday + first_regular_day + 6) % 7;
        let missing = shifts
            .iter()
            .filter(|shift| shift.begins_on(weekday_before));
        let past_midnight = missing.map(|shift| last_end(shift) - DAY).max();
        first_regular_day * DAY + past_midnight.unwrap_or(0).max(0)
    }
}
