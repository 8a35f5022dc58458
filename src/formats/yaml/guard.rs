//! A pass over the file's events before the loader sees it.
//!
//! `serde_yaml` holds all events of a document before anything can count them, takes quadratic
//! time on deep brackets, drops tags, and mixes up anchors once a name is used twice. Such files
//! are refused here, in constant memory for each anchor.

use std::borrow::Cow;
use std::collections::HashSet;
use std::panic::resume_unwind;
use std::thread;

use granit_parser::{Event, Parser, ScanError, Span, StrInput};

use crate::error::{Error, Place, Result};
use crate::limits;
use crate::text::quoted;

const DEEPEST: usize = 64;
/// Every key of every node, and every edge, with room to spare.
pub const MOST_VALUES: usize = 3_500_000;
const MOST_KEYS: usize = 11 * limits::NODES;
/// Room for the items of templates.
const ALLOWANCE: usize = 2_000;
/// So little text can do the loader no harm, whatever it holds.
const HARMLESS_BYTES: usize = 1 << 16;
const WORTH_A_THREAD: usize = 1 << 13;

/// Tabs on blank and comment lines mean nothing, but YAML refuses them. Offsets stay the same.
pub fn without_idle_tabs(text: &str) -> Cow<'_, str> {
    if !text.contains('\t') {
        return Cow::Borrowed(text);
    }
    let is_idle = |line: &str| line.trim_start().chars().next().is_none_or(|first| first == '#');
    text.split_inclusive('\n')
        .map(|line| if is_idle(line) { line.replace('\t', " ") } else { line.to_owned() })
        .collect()
}

pub fn events(text: &str) -> Parser<'_, StrInput<'_>> {
    let options = granit_parser::options! { emit_anchor_events: true, emit_unresolved_aliases: true };
    Parser::new_from_str_with_options(text, options)
}

pub struct Anchor {
    pub offset: usize,
    pub is_used: bool,
}

#[derive(Default)]
pub struct Seen {
    /// In order.
    pub anchors: Vec<Anchor>,
    /// Whether some number might lose digits, or gain a meaning, on its way through the loader's types.
    pub has_fragile_numbers: bool,
}

fn is_fragile(text: &str) -> bool {
    let is_short_decimal = text.len() <= 15 && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let is_number = || {
        text.parse::<f64>().is_ok()
            || text.starts_with(['.', '+', '-'])
            || matches!(text.as_bytes(), [b'0', b'x' | b'o' | b'b', ..])
    };
    !is_short_decimal && is_number()
}

/// Checks the text and, where that saves time and the loader is in no danger, runs `load` meanwhile.
pub fn beside<T>(text: &str, load: impl FnOnce() -> T) -> Result<(Seen, Option<T>)> {
    thread::scope(|scope| {
        let is_worth_it = text.len() >= WORTH_A_THREAD && is_light(text);
        match is_worth_it.then(|| thread::Builder::new().spawn_scoped(scope, || check(text))) {
            Some(Ok(checking)) => {
                let loaded = load();
                Ok((checking.join().unwrap_or_else(|panic| resume_unwind(panic))?, Some(loaded)))
            }
            _ => Ok((check(text)?, None)),
        }
    })
}

/// Whether the text has too few marks to hold many events, and its brackets are surely shallow.
fn is_light(text: &str) -> bool {
    let (mut marks, mut depth) = (0, 0usize);
    for byte in text.bytes() {
        match byte {
            b'[' | b'{' if depth == DEEPEST => return false,
            b'[' | b'{' => (marks, depth) = (marks + 1, depth + 1),
            b']' | b'}' => depth = depth.saturating_sub(1),
            // After these, a closing bracket may be mere text.
            b'"' | b'\'' | b'#' | b'!' if depth > 0 => return false,
            b',' | b':' | b'-' | b'?' => marks += 1,
            _ => {}
        }
    }
    marks <= MOST_VALUES / 4
}

pub fn check(text: &str) -> Result<Seen> {
    let (mut tally, mut passed) = (Tally::default(), 0);
    for event in events(text) {
        let (event, span) = match event {
            Ok(found) => found,
            // The loader explains mistakes better, and forgives some.
            Err(_) if is_harmless(&text[passed..]) => return Ok(Seen { has_fragile_numbers: true, ..tally.seen }),
            Err(error) => return Err(not_yaml(&error)),
        };
        let start = span.tag_start().unwrap_or(span.start).byte_offset().unwrap_or(passed);
        tally.count(event, span).map_err(|error| error.at(Place::of_offset(text, start)))?;
        passed = span.end.byte_offset().unwrap_or(passed).min(text.len());
    }
    Ok(tally.seen)
}

fn is_harmless(unseen: &str) -> bool {
    let has_mark = |word: &str| word.len() > 1 && word.starts_with(['&', '!']);
    unseen.len() <= HARMLESS_BYTES && !unseen.split([' ', '\t', '\n', '\r', '[', '{', ',', ':']).any(has_mark)
}

fn not_yaml(error: &ScanError) -> Error {
    let cause = error.info();
    let explained = if cause.contains("limit") { too_deep() } else { syntax_error(&cause) };
    explained.at(Place::LineColumn(error.marker().line(), error.marker().col() + 1))
}

pub fn syntax_error(cause: &str) -> Error {
    let remedy = "check the indentation and brackets up to here; put text that has `: ` or `#` in quotes";
    Error::new(format!("this is not valid YAML: {cause}"), remedy)
}

fn too_deep() -> Error {
    Error::new("brackets are nested past the limit of 64", "close each `[` and `{`; a model needs five levels at most")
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
    seen: Seen,
    anchor_names: HashSet<Cow<'t, str>>,
}

impl<'t> Tally<'t> {
    fn count(&mut self, event: Event<'t>, span: Span) -> Result<()> {
        if let Some(tag) = event.tag().filter(|tag| !tag.is_yaml_core_schema()) {
            let cause = format!("the tag {} means nothing in a model file", quoted(&tag.original()));
            return Err(Error::new(cause, "remove it; a unit follows its number, as in `90 s`"));
        }
        match event {
            Event::Scalar { value, .. } => {
                self.seen.has_fragile_numbers |= is_fragile(&value);
                if matches!(self.open[..], [Open { is_map: true, children }] if children % 2 == 0) {
                    self.is_in_nodes = value.trim().eq_ignore_ascii_case("nodes");
                }
                self.child(1)
            }
            Event::Alias { anchor_id, .. } => {
                self.seen
                    .anchors
                    .get_mut(anchor_id.wrapping_sub(1))
                    .into_iter()
                    .for_each(|anchor| anchor.is_used = true);
                self.child(1)
            }
            Event::UnresolvedAlias { .. } => self.child(1),
            Event::SequenceStart { .. } => self.begin(false),
            Event::MappingStart { .. } => self.begin(true),
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                self.open.pop();
                Ok(())
            }
            Event::Anchor { name, .. } => self.anchor(name, span),
            Event::DocumentStart { .. } => self.child(2),
            _ => Ok(()),
        }
    }

    fn begin(&mut self, is_map: bool) -> Result<()> {
        self.child(2)?;
        self.open.push(Open { is_map, children: 0 });
        if self.open.len() > DEEPEST { Err(too_deep()) } else { Ok(()) }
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

    fn anchor(&mut self, name: Cow<'t, str>, span: Span) -> Result<()> {
        self.values += 2;
        self.seen.anchors.push(Anchor { offset: span.start.byte_offset().unwrap_or_default(), is_used: false });
        let Some(name) = self.anchor_names.replace(name) else { return Ok(()) };
        let cause = format!("the anchor {} is defined twice", quoted(&format!("&{name}")));
        Err(Error::new(cause, "give each anchor its own name"))
    }
}
