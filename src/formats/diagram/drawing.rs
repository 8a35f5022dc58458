//! What the diagram of a model shows, in no particular language.

use crate::model::{Inlet, Kind, Model, NodeId};

pub struct Drawing {
    /// An arrow names a shape by its position here. The model's nodes come first, in their order.
    pub shapes: Vec<Shape>,
    pub arrows: Vec<Arrow>,
}

pub struct Shape {
    pub outline: Outline,
    /// The lines of its label, not yet escaped.
    pub lines: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum Outline {
    /// A node that takes time.
    Box,
    /// A node that only joins, splits or counts items.
    Rounded,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub stroke: Stroke,
    /// Not yet escaped. It may be empty.
    pub label: String,
}

#[derive(Clone, Copy)]
pub enum Stroke {
    /// Items move this way.
    Flow,
    /// A signal goes back this way, to let a new item in.
    Signal,
}

impl Drawing {
    pub fn of(model: &Model) -> Self {
        let shapes = model.nodes().map(|node| node_shape(model, node)).collect();
        let mut arrows: Vec<Arrow> = model
            .all_inlets()
            .map(|inlet| input_arrow(model, inlet))
            .collect();
        arrows.extend(model.nodes().filter_map(|node| wip_arrow(model, node)));
        Self { shapes, arrows }
    }
}

fn node_shape(model: &Model, node: NodeId) -> Shape {
    let rule = model.rule(node);
    let mut lines = vec![
        model.name(node).to_owned(),
        model.behaviour(node).summary(|time| time.to_string()),
    ];
    if let Some(pace) = rule.pace {
        lines.push(format!("every {} from {}", pace.every, pace.start));
    }
    let outline = if rule.kind.takes_time() {
        Outline::Box
    } else {
        Outline::Rounded
    };
    Shape { outline, lines }
}

/// The arrow for one entry of a node's `after`.
fn input_arrow(model: &Model, inlet: Inlet) -> Arrow {
    let mut facts = Vec::new();
    // A `put` takes from its inputs in turn, so their order matters.
    if model.rule(inlet.node).kind == Kind::Put {
        facts.push(inlet.position.to_string());
    }
    let places = model.behaviour(inlet.node).places(inlet.position);
    if let Some(buffer) = places.buffer {
        facts.push(format!("buffer {buffer}"));
    }
    if places.stock > 0 {
        facts.push(format!("stock {}", places.stock));
    }
    Arrow {
        from: model.producer(inlet).index(),
        to: inlet.node.index(),
        stroke: Stroke::Flow,
        label: facts.join(", "),
    }
}

/// If `node` limits the work in progress, the arrow to it from the node where that stretch ends.
fn wip_arrow(model: &Model, node: NodeId) -> Option<Arrow> {
    let (until, limit) = model.cap(node)?;
    Some(Arrow {
        from: until.index(),
        to: node.index(),
        stroke: Stroke::Signal,
        label: format!("wip {limit}"),
    })
}
