//! What can be open over the main screen: the `help`, the `form` for a node's keys, and the lists of the open
//! `models`, of `advice`, and of a table's `columns`.

mod advice;
mod columns;
mod form;
mod help;
mod models;

use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;

use super::parts::Panel;
use crate::tui::app::dialog::Mode;
use crate::tui::app::state::State;

/// A popup asks for no more rows than this for its list. It scrolls if the window has fewer.
const LONGEST_LIST: usize = 100;

pub fn panel(state: &State, body: Rect) -> Option<Panel> {
    match &state.mode {
        Mode::Help { page } => Some(help::panel(*page, body)),
        Mode::Models { selected } => Some(models::panel(state, *selected, body)),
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
