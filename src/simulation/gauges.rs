//! The observers that fill a tally from a run on the event engine.

use super::critical_path::CriticalPath;
use super::histogram::Histogram;
use super::plan::Plan;
use super::tally::Tally;
use crate::model::NodeId;
use crate::plant::{Both, Lot, Meter, Observer, Origin};

pub type Gauges<'a> = Both<Meter<'a, f64>, Both<CriticalPath, Passage<'a>>>;

pub fn gauges(plan: &Plan) -> Gauges<'_> {
    let nodes = plan.model.node_count();
    let passage = Passage {
        plan,
        began_at: 0.0,
        begun: vec![Counter::default(); nodes],
        output: Counter::default(),
        lead_times: Histogram::default(),
    };
    Both {
        first: Meter::new(&plan.layout),
        second: Both {
            first: CriticalPath::new(nodes, plan.model.final_node()),
            second: passage,
        },
    }
}

/// Adds to the tally all that has happened since the gauges were last read.
pub fn read(gauges: &mut Gauges<'_>, now: f64, tally: &mut Tally) {
    let times = gauges.first.read(now);
    let critical = gauges.second.first.take_lengths();
    let passage = &mut gauges.second.second;
    let plan = passage.plan;

    for node in plan.model.nodes() {
        let own = &mut tally.nodes[node];
        own.span += times.span;
        own.work += times.nodes[node].working;
        own.down += times.nodes[node].down;
        own.blocked += times.nodes[node].blocked;
        own.critical += critical[node];
        own.under_way += passage.under_way(node, times.span);
    }
    for (queue, link) in plan.layout.queues.iter().enumerate() {
        let own = &mut tally.queues[queue];
        own.span += times.span;
        if link.supply.is_some()
            && let Some(buffer) = link.buffer
        {
            // An endless supply keeps its buffer full.
            own.waits += buffer as f64 * times.span;
            own.longest = buffer as f64;
        } else {
            own.waits += times.queues[queue].waits;
            own.longest = own.longest.max(times.queues[queue].longest as f64);
        }
    }
    if let Some(plant) = &mut tally.plant {
        plant.add(&times, &passage.lead_times);
    }
    passage.begin_anew(now);
}

/// Follows items from their start to the output. The items of a line have no age, so there it counts them instead.
pub struct Passage<'a> {
    plan: &'a Plan,
    began_at: f64,
    begun: Vec<Counter>,
    output: Counter,
    lead_times: Histogram,
}

/// A count that only rises.
#[derive(Clone, Copy, Default)]
struct Counter {
    /// Its value at the last reading, and what it has gained since.
    before: u64,
    gained: u64,
    /// The sum of the times of those gains, counted from the last reading.
    times: f64,
}

impl Counter {
    fn add(&mut self, count: u64, time: f64) {
        self.gained += count;
        self.times += count as f64 * time;
    }

    /// What it has gained, integrated over the time since the last reading.
    fn area_of_gains(self, span: f64) -> f64 {
        self.gained as f64 * span - self.times
    }

    fn begin_anew(&mut self) {
        *self = Self {
            before: self.before + self.gained,
            ..Self::default()
        };
    }
}

impl Passage<'_> {
    /// A node's cycles that have begun and not yet come out, integrated over the time since the last reading.
    fn under_way(&self, node: NodeId, span: f64) -> f64 {
        let demand = self.plan.demands[node].to_f64();
        let begun = self.begun[node];
        let at_first = begun.before as f64 - demand * self.output.before as f64;
        at_first * span + begun.area_of_gains(span) - demand * self.output.area_of_gains(span)
    }

    fn begin_anew(&mut self, now: f64) {
        self.began_at = now;
        self.begun.iter_mut().for_each(Counter::begin_anew);
        self.output.begin_anew();
        self.lead_times = Histogram::default();
    }
}

impl Observer<f64> for Passage<'_> {
    fn began(&mut self, node: NodeId, count: u64, now: f64) {
        self.begun[node].add(count, now - self.began_at);
    }

    fn passed(&mut self, node: NodeId, lot: &Lot<f64>, _began: f64, now: f64) {
        let layout = &self.plan.layout;
        if node != layout.final_node {
            return;
        }
        self.output.add(lot.count, now - self.began_at);
        if let Origin::Began { time, .. } = lot.item.origin {
            let product = lot
                .item
                .product
                .map_or(layout.product_count, |product| product.0);
            self.lead_times.record(product, now - time, lot.count);
        }
    }
}
