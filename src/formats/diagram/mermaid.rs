//! A diagram in Mermaid, the language that many wikis draw.

use super::drawing::{Arrow, Drawing, Outline, Shape, Stroke};
use crate::text::printable;

/// Mermaid's default `maxEdges`. A diagram cannot raise it; only the page that shows it can.
const MOST_EDGES: usize = 500;
/// Mermaid's default `maxTextSize`, of which the same is true.
const MOST_CHARACTERS: usize = 50_000;
/// An invisible character that keeps its two neighbours from being read as one mark.
const WORD_JOINER: char = '\u{2060}';

/// A warning for the user, if Mermaid will refuse the diagram as too large.
pub fn size_warning(drawing: &Drawing) -> Option<String> {
    let edges = drawing.arrows.len();
    let characters = text(drawing).encode_utf16().count();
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

pub fn text(drawing: &Drawing) -> String {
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
    let label = label(&shape.lines);
    match shape.outline {
        Outline::Timed => format!("  n{index}[\"{label}\"]\n"),
        Outline::Trigger => format!("  n{index}([\"{label}\"])\n"),
        Outline::Arrivals => format!("  n{index}[/\"{label}\"/]\n"),
        Outline::People => format!("  n{index}{{{{\"{label}\"}}}}\n"),
        Outline::Machines => format!("  n{index}[[\"{label}\"]]\n"),
    }
}

fn arrow_line(arrow: &Arrow) -> String {
    let mut link = match arrow.stroke {
        Stroke::Flow => "-->".to_owned(),
        Stroke::Signal => "-.->".to_owned(),
        Stroke::Service => "-.-".to_owned(),
    };
    if !arrow.label.is_empty() {
        let label = label(std::slice::from_ref(&arrow.label));
        let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, ' ' | ',');
        if label.chars().all(is_plain) {
            link += &format!("|{label}|");
        } else {
            link += &format!("|\"{label}\"|");
        }
    }
    format!("  n{} {link} n{}\n", arrow.from, arrow.to)
}

/// A label with these lines.
///
/// Some versions of Mermaid read every label as Markdown, and do so after they have decoded its
/// entities. Markdown leaves an HTML paragraph alone, so a label that it could change is put in one.
fn label(lines: &[String]) -> String {
    let escaped_lines: Vec<String> = lines.iter().map(|line| escaped(line)).collect();
    let label = escaped_lines.join("<br>");
    if could_be_markdown(&lines.join(" ")) {
        format!("<p>{label}</p>")
    } else {
        label
    }
}

fn could_be_markdown(text: &str) -> bool {
    let starts_with_mark = text.starts_with(|c: char| c == ' ' || c.is_ascii_punctuation());
    let after_number = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_numbered_item = after_number.starts_with(". ") || after_number.starts_with(") ");
    let has_inline_mark = text.contains(['*', '~', '`', '<', '\\']) || opens_with_underscore(text);
    let has_link = ["](", "@", "www."].iter().any(|mark| text.contains(mark));
    starts_with_mark || is_numbered_item || has_inline_mark || has_link
}

/// An underscore at the start of a word opens an emphasis. One inside a word, as in `done_2`, does not.
fn opens_with_underscore(text: &str) -> bool {
    text.match_indices('_')
        .any(|(offset, _)| !text[..offset].ends_with(char::is_alphanumeric))
}

/// Writes punctuation as entities, such as `#34;` for a quote, so that it is neither Mermaid's own
/// syntax nor HTML.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        if c.is_ascii_punctuation() && !matches!(c, '.' | ',' | '/' | '-') {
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
