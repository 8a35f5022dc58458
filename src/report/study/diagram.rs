//! The diagram of a study: the model with its limit marked, or of a large model the part around that limit.

use std::collections::VecDeque;

use crate::formats::diagram::{self, Arrow, Drawing, Outline};
use crate::model::{Model, NameOf};

pub const MOST_SHAPES: usize = 50;
/// The last line in the label of a shape that limits the output.
pub const LIMIT_MARK: &str = "LIMIT";

/// The drawing, and a caption for it. `limit` names nodes and resources.
pub fn of(model: &Model, limit: &[String]) -> (Drawing, String) {
    let mut drawing = diagram::draw(model);
    // The shapes are those of the nodes, and then those of the resources.
    let names = model
        .names_of(NameOf::Node)
        .into_iter()
        .chain(model.names_of(NameOf::Resource));
    let limit: std::collections::HashSet<&str> = limit.iter().map(String::as_str).collect();
    let mut marked = Vec::new();
    for (index, (name, shape)) in names.zip(&mut drawing.shapes).enumerate() {
        if limit.contains(name) {
            shape.lines.push(LIMIT_MARK.to_owned());
            marked.push(index);
        }
    }

    let mut caption = "Items move along the solid arrows.".to_owned();
    if !marked.is_empty() {
        caption += " What sets the output is marked LIMIT.";
    }
    if drawing
        .shapes
        .iter()
        .any(|shape| matches!(shape.outline, Outline::People | Outline::Machines))
    {
        caption += " Dotted lines show where people and shared machines work.";
    }
    let total = drawing.shapes.len();
    if total > MOST_SHAPES {
        let centre = marked
            .first()
            .copied()
            .unwrap_or(model.final_node().index());
        drawing = part_around(drawing, centre);
        caption += &format!(
            " The model has {total} parts, and only the {} nearest to its limit are shown.",
            drawing.shapes.len()
        );
    }
    (drawing, caption)
}

/// The shapes that are the fewest arrows away from `centre`, and the arrows between them.
fn part_around(drawing: Drawing, centre: usize) -> Drawing {
    let mut neighbours = vec![Vec::new(); drawing.shapes.len()];
    for arrow in &drawing.arrows {
        neighbours[arrow.from].push(arrow.to);
        neighbours[arrow.to].push(arrow.from);
    }
    let mut is_kept = vec![false; drawing.shapes.len()];
    let mut kept = 0;
    let mut waiting = VecDeque::from([centre]);
    while kept < MOST_SHAPES
        && let Some(shape) = waiting.pop_front()
    {
        if !is_kept[shape] {
            is_kept[shape] = true;
            kept += 1;
            waiting.extend(&neighbours[shape]);
        }
    }

    let mut part = Drawing {
        shapes: Vec::new(),
        arrows: Vec::new(),
    };
    let mut new_index = vec![None; is_kept.len()];
    for (index, shape) in drawing.shapes.into_iter().enumerate() {
        if is_kept[index] {
            new_index[index] = Some(part.shapes.len());
            part.shapes.push(shape);
        }
    }
    for arrow in drawing.arrows {
        if let Some(from) = new_index[arrow.from]
            && let Some(to) = new_index[arrow.to]
        {
            part.arrows.push(Arrow { from, to, ..arrow });
        }
    }
    part
}
