//! Shifts, and the clock that they make.
//!
//! The plant is open while any shift is on, and its clock runs only then. That clock shows **working time**.
//! **Wall time** runs all the time. Both are in the model's unit, and both are 0 when the first shift begins.
//! There is no daylight saving, so after the last closed day every week is the same.

use std::fmt;

pub use jiff::civil::{Date, DateTime};
use jiff::{SignedDuration, civil};

use super::{Exact, Overflow, Time, Unit};
use crate::error::{Error, Result};
use crate::text::quoted;

/// A moment or a length on the wall clock, in seconds.
type Seconds = i64;

const MINUTE: Seconds = 60;
const HOUR: Seconds = 60 * MINUTE;
const DAY: Seconds = 24 * HOUR;
const WEEK: Seconds = 7 * DAY;

/// Every shift up to the last closed day is laid out one by one, so that day cannot be far off.
const MOST_DAYS_TO_A_CLOSED_DAY: i64 = 30 * 366;

const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// Days of the week in a row, counted from Monday. They may run past Sunday, as in `sun-thu`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Days {
    first: i64,
    last: i64,
}

impl Days {
    pub const ALL: Self = Self { first: 0, last: 6 };

    /// Reads `mon`, `Monday` or `mon-fri`.
    pub fn parse(text: &str) -> Result<Self> {
        let (first, last) = split_range(text).unwrap_or((text, text));
        match (weekday(first), weekday(last)) {
            (Some(first), Some(last)) => Ok(Self { first, last }),
            _ => Err(Error::new(
                format!(
                    "{} is no day of the week and no range of days",
                    quoted(text)
                ),
                "write it like `sat`, `mon-fri` or `[mon, wed]`",
            )),
        }
    }

    fn contains(self, weekday: i64) -> bool {
        (weekday - self.first).rem_euclid(7) <= (self.last - self.first).rem_euclid(7)
    }
}

impl fmt::Display for Days {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |weekday: i64| &WEEKDAYS[weekday as usize][..3];
        if self.first == self.last {
            f.write_str(short(self.first))
        } else {
            write!(f, "{}-{}", short(self.first), short(self.last))
        }
    }
}

fn weekday(text: &str) -> Option<i64> {
    let text = text.trim().to_lowercase();
    if text.len() < 3 {
        return None;
    }
    let position = WEEKDAYS.iter().position(|name| name.starts_with(&text))?;
    Some(position as i64)
}

fn split_range(text: &str) -> Option<(&str, &str)> {
    text.split_once("..")
        .or_else(|| text.split_once(['-', '–']))
}

/// A part of a day. One that ends no later than it begins runs past midnight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Hours {
    from: Seconds,
    to: Seconds,
}

impl Hours {
    /// Reads `06:00-14:00`.
    pub fn parse(text: &str) -> Result<Self> {
        let (from, to) = split_range(text).unwrap_or_default();
        match (time_of_day(from), time_of_day(to)) {
            (Some(from), Some(to)) if from < DAY => Ok(Self { from, to }),
            _ => Err(Error::new(
                format!("{} cannot be read as hours", quoted(text)),
                "write them like `06:00-14:00`, on a clock of 24 hours",
            )),
        }
    }

    fn length(self) -> Seconds {
        if self.to > self.from {
            self.to - self.from
        } else {
            self.to + DAY - self.from
        }
    }
}

impl fmt::Display for Hours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clock = |at: Seconds| format!("{:02}:{:02}", at / HOUR, at % HOUR / MINUTE);
        write!(f, "{}-{}", clock(self.from), clock(self.to))
    }
}

/// Reads `6:00` to `24:00`.
fn time_of_day(text: &str) -> Option<Seconds> {
    let (hours, minutes) = text.trim().split_once(':')?;
    if minutes.len() != 2 {
        return None;
    }
    let hours = Seconds::from(hours.parse::<u8>().ok()?);
    let minutes = Seconds::from(minutes.parse::<u8>().ok()?);
    let seconds = hours * HOUR + minutes * MINUTE;
    if minutes >= 60 || seconds > DAY {
        return None;
    }
    Some(seconds)
}

/// Reads `2027-01-04`.
pub fn parse_date(text: &str) -> Result<Date> {
    let text = text.trim();
    let is_in_place = |(position, byte): (usize, u8)| match position {
        4 | 7 => byte == b'-',
        _ => byte.is_ascii_digit(),
    };
    if text.len() != 10 || !text.bytes().enumerate().all(is_in_place) {
        let cause = format!("{} cannot be read as a date", quoted(text));
        return Err(Error::new(
            cause,
            "write year, month and day, as in `2027-01-04`",
        ));
    }
    text.parse().map_err(|_| {
        let cause = format!("the date {} does not exist", quoted(text));
        Error::new(cause, "check the month and the day: the month comes first")
    })
}

/// Dates in a row, with both ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dates {
    first: Date,
    last: Date,
}

impl Dates {
    /// Reads `2027-03-26` or `2027-12-24..2027-12-31`.
    pub fn parse(text: &str) -> Result<Self> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let first = parse_date(first)?;
        let last = parse_date(last)?;
        if last < first {
            let cause = format!("{} ends before it begins", quoted(text));
            return Err(Error::new(cause, "put the earlier date first"));
        }
        Ok(Self { first, last })
    }
}

impl fmt::Display for Dates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}..{}", self.first, self.last)
        }
    }
}

/// From `start` up to, but not including, `end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Interval<T = Time> {
    pub start: T,
    pub end: T,
}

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

    fn begins_on(&self, weekday: i64) -> bool {
        self.days.iter().any(|days| days.contains(weekday))
    }
}

/// Intervals that repeat for ever after a first stretch. They are in order, and none crosses the start or
/// the end of the cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Timetable {
    /// Those before `cycle_start`.
    pub prefix: Vec<Interval>,
    /// Those from `cycle_start` to `cycle_start + cycle_length`. Each comes again every `cycle_length`.
    pub cycle: Vec<Interval>,
    pub cycle_start: Time,
    pub cycle_length: Time,
}

/// A stretch in which the plant is open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Opening {
    wall: Interval<Seconds>,
    /// The working time at its start.
    worked_before: Seconds,
}

impl Opening {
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
    /// When any of them is on.
    openings: Vec<Opening>,
    /// On how many days of the week a shift begins.
    working_days: u32,
}

/// The days that shifts are laid out on, numbered from the day of `start`.
struct DayPlan {
    first_weekday: i64,
    /// It ends at the last closed day.
    is_closed: Vec<bool>,
}

impl DayPlan {
    fn new(start: Option<Date>, closed: &[Dates]) -> Result<Self> {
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
                    "`{}` is over the limit of 30 years after `start`",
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

    /// When `shift` is on in the first `days`, counted from the midnight before day 0.
    fn intervals(&self, shift: &Shift, days: i64) -> Vec<Interval<Seconds>> {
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
    fn regular_from(&self, shifts: &[Shift]) -> Seconds {
        let last_end = |shift: &Shift| shift.hours.last().map_or(0, |hours| hours.end);
        let first_regular_day = self.is_closed.len() as i64;
        let weekday_before = (self.first_weekday + first_regular_day + 6) % 7;
        let missing = shifts
            .iter()
            .filter(|shift| shift.begins_on(weekday_before));
        let past_midnight = missing.map(|shift| last_end(shift) - DAY).max();
        first_regular_day * DAY + past_midnight.unwrap_or(0).max(0)
    }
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
        let days = plan.is_closed.len() as i64 + 4 * 7;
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
        let mut openings = Vec::new();
        for wall in joined(on.concat()) {
            let worked_before = openings.last().map_or(0, Opening::worked_after);
            openings.push(Opening {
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
            openings,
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
        let intervals = self.openings.iter().map(|opening| opening.wall);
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
        let is_earlier = |opening: &Opening| i128::from(opening.worked_after()) < rest.ceil();
        let opening = self.openings[self.openings.partition_point(is_earlier)];
        let closed_before = Exact::whole((opening.wall.start - opening.worked_before).into());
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

    /// The working time at which something ends that begins at `start` and goes on while the plant is closed.
    pub fn end_overnight(&self, start: Time, length: Time) -> Result<Time, Overflow> {
        self.working_time(self.wall_time(start)?.plus(length)?)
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
            .openings
            .partition_point(|opening| opening.wall.start <= wall);
        match self.openings[..begun].last() {
            Some(opening) => {
                opening.worked_before + wall.min(opening.wall.end) - opening.wall.start
            }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn shift(days: &str, hours: &[&str]) -> Result<Shift> {
        let hours: Vec<Hours> = hours.iter().map(|it| Hours::parse(it).unwrap()).collect();
        Shift::new(vec![Days::parse(days).unwrap()], &hours)
    }

    fn calendar(shifts: &[Shift], start: &str, closed: &[&str]) -> Calendar {
        let closed: Vec<Dates> = closed.iter().map(|it| Dates::parse(it).unwrap()).collect();
        Calendar::new(shifts, parse_date(start).ok(), &closed, Unit::Hour).unwrap()
    }

    /// 7.5 hours and 8 hours, from Monday to Friday.
    fn two_shifts() -> [Shift; 2] {
        [
            shift("mon-fri", &["06:00-10:00", "10:30-14:00"]).unwrap(),
            shift("mon-fri", &["14:00-22:00"]).unwrap(),
        ]
    }

    fn hours(text: &str) -> Time {
        text.parse().unwrap()
    }

    fn date(calendar: &Calendar, working: &str) -> String {
        calendar.date(hours(working)).unwrap().to_string()
    }

    #[test]
    fn the_clock_runs_only_while_a_shift_is_on() {
        let calendar = calendar(&two_shifts(), "2027-01-04", &[]);
        assert_eq!(calendar.week(), hours("77.5"));
        assert_eq!(calendar.day(), Ok(hours("15.5")));
        assert_eq!(date(&calendar, "0"), "2027-01-04T06:00:00");
        assert_eq!(date(&calendar, "4"), "2027-01-04T10:00:00");
        assert_eq!(date(&calendar, "4.25"), "2027-01-04T10:45:00");
        assert_eq!(date(&calendar, "77.5"), "2027-01-08T22:00:00");
        assert_eq!(date(&calendar, "776"), "2027-03-15T07:00:00");
        assert_eq!(calendar.working_time_at("2027-01-05"), Ok(hours("31")));
        assert_eq!(
            calendar.working_time_at("2027-03-15 07:00"),
            Ok(hours("776"))
        );
    }

    #[test]
    fn a_shift_is_on_for_its_part_of_each_working_day() {
        let late = calendar(&two_shifts(), "", &[]).on_times([1]);
        assert_eq!(late.prefix, []);
        assert_eq!(late.cycle.len(), 5);
        let tuesday = Interval {
            start: hours("23"),
            end: hours("31"),
        };
        assert_eq!(late.cycle[1], tuesday);
        assert_eq!(late.cycle_length, hours("77.5"));
    }

    #[test]
    fn closed_days_come_before_the_cycle() {
        let calendar = calendar(&two_shifts(), "2027-01-02", &["2027-01-05..2027-01-06"]);
        assert_eq!(date(&calendar, "0"), "2027-01-04T06:00:00");
        assert_eq!(date(&calendar, "16.5"), "2027-01-07T07:00:00");
        let early = calendar.on_times([0]);
        assert_eq!(early.prefix.len(), 3);
        assert_eq!(early.cycle_start, hours("46.5"));
        assert_eq!(early.cycle.len(), 5);
    }

    #[test]
    fn hours_past_midnight_belong_to_the_day_before() {
        let night = shift("fri", &["22:00-02:00", "02:30-06:00"]).unwrap();
        let calendar = calendar(&[night], "2027-01-04", &["2027-01-09"]);
        assert_eq!(calendar.day(), Ok(hours("7.5")));
        assert_eq!(date(&calendar, "7.5"), "2027-01-09T06:00:00");
        assert!(shift("fri", &["10:30-14:00", "06:00-10:00"]).is_err());
        assert!(shift("fri", &["06:00-11:00", "10:30-14:00"]).is_err());
    }

    #[test]
    fn paint_dries_while_the_plant_is_closed() {
        let calendar = calendar(&two_shifts(), "", &[]);
        assert_eq!(
            calendar.end_overnight(hours("14.5"), hours("4")),
            Ok(hours("15.5"))
        );
        assert_eq!(
            calendar.end_overnight(hours("14.5"), hours("10")),
            Ok(hours("16.5"))
        );
    }

    #[test]
    fn wall_time_and_working_time_are_inverse() {
        let round_the_clock = shift("sun-thu", &["21:00-07:00"]).unwrap();
        let shifts = [round_the_clock, two_shifts()[0].clone()];
        let calendar = calendar(&shifts, "2027-01-04", &["2027-01-13"]);
        for step in 0..2000 {
            let working = Exact::fraction(step * 2, 7);
            let wall = calendar.wall_time(working).unwrap();
            assert_eq!(calendar.working_time(wall), Ok(working));
        }
    }
}
