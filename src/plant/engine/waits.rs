//! Finding a deadlock: who waits for what, and whether anything can ever come out again.
//!
//! A node is taken to be able to go on if all that it lacks can come from nodes that are able to go on. That
//! overestimates progress, so a node that is left over is stuck for certain.
//!
//! A bank is a pool of like machines. A trigger function's cycle has departed once its item has found room.

use super::Engine;
use super::state::Holder;
use super::triggers::{factor, lane_of};
use crate::model::NodeId;
use crate::plant::clock::Clock;
use crate::plant::job::Stage;
use crate::plant::layout::{Operation, QueueId, Role, Trigger};
use crate::plant::observer::{Chance, Observer};

#[derive(Debug, Clone)]
pub struct Deadlock<T> {
    /// When the last of the ring's nodes came to a stop.
    pub time: T,
    /// Each waits for the next, and the last for the first.
    pub ring: Vec<Waiting>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Waiting {
    pub node: NodeId,
    pub wait: Wait,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    Item {
        queue: QueueId,
        from: NodeId,
    },
    /// It needs a machine, on which an item of `holder` waits for room in the queue.
    Machine {
        holder: NodeId,
        queue: QueueId,
    },
    /// The item of a trigger function has no room in the queue.
    Room {
        queue: QueueId,
    },
    Cap {
        cap: usize,
    },
    /// Its person or its machine serves another operation first.
    Turn {
        round: usize,
        next: NodeId,
    },
}

/// What is known so far about each node's future.
struct Prospects {
    /// It will take more items out of its queues.
    takes: Vec<bool>,
    /// It will pass more items on.
    gives: Vec<bool>,
    /// For each bank, its blocked jobs. It is `None` if a machine is free, or has a job that is not blocked.
    blocked: Vec<Option<Vec<BlockedJob>>>,
}

struct BlockedJob {
    node: NodeId,
    /// For each item without room, the queues in which it could find it.
    needs: Vec<Vec<QueueId>>,
}

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// The ring of waits that keeps any more items from coming out, if there is one.
    pub fn deadlock(&self) -> Option<Deadlock<T>> {
        let prospects = self.prospects();
        if prospects.gives[self.layout.final_node] {
            return None;
        }
        // A node that only lacks items is seldom the cause, so the search begins at one that has them.
        let wait_of = |node| self.wait_of(node, &prospects);
        let has_items = |&node: &NodeId| !matches!(wait_of(node), None | Some(Wait::Item { .. }));
        let first = self.layout.node_ids().rev().find(has_items);

        let mut node = first.unwrap_or(self.layout.final_node);
        let mut path: Vec<Waiting> = Vec::new();
        let mut positions_in_path = vec![None; self.nodes.len()];
        while positions_in_path[node].is_none() {
            let Some(wait) = wait_of(node) else {
                break;
            };
            positions_in_path[node] = Some(path.len());
            path.push(Waiting { node, wait });
            node = self.awaited(wait);
        }
        let ring = path.split_off(positions_in_path[node].unwrap_or(0));
        let stops = ring.iter().map(|waiting| match waiting.wait {
            Wait::Machine { holder, .. } => self.nodes[holder].last_activity,
            _ => self.nodes[waiting.node].last_activity,
        });
        let time = stops.fold(T::ZERO, T::later);
        Some(Deadlock { time, ring })
    }

    /// The operations that will never start again, although items wait for them or are blocked in them.
    pub fn stuck_operations(&self) -> Vec<NodeId> {
        let prospects = self.prospects();
        let is_stuck =
            |&node: &NodeId| matches!(self.wait_of(node, &prospects), Some(Wait::Machine { .. }));
        self.layout.node_ids().filter(is_stuck).collect()
    }

    fn awaited(&self, wait: Wait) -> NodeId {
        match wait {
            Wait::Item { from, .. } => from,
            Wait::Machine { queue, .. } | Wait::Room { queue } => {
                self.layout.queues[queue].consumer
            }
            Wait::Cap { cap } => self.layout.caps[cap].until,
            Wait::Turn { next, .. } => next,
        }
    }

    fn prospects(&self) -> Prospects {
        let mut prospects = Prospects {
            takes: vec![false; self.nodes.len()],
            gives: vec![false; self.nodes.len()],
            blocked: self.blocked_jobs(),
        };
        for (_, job) in &self.jobs {
            if !matches!(job.stage, Stage::Blocked | Stage::Walk) {
                prospects.gives[job.node] = true;
            }
        }
        // Items flow forward and room flows backward, so the nodes are gone through in both directions.
        let nodes = self.layout.node_ids();
        loop {
            let mut has_changed = false;
            for node in nodes.clone().chain(nodes.clone().rev()) {
                let is_trigger = self.layout.nodes[node].is_trigger();
                let takes = prospects.takes[node] || self.wait_of(node, &prospects).is_none();
                let fires = is_trigger && self.missing_item(node, &prospects).is_none();
                let gives = prospects.gives[node] || fires || (takes && !is_trigger);
                has_changed |= takes != prospects.takes[node] || gives != prospects.gives[node];
                prospects.takes[node] = takes;
                prospects.gives[node] = gives;
            }
            if !has_changed {
                return prospects;
            }
        }
    }

    fn blocked_jobs(&self) -> Vec<Option<Vec<BlockedJob>>> {
        let mut needs: Vec<Vec<Vec<QueueId>>> = vec![Vec::new(); self.jobs.capacity()];
        let mut note = |holder, queues: Vec<QueueId>| {
            if let Holder::Job(id) = holder {
                needs[id].push(queues);
            }
        };
        for (queue, state) in self.queue_states.iter().enumerate() {
            for hold in &state.holds {
                note(hold.holder, vec![queue]);
            }
        }
        for (items, queues) in self.unrouted.iter().zip(&self.layout.choices) {
            for item in items {
                note(item.holder, queues.clone());
            }
        }

        let mut banks: Vec<Option<Vec<BlockedJob>>> = Vec::new();
        for bank in &self.banks {
            let has_free_machine = bank.free_since().is_some();
            banks.push(if has_free_machine {
                None
            } else {
                Some(Vec::new())
            });
        }
        for (id, job) in self.jobs.iter().filter(|(_, job)| job.machine.is_some()) {
            let Some(operation) = self.operation_of(id) else {
                continue;
            };
            if job.stage != Stage::Blocked {
                banks[operation.bank] = None;
            } else if let Some(jobs) = &mut banks[operation.bank] {
                jobs.push(BlockedJob {
                    node: job.node,
                    needs: std::mem::take(&mut needs[id]),
                });
            }
        }
        banks
    }

    /// What keeps a node from ever taking another item, for all that is known so far.
    fn wait_of(&self, node: NodeId, prospects: &Prospects) -> Option<Wait> {
        match &self.layout.nodes[node].role {
            Role::Arrivals { .. } | Role::Endless { .. } => None,
            Role::Delay { .. } => self.missing_item(node, prospects),
            Role::Trigger(_) if self.nodes[node].trigger.departed < self.nodes[node].begun => {
                self.missing_room(node, prospects)
            }
            Role::Trigger(_) => self.missing_item(node, prospects),
            Role::Operation(operation) => self
                .missing_machine(operation, prospects)
                .or_else(|| self.missing_turn(node, operation, prospects))
                .or_else(|| self.missing_item(node, prospects))
                .or_else(|| self.missing_room_under_cap(node, operation, prospects)),
        }
    }

    fn missing_item(&self, node: NodeId, prospects: &Prospects) -> Option<Wait> {
        let plan = &self.layout.nodes[node];
        let cycle = self.sets_read(node);
        let mut inputs = plan.inputs.clone();
        let mut needed = 1;
        match &plan.role {
            Role::Operation(operation) => needed = operation.least_batch,
            Role::Trigger(Trigger::Div(factors)) => needed = factor(factors, cycle),
            Role::Trigger(Trigger::Put) => inputs = vec![lane_of(&plan.inputs, cycle)],
            Role::Trigger(Trigger::Mul(_)) if self.nodes[node].trigger.copies.is_some() => {
                needed = 0
            }
            _ => {}
        }
        if let Some(inbox) = plan.inbox {
            let wait = self.missing_in(inbox, needed, prospects)?;
            if inputs.is_empty() {
                return Some(wait);
            }
            needed -= self.queues[inbox].unread();
        }
        inputs
            .into_iter()
            .find_map(|queue| self.missing_in(queue, needed, prospects))
    }

    fn missing_in(&self, queue: QueueId, needed: u64, prospects: &Prospects) -> Option<Wait> {
        let producers = &self.layout.queues[queue].producers;
        let mut choices = self.choices_with_items.members().iter();
        let may_be_routed_here =
            choices.any(|&choice| self.layout.choices[choice].contains(&queue));
        let will_have_enough = self.queues[queue].unread() >= needed
            || producers.iter().any(|&producer| prospects.gives[producer])
            || (may_be_routed_here && self.queues[queue].occupied() == 0);
        if will_have_enough {
            return None;
        }
        let from = producers[0];
        Some(Wait::Item { queue, from })
    }

    fn will_make_room(&self, queue: QueueId, prospects: &Prospects) -> bool {
        prospects.takes[self.layout.queues[queue].consumer]
    }

    fn missing_machine(&self, operation: &Operation<T>, prospects: &Prospects) -> Option<Wait> {
        let mut wait = None;
        for job in prospects.blocked[operation.bank].as_ref()? {
            let is_hopeless = |queues: &&Vec<QueueId>| {
                !queues
                    .iter()
                    .any(|&queue| self.will_make_room(queue, prospects))
            };
            let queues = job.needs.iter().find(is_hopeless)?;
            wait.get_or_insert(Wait::Machine {
                holder: job.node,
                queue: queues[0],
            });
        }
        wait
    }

    fn missing_room(&self, node: NodeId, prospects: &Prospects) -> Option<Wait> {
        let left = self.nodes[node].trigger.departed;
        let is_held_here = |&queue: &QueueId| {
            let holds = &self.queue_states[queue].holds;
            let holder = Holder::Trigger { node, cycle: left };
            holds.iter().any(|hold| hold.holder == holder)
        };
        let outlets = self.layout.nodes[node].outlets.iter().copied();
        outlets
            .filter(|&queue| self.cycles_with_room(queue) <= left)
            .chain((0..self.queues.len()).filter(is_held_here))
            .find(|&queue| !self.will_make_room(queue, prospects))
            .map(|queue| Wait::Room { queue })
    }

    fn missing_turn(
        &self,
        node: NodeId,
        operation: &Operation<T>,
        prospects: &Prospects,
    ) -> Option<Wait> {
        operation.rounds.iter().find_map(|&round| {
            let next = self.next_in_round(round);
            if next == node || prospects.takes[next] {
                return None;
            }
            Some(Wait::Turn { round, next })
        })
    }

    fn missing_room_under_cap(
        &self,
        node: NodeId,
        operation: &Operation<T>,
        prospects: &Prospects,
    ) -> Option<Wait> {
        let cap = operation.cap?;
        let plan = &self.layout.caps[cap];
        if self.room_under(cap) >= operation.least_batch || prospects.gives[plan.until] {
            return None;
        }
        // An item that the cap counts may yet be scrapped, or come back here and need no room.
        let may_move =
            plan.follows_single_items() && plan.parts.iter().any(|&(at, _)| prospects.gives[at]);
        let mut queues = self.layout.nodes[node].queues();
        if may_move || queues.any(|queue| self.is_counted(cap, &[queue])) {
            return None;
        }
        Some(Wait::Cap { cap })
    }
}
