//! Notes and warnings about a model that several commands give.

use super::files::Source;
use crate::analysis::Watch;
use crate::evaluate;
use crate::model::{Family, Model, NodeId, NodeType};
use crate::report::advise::{overtaking_hint, standard_stock_hint};
use crate::text::{listed, quoted};

/// A source with exponential times is nearly always meant as arrivals. As an operation, the gap between two arrivals
/// counts as work and as lead time.
pub fn hint_at_arrivals(source: &Source) {
    let model = &source.model;
    if let Some(node) = model.nodes().find(|&node| looks_like_arrivals(model, node)) {
        source.note(&format!(
            "node {} counts as a machine, so its time is part of the lead time; \
             if it stands for orders or parts from outside, write `type: arrivals` and `every` in place of `time`",
            quoted(model.name(node))
        ));
    }
}

fn looks_like_arrivals(model: &Model, node: NodeId) -> bool {
    let behaviour = model.behaviour(node);
    let is_source = model.inputs(node).is_empty()
        && model.senders(node).is_empty()
        && node != model.final_node();
    let is_exponential = behaviour
        .chance()
        .time
        .as_ref()
        .is_some_and(|time| time.family == Family::Exponential);
    // Arrivals cannot have several machines or a cap, so a node with these is meant as a machine.
    let is_surely_a_machine = behaviour.rule.kind.machines() > 1 || model.cap(node).is_some();
    is_source && is_exponential && behaviour.node_type() == NodeType::Op && !is_surely_a_machine
}

pub fn stuck_operations(source: &Source, stuck: &[NodeId]) {
    if !stuck.is_empty() {
        let names = listed(stuck.iter().map(|&node| quoted(source.model.name(node))));
        source.warn(&format!(
            "a part of the plant is in deadlock, and stays blocked for ever at {names}; the figures are those of the rest"
        ));
    }
}

/// Tells of what is easily left out of a model and then costs output, with the interval both ways.
pub fn remedies(source: &Source) {
    for hint in remedy_hints(&source.model) {
        source.note(&hint);
    }
}

fn remedy_hints(model: &Model) -> Vec<String> {
    let watch = Watch::default();
    let mut hints = Vec::new();
    hints.extend(evaluate::overtaking(model, &watch).map(|remedy| overtaking_hint(model, &remedy)));
    hints.extend(
        evaluate::standard_stock(model, &watch).map(|remedy| standard_stock_hint(model, &remedy)),
    );
    hints
}
