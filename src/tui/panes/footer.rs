//! The bottom line: the keys that work now, or a prompt.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::draw;
use crate::text::width;
use crate::tui::keys::BINDINGS;
use crate::tui::look::{ACCENT, PLAIN, STRONG};
use crate::tui::state::{Mode, Prompt, Purpose, Question, State};

type Hint = (&'static str, &'static str);

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let line = match &state.mode {
        Mode::Normal => hints(&fitting(area.width.into())),
        Mode::Prompt(prompt) => prompt_line(state, prompt, area.width.into()),
        Mode::Help { .. } => hints(&[("any key", "next page"), ("Esc", "close")]),
        Mode::Models { .. } => hints(&[("j/k", "select"), ("Enter", "open"), ("Esc", "close")]),
        Mode::Edit(_) => hints(&[("Tab", "next value"), ("Enter", "apply"), ("Esc", "cancel")]),
        Mode::Ask(Question::Quit) => hints(&[("y or q", "quit"), ("w", "save"), ("n", "stay")]),
        Mode::Ask(Question::Reload) => hints(&[("y", "reload"), ("n", "keep mine")]),
        Mode::Ask(Question::Recover) => hints(&[("y", "restore"), ("d", "discard"), ("n", "not now")]),
        Mode::Ask(Question::Replace(_)) => hints(&[("y", "replace"), ("n", "cancel")]),
    };
    buffer.set_line(area.x, area.y, &line, area.width);
}

/// The most useful hints that fit, in the order of the table.
fn fitting(columns: usize) -> Vec<Hint> {
    let mut shown: Vec<_> = BINDINGS.iter().filter_map(|binding| binding.hint).collect();
    while shown.iter().map(|(keys, word, _)| width(keys) + width(word) + 3).sum::<usize>() > columns + 1 {
        let Some(last) = (0..shown.len()).max_by_key(|&it| shown[it].2) else { break };
        shown.remove(last);
    }
    shown.into_iter().map(|(keys, word, _)| (keys, word)).collect()
}

fn hints(hints: &[Hint]) -> Line<'static> {
    let spans = |&(keys, word): &Hint| {
        [Span::styled(format!(" {keys}"), ACCENT.patch(STRONG)), Span::styled(format!(" {word} "), PLAIN)]
    };
    hints.iter().flat_map(spans).collect()
}

fn prompt_line(state: &State, prompt: &Prompt, columns: usize) -> Line<'static> {
    let label = match prompt.purpose {
        Purpose::GoTo => " Go to cycle: ",
        Purpose::Find { .. } => " Find node (Tab for the next): ",
        Purpose::SaveAs if state.linearized => " Save the linearized line as: ",
        Purpose::SaveAs => " Save as: ",
    };
    let typed = draw::field(&prompt.field, true, columns - label.len());
    let typed_spans = typed.spans.into_iter().map(|span| span.patch_style(typed.style));
    [Span::styled(label, ACCENT.patch(STRONG))].into_iter().chain(typed_spans).collect()
}
