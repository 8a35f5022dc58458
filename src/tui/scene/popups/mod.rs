//! What can be open over the main screen: the `help` with its `glossary`, the `form`, the `palette` of commands, and
//! the lists of `models`, of `advice`, of unsaved `changes`, and of a table's `columns`.

mod advice;
mod changes;
mod columns;
mod form;
mod glossary;
mod help;
mod models;
mod palette;

use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::grid::below;
use super::parts::{Panel, Part};
use super::text_box;
use crate::tui::app::dialog::Mode;
use crate::tui::app::state::State;
use crate::tui::app::text_box::TextBox;
use crate::tui::look::STRONG_ACCENT;

/// A popup asks for no more rows than this for its list. It scrolls if the window has fewer.
const LONGEST_LIST: usize = 100;

pub fn panel(state: &State, body: Rect) -> Option<Panel> {
    match &state.mode {
        Mode::Help { page, search } => Some(help::panel(*page, search.as_ref(), body)),
        Mode::Palette(filter) => Some(palette::panel(filter, body)),
        Mode::Changes(list) => changes::panel(state, list, body),
        Mode::Models(picker) => Some(models::panel(state, picker, body)),
        Mode::Advice { selected } => Some(advice::panel(state, *selected, body)),
        Mode::Columns { selected, roles } => columns::panel(state, roles, *selected, body),
        Mode::Edit(form) => Some(form::panel(state.model()?, form, body)),
        Mode::Normal | Mode::Prompt(_) | Mode::Ask(_) | Mode::Grouping(_) => None,
    }
}

/// An empty popup in the middle of `body`, with so many `rows` inside its border if they fit.
fn centred(body: Rect, title: impl Into<String>, width: u16, rows: u16) -> Panel {
    let area = body.centered(Length(width), Length(rows + 2));
    Panel {
        has_focus: true,
        ..Panel::new(area, title)
    }
}

/// The rows that a list of so many entries asks for, with its titles.
fn list_rows(entries: usize) -> u16 {
    entries.min(LONGEST_LIST) as u16 + 1
}

/// Puts the text that is being searched for in the first row of a popup, and returns the area below it.
fn add_search_line(panel: &mut Panel, typed: &TextBox) -> Rect {
    const PROMPT: &str = "> ";
    let area = panel.text_area();
    let room = usize::from(area.width).saturating_sub(PROMPT.len());
    let mut spans = vec![Span::styled(PROMPT, STRONG_ACCENT)];
    spans.extend(text_box::with_cursor(typed, room));
    panel.parts.push(Part::Line(area, Line::from(spans)));
    below(area, 1)
}
