//! Items that come from outside. One that has found no room by the end of its instant is lost.

use smallvec::SmallVec;

use super::Engine;
use super::state::{Arrival, Holder, Place};
use crate::model::NodeId;
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Lot, Origin};
use crate::plant::job::{JobId, Stage};
use crate::plant::layout::{QueueId, Role};
use crate::plant::observer::{Chance, Observer};

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// The gap before an arrival is a job, so that it stands still off shift like any other.
    pub(super) fn await_arrival(&mut self, node: NodeId) {
        let Role::Arrivals { gaps } = &self.layout.nodes[node].role else {
            return;
        };
        let gap = self.listed_time(node, gaps, None);
        let id = self.begin_job(node, self.nodes[node].begun, SmallVec::new());
        self.enter_stage(id, Stage::Gap, gap);
    }

    pub(super) fn arrive(&mut self, gap: JobId) {
        let node = self.jobs[gap].node;
        self.end_job(gap);
        let item = Item {
            product: self.take_product(node),
            origin: Origin::Began {
                time: self.now,
                node,
            },
            ..Item::BLANK
        };
        self.nodes[node].begun += 1;
        let holder = Holder::Arrival(self.arrivals.len());
        self.arrivals.push(Arrival {
            node,
            item,
            places: SmallVec::new(),
        });
        self.deliver(node, Lot::one(item), holder);
        self.await_arrival(node);
    }

    /// How many of the last items of a queue have just arrived, and would be lost if the instant ended now.
    pub(super) fn arrivals_without_room(&self, queue: QueueId) -> u64 {
        let places = self.arrivals.iter().flat_map(|arrival| &arrival.places);
        let here = places.filter(|place| place.queue == queue);
        here.filter(|&&place| self.lacks_room(place)).count() as u64
    }

    fn lacks_room(&self, place: Place) -> bool {
        let items = &self.queues[place.queue];
        let buffer = self.layout.queues[place.queue].buffer;
        match (place.position, buffer) {
            (Some(position), Some(buffer)) => {
                position >= items.read && position >= items.removed + buffer
            }
            _ => false,
        }
    }

    /// Settles the arrivals of this instant. Returns whether one was lost, since that can make room for other items.
    pub(super) fn admit_or_lose_arrivals(&mut self) -> bool {
        let mut has_lost = false;
        for index in 0..self.arrivals.len() {
            let arrival = &self.arrivals[index];
            let node = arrival.node;
            let lot = Lot::one(arrival.item);
            let is_past_buffer = arrival.places.iter().any(|&place| self.lacks_room(place));
            if is_past_buffer || self.drop_if_unrouted(index) {
                self.withdraw_copies(index);
                self.observer.lost(node, self.now);
                has_lost = true;
            } else {
                self.observer.began(node, 1, self.now);
                self.record_cycles(node, &lot, self.now);
                self.observer.left(node, 1, self.now);
            }
        }
        self.arrivals.clear();
        has_lost
    }

    fn drop_if_unrouted(&mut self, arrival: usize) -> bool {
        if !self.arrivals[arrival].places.is_empty() {
            return false;
        }
        for choice in self.choices_with_items.members().to_vec() {
            let mut waiting = self.unrouted[choice].iter();
            if let Some(index) = waiting.rposition(|item| item.holder == Holder::Arrival(arrival)) {
                self.take_unrouted(choice, index);
                return true;
            }
        }
        false
    }

    fn withdraw_copies(&mut self, arrival: usize) {
        for Place { queue, position } in std::mem::take(&mut self.arrivals[arrival].places) {
            if self.layout.queues[queue].lanes > 1 {
                self.queue_states[queue].offered -= 1;
            }
            let Some(position) = position else {
                continue;
            };
            if position < self.queues[queue].read {
                continue;
            }
            self.withdraw(queue, position);
            let others = self.arrivals.iter_mut().flat_map(|other| &mut other.places);
            for other in others.filter(|other| other.queue == queue) {
                if let Some(behind) = &mut other.position
                    && *behind > position
                {
                    *behind -= 1;
                }
            }
        }
    }
}
