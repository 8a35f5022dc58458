//! The shapes and arrows that every model has: its nodes, their inputs and their limits on work in
//! progress.

use super::drawing::{Arrow, Drawing, Outline, Shape, Stroke};
use crate::model::{Inlet, Kind, Model, NodeId, NodeType, Places};

pub fn draw(model: &Model) -> Drawing {
    let shapes = model.nodes().map(|node| node_shape(model, node)).collect();
    let mut arrows: Vec<Arrow> = model
        .all_inlets()
        .map(|inlet| input_arrow(model, inlet))
        .collect();
    arrows.extend(model.nodes().filter_map(|node| wip_arrow(model, node)));
    Drawing { shapes, arrows }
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
    let outline = if model.behaviour(node).node_type() == NodeType::Arrivals {
        Outline::Arrivals
    } else if rule.kind.takes_time() {
        Outline::Timed
    } else {
        Outline::Trigger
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
    facts.extend(queue_facts(places));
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

/// What limits a queue and what stands in it at the start, as far as the model says.
pub fn queue_facts(places: Places) -> Vec<String> {
    let mut facts = Vec::new();
    if let Some(buffer) = places.buffer {
        facts.push(format!("buffer {buffer}"));
    }
    if places.stock > 0 {
        facts.push(format!("stock {}", places.stock));
    }
    facts
}
