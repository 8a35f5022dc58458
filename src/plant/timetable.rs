//! Which shifts are on at each working time, and how working time lies on the wall clock.

use super::clock::Clock;

/// A set of shifts, with one bit for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ShiftSet(pub u128);

impl ShiftSet {
    /// What has no `shift` works whenever the plant is open.
    pub const ALL: Self = Self(u128::MAX);

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// A stretch of open time in which the same shifts are on. It lasts until the next one's working time.
#[derive(Debug, Clone, Copy)]
pub struct Span<T> {
    pub working: T,
    /// Its start on the wall clock.
    pub wall: T,
    pub shifts: ShiftSet,
}

/// Some irregular spans, and then one week's spans that repeat for ever.
#[derive(Debug, Clone)]
pub struct Timetable<T> {
    pub opening: Vec<Span<T>>,
    /// The first regular week. It is not empty.
    pub week: Vec<Span<T>>,
    /// The length of a week in working time.
    pub working_week: T,
    pub wall_week: T,
}

impl<T: Clock> Timetable<T> {
    /// The span with this number, counted from time 0.
    pub fn span(&self, number: u64) -> Span<T> {
        let Some(regular) = number.checked_sub(self.opening.len() as u64) else {
            return self.opening[number as usize];
        };
        let weeks = regular / self.week.len() as u64;
        let span = self.week[(regular % self.week.len() as u64) as usize];
        Span {
            working: span.working + self.working_week.times(weeks),
            wall: span.wall + self.wall_week.times(weeks),
            shifts: span.shifts,
        }
    }

    /// The same for all spans that have the same future: the span's number, less any whole regular weeks.
    pub fn place_in_week(&self, number: u64) -> u64 {
        let opening = self.opening.len() as u64;
        match number.checked_sub(opening) {
            Some(regular) => opening + regular % self.week.len() as u64,
            None => number,
        }
    }

    /// The working time at which so much wall time has passed since `now`, which lies in the span `current`.
    pub fn after_wall_time(&self, current: u64, now: T, wall_time: T) -> T {
        // What begins just as a span ends begins before the closed time that follows, and not after it.
        let is_at_boundary = current > 0 && self.span(current).working == now;
        let mut number = if is_at_boundary { current - 1 } else { current };
        let span = self.span(number);
        let end = span.wall + (now - span.working) + wall_time;

        while self.span(number + 1).wall <= end {
            number += 1;
            if number >= self.opening.len() as u64 {
                let weeks = (end - self.span(number).wall).whole_periods(self.wall_week);
                number += weeks * self.week.len() as u64;
            }
        }
        let last = self.span(number);
        let closes = self.span(number + 1).working;
        (last.working + (end - last.wall))
            .earlier(closes)
            .later(now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eight hours on each of two days, in a week of 168.
    fn two_days() -> Timetable<i128> {
        let span = |working, wall| Span {
            working,
            wall,
            shifts: ShiftSet(1),
        };
        Timetable {
            opening: Vec::new(),
            week: vec![span(0, 0), span(8, 24)],
            working_week: 16,
            wall_week: 168,
        }
    }

    #[test]
    fn wall_time_passes_while_the_plant_is_closed() {
        let timetable = two_days();
        assert_eq!(timetable.after_wall_time(0, 1, 3), 4);
        assert_eq!(timetable.after_wall_time(0, 6, 10), 8);
        assert_eq!(timetable.after_wall_time(0, 6, 20), 10);
        assert_eq!(timetable.after_wall_time(1, 8, 17), 9);
        assert_eq!(timetable.after_wall_time(0, 2, 168 * 1000), 2 + 16 * 1000);
    }
}
