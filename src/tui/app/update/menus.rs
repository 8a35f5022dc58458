//! Keys in the dialogs that can be searched: the help, the palette of commands, and the list of models.
//!
//! The dialog has been taken out of the state when a key comes here. It stays open only if it is put back.

use std::path::Path;

use crossterm::event::{KeyCode, KeyEvent};

use super::{dialogs, opening};
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::{Effects, Immediate};
use crate::tui::app::filter::Filter;
use crate::tui::app::keys::{self, Action, Stroke};
use crate::tui::app::picker::{Choice, Picker};
use crate::tui::app::state::State;
use crate::tui::app::text_box::TextBox;
use crate::tui::store::origin::Origin;

pub fn press_in_help(state: &mut State, page: usize, search: Option<TextBox>, key: KeyEvent) {
    let action = Stroke::on_layout(key, state.keyboard.is_russian).action();
    state.mode = match search {
        Some(_) if key.code == KeyCode::Esc => return,
        Some(mut typed) if !matches!(key.code, KeyCode::Enter | KeyCode::PageDown) => {
            typed.type_key(key);
            Mode::Help {
                page: 0,
                search: Some(typed),
            }
        }
        None if dialogs::closes(key, Action::Help) => return,
        None if action == Some(Action::Find) => Mode::Help {
            page: 0,
            search: Some(TextBox::offering(String::new())),
        },
        search => Mode::Help {
            page: page + 1,
            search,
        },
    };
}

pub fn open_palette(state: &mut State) {
    let names = keys::commands().map(|command| command.name.to_owned());
    state.mode = Mode::Palette(Filter::new(names.collect()));
}

/// Returns the action of the command that the key chose, if it chose one.
pub fn press_in_palette(state: &mut State, mut filter: Filter, key: KeyEvent) -> Option<Action> {
    match (key.code, filter.chosen()) {
        (KeyCode::Esc, _) => None,
        (KeyCode::Enter, Some(index)) => Some(keys::commands().nth(index)?.action),
        _ => {
            filter.press(key);
            state.mode = Mode::Palette(filter);
            None
        }
    }
}

/// Has the folder of the current file listed, or else the working folder. The list opens when that is done.
pub fn open_models(state: &State, effects: &mut Effects) {
    let folder = match &state.document().origin {
        Origin::File(path) => path.parent().unwrap_or(Path::new("")),
        _ => Path::new(""),
    };
    effects.push(Immediate::ListFolder(folder.to_owned()).into());
}

pub fn press_in_models(
    state: &mut State,
    mut picker: Picker,
    key: KeyEvent,
    effects: &mut Effects,
) {
    let is_unfiltered = picker.filter.typed.value().is_empty();
    match (key.code, Stroke::from(key).action()) {
        (KeyCode::Esc, _) => return,
        (KeyCode::Enter, _) if let Some(choice) = picker.chosen() => {
            return choose(state, choice, effects);
        }
        // Until something is typed, `j` and `k` select here as they do in every other list.
        (_, Some(Action::Select(rows))) if is_unfiltered => picker.filter.move_selection(rows),
        _ => picker.filter.press(key),
    }
    state.mode = Mode::Models(picker);
}

fn choose(state: &mut State, choice: &Choice, effects: &mut Effects) {
    match choice {
        Choice::Open(index) => opening::open(state, *index, effects),
        Choice::File(path) => effects.push(Immediate::PrepareFile(path.clone()).into()),
        Choice::Folder(path) | Choice::Parent(path) => {
            effects.push(Immediate::ListFolder(path.clone()).into());
        }
    }
}
