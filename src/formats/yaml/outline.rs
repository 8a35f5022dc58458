//! Where each key and value stands in a file.

use std::ops::Range;

use granit_parser::{Event, ScalarStyle, Span, StructureStyle};

use super::guard::{DEEPEST, events};

/// A value as it is written. Aliases are not followed.
pub struct Located {
    /// Without an anchor before it or blanks after it. Empty, just past the colon, where there is no value.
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
        self.key.trim().eq_ignore_ascii_case(name)
    }
}

impl Located {
    /// The first document that is a map, unless it is nested too deeply.
    pub fn of_file(text: &str) -> Option<Self> {
        let mut events = events(text)
            .map_while(Result::ok)
            .filter(|(event, _)| !matches!(event, Event::Anchor { .. }));
        let first = events.find(|(event, _)| matches!(event, Event::MappingStart { .. }))?;
        Self::read(text, first, &mut events, DEEPEST)
    }

    fn read<'t>(
        text: &str,
        (event, span): (Event<'t>, Span),
        events: &mut impl Iterator<Item = (Event<'t>, Span)>,
        levels_left: usize,
    ) -> Option<Self> {
        let own = span.byte_range()?;
        let (is_map, style) = match event {
            Event::Scalar { value, style, .. } => {
                let source = text.get(own.clone())?.trim_end();
                let is_absent = matches!(style, ScalarStyle::Plain { .. })
                    && matches!(&*value, "" | "~")
                    && source != "~";
                let len = if is_absent { 0 } else { source.len() };
                return Some(Self {
                    range: own.start..own.start + len,
                    shape: Shape::Scalar(value.into_owned()),
                });
            }
            Event::MappingStart { style, .. } => (true, style),
            Event::SequenceStart { style, .. } => (false, style),
            _ => {
                return Some(Self {
                    range: own,
                    shape: Shape::Alias,
                });
            }
        };
        let mut children: Vec<Self> = Vec::new();
        let closing = loop {
            let mut child = match events.next()? {
                (Event::MappingEnd { .. } | Event::SequenceEnd { .. }, span) => {
                    break span.byte_range()?;
                }
                next => Self::read(text, next, events, levels_left.checked_sub(1)?)?,
            };
            if let Some(key) = children
                .last()
                .filter(|_| is_map && children.len() % 2 == 1 && child.range.is_empty())
            {
                // Inside braces, a key may stand alone.
                let rest = &text[key.range.end..];
                let past_colon = rest
                    .trim_start()
                    .strip_prefix(':')
                    .map_or(key.range.end, |after| text.len() - after.len());
                child.range = past_colon..past_colon;
            }
            children.push(child);
        };
        let in_braces = style == StructureStyle::Flow;
        let end = if in_braces {
            closing.start + 1
        } else {
            children.last()?.range.end
        };
        let shape = if is_map {
            Shape::Map {
                entries: paired(children),
                in_braces,
            }
        } else {
            Shape::List(children)
        };
        Some(Self {
            range: own.start..end,
            shape,
        })
    }

    /// None, unless it is a map.
    pub fn entries(&self) -> &[Entry] {
        if let Shape::Map { entries, .. } = &self.shape {
            entries
        } else {
            &[]
        }
    }

    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.entries().iter().find(|entry| entry.is(name))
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
}

fn paired(children: Vec<Located>) -> Vec<Entry> {
    let mut children = children.into_iter();
    let entry = || {
        let (Located { range, shape }, value) = children.next().zip(children.next())?;
        Some(Entry {
            key: if let Shape::Scalar(key) = shape {
                key
            } else {
                String::new()
            },
            key_range: range,
            value,
        })
    };
    std::iter::from_fn(entry).collect()
}
