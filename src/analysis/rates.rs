//! Long-run rates: mean intervals, load and what limits the line. None of it needs a period.

use crate::error::Result;
use crate::model::{Kind, Model, NodeId};
use crate::time::{Exact, Overflow, Time};

#[derive(Debug)]
pub struct Rates {
    intervals: Vec<Time>,
    demands: Vec<Exact>,
    loads: Vec<Option<Load>>,
    /// What sets the final node's interval. Empty where that is 0.
    pub limit: Limit,
    /// What would set it if all of `limit` were sped up without bound.
    pub next_limit: Limit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Load {
    /// The share of the operation's capacity that the output needs.
    pub share: Exact,
    /// How much `time` can grow before the output slows.
    pub slack: Time,
}

/// The operations and paces that each hold the final node to one `interval`.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Limit {
    pub interval: Time,
    pub operations: Vec<NodeId>,
    pub paces: Vec<NodeId>,
}

impl Limit {
    fn consider(&mut self, node: NodeId, interval: Time, list: fn(&mut Self) -> &mut Vec<NodeId>) {
        if interval > self.interval {
            *self = Self { interval, ..Self::default() };
        }
        if interval == self.interval && !interval.is_zero() {
            list(self).push(node);
        }
    }
}

/// The shortest mean interval that a node's own machines allow.
pub fn own_interval(kind: &Kind) -> Result<Time, Overflow> {
    match *kind {
        Kind::Op { time, machines, .. } => time.over(machines),
        _ => Ok(Time::ZERO),
    }
}

impl Rates {
    pub fn of(model: &Model) -> Result<Self> {
        let mut rates = Self {
            intervals: Vec::with_capacity(model.node_count()),
            demands: vec![Exact::ZERO; model.node_count()],
            loads: Vec::with_capacity(model.node_count()),
            limit: Limit::default(),
            next_limit: Limit::default(),
        };
        for node in model.nodes() {
            rates.add_interval(model, node).map_err(model.blame(node))?;
        }
        rates.demands[model.final_node()] = Exact::ONE;
        for node in model.nodes().rev() {
            for (input, edge) in model.edges(node) {
                let demand = rates.demands[node].times(edge.demand()).map_err(model.blame(input))?;
                rates.demands[input] = rates.demands[input].max(demand);
            }
        }
        for node in model.nodes() {
            rates.add_load(model, node).map_err(model.blame(node))?;
        }
        Ok(rates)
    }

    fn add_interval(&mut self, model: &Model, node: NodeId) -> Result<(), Overflow> {
        let rule = model.rule(node);
        let mut interval = own_interval(&rule.kind)?.max(rule.pace.map_or(Time::ZERO, |pace| pace.every));
        for (input, edge) in model.edges(node) {
            interval = interval.max(self.intervals[input].times(edge.demand())?);
        }
        self.intervals.push(interval);
        Ok(())
    }

    fn add_load(&mut self, model: &Model, node: NodeId) -> Result<(), Overflow> {
        let (rule, demand, output) = (model.rule(node), self.demands[node], self.output_interval());
        let mut load = None;
        if let Kind::Op { time, machines, .. } = rule.kind {
            let held_to = own_interval(&rule.kind)?.times(demand)?;
            self.limit_of(held_to).consider(node, held_to, |limit| &mut limit.operations);
            let share = if held_to.is_zero() { Exact::ZERO } else { held_to.over(output)? };
            load = Some(Load { share, slack: output.over(demand)?.times(machines)?.minus(time)? });
        }
        if let Some(pace) = rule.pace {
            let held_to = pace.every.times(demand)?;
            self.limit_of(held_to).consider(node, held_to, |limit| &mut limit.paces);
        }
        self.loads.push(load);
        Ok(())
    }

    fn limit_of(&mut self, interval: Time) -> &mut Limit {
        if interval == self.output_interval() { &mut self.limit } else { &mut self.next_limit }
    }

    /// The mean interval, D/T.
    pub fn interval(&self, node: NodeId) -> Time {
        self.intervals[node]
    }

    pub fn output_interval(&self) -> Time {
        self.intervals.last().copied().unwrap_or_default()
    }

    /// How many cycles of `node` one cycle of the final node needs.
    pub fn demand(&self, node: NodeId) -> Exact {
        self.demands[node]
    }

    /// Only operations have a load.
    pub fn load(&self, node: NodeId) -> Option<Load> {
        self.loads[node]
    }

    /// The operations of load 1 or, where there are none, the paced nodes that set the output. In order.
    pub fn bottlenecks(&self) -> &[NodeId] {
        if self.limit.operations.is_empty() { &self.limit.paces } else { &self.limit.operations }
    }
}
