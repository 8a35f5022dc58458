//! Keys that wait for the disk or for an edit's proof, so that typing ahead does the same as typing slowly.

use crossterm::event::KeyEvent;

use crate::tui::app::dialog::Mode;
use crate::tui::app::event::{Effect, Effects, Errand};
use crate::tui::app::keys::{self, Action, Stroke};
use crate::tui::app::state::State;

/// Only a line with buffers, loops or caps can deadlock.
fn may_be_refused(state: &State) -> bool {
    state.unproved > 0 && state.model().is_some_and(|model| !model.is_plain())
}

pub fn must_wait(state: &State, key: KeyEvent) -> bool {
    let is_saving = state.errand == Some(Errand::Saving);
    match Stroke::from(key).action() {
        Some(Action::Suspend | Action::Redraw) => false,
        // A second one gets out even if the disk never answers.
        Some(Action::Interrupt) => is_saving && !state.held_keys.iter().any(is_interrupt),
        _ if !state.held_keys.is_empty() => true,
        _ if !matches!(state.mode, Mode::Normal) && !keys::follows_escape(key) => false,
        Some(Action::Models | Action::New | Action::Quit | Action::Stations) => is_saving,
        Some(Action::Save | Action::SaveAs) if is_saving || may_be_refused(state) => true,
        _ => state.errand.is_some() && state.content().is_none(),
    }
}

/// Lets the held keys go once nothing is left to wait for.
pub fn release(state: &mut State) -> Effects {
    if state.errand.is_some() || may_be_refused(state) {
        Effects::new()
    } else {
        state.held_keys.drain(..).map(Effect::Replay).collect()
    }
}

/// Keys that were typed on the trust that a save or an edit would work must not go on without it.
pub fn abandon(state: &mut State) {
    state.held_keys.retain(is_interrupt);
}

fn is_interrupt(key: &KeyEvent) -> bool {
    Stroke::from(*key).action() == Some(Action::Interrupt)
}
