//! The parts of the engine's state.

use std::cmp::Ordering;
use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::model::NodeId;
use crate::model::plant::ProductId;
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Lot};
use crate::plant::job::JobId;
use crate::plant::layout::QueueId;
use crate::plant::observer::HeadCount;

#[derive(Debug, Clone, Default)]
pub struct NodeState<T> {
    /// The items that it has begun, and the good ones that it has passed on.
    pub begun: u64,
    pub passed: u64,
    /// When it last began an item, and when it last began or passed one on.
    pub last_start: T,
    pub last_activity: T,
    /// Its items in work or blocked.
    pub items_held: u64,
    /// What its jobs are doing. Here `waiting` counts those that stand still.
    pub jobs: HeadCount,
    /// Where jobs must finish in order, those that have not yet finished.
    pub unfinished: VecDeque<JobId>,

    /// For a source, the product of its next item.
    pub next_product: Option<ProductId>,
    /// The time of the next item, where a pace had to know it early.
    pub drawn_ahead: Option<T>,
    /// No second job starts before the set-up of the first is over.
    pub set_up_ends: Option<T>,
    /// The time of its latest alarm, and how many it has set.
    pub alarm: T,
    pub alarms_set: u64,

    pub trigger: TriggerState<T>,
    pub is_to_be_tried: bool,
    pub awaits_machine: bool,
    pub awaits_person: bool,
}

#[derive(Debug, Clone, Default)]
pub struct TriggerState<T> {
    /// The cycles whose items have found room.
    pub departed: u64,
    /// The cycles that passed a sent item straight through, and so used no inputs.
    pub passed_through: u64,
    /// For a `mul`, the copies that it has yet to give of the item that it read last.
    pub copies: Option<Lot<T>>,
    /// The cycles whose items were sent on and have no room yet, in their order.
    pub without_room: VecDeque<u64>,
}

#[derive(Debug, Clone, Default)]
pub struct QueueState {
    /// The items that were offered to it, also those of other lanes.
    pub offered: u64,
    /// The items past the buffer that keep something from going on, in their order.
    pub holds: VecDeque<Hold>,
    pub is_supplied: bool,
    /// Whether new items are only counted, because the run holds too many.
    pub is_overflowing: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Hold {
    /// The item's position in its queue.
    pub position: u64,
    pub holder: Holder,
}

/// What must wait until an item has room.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Nothing,
    Job(JobId),
    Trigger {
        node: NodeId,
        cycle: u64,
    },
    /// A position among the arrivals of this instant.
    Arrival(usize),
}

/// An item that was sent to whichever of some nodes has room, while none has.
#[derive(Debug, Clone, Copy)]
pub struct Unrouted<T> {
    pub item: Item<T>,
    pub holder: Holder,
    /// Of two items, the one that was sent first has the lower number.
    pub sequence: u64,
}

#[derive(Debug, Clone)]
pub struct Arrival<T> {
    pub node: NodeId,
    pub item: Item<T>,
    /// Where its copies stand.
    pub places: SmallVec<[Place; 1]>,
}

#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub queue: QueueId,
    /// It is `None` where the queue did not keep the item, because it is of another lane.
    pub position: Option<u64>,
}

#[derive(Debug, Clone, Default)]
pub struct Crew {
    pub present: u32,
    /// The job of each person, by their number.
    pub posts: Vec<Option<JobId>>,
    pub busy: u32,
    /// The jobs that need a person and have none.
    pub standing: Vec<JobId>,
    /// The operations that could start if they had a person.
    pub waiting: Vec<NodeId>,
}

/// An operation's bid to start. The best claim is the greatest.
#[derive(Debug, Clone, Copy)]
pub struct Claim<T> {
    pub priority: i32,
    pub date: T,
    pub rank: u32,
    pub node: NodeId,
}

impl<T: Clock> Ord for Claim<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.priority
            .cmp(&other.priority)
            .then_with(|| other.date.order(self.date))
            .then_with(|| other.rank.cmp(&self.rank))
    }
}

impl<T: Clock> PartialOrd for Claim<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Clock> PartialEq for Claim<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Clock> Eq for Claim<T> {}

/// A set of small numbers that is quick to add to and to empty.
#[derive(Debug, Clone)]
pub struct WorkList {
    members: Vec<usize>,
    is_member: Vec<bool>,
}

impl WorkList {
    pub fn new(size: usize) -> Self {
        Self {
            members: Vec::new(),
            is_member: vec![false; size],
        }
    }

    #[inline]
    pub fn add(&mut self, number: usize) {
        if !self.is_member[number] {
            self.is_member[number] = true;
            self.members.push(number);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let number = self.members.pop()?;
        self.is_member[number] = false;
        Some(number)
    }

    pub fn remove(&mut self, number: usize) {
        self.is_member[number] = false;
        self.members.retain(|&member| member != number);
    }

    pub fn members(&self) -> &[usize] {
        &self.members
    }
}
