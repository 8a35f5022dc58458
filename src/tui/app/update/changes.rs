//! The list of unsaved changes: its keys, and having the changes weighed, which means finding out what each did
//! to the interval and the lead time.

use crossterm::event::{KeyCode, KeyEvent};

use super::{dialogs, edits};
use crate::tui::app::dialog::{ChangeList, Mode};
use crate::tui::app::event::{Effect, Effects};
use crate::tui::app::keys::Action;
use crate::tui::app::state::State;
use crate::tui::store::changes::{self, Impacts, Weighing};

/// The list has been taken out of the state. It stays open only if it is put back.
pub fn press(state: &mut State, mut list: ChangeList, key: KeyEvent, effects: &mut Effects) {
    if dialogs::closes(key, Action::Changes) {
        return;
    }
    if key.code == KeyCode::Enter {
        take_back(state, list.selected, effects);
    }
    let count = state.content().map_or(0, |content| content.changes.len());
    if count > 0 {
        list.selected = dialogs::row_after(key, list.selected, count);
        state.mode = Mode::Changes(list);
    }
}

fn take_back(state: &mut State, index: usize, effects: &mut Effects) {
    if let Some(content) = state.content()
        && let Some(change) = content.changes.get(index)
    {
        let edited = changes::without(change, &content.model, &content.saved.model);
        let edited = edited.map_err(|error| error.after("It cannot be taken back alone"));
        edits::commit_or_explain(state, edited, edits::AS_IT_IS, effects);
    }
}

/// Has the changes weighed when the list opens, and again whenever the model changes under it.
pub fn weigh_if_needed(state: &mut State, effects: &mut Effects) {
    let ticket = state.analysis.ticket;
    if let Mode::Changes(list) = &mut state.mode
        && list.ticket != Some(ticket)
        && let Some(content) = &state.documents.current().content
    {
        list.ticket = Some(ticket);
        list.impacts = None;
        effects.push(Effect::Weigh(Box::new(Weighing {
            ticket,
            model: content.model.clone(),
            saved: content.saved.model.clone(),
            changes: content.changes.clone(),
        })));
    }
}

pub fn take_impacts(state: &mut State, ticket: u64, impacts: Impacts) {
    if let Mode::Changes(list) = &mut state.mode
        && list.ticket == Some(ticket)
    {
        list.impacts = Some(impacts);
    }
}
