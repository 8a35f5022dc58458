//! Input that waits for the disk, so that typing ahead does the same as typing slowly.

use crate::tui::app::event::{Effects, Immediate, Input};
use crate::tui::app::keys::{Action, Stroke};
use crate::tui::app::state::State;

pub fn must_wait(state: &State, input: &Input) -> bool {
    let held = &state.keyboard.held;
    let is_saving = state.documents.is_saving;
    match action_of(input) {
        Some(Action::Suspend | Action::Redraw) => false,
        // The first Ctrl-C lets a save finish. The second gets out even if the disk never answers.
        Some(Action::Interrupt) => is_saving && !held.iter().any(is_interrupt),
        // Nothing overtakes input that is waiting.
        _ if !held.is_empty() => true,
        _ if !state.mode.leaves_main_screen_usable() => false,
        // These leave the document or write it, so they need to know how its save ends.
        Some(Action::Models | Action::New | Action::Quit | Action::Stations) => is_saving,
        // The palette can lead to any of them.
        Some(Action::Save | Action::SaveAs | Action::Palette) if is_saving => true,
        // All others need a model to work on.
        _ => state.documents.is_disk_busy() && state.content().is_none(),
    }
}

/// Lets the held input go once the disk is free.
pub fn release(state: &mut State, effects: &mut Effects) {
    if state.documents.is_disk_busy() {
        return;
    }
    for input in state.keyboard.held.drain(..) {
        effects.push(Immediate::Replay(input).into());
    }
}

/// Keys that were typed in the belief that a save or an edit would work must not go on without it. Only Ctrl-C stays,
/// since it keeps unsaved changes.
pub fn drop_held_input(state: &mut State) {
    state.keyboard.held.retain(is_interrupt);
}

fn action_of(input: &Input) -> Option<Action> {
    match input {
        Input::Key(key) => Stroke::from(*key).action(),
        Input::Mouse(_) | Input::Paste(_) => None,
    }
}

fn is_interrupt(input: &Input) -> bool {
    action_of(input) == Some(Action::Interrupt)
}
