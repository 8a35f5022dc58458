//! Events change the state and ask for effects.
//!
//! `actions` are the keys of the main screen, and `dialogs`, `prompts` and `form` those of what is open over it.
//! They move the `position`, make `edits`, and work on `files`. `analysis` asks for results and takes them in, and
//! `holding` keeps the keys that must wait.

mod actions;
mod analysis;
mod dialogs;
mod edits;
mod files;
mod form;
mod holding;
mod position;
mod prompts;

pub use edits::commit;
pub use files::open;
pub use position::catch_up;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::dialog::{Mode, Question};
use super::event::{Effect, Effects, Errand, Event, FileEffect};
use super::keys::{self, Action, Stroke};
use super::state::State;
use crate::tui::store::disk::Done;

pub fn update(state: &mut State, event: Event) -> Effects {
    let mut effects = Effects::new();
    match event {
        Event::Key(key) if holding::must_wait(state, key) => state.held_keys.push(key),
        Event::Key(key) => effects = press(state, key),
        Event::Mouse(mouse) => effects = actions::point(state, mouse),
        Event::Pasted(text) => effects = dialogs::paste(state, &text),
        Event::Played(beats) => position::play(state, beats),
        Event::Analysed(ticket, results) => {
            effects = analysis::take_results(state, ticket, results)
        }
        Event::Answered(ticket, inquiry, answer) => {
            analysis::take_answer(state, ticket, inquiry, answer.map(|answer| *answer))
        }
        Event::Began(errand) => state.errand = Some(errand),
        Event::Disk(done) => {
            effects = match *done {
                Done::Read(document, result) => files::take_read(state, document, result),
                Done::Written(saving, result) => files::take_written(state, saving, result),
            };
        }
        Event::Taken(saving) => state.mode = Mode::Ask(Question::Replace(saving)),
    }
    if !is_saving(state, &effects) {
        effects.extend(files::follow_up(state));
    }
    effects.extend(analysis::inquire(state));
    effects.extend(holding::release(state));
    effects
}

/// From the wish to save to its outcome nothing is reloaded, so what is written stays a version of the open model.
fn is_saving(state: &State, effects: &Effects) -> bool {
    effects
        .iter()
        .any(|effect| matches!(effect, Effect::File(FileEffect::Write(_))))
        || matches!(state.mode, Mode::Ask(Question::Replace(_)))
        || state.errand == Some(Errand::Saving)
}

fn press(state: &mut State, key: KeyEvent) -> Effects {
    if keys::follows_escape(key) {
        let mut effects = press(state, KeyCode::Esc.into());
        effects.extend(press(
            state,
            KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT),
        ));
        return effects;
    }
    state.notice = None;
    if matches!(state.mode, Mode::Normal) {
        state.is_russian = keys::is_russian(key).unwrap_or(state.is_russian);
    }
    match (
        Stroke::on_layout(key, state.is_russian).action(),
        &state.mode,
    ) {
        (Some(action @ (Action::Interrupt | Action::Suspend | Action::Redraw)), _)
        | (Some(action), Mode::Normal) => actions::perform(state, action),
        (None, Mode::Normal) => Effects::new(),
        _ => dialogs::press(state, key),
    }
}
