//! The validated graph and edits to it. Nothing here knows a file format.
//!
//! A node has a `rule` of the paper's model and, around that, a `behaviour` with buffers, patterns and
//! `chance`. `reading` makes a `draft` of it from `written` values under each `key`; `build` joins drafts
//! in an `order` of flow, and `edit` and `rewire` change the result. `links` and `coupling` tell which cycle waits for
//! which, as a `staircase`; `demand` does so for the paper's model alone. `timing` has the times in ticks.

mod behaviour;
mod build;
mod chance;
mod coupling;
mod demand;
mod draft;
mod edit;
mod key;
mod links;
mod order;
mod reading;
mod rewire;
mod rule;
mod staircase;
mod timing;
mod written;

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

#[cfg(test)]
pub use behaviour::Cap;
pub use behaviour::{Behaviour, Pause, Places};
pub use build::{Fault, fresh_name};
pub use chance::{Chance, Distribution, Family};
pub use coupling::{Coupling, coupled_parts};
pub use demand::Edge;
pub use draft::Draft;
pub use edit::Change;
pub use key::Key;
pub use links::Inlet;
pub use order::{Parts, strong_parts};
pub use rewire::Spot;
pub use rule::{Kind, NodeType, Pace, Rule};
pub use staircase::{Factors, Staircase};
pub use timing::{Moment, Timing};
pub use written::{Keyed, Refusal, Text, Written, by_key};

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

/// A node's position in the order of flow: its inputs have smaller ones, unless they close a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct NodeId(u32);

impl NodeId {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Index<NodeId> for Vec<T> {
    type Output = T;

    fn index(&self, node: NodeId) -> &T {
        &self[node.index()]
    }
}

impl<T> IndexMut<NodeId> for Vec<T> {
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        &mut self[node.index()]
    }
}

/// What a model says about itself.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct About {
    pub name: Option<String>,
    pub description: Option<String>,
    pub unit: Option<String>,
    /// Given only where every node is consumed, as in a closed loop.
    pub final_name: Option<String>,
}

/// A graph in which every node leads to one final node. Cloning is cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model {
    graph: Arc<Graph>,
    behaviours: Arc<Vec<Behaviour>>,
    /// How many nodes have a buffer, a stock, a cap or a pattern.
    with_flow: usize,
}

/// The part that a change of values leaves alone.
#[derive(Debug, PartialEq, Eq)]
struct Graph {
    about: About,
    nodes: Vec<Node>,
    by_name: HashMap<Arc<str>, NodeId>,
    final_node: NodeId,
    has_loops: bool,
}

#[derive(Debug, PartialEq, Eq)]
struct Node {
    name: Arc<str>,
    note: Option<String>,
    inputs: Neighbours,
    consumers: Neighbours,
}

/// Most nodes have few, and those are held in place.
type Neighbours = smallvec::SmallVec<[NodeId; 4]>;

impl Model {
    pub fn about(&self) -> &About {
        &self.graph.about
    }

    pub fn unit(&self) -> Option<&str> {
        self.about().unit.as_deref()
    }

    pub fn node_count(&self) -> usize {
        self.behaviours.len()
    }

    /// Every node, in the order of flow.
    pub fn nodes(
        &self,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        (0..self.node_count()).map(NodeId::at)
    }

    pub fn final_node(&self) -> NodeId {
        self.graph.final_node
    }

    pub fn has_loops(&self) -> bool {
        self.graph.has_loops
    }

    /// Whether it is a line of the paper's kind: no loop, and no buffer, stock, cap or pattern.
    pub fn is_plain(&self) -> bool {
        self.with_flow == 0 && !self.has_loops()
    }

    pub fn is_random(&self) -> bool {
        self.behaviours.iter().any(Behaviour::is_random)
    }

    pub fn has_buffers(&self) -> bool {
        self.with_flow > 0 && self.all_inlets().any(|inlet| self.buffer(inlet).is_some())
    }

    pub fn behaviour(&self, node: NodeId) -> &Behaviour {
        &self.behaviours[node]
    }

    pub fn named(&self, name: &str) -> Option<NodeId> {
        self.graph.by_name.get(name).copied()
    }

    /// What is valid, but probably not meant.
    pub fn doubts(&self) -> Vec<String> {
        let is_idle = |&inlet: &Inlet| {
            self.behaviour(inlet.node)
                .places(inlet.position)
                .buffer
                .is_some()
                && !self.can_block(inlet)
        };
        let idle =
            self.all_inlets().take(if self.with_flow > 0 { usize::MAX } else { 0 }).filter(is_idle).map(|inlet| {
                let (node, belt) = (quoted(self.name(inlet.node)), quoted(self.name(self.producer(inlet))));
                format!("node {node}: its buffer behind {belt} has no effect, since a `delay` is never blocked")
            });
        let is_wide = |it: &Distribution| {
            it.family == Family::Normal
                && it.parameters[1]
                    .times(3)
                    .is_ok_and(|sd| sd > it.parameters[0])
        };
        let has_wide = |&node: &NodeId| {
            let chance = self.behaviour(node).chance();
            chance
                .time
                .iter()
                .chain(chance.failures.iter().map(|it| &it.repair))
                .any(is_wide)
        };
        let wide = self.nodes().filter(has_wide).map(|node| {
            let why = "negative draws are drawn again, which raises the mean; `gamma` has none";
            format!(
                "node {}: `sd` is over a third of `mean`, so {why}",
                quoted(self.name(node))
            )
        });
        idle.take(5).chain(wide.take(5)).collect()
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.graph.nodes[node].name
    }

    pub fn note(&self, node: NodeId) -> Option<&str> {
        self.graph.nodes[node].note.as_deref()
    }

    /// In the order listed, which matters to a `put`.
    pub fn inputs(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].inputs
    }

    /// In the order of flow, once for each edge.
    pub fn consumers(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].consumers
    }

    pub fn rule(&self, node: NodeId) -> &Rule {
        &self.behaviours[node].rule
    }

    pub fn find(&self, name: &str) -> Result<NodeId> {
        self.named(name).ok_or_else(|| {
            let names = self.nodes().map(|node| self.name(node));
            Error::new(
                format!("there is no node {}", quoted(name)),
                suggestion(name, names, "use the name of one of the model's nodes"),
            )
        })
    }

    /// Turns a failure into an error that names `node`.
    pub fn blame<E: Into<Error>>(&self, node: NodeId) -> impl Fn(E) -> Error {
        move |error| error.into().on_node(self.name(node))
    }
}
