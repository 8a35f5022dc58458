//! What a run adds up as it goes. All times are in ticks.

use super::histogram::Histogram;
use super::plan::Plan;
use crate::plant;

#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub nodes: Vec<NodeTally>,
    /// In the order of the layout's queues, which begins with the model's inlets.
    pub queues: Vec<QueueTally>,
    pub plant: Option<PlantTally>,
}

/// What only a plant has.
#[derive(Debug, Clone)]
pub struct PlantTally {
    pub times: plant::Tally<f64>,
    pub lead_times: Histogram,
}

impl PlantTally {
    pub fn add(&mut self, times: &plant::Tally<f64>, lead_times: &Histogram) {
        self.times.add(times);
        self.lead_times.add(lead_times);
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct NodeTally {
    /// How long the node was observed.
    pub span: f64,
    /// The time that its machines worked, summed over the machines.
    pub work: f64,
    /// The time that they were under repair.
    pub down: f64,
    /// The time that they held a finished item for lack of room.
    pub blocked: f64,
    /// The length of the critical path that lies in this node.
    pub critical: f64,
    /// For a source: the number of its items in the line, integrated over time. Initial stock is not counted.
    pub under_way: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct QueueTally {
    /// How long the queue was observed.
    pub span: f64,
    /// Its length integrated over time, which is also the sum of all waiting times.
    pub waits: f64,
    /// Its greatest length. Infinite where it was too long to follow.
    pub longest: f64,
}

impl Tally {
    pub fn new(plan: &Plan) -> Self {
        let mut plant = None;
        if plan.model.is_plant() {
            plant = Some(PlantTally {
                times: plant::Tally::new(&plan.layout),
                lead_times: Histogram::default(),
            });
        }
        Self {
            nodes: vec![NodeTally::default(); plan.layout.nodes.len()],
            queues: vec![QueueTally::default(); plan.layout.queues.len()],
            plant,
        }
    }

    pub fn add(&mut self, other: &Self) {
        for (own, other) in self.nodes.iter_mut().zip(&other.nodes) {
            own.span += other.span;
            own.work += other.work;
            own.down += other.down;
            own.blocked += other.blocked;
            own.critical += other.critical;
            own.under_way += other.under_way;
        }
        for (own, other) in self.queues.iter_mut().zip(&other.queues) {
            own.span += other.span;
            own.waits += other.waits;
            own.longest = own.longest.max(other.longest);
        }
        if let Some(own) = &mut self.plant
            && let Some(other) = &other.plant
        {
            own.add(&other.times, &other.lead_times);
        }
    }
}

impl QueueTally {
    pub fn mean_length(&self) -> f64 {
        self.waits / self.span
    }
}
