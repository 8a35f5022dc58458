//! A pass over the file's events before the loader sees it.
//!
//! `serde_yaml` holds all events of a document before anything can count them, takes quadratic
//! time on deep brackets, drops tags, and mixes up anchors once a name is used twice. Such files
//! are refused here, in constant memory for each anchor.

use std::borrow::Cow;
use std::collections::HashSet;

use granit_parser::{Event, ScanError};

use super::events::{events, without_touching_comments};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::text::quoted;

pub const DEEPEST: usize = 64;
/// Every key of every node, and every edge, with room to spare.
pub const MOST_VALUES: usize = 3_500_000;
const MOST_KEYS: usize = 11 * limits::NODES;
/// Room for the items of templates.
const ALLOWANCE: usize = 2_000;
/// So little text can do the loader no harm, whatever it holds.
const HARMLESS_BYTES: usize = 1 << 16;

pub fn check(text: &str) -> Result<()> {
    let text = &*without_touching_comments(text);
    let mut tally = Tally::default();
    let mut checked_up_to = 0;
    for event in events(text) {
        let (event, span) = match event {
            Ok(found) => found,
            // The loader explains mistakes better, and forgives some.
            Err(_) if is_harmless(&text[checked_up_to..]) => return Ok(()),
            Err(error) => return Err(not_yaml(&error)),
        };
        if let Err(error) = tally.count(event) {
            let start = span.tag_start().unwrap_or(span.start);
            let offset = start.byte_offset().unwrap_or(checked_up_to);
            // Only brackets are slow to load when deep. Indented blocks may be as deep as they like.
            let rest = text.get(offset..).unwrap_or_default();
            if tally.open.len() > DEEPEST && !rest.starts_with(['[', '{']) && is_harmless(rest) {
                return Ok(());
            }
            return Err(error.at(Place::of_offset(text, offset)));
        }
        checked_up_to = span
            .end
            .byte_offset()
            .unwrap_or(checked_up_to)
            .min(text.len());
    }
    Ok(())
}

/// Whether the rest of a file, which could not be checked, is short and has no anchor or tag.
fn is_harmless(unseen: &str) -> bool {
    let has_mark = |word: &str| word.len() > 1 && word.starts_with(['&', '!']);
    unseen.len() <= HARMLESS_BYTES
        && !unseen
            .split([' ', '\t', '\n', '\r', '[', '{', ',', ':'])
            .any(has_mark)
}

fn not_yaml(error: &ScanError) -> Error {
    let cause = error.info();
    let explained = if cause.contains("limit") {
        too_deep()
    } else {
        syntax_error(&cause)
    };
    explained.at(Place::LineColumn(
        error.marker().line(),
        error.marker().col() + 1,
    ))
}

pub fn syntax_error(cause: &str) -> Error {
    let remedy =
        "check the indentation and brackets up to here; put text that has `: ` or `#` in quotes";
    Error::new(format!("this is not valid YAML: {cause}"), remedy)
}

fn too_deep() -> Error {
    Error::new(
        "brackets are nested past the limit of 64",
        "close each `[` and `{`; a model needs five levels at most",
    )
}

/// A list or a map that has not ended yet.
struct Open {
    is_map: bool,
    /// Keys and values alike.
    children: usize,
}

/// What has been seen of a file so far.
#[derive(Default)]
struct Tally<'t> {
    open: Vec<Open>,
    /// Whether the last top-level key was `nodes`.
    is_in_nodes: bool,
    /// The events that the loader would hold. A list, a map and an anchor count for two.
    values: usize,
    keys: usize,
    list_items: usize,
    anchor_names: HashSet<Cow<'t, str>>,
}

impl<'t> Tally<'t> {
    fn count(&mut self, event: Event<'t>) -> Result<()> {
        if let Some(tag) = event.tag().filter(|tag| !tag.is_yaml_core_schema()) {
            let cause = format!(
                "the tag {} means nothing in a model file",
                quoted(&tag.original())
            );
            return Err(Error::new(
                cause,
                "remove it; a unit follows its number, as in `90 s`",
            ));
        }
        match event {
            Event::Scalar { value, .. } => {
                let is_top_level_key =
                    matches!(self.open[..], [Open { is_map: true, children }] if children % 2 == 0);
                if is_top_level_key {
                    self.is_in_nodes = value.trim().eq_ignore_ascii_case("nodes");
                }
                self.child(1)
            }
            Event::Alias { .. } | Event::UnresolvedAlias { .. } => self.child(1),
            Event::SequenceStart { .. } => self.begin(false),
            Event::MappingStart { .. } => self.begin(true),
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                self.open.pop();
                Ok(())
            }
            Event::Anchor { name, .. } => self.anchor(name),
            Event::DocumentStart { .. } => self.child(2),
            _ => Ok(()),
        }
    }

    fn begin(&mut self, is_map: bool) -> Result<()> {
        self.child(2)?;
        self.open.push(Open {
            is_map,
            children: 0,
        });
        if self.open.len() > DEEPEST {
            Err(too_deep())
        } else {
            Ok(())
        }
    }

    /// Counts one more key, value or item of the innermost open list or map.
    fn child(&mut self, events: usize) -> Result<()> {
        self.values += events;
        let is_node = self.is_in_nodes && self.open.len() == 2;
        if let Some(parent) = self.open.last_mut() {
            parent.children += 1;
            self.keys += usize::from(parent.is_map && parent.children % 2 == 1);
            self.list_items += usize::from(!parent.is_map);
            if is_node && parent.children > 2 * limits::NODES {
                return Err(limits::too_many_nodes());
            }
        }
        if self.list_items > limits::EDGES + ALLOWANCE {
            Err(limits::too_many_edges())
        } else if self.values > MOST_VALUES || self.keys > MOST_KEYS {
            let cause = "the file is over the limit of 1,100,000 keys or 3,500,000 items in all";
            Err(Error::new(cause, "split the line into smaller models"))
        } else {
            Ok(())
        }
    }

    fn anchor(&mut self, name: Cow<'t, str>) -> Result<()> {
        self.values += 2;
        let Some(name) = self.anchor_names.replace(name) else {
            return Ok(());
        };
        let cause = format!(
            "the anchor {} is defined twice",
            quoted(&format!("&{name}"))
        );
        Err(Error::new(cause, "give each anchor its own name"))
    }
}
