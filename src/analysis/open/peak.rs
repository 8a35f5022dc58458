//! The queue on each edge: whether it grows, and the most items that it ever holds.

use std::borrow::Cow;

use super::piece::advanced;
use super::terms::lead::{Lead, is_left_behind};
use super::terms::term::Term;
use super::terms::term_set::TermSet;
use super::timeline::Timeline;
use crate::analysis::budget::{Budget, JOINT_PERIOD, Proved};
use crate::analysis::results::Peak;
use crate::model::{Edge, Kind};
use crate::time::{Cycle, Overflow, Ticks, Time};

/// How the items of one queue are numbered at its two ends.
#[derive(Clone, Copy)]
pub struct Ends {
    /// Item j arrives at the producer's phase, read along this edge.
    pub arrive: Edge,
    /// It leaves at the start of the consumer's cycle, read along this one.
    pub leave: Edge,
}

impl Ends {
    pub fn of<T>(consumer: &Kind<T>, edge: Edge) -> Self {
        let leave = match (consumer, edge) {
            (Kind::Get { .. }, _) => {
                return Self {
                    arrive: edge,
                    leave: Edge::Direct,
                };
            }
            (_, Edge::Direct) => Edge::Direct,
            // With its batch.
            (_, Edge::Sampled { stride, .. }) => Edge::Spread { stride, offset: 0 },
            // With its last copy.
            (Kind::Mul { .. }, Edge::Spread { stride, .. }) => Edge::Sampled {
                stride,
                offset: stride - 1,
            },
            // On its lane's turn.
            (_, Edge::Spread { stride, offset }) => Edge::Sampled { stride, offset },
        };
        Self {
            arrive: Edge::Direct,
            leave,
        }
    }

    /// The mean times between two arrivals and between two departures.
    pub fn spacing(self, producer: Time, consumer: Time) -> Result<(Time, Time), Overflow> {
        Ok((
            producer.times(self.arrive.demand())?,
            consumer.times(self.leave.demand())?,
        ))
    }
}

/// A queue whose two ends run at one mean rate.
pub struct Balanced<'a> {
    arrivals: Cow<'a, TermSet>,
    /// Right from item 1 on; a set-up makes item 0 leave earlier than these say.
    departures: Cow<'a, TermSet>,
    set_up: Ticks,
}

impl<'a> Balanced<'a> {
    pub fn new(
        producer: &'a TermSet,
        consumer: &'a TermSet,
        kind: &Kind<Ticks>,
        ends: Ends,
        budget: &Budget,
    ) -> Proved<Self> {
        let (arrivals, departures) = (
            producer.along(ends.arrive, 0, budget)?,
            consumer.along(ends.leave, -kind.time(), budget)?,
        );
        Ok(Self {
            arrivals,
            departures,
            set_up: kind.first() - kind.time(),
        })
    }

    /// The smallest B for which item j - B has always left by the time item j arrives.
    ///
    /// `likely` is an arrival at which the queue may well be longest. A good guess saves the search.
    pub fn peak(&self, likely: Cycle, budget: &Budget) -> Proved<Peak> {
        let (last_arrivals, last_departures) =
            (&self.arrivals.terms()[0], &self.departures.terms()[0]);
        if last_arrivals.repeat.rise == 0 {
            let end = last_arrivals
                .repeat
                .head
                .max(last_departures.repeat.head)
                .max(1);
            if self.departures.at(end)? > self.arrivals.at(end)? {
                return Ok(Peak::Unbounded);
            }
        }
        let mut room = longest_seen(
            &*self.arrivals,
            &*self.departures,
            (self.set_up, 1),
            &[likely],
        )?;
        for term in self.departures.terms() {
            // Double the extra room until it is enough, then halve the range.
            let (mut enough, mut extra) = (room, 1);
            while self.overflows(term, enough, budget)? {
                (room, enough) = (enough + 1, advanced(enough, extra, 1)?);
                extra *= 2;
            }
            while room < enough {
                let middle = room + (enough - room) / 2;
                if self.overflows(term, middle, budget)? {
                    room = middle + 1
                } else {
                    enough = middle
                }
            }
        }
        Ok(Peak::Items(room))
    }

    /// Whether one term of the departures ever needs more than `room`.
    fn overflows(&self, term: &Term, room: Cycle, budget: &Budget) -> Proved<bool> {
        let (lead, arrivals) = (
            Lead {
                term,
                from: 1,
                shift: room,
                allowed: JOINT_PERIOD,
            },
            self.arrivals.terms(),
        );
        // Most terms just pass through a node, and their twin among the arrivals settles it.
        let twins =
            arrivals[arrivals.partition_point(|other| other.compare_rate(term).is_gt())..].iter();
        for twin in twins.take_while(|other| other.compare_rate(term).is_eq()) {
            if term.is_raised_from(twin, 0)
                || is_left_behind(term, twin, 1, room)
                || (arrivals.len() > 1 && lead.over([twin], budget) == Ok(false))
            {
                return Ok(false);
            }
        }
        lead.over(arrivals, budget)
    }
}

/// The longest that a queue is just before its first two departures and that of the second `group` of items,
/// and as the `likely` items arrive.
pub fn longest_seen(
    arrivals: &impl Timeline,
    departures: &impl Timeline,
    (set_up, group): (Ticks, Cycle),
    likely: &[Cycle],
) -> Proved<Cycle> {
    let mut longest = 0;
    for item in [0, 1].into_iter().chain((group > 1).then_some(group)) {
        let leaves = departures.at(item)? - if item == 0 { set_up } else { 0 };
        longest = arrivals
            .count_through(leaves - 1)?
            .map_or(0, |arrived| arrived - item)
            .max(longest);
    }
    for &item in likely {
        longest = departures
            .count_through(arrivals.at(item)?)?
            .map_or(0, |left| item + 1 - left.max(1))
            .max(longest);
    }
    Ok(longest)
}

/// Whether the last item of this batch comes after the one before it, so that all the others wait for it.
pub fn batch_waits_whole(arrivals: &dyn Timeline, size: Cycle, batch: Cycle) -> Proved<bool> {
    let last = advanced(size - 1, size, batch)?;
    Ok(size == 1 || arrivals.at(last - 1)? < arrivals.at(last)?)
}
