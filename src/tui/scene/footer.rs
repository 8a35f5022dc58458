//! The bottom line: the keys that work now, or a prompt.

use ratatui::text::{Line, Span};

use super::text_box;
use crate::text::{clipped, width};
use crate::tui::app::dialog::{ADDITIONS, Mode, Prompt, Purpose};
use crate::tui::app::keys::{self, Hint};
use crate::tui::app::state::State;
use crate::tui::look::{FAINT, PLAIN, STRONG_ACCENT};

/// Some keys, and a word for what they do.
type KeysAndWord = (&'static str, &'static str);

/// The most columns of a node's name in a prompt, so that there is room to type.
const LONGEST_NAME: usize = 14;

const SELECT: KeysAndWord = ("j/k", "select");
const ARROWS: KeysAndWord = ("↑/↓", "select");
const FILTER: KeysAndWord = ("type", "filter");
const CLOSE: KeysAndWord = ("Esc", "close");
const CANCEL: KeysAndWord = ("Esc", "cancel");

pub fn line(state: &State, columns: u16) -> Line<'static> {
    match &state.mode {
        Mode::Normal => hints(&main_hints(state, columns.into())),
        Mode::Prompt(prompt) => prompt_line(state, prompt, columns.into()),
        Mode::Ask(question) => hints(question.answers()),
        Mode::Help { search: None, .. } => {
            hints(&[("/", "search"), ("any other key", "next page"), CLOSE])
        }
        Mode::Help { .. } => hints(&[("type", "search"), ("Enter", "next page"), CLOSE]),
        Mode::Palette(_) => hints(&[FILTER, ARROWS, ("Enter", "run"), CLOSE]),
        Mode::Changes(_) => hints(&[SELECT, ("Enter", "undo"), CLOSE]),
        Mode::Models(_) => hints(&[FILTER, ARROWS, ("Enter", "open"), CLOSE]),
        Mode::Advice { .. } => hints(&[SELECT, ("Enter", "make the change"), CLOSE]),
        Mode::Columns { .. } => hints(&[SELECT, ("←/→", "role"), ("Enter", "read again"), CLOSE]),
        Mode::Grouping(_) => hints(&[CANCEL]),
        Mode::Edit(_) => hints(&[
            ("Tab or ↑/↓", "next value"),
            ("PgDn", "next section"),
            ("Enter", "apply"),
            CANCEL,
        ]),
    }
}

fn hints(hints: &[KeysAndWord]) -> Line<'static> {
    let mut line = Line::default();
    for (keys, word) in hints {
        line.push_span(Span::styled(format!(" {keys}"), STRONG_ACCENT));
        line.push_span(Span::styled(format!(" {word} "), PLAIN));
    }
    line
}

/// The most useful hints that fit, in the order of the table of bindings.
fn main_hints(state: &State, columns: usize) -> Vec<KeysAndWord> {
    let mut hints: Vec<Hint> = keys::bindings().filter_map(|it| it.hint).collect();
    // While there is something to save, the key for that is among the last hints to be left out.
    for hint in &mut hints {
        if hint.word == "save" && state.document().is_unsaved() {
            hint.rank = 1;
        }
    }
    // The space after the last word may fall off the end.
    while total_width(&hints) > columns + 1
        && let Some(least_useful) = (0..hints.len()).max_by_key(|&index| hints[index].rank)
    {
        hints.remove(least_useful);
    }
    hints.iter().map(|hint| (hint.keys, hint.word)).collect()
}

fn total_width(hints: &[Hint]) -> usize {
    const SPACES: usize = 3;
    let widths = hints.iter().map(|it| width(it.keys) + width(it.word));
    widths.sum::<usize>() + SPACES * hints.len()
}

fn prompt_line(state: &State, prompt: &Prompt, columns: usize) -> Line<'static> {
    let label = format!(" {}: ", label(state, prompt.purpose));
    let room = columns.saturating_sub(width(&label));
    let mut spans = vec![Span::styled(label, STRONG_ACCENT)];
    spans.extend(text_box::with_cursor(&prompt.text, room));
    if let Purpose::Insert(addition) = prompt.purpose
        && prompt.text.value().is_empty()
    {
        let hint = format!("like {}   Tab: another kind", ADDITIONS[addition].example);
        spans.push(Span::styled(hint, FAINT));
    }
    Line::from(spans)
}

fn label(state: &State, purpose: Purpose) -> String {
    let fixed = match purpose {
        Purpose::GoTo => "Go to cycle",
        Purpose::Find { .. } => "Find node (Tab for the next)",
        Purpose::SaveAs if state.variant.is_linearized => "Save the linearized line as",
        Purpose::SaveAs => "Save as",
        Purpose::Stations { by_count: false } => "Stations for a takt of (Tab: a count)",
        Purpose::Stations { by_count: true } => "Number of stations (Tab: a takt)",
        Purpose::Insert(addition) => {
            let selected = clipped(selected_name(state).unwrap_or_default(), LONGEST_NAME);
            return format!("Add {} {selected}", ADDITIONS[addition].what);
        }
    };
    fixed.to_owned()
}

fn selected_name(state: &State) -> Option<&str> {
    Some(state.model()?.name(state.selection()?))
}
