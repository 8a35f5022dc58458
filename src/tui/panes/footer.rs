//! The bottom line: the keys that work now, or a prompt.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::draw;
use crate::text::width;
use crate::tui::app::dialog::{ADDITIONS, Mode, Prompt, Purpose};
use crate::tui::app::keys::BINDINGS;
use crate::tui::app::state::State;
use crate::tui::look::{ACCENT, FAINT, PLAIN, STRONG};

type Hint = (&'static str, &'static str);

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let line = match &state.mode {
        Mode::Normal => hints(&fitting(area.width.into(), state.document().is_unsaved())),
        Mode::Prompt(prompt) => prompt_line(state, prompt, area.width.into()),
        Mode::Help { .. } => hints(&[("any key", "next page"), ("Esc", "close")]),
        Mode::Models { .. } => hints(&[("j/k", "select"), ("Enter", "open"), ("Esc", "close")]),
        Mode::Advice { .. } => hints(&[
            ("j/k", "select"),
            ("Enter", "make the change"),
            ("Esc", "close"),
        ]),
        Mode::Columns { .. } => hints(&[
            ("j/k", "select"),
            ("←/→", "role"),
            ("Enter", "read again"),
            ("Esc", "close"),
        ]),
        Mode::Grouping(_) => hints(&[("Esc", "cancel")]),
        Mode::Edit(_) => hints(&[
            ("Tab or ↑/↓", "next value"),
            ("Enter", "apply"),
            ("Esc", "cancel"),
        ]),
        Mode::Ask(question) => hints(question.answers()),
    };
    buffer.set_line(area.x, area.y, &line, area.width);
}

/// The most useful hints that fit, in the order of the table.
fn fitting(columns: usize, is_unsaved: bool) -> Vec<Hint> {
    let mut shown: Vec<_> = BINDINGS.iter().filter_map(|binding| binding.hint).collect();
    shown
        .iter_mut()
        .filter(|hint| is_unsaved && hint.word == "save")
        .for_each(|hint| hint.rank = 1);
    while shown
        .iter()
        .map(|hint| width(hint.keys) + width(hint.word) + 3)
        .sum::<usize>()
        > columns + 1
    {
        let Some(last) = (0..shown.len()).max_by_key(|&it| shown[it].rank) else {
            break;
        };
        shown.remove(last);
    }
    shown
        .into_iter()
        .map(|hint| (hint.keys, hint.word))
        .collect()
}

fn hints(hints: &[Hint]) -> Line<'static> {
    let spans = |&(keys, word): &Hint| {
        [
            Span::styled(format!(" {keys}"), ACCENT.patch(STRONG)),
            Span::styled(format!(" {word} "), PLAIN),
        ]
    };
    hints.iter().flat_map(spans).collect()
}

fn prompt_line(state: &State, prompt: &Prompt, columns: usize) -> Line<'static> {
    let label = match prompt.purpose {
        Purpose::GoTo => " Go to cycle: ",
        Purpose::Find { .. } => " Find node (Tab for the next): ",
        Purpose::SaveAs if state.variant.is_linearized => " Save the linearized line as: ",
        Purpose::SaveAs => " Save as: ",
        Purpose::Stations { by_count: false } => " Stations for a takt of (Tab: a count): ",
        Purpose::Stations { by_count: true } => " Number of stations (Tab: a takt): ",
        Purpose::Insert(at) => {
            let selected = state
                .model()
                .zip(state.selection())
                .map_or("", |(model, node)| model.name(node));
            &format!(
                " Add {} {}: ",
                ADDITIONS[at].what,
                crate::text::clipped(selected, 14)
            )
        }
    };
    let mut typed = draw::text_box(&prompt.text, true, columns.saturating_sub(width(label)));
    if let Purpose::Insert(at) = prompt.purpose
        && prompt.text.input.value().is_empty()
    {
        typed.push_span(Span::styled(
            format!("like {}   Tab: another kind", ADDITIONS[at].example),
            FAINT,
        ));
    }
    let typed_spans = typed
        .spans
        .into_iter()
        .map(|span| span.patch_style(typed.style));
    [Span::styled(label.to_owned(), ACCENT.patch(STRONG))]
        .into_iter()
        .chain(typed_spans)
        .collect()
}
