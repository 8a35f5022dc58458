//! Keys while the advice or the columns of a table are open, or tasks are being grouped.
//!
//! The dialog has been taken out of the state when a function here is called. It stays open only if it is put back.

use crossterm::event::{KeyCode, KeyEvent};

use super::{edits, opening};
use crate::design::Target;
use crate::formats::Role;
use crate::formats::setting::{self, Setting};
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::Effects;
use crate::tui::app::keys::{Action, Stroke};
use crate::tui::app::state::State;
use crate::tui::work::{Answer, Inquiry};

pub fn press_in_advice(state: &mut State, selected: usize, key: KeyEvent, effects: &mut Effects) {
    let rows = advised_settings(state);
    if key.code == KeyCode::Enter
        && let Some(settings) = rows.get(selected)
        && let Some(model) = state.model()
    {
        let edited = setting::apply(model, settings);
        edits::commit_or_explain(state, edited, edits::AS_IT_IS, effects);
    } else if !closes(key, Action::Advise) {
        let selected = row_after(key, selected, rows.len());
        state.mode = Mode::Advice { selected };
    }
}

/// For each row of the advice, the settings that make its change. There are no rows until the advice has come.
fn advised_settings(state: &State) -> Vec<Vec<Setting>> {
    match state.answer(Inquiry::Advice) {
        Some(Ok(Answer::Advice(advice))) => advice.all().map(|row| row.settings.clone()).collect(),
        _ => Vec::new(),
    }
}

pub fn open_columns(state: &mut State) {
    if let Some(content) = state.content()
        && let Some(table) = &content.saved.found.table
    {
        let roles = table.columns.iter().map(|column| column.role).collect();
        state.mode = Mode::Columns { selected: 0, roles };
    } else {
        state.inform("This model was not read from a table, so it has no columns.");
    }
}

pub fn press_in_columns(
    state: &mut State,
    selected: usize,
    mut roles: Vec<Option<Role>>,
    key: KeyEvent,
) {
    if key.code == KeyCode::Enter {
        opening::read_with_roles(state, &roles);
    } else if !closes(key, Action::Columns) {
        if let Some(Action::Along(direction)) = Stroke::from(key).action() {
            let role = roles[selected].unwrap_or(Role::Ignore);
            roles[selected] = Some(direction.neighbour(&Role::ALL, role));
        }
        let selected = row_after(key, selected, roles.len());
        state.mode = Mode::Columns { selected, roles };
    }
}

pub fn press_while_grouping(state: &mut State, target: Target, key: KeyEvent) {
    if !closes(key, Action::Stations) {
        state.mode = Mode::Grouping(target);
    }
}

/// A dialog is closed by Esc, by `q`, and by the key that opened it.
pub fn closes(key: KeyEvent, opened_by: Action) -> bool {
    match Stroke::from(key).action() {
        Some(action) => [Action::Close, Action::Quit, opened_by].contains(&action),
        None => false,
    }
}

/// The selected row of a list with `count` rows, after a key that may move it.
pub fn row_after(key: KeyEvent, selected: usize, count: usize) -> usize {
    let moved = match Stroke::from(key).action() {
        Some(Action::Select(rows)) => selected.saturating_add_signed(rows),
        _ => selected,
    };
    moved.min(count.saturating_sub(1))
}
