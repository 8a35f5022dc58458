//! The edges of a model as the dashboard draws them. An `after` and a `send` are both ways into a queue.

use crate::model::{Inlet, Model, NodeId, NodeType};

/// A place where items wait in front of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Queue {
    /// Each entry of a node's `after` has a queue of its own.
    After(Inlet),
    /// All that is sent to a node waits in one queue.
    SentTo(NodeId),
}

impl From<Inlet> for Queue {
    fn from(inlet: Inlet) -> Self {
        Self::After(inlet)
    }
}

impl Queue {
    /// The queues in front of a node.
    pub fn all_of(model: &Model, node: NodeId) -> impl Iterator<Item = Self> + use<> {
        let sent = match model.senders(node) {
            [] => None,
            _ => Some(Self::SentTo(node)),
        };
        model.inlets(node).map(Self::After).chain(sent)
    }

    /// The `after` edge that it stands for. All queues of a line have one.
    pub fn inlet(self) -> Option<Inlet> {
        match self {
            Self::After(inlet) => Some(inlet),
            Self::SentTo(_) => None,
        }
    }

    pub fn consumer(self) -> NodeId {
        match self {
            Self::After(inlet) => inlet.node,
            Self::SentTo(node) => node,
        }
    }

    /// The nodes whose items wait here.
    pub fn producers(self, model: &Model) -> &[NodeId] {
        match self {
            Self::After(inlet) => std::slice::from_ref(&model.inputs(inlet.node)[inlet.position]),
            Self::SentTo(node) => model.senders(node),
        }
    }
}

/// The nodes from which items come to a node: those in its `after`, and then those that send to it.
pub fn predecessors(model: &Model, node: NodeId) -> impl Iterator<Item = NodeId> {
    model
        .inputs(node)
        .iter()
        .chain(model.senders(node))
        .copied()
}

/// Whether the node stands for orders or parts from outside. It has a time, but does no work.
pub fn is_arrivals(model: &Model, node: NodeId) -> bool {
    model.behaviour(node).node_type() == NodeType::Arrivals
}

pub fn is_operation(model: &Model, node: NodeId) -> bool {
    model.behaviour(node).node_type() == NodeType::Op
}

/// Whether items stay at the node for some time, as they do at an operation or on a belt.
pub fn holds_items(model: &Model, node: NodeId) -> bool {
    model.rule(node).kind.takes_time() && !is_arrivals(model, node)
}
