//! A diagram in DOT, the language of Graphviz.

use super::drawing::{Arrow, Drawing, Outline, Shape, Stroke};
use crate::text::printable;

pub fn text(drawing: &Drawing) -> String {
    let mut text = String::from("digraph line {\n  rankdir=LR;\n");
    for (index, shape) in drawing.shapes.iter().enumerate() {
        text += &shape_line(index, shape);
    }
    for arrow in &drawing.arrows {
        text += &arrow_line(arrow);
    }
    text + "}\n"
}

fn shape_line(index: usize, shape: &Shape) -> String {
    let outline = match shape.outline {
        Outline::Timed => "box",
        Outline::Trigger => "ellipse",
        Outline::Arrivals => "note",
        Outline::People => "hexagon",
        Outline::Machines => "box3d",
    };
    let lines: Vec<String> = shape.lines.iter().map(|line| escaped(line)).collect();
    let label = lines.join("\\n");
    format!("  n{index} [shape={outline}, label=\"{label}\"];\n")
}

fn arrow_line(arrow: &Arrow) -> String {
    let mut attributes = Vec::new();
    match arrow.stroke {
        Stroke::Flow => {}
        // An arrow that points back must not change the order of the nodes from left to right.
        Stroke::Signal => attributes.push("style=dashed, constraint=false".to_owned()),
        Stroke::Service => attributes.push("style=dotted, arrowhead=none".to_owned()),
    }
    if !arrow.label.is_empty() {
        attributes.push(format!("label=\"{}\"", escaped(&arrow.label)));
    }
    let edge = format!("n{} -> n{}", arrow.from, arrow.to);
    if attributes.is_empty() {
        format!("  {edge};\n")
    } else {
        format!("  {edge} [{}];\n", attributes.join(", "))
    }
}

/// Inside quotes, Graphviz gives a meaning to backslashes and to HTML entities.
fn escaped(text: &str) -> String {
    printable(text)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
