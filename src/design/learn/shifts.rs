//! The hours and the weekdays that work keeps to.
//!
//! A model's clock runs only while its plant is open. So the nights and the weekends are taken out
//! of the log before anything is measured, or they would count as waiting.

use crate::formats::event_log::Log;

const SLOT: f64 = 1800.0;
const SLOTS_IN_A_DAY: usize = 48;
const DAY: f64 = 86_400.0;
/// 1 January 1970 was a Thursday, which is three days after a Monday.
const DAYS_FROM_MONDAY_TO_EPOCH: f64 = 3.0;
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
/// A stretch is closed if it has less than this share of the stamps that its length would give it,
const NEARLY_EMPTY: f64 = 0.02;
/// and if its length would give it at least so many. Otherwise it may be empty by chance.
const FEWEST_EXPECTED: f64 = 20.0;

pub struct Shifts {
    /// From Monday on.
    is_open_day: [bool; 7],
    /// For each half hour of an open day.
    is_open_slot: [bool; SLOTS_IN_A_DAY],
}

/// Where a time falls in the week.
struct WeekTime {
    week: f64,
    weekday: usize,
    slot: usize,
    seconds_into_slot: f64,
}

impl WeekTime {
    fn of(time: f64) -> Self {
        let days = (time / DAY).floor() + DAYS_FROM_MONDAY_TO_EPOCH;
        let time_of_day = time.rem_euclid(DAY);
        Self {
            week: (days / 7.0).floor(),
            weekday: days.rem_euclid(7.0) as usize,
            slot: ((time_of_day / SLOT) as usize).min(SLOTS_IN_A_DAY - 1),
            seconds_into_slot: time_of_day % SLOT,
        }
    }
}

impl Shifts {
    /// It is `None` for a log that goes round the clock, or is too short to tell.
    pub fn of(log: &Log) -> Option<Self> {
        let first = log.items[0].first_start();
        let last = log
            .items
            .iter()
            .map(|it| it.last_end())
            .fold(first, f64::max);
        if !log.has_dates || last - first < DAY {
            return None;
        }
        let mut by_weekday = [0.0; 7];
        let mut by_slot = [0.0; SLOTS_IN_A_DAY];
        for visit in log.items.iter().flat_map(|item| &item.visits) {
            // Work that ends just at closing time belongs to the half hour before.
            for time in [visit.start, visit.start.max(visit.end - 0.001)] {
                let time = WeekTime::of(time);
                by_weekday[time.weekday] += 1.0;
                by_slot[time.slot] += 1.0;
            }
        }
        // A log whose times are whole days or hours has empty slots that mean nothing.
        let has_fine_times = log.items.iter().any(|item| item.last_end() % 3600.0 != 0.0);
        let mut shifts = Self {
            is_open_day: open_parts(by_weekday),
            is_open_slot: [true; SLOTS_IN_A_DAY],
        };
        if has_fine_times {
            shifts.is_open_slot = open_parts(by_slot);
        }
        shifts.open_days_outside(first, last);
        let is_always_open =
            !shifts.is_open_day.contains(&false) && !shifts.is_open_slot.contains(&false);
        if is_always_open {
            return None;
        }
        Some(shifts)
    }

    /// A weekday that the log does not cover from end to end cannot be known to be closed.
    fn open_days_outside(&mut self, first: f64, last: f64) {
        let mut is_covered = [false; 7];
        let first_midnight = (first / DAY).ceil() * DAY;
        for day in 0..7 {
            let midnight = first_midnight + f64::from(day) * DAY;
            is_covered[WeekTime::of(midnight).weekday] = midnight + DAY <= last;
        }
        for (is_open, is_covered) in self.is_open_day.iter_mut().zip(is_covered) {
            *is_open |= !is_covered;
        }
    }

    pub fn put_on_working_clock(&self, log: &mut Log) {
        for visit in log.items.iter_mut().flat_map(|item| &mut item.visits) {
            visit.start = self.working_seconds(visit.start);
            visit.end = self.working_seconds(visit.end);
        }
    }

    /// How long the plant has been open since a Monday long ago.
    fn working_seconds(&self, time: f64) -> f64 {
        let open = |parts: &[bool]| parts.iter().filter(|&&is_open| is_open).count() as f64;
        let time = WeekTime::of(time);
        let days = time.week * open(&self.is_open_day) + open(&self.is_open_day[..time.weekday]);
        let mut seconds = days * open(&self.is_open_slot) * SLOT;
        if self.is_open_day[time.weekday] {
            seconds += open(&self.is_open_slot[..time.slot]) * SLOT;
            if self.is_open_slot[time.slot] {
                seconds += time.seconds_into_slot;
            }
        }
        seconds
    }

    /// The value of `shifts` in a model file.
    pub fn text(&self) -> String {
        let open_days = (0..7).filter(|&day| self.is_open_day[day]);
        let days: Vec<&str> = open_days.map(|day| WEEKDAYS[day]).collect();
        let clock = |slot: usize| format!("{:02}:{:02}", slot / 2, slot % 2 * 30);
        let mut hours = Vec::new();
        let mut slot = 0;
        for run in self.is_open_slot.chunk_by(|one, next| one == next) {
            if run[0] {
                hours.push(format!("{}-{}", clock(slot), clock(slot + run.len())));
            }
            slot += run.len();
        }
        let mut keys = format!("hours: [{}]", hours.join(", "));
        if days.len() < WEEKDAYS.len() {
            keys = format!("days: [{}], {keys}", days.join(", "));
        }
        format!("{{ work: {{ {keys} }} }}")
    }
}

/// Which of equally long parts are open, by the number of stamps in each.
fn open_parts<const N: usize>(counts: [f64; N]) -> [bool; N] {
    let expected = counts.iter().sum::<f64>() / N as f64;
    let mut is_open = counts.map(|count| count > NEARLY_EMPTY * expected);
    for run in is_open.chunk_by_mut(|one, next| one == next) {
        if expected * (run.len() as f64) < FEWEST_EXPECTED {
            run.fill(true);
        }
    }
    is_open
}
