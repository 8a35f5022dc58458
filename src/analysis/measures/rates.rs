//! Long-run rates: mean intervals, loads, and what limits the line.
//!
//! None of this needs a transient or a period, so it is much cheaper than a whole analysis. Searches that try many
//! variants of a line work out only the rates.

use crate::analysis::coupled::{Deadlock, LongRun, Network};
use crate::analysis::results::Limit;
use crate::analysis::watch::Watch;
use crate::error::Result;
use crate::model::{Coupling, Kind, Model, NodeId};
use crate::time::{Exact, Overflow, Time};

/// A line either flows or deadlocks.
pub enum Liveness {
    Flowing(Box<Rates>),
    Deadlocked(Deadlock),
}

impl Liveness {
    pub fn of(model: &Model) -> Result<Self> {
        if model.is_plain() {
            return Ok(Self::Flowing(Box::new(Rates::of_plain(model)?)));
        }
        Self::of_network(&Network::of(model)?, &Watch::default())
    }

    pub(in crate::analysis) fn of_network(network: &Network, watch: &Watch) -> Result<Self> {
        match LongRun::of(network, watch)? {
            LongRun::Deadlocked(deadlock) => Ok(Self::Deadlocked(deadlock)),
            LongRun::Flowing { intervals, limit } => {
                let demands = network.coupling.demands.clone();
                let mut rates = Rates::new(&network.model, intervals, demands, limit)?;
                if rates.is_limited_by_one_node() {
                    rates.limit.ring = None;
                }
                Ok(Self::Flowing(Box::new(rates)))
            }
        }
    }

    /// The rates, or else an error that explains the deadlock and says how to free the line.
    pub fn flowing(self, model: &Model) -> Result<Rates> {
        match self {
            Self::Flowing(rates) => Ok(*rates),
            Self::Deadlocked(deadlock) => Err(deadlock.explain(model)),
        }
    }
}

#[derive(Debug)]
pub struct Rates {
    intervals: Vec<Time>,
    demands: Vec<Exact>,
    loads: Vec<Option<Exact>>,
    /// What sets the interval of the final node. It names nothing if that interval is 0.
    pub limit: Limit,
    /// In a plain line, what would set it if everything in `limit` took no time.
    pub next_limit: Limit,
}

impl Rates {
    /// A deadlock is an error here. [`Liveness::of`] returns it as a value.
    pub fn of(model: &Model) -> Result<Self> {
        Liveness::of(model)?.flowing(model)
    }

    fn of_plain(model: &Model) -> Result<Self> {
        let mut intervals: Vec<Time> = Vec::with_capacity(model.node_count());
        for node in model.nodes() {
            let interval = plain_interval(model, node, &intervals).map_err(model.blame(node))?;
            intervals.push(interval);
        }
        let limit = Limit {
            interval: intervals[model.final_node()],
            ..Limit::default()
        };
        let demands = Coupling::of(model)?.demands;
        let mut rates = Self::new(model, intervals, demands, limit)?;
        for node in model.nodes() {
            rates
                .add_to_limits(model, node)
                .map_err(model.blame(node))?;
        }
        Ok(rates)
    }

    fn new(model: &Model, intervals: Vec<Time>, demands: Vec<Exact>, limit: Limit) -> Result<Self> {
        let mut loads = Vec::with_capacity(model.node_count());
        for node in model.nodes() {
            let load = load_of(model, node, demands[node], limit.interval);
            loads.push(load.map_err(model.blame(node))?);
        }
        Ok(Self {
            intervals,
            demands,
            loads,
            limit,
            next_limit: Limit::default(),
        })
    }

    /// In a plain line, each operation and each pace holds the output to an interval of its own.
    fn add_to_limits(&mut self, model: &Model, node: NodeId) -> Result<(), Overflow> {
        if let Some(load) = self.loads[node] {
            let interval = load.times(self.output_interval())?;
            if let Some(limit) = self.limit_at(interval) {
                limit.operations.push(node);
            }
        }
        if let Some(pace) = model.rule(node).pace {
            let interval = pace.every.times(self.demands[node])?;
            if let Some(limit) = self.limit_at(interval) {
                limit.paces.push(node);
            }
        }
        Ok(())
    }

    /// The limit that something belongs to if it holds the output to `interval`.
    /// An interval that is longer than that of the next limit so far starts that limit anew.
    fn limit_at(&mut self, interval: Time) -> Option<&mut Limit> {
        if interval.is_zero() || interval < self.next_limit.interval {
            return None;
        }
        if interval == self.limit.interval {
            return Some(&mut self.limit);
        }
        if interval > self.next_limit.interval {
            self.next_limit = Limit {
                interval,
                ..Limit::default()
            };
        }
        Some(&mut self.next_limit)
    }

    fn is_limited_by_one_node(&self) -> bool {
        let is_fully_loaded = |&node: &NodeId| self.loads[node] == Some(Exact::ONE);
        !self.limit.paces.is_empty() || self.limit.operations.iter().any(is_fully_loaded)
    }

    /// The mean time between two finishes of a node: the paper's D/T.
    pub fn interval(&self, node: NodeId) -> Time {
        self.intervals[node]
    }

    pub fn intervals(&self) -> &[Time] {
        &self.intervals
    }

    /// The mean interval of the final node.
    pub fn output_interval(&self) -> Time {
        self.limit.interval
    }

    /// How many cycles of `node` one cycle of the final node needs.
    pub fn demand(&self, node: NodeId) -> Exact {
        self.demands[node]
    }

    /// The share of an operation's capacity that the output needs. `None` for a node that is no operation.
    pub fn load(&self, node: NodeId) -> Option<Exact> {
        self.loads[node]
    }

    /// The operations with no slack or, if there are none, the paced nodes that set the output. They are sorted.
    pub fn bottlenecks(&self) -> &[NodeId] {
        if self.limit.operations.is_empty() {
            &self.limit.paces
        } else {
            &self.limit.operations
        }
    }
}

/// The shortest mean interval that the machines of a node in a plain line allow.
pub fn own_interval(kind: &Kind) -> Result<Time, Overflow> {
    match *kind {
        Kind::Op { time, machines, .. } => time.over(machines),
        _ => Ok(Time::ZERO),
    }
}

/// A node of a plain line is as slow as the slowest of its machines, its pace and its inputs.
fn plain_interval(model: &Model, node: NodeId, earlier: &[Time]) -> Result<Time, Overflow> {
    let rule = model.rule(node);
    let mut interval = own_interval(&rule.kind)?;
    if let Some(pace) = rule.pace {
        interval = interval.max(pace.every);
    }
    for (input, edge) in model.edges(node) {
        interval = interval.max(earlier[input.index()].times(edge.demand())?);
    }
    Ok(interval)
}

fn load_of(
    model: &Model,
    node: NodeId,
    demand: Exact,
    output_interval: Time,
) -> Result<Option<Exact>, Overflow> {
    let Kind::Op { machines, .. } = model.rule(node).kind else {
        return Ok(None);
    };
    let mean_time = model.behaviour(node).mean_time()?;
    let work_per_output = mean_time.over(machines)?.times(demand)?;
    // The output interval may be 0 as well.
    if work_per_output.is_zero() {
        return Ok(Some(Exact::ZERO));
    }
    Ok(Some(work_per_output.over(output_interval)?))
}
