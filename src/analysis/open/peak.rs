//! The most items that a queue of a plain line ever holds.
//!
//! The peak is the smallest B for which item j - B has always left by the time that item j arrives. A few common
//! cases have a direct answer. For the rest, B is searched for, and each B is checked over all cycles at once.
//!
//! Arrivals and departures are closed forms: maxima of straight lines (an *envelope*) or of periodic sequences
//! (*terms*).

use super::arithmetic::{BOUND, advanced};
use super::closed_form::{ClosedForm, keeps_groups};
use super::envelope::Envelope;
use super::terms::lead::{Lead, is_left_behind};
use super::terms::term::{LONGEST_JOINT_PERIOD, Term};
use super::terms::term_set::TermSet;
use super::timeline::Timeline;
use crate::analysis::bisect::least_enough;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::results::{Peak, Spacing};
use crate::model::{Edge, Kind, Rule};
use crate::time::{Cycle, Overflow, Ticks, Time};

/// How the items of a queue are numbered at its two ends.
#[derive(Clone, Copy)]
pub struct Ends {
    /// Item j arrives at the finish of the producer's cycle that this edge gives for j.
    pub arrive: Edge,
    /// Item j leaves at the start of the consumer's cycle that this edge gives for j.
    pub leave: Edge,
}

impl Ends {
    /// `edge` is the way in which the consumer reads the producer.
    pub fn of<T>(consumer: &Kind<T>, edge: Edge) -> Self {
        // Only the items of its own lane ever wait in front of a `get`.
        if matches!(consumer, Kind::Get { .. }) {
            return Self {
                arrive: edge,
                leave: Edge::Direct,
            };
        }
        let leave = match edge {
            Edge::Direct => Edge::Direct,
            // At a `div`, an item leaves with its batch.
            Edge::Sampled { stride, .. } => Edge::Spread { stride, offset: 0 },
            // At a `mul`, it leaves with its last copy.
            Edge::Spread { stride, .. } if matches!(consumer, Kind::Mul { .. }) => Edge::Sampled {
                stride,
                offset: stride - 1,
            },
            // At a `put`, it leaves on the turn of its lane.
            Edge::Spread { stride, offset } => Edge::Sampled { stride, offset },
        };
        Self {
            arrive: Edge::Direct,
            leave,
        }
    }

    /// The spacing of items at both ends, from the mean intervals of the two nodes.
    pub(super) fn spacing(self, producer: Time, consumer: Time) -> Result<Spacing, Overflow> {
        Ok(Spacing {
            arrivals: producer.times(self.arrive.demand())?,
            departures: consumer.times(self.leave.demand())?,
        })
    }
}

/// A queue whose items arrive and leave at one mean rate.
pub struct BalancedQueue<'a> {
    pub producer: &'a ClosedForm,
    pub consumer: &'a ClosedForm,
    /// The rule of the consumer.
    pub rule: &'a Rule<Ticks>,
    /// Whether the consumer has no other input.
    pub is_sole_input: bool,
    pub ends: Ends,
    /// An item at whose arrival the queue may well be longest. A good guess saves the search.
    pub likely_item: Cycle,
}

impl BalancedQueue<'_> {
    pub fn peak(&self, budget: &Budget) -> Proved<Peak> {
        match self.evident_peak()? {
            Some(items) => Ok(Peak::Items(items)),
            None => self.searched_peak(budget),
        }
    }

    /// The peak in the cases that need no search.
    fn evident_peak(&self) -> Proved<Option<Cycle>> {
        let kind = self.rule.kind;
        let waits_for_nothing_else = self.is_sole_input && self.rule.pace.is_none();
        match kind {
            Kind::Mul { .. } | Kind::Get { .. } | Kind::Delay { .. } if waits_for_nothing_else => {
                return Ok(Some(0));
            }
            // A `div` never holds more than a batch less one item, so one batch that waits in full proves the peak.
            Kind::Div { q } if waits_for_nothing_else => {
                let size = Cycle::from(q);
                for batch in [0, self.likely_item] {
                    if waits_for_last_item(self.producer.timeline(), size, batch) == Ok(true) {
                        return Ok(Some(size - 1));
                    }
                }
            }
            _ => {}
        }
        match (self.producer, self.consumer) {
            // Every item finishes one working time after it arrives, so none waits.
            (ClosedForm::Terms(arrivals), ClosedForm::Terms(finishes))
                if matches!(kind, Kind::Op { .. })
                    && finishes.is_raised_from(arrivals, kind.time()) =>
            {
                Ok(Some(0))
            }
            (ClosedForm::Lines(arrivals), ClosedForm::Lines(finishes))
                if self.is_sole_input
                    && keeps_groups(self.rule, arrivals)
                    && finishes.steepest().rise > 0 =>
            {
                self.peak_between_envelopes(arrivals, finishes).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Arrivals on an envelope only ever slow down. So the queue is longest either at the start, or when they stop
    /// coming faster than the machines work.
    fn peak_between_envelopes(&self, arrivals: &Envelope, finishes: &Envelope) -> Proved<Cycle> {
        let time = self.rule.kind.time();
        let group_size = finishes.group_size();
        let departures = finishes.raised(-time)?;
        let mut peak = self.longest_at_start(arrivals, &departures)?;
        if group_size > 1 {
            let second_group_leaves = departures.at(group_size)?;
            peak = peak.max(length_before(second_group_leaves, group_size, arrivals)?);
        }
        let last_fast_item = arrivals.last_cycle_faster_than(time)?;
        for item in [last_fast_item, last_fast_item + group_size] {
            peak = peak.max(length_on_arrival(item, arrivals, &departures)?);
        }
        Ok(peak)
    }

    fn searched_peak(&self, budget: &Budget) -> Proved<Peak> {
        let produced = self.producer.as_terms(budget)?;
        let finished = self.consumer.as_terms(budget)?;
        let arrivals = produced.along(self.ends.arrive, 0, budget)?;
        let departures = finished.along(self.ends.leave, -self.rule.kind.time(), budget)?;
        if endlessly_many_wait(&arrivals, &departures)? {
            return Ok(Peak::Unbounded);
        }
        let at_start = self.longest_at_start(&*arrivals, &*departures)?;
        let at_guess = length_on_arrival(self.likely_item, &*arrivals, &*departures)?;
        let mut peak = at_start.max(at_guess);
        // The departures are the maximum of their terms, so the room must be enough for each term.
        for term in departures.terms() {
            let enough = least_enough(peak, BOUND - 1, |room| {
                has_room(&arrivals, term, room, budget)
            })?;
            peak = enough.ok_or(Stop::Overflow)?;
        }
        Ok(Peak::Items(peak))
    }

    /// The longest that the queue is just before items 0 and 1 leave.
    ///
    /// Here and below, `departures` are the consumer's finishes less its usual time. They are right from item 1 on,
    /// but a set-up makes item 0 leave earlier than they say.
    fn longest_at_start(
        &self,
        arrivals: &impl Timeline,
        departures: &impl Timeline,
    ) -> Proved<Cycle> {
        let set_up = self.rule.kind.first() - self.rule.kind.time();
        let before_first = length_before(departures.at(0)? - set_up, 0, arrivals)?;
        let before_second = length_before(departures.at(1)?, 1, arrivals)?;
        Ok(before_first.max(before_second))
    }
}

/// The length of a queue just before `time`, when so many items have left it.
fn length_before(time: Ticks, items_left: Cycle, arrivals: &impl Timeline) -> Proved<Cycle> {
    let arrived = arrivals.count_through(time - 1)?;
    Ok(arrived.map_or(0, |arrived| (arrived - items_left).max(0)))
}

/// The length of a queue when `item` has just arrived. Item 0 counts as gone, since its departure may be too late.
fn length_on_arrival(
    item: Cycle,
    arrivals: &impl Timeline,
    departures: &impl Timeline,
) -> Proved<Cycle> {
    let left = departures.count_through(arrivals.at(item)?)?;
    Ok(left.map_or(0, |left| item + 1 - left.max(1)))
}

/// Whether the last item of a batch comes after the one before it, so that all the others wait for it.
fn waits_for_last_item(arrivals: &dyn Timeline, size: Cycle, batch: Cycle) -> Proved<bool> {
    let last = advanced(size - 1, size, batch)?;
    Ok(size == 1 || arrivals.at(last - 1)? < arrivals.at(last)?)
}

/// Whether all items from some point on arrive at one time, and leave at a later one.
fn endlessly_many_wait(arrivals: &TermSet, departures: &TermSet) -> Proved<bool> {
    let arriving = arrivals.steepest().repeat;
    if arriving.rise != 0 {
        return Ok(false);
    }
    let item = arriving.head.max(departures.steepest().repeat.head).max(1);
    Ok(departures.at(item)? > arrivals.at(item)?)
}

/// Whether, by one term of the departures, every item from 1 on has left when the item `room` later arrives.
fn has_room(arrivals: &TermSet, departures: &Term, room: Cycle, budget: &Budget) -> Proved<bool> {
    let leaves_too_late = Lead {
        term: departures,
        from: 1,
        shift: room,
        most_pieces: LONGEST_JOINT_PERIOD,
    };
    // Most terms only pass through a node. Then the arrivals have a term of the same rate, which gives a cheap answer.
    let terms = arrivals.terms();
    let steeper = terms.partition_point(|term| term.compare_rate(departures).is_gt());
    for of_same_rate in &terms[steeper..] {
        if of_same_rate.compare_rate(departures).is_ne() {
            break;
        }
        if departures.is_raised_from(of_same_rate, 0)
            || is_left_behind(departures, of_same_rate, 1, room)
        {
            return Ok(true);
        }
        if terms.len() > 1 && leaves_too_late.ever_over([of_same_rate], budget) == Ok(false) {
            return Ok(true);
        }
    }
    Ok(!leaves_too_late.ever_over(terms, budget)?)
}
