//! Straightens a line with no buffers, loops, caps or patterns. No node holds up an earlier one there, so each
//! node's line follows from those of its inputs.

use smallvec::SmallVec;

use super::buffers::Buffers;
use super::{Line, Method, Straightened};
use crate::analysis::{Rates, own_interval};
use crate::error::Result;
use crate::model::{Edge, Kind, Model, NodeId, Rule};
use crate::time::{Exact, Overflow, Time};

struct Input {
    /// The producer's own line.
    line: Line,
    edge: Edge,
    /// That line as the consumer reads it.
    read: Line,
}

pub fn straighten(original: &Model, rates: &Rates, method: Method) -> Result<Straightened> {
    let mut model = original.clone();
    let mut lines = Vec::with_capacity(model.node_count());
    for node in original.nodes() {
        let (rule, line) =
            straighten_node(original, rates, method, node, &lines).map_err(original.blame(node))?;
        if rule != *original.rule(node) {
            model.set_rule(node, rule);
        }
        lines.push(line);
    }
    Ok(Straightened {
        method,
        buffers: Buffers::of_plain(&model, &lines)?,
        model,
        lines,
        hindrance: None,
    })
}

/// The new rule and the line of `node`, given the `lines` of all nodes before it.
fn straighten_node(
    model: &Model,
    rates: &Rates,
    method: Method,
    node: NodeId,
    lines: &[Line],
) -> Result<(Rule, Line), Overflow> {
    let mut rule = *model.rule(node);
    let mut inputs = SmallVec::<[Input; 2]>::new();
    for (producer, edge) in model.edges(node) {
        let line = lines[producer.index()];
        let read = line.along(edge)?;
        inputs.push(Input { line, edge, read });
    }

    // The paper lets a `put` run no faster than its slowest input, although it takes from several in turn.
    let is_paper_put = method == Method::Paper && rule.kind == Kind::Put;
    let interval_of = |input: &Input| {
        if is_paper_put {
            input.line.d
        } else {
            input.read.d
        }
    };
    let supplied_every = inputs.iter().map(interval_of).max().unwrap_or_default();
    if method == Method::Paper {
        rule.kind = slowed_after_set_up(rule.kind, supplied_every);
    }

    let d = if method == Method::Sync {
        rates.output_interval().over(rates.demand(node))?
    } else {
        let paced_every = rule.pace.map_or(Time::ZERO, |pace| pace.every);
        supplied_every
            .max(own_interval(&rule.kind)?)
            .max(paced_every)
    };

    let mut first_start = Time::ZERO;
    for input in &inputs {
        let mut needed_from = input.read.f0;
        // An input whose turn comes some cycles later can be that much later.
        if let Edge::Spread { offset, .. } = input.edge
            && !is_paper_put
        {
            needed_from = needed_from.minus(d.times(Exact::whole(offset))?)?;
        }
        first_start = first_start.max(needed_from);
    }
    let paced_start = rule.pace.map_or(Time::ZERO, |pace| pace.start);
    let f0 = first_start.plus(rule.kind.first())?.max(paced_start);

    let line = Line { f0, d };
    if !needs_no_pace(line, &rule, &inputs)? {
        rule.pace = Some(line.as_pace());
    }
    Ok((rule, line))
}

/// After a set-up, a quick machine would race to catch up. The paper slows it to the interval of its supply.
fn slowed_after_set_up(kind: Kind, supplied_every: Time) -> Kind {
    match kind {
        Kind::Op {
            time,
            first: Some(first),
            machines: 1,
        } if first > time && time < supplied_every => Kind::Op {
            time: supplied_every,
            first: Some(first.max(supplied_every)),
            machines: 1,
        },
        _ => kind,
    }
}

/// Whether a node with this rule and these inputs is never earlier than `line`. It is known never to be later.
fn needs_no_pace(line: Line, rule: &Rule, inputs: &[Input]) -> Result<bool, Overflow> {
    let is_held_by_own_time = match rule.kind {
        Kind::Op { time, machines, .. } => time == line.d && (machines == 1 || time.is_zero()),
        _ => false,
    };
    if is_held_by_own_time || rule.pace == Some(line.as_pace()) {
        return Ok(true);
    }

    let mut one_input_holds_every_cycle = false;
    let mut each_input_holds_its_turn = true;
    for &Input { edge, read, .. } in inputs {
        let mut first_turn = 0;
        let mut feeds_every_cycle = true;
        if let Edge::Spread { stride, offset } = edge {
            first_turn = offset;
            feeds_every_cycle = offset == 0 && (stride <= 1 || line.d.is_zero());
        }
        let is_just_in_time =
            read.d == line.d && read.f0.plus(rule.kind.time())? == line.finish(first_turn)?;
        one_input_holds_every_cycle |= is_just_in_time && feeds_every_cycle;
        each_input_holds_its_turn &= is_just_in_time;
    }
    Ok(one_input_holds_every_cycle || (rule.kind == Kind::Put && each_input_holds_its_turn))
}
