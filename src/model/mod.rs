//! The validated graph and edits to it. Nothing here knows a file format.

mod build;
mod demand;
mod edit;
mod order;
mod rule;
mod timing;
mod values;

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

pub use build::{Draft, Fault, fresh_name};
pub use demand::Edge;
pub use edit::{Change, Setting};
pub use order::topological_order;
pub use rule::{Kind, NodeType, Pace, Rule};
pub use timing::Timing;
pub use values::{Key, Values};

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

/// A node's position in topological order: its inputs have smaller ones.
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
}

/// A connected acyclic graph with one final node. Cloning is cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model {
    graph: Arc<Graph>,
    rules: Arc<Vec<Rule>>,
}

/// The part that edits never change.
#[derive(Debug, PartialEq, Eq)]
struct Graph {
    about: About,
    nodes: Vec<Node>,
    by_name: HashMap<Arc<str>, NodeId>,
}

#[derive(Debug, PartialEq, Eq)]
struct Node {
    name: Arc<str>,
    note: Option<String>,
    inputs: Vec<NodeId>,
    consumers: Vec<NodeId>,
}

impl Model {
    pub fn about(&self) -> &About {
        &self.graph.about
    }

    pub fn unit(&self) -> Option<&str> {
        self.about().unit.as_deref()
    }

    pub fn node_count(&self) -> usize {
        self.rules.len()
    }

    /// Every node, each after its inputs.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        (0..self.node_count()).map(NodeId::at)
    }

    pub fn final_node(&self) -> NodeId {
        NodeId::at(self.node_count() - 1)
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

    /// In topological order, once for each edge.
    pub fn consumers(&self, node: NodeId) -> &[NodeId] {
        &self.graph.nodes[node].consumers
    }

    pub fn rule(&self, node: NodeId) -> &Rule {
        &self.rules[node]
    }

    pub fn find(&self, name: &str) -> Result<NodeId> {
        self.graph.by_name.get(name).copied().ok_or_else(|| {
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
