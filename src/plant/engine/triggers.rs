//! The trigger functions `and`, `mul`, `div`, `get` and `put`.
//!
//! A trigger function takes no time and is never blocked: it fires as soon as its inputs are there. But it holds no
//! items either, so the inputs of a cycle keep their places in front of it until the cycle's item has found room.

use super::Engine;
use super::state::Holder;
use crate::model::{Factors, NodeId};
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Lot};
use crate::plant::layout::{QueueId, Trigger};
use crate::plant::observer::{Chance, Observer};

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// Fires once, for as many alike items as can go together, and asks to be tried again.
    pub(super) fn fire(&mut self, node: NodeId, trigger: &Trigger) {
        self.let_items_leave(node, trigger);
        let Some(lot) = self.next_output(node, trigger) else {
            // A `mul` may have read items that give no copy, and their places are free too.
            return self.let_items_leave(node, trigger);
        };
        self.steps += 1;
        let cycle = self.nodes[node].begun;
        self.nodes[node].begun += lot.count;
        self.observer.began(node, lot.count, self.now);

        let layout = self.layout;
        let mut queues = layout.nodes[node].queues();
        let can_block = queues.any(|queue| layout.queues[queue].buffer.is_some());
        let holder = if can_block {
            Holder::Trigger { node, cycle }
        } else {
            Holder::Nothing
        };
        for _ in 0..self.pass_on(node, lot, self.now, holder) {
            self.nodes[node].trigger.without_room.push_back(cycle);
        }
        self.wake(node);
    }

    /// The cycles that took their items from the node's inputs.
    pub(super) fn sets_read(&self, node: NodeId) -> u64 {
        self.nodes[node].begun - self.nodes[node].trigger.passed_through
    }

    fn next_output(&mut self, node: NodeId, trigger: &Trigger) -> Option<Lot<T>> {
        let layout = self.layout;
        let plan = &layout.nodes[node];
        if let Trigger::Mul(factors) = trigger {
            self.read_for_copies(node, factors);
        }
        let sent = plan.inbox.filter(|&inbox| self.readable(node, inbox) > 0);
        if sent.is_none() && !self.has_inputs(node, trigger) {
            return None;
        }
        if let Some(pace) = plan.pace {
            let due = pace.start + pace.every.times(self.nodes[node].begun);
            if !self.has_come(node, due) {
                return None;
            }
        }
        if let Some(inbox) = sent {
            self.nodes[node].trigger.passed_through += 1;
            return Some(Lot::one(self.take_one(inbox)));
        }

        let is_sent_on = |&queue: &QueueId| layout.queues[queue].is_sent_to;
        let goes_singly =
            plan.pace.is_some() || plan.send.is_some() || plan.outlets.iter().any(is_sent_on);
        let most = if goes_singly { 1 } else { u64::MAX };
        let cycle = self.sets_read(node);
        Some(match trigger {
            Trigger::Join => self.join(node, most),
            Trigger::Put => self.read(lane_of(&plan.inputs, cycle), 1),
            Trigger::Div(factors) => self.gather(plan.inputs[0], factor(factors, cycle)),
            Trigger::Mul(_) => {
                let state = &mut self.nodes[node].trigger;
                let mut copies = state.copies.take()?;
                if copies.count > most {
                    state.copies = Some(Lot {
                        count: copies.count - most,
                        ..copies
                    });
                    copies.count = most;
                }
                copies
            }
        })
    }

    /// A trigger function that cannot get rid of its items does not save an arrival from being lost.
    fn readable(&self, node: NodeId, queue: QueueId) -> u64 {
        let unread = self.queues[queue].unread();
        let state = &self.nodes[node];
        if self.arrivals.is_empty() || state.trigger.departed == state.begun {
            return unread;
        }
        unread - self.arrivals_without_room(queue)
    }

    fn has_inputs(&self, node: NodeId, trigger: &Trigger) -> bool {
        let inputs = &self.layout.nodes[node].inputs;
        let cycle = self.sets_read(node);
        match trigger {
            Trigger::Join => inputs.iter().all(|&queue| self.readable(node, queue) > 0),
            Trigger::Put => self.readable(node, lane_of(inputs, cycle)) > 0,
            Trigger::Div(factors) => self.readable(node, inputs[0]) >= factor(factors, cycle),
            Trigger::Mul(_) => self.nodes[node].trigger.copies.is_some(),
        }
    }

    /// Reads up to the next item that has any copies.
    fn read_for_copies(&mut self, node: NodeId, factors: &Factors) {
        let queue = self.layout.nodes[node].inputs[0];
        while self.nodes[node].trigger.copies.is_none() && self.readable(node, queue) > 0 {
            let count = factor(factors, self.queues[queue].read);
            let item = self.read(queue, 1).item;
            if count > 0 {
                self.nodes[node].trigger.copies = Some(Lot { item, count });
            }
        }
    }

    /// One item from each input, for as many cycles as they stay alike.
    fn join(&mut self, node: NodeId, most: u64) -> Lot<T> {
        let inputs = &self.layout.nodes[node].inputs;
        let alike = |&queue: &QueueId| {
            let first = self.queues[queue].lots().next();
            first
                .map_or(1, |lot| lot.count)
                .min(self.readable(node, queue))
        };
        let count = inputs.iter().map(alike).fold(most, u64::min);
        let mut item = Item::BLANK;
        for &queue in inputs {
            item = item.joined(self.read(queue, count).item);
        }
        Lot { item, count }
    }

    /// So many items of one queue, as one.
    fn gather(&mut self, queue: QueueId, mut count: u64) -> Lot<T> {
        let mut item = Item::BLANK;
        while count > 0 {
            let lot = self.read(queue, count);
            item = item.joined(lot.item);
            count -= lot.count;
        }
        Lot::one(item)
    }

    /// The cycles whose items have room in this queue behind a trigger function, which no other node fills.
    pub(super) fn cycles_with_room(&self, queue: QueueId) -> u64 {
        let link = &self.layout.queues[queue];
        match link.buffer {
            Some(buffer) if !link.is_sent_to => {
                let items = self.queues[queue].removed + buffer - link.stock;
                items.saturating_mul(link.lanes).saturating_add(link.lane)
            }
            _ => u64::MAX,
        }
    }

    /// Finds out which cycles have left, and frees the places of their inputs.
    pub(super) fn let_items_leave(&mut self, node: NodeId, trigger: &Trigger) {
        let plan = &self.layout.nodes[node];
        let state = &self.nodes[node];
        let first_without_room = state.trigger.without_room.front();
        let fired = if plan.is_endless() {
            u64::MAX
        } else {
            state.begun
        };
        let mut left = first_without_room.copied().unwrap_or(fired);
        for &queue in &plan.outlets {
            left = left.min(self.cycles_with_room(queue));
        }
        if left > state.trigger.departed {
            self.observer
                .left(node, left - state.trigger.departed, self.now);
        }
        self.nodes[node].trigger.departed = left;

        let sets = left.saturating_sub(self.nodes[node].trigger.passed_through);
        let lanes = plan.inputs.len() as u64;
        for (lane, &queue) in (0..).zip(&plan.inputs) {
            let used = match trigger {
                Trigger::Join => sets,
                Trigger::Put => (sets + lanes - 1 - lane) / lanes,
                Trigger::Div(factors) => factors.sum(sets.into()) as u64,
                Trigger::Mul(factors) => factors.cycles_for(i128::from(sets) + 1) as u64 - 1,
            };
            if plan.is_endless() {
                self.queues[queue].pass_over(used);
            }
            let removed = used.min(self.queues[queue].read);
            if removed > self.queues[queue].removed {
                self.free_places(queue, removed);
            }
        }
    }
}

/// The input whose turn it is in this cycle of a `put`.
pub(super) fn lane_of(inputs: &[QueueId], cycle: u64) -> QueueId {
    inputs[(cycle % inputs.len() as u64) as usize]
}

/// The factor whose turn it is after so many others.
pub(super) fn factor(factors: &Factors, number: u64) -> u64 {
    let number = i128::from(number);
    (factors.sum(number + 1) - factors.sum(number)) as u64
}
