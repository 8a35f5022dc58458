//! Uneven cycles on several machines finish in the order of their starts, unless the operation has `overtake`.

use crate::model::{Key, Model, NodeId, Value};

/// Whether `overtake: true` could change how the node runs.
pub fn is_held_in_order(model: &Model, node: NodeId) -> bool {
    let behaviour = model.behaviour(node);
    let flow = behaviour.flow();
    let is_uneven = !flow.times.is_empty() || flow.pause.is_some();
    let is_parallel = behaviour.rule.kind.machines() > 1 || behaviour.values().has(Key::At);
    is_uneven && is_parallel && behaviour.values().get(Key::Overtake) != Some(&Value::Flag(true))
}

pub fn with_overtaking(model: &Model, nodes: &[NodeId]) -> Model {
    let mut changed = model.clone();
    for &node in nodes {
        changed.change(node, |behaviour| {
            behaviour.with_values(|values| values.set(Key::Overtake, Value::Flag(true)))
        });
    }
    changed
}
