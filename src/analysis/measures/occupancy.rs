//! Where machines spend their time, and items theirs, in the long run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use crate::analysis::coupled::{Network, slacks};
use crate::analysis::{Analysis, Ends, Peak, Phases, Queue, Rates, Watch};
use crate::model::{Edge, Kind, Model, Moment, NodeId};
use crate::time::{Exact, Time};

/// Of an operation's machines' time. They add up to 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shares {
    /// Working, pauses included.
    pub busy: Exact,
    /// Holding a finished item.
    pub blocked: Exact,
    /// Starved, or held back by a pace or a cap.
    pub idle: Exact,
}

/// The items of one source that are under way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// How many have started and not yet come out, with the stock on their way.
    pub wip: Exact,
    /// How long one of them takes from its start until it comes out.
    pub lead_time: Time,
}

/// The shares of every node, and the mean of every queue.
#[derive(Debug)]
pub struct Measured(Vec<Option<Shares>>, Vec<Option<Exact>>);

impl Analysis {
    /// For a report that will ask about all nodes and queues: works them out at once, on every core.
    pub fn measure_all(&self) {
        if !self.is_small() {
            let shares = || {
                (0..self.model.node_count())
                    .into_par_iter()
                    .map(|node| self.shares(NodeId::at(node)))
                    .collect()
            };
            let means = || {
                self.queues()
                    .par_iter()
                    .map(|queue| self.mean_queue(queue))
                    .collect()
            };
            let (_, (shares, means)) = rayon::join(
                || self.slack(self.model.final_node()),
                || rayon::join(shares, means),
            );
            self.measured.get_or_init(|| Measured(shares, means));
        }
    }

    /// The long-run mean of a moment's times, less their steady slope.
    fn offset(&self, node: NodeId, moment: Moment) -> Option<Time> {
        let ticks = match &self.phases {
            Phases::Coupled(line) => line.sequence(node, moment)?.offset().ok()?,
            Phases::Open(line) => {
                let work = if moment == Moment::Start {
                    self.timing.rule(node).kind.time()
                } else {
                    0
                };
                line.offset(node, Edge::Direct)?
                    .minus(Exact::whole(work))
                    .ok()?
            }
        };
        ticks
            .over(Exact::whole(self.timing.scale.ticks_per_unit()))
            .ok()
    }

    /// `None` for what is no operation, and where its interval is 0 or its period too long.
    pub fn shares(&self, node: NodeId) -> Option<Shares> {
        if let Some(Measured(shares, _)) = self.measured.get() {
            return shares[node];
        }
        let Kind::Op { machines, .. } = self.model.rule(node).kind else {
            return None;
        };
        let (available, work) = (
            self.rates.interval(node).times(machines).ok()?,
            self.model.behaviour(node).mean_time().ok()?,
        );
        let busy = work.over(available).ok()?;
        if !matches!(&self.phases, Phases::Coupled(line) if line.may_hold(node)) {
            return Some(Shares {
                busy,
                blocked: Exact::ZERO,
                idle: Exact::ONE.minus(busy).ok()?,
            });
        }
        let held = self
            .offset(node, Moment::Leave)?
            .minus(self.offset(node, Moment::Start)?)
            .ok()?;
        let occupied = held.over(available).ok()?;
        Some(Shares {
            busy,
            blocked: occupied.minus(busy).ok()?,
            idle: Exact::ONE.minus(occupied).ok()?,
        })
    }

    /// The long-run mean length of a queue; `None` where it grows, or is not known.
    pub fn mean_queue(&self, queue: &Queue) -> Option<Exact> {
        let inlet = queue.inlet;
        if let Some(Measured(_, means)) = self.measured.get() {
            return means[self.queues().partition_point(|queue| queue.inlet < inlet)];
        }

        match (queue.peak, &self.phases) {
            (Peak::Items(0), _) => Some(Exact::ZERO),
            (Peak::Unbounded | Peak::Unknown, _) => None,
            (_, Phases::Coupled(line)) => line.mean_queue(inlet).ok(),
            (_, Phases::Open(line)) => {
                let kind = &self.timing.rule(inlet.node).kind;
                let ends = Ends::of(kind, self.model.edges(inlet.node).nth(inlet.position)?.1);
                let leaves = line
                    .offset(inlet.node, ends.leave)?
                    .minus(Exact::whole(kind.time()))
                    .ok()?;
                let wait = leaves.minus(line.offset(queue.from, ends.arrive)?).ok()?;
                let spacing = self
                    .rates
                    .interval(queue.from)
                    .times(ends.arrive.demand())
                    .ok()?;
                wait.over(
                    spacing
                        .times(Exact::whole(self.timing.scale.ticks_per_unit()))
                        .ok()?,
                )
                .ok()
            }
        }
    }

    /// Each node with no input. It has no figures if it runs away from the line.
    pub fn sources(&self) -> Vec<(NodeId, Option<Source>)> {
        let (stocks, output) = (
            stocks_ahead(&self.model, &self.rates),
            self.offset(self.model.final_node(), Moment::Finish),
        );
        let figures = |node: NodeId| {
            let (interval, demand) = (self.rates.interval(node), self.rates.demand(node));
            if interval.times(demand).ok()? != self.rates.output_interval() {
                return None;
            }
            // Counted from 0, n cycles have passed a moment half a cycle after the slope says so.
            let in_step = Exact::ONE.minus(demand).and_then(|it| it.over(2)).ok()?;
            let under_way = output?
                .minus(self.offset(node, Moment::Start)?)
                .and_then(|it| it.over(interval))
                .ok()?;
            let wip = under_way
                .plus(in_step)
                .and_then(|it| it.plus(stocks[node].times(demand)?))
                .ok()?;
            Some(Source {
                wip,
                lead_time: wip.times(interval).ok()?,
            })
        };
        self.model
            .nodes()
            .filter(|&node| self.model.inputs(node).is_empty())
            .map(|node| (node, figures(node)))
            .collect()
    }

    /// A line's interval and one operation's slack, with nothing else worked out.
    pub fn slack_alone(model: &Model, node: NodeId) -> Option<(Time, Time)> {
        let network = Network::of(model).ok()?;
        let interval = Rates::of_network(&network, &Watch::default())
            .ok()?
            .flowing(model)
            .ok()?
            .output_interval();
        Some((interval, slacks(&network, interval, &[], Some(node))[node]?))
    }

    /// How much an operation's time can grow before the output slows. In a large coupled part only 0 is known.
    pub fn slack(&self, node: NodeId) -> Option<Time> {
        match &self.phases {
            Phases::Coupled(line) => self.slacks.get_or_init(|| {
                line.slacks(self.rates.output_interval(), &self.rates.limit.operations)
            })[node],
            Phases::Open(_) => {
                let Kind::Op { time, machines, .. } = self.model.rule(node).kind else {
                    return None;
                };
                self.rates
                    .output_interval()
                    .over(self.rates.demand(node))
                    .and_then(|it| it.times(machines)?.minus(time))
                    .ok()
            }
        }
    }
}

/// For each node, the least stock on any way to the final node, in cycles of that.
pub fn stocks_ahead(model: &Model, rates: &Rates) -> Vec<Exact> {
    let (mut stocks, mut open) = (
        vec![None; model.node_count()],
        BinaryHeap::from([Reverse((Exact::ZERO, model.final_node()))]),
    );
    while let Some(Reverse((stock, node))) = open.pop().filter(|_| !model.is_plain()) {
        if stocks[node].is_some() {
            continue;
        }
        stocks[node] = Some(stock);
        for inlet in model.inlets(node) {
            let own = Exact::from(model.stock(inlet))
                .times(model.departure(inlet).slope())
                .and_then(|it| it.over(rates.demand(node)));
            open.extend(
                own.and_then(|own| stock.plus(own))
                    .ok()
                    .map(|sum| Reverse((sum, model.producer(inlet)))),
            );
        }
    }
    stocks.into_iter().map(Option::unwrap_or_default).collect()
}
