//! Finds an operation that has items but never starts, although the plant is not deadlocked.

use std::cmp::Ordering;

use super::Engine;
use crate::model::NodeId;
use crate::plant::clock::Clock;
use crate::plant::observer::{Chance, Observer};

#[derive(Debug, Clone, Copy)]
pub struct Starved {
    pub node: NodeId,
    /// The operation that keeps taking its person or machine. Without one, their shifts never meet.
    pub rival: Option<NodeId>,
}

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// Of the operations that have items, the one that has gone longest without a start.
    pub(super) fn starved(&self) -> Option<Starved> {
        let with_items = self
            .layout
            .node_ids()
            .filter(|&node| self.is_operation_with_items(node));
        let node = with_items.min_by(|&one, &other| self.compare_last_starts(one, other))?;
        let has_started_in_second_half_of_run = self.nodes[node].last_start.times(2) > self.now;
        if has_started_in_second_half_of_run {
            return None;
        }
        let rivals = self.layout.node_ids().filter(|&other| {
            self.share_a_resource(node, other) && self.compare_last_starts(other, node).is_gt()
        });
        let rival = rivals.max_by(|&one, &other| self.compare_last_starts(one, other));
        Some(Starved { node, rival })
    }

    fn is_operation_with_items(&self, node: NodeId) -> bool {
        let plan = &self.layout.nodes[node];
        let has_waiting_item = plan.queues().any(|queue| self.queues[queue].unread() > 0);
        plan.operation().is_some() && (plan.is_source() || has_waiting_item)
    }

    fn compare_last_starts(&self, one: NodeId, other: NodeId) -> Ordering {
        self.nodes[one]
            .last_start
            .order(self.nodes[other].last_start)
    }

    fn share_a_resource(&self, one: NodeId, other: NodeId) -> bool {
        match (
            self.layout.nodes[one].operation(),
            self.layout.nodes[other].operation(),
        ) {
            (Some(one), Some(other)) => one.competes_with(other),
            _ => false,
        }
    }
}
