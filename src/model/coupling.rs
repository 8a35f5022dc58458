//! The nodes that buffers, loops and caps tie to one rate, and how many cycles of each the output needs.

use std::collections::VecDeque;

use super::order::{Parts, strong_parts};
use super::{Factors, Inlet, Model, NodeId, Staircase};
use crate::error::{Error, Result};
use crate::text::{clipped, quoted};
use crate::time::Exact;

#[derive(Debug)]
pub struct Coupling {
    /// For each node, how many of its cycles one cycle of the final node needs.
    pub demands: Vec<Exact>,
}

impl Coupling {
    /// Fails where two paths inside a coupled part ask for different rates.
    pub fn of(model: &Model) -> Result<Self> {
        let mut demands = vec![Exact::ZERO; model.node_count()];
        demands[model.final_node()] = Exact::ONE;
        let pass_on = |demands: &mut Vec<Exact>, node: NodeId| {
            model.inlets(node).try_for_each(|inlet| {
                let producer = model.producer(inlet);
                let demand = demands[node]
                    .times(model.supply(inlet).slope())
                    .map_err(model.blame(producer))?;
                demands[producer] = demands[producer].max(demand);
                Ok::<_, Error>(())
            })
        };
        if model.is_plain() {
            model
                .nodes()
                .rev()
                .try_for_each(|node| pass_on(&mut demands, node))?;
            return Ok(Self { demands });
        }
        let parts = coupled_parts(model);
        let mut tree = Tree::new(model, parts.membership());
        for part in parts.iter().rev() {
            tree.grow(NodeId::at(part[0]))?;
            let nodes = || part.iter().copied().map(NodeId::at);
            let need = nodes().try_fold(Exact::ZERO, |most, node| {
                demands[node]
                    .over(tree.rates[node])
                    .map(|it| it.max(most))
                    .map_err(model.blame(node))
            })?;
            nodes().try_for_each(|node| {
                tree.rates[node]
                    .times(need)
                    .map(|it| demands[node] = it)
                    .map_err(model.blame(node))
            })?;
            nodes().try_for_each(|node| pass_on(&mut demands, node))?;
        }
        Ok(Self { demands })
    }

    /// The node whose finishes lift this one's cap, and which of them each cycle waits for.
    pub fn cap(&self, model: &Model, node: NodeId) -> Result<Option<(NodeId, Staircase)>> {
        let Some((until, limit)) = model.cap(node) else {
            return Ok(None);
        };
        let ratio = self.demands[until]
            .over(self.demands[node])
            .map_err(model.blame(node))?;
        let factor = |part: i128| {
            i64::try_from(part)
                .ok()
                .filter(|&it| it < 1 << 40)
                .map(Factors::Even)
                .ok_or(crate::time::Overflow)
        };
        let (takes, gives) = (
            factor(ratio.numerator()).map_err(model.blame(node))?,
            factor(ratio.denominator()).map_err(model.blame(node))?,
        );
        Ok(Some((
            until,
            Staircase {
                takes,
                gives,
                ..Staircase::lagging(limit.into())
            },
        )))
    }
}

/// The nodes that wait for each other, each part after those that feed it.
pub fn coupled_parts(model: &Model) -> Parts {
    let ahead = model.buffers_ahead();
    strong_parts(model.node_count(), |index| {
        let node = NodeId::at(index);
        // A trigger function that is blocked holds up only those that fill its own buffers.
        let is_held = model.rule(node).kind.takes_time()
            || model
                .inlets(node)
                .any(|inlet| model.buffer(inlet).is_some());
        let downstream = ahead[index]
            .iter()
            .filter(move |_| is_held)
            .map(|inlet| inlet.node)
            .chain(model.cap(node).map(|(until, _)| until));
        model
            .inputs(node)
            .iter()
            .copied()
            .chain(downstream)
            .map(NodeId::index)
    })
}

/// The rates inside each part, relative to its first node, and the paths that they were found along.
struct Tree<'a> {
    model: &'a Model,
    part_of: Vec<usize>,
    outlets: Vec<Vec<Inlet>>,
    rates: Vec<Exact>,
    parents: Vec<Option<NodeId>>,
}

impl<'a> Tree<'a> {
    fn new(model: &'a Model, part_of: Vec<usize>) -> Self {
        let mut outlets = vec![Vec::new(); model.node_count()];
        let inner = model
            .all_inlets()
            .filter(|&inlet| part_of[model.producer(inlet)] == part_of[inlet.node]);
        inner.for_each(|inlet| outlets[model.producer(inlet)].push(inlet));
        Self {
            model,
            part_of,
            outlets,
            rates: vec![Exact::ZERO; model.node_count()],
            parents: vec![None; model.node_count()],
        }
    }

    fn grow(&mut self, root: NodeId) -> Result<()> {
        let model = self.model;
        self.rates[root] = Exact::ONE;
        let mut open = VecDeque::from([root]);
        while let Some(node) = open.pop_front() {
            let inner = model
                .inlets(node)
                .filter(|&inlet| self.part_of[model.producer(inlet)] == self.part_of[node]);
            for inlet in inner.chain(self.outlets[node].iter().copied()) {
                let slope = model.supply(inlet).slope();
                let (other, rate) = if inlet.node == node {
                    (model.producer(inlet), self.rates[node].times(slope))
                } else {
                    (inlet.node, self.rates[node].over(slope))
                };
                let rate = rate.map_err(model.blame(other))?;
                if self.rates[other].is_zero() {
                    (self.rates[other], self.parents[other]) = (rate, Some(node));
                    open.push_back(other);
                } else if self.rates[other] != rate {
                    return Err(self.disagreement(node, other, rate));
                }
            }
        }
        Ok(())
    }

    /// By way of `node`, `other` would run at `rate`.
    fn disagreement(&self, node: NodeId, other: NodeId, rate: Exact) -> Error {
        let path_to = |end| {
            std::iter::successors(Some(end), |&it| self.parents[it])
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect::<Vec<_>>()
        };
        let (known, mut new) = (path_to(other), path_to(node));
        let shared = known.iter().zip(&new).take_while(|(a, b)| a == b).count() - 1;
        new.push(other);
        let fork = known[shared];
        let told = |path: &[NodeId], rate: Exact| {
            let names = path[shared..]
                .iter()
                .map(|&node| clipped(self.model.name(node), 40));
            (
                crate::text::path(names.collect()),
                rate.over(self.rates[fork]).unwrap_or(rate),
            )
        };
        let ((first, first_rate), (second, second_rate)) =
            (told(&known, self.rates[other]), told(&new, rate));
        let cause = format!(
            "the rates disagree: for each cycle of {} it runs {first_rate} along {first}, but {second_rate} along {second}",
            quoted(self.model.name(fork))
        );
        let remedy = "make `q` and `of` agree on both paths, or remove the buffer, loop or cap that ties them";
        Error::new(cause, remedy).on_node(self.model.name(other))
    }
}
