//! Limits on the work in progress: which items a `wip` counts, and when it stops counting them.

use super::Engine;
use crate::model::NodeId;
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Lot};
use crate::plant::layout::QueueId;
use crate::plant::observer::{Chance, Observer};

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// How many more items the cap lets start.
    pub(super) fn room_under(&self, cap: usize) -> u64 {
        let plan = &self.layout.caps[cap];
        let free_parts = i128::from(plan.limit) * plan.parts_in_item - self.counted[cap];
        if plan.parts_in_item == 1 {
            return free_parts.max(0) as u64;
        }
        (free_parts / plan.parts_in_item).max(0) as u64
    }

    /// Whether the cap already counts the first item of one of these queues, as it does an item that comes back.
    pub(super) fn is_counted(&self, cap: usize, queues: &[QueueId]) -> bool {
        let bit = self.layout.caps[cap].bit;
        queues
            .iter()
            .any(|&queue| self.queues[queue].peek(0).counted_by & bit != 0)
    }

    pub(super) fn count_under(&mut self, cap: usize, item: &mut Item<T>) {
        let plan = &self.layout.caps[cap];
        if item.counted_by & plan.bit == 0 {
            item.counted_by |= plan.bit;
            self.counted[cap] += plan.parts_in_item;
        }
    }

    /// Makes room under the caps that end at this node.
    pub(super) fn pass_ends_of_caps(&mut self, node: NodeId, lot: &mut Lot<T>) {
        let layout = self.layout;
        for &cap in &layout.nodes[node].ends_caps {
            let bit = layout.caps[cap].bit;
            if bit == 0 || lot.item.counted_by & bit != 0 {
                lot.item.counted_by &= !bit;
                self.uncount(cap, node, lot.count);
            }
        }
        if node == layout.final_node {
            self.leave_plant(node, lot);
            lot.item.counted_by = 0;
        }
    }

    /// Makes room under all the caps that count these items.
    pub(super) fn leave_plant(&mut self, node: NodeId, lot: &Lot<T>) {
        if lot.item.counted_by == 0 {
            return;
        }
        for (cap, plan) in self.layout.caps.iter().enumerate() {
            if lot.item.counted_by & plan.bit != 0 {
                self.uncount(cap, node, lot.count);
            }
        }
    }

    /// Where only `get` nodes follow, the items of a lane that none of them takes leave the plant.
    pub(super) fn uncount_dropped(&mut self, node: NodeId, lot: &Lot<T>) {
        let layout = self.layout;
        let outlets = &layout.nodes[node].outlets;
        if outlets.is_empty() || outlets.iter().any(|&queue| layout.queues[queue].lanes == 1) {
            return;
        }
        let is_taken = |item: u64| {
            outlets.iter().any(|&queue| {
                let link = &layout.queues[queue];
                (self.queue_states[queue].offered + item) % link.lanes == link.lane
            })
        };
        let count = (0..lot.count).filter(|&item| !is_taken(item)).count() as u64;
        self.leave_plant(node, &Lot { count, ..*lot });
    }

    fn uncount(&mut self, cap: usize, node: NodeId, items: u64) {
        let plan = &self.layout.caps[cap];
        self.counted[cap] -= plan.parts_at(node) * i128::from(items);
        self.wake(plan.node);
    }
}
