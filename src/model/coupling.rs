//! How many cycles of each node the output needs.
//!
//! Buffers, loops and caps make nodes wait for each other. Such nodes form a **coupled part**, and must run at
//! fixed rates to each other. So the part as a whole runs as often as its most needed node asks for.

use std::collections::VecDeque;

use super::order::{Parts, strong_parts};
use super::{Factors, Inlet, Model, NodeId, Staircase};
use crate::error::{Error, Result};
use crate::text::{self, clipped, quoted};
use crate::time::{Exact, Overflow};

#[derive(Debug)]
pub struct Coupling {
    /// For each node, how many of its cycles one cycle of the final node needs.
    pub demands: Vec<Exact>,
}

impl Coupling {
    /// Fails where two paths inside a coupled part ask for different rates.
    pub fn of(model: &Model) -> Result<Self> {
        let mut coupling = Self {
            demands: vec![Exact::ZERO; model.node_count()],
        };
        coupling.demands[model.final_node()] = Exact::ONE;
        if model.is_plain() {
            for node in model.nodes().rev() {
                coupling.ask_inputs(model, node)?;
            }
            return Ok(coupling);
        }
        let parts = coupled_parts(model);
        let mut rates = RelativeRates::new(model, parts.membership());
        for part in parts.iter().rev() {
            rates.find_from(NodeId::at(part[0]))?;
            coupling.level_part(model, part, &rates.rates)?;
            for &node in part {
                coupling.ask_inputs(model, NodeId::at(node))?;
            }
        }
        Ok(coupling)
    }

    /// Raises the demand on each input of `node` to what that node needs.
    fn ask_inputs(&mut self, model: &Model, node: NodeId) -> Result<()> {
        for inlet in model.inlets(node) {
            let producer = model.producer(inlet);
            let needed = self.demands[node].times(model.supply(inlet).slope());
            let needed = needed.map_err(model.blame(producer))?;
            self.demands[producer] = self.demands[producer].max(needed);
        }
        Ok(())
    }

    /// Raises the demands in a coupled part until they stand in the proportion of its `rates`.
    fn level_part(&mut self, model: &Model, part: &[usize], rates: &[Exact]) -> Result<()> {
        let mut factor = Exact::ZERO;
        for &node in part {
            let own = self.demands[node].over(rates[node]);
            factor = factor.max(own.map_err(model.blame(NodeId::at(node)))?);
        }
        for &node in part {
            let demand = rates[node].times(factor);
            self.demands[node] = demand.map_err(model.blame(NodeId::at(node)))?;
        }
        Ok(())
    }

    /// The node at which this one's cap ends, and which of its finishes each cycle waits for.
    pub fn cap(&self, model: &Model, node: NodeId) -> Result<Option<(NodeId, Staircase)>> {
        let Some((until, limit)) = model.cap(node) else {
            return Ok(None);
        };
        let staircase = self.cap_staircase(node, until, limit);
        Ok(Some((until, staircase.map_err(model.blame(node))?)))
    }

    /// A cap counts cycles of its own node, and each such cycle may be several cycles at `until`, or part of one.
    fn cap_staircase(
        &self,
        node: NodeId,
        until: NodeId,
        limit: u32,
    ) -> Result<Staircase, Overflow> {
        /// Larger factors would overflow the products that a staircase forms.
        const LARGEST_FACTOR: i128 = (1 << 40) - 1;
        let ratio = self.demands[until].over(self.demands[node])?;
        if ratio.numerator().max(ratio.denominator()) > LARGEST_FACTOR {
            return Err(Overflow);
        }
        Ok(Staircase {
            takes: Factors::Even(ratio.numerator() as i64),
            gives: Factors::Even(ratio.denominator() as i64),
            ..Staircase::lagging(limit.into())
        })
    }
}

/// The nodes that wait for each other. Each part comes after the parts that feed it.
pub fn coupled_parts(model: &Model) -> Parts {
    let buffers_ahead = model.buffers_ahead();
    strong_parts(model.node_count(), |index| {
        let node = NodeId::at(index);
        // A trigger function that is blocked holds up only the nodes that fill its own buffers.
        let has_a_buffer = model
            .inlets(node)
            .any(|inlet| model.buffer(inlet).is_some());
        let blocking: &[Inlet] = if model.rule(node).kind.takes_time() || has_a_buffer {
            &buffers_ahead[node]
        } else {
            &[]
        };
        let for_items = model.inputs(node).iter().copied();
        let for_room = blocking.iter().map(|inlet| inlet.node);
        let for_its_cap = model.cap(node).map(|(until, _)| until);
        for_items
            .chain(for_room)
            .chain(for_its_cap)
            .map(NodeId::index)
    })
}

/// The rates inside each coupled part, relative to its first node. They are found by a search along the edges
/// of the part, in both directions.
struct RelativeRates<'a> {
    model: &'a Model,
    part_of: Vec<usize>,
    /// For each node, the inlets in its own part that it feeds.
    outlets: Vec<Vec<Inlet>>,
    /// 0 for a node that has not been reached.
    rates: Vec<Exact>,
    /// For each node, the one from which the search reached it.
    parents: Vec<Option<NodeId>>,
}

impl<'a> RelativeRates<'a> {
    fn new(model: &'a Model, part_of: Vec<usize>) -> Self {
        let mut outlets = vec![Vec::new(); model.node_count()];
        for inlet in model.all_inlets() {
            let producer = model.producer(inlet);
            if part_of[producer] == part_of[inlet.node] {
                outlets[producer].push(inlet);
            }
        }
        Self {
            model,
            part_of,
            outlets,
            rates: vec![Exact::ZERO; model.node_count()],
            parents: vec![None; model.node_count()],
        }
    }

    /// Finds the rates in the part of `root`, whose own rate is 1.
    fn find_from(&mut self, root: NodeId) -> Result<()> {
        let model = self.model;
        self.rates[root] = Exact::ONE;
        let mut open = VecDeque::from([root]);
        while let Some(node) = open.pop_front() {
            let is_inside =
                |&inlet: &Inlet| self.part_of[model.producer(inlet)] == self.part_of[node];
            let inlets = model.inlets(node).filter(is_inside);
            for inlet in inlets.chain(self.outlets[node].iter().copied()) {
                let (other, rate) = self.across(inlet, node)?;
                if self.rates[other].is_zero() {
                    self.rates[other] = rate;
                    self.parents[other] = Some(node);
                    open.push_back(other);
                } else if self.rates[other] != rate {
                    return Err(self.disagreement(node, other, rate));
                }
            }
        }
        Ok(())
    }

    /// The node at the other end of `inlet`, and the rate that `node` asks of it.
    fn across(&self, inlet: Inlet, node: NodeId) -> Result<(NodeId, Exact)> {
        let slope = self.model.supply(inlet).slope();
        let (other, rate) = if inlet.node == node {
            (self.model.producer(inlet), self.rates[node].times(slope))
        } else {
            (inlet.node, self.rates[node].over(slope))
        };
        Ok((other, rate.map_err(self.model.blame(other))?))
    }

    /// The way that the search took from the root of its part to `end`.
    fn path_to(&self, end: NodeId) -> Vec<NodeId> {
        let mut path: Vec<NodeId> =
            std::iter::successors(Some(end), |&node| self.parents[node]).collect();
        path.reverse();
        path
    }

    /// The error where `other` already has a rate, and would get the different `rate` by way of `node`.
    fn disagreement(&self, node: NodeId, other: NodeId, rate: Exact) -> Error {
        let known_path = self.path_to(other);
        let mut new_path = self.path_to(node);
        let shared = known_path.iter().zip(&new_path).take_while(|(a, b)| a == b);
        let fork = shared.count() - 1;
        new_path.push(other);
        let cause = format!(
            "the rates disagree: for each cycle of {} it runs {}, but {}",
            quoted(self.model.name(known_path[fork])),
            self.rate_along(&known_path[fork..], self.rates[other]),
            self.rate_along(&new_path[fork..], rate),
        );
        let remedy = "make `q` and `of` agree on both paths, or remove the buffer, loop or cap that couples them";
        Error::new(cause, remedy).on_node(self.model.name(other))
    }

    /// "2 along a -> b -> c", where `rate` is that of the path's end.
    fn rate_along(&self, path: &[NodeId], rate: Exact) -> String {
        let for_each_cycle = rate.over(self.rates[path[0]]).unwrap_or(rate);
        let names = path.iter().map(|&node| clipped(self.model.name(node), 40));
        format!("{for_each_cycle} along {}", text::path(names.collect()))
    }
}
