//! Adds up where machines, people and items spend their time. All times are in ticks.

use super::clock::Clock;
use super::item::{Lot, Origin};
use super::layout::{Layout, QueueId};
use super::observer::{HeadCount, Observer, QueueLevel};
use super::timetable::ShiftSet;
use crate::model::NodeId;

/// What happened in one stretch of a run.
#[derive(Debug, Clone)]
pub struct Tally<T> {
    /// The length of the stretch.
    pub span: T,
    pub nodes: Vec<NodeTally<T>>,
    pub queues: Vec<QueueTally<T>>,
    /// For each resource, its time on shift, summed over its people or machines.
    pub on_shift: Vec<T>,
    /// The good items that came out, for each product and last for those that have none.
    pub products: Vec<Outflow<T>>,
    /// The earliest time at which any work or lead time began that ended in this stretch.
    pub oldest: Option<T>,
}

/// The times are summed over the node's machines, or over its people.
#[derive(Debug, Clone, Copy, Default)]
pub struct NodeTally<T> {
    pub working: T,
    pub changeover: T,
    pub down: T,
    pub blocked: T,
    pub waiting: T,
    pub off: T,
    pub operators: T,
    pub repairers: T,
    /// The items that it began, and the jobs that they made up. These differ for batches.
    pub begun: u64,
    pub jobs: u64,
    pub passed: u64,
    pub scrapped: u64,
    pub lost: u64,
    /// Of the items whose lead time began here: those that came out good, and the ages of those that were scrapped.
    pub came_out: Outflow<T>,
    pub ages_of_scrap: T,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct QueueTally<T> {
    /// Its length integrated over time, which is also the sum of all waiting times.
    pub waits: T,
    pub longest: u64,
    pub arrived: u64,
    pub removed: u64,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Outflow<T> {
    pub items: u64,
    /// The sum of their lead times.
    pub lead_times: T,
    /// Those whose lead time is not known, because they waited in a queue that grows.
    pub without_age: u64,
}

impl<T: Clock> Outflow<T> {
    pub fn add(&mut self, other: &Self) {
        self.items += other.items;
        self.lead_times += other.lead_times;
        self.without_age += other.without_age;
    }
}

impl<T: Clock> NodeTally<T> {
    fn add(&mut self, other: &Self) {
        self.working += other.working;
        self.changeover += other.changeover;
        self.down += other.down;
        self.blocked += other.blocked;
        self.waiting += other.waiting;
        self.off += other.off;
        self.operators += other.operators;
        self.repairers += other.repairers;
        self.begun += other.begun;
        self.jobs += other.jobs;
        self.passed += other.passed;
        self.scrapped += other.scrapped;
        self.lost += other.lost;
        self.came_out.add(&other.came_out);
        self.ages_of_scrap += other.ages_of_scrap;
    }

    #[inline]
    fn add_time(&mut self, machines: HeadCount, time: T) {
        let add = |sum: &mut T, count: u32| *sum += time.times(count.into());
        add(&mut self.working, machines.working);
        add(&mut self.changeover, machines.changeover);
        add(&mut self.down, machines.down);
        add(&mut self.blocked, machines.blocked);
        add(&mut self.waiting, machines.waiting);
        add(&mut self.off, machines.off);
        add(&mut self.operators, machines.operators);
        add(&mut self.repairers, machines.repairers);
    }
}

impl<T: Clock> Tally<T> {
    pub fn new(layout: &Layout<T>) -> Self {
        Self {
            span: T::ZERO,
            nodes: vec![NodeTally::default(); layout.nodes.len()],
            queues: vec![QueueTally::default(); layout.queues.len()],
            on_shift: vec![T::ZERO; layout.resource_count],
            products: vec![Outflow::default(); layout.product_count + 1],
            oldest: None,
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.span += other.span;
        for (own, other) in self.nodes.iter_mut().zip(&other.nodes) {
            own.add(other);
        }
        for (own, other) in self.queues.iter_mut().zip(&other.queues) {
            own.waits += other.waits;
            own.longest = own.longest.max(other.longest);
            own.arrived += other.arrived;
            own.removed += other.removed;
        }
        for (own, &other) in self.on_shift.iter_mut().zip(&other.on_shift) {
            *own += other;
        }
        for (own, other) in self.products.iter_mut().zip(&other.products) {
            own.add(other);
        }
        if let Some(time) = other.oldest {
            self.note_beginning(time);
        }
    }

    /// The good items of all products.
    pub fn output(&self) -> Outflow<T> {
        let mut all = Outflow::default();
        for product in &self.products {
            all.add(product);
        }
        all
    }

    fn note_beginning(&mut self, time: T) {
        self.oldest = Some(self.oldest.map_or(time, |oldest| oldest.earlier(time)));
    }
}

/// A value, and since when it has held.
#[derive(Debug, Clone, Copy, Default)]
struct Since<T, V> {
    time: T,
    value: V,
}

/// The observer that fills a tally.
#[derive(Debug, Clone)]
pub struct Meter<'a, T> {
    layout: &'a Layout<T>,
    tally: Tally<T>,
    began: T,
    machines: Vec<Since<T, HeadCount>>,
    levels: Vec<Since<T, QueueLevel>>,
    shifts: Since<T, ShiftSet>,
}

impl<'a, T: Clock> Meter<'a, T> {
    pub fn new(layout: &'a Layout<T>) -> Self {
        Self {
            layout,
            tally: Tally::new(layout),
            began: T::ZERO,
            machines: vec![Since::default(); layout.nodes.len()],
            levels: vec![Since::default(); layout.queues.len()],
            shifts: Since {
                time: T::ZERO,
                value: ShiftSet::ALL,
            },
        }
    }

    /// All that has happened since the last reading, up to and with the instant `now`.
    pub fn read(&mut self, now: T) -> Tally<T> {
        for node in self.layout.node_ids() {
            self.node_settled(node, self.machines[node].value, now);
        }
        for queue in 0..self.levels.len() {
            self.queue_settled(queue, self.levels[queue].value, now);
        }
        self.shifts_changed(self.shifts.value, now);
        self.tally.span = now - self.began;
        self.began = now;
        std::mem::replace(&mut self.tally, Tally::new(self.layout))
    }

    fn came_out(&mut self, lot: &Lot<T>, now: T) {
        let mut flow = Outflow {
            items: lot.count,
            lead_times: T::ZERO,
            without_age: 0,
        };
        match lot.item.origin {
            Origin::Began { time, node } => {
                flow.lead_times = (now - time).times(lot.count);
                self.tally.nodes[node].came_out.add(&flow);
                self.tally.note_beginning(time);
            }
            Origin::LongAgo | Origin::None => flow.without_age = lot.count,
        }
        let no_product = self.layout.product_count;
        let product = lot.item.product.map_or(no_product, |product| product.0);
        self.tally.products[product].add(&flow);
    }
}

impl<T: Clock> Observer<T> for Meter<'_, T> {
    fn began(&mut self, node: NodeId, count: u64, _now: T) {
        self.tally.nodes[node].begun += count;
        self.tally.nodes[node].jobs += 1;
    }

    fn passed(&mut self, node: NodeId, lot: &Lot<T>, began: T, now: T) {
        self.tally.nodes[node].passed += lot.count;
        self.tally.note_beginning(began);
        if node == self.layout.final_node {
            self.came_out(lot, now);
        }
    }

    fn scrapped(&mut self, node: NodeId, lot: &Lot<T>, now: T) {
        self.tally.nodes[node].scrapped += lot.count;
        if let Origin::Began { time, node } = lot.item.origin {
            self.tally.nodes[node].ages_of_scrap += (now - time).times(lot.count);
            self.tally.note_beginning(time);
        }
    }

    fn lost(&mut self, node: NodeId, _now: T) {
        self.tally.nodes[node].lost += 1;
    }

    #[inline]
    fn node_settled(&mut self, node: NodeId, machines: HeadCount, now: T) {
        let before = &mut self.machines[node];
        self.tally.nodes[node].add_time(before.value, now - before.time);
        *before = Since {
            time: now,
            value: machines,
        };
    }

    #[inline]
    fn queue_settled(&mut self, queue: QueueId, level: QueueLevel, now: T) {
        let before = &mut self.levels[queue];
        let tally = &mut self.tally.queues[queue];
        tally.waits += (now - before.time).times(before.value.waiting);
        tally.longest = tally.longest.max(level.waiting);
        tally.arrived += level.arrived - before.value.arrived;
        tally.removed += level.removed - before.value.removed;
        *before = Since {
            time: now,
            value: level,
        };
    }

    fn shifts_changed(&mut self, on: ShiftSet, now: T) {
        let time = now - self.shifts.time;
        let before = self.shifts.value;
        for crew in &self.layout.crews {
            self.tally.on_shift[crew.resource.0] += time.times(crew.present(before).into());
        }
        for bank in &self.layout.banks {
            if let Some(resource) = bank.resource
                && bank.shifts.meets(before)
            {
                self.tally.on_shift[resource.0] += time.times(bank.count.into());
            }
        }
        self.shifts = Since {
            time: now,
            value: on,
        };
    }
}
