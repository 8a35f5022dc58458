//! A pass over the file's events before the loader sees it, unless the survey shows that there is no need.
//!
//! `serde_yaml` holds all events of a document before anything can count them, takes quadratic
//! time on deep brackets, drops tags, and mixes up anchors once a name is used twice. Such files
//! are refused here, in constant memory for each anchor.

use std::borrow::Cow;
use std::collections::HashSet;

use granit_parser::{Event, Parser, ScanError, StrInput};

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

/// Tabs on blank and comment lines mean nothing, but YAML refuses them. Offsets stay the same.
pub fn without_idle_tabs(text: &str) -> Cow<'_, str> {
    if !text.contains('\t') {
        return Cow::Borrowed(text);
    }
    let is_idle = |line: &str| {
        line.trim_start()
            .chars()
            .next()
            .is_none_or(|first| first == '#')
    };
    text.split_inclusive('\n')
        .map(|line| {
            if is_idle(line) {
                line.replace('\t', " ")
            } else {
                line.to_owned()
            }
        })
        .collect()
}

pub fn events(text: &str) -> Parser<'_, StrInput<'_>> {
    let options =
        granit_parser::options! { emit_anchor_events: true, emit_unresolved_aliases: true };
    Parser::new_from_str_with_options(text, options)
}

pub fn check(text: &str) -> Result<()> {
    let (mut tally, mut passed) = (Tally::default(), 0);
    for event in events(text) {
        let (event, span) = match event {
            Ok(found) => found,
            // The loader explains mistakes better, and forgives some.
            Err(_) if is_harmless(&text[passed..]) => return Ok(()),
            Err(error) => return Err(not_yaml(&error)),
        };
        let start = span
            .tag_start()
            .unwrap_or(span.start)
            .byte_offset()
            .unwrap_or(passed);
        tally
            .count(event)
            .map_err(|error| error.at(Place::of_offset(text, start)))?;
        passed = span.end.byte_offset().unwrap_or(passed).min(text.len());
    }
    Ok(())
}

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

#[derive(Default)]
struct Tally<'t> {
    open: Vec<Open>,
    is_in_nodes: bool,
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
                if matches!(self.open[..], [Open { is_map: true, children }] if children % 2 == 0) {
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
