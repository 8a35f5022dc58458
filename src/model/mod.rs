//! The validated graph, and edits to it. Nothing here knows a file format.
//!
//! **Reading.** `keys` has the one table of keys, and reads what is written into values. From those, `reading`
//! makes the `draft` of a node and `about` the keys of the model itself, once `agreement` has found that they
//! fit together. `build` joins the drafts in an `order` of flow, or says with a `fault` why it cannot.
//!
//! **A node** has a `rule` of the paper's model and, around that, a `behaviour` with buffers, patterns and
//! `chance`. `summary` puts it in a few words, and `doubts` tells what is valid but probably not meant.
//!
//! **Changing.** `edit` changes values, and `rewire` adds, removes and renames nodes.
//!
//! **For the engines.** `links` and `coupling` tell which cycle of a line waits for which, as a `staircase`;
//! `demand` does so for the paper's model alone. `timing` has a line's times in ticks. `plant` has people,
//! products, routes and shifts, with every name resolved.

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

/// A node's position in the order of flow: those that feed it have smaller ones, unless they close a loop.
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

/// The part that a change of a node's values leaves alone.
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

/// Most nodes have few, and those are held in place.
type Neighbours = smallvec::SmallVec<[NodeId; 4]>;

/// Counts of nodes that are kept up to date, because engines often ask what kind of model they have.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Tally {
    /// Those with a buffer, a stock, a cap or a pattern.
    with_flow: usize,
    /// Those with a key that only a plant can have.
    of_a_plant: usize,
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
        self.with_flow += usize::from(behaviour.has_flow());
        self.of_a_plant += usize::from(behaviour.makes_a_plant());
    }

    fn remove(&mut self, behaviour: &Behaviour) {
        self.with_flow -= usize::from(behaviour.has_flow());
        self.of_a_plant -= usize::from(behaviour.makes_a_plant());
    }
}

impl Model {
    pub fn about(&self) -> &About {
        &self.graph.about
    }

    pub fn unit(&self) -> Option<&str> {
        self.about().unit.as_deref()
    }

    /// The clock that its shifts make, if it has any.
    pub fn calendar(&self) -> Option<Calendar> {
        // A calendar that fails has already been refused, when the model was built.
        self.about().calendar().ok().flatten()
    }

    /// The working time that its `demand` allows for each item.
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

    /// Whether it is a line of the paper's kind: no loop, and no buffer, stock, cap or pattern.
    pub fn is_plain(&self) -> bool {
        self.tally.with_flow == 0 && !self.has_loops() && !self.is_plant()
    }

    /// Whether its items compete or take different ways, so that the engines for lines cannot run it.
    pub fn is_plant(&self) -> bool {
        self.tally.of_a_plant > 0
    }

    /// Whether it has a distribution or failures. Shares alone do not make it random.
    pub fn is_random(&self) -> bool {
        self.behaviours.iter().any(Behaviour::is_random)
            || self.about().values.features().are_random()
    }

    pub fn has_buffers(&self) -> bool {
        self.tally.with_flow > 0 && self.all_inlets().any(|inlet| self.buffer(inlet).is_some())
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

    /// The nodes in its `after`, in the order listed, which matters to a `put`.
    pub fn inputs(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].inputs
    }

    /// The nodes that have it in their `after`: in the order of flow, and once for each edge.
    pub fn consumers(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].consumers
    }

    /// The nodes that `send` to it, in the order of flow.
    pub fn senders(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].senders
    }

    /// The nodes in its `send`, in the order of flow.
    pub fn receivers(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].receivers
    }

    /// Where its items can go next: its consumers or its receivers. No node has both.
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

    /// The words and names that a single value of `key` can be, for an editor to complete.
    pub fn choices(&self, key: Key) -> Vec<&str> {
        let mut choices = Vec::new();
        for form in key.form().choices() {
            let single = match form {
                Form::List(item) => item,
                other => other,
            };
            match single {
                Form::Word(words) => choices.extend(*words),
                Form::Flag => choices.extend(["true", "false"]),
                Form::Type => choices.extend(NodeType::ALL.map(NodeType::name)),
                Form::Name(kind) => return self.names_of(*kind),
                _ => {}
            }
        }
        choices
    }

    /// All names of one kind, in their order. Products are in the order in which the sources mention them.
    pub fn names_of(&self, kind: NameOf) -> Vec<&str> {
        match kind {
            NameOf::Node => self.nodes().map(|node| self.name(node)).collect(),
            NameOf::Resource => self.about().resources().map(|(name, _)| name).collect(),
            NameOf::Shift => self.about().shifts().map(|(name, _)| name).collect(),
            NameOf::Product => {
                let mixes = self
                    .behaviours
                    .iter()
                    .filter_map(|it| it.values().get(Key::Mix));
                let mut seen = std::collections::HashSet::new();
                let mentioned = mixes.flat_map(|mix| mix.names(NameOf::Product));
                mentioned.filter(|name| seen.insert(*name)).collect()
            }
        }
    }

    /// Turns a failure into an error that names `node`.
    pub fn blame<E: Into<Error>>(&self, node: NodeId) -> impl Fn(E) -> Error {
        move |error| error.into().on_node(self.name(node))
    }
}
