//! Events change the state and ask for effects. Nothing here does I/O.

mod actions;
mod dialogs;
mod files;
mod holding;
mod position;

pub use files::open;
pub use position::catch_up;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::event::{Effect, Errand, Event, FileEffect};
use super::keys::{Action, Stroke};
use super::state::{Mode, Question, State};
use super::study::{Request, Study};
use crate::error::Result;

pub type Effects = Vec<Effect>;

pub fn update(state: &mut State, event: Event) -> Effects {
    let mut effects = match event {
        Event::Key(key) if holding::must_wait(state, key) => {
            state.held_keys.push(key);
            Effects::new()
        }
        Event::Key(key) => press(state, key),
        Event::Pasted(text) => dialogs::paste(state, &text),
        Event::Played(steps) => {
            position::go_to(state, state.cycle + steps);
            Effects::new()
        }
        Event::Studied(ticket, result) => {
            let outdated = if ticket == state.ticket { take_study(state, result) } else { result.ok() };
            if state.settle_next {
                actions::settle(state);
            }
            outdated.map(Effect::Dispose).into_iter().collect()
        }
        Event::Began(errand) => {
            state.errand = Some(errand);
            Effects::new()
        }
        Event::Read(document, result) => files::take_read(state, document, result),
        Event::Written(saving, result) => files::take_written(state, saving, result),
        Event::Taken(saving) => {
            state.mode = Mode::Ask(Question::Replace(saving));
            Effects::new()
        }
    };
    if !is_saving(state, &effects) {
        effects.extend(files::follow_up(state));
    }
    effects.extend(holding::release(state));
    effects
}

/// From the wish to save to its outcome nothing is reloaded, so what is written stays a version of the open model.
fn is_saving(state: &State, effects: &Effects) -> bool {
    effects.iter().any(|effect| matches!(effect, Effect::File(FileEffect::Write(_))))
        || matches!(state.mode, Mode::Ask(Question::Replace(_)))
        || state.errand == Some(Errand::Saving)
}

/// Over a slow link, Esc and the next key arrive together and look like Alt.
fn follows_escape(key: KeyEvent) -> bool {
    key.modifiers.contains(KeyModifiers::ALT)
}

fn press(state: &mut State, key: KeyEvent) -> Effects {
    if follows_escape(key) {
        let mut effects = press(state, KeyCode::Esc.into());
        effects.extend(press(state, KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT)));
        return effects;
    }
    state.notice = None;
    match (Stroke::from(key).action(), &state.mode) {
        (Some(action @ (Action::Interrupt | Action::Suspend | Action::Redraw)), _) | (Some(action), Mode::Normal) => {
            actions::perform(state, action)
        }
        (None, Mode::Normal) => Effects::new(),
        _ => dialogs::press(state, key),
    }
}

/// Asks for the current model to be analysed, in place of any earlier request.
pub fn restudy(state: &mut State) -> Effects {
    state.ticket += 1;
    state.working = state.content().is_some();
    let request = state.content().map(|content| Request {
        ticket: state.ticket,
        model: content.model.clone(),
        baseline: content.baseline.is_none().then(|| content.saved.model.clone()),
        linearized: state.linearized.then_some(state.method),
    });
    request.map(Effect::Study).into_iter().collect()
}

/// Returns the results that these replace.
fn take_study(state: &mut State, result: Result<Box<Study>>) -> Option<Box<Study>> {
    state.working = false;
    state.study_error = None;
    match result {
        Ok(mut study) => {
            if let (Some(baseline), Some(content)) = (study.baseline.take(), state.content_mut()) {
                content.baseline = Some(baseline);
            }
            (state.position, state.words) = (None, None);
            state.study.replace(study)
        }
        Err(error) => {
            state.study_error = Some(error);
            None
        }
    }
}
