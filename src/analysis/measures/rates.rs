//! Long-run rates: mean intervals, load and what limits the line. None of it needs a transient or a period.

use crate::analysis::budget::Watch;
use crate::analysis::coupled::{Jam, Network, Tempo};
use crate::analysis::results::Ring;
use crate::error::Result;
use crate::model::{Coupling, Kind, Model, NodeId};
use crate::time::{Exact, Overflow, Time};

#[derive(Debug)]
pub struct Rates {
    intervals: Vec<Time>,
    demands: Vec<Exact>,
    loads: Vec<Option<Exact>>,
    /// What sets the final node's interval. It is empty where that is 0.
    pub limit: Limit,
    /// In a plain line, what would set it if all of `limit` were sped up without bound.
    pub next_limit: Limit,
}

/// A line either flows or deadlocks.
pub enum Pacing {
    Flowing(Box<Rates>),
    Jammed(Jam),
}

impl Pacing {
    pub fn of(model: &Model) -> Result<Self> {
        if model.is_plain() {
            return Rates::of_plain(model).map(|rates| Self::Flowing(Box::new(rates)));
        }
        Rates::of_network(&Network::of(model)?, &Watch::default())
    }

    /// A deadlock becomes an error that says how to free the line.
    pub fn flowing(self, model: &Model) -> Result<Rates> {
        match self {
            Self::Flowing(rates) => Ok(*rates),
            Self::Jammed(jam) => Err(jam.explain(model)),
        }
    }
}

/// What holds the final node to one `interval`.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Limit {
    pub interval: Time,
    /// Those with no slack.
    pub operations: Vec<NodeId>,
    pub paces: Vec<NodeId>,
    /// Where no operation or pace alone would hold it there.
    pub ring: Option<Ring>,
}

impl Limit {
    fn consider(&mut self, node: NodeId, interval: Time, list: fn(&mut Self) -> &mut Vec<NodeId>) {
        if interval > self.interval {
            *self = Self {
                interval,
                ..Self::default()
            };
        }
        if interval == self.interval && !interval.is_zero() {
            list(self).push(node);
        }
    }
}

/// The shortest mean interval that a plain node's own machines allow.
pub fn own_interval(kind: &Kind) -> Result<Time, Overflow> {
    match *kind {
        Kind::Op { time, machines, .. } => time.over(machines),
        _ => Ok(Time::ZERO),
    }
}

impl Rates {
    pub fn of(model: &Model) -> Result<Self> {
        Pacing::of(model)?.flowing(model)
    }

    fn of_plain(model: &Model) -> Result<Self> {
        let mut intervals: Vec<Time> = Vec::with_capacity(model.node_count());
        for node in model.nodes() {
            let rule = model.rule(node);
            let own = own_interval(&rule.kind)
                .map(|own| own.max(rule.pace.map_or(Time::ZERO, |pace| pace.every)));
            let slowest = own.and_then(|own| {
                model.edges(node).try_fold(own, |most, (input, edge)| {
                    Ok(most.max(intervals[input].times(edge.demand())?))
                })
            });
            intervals.push(slowest.map_err(model.blame(node))?);
        }
        let limit = Limit {
            interval: intervals[model.final_node()],
            ..Limit::default()
        };
        let mut rates = Self::with_loads(model, intervals, Coupling::of(model)?.demands, limit)?;
        for node in model.nodes() {
            rates.add_limits(model, node).map_err(model.blame(node))?;
        }
        Ok(rates)
    }

    pub(in crate::analysis) fn of_network(network: &Network, watch: &Watch) -> Result<Pacing> {
        let model = &network.model;
        let Tempo {
            intervals,
            operations,
            paces,
            ring,
        } = match Tempo::of(network, watch)? {
            Ok(tempo) => tempo,
            Err(jam) => return Ok(Pacing::Jammed(jam)),
        };
        let limit = Limit {
            interval: intervals[model.final_node()],
            operations,
            paces,
            ring,
        };
        let mut rates =
            Self::with_loads(model, intervals, network.coupling.demands.clone(), limit)?;
        let is_one_node = !rates.limit.paces.is_empty()
            || rates
                .limit
                .operations
                .iter()
                .any(|&node| rates.loads[node] == Some(Exact::ONE));
        rates.limit.ring.take_if(|_| is_one_node);
        Ok(Pacing::Flowing(Box::new(rates)))
    }

    fn with_loads(
        model: &Model,
        intervals: Vec<Time>,
        demands: Vec<Exact>,
        limit: Limit,
    ) -> Result<Self> {
        let load = |node: NodeId| {
            let Kind::Op { machines, .. } = model.rule(node).kind else {
                return Ok(None);
            };
            let held_to = model
                .behaviour(node)
                .mean_time()?
                .over(machines)?
                .times(demands[node])?;
            Ok::<_, Overflow>(Some(if held_to.is_zero() {
                Exact::ZERO
            } else {
                held_to.over(limit.interval)?
            }))
        };
        let loads = model
            .nodes()
            .map(|node| load(node).map_err(model.blame(node)))
            .collect::<Result<_>>()?;
        Ok(Self {
            intervals,
            demands,
            loads,
            limit,
            next_limit: Limit::default(),
        })
    }

    fn add_limits(&mut self, model: &Model, node: NodeId) -> Result<(), Overflow> {
        let (rule, demand) = (model.rule(node), self.demands[node]);
        if let Some(load) = self.loads[node] {
            let held_to = load.times(self.output_interval())?;
            self.limit_of(held_to)
                .consider(node, held_to, |limit| &mut limit.operations);
        }
        if let Some(pace) = rule.pace {
            let held_to = pace.every.times(demand)?;
            self.limit_of(held_to)
                .consider(node, held_to, |limit| &mut limit.paces);
        }
        Ok(())
    }

    fn limit_of(&mut self, interval: Time) -> &mut Limit {
        if interval == self.output_interval() {
            &mut self.limit
        } else {
            &mut self.next_limit
        }
    }

    /// The mean interval, D/T.
    pub fn interval(&self, node: NodeId) -> Time {
        self.intervals[node]
    }

    pub fn intervals(&self) -> &[Time] {
        &self.intervals
    }

    pub fn output_interval(&self) -> Time {
        self.limit.interval
    }

    /// How many cycles of `node` one cycle of the final node needs.
    pub fn demand(&self, node: NodeId) -> Exact {
        self.demands[node]
    }

    /// The share of an operation's capacity that the output needs.
    pub fn load(&self, node: NodeId) -> Option<Exact> {
        self.loads[node]
    }

    /// The operations with no slack or, where there are none, the paced nodes that set the output. In order.
    pub fn bottlenecks(&self) -> &[NodeId] {
        if self.limit.operations.is_empty() {
            &self.limit.paces
        } else {
            &self.limit.operations
        }
    }
}
