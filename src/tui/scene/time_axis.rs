//! A stretch of time, laid across the columns of a drawing.

use super::parts::Tick;
use crate::report::plot::round_ticks;
use crate::time::{Exact, Overflow, Time};

/// The most characters in a label.
const LONGEST_LABEL: usize = 19;

#[derive(Clone, Copy)]
pub struct TimeAxis {
    start: Time,
    /// The time that one column covers.
    step: Time,
    columns: u16,
}

impl TimeAxis {
    /// An axis with `time` in its third quarter, or nearer the left at the start of the run.
    /// It moves a quarter at a time, so that most steps redraw little.
    pub fn around(time: Time, step: Time, columns: u16) -> Result<Self, Overflow> {
        let quarter = step.times(u32::from(columns / 4).max(1))?;
        let quarters_before = (time.over(quarter)?.floor() - 2).max(0);
        Ok(Self {
            start: quarter.times(Exact::whole(quarters_before))?,
            step,
            columns,
        })
    }

    /// When each column begins, and then when the last one ends.
    pub fn edges(self) -> Vec<Time> {
        self.steps_from(self.start, u32::from(self.columns) + 1)
    }

    /// The moment that each column shows.
    pub fn middles(self) -> Vec<Time> {
        match self.step.over(2).and_then(|half| self.start.plus(half)) {
            Ok(first) => self.steps_from(first, self.columns.into()),
            Err(_) => Vec::new(),
        }
    }

    /// There are fewer than `count` if a time overflows.
    fn steps_from(self, first: Time, count: u32) -> Vec<Time> {
        (0..count)
            .map_while(|steps| first.plus(self.step.times(steps).ok()?).ok())
            .collect()
    }

    /// The column that has `time` inside it, or ends at it.
    pub fn column_of(self, time: Time) -> Option<u16> {
        if time < self.start {
            return None;
        }
        let steps = time.minus(self.start).ok()?.over(self.step).ok()?;
        let column = u16::try_from((steps.ceil() - 1).max(0)).ok()?;
        if column < self.columns {
            Some(column)
        } else {
            None
        }
    }

    /// Ticks at round times, and a cursor at `now`.
    pub fn ticks(self, now: Option<Time>) -> Vec<Tick> {
        let end = self.edges().last().copied().unwrap_or(self.start);
        let room_per_label = end.within(LONGEST_LABEL).len().max(6) as u32 + 4;
        let mut ticks = Vec::new();
        for time in round_ticks(self.start, end, u32::from(self.columns) / room_per_label) {
            if let Some(column) = self.column_of(time) {
                ticks.push(Tick::round(column, time.within(LONGEST_LABEL)));
            }
        }
        if let Some(column) = now.and_then(|now| self.column_of(now)) {
            ticks.push(Tick::cursor(column));
        }
        ticks
    }
}
