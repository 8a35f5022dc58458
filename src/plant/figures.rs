//! A plant's long-run figures, from the tally of a stretch of its run.
//!
//! `N` is the type of the numbers: exact fractions for a run in ticks, and floats for a random one. Times are in the
//! model's unit.

use super::clock::Clock;
use super::layout::{Layout, QueueId, Role};
use super::tally::{Outflow, Tally};
use crate::model::plant::{ProductId, ResourceId};
use crate::model::{Inlet, NodeId};

#[derive(Debug, Clone)]
pub struct Figures<N> {
    /// The mean time between two good items that come out.
    pub interval: N,
    /// The mean lead time of those items. It is `None` where it grows without end.
    pub lead_time: Option<N>,
    /// The good items among all that are finished or scrapped.
    pub good_share: N,
    pub nodes: Vec<NodeFigures<N>>,
    /// One for each `after` edge, in the order of the model's inlets, and then one for each node that is sent to.
    pub queues: Vec<QueueFigures<N>>,
    /// In the order of the model's resources.
    pub resources: Vec<ResourceFigures<N>>,
    /// The products that come out.
    pub products: Vec<ProductFigures<N>>,
    pub sources: Vec<SourceFigures<N>>,
}

#[derive(Debug, Clone, Copy)]
pub struct NodeFigures<N> {
    /// The mean time between two of its cycles. It is `None` if it has no more of them.
    pub interval: Option<N>,
    /// For an operation.
    pub shares: Option<Shares<N>>,
    /// For an operation, the share of its machines' time on shift that the output needs: work, changeovers and repairs.
    pub load: Option<N>,
    /// For arrivals, the share that finds no room.
    pub lost: Option<N>,
    /// Whether it makes more than comes out, so that its items pile up in a queue.
    pub runs_ahead: bool,
}

/// Of the clock's time on all the machines that an operation can use. They add up to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shares<N> {
    pub busy: N,
    pub changeover: N,
    pub down: N,
    pub blocked: N,
    /// It has an item, and lacks a person or a shared machine.
    pub waiting: N,
    /// Its shift, its machines' or its people's is off.
    pub off: N,
    pub idle: N,
}

#[derive(Debug, Clone)]
pub struct QueueFigures<N> {
    /// The node before it, or all the nodes that send items here.
    pub from: Vec<NodeId>,
    pub to: NodeId,
    /// The `after` edge that it stands for, unless it is a queue of sent items.
    pub inlet: Option<Inlet>,
    pub is_growing: bool,
    /// Its mean and greatest length, unless it grows.
    pub mean: Option<N>,
    pub peak: Option<u64>,
    /// The items that it gains in one unit of time. It is `None` behind an endless supply.
    pub growth: Option<N>,
}

#[derive(Debug, Clone)]
pub struct ResourceFigures<N> {
    pub resource: ResourceId,
    /// Work, changeovers, repairs and walking, over its time on shift.
    pub busy: N,
    /// How that splits among the operations.
    pub uses: Vec<ResourceUse<N>>,
}

#[derive(Debug, Clone, Copy)]
pub struct ResourceUse<N> {
    pub node: NodeId,
    pub busy: N,
}

#[derive(Debug, Clone, Copy)]
pub struct ProductFigures<N> {
    pub product: Option<ProductId>,
    pub interval: N,
    pub lead_time: Option<N>,
}

/// An assembly counts for the source of its oldest part.
#[derive(Debug, Clone, Copy)]
pub struct SourceFigures<N> {
    pub node: NodeId,
    /// The mean number of its items under way, and their lead time. They are `None` if it runs ahead.
    pub wip: Option<N>,
    pub lead_time: Option<N>,
}

/// Turns the sums of a tally into figures.
pub struct Reading<'a, T> {
    pub layout: &'a Layout<T>,
    pub tally: &'a Tally<T>,
    /// For each queue, whether it grows without end.
    pub growing: &'a [bool],
}

impl<T: Clock> Reading<'_, T> {
    pub fn figures(&self) -> Figures<T::Ratio> {
        let layout = self.layout;
        let output = self.tally.output();
        let needed = self.shares_needed();
        let nodes: Vec<_> = layout
            .node_ids()
            .map(|node| self.node(node, needed[node]))
            .collect();
        let sources = layout
            .node_ids()
            .filter(|&node| layout.nodes[node].is_source())
            .map(|node| self.source(node, nodes[node].runs_ahead));
        Figures {
            interval: self
                .mean_time(self.tally.span, output.items)
                .unwrap_or_default(),
            lead_time: self.lead_time(&output),
            good_share: self.good_share(output.items),
            queues: (0..layout.queues.len())
                .map(|queue| self.queue(queue))
                .collect(),
            resources: self.resources(),
            products: self.products(),
            sources: sources.collect(),
            nodes,
        }
    }

    /// So many ticks over so many items, in the model's unit.
    fn mean_time(&self, ticks: T, items: u64) -> Option<T::Ratio> {
        let for_one_item = ticks.over(T::of_count(items))?;
        T::multiply(for_one_item, T::of_count(1).over(self.ticks_per_unit())?)
    }

    fn ticks_per_unit(&self) -> T {
        T::of_ticks(self.layout.scale.ticks_per_unit())
    }

    fn lead_time(&self, flow: &Outflow<T>) -> Option<T::Ratio> {
        if flow.without_age > 0 {
            return None;
        }
        self.mean_time(flow.lead_times, flow.items)
    }

    fn good_share(&self, good_items: u64) -> T::Ratio {
        let worth =
            |node: NodeId, items: u64| T::of_count(self.layout.nodes[node].worth).times(items);
        let good = worth(self.layout.final_node, good_items);
        let mut all = good;
        for node in self.layout.node_ids() {
            all += worth(node, self.tally.nodes[node].scrapped);
        }
        good.over(all).unwrap_or_default()
    }

    /// For each node that runs ahead, the share of its items that get through the growing queues behind it.
    fn shares_needed(&self) -> Vec<Option<T::Ratio>> {
        let layout = self.layout;
        let mut outlets = vec![Vec::new(); layout.nodes.len()];
        for (queue, link) in layout.queues.iter().enumerate() {
            for &producer in link.producers.iter().filter(|&&node| node < link.consumer) {
                outlets[producer].push(queue);
            }
        }
        let mut needed: Vec<Option<T::Ratio>> = vec![None; layout.nodes.len()];
        for node in layout.node_ids().rev() {
            // It runs ahead only if it does so on every way, and then the way that takes most of its items counts.
            let by_way = outlets[node]
                .iter()
                .map(|&queue| self.share_through(queue, &needed));
            let by_way: Option<Vec<T::Ratio>> = by_way.collect();
            let greatest = |one, other| if other > one { other } else { one };
            needed[node] = by_way.and_then(|shares| shares.into_iter().reduce(greatest));
        }
        needed
    }

    fn share_through(&self, queue: QueueId, needed: &[Option<T::Ratio>]) -> Option<T::Ratio> {
        let behind = needed[self.layout.queues[queue].consumer.index()];
        if !self.growing[queue] {
            return behind;
        }
        let tally = &self.tally.queues[queue];
        let own = T::of_count(tally.removed).over(T::of_count(tally.arrived))?;
        behind.map_or(Some(own), |behind| T::multiply(own, behind))
    }

    fn node(&self, node: NodeId, needed: Option<T::Ratio>) -> NodeFigures<T::Ratio> {
        let tally = &self.tally.nodes[node];
        let mut figures = NodeFigures {
            interval: self.mean_time(self.tally.span, tally.passed),
            shares: None,
            load: None,
            lost: None,
            runs_ahead: needed.is_some(),
        };
        match &self.layout.nodes[node].role {
            Role::Endless { .. } => {
                figures.interval = Some(T::Ratio::default());
                figures.runs_ahead = true;
            }
            Role::Arrivals { .. } => {
                figures.lost = T::of_count(tally.lost).over(T::of_count(tally.lost + tally.passed));
            }
            Role::Operation(operation) => {
                let machines = self.layout.banks[operation.bank].count;
                let machine_time = self.tally.span.times(machines.into());
                figures.shares = self.shares(node, machine_time);
                let in_use = tally.working + tally.changeover + tally.down;
                figures.load = in_use.over(machine_time - tally.off);
                // A machine that runs half-empty batches has room to spare, however busy it is.
                let places = T::of_count(tally.jobs).times(operation.most_batch);
                let filled = T::of_count(tally.begun).over(places);
                for share in [filled, needed].into_iter().flatten() {
                    figures.load = figures.load.and_then(|load| T::multiply(load, share));
                }
            }
            Role::Delay { .. } | Role::Trigger(_) => {}
        }
        figures
    }

    fn shares(&self, node: NodeId, machine_time: T) -> Option<Shares<T::Ratio>> {
        let tally = &self.tally.nodes[node];
        let in_use = tally.working + tally.changeover + tally.down;
        let idle = machine_time - in_use - tally.blocked - tally.waiting - tally.off;
        Some(Shares {
            busy: tally.working.over(machine_time)?,
            changeover: tally.changeover.over(machine_time)?,
            down: tally.down.over(machine_time)?,
            blocked: tally.blocked.over(machine_time)?,
            waiting: tally.waiting.over(machine_time)?,
            off: tally.off.over(machine_time)?,
            // Floats can leave a rounding error below 0.
            idle: idle.later(T::ZERO).over(machine_time)?,
        })
    }

    fn queue(&self, queue: QueueId) -> QueueFigures<T::Ratio> {
        let link = &self.layout.queues[queue];
        let tally = &self.tally.queues[queue];
        let mut figures = QueueFigures {
            from: link.producers.clone(),
            to: link.consumer,
            inlet: link.inlet,
            is_growing: false,
            mean: tally.waits.over(self.tally.span),
            peak: Some(tally.longest),
            growth: Some(T::Ratio::default()),
        };
        let is_endless = link.supply.is_some();
        if let Some(buffer) = link.buffer {
            // What stands past a buffer is not in the queue, so a buffer that is always full does not grow.
            if is_endless {
                figures.mean = T::of_count(buffer).over(T::of_count(1));
                figures.peak = Some(buffer);
            }
        } else if is_endless || self.growing[queue] {
            figures.is_growing = true;
            figures.mean = None;
            figures.peak = None;
            figures.growth = None;
            if !is_endless {
                let gained = tally.arrived.saturating_sub(tally.removed);
                figures.growth = self.ticks_per_unit().times(gained).over(self.tally.span);
            }
        }
        figures
    }

    fn resources(&self) -> Vec<ResourceFigures<T::Ratio>> {
        let layout = self.layout;
        let mut times: Vec<Vec<(NodeId, T)>> = vec![Vec::new(); layout.resource_count];
        for node in layout.node_ids() {
            let Some(operation) = layout.nodes[node].operation() else {
                continue;
            };
            let tally = &self.tally.nodes[node];
            let mut add = |resource: ResourceId, time: T| match times[resource.0].last_mut() {
                Some((last, sum)) if *last == node => *sum += time,
                _ => times[resource.0].push((node, time)),
            };
            if let Some(machines) = layout.banks[operation.bank].resource {
                add(machines, tally.working + tally.changeover + tally.down);
            }
            if let Some(crew) = operation.crew {
                add(layout.crews[crew].resource, tally.operators);
            }
            if let Some(crew) = operation.failures.and_then(|failures| failures.crew) {
                add(layout.crews[crew].resource, tally.repairers);
            }
        }

        let mut resources = Vec::new();
        for (index, times) in times.iter().enumerate() {
            let share = |time: T| time.over(self.tally.on_shift[index]).unwrap_or_default();
            let total = times.iter().fold(T::ZERO, |sum, &(_, time)| sum + time);
            let uses = times.iter().map(|&(node, time)| ResourceUse {
                node,
                busy: share(time),
            });
            resources.push(ResourceFigures {
                resource: ResourceId(index),
                busy: share(total),
                uses: uses.collect(),
            });
        }
        resources
    }

    fn products(&self) -> Vec<ProductFigures<T::Ratio>> {
        let mut products = Vec::new();
        for (index, flow) in self.tally.products.iter().enumerate() {
            let Some(interval) = self.mean_time(self.tally.span, flow.items) else {
                continue;
            };
            let mut product = None;
            if index < self.layout.product_count {
                product = Some(ProductId(index));
            }
            products.push(ProductFigures {
                product,
                interval,
                lead_time: self.lead_time(flow),
            });
        }
        products
    }

    fn source(&self, node: NodeId, runs_ahead: bool) -> SourceFigures<T::Ratio> {
        let tally = &self.tally.nodes[node];
        let mut figures = SourceFigures {
            node,
            wip: None,
            lead_time: None,
        };
        if !runs_ahead && tally.came_out.items > 0 {
            // This is Little's law: each item adds its time in the plant to the work in progress.
            figures.wip = (tally.came_out.lead_times + tally.ages_of_scrap).over(self.tally.span);
            figures.lead_time = self.lead_time(&tally.came_out);
        }
        figures
    }
}
