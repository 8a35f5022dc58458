//! Keys that wait for the disk, so that typing ahead does the same as typing slowly.

use crossterm::event::KeyEvent;

use super::Effects;
use crate::tui::event::{Effect, Errand};
use crate::tui::keys::{Action, Stroke};
use crate::tui::state::{Mode, State};

pub fn must_wait(state: &State, key: KeyEvent) -> bool {
    let is_saving = state.errand == Some(Errand::Saving);
    match Stroke::from(key).action() {
        Some(Action::Suspend | Action::Redraw) => false,
        // A second one gets out even if the disk never answers.
        Some(Action::Interrupt) => is_saving && !state.held_keys.iter().any(is_interrupt),
        _ if !state.held_keys.is_empty() => true,
        _ if !matches!(state.mode, Mode::Normal) && !super::follows_escape(key) => false,
        Some(Action::Models | Action::Quit) => is_saving,
        Some(Action::Save | Action::SaveAs) if is_saving => true,
        _ => state.errand.is_some() && state.content().is_none(),
    }
}

/// Lets the held keys go once the disk is free.
pub fn release(state: &mut State) -> Effects {
    if state.errand.is_some() { Effects::new() } else { state.held_keys.drain(..).map(Effect::Replay).collect() }
}

/// Keys that were typed on the trust that a save would work must not go on to quit without it.
pub fn abandon(state: &mut State) {
    state.held_keys.retain(is_interrupt);
}

fn is_interrupt(key: &KeyEvent) -> bool {
    Stroke::from(*key).action() == Some(Action::Interrupt)
}
