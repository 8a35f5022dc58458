//! The items that wait in front of one input of a node, first come first served.
//!
//! Every item has a position, counted from 0 for the first that ever came. An item is *read* when its consumer uses
//! it, and *removed* when it gives up its place. An operation does both at once. A trigger function holds nothing
//! itself, so its inputs keep their places until its output has left.

use std::collections::VecDeque;

use super::clock::Clock;
use super::item::{Item, Lot, Origin};

#[derive(Debug, Clone)]
pub struct Queue<T> {
    /// The items that are not yet read. Neighbours that are alike share a lot.
    lots: VecDeque<Lot<T>>,
    /// Items behind those, of which only the number is kept.
    overflow: Lot<T>,
    pub arrived: u64,
    pub read: u64,
    pub removed: u64,
    /// Whether the queue grows without end, so that the age of its items means nothing.
    forgets_ages: bool,
}

impl<T: Clock> Queue<T> {
    pub fn new() -> Self {
        Self {
            lots: VecDeque::new(),
            overflow: Lot {
                item: Item::BLANK,
                count: 0,
            },
            arrived: 0,
            read: 0,
            removed: 0,
            forgets_ages: false,
        }
    }

    /// The items that the consumer can still read.
    pub fn unread(&self) -> u64 {
        self.arrived - self.read
    }

    /// The items that need a place, also those that stand past the buffer.
    pub fn occupied(&self) -> u64 {
        self.arrived - self.removed
    }

    /// The memory that the queue takes, in lots.
    pub fn size(&self) -> usize {
        self.lots.len()
    }

    pub fn lots(&self) -> impl Iterator<Item = &Lot<T>> + Clone {
        self.lots.iter()
    }

    pub fn push(&mut self, mut lot: Lot<T>) {
        if self.forgets_ages || self.overflow.count > 0 {
            lot.item.origin = Origin::LongAgo;
        }
        self.arrived += lot.count;
        match self.lots.back_mut() {
            Some(last) if last.item == lot.item => last.count += lot.count,
            _ => self.lots.push_back(lot),
        }
    }

    /// Adds items without taking memory for them. They stay at the back for as long as any others wait, and are then
    /// all taken to be like the last of them. Only a random run does this, with a queue that has got out of hand.
    pub fn push_as_count(&mut self, lot: Lot<T>) {
        self.arrived += lot.count;
        self.overflow.count += lot.count;
        self.overflow.item = Item {
            origin: Origin::LongAgo,
            ..lot.item
        };
    }

    /// The unread item with so many in front of it. There must be one.
    pub fn peek(&self, mut in_front: u64) -> &Item<T> {
        for lot in &self.lots {
            if in_front < lot.count {
                return &lot.item;
            }
            in_front -= lot.count;
        }
        &self.overflow.item
    }

    /// Reads the first unread items, as far as they are alike and no more than `most`. There must be one.
    pub fn read_alike(&mut self, most: u64) -> Lot<T> {
        let first = self.lots.front_mut().unwrap_or(&mut self.overflow);
        let lot = Lot {
            item: first.item,
            count: first.count.min(most),
        };
        first.count -= lot.count;
        if first.count == 0 {
            self.lots.pop_front();
        }
        self.read += lot.count;
        lot
    }

    /// Counts items as come and read, up to so many in all. That is all there is to do in front of an endless node.
    pub fn pass_over(&mut self, items: u64) {
        let more = items.saturating_sub(self.read);
        self.arrived += more;
        self.read += more;
    }

    /// Takes back the unread item at this position, as if it had never come.
    pub fn withdraw(&mut self, position: u64) {
        let mut behind = self.arrived - 1 - position;
        self.arrived -= 1;
        if self.overflow.count > 0 {
            self.overflow.count -= 1;
            return;
        }
        for index in (0..self.lots.len()).rev() {
            let lot = &mut self.lots[index];
            if behind < lot.count {
                lot.count -= 1;
                if lot.count == 0 {
                    self.lots.remove(index);
                }
                return;
            }
            behind -= lot.count;
        }
    }

    /// From now on, the items that wait here have no known age.
    pub fn forget_ages(&mut self) {
        self.forgets_ages = true;
        for lot in &mut self.lots {
            lot.item.origin = Origin::LongAgo;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lot(finished: i128, count: u64) -> Lot<i128> {
        let item = Item {
            finished,
            ..Item::BLANK
        };
        Lot { item, count }
    }

    #[test]
    fn alike_items_are_one_count() {
        let mut queue = Queue::new();
        for _ in 0..1000 {
            queue.push(lot(4, 1));
        }
        queue.push(lot(5, 2));
        assert_eq!((queue.unread(), queue.size()), (1002, 2));
        assert_eq!(queue.peek(1000).finished, 5);
        assert_eq!(queue.read_alike(2000), lot(4, 1000));
        assert_eq!((queue.unread(), queue.occupied()), (2, 1002));
    }

    #[test]
    fn an_item_can_be_withdrawn_from_the_middle() {
        let mut queue = Queue::new();
        for finished in [1, 2, 3] {
            queue.push(lot(finished, 1));
        }
        queue.withdraw(1);
        assert_eq!(queue.read_alike(9), lot(1, 1));
        assert_eq!(queue.read_alike(9), lot(3, 1));
        assert_eq!(queue.unread(), 0);
    }

    #[test]
    fn items_that_are_only_counted_take_no_memory_and_come_last() {
        let mut queue = Queue::new();
        queue.push(lot(1, 1));
        queue.push_as_count(lot(2, 1));
        queue.push_as_count(lot(3, 1));
        assert_eq!((queue.unread(), queue.size()), (3, 1));
        assert_eq!(queue.read_alike(9), lot(1, 1));
        let rest = queue.read_alike(9);
        assert_eq!((rest.count, rest.item.origin), (2, Origin::LongAgo));
    }
}
