//! The peak and the mean length of a queue, from the times at which its items arrive and leave.
//!
//! Nodes that wait for each other form a *part*, whose equations repeat in *rounds* of a fixed number of cycles.

use num_integer::Integer;

use super::sequence::{FAR, Period, Sequence, Subsequence};
use crate::analysis::bisect::least_enough;
use crate::analysis::budget::{Proved, Stop};
use crate::analysis::results::Peak;
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// Both ends of a queue. They have one period, in which the same items pass each end.
pub struct Traffic<'a> {
    arrivals: QueueEnd<'a>,
    departures: QueueEnd<'a>,
    buffer: Option<Cycle>,
}

/// The time at which each item passes one end of a queue.
struct QueueEnd<'a> {
    times: Sequence<'a>,
    period: Period,
}

/// A stationary time that holds for some items in a row.
struct Burst {
    time: Ticks,
    /// The first item for which it no longer holds.
    end: Cycle,
}

impl Burst {
    /// Makes way for the burst of item 0 as soon as that is asked for.
    const BEFORE_FIRST: Self = Self { time: 0, end: 0 };
    /// A time that never decides anything.
    const LONG_AGO: Self = Self {
        time: Ticks::MIN,
        end: FAR,
    };
}

impl<'a> QueueEnd<'a> {
    /// `items` is a multiple of the cycles in `own_period`.
    fn new(times: Sequence<'a>, own_period: Period, items: Cycle) -> Proved<Self> {
        let rounds = own_period.rounds.checked_mul(items / own_period.cycles);
        let period = Period::new(items, rounds.ok_or(Stop::PeriodTooLong)?)?;
        Ok(Self { times, period })
    }

    /// The times of this item and of the like item in every later period.
    fn subsequence(&self, item: Cycle) -> Subsequence<'a> {
        self.times.subsequence(item, self.period)
    }

    fn stationary_time(&self, item: Cycle) -> Proved<Ticks> {
        self.subsequence(item).stationary_time(0)
    }

    fn burst_from(&self, item: Cycle) -> Proved<Burst> {
        Ok(Burst {
            time: self.stationary_time(item)?,
            end: self.times.burst_end(item),
        })
    }

    /// How long a period takes in the long run.
    fn rise(&self) -> Ticks {
        self.times.rise(self.period)
    }
}

impl<'a> Traffic<'a> {
    pub fn new(
        arrivals: Sequence<'a>,
        departures: Sequence<'a>,
        buffer: Option<u32>,
    ) -> Proved<Self> {
        let arrival_period = arrivals.period()?;
        let departure_period = departures.period()?;
        let items = arrival_period.cycles.lcm(&departure_period.cycles);
        Ok(Self {
            arrivals: QueueEnd::new(arrivals, arrival_period, items)?,
            departures: QueueEnd::new(departures, departure_period, items)?,
            buffer: buffer.map(Cycle::from),
        })
    }

    /// Whether every item has arrived by the time that it leaves.
    pub fn arrives_in_time(&self) -> Proved<bool> {
        if self.arrivals.rise() > self.departures.rise() {
            return Ok(false);
        }
        // Of the items that arrive together, the first leaves soonest.
        for burst in self.arrivals.times.bursts(self.arrivals.period)? {
            let arrival = self.arrivals.subsequence(burst.start);
            let departure = self.departures.subsequence(burst.start);
            if !is_never_after(&arrival, &departure)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The smallest B for which item j - B has always left by the time that item j arrives, but at most the buffer.
    /// In the long run, items must not arrive faster than they leave.
    pub fn peak(&self) -> Proved<Peak> {
        let endlessly_many_wait = self.arrivals.rise() == 0
            && self.departures.stationary_time(0)? > self.arrivals.stationary_time(0)?;
        if endlessly_many_wait {
            return Ok(self.buffer.map_or(Peak::Unbounded, Peak::Items));
        }
        let most = self.buffer.unwrap_or(FAR);
        let mut peak = 0;
        for burst in self.arrivals.times.bursts(self.arrivals.period)? {
            // The queue is longest when the last item of a burst has come.
            let last_item = burst.end - 1;
            let arrival = self.arrivals.subsequence(burst.start);
            let enough = least_enough(peak, most - 1, |room| {
                is_never_after(&self.departures.subsequence(last_item - room), &arrival)
            })?;
            peak = enough.unwrap_or(most);
            if peak == most {
                break;
            }
        }
        if peak == FAR {
            Ok(Peak::Unknown)
        } else {
            Ok(Peak::Items(peak))
        }
    }

    /// The mean length in the long run: the waits of the items of one period, over the time that it takes.
    ///
    /// An item enters the queue when it has arrived and the buffer has room, since until then it waits on its machine.
    pub fn mean(&self) -> Proved<Exact> {
        self.arrivals.times.check_length(self.arrivals.period)?;
        self.departures.times.check_length(self.departures.period)?;
        let items = self.departures.period.cycles;

        let mut arrives = Burst::BEFORE_FIRST;
        let mut leaves = Burst::BEFORE_FIRST;
        let mut finds_room = Burst::BEFORE_FIRST;
        if self.arrivals.rise() < self.departures.rise() {
            // The producer gets ever further ahead, so in the long run only the room decides.
            arrives = Burst::LONG_AGO;
        }
        let mut total_wait: Ticks = 0;
        let mut item = 0;
        while item < items {
            if arrives.end == item {
                arrives = self.arrivals.burst_from(item)?;
            }
            if leaves.end == item {
                leaves = self.departures.burst_from(item)?;
            }
            if finds_room.end == item {
                finds_room = self.room_from(item)?;
            }
            // All items up to `end` wait equally long.
            let end = arrives.end.min(leaves.end).min(finds_room.end).min(items);
            let enters = arrives.time.max(finds_room.time);
            let wait = leaves.time.checked_sub(enters).ok_or(Overflow)?.max(0);
            let waits = wait.checked_mul(end - item).ok_or(Overflow)?;
            total_wait = total_wait.checked_add(waits).ok_or(Overflow)?;
            item = end;
        }
        Ok(Exact::whole(total_wait).over(Exact::whole(self.departures.rise()))?)
    }

    /// An item finds room when the one that is a whole buffer ahead of it leaves.
    fn room_from(&self, item: Cycle) -> Proved<Burst> {
        let Some(buffer) = self.buffer else {
            return Ok(Burst::LONG_AGO);
        };
        let ahead = self.departures.burst_from(item - buffer)?;
        Ok(Burst {
            time: ahead.time,
            end: ahead.end + buffer,
        })
    }
}

/// Whether `early` is at or before `late` in every period. It compares them one straight stretch at a time.
fn is_never_after(early: &Subsequence, late: &Subsequence) -> Proved<bool> {
    let mut period = 0;
    while period < FAR {
        let early = early.stretch(period)?;
        let late = late.stretch(period)?;
        let end = early.end.min(late.end);
        let margin = late.time - early.time;
        if margin < 0 {
            return Ok(false);
        }
        let loss_per_period = early.rise - late.rise;
        if loss_per_period > 0 && loss_per_period.saturating_mul(end - 1 - period) > margin {
            return Ok(false);
        }
        period = end;
    }
    Ok(true)
}
