//! Follows a need from one cycle of its stream to the next with only additions, since divisions would take most of
//! the time of a replay.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *need* is one thing that a
//! stream waits for: an item, a machine or room.

use crate::analysis::coupled::network::View;
use crate::time::{Cycle, Overflow};

/// A list that is read round and round.
pub struct Repeating {
    entries: Box<[i64]>,
    next: usize,
}

impl Repeating {
    /// The first entry to be read is the one for cycle `from`.
    pub fn new(entries: impl Iterator<Item = Cycle>, from: Cycle) -> Result<Self, Overflow> {
        let mut narrow = Vec::new();
        for entry in entries {
            // A few entries must add up without overflow.
            if entry >= 1 << 61 {
                return Err(Overflow);
            }
            narrow.push(entry as i64);
        }
        Ok(Self {
            next: from.rem_euclid(narrow.len() as Cycle) as usize,
            entries: narrow.into(),
        })
    }

    #[inline(always)]
    pub fn take(&mut self) -> i64 {
        let entry = self.entries[self.next];
        self.next += 1;
        if self.next == self.entries.len() {
            self.next = 0;
        }
        entry
    }
}

/// Where one need stands at the next cycle of the stream that waits.
pub struct Cursor {
    /// The index of the need in the network.
    pub need: usize,
    /// The index in the replay of the stream that is waited for.
    pub source: usize,
    /// The cycle of that stream that is waited for. Below 0, nothing is.
    pub cycle: i64,
    /// The wait lasts this much longer than until that cycle.
    pub plus: i64,
    /// The items that the source has given up to that cycle, less the items that are taken.
    spare_items: i64,
    /// The items that each cycle of the waiter takes, and that each cycle of the source gives.
    takes: Repeating,
    gives: Repeating,
}

impl Cursor {
    /// The cursor for cycle 0 of the waiter.
    pub fn new(need: usize, view: &View, source: usize) -> Result<Self, Overflow> {
        let stairs = &view.stairs;
        let taking_cycles = Cycle::from(1 - stairs.lag);
        let items_needed = stairs.takes.sum(taking_cycles) - Cycle::from(stairs.lead);
        let giving_cycles = stairs.gives.cycles_for(items_needed);
        Ok(Self {
            need,
            source,
            cycle: stairs.read(0) as i64,
            plus: view.plus as i64,
            spare_items: (stairs.gives.sum(giving_cycles) - items_needed) as i64,
            takes: Repeating::new(stairs.takes.entries(), taking_cycles)?,
            gives: Repeating::new(stairs.gives.entries(), giving_cycles)?,
        })
    }

    /// Moves on to the next cycle of the waiter.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.spare_items -= self.takes.take();
        while self.spare_items < 0 {
            self.spare_items += self.gives.take();
            self.cycle += 1;
        }
    }
}
