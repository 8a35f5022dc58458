//! The events that are still to come, earliest first.
//!
//! Events of the same time come in the order of their [`Turn`]. An event can be cancelled by its ticket.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, HashSet};

use super::clock::Clock;

/// The kinds of event, in the order in which they happen within one instant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    WorkEnds,
    Arrival,
    /// It comes after the others, so that work which ends with the shift is finished and not cut off.
    ShiftChange,
    Alarm,
}

/// The place of an event among those of the same time. The fields are compared in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    pub phase: Phase,
    pub rank: u32,
    pub sequence: u64,
}

/// Names one entry of the agenda.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ticket(u64);

#[derive(Debug, Clone)]
pub struct Agenda<T, E> {
    entries: BinaryHeap<Entry<T, E>>,
    /// A heap cannot give up an entry in its middle, so these are dropped when they reach the top.
    cancelled: HashSet<Ticket>,
    tickets_given: u64,
}

#[derive(Debug, Clone)]
struct Entry<T, E> {
    time: T,
    turn: Turn,
    ticket: Ticket,
    event: E,
}

impl<T: Clock, E> Agenda<T, E> {
    pub fn new() -> Self {
        Self {
            entries: BinaryHeap::new(),
            cancelled: HashSet::new(),
            tickets_given: 0,
        }
    }

    pub fn add(&mut self, time: T, turn: Turn, event: E) -> Ticket {
        let ticket = Ticket(self.tickets_given);
        self.tickets_given += 1;
        self.entries.push(Entry {
            time,
            turn,
            ticket,
            event,
        });
        ticket
    }

    /// The event must not have come yet.
    pub fn cancel(&mut self, ticket: Ticket) {
        self.cancelled.insert(ticket);
        self.drop_cancelled();
    }

    pub fn next_time(&self) -> Option<T> {
        self.entries.peek().map(|entry| entry.time)
    }

    /// Takes the next event, if it is due by `now`.
    pub fn take_due(&mut self, now: T) -> Option<E> {
        if self.next_time()? > now {
            return None;
        }
        let entry = self.entries.pop()?;
        self.drop_cancelled();
        Some(entry.event)
    }

    fn drop_cancelled(&mut self) {
        while !self.cancelled.is_empty()
            && let Some(next) = self.entries.peek()
            && self.cancelled.remove(&next.ticket)
        {
            self.entries.pop();
        }
    }
}

/// The heap gives its greatest entry first, so the earlier entry is the greater.
impl<T: Clock, E> Ord for Entry<T, E> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_time = other.time.order(self.time);
        by_time.then_with(|| other.turn.cmp(&self.turn))
    }
}

impl<T: Clock, E> PartialOrd for Entry<T, E> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Clock, E> PartialEq for Entry<T, E> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Clock, E> Eq for Entry<T, E> {}

#[cfg(test)]
mod tests {
    use super::*;

    fn turn(phase: Phase, rank: u32, sequence: u64) -> Turn {
        Turn {
            phase,
            rank,
            sequence,
        }
    }

    fn due_by(agenda: &mut Agenda<i128, char>, now: i128) -> String {
        std::iter::from_fn(|| agenda.take_due(now)).collect()
    }

    #[test]
    fn events_come_by_time_then_phase_then_rank_then_sequence() {
        let mut agenda = Agenda::new();
        agenda.add(9, turn(Phase::WorkEnds, 0, 0), 'f');
        agenda.add(5, turn(Phase::Arrival, 0, 0), 'e');
        agenda.add(5, turn(Phase::WorkEnds, 2, 0), 'd');
        agenda.add(5, turn(Phase::WorkEnds, 1, 8), 'c');
        agenda.add(5, turn(Phase::WorkEnds, 1, 7), 'b');
        agenda.add(4, turn(Phase::Alarm, 9, 9), 'a');
        assert_eq!(due_by(&mut agenda, 5), "abcde");
        assert_eq!(agenda.next_time(), Some(9));
    }

    #[test]
    fn a_cancelled_event_never_comes() {
        let mut agenda = Agenda::new();
        let first = agenda.add(1, turn(Phase::WorkEnds, 0, 0), 'a');
        agenda.add(2, turn(Phase::WorkEnds, 0, 1), 'b');
        let last = agenda.add(3, turn(Phase::WorkEnds, 0, 2), 'c');
        agenda.cancel(last);
        agenda.cancel(first);
        assert_eq!(agenda.next_time(), Some(2));
        assert_eq!(due_by(&mut agenda, 9), "b");
        assert_eq!(agenda.next_time(), None);
    }
}
