//! Which parts of a file hold templates. The file is parsed only as far as an answer needs.

use std::ops::Range;

use granit_parser::{Event, Parser, StrInput};

use super::guard::events;

#[derive(Clone, Copy)]
struct Anchor {
    offset: usize,
    is_used: bool,
}

pub struct Anchors<'t> {
    unread: Parser<'t, StrInput<'t>>,
    /// In order.
    found: Vec<Anchor>,
}

impl<'t> Anchors<'t> {
    pub fn of(text: &'t str) -> Self {
        Self {
            unread: events(text),
            found: Vec::new(),
        }
    }

    pub fn any_within(&mut self, range: Range<usize>, must_be_used: bool) -> bool {
        let fits =
            |anchor: Anchor| range.contains(&anchor.offset) && (anchor.is_used || !must_be_used);
        let known = &self.found[self.found.partition_point(|it| it.offset < range.start)..];
        known
            .iter()
            .copied()
            .take_while(|it| it.offset < range.end)
            .any(fits)
            || std::iter::from_fn(|| self.next_mentioned()).any(fits)
    }

    /// The next anchor that is defined or used.
    fn next_mentioned(&mut self) -> Option<Anchor> {
        self.unread
            .by_ref()
            .map_while(Result::ok)
            .find_map(|(event, span)| match event {
                Event::Anchor { .. } => {
                    self.found.push(Anchor {
                        offset: span.start.byte_offset().unwrap_or_default(),
                        is_used: false,
                    });
                    self.found.last().copied()
                }
                Event::Alias { anchor_id, .. } => {
                    let anchor = self.found.get_mut(anchor_id.wrapping_sub(1))?;
                    anchor.is_used = true;
                    Some(*anchor)
                }
                _ => None,
            })
    }
}
