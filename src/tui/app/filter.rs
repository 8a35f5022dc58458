//! A list that is narrowed down by typing.
//!
//! The letters must occur in an entry in their order, but need not be next to each other: `gnt` finds "Gantt chart".

use std::cmp::Reverse;

use crossterm::event::{KeyCode, KeyEvent};
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Matcher, Utf32Str};

use super::text_box::TextBox;

/// How many rows the page keys move.
const PAGE: isize = 10;

pub struct Filter {
    pub typed: TextBox,
    /// The text of each entry.
    entries: Vec<String>,
    /// The indices of the entries that fit what is typed, with the best first.
    pub matches: Vec<usize>,
    /// An index into `matches`.
    pub selected: usize,
}

impl Filter {
    pub fn new(entries: Vec<String>) -> Self {
        Self {
            typed: TextBox::offering(String::new()),
            matches: (0..entries.len()).collect(),
            entries,
            selected: 0,
        }
    }

    /// The index of the selected entry. `None` if nothing fits.
    pub fn chosen(&self) -> Option<usize> {
        self.matches.get(self.selected).copied()
    }

    /// The arrows and the page keys select, and any other key goes to the text.
    pub fn press(&mut self, key: KeyEvent) {
        match key.code {
            KeyCode::Up | KeyCode::BackTab => self.move_selection(-1),
            KeyCode::Down | KeyCode::Tab => self.move_selection(1),
            KeyCode::PageUp => self.move_selection(-PAGE),
            KeyCode::PageDown => self.move_selection(PAGE),
            _ => {
                let before = self.typed.value().to_owned();
                self.typed.type_key(key);
                if self.typed.value() != before {
                    self.matches = best_matches(&self.entries, self.typed.value());
                    self.selected = 0;
                }
            }
        }
    }

    pub fn move_selection(&mut self, rows: isize) {
        let last = self.matches.len().saturating_sub(1);
        self.selected = self.selected.saturating_add_signed(rows).min(last);
    }
}

/// Entries that fit equally well keep their order.
fn best_matches(entries: &[String], typed: &str) -> Vec<usize> {
    let pattern = Pattern::new(
        typed,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
    );
    let mut matcher = Matcher::default();
    let mut buffer = Vec::new();
    let mut scored = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        if let Some(score) = pattern.score(Utf32Str::new(entry, &mut buffer), &mut matcher) {
            scored.push((Reverse(score), index));
        }
    }
    scored.sort_unstable();
    scored.into_iter().map(|(_, index)| index).collect()
}
