//! What each `wip` counts.

use std::collections::{BTreeMap, VecDeque};

use super::{Builder, whole_multiples};
use crate::error::{Error, Result};
use crate::model::{Coupling, NodeId};
use crate::plant::clock::Clock;
use crate::plant::layout::{Cap, Role};
use crate::time::{Exact, Overflow};

/// For each node on a cap's way, how many items of the capped node one of its own stands for.
type Weights = BTreeMap<NodeId, Exact>;

impl<T: Clock> Builder<'_, T> {
    pub(super) fn add_caps(&mut self) -> Result<()> {
        let model = self.model;
        if model.nodes().all(|node| model.cap(node).is_none()) {
            return Ok(());
        }
        let mut demands = None;
        if !model.nodes().any(|node| self.sends_or_scraps(node)) {
            demands = Some(Coupling::of(model)?.demands);
        }

        let mut next_bit: u64 = 1;
        for node in model.nodes() {
            let Some((until, limit)) = model.cap(node) else {
                continue;
            };
            let mut bit = 0;
            let weights = if let Some(demands) = &demands {
                let ratio = demands[node].over(demands[until]);
                ratio.map(|ratio| Weights::from([(node, Exact::ONE), (until, ratio)]))
            } else if self.has_one_way(node, until) {
                self.weights(node, until, true)
            } else if next_bit == 0 {
                let cause = "the model is over the limit of 64 `wip` caps whose items can be sent or scrapped";
                return Err(
                    Error::new(cause, "use a `buffer` for some of them").on_node(model.name(node))
                );
            } else {
                bit = next_bit;
                next_bit <<= 1;
                self.weights(node, until, false)
            };
            let weights = weights.map_err(model.blame(node))?;
            let fractions: Vec<Exact> = weights.values().copied().collect();
            let parts = whole_multiples(&fractions).map_err(model.blame(node))?;
            let mut cap = Cap {
                node,
                until,
                limit: limit.into(),
                parts_in_item: 1,
                parts: weights
                    .into_keys()
                    .zip(parts.into_iter().map(i128::from))
                    .collect(),
                bit,
            };
            cap.parts_in_item = cap.parts_at(node);
            self.add_cap(cap);
        }
        Ok(())
    }

    fn add_cap(&mut self, cap: Cap) {
        let position = self.layout.caps.len();
        self.layout.nodes[cap.until].ends_caps.push(position);
        if let Role::Operation(operation) = &mut self.layout.nodes[cap.node].role {
            operation.cap = Some(position);
        }
        self.layout.caps.push(cap);
    }

    fn sends_or_scraps(&self, node: NodeId) -> bool {
        let written = &self.plant.nodes[node];
        written.route.is_some() || !written.scrap.is_zero()
    }

    /// Whether all that `node` starts reaches `until`, and nothing else joins it on the way, as in a line.
    fn has_one_way(&self, node: NodeId, until: NodeId) -> bool {
        let Ok(way) = self.weights(node, until, false) else {
            return false;
        };
        way.into_keys().all(|at| {
            let written = &self.plant.nodes[at];
            let sends = at != until && written.route.is_some();
            let is_sent_to = at != node && !self.model.senders(at).is_empty();
            written.scrap.is_zero() && !sends && !is_sent_to
        })
    }

    /// Follows the items from `node` to `until`. Where every cycle counts, lanes that split and merge change the weight.
    /// Where single items do, only copies and batches change it.
    fn weights(
        &self,
        node: NodeId,
        until: NodeId,
        every_cycle_counts: bool,
    ) -> Result<Weights, Overflow> {
        let model = self.model;
        let mut weights = Weights::from([(node, Exact::ONE)]);
        let mut to_visit = VecDeque::from([node]);
        while let Some(at) = to_visit.pop_front() {
            if at == until {
                continue;
            }
            for &next in model.successors(at) {
                if weights.contains_key(&next) {
                    continue;
                }
                let factor = match model
                    .inlets(next)
                    .find(|&inlet| model.producer(inlet) == at)
                {
                    Some(inlet) if every_cycle_counts => model.supply(inlet).slope(),
                    _ => self.items_in_one(next),
                };
                weights.insert(next, weights[&at].times(factor)?);
                to_visit.push_back(next);
            }
        }
        Ok(weights)
    }
}
