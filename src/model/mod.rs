//! The validated graph, and edits to it. Nothing here knows a file format.
//!
//! "The paper" is B. V. Kupriyanov's paper on the *recursive conveyor*. Its model has operations, and trigger
//! functions that join, copy, batch and split items in no time. We extend that model with buffers, loops, caps,
//! patterns and chance. Nodes are numbered in the *order of flow*: a node comes after the nodes that feed it,
//! except where a loop closes.
//!
//! Reading a model:
//! - `keys`: the one table of keys, and the reader that turns written text into values.
//! - `agreement`: checks that the keys of one node or resource fit together.
//! - `reading`: makes a draft from the values of a node's keys.
//! - `draft`: a node that still refers to its neighbours by name.
//! - `about`: the keys of the model itself, such as its unit, resources and shifts.
//! - `build`: joins the drafts into a validated graph.
//! - `order`: finds the loops and the order of flow.
//! - `fault`: an error, with the node and the key where it stands.
//!
//! One node:
//! - `rule`: what the node does in the paper's model.
//! - `behaviour`: the rule, together with our extensions.
//! - `chance`: random times and breakdowns.
//! - `summary`: the node in a few words.
//!
//! Working on a model:
//! - `edit`: changes values.
//! - `rewire`: adds, removes and renames nodes.
//! - `names`: lists the names in a model, and the words that an editor can complete.
//! - `doubts`: finds what is valid but probably not meant.
//!
//! For the engines:
//! - `links`: which cycle of a node waits for which cycle of a neighbour.
//! - `staircase`: the step function that describes such a wait.
//! - `demand`: the simpler waits of the paper's model.
//! - `coupling`: the nodes that must run at fixed rates to each other.
//! - `timing`: a line's times in whole ticks.
//! - `plant`: people, products, routes and shifts, with every name resolved.

mod about;
mod agreement;
mod behaviour;
mod build;
mod chance;
mod coupling;
mod demand;
mod doubts;
mod draft;
mod edit;
mod fault;
mod keys;
mod links;
mod names;
mod order;
pub mod plant;
mod reading;
mod rewire;
mod rule;
mod staircase;
mod summary;
mod timing;

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

pub use about::About;
#[cfg(test)]
pub use behaviour::Cap;
pub use behaviour::{Behaviour, Pause, Places};
pub use build::fresh_name;
pub use chance::{Chance, Distribution, Failures, Family};
pub use coupling::{Coupling, coupled_parts};
pub use demand::Edge;
pub use draft::{Draft, SENT};
pub use edit::Change;
pub use fault::Fault;
pub use keys::{
    Feature, Features, Form, Key, Keyed, NameOf, Owner, Part, Reader, Refusal, Text, Value, Values,
    Written, is_same_key, split_repeat,
};
pub use links::Inlet;
pub use order::{Parts, strong_parts};
pub use rewire::Spot;
pub use rule::{Kind, NodeType, Pace, Rule};
pub use staircase::{Factors, Staircase};
pub use timing::{Moment, Timing};

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};
use crate::time::Time;
use crate::time::calendar::Calendar;

/// A node's position in the order of flow. The nodes that feed it have smaller ids, unless they close a loop.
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

/// A graph in which every node leads to one final node. Cloning is cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model {
    graph: Arc<Graph>,
    behaviours: Arc<Vec<Behaviour>>,
    tally: Tally,
}

/// The part of a model that stays the same when a node's values change.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Graph {
    about: About,
    nodes: Vec<Node>,
    by_name: HashMap<Arc<str>, NodeId>,
    final_node: NodeId,
    has_loops: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Node {
    name: Arc<str>,
    note: Option<String>,
    inputs: Neighbours,
    consumers: Neighbours,
    senders: Neighbours,
    receivers: Neighbours,
}

/// Most nodes have few neighbours. Up to four are stored inline, with no allocation.
type Neighbours = smallvec::SmallVec<[NodeId; 4]>;

/// Counts of nodes that are kept up to date, because engines often ask what kind of model they have.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Tally {
    /// The nodes that go beyond the paper's model, with a buffer, a stock, a cap or a pattern.
    extended_nodes: usize,
    /// The nodes with a key that only a plant can have.
    plant_nodes: usize,
}

impl Tally {
    fn of(behaviours: &[Behaviour]) -> Self {
        let mut tally = Self::default();
        for behaviour in behaviours {
            tally.add(behaviour);
        }
        tally
    }

    fn add(&mut self, behaviour: &Behaviour) {
        self.extended_nodes += usize::from(behaviour.has_flow());
        self.plant_nodes += usize::from(behaviour.makes_a_plant());
    }

    fn remove(&mut self, behaviour: &Behaviour) {
        self.extended_nodes -= usize::from(behaviour.has_flow());
        self.plant_nodes -= usize::from(behaviour.makes_a_plant());
    }
}

impl Model {
    pub fn about(&self) -> &About {
        &self.graph.about
    }

    pub fn unit(&self) -> Option<&str> {
        self.about().unit.as_deref()
    }

    /// The clock that the model's shifts make. `None` if there are no shifts.
    pub fn calendar(&self) -> Option<Calendar> {
        // A calendar that fails has already been refused, when the model was built.
        self.about().calendar().ok().flatten()
    }

    /// The working time that the model's `demand` allows for each item.
    pub fn takt(&self) -> Option<Time> {
        self.about().takt().ok().flatten()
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

    /// Whether items can come back to a node, by `after` or by `send`.
    pub fn has_loops(&self) -> bool {
        self.graph.has_loops
    }

    /// Whether the model is a line of the paper's kind: no loop, and no buffer, stock, cap or pattern.
    pub fn is_plain(&self) -> bool {
        self.tally.extended_nodes == 0 && !self.has_loops() && !self.is_plant()
    }

    /// Whether items compete or take different routes, so that the engines for lines cannot run the model.
    pub fn is_plant(&self) -> bool {
        self.tally.plant_nodes > 0
    }

    /// Whether the model has a distribution or failures. Shares do not make a model random.
    pub fn is_random(&self) -> bool {
        self.behaviours.iter().any(Behaviour::is_random)
            || self.about().values.features().are_random()
    }

    pub fn has_buffers(&self) -> bool {
        self.tally.extended_nodes > 0 && self.all_inlets().any(|inlet| self.buffer(inlet).is_some())
    }

    /// All that an engine must be able to do for this model. It looks at every key of every node.
    pub fn features(&self) -> Features {
        let mut features = self.about().values.features();
        if self.has_loops() {
            features = features.with(Feature::Loops);
        }
        for node in self.nodes() {
            let mut own = self.draft(node).values().features();
            if !self.behaviour(node).could_overtake() {
                own = own.without(Feature::Overtaking);
            }
            features = features.union(own);
        }
        features
    }

    pub fn behaviour(&self, node: NodeId) -> &Behaviour {
        &self.behaviours[node]
    }

    pub fn rule(&self, node: NodeId) -> &Rule {
        &self.behaviours[node].rule
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.graph.nodes[node].name
    }

    pub fn note(&self, node: NodeId) -> Option<&str> {
        self.graph.nodes[node].note.as_deref()
    }

    /// The nodes in the `after` of `node`, in the order listed, which matters to a `put`.
    pub fn inputs(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].inputs
    }

    /// The nodes that have `node` in their `after`: in the order of flow, and once for each edge.
    pub fn consumers(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].consumers
    }

    /// The nodes that `send` to `node`, in the order of flow.
    pub fn senders(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].senders
    }

    /// The nodes in the `send` of `node`, in the order of flow.
    pub fn receivers(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].receivers
    }

    /// Where the items of `node` can go next: its consumers or its receivers. No node has both.
    pub fn successors(&self, node: NodeId) -> &[NodeId] {
        match self.receivers(node) {
            [] => self.consumers(node),
            receivers => receivers,
        }
    }

    /// Whether items start here.
    pub fn is_source(&self, node: NodeId) -> bool {
        self.inputs(node).is_empty() && self.senders(node).is_empty()
    }

    pub fn named(&self, name: &str) -> Option<NodeId> {
        self.graph.by_name.get(name).copied()
    }

    /// Like [`Self::named`], with an error that suggests a name.
    pub fn find(&self, name: &str) -> Result<NodeId> {
        self.named(name).ok_or_else(|| {
            let names = self.nodes().map(|node| self.name(node));
            let remedy = suggestion(name, names, "use the name of one of the model's nodes");
            Error::new(format!("there is no node {}", quoted(name)), remedy)
        })
    }

    /// Turns a failure into an error that names `node`.
    pub fn blame<E: Into<Error>>(&self, node: NodeId) -> impl Fn(E) -> Error {
        move |error| error.into().on_node(self.name(node))
    }
}
