//! Where each key and value stands in a file.

use std::ops::Range;

use granit_parser::{Event, ScalarStyle, Span, StructureStyle};

use super::events::{events, without_idle_tabs, without_touching_comments};
use super::guard::DEEPEST;
use crate::model::{Written, is_same_key};

/// A value as it is written. Aliases are not followed.
pub struct Located {
    /// Without an anchor before it or blanks after it. Where there is no value, it is empty and just past the colon.
    pub range: Range<usize>,
    pub shape: Shape,
}

pub enum Shape {
    Scalar(String),
    Alias,
    List(Vec<Located>),
    Map {
        entries: Vec<Entry>,
        in_braces: bool,
    },
}

/// One `key: value` of a map.
pub struct Entry {
    pub key: String,
    pub key_range: Range<usize>,
    pub value: Located,
}

impl Entry {
    pub fn is(&self, name: &str) -> bool {
        is_same_key(&self.key, name)
    }
}

impl Located {
    /// The first document that is a map, unless it is nested too deeply.
    pub fn of_file(text: &str) -> Option<Self> {
        let text = without_idle_tabs(text);
        let text = without_touching_comments(&text);
        let events = events(&text).map_while(Result::ok);
        let mut events = events.filter(|(event, _)| !matches!(event, Event::Anchor { .. }));
        let first = events.find(|(event, _)| matches!(event, Event::MappingStart { .. }))?;
        Outliner {
            text: &text,
            events,
        }
        .value(first, DEEPEST)
    }

    /// The entries of a map. Any other value has none.
    pub fn entries(&self) -> &[Entry] {
        match &self.shape {
            Shape::Map { entries, .. } => entries,
            _ => &[],
        }
    }

    /// The position of a key among the entries. One in another case will do if there is no exact one.
    pub fn position(&self, name: &str) -> Option<usize> {
        let exact = self.entries().iter().position(|entry| entry.key == name);
        exact.or_else(|| self.entries().iter().position(|entry| entry.is(name)))
    }

    pub fn get(&self, name: &str) -> Option<&Entry> {
        Some(&self.entries()[self.position(name)?])
    }

    pub fn is_map(&self) -> bool {
        matches!(self.shape, Shape::Map { .. })
    }

    pub fn is_in_braces(&self) -> bool {
        matches!(
            self.shape,
            Shape::Map {
                in_braces: true,
                ..
            }
        )
    }

    /// The value without its place. An alias becomes a null.
    pub fn written(&self) -> Written<'static> {
        match &self.shape {
            Shape::Scalar(text) if !self.range.is_empty() => Written::scalar(text),
            Shape::Scalar(_) | Shape::Alias => Written::Null,
            Shape::List(items) => Written::List(items.iter().map(Self::written).collect()),
            Shape::Map { entries, .. } => {
                let entry = |entry: &Entry| (entry.key.clone().into(), entry.value.written());
                Written::Map(entries.iter().map(entry).collect())
            }
        }
    }
}

/// Takes the events of a file in order.
struct Outliner<'t, I> {
    text: &'t str,
    events: I,
}

impl<'t, I: Iterator<Item = (Event<'t>, Span)>> Outliner<'t, I> {
    /// The value that begins with this event.
    fn value(&mut self, (event, span): (Event<'t>, Span), levels_left: usize) -> Option<Located> {
        let range = span.byte_range()?;
        match event {
            Event::Scalar { value, style, .. } => {
                let source = self.text.get(range.clone())?.trim_end();
                // The parser makes up a `~` where there is no value.
                let is_absent = matches!(style, ScalarStyle::Plain { .. })
                    && matches!(&*value, "" | "~")
                    && source != "~";
                let length = if is_absent { 0 } else { source.len() };
                Some(Located {
                    range: range.start..range.start + length,
                    shape: Shape::Scalar(value.into_owned()),
                })
            }
            Event::SequenceStart { style, .. } => {
                let (items, closing) = self.children(levels_left)?;
                let end = match style {
                    StructureStyle::Flow => closing + 1,
                    _ => items.last()?.range.end,
                };
                Some(Located {
                    range: range.start..end,
                    shape: Shape::List(items),
                })
            }
            Event::MappingStart { style, .. } => {
                let (children, closing) = self.children(levels_left)?;
                let entries = self.paired(children);
                let in_braces = style == StructureStyle::Flow;
                let end = if in_braces {
                    closing + 1
                } else {
                    entries.last()?.value.range.end
                };
                Some(Located {
                    range: range.start..end,
                    shape: Shape::Map { entries, in_braces },
                })
            }
            _ => Some(Located {
                range,
                shape: Shape::Alias,
            }),
        }
    }

    /// All that an open list or map holds, and the offset at which it closes.
    fn children(&mut self, levels_left: usize) -> Option<(Vec<Located>, usize)> {
        let mut children = Vec::new();
        loop {
            match self.events.next()? {
                (Event::MappingEnd { .. } | Event::SequenceEnd { .. }, span) => {
                    return Some((children, span.byte_range()?.start));
                }
                next => children.push(self.value(next, levels_left.checked_sub(1)?)?),
            }
        }
    }

    /// The children of a map are keys and values in turn.
    fn paired(&self, children: Vec<Located>) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(children.len() / 2);
        let mut children = children.into_iter();
        while let Some((key, mut value)) = children.next().zip(children.next()) {
            if value.range.is_empty() {
                let past_colon = self.past_colon(key.range.end);
                value.range = past_colon..past_colon;
            }
            entries.push(Entry {
                key: match key.shape {
                    Shape::Scalar(text) => text,
                    _ => String::new(),
                },
                key_range: key.range,
                value,
            });
        }
        entries
    }

    /// Inside braces a key may have no value, and then this is just the end of the key.
    fn past_colon(&self, key_end: usize) -> usize {
        match self.text[key_end..].trim_start().strip_prefix(':') {
            Some(rest) => self.text.len() - rest.len(),
            None => key_end,
        }
    }
}
