//! A model as a Graphviz or Mermaid diagram. Names appear only inside escaped labels.

use crate::model::{Kind, Model, NodeId};
use crate::text::printable;

pub fn dot(model: &Model) -> String {
    let escaped = |line: &str| {
        printable(line)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    let mut text = String::from("digraph line {\n  rankdir=LR;\n");
    for node in model.nodes() {
        let label = label(model, node)
            .iter()
            .map(|line| escaped(line))
            .collect::<Vec<_>>()
            .join("\\n");
        let shape = if model.rule(node).kind.takes_time() {
            "box"
        } else {
            "ellipse"
        };
        text += &format!("  n{} [shape={shape}, label=\"{label}\"];\n", node.index());
    }
    for (from, to, label) in edges(model) {
        text += &format!(
            "  n{from} -> n{to}{};\n",
            label
                .map(|label| format!(" [label=\"{label}\"]"))
                .unwrap_or_default()
        );
    }
    for (from, to, limit) in caps(model) {
        text += &format!(
            "  n{from} -> n{to} [style=dashed, constraint=false, label=\"wip {limit}\"];\n"
        );
    }
    text + "}\n"
}

pub fn mermaid(model: &Model) -> String {
    let escaped = |line: &str| -> String {
        let is_plain = |c: char| !c.is_ascii_punctuation() || matches!(c, '.' | ',' | '/' | '-');
        printable(line)
            .chars()
            .map(|c| match c {
                c if is_plain(c) => c.to_string(),
                // Icons and maths are looked for after entities are decoded. A word joiner breaks their marks.
                ':' | '$' => format!("#{};#8288;", u32::from(c)),
                c => format!("#{};", u32::from(c)),
            })
            .collect()
    };
    let mut text = String::from("flowchart LR\n");
    for node in model.nodes() {
        let label = label(model, node)
            .iter()
            .map(|line| escaped(line))
            .collect::<Vec<_>>()
            .join("<br>");
        let (open, close) = if model.rule(node).kind.takes_time() {
            ("[", "]")
        } else {
            ("([", "])")
        };
        text += &format!("  n{}{open}\"{label}\"{close}\n", node.index());
    }
    for (from, to, label) in edges(model) {
        text += &format!(
            "  n{from} -->{} n{to}\n",
            label.map(|label| format!("|{label}|")).unwrap_or_default()
        );
    }
    for (from, to, limit) in caps(model) {
        text += &format!("  n{from} -.->|wip {limit}| n{to}\n");
    }
    text
}

fn label(model: &Model, node: NodeId) -> Vec<String> {
    let rule = model.rule(node);
    let pace = rule
        .pace
        .map(|pace| format!("every {} from {}", pace.every, pace.start));
    [
        model.name(node).to_owned(),
        model.behaviour(node).summary(|time| time.to_string()),
    ]
    .into_iter()
    .chain(pace)
    .collect()
}

/// Each edge, with its lane where the order of inputs matters, its buffer and its stock.
fn edges(model: &Model) -> impl Iterator<Item = (usize, usize, Option<String>)> + '_ {
    model.all_inlets().map(|inlet| {
        let places = model.behaviour(inlet.node).places(inlet.position);
        let words = [
            (model.rule(inlet.node).kind == Kind::Put).then(|| inlet.position.to_string()),
            places.buffer.map(|buffer| format!("buffer {buffer}")),
            (places.stock > 0).then(|| format!("stock {}", places.stock)),
        ];
        let label = words
            .into_iter()
            .flatten()
            .reduce(|a, b| format!("{a}, {b}"));
        (model.producer(inlet).index(), inlet.node.index(), label)
    })
}

/// Each cap, from the node that lifts it.
fn caps(model: &Model) -> impl Iterator<Item = (usize, usize, u32)> + '_ {
    model.nodes().filter_map(|node| {
        model
            .cap(node)
            .map(|(until, limit)| (until.index(), node.index(), limit))
    })
}
