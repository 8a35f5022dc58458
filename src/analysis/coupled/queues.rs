//! A queue's peak and mean, from the times at which its items arrive and leave.

use num_integer::Integer;

use super::sequence::{FAR, Period, Sequence, Strand};
use crate::analysis::budget::{Proved, Stop};
use crate::analysis::results::Peak;
use crate::time::{Cycle, Exact, Overflow};

/// Both ends of a queue, with a period in which each passes the same items.
pub struct Traffic<'a> {
    arrivals: (Sequence<'a>, Period),
    departures: (Sequence<'a>, Period),
    buffer: Option<Cycle>,
}

impl<'a> Traffic<'a> {
    pub fn new(
        arrivals: Sequence<'a>,
        departures: Sequence<'a>,
        buffer: Option<u32>,
    ) -> Proved<Self> {
        let (first, second) = (arrivals.period()?, departures.period()?);
        let cycles = first.cycles.lcm(&second.cycles);
        let joint = |own: Period| {
            let rounds = own
                .rounds
                .checked_mul(cycles / own.cycles)
                .filter(|&rounds| rounds.max(cycles) < 1 << 60);
            rounds
                .map(|rounds| Period { cycles, rounds })
                .ok_or(Stop::PeriodTooLong)
        };
        Ok(Self {
            arrivals: (arrivals, joint(first)?),
            departures: (departures, joint(second)?),
            buffer: buffer.map(Cycle::from),
        })
    }

    fn departure(&self, item: Cycle) -> Strand<'a> {
        self.departures.0.strand(item, self.departures.1)
    }

    /// Whether every item has arrived by the time that it leaves.
    pub fn is_never_short(&self) -> Proved<bool> {
        let ((arrivals, arriving), (departures, leaving)) = (&self.arrivals, &self.departures);
        if arrivals.rise(*arriving) > departures.rise(*leaving) {
            return Ok(false);
        }
        for burst in arrivals.bursts(*arriving)? {
            if !is_never_after(
                &arrivals.strand(burst.start, *arriving),
                &self.departure(burst.start),
            )? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The smallest B for which item j - B has always left by the time item j arrives, or else the buffer.
    /// Arrivals must not outrun departures.
    pub fn peak(&self) -> Proved<Peak> {
        let ((arrivals, period), most) = (&self.arrivals, self.buffer.unwrap_or(FAR));
        if arrivals.rise(*period) == 0
            && self.departure(0).steady(0)? > arrivals.strand(0, *period).steady(0)?
        {
            return Ok(self.buffer.map_or(Peak::Unbounded, Peak::Items));
        }
        let mut room = 0;
        for burst in arrivals.bursts(*period)? {
            let arrival = arrivals.strand(burst.start, *period);
            let suffices = |room: Cycle| {
                Proved::Ok(
                    room >= most
                        || is_never_after(&self.departure(burst.end - 1 - room), &arrival)?,
                )
            };
            // Add ever more room until it is enough, then halve the range.
            let (mut enough, mut extra) = (room, 1);
            while !suffices(enough)? {
                (room, enough, extra) = (enough + 1, (enough + extra).min(most), 4 * extra);
            }
            while room < enough {
                let middle = room.midpoint(enough);
                if suffices(middle)? {
                    enough = middle
                } else {
                    room = middle + 1
                }
            }
            if room == most {
                break;
            }
        }
        Ok(if room == FAR {
            Peak::Unknown
        } else {
            Peak::Items(room)
        })
    }

    /// The waits of a period's items, over its length. An item that finds the buffer full does not wait in it.
    pub fn mean(&self) -> Proved<Exact> {
        let ((arrivals, arriving), (departures, leaving)) = (&self.arrivals, &self.departures);
        let is_always_late = arrivals.rise(*arriving) < departures.rise(*leaving);
        drop(
            arrivals
                .bursts(*arriving)
                .and(departures.bursts(*leaving))?,
        );
        let (mut item, mut waits) = (0, 0i128);
        // Each time with the first item for which it no longer holds.
        let (mut arrives, mut leaves, mut finds_room) = (
            (0, 0),
            (0, 0),
            (i128::MIN, if self.buffer.is_some() { 0 } else { FAR }),
        );
        while item < leaving.cycles {
            if arrives.1 == item {
                arrives = (
                    if is_always_late {
                        i128::MIN
                    } else {
                        arrivals.strand(item, *arriving).steady(0)?
                    },
                    arrivals.burst_end(item),
                );
            }
            if leaves.1 == item {
                leaves = (self.departure(item).steady(0)?, departures.burst_end(item));
            }
            if let Some(buffer) = self.buffer.filter(|_| finds_room.1 == item) {
                finds_room = (
                    self.departure(item - buffer).steady(0)?,
                    departures.burst_end(item - buffer) + buffer,
                );
            }
            let end = arrives
                .1
                .min(leaves.1)
                .min(finds_room.1)
                .min(leaving.cycles);
            let wait = leaves
                .0
                .checked_sub(arrives.0.max(finds_room.0))
                .ok_or(Overflow)?
                .max(0);
            waits = wait
                .checked_mul(end - item)
                .and_then(|it| it.checked_add(waits))
                .ok_or(Overflow)?;
            item = end;
        }
        Ok(Exact::whole(waits).over(Exact::whole(departures.rise(*leaving)))?)
    }
}

fn is_never_after(early: &Strand, late: &Strand) -> Proved<bool> {
    let mut period = 0;
    while period < FAR {
        let ((a, a_rise, a_end), (b, b_rise, b_end)) =
            (early.stretch(period)?, late.stretch(period)?);
        let end = a_end.min(b_end);
        if a > b || (a_rise > b_rise && (a_rise - b_rise).saturating_mul(end - 1 - period) > b - a)
        {
            return Ok(false);
        }
        period = end;
    }
    Ok(true)
}
