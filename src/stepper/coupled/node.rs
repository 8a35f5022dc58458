//! What the recurrences need to know about a node, looked up in the model once.

use crate::analysis::Analysis;
use crate::error::Result;
use crate::model::{Factors, Inlet, Kind, Model, NodeId, Pace};
use crate::time::{Cycle, Exact, Ticks};

/// The most trigger functions in a row that may be transparent. Each makes a look-up one call deeper.
const LONGEST_TRANSPARENT_ROW: u8 = 4;

pub struct Node {
    pub kind: Kind<Ticks>,
    pub pace: Option<Pace<Ticks>>,
    /// The copies of a `mul`, or the batch sizes of a `div`.
    pub factors: Factors,
    pub inputs: Vec<Input>,
    /// The buffers that it fills. Only a node that has one can be blocked.
    pub buffers: Vec<Buffer>,
    pub cap: Option<Cap>,
    /// Whether its cycles differ in length, by a list of times or a pause.
    pub has_pattern: bool,
    /// Its place in a row of transparent nodes, counted from 1. It is 0 for a node that keeps its own times.
    transparent_depth: u8,
}

pub struct Input {
    pub producer: NodeId,
    /// The items that wait there at time 0.
    pub stock: Cycle,
}

pub struct Buffer {
    pub inlet: Inlet,
    /// The places that are empty at time 0.
    pub free_places: Cycle,
}

/// The node's `wip`: it starts a cycle only while fewer than `limit` of its cycles are unfinished at `until`.
#[derive(Clone, Copy)]
pub struct Cap {
    pub until: NodeId,
    pub limit: Cycle,
    /// The node's cycles for one cycle of `until`.
    pub ratio: Exact,
}

impl Node {
    /// Every node, in the order of flow.
    pub fn all(analysis: &Analysis) -> Result<Vec<Self>> {
        let model = &analysis.model;
        let mut nodes = Vec::with_capacity(model.node_count());
        for (node, buffers) in model.nodes().zip(model.buffers_ahead()) {
            let rule = analysis.timing.rule(node);
            let only_passes_items_on = rule.pace.is_none()
                && buffers.is_empty()
                && matches!(
                    rule.kind,
                    Kind::Mul { .. } | Kind::Div { .. } | Kind::Get { .. }
                );
            let transparent_depth = if only_passes_items_on {
                transparent_depth(model, node, &nodes)
            } else {
                0
            };
            nodes.push(Self {
                kind: rule.kind,
                pace: rule.pace,
                factors: model.factors(node),
                inputs: model.inlets(node).map(|it| input(model, it)).collect(),
                buffers: buffers.into_iter().map(|it| buffer(model, it)).collect(),
                cap: cap(analysis, node)?,
                has_pattern: analysis.timing.pattern(node).is_some(),
                transparent_depth,
            });
        }
        Ok(nodes)
    }

    /// Whether it keeps no times of its own, because each is simply a finish of its input.
    /// A `mul` that makes a million copies then costs nothing.
    pub fn is_transparent(&self) -> bool {
        self.transparent_depth > 0
    }

    pub fn can_be_blocked(&self) -> bool {
        !self.buffers.is_empty()
    }
}

fn input(model: &Model, inlet: Inlet) -> Input {
    Input {
        producer: model.producer(inlet),
        stock: model.stock(inlet).into(),
    }
}

fn buffer(model: &Model, inlet: Inlet) -> Buffer {
    let places = Cycle::from(model.buffer(inlet).unwrap_or(0));
    Buffer {
        inlet,
        free_places: places - Cycle::from(model.stock(inlet)),
    }
}

fn cap(analysis: &Analysis, node: NodeId) -> Result<Option<Cap>> {
    let Some((until, limit)) = analysis.model.cap(node) else {
        return Ok(None);
    };
    let ratio = analysis
        .rates
        .demand(node)
        .over(analysis.rates.demand(until))
        .map_err(analysis.model.blame(node))?;
    Ok(Some(Cap {
        until,
        limit: limit.into(),
        ratio,
    }))
}

/// The depth of a node that only passes items on, or 0 if it must keep its times to end a long row of such nodes.
fn transparent_depth(model: &Model, node: NodeId, earlier: &[Node]) -> u8 {
    let Some(&input) = model.inputs(node).first() else {
        return 0;
    };
    let input_depth = match earlier.get(input.index()) {
        Some(input) => input.transparent_depth,
        // The input closes a loop, so its depth is not known yet. If it may be transparent, assume the worst.
        None if model.rule(input).kind.takes_time() => 0,
        None => LONGEST_TRANSPARENT_ROW,
    };
    if input_depth < LONGEST_TRANSPARENT_ROW {
        input_depth + 1
    } else {
        0
    }
}
