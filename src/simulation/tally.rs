//! What a run adds up as it goes. All times are in ticks.

use super::plan::Plan;

#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub nodes: Vec<NodeTally>,
    pub queues: Vec<QueueTally>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct NodeTally {
    /// The time that the others are shares of.
    pub span: f64,
    pub work: f64,
    pub down: f64,
    pub blocked: f64,
    /// Its part of the critical path.
    pub critical: f64,
    /// For a source: its cycles under way, times the time. The stock on their way is not counted.
    pub under_way: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct QueueTally {
    pub span: f64,
    /// Its length, times the time.
    pub waits: f64,
    /// Infinite where it was too long to follow.
    pub longest: f64,
}

impl Tally {
    pub fn new(plan: &Plan) -> Self {
        Self {
            nodes: vec![NodeTally::default(); plan.nodes.len()],
            queues: vec![QueueTally::default(); plan.queue_count()],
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
            (own.span, own.waits, own.longest) = (
                own.span + other.span,
                own.waits + other.waits,
                own.longest.max(other.longest),
            );
        }
    }
}
