//! A *knob* is a whole number in a model that a designer can raise to make a line faster.

use crate::model::{Inlet, Model, NodeId};
use crate::text::counted;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Knob {
    /// The places in a queue.
    Buffer(Inlet),
    /// The items that wait in a queue at time 0.
    Stock(Inlet),
    /// The limit on work in progress at a node.
    Cap(NodeId),
    Machines(NodeId),
}

impl Knob {
    /// The node under which the number is written in a model file.
    pub fn node(self) -> NodeId {
        match self {
            Self::Buffer(inlet) | Self::Stock(inlet) => inlet.node,
            Self::Cap(node) | Self::Machines(node) => node,
        }
    }

    /// A buffer or a cap that is not set counts as `u32::MAX`.
    pub fn get(self, model: &Model) -> u32 {
        match self {
            Self::Buffer(inlet) => model.buffer(inlet).unwrap_or(u32::MAX),
            Self::Stock(inlet) => model.stock(inlet),
            Self::Cap(node) => model.cap(node).map_or(u32::MAX, |(_until, limit)| limit),
            Self::Machines(node) => model.rule(node).kind.machines(),
        }
    }

    /// Setting a stock also raises the buffer, if that is too small to hold it.
    pub fn set(self, model: &mut Model, count: u32) {
        model.change(self.node(), |behaviour| match self {
            Self::Buffer(inlet) => behaviour.with_places(inlet.position, |places| {
                places.buffer = Some(count);
            }),
            Self::Stock(inlet) => behaviour.with_places(inlet.position, |places| {
                places.stock = count;
                places.buffer = places.buffer.map(|buffer| buffer.max(count));
            }),
            Self::Cap(_) => behaviour.with_flow(|flow| {
                if let Some(cap) = &mut flow.cap {
                    cap.limit = count;
                }
            }),
            Self::Machines(_) => behaviour.with_machines(count),
        });
    }

    /// A copy of the model in which this is set to `count`.
    pub fn with(self, model: &Model, count: u32) -> Model {
        let mut changed = model.clone();
        self.set(&mut changed, count);
        changed
    }

    /// For example "a buffer of 2 in front of mill". `name` says how a node is shown.
    pub fn describe(self, model: &Model, count: u32, name: impl Fn(NodeId) -> String) -> String {
        let setting = self.describe_without_node(model, count, &name);
        let node = name(self.node());
        match self {
            Self::Buffer(_) | Self::Stock(_) => format!("{setting} in front of {node}"),
            Self::Cap(_) | Self::Machines(_) => format!("{setting} at {node}"),
        }
    }

    /// For example "a buffer of 2", or "a buffer of 2 from saw" if the node has several inputs.
    pub(super) fn describe_without_node(
        self,
        model: &Model,
        count: u32,
        name: impl Fn(NodeId) -> String,
    ) -> String {
        let from = |inlet: Inlet| {
            if model.inputs(inlet.node).len() > 1 {
                format!(" from {}", name(model.producer(inlet)))
            } else {
                String::new()
            }
        };
        match self {
            Self::Buffer(inlet) => format!("a buffer of {count}{}", from(inlet)),
            Self::Stock(inlet) => format!("a stock of {count}{}", from(inlet)),
            Self::Cap(_) => format!("a `wip` of {count}"),
            Self::Machines(_) => counted(count, "machine"),
        }
    }
}
