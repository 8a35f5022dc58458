//! Keys while the form is open.

use crossterm::event::{KeyCode, KeyEvent};

use super::edits;
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::Effects;
use crate::tui::app::form::Form;
use crate::tui::app::keys::Direction;
use crate::tui::app::state::State;

pub fn open(state: &mut State) {
    if let Some(model) = state.model()
        && let Some(node) = state.selection()
    {
        state.mode = Mode::Edit(Form::new(model, node));
    }
}

/// Opens the form at its last section, which has the model's own keys.
pub fn open_at_model(state: &mut State) {
    open(state);
    if let Mode::Edit(form) = &mut state.mode {
        form.move_to_section(Direction::PREVIOUS);
    }
}

/// The form has been taken out of the state. It stays open only if it is put back.
pub fn press(state: &mut State, mut form: Form, key: KeyEvent, effects: &mut Effects) {
    let Some(model) = state.model() else {
        return;
    };
    match key.code {
        KeyCode::Esc => return,
        KeyCode::Enter => match apply(&mut form, model) {
            Ok((edited, node)) => {
                edits::commit(state, edited, effects);
                state.screen.selected = Some(node);
                return;
            }
            // The text stays, so that it can be corrected.
            Err(error) => state.complain(&error),
        },
        KeyCode::Tab => match form.completion(model) {
            Some(rest) => form.edit_text(|text| text.append(&rest)),
            None => form.move_to_field(Direction::NEXT),
        },
        KeyCode::Down => form.move_to_field(Direction::NEXT),
        KeyCode::BackTab | KeyCode::Up => form.move_to_field(Direction::PREVIOUS),
        KeyCode::PageDown => form.move_to_section(Direction::NEXT),
        KeyCode::PageUp => form.move_to_section(Direction::PREVIOUS),
        _ => form.edit_text(|text| text.type_key(key)),
    }
    state.mode = Mode::Edit(form);
}

/// A word is completed only if it is not valid as it stands, since it may be a new name that starts like an old one.
fn apply(form: &mut Form, model: &Model) -> Result<(Model, NodeId)> {
    let as_typed = form.applied_to(model);
    if as_typed.is_err()
        && let Some(rest) = form.completion(model)
    {
        form.edit_text(|text| text.append(&rest));
        return form.applied_to(model);
    }
    as_typed
}
