//! Putting items into queues and taking them out, and letting go of what they held while they had no room.

use super::state::{Hold, Holder, Place};
use super::{Engine, MOST_IN_A_QUEUE};
use crate::model::plant::ProductId;
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Lot, Origin};
use crate::plant::layout::QueueId;
use crate::plant::observer::{Chance, Event, Observer};

/// Once a random run holds this many lots, its long queues only count their new items.
const LOTS_BEFORE_OVERFLOW: usize = 30_000;
/// A queue of fewer lots than this never overflows.
const LONG_QUEUE: usize = 1 << 9;

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    pub(super) fn lay_in_stock(&mut self, queue: QueueId) {
        let layout = self.layout;
        let link = &layout.queues[queue];
        if let Some(supply) = &link.supply {
            self.schedule(supply.opens, Event::SupplyOpens(queue));
        }
        if link.stock == 0 {
            return;
        }
        let mut item = Item::BLANK;
        if layout.product_count > 0 {
            item.product = Some(ProductId(0));
        }
        if layout.dates_items && !link.is_return {
            item.origin = Origin::Began {
                time: T::ZERO,
                node: link.producers[0],
            };
        }
        let count = link.stock;
        self.store(queue, Lot { item, count });
    }

    pub(super) fn open_supply(&mut self, queue: QueueId) {
        self.queue_states[queue].is_supplied = true;
        self.top_up(queue);
        self.wake(self.layout.queues[queue].consumer);
    }

    /// Keeps as many items in the queue of an endless supply as its consumer can look at.
    fn top_up(&mut self, queue: QueueId) {
        let link = &self.layout.queues[queue];
        let Some(supply) = &link.supply else {
            return;
        };
        while self.queues[queue].unread() < link.reach {
            let mut lot = Lot {
                item: Item {
                    origin: Origin::LongAgo,
                    finished: supply.opens,
                    ..Item::BLANK
                },
                count: link.reach - self.queues[queue].unread(),
            };
            if let Some(mix) = &supply.mix {
                lot.item.product = Some(self.deal_product(mix, self.queues[queue].arrived));
                lot.count = 1;
            }
            self.store(queue, lot);
        }
    }

    /// Adds the items of the queue's lane to its end. Returns whether the holder must now wait for room.
    pub(super) fn offer(&mut self, queue: QueueId, mut lot: Lot<T>, holder: Holder) -> bool {
        let link = &self.layout.queues[queue];
        if link.lanes > 1 {
            let in_lane = |offered: u64| (offered + link.lanes - 1 - link.lane) / link.lanes;
            let before = self.queue_states[queue].offered;
            self.queue_states[queue].offered += lot.count;
            lot.count = in_lane(before + lot.count) - in_lane(before);
        }
        if link.is_return {
            lot.item.origin = Origin::None;
        }
        if lot.count > 0 {
            self.store(queue, lot);
            self.wake(link.consumer);
        }

        let items = &self.queues[queue];
        if let Holder::Arrival(arrival) = holder {
            let mut position = None;
            if lot.count > 0 {
                position = Some(items.arrived - 1);
            }
            self.arrivals[arrival]
                .places
                .push(Place { queue, position });
            return false;
        }
        // An item of another lane waits too, because items leave in their order.
        let is_past_buffer = link.buffer.is_some_and(|buffer| items.occupied() > buffer);
        if !is_past_buffer || holder == Holder::Nothing {
            return false;
        }
        let position = items.arrived - 1;
        let holds = &mut self.queue_states[queue].holds;
        holds.push_back(Hold { position, holder });
        self.held += 1;
        true
    }

    fn store(&mut self, queue: QueueId, lot: Lot<T>) {
        self.changed_queues.add(queue);
        let items = &mut self.queues[queue];
        let state = &mut self.queue_states[queue];
        let size = items.size();
        if size < LONG_QUEUE || self.held < LOTS_BEFORE_OVERFLOW / 2 {
            state.is_overflowing = false;
        } else if self.held > LOTS_BEFORE_OVERFLOW && !self.layout.streams.is_empty() {
            state.is_overflowing = true;
        }
        if state.is_overflowing {
            items.push_as_count(lot);
        } else {
            items.push(lot);
        }
        self.held += items.size() - size;
        if items.occupied() > MOST_IN_A_QUEUE {
            self.flooding = Some(self.layout.queues[queue].producers[0]);
        }
    }

    /// Reads up to `most` alike items. They keep their places in the queue.
    pub(super) fn read(&mut self, queue: QueueId, most: u64) -> Lot<T> {
        let items = &mut self.queues[queue];
        let size = items.size();
        let lot = items.read_alike(most);
        self.held -= size - items.size();
        if self.queue_states[queue].is_supplied {
            self.top_up(queue);
        }
        lot
    }

    /// Reads one item and frees its place.
    pub(super) fn take_one(&mut self, queue: QueueId) -> Item<T> {
        let lot = self.read(queue, 1);
        self.free_places(queue, self.queues[queue].removed + 1);
        lot.item
    }

    /// Frees places until so many items in all have been removed. Items that are then within the buffer have room.
    pub(super) fn free_places(&mut self, queue: QueueId, removed: u64) {
        self.queues[queue].removed = removed;
        self.changed_queues.add(queue);
        let link = &self.layout.queues[queue];
        let Some(buffer) = link.buffer else {
            return;
        };
        while let Some(hold) = self.queue_states[queue]
            .holds
            .pop_front_if(|hold| hold.position < removed + buffer)
        {
            self.held -= 1;
            self.give_room(hold.holder);
        }
        let producer = link.producers[0];
        let plan = &self.layout.nodes[producer];
        if plan.is_trigger() || plan.is_endless() {
            self.wake(producer);
        }
    }

    /// One of the items that the holder waited for has found room.
    pub(super) fn give_room(&mut self, holder: Holder) {
        match holder {
            Holder::Nothing | Holder::Arrival(_) => {}
            Holder::Job(id) => {
                self.jobs[id].without_room -= 1;
                if self.jobs[id].without_room == 0 {
                    self.release(id);
                }
            }
            Holder::Trigger { node, cycle } => {
                let waiting = &mut self.nodes[node].trigger.without_room;
                if let Ok(index) = waiting.binary_search(&cycle) {
                    waiting.remove(index);
                }
                self.wake(node);
            }
        }
    }

    /// Takes back an item that has just come, so that those behind it move up.
    pub(super) fn withdraw(&mut self, queue: QueueId, position: u64) {
        let items = &mut self.queues[queue];
        let size = items.size();
        items.withdraw(position);
        self.held -= size - items.size();
        let behind = self.queue_states[queue].holds.iter_mut().rev();
        for hold in behind.take_while(|hold| hold.position > position) {
            hold.position -= 1;
        }
        self.free_places(queue, self.queues[queue].removed);
        self.changed_nodes
            .add(self.layout.queues[queue].consumer.index());
    }
}
