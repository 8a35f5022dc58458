//! Which top-level keys are the user's own. Such a key may hold templates. Any other unknown key is an
//! error, since it may be a node that has lost its indent.

use std::ops::Range;

use granit_parser::Event;

use super::events::{events, offset_in, without_touching_comments};
use crate::model::{Keyed, Written};

/// The entries of `top` without the user's own.
pub fn without_users_keys<'t>(text: &str, top: Vec<Keyed<'t>>) -> Vec<Keyed<'t>> {
    let start_of = |(key, _): &Keyed| offset_in(text, key).unwrap_or(text.len());
    let ends: Vec<usize> = top
        .iter()
        .skip(1)
        .map(start_of)
        .chain([text.len()])
        .collect();
    // Finding the anchors means parsing the file again, which most files do not need.
    let mut anchors = None;
    let mut kept = Vec::new();
    for (entry, end) in top.into_iter().zip(ends) {
        let (key, value) = &entry;
        // `$schema` tells an editor where to find the JSON Schema.
        if key == "templates" || key == "$schema" || key.starts_with("x-") {
            continue;
        }
        if *value == Written::Skipped {
            let anchors = anchors.get_or_insert_with(|| anchors_of(text));
            let mut own = within(anchors, start_of(&entry)..end).iter();
            if own.any(|anchor| anchor.is_used || key == "defaults") {
                continue;
            }
        }
        kept.push(entry);
    }
    kept
}

struct Anchor {
    offset: usize,
    is_used: bool,
}

/// In the order of the file.
fn anchors_of(text: &str) -> Vec<Anchor> {
    let mut anchors: Vec<Anchor> = Vec::new();
    for (event, span) in events(&without_touching_comments(text)).map_while(Result::ok) {
        match event {
            Event::Anchor { .. } => anchors.push(Anchor {
                offset: span.start.byte_offset().unwrap_or_default(),
                is_used: false,
            }),
            // The parser numbers anchors from 1.
            Event::Alias { anchor_id, .. } => {
                if let Some(anchor) = anchors.get_mut(anchor_id.wrapping_sub(1)) {
                    anchor.is_used = true;
                }
            }
            _ => {}
        }
    }
    anchors
}

fn within(anchors: &[Anchor], range: Range<usize>) -> &[Anchor] {
    let first = anchors.partition_point(|anchor| anchor.offset < range.start);
    let end = anchors.partition_point(|anchor| anchor.offset < range.end);
    anchors.get(first..end).unwrap_or_default()
}
