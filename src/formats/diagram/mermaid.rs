//! A diagram in Mermaid, the language that many wikis draw.

use super::drawing::{Arrow, Drawing, Outline, Shape, Stroke};
use crate::model::Model;
use crate::text::printable;

/// Mermaid's default `maxEdges`. A diagram cannot raise it; only the page that shows it can.
const MOST_EDGES: usize = 500;
/// Mermaid's default `maxTextSize`, of which the same is true.
const MOST_CHARACTERS: usize = 50_000;
/// An invisible character that keeps its two neighbours from being read as one mark.
const WORD_JOINER: char = '\u{2060}';

pub fn mermaid(model: &Model) -> String {
    flowchart(&Drawing::of(model))
}

/// A warning for the user, if Mermaid will refuse the diagram as too large.
pub fn mermaid_warning(model: &Model) -> Option<String> {
    let drawing = Drawing::of(model);
    let edges = drawing.arrows.len();
    let characters = flowchart(&drawing).encode_utf16().count();
    let excess = if edges > MOST_EDGES {
        format!("{edges} edges, and Mermaid stops at {MOST_EDGES} unless `maxEdges` is raised")
    } else if characters > MOST_CHARACTERS {
        format!(
            "{characters} characters, and Mermaid stops at {MOST_CHARACTERS} \
             unless `maxTextSize` is raised"
        )
    } else {
        return None;
    };
    Some(format!(
        "the diagram has {excess}; --format dot has no such limit"
    ))
}

fn flowchart(drawing: &Drawing) -> String {
    let mut text = String::from("flowchart LR\n");
    for (index, shape) in drawing.shapes.iter().enumerate() {
        text += &shape_line(index, shape);
    }
    for arrow in &drawing.arrows {
        text += &arrow_line(arrow);
    }
    text
}

fn shape_line(index: usize, shape: &Shape) -> String {
    let lines: Vec<String> = shape.lines.iter().map(|line| escaped(line)).collect();
    let label = lines.join("<br>");
    match shape.outline {
        Outline::Box => format!("  n{index}[\"{label}\"]\n"),
        Outline::Rounded => format!("  n{index}([\"{label}\"])\n"),
    }
}

fn arrow_line(arrow: &Arrow) -> String {
    let mut link = match arrow.stroke {
        Stroke::Flow => "-->".to_owned(),
        Stroke::Signal => "-.->".to_owned(),
    };
    if !arrow.label.is_empty() {
        link += &format!("|{}|", escaped(&arrow.label));
    }
    format!("  n{} {link} n{}\n", arrow.from, arrow.to)
}

/// Mermaid reads a label as Markdown, and then as HTML. Every character that either could take for
/// markup is written as an entity, such as `#42;` for `*`.
fn escaped(text: &str) -> String {
    let text = printable(text);
    let block_mark = block_mark_offset(&text);
    let mut escaped = String::new();
    for (offset, c) in text.char_indices() {
        let is_markup = match c {
            _ if block_mark == Some(offset) => true,
            '.' => ends_with_www(&text[..offset]),
            ',' | '/' | '-' => false,
            _ => c.is_ascii_punctuation(),
        };
        if is_markup {
            escaped += &entity(c);
        } else {
            escaped.push(c);
        }
        // Icons (`fa:`) and mathematics (`$$`) are looked for even after entities are decoded.
        if matches!(c, ':' | '$') {
            escaped += &entity(WORD_JOINER);
        }
    }
    escaped
}

fn entity(c: char) -> String {
    format!("#{};", u32::from(c))
}

/// Where a text has a mark that is harmless elsewhere, but at the start makes it a list or a block
/// of code in Markdown: a dash, a space, or the point in `1. Cut`.
fn block_mark_offset(text: &str) -> Option<usize> {
    if text.starts_with(['-', ' ']) {
        return Some(0);
    }
    let after_number = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = text.len() - after_number.len();
    let is_list_item = digits > 0 && (after_number == "." || after_number.starts_with(". "));
    is_list_item.then_some(digits)
}

/// Markdown makes a link of a word that starts with `www.`.
fn ends_with_www(text: &str) -> bool {
    let last_three = text.as_bytes().last_chunk::<3>();
    last_three.is_some_and(|bytes| bytes.eq_ignore_ascii_case(b"www"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::yaml;

    fn chain(edges: usize, name_prefix: &str) -> Model {
        let mut text = format!("nodes:\n  {name_prefix}0: {{time: 1}}\n");
        for before in 0..edges {
            let own = before + 1;
            text += &format!("  {name_prefix}{own}: {{time: 1, after: {name_prefix}{before}}}\n");
        }
        yaml::read(&text).unwrap()
    }

    #[test]
    fn a_diagram_that_mermaid_will_refuse_gets_a_warning() {
        assert_eq!(mermaid_warning(&chain(500, "n")), None);
        let warning = mermaid_warning(&chain(501, "n")).unwrap();
        assert!(warning.contains("501 edges, and Mermaid stops at 500"));
        let warning = mermaid_warning(&chain(400, &"n".repeat(120))).unwrap();
        assert!(warning.contains("characters, and Mermaid stops at 50000"));
    }
}
