//! Where an item goes when a node has finished it.

use super::Engine;
use super::state::{Holder, Unrouted};
use crate::model::NodeId;
use crate::model::plant::ProductId;
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Lot};
use crate::plant::layout::{Mix, QueueId, Route};
use crate::plant::observer::{Chance, Observer};

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// Counts good items as cycles of the node and delivers them. Returns how many copies the holder must wait for.
    pub(super) fn pass_on(
        &mut self,
        node: NodeId,
        mut lot: Lot<T>,
        began: T,
        holder: Holder,
    ) -> u64 {
        self.record_cycles(node, &lot, began);
        self.pass_ends_of_caps(node, &mut lot);
        self.deliver(node, lot, holder)
    }

    pub(super) fn record_cycles(&mut self, node: NodeId, lot: &Lot<T>, began: T) {
        self.nodes[node].passed += lot.count;
        self.nodes[node].last_activity = self.now;
        self.observer.passed(node, lot, began, self.now);
    }

    /// Gives a copy to every consumer, or sends the items on. Returns how many copies the holder must wait for.
    pub(super) fn deliver(&mut self, node: NodeId, mut lot: Lot<T>, holder: Holder) -> u64 {
        let layout = self.layout;
        let plan = &layout.nodes[node];
        if layout.dates_items {
            lot.item.finished = self.now;
        }
        if lot.item.counted_by != 0 {
            self.uncount_dropped(node, &lot);
        }
        let mut without_room = 0;
        for &queue in &plan.outlets {
            // From a queue of its own, a trigger function can work out for itself which of its items have room.
            let needs_no_hold = plan.is_trigger() && !layout.queues[queue].is_sent_to;
            let holder = if needs_no_hold {
                Holder::Nothing
            } else {
                holder
            };
            without_room += u64::from(self.offer(queue, lot, holder));
        }
        if let Some(routes) = &plan.send {
            for _ in 0..lot.count {
                let route = routes.get(lot.item.product);
                without_room += u64::from(self.send(lot.item, route, holder));
            }
        }
        without_room
    }

    /// Returns whether the holder must wait for room.
    fn send(&mut self, item: Item<T>, route: &Route, holder: Holder) -> bool {
        let queue = match route {
            Route::To(queue) => *queue,
            Route::Shared { shares, queues } => queues[self.deal(*shares)],
            Route::Choice(choice) => {
                self.steps += 1;
                self.held += 1;
                self.choices_with_items.add(*choice);
                self.unrouted[*choice].push_back(Unrouted {
                    item,
                    holder,
                    sequence: self.steps,
                });
                return holder != Holder::Nothing;
            }
        };
        self.offer(queue, Lot::one(item), holder)
    }

    /// The next of the choices that these shares stand for.
    pub(super) fn deal(&mut self, shares: usize) -> usize {
        let plan = &self.layout.shares[shares];
        match plan.stream {
            Some(stream) => self.chance.pick(stream, &plan.weights),
            None => self.dealers[shares].deal(&plan.weights),
        }
    }

    /// The product of the item with this number.
    pub(super) fn deal_product(&mut self, mix: &Mix, number: u64) -> ProductId {
        match mix {
            Mix::List(products) => products[(number % products.len() as u64) as usize],
            Mix::Shared { shares, products } => products[self.deal(*shares)],
        }
    }

    /// Routes the oldest of the items that wait for a choice and can now go somewhere. Returns whether there was one.
    pub(super) fn route_oldest(&mut self) -> bool {
        let possible = self
            .choices_with_items
            .members()
            .iter()
            .filter_map(|&choice| {
                let queue = self.best_queue(&self.layout.choices[choice])?;
                Some((choice, queue))
            });
        let oldest = possible.min_by_key(|&(choice, _)| self.unrouted[choice][0].sequence);
        let Some((choice, queue)) = oldest else {
            return false;
        };
        let Unrouted { item, holder, .. } = self.take_unrouted(choice, 0);
        if !self.offer(queue, Lot::one(item), holder) {
            self.give_room(holder);
        }
        true
    }

    pub(super) fn take_unrouted(&mut self, choice: usize, index: usize) -> Unrouted<T> {
        let taken = self.unrouted[choice][index];
        self.unrouted[choice].remove(index);
        self.held -= 1;
        if self.unrouted[choice].is_empty() {
            self.choices_with_items.remove(choice);
        }
        taken
    }

    /// Of the queues with room, the one whose node has the fewest items. Only nodes on shift count, unless none is.
    fn best_queue(&self, queues: &[QueueId]) -> Option<QueueId> {
        let is_any_on = queues.iter().any(|&queue| self.is_consumer_on(queue));
        let counts = |&queue: &QueueId| !is_any_on || self.is_consumer_on(queue);
        let with_room = queues
            .iter()
            .copied()
            .filter(counts)
            .filter(|&queue| self.has_room(queue));
        with_room.min_by_key(|&queue| {
            let node = self.layout.queues[queue].consumer;
            self.queues[queue].occupied() + self.nodes[node].items_held
        })
    }

    fn is_consumer_on(&self, queue: QueueId) -> bool {
        let node = self.layout.queues[queue].consumer;
        self.layout.nodes[node].is_on(self.on)
    }

    fn has_room(&self, queue: QueueId) -> bool {
        let link = &self.layout.queues[queue];
        let waiting = self.queues[queue].occupied();
        if link.buffer.is_none_or(|buffer| waiting < buffer) {
            return true;
        }
        let operation = self.layout.nodes[link.consumer].operation();
        let has_free_machine =
            operation.is_none_or(|operation| self.banks[operation.bank].free_since().is_some());
        waiting == 0 && self.is_consumer_on(queue) && has_free_machine
    }
}
