//! Raising a question, and taking its answer.
//!
//! A question can come up while the user is typing something else, and must not take those keys for an answer. So a
//! key that is no answer closes the question in the way that loses nothing, and then does its usual work. The answer
//! `y` has no usual work, so it cannot be meant for the main screen.

use crossterm::event::{KeyCode, KeyEvent};

use super::{opening, recovering, saving};
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::{Effect, Effects};
use crate::tui::app::keys::Stroke;
use crate::tui::app::question::Question;
use crate::tui::app::state::{Notice, State};

/// What a key turned out to be.
#[derive(PartialEq, Eq)]
pub enum Key {
    Taken,
    /// It is meant for the main screen.
    NoAnswer,
}

/// A key as a question sees it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reply {
    Letter(char),
    Enter,
    Escape,
    Other,
}

impl Reply {
    const YES: Self = Self::Letter('y');
    const NO: Self = Self::Letter('n');

    fn of(key: KeyEvent) -> Self {
        match Stroke::from(key) {
            Stroke::Key(KeyCode::Char(letter)) => Self::Letter(letter.to_ascii_lowercase()),
            Stroke::Key(KeyCode::Enter) => Self::Enter,
            Stroke::Key(KeyCode::Esc) => Self::Escape,
            _ => Self::Other,
        }
    }
}

/// Asks about what waits for the user's decision, if nothing else is open. Withdraws a question that no longer holds.
pub fn raise(state: &mut State, effects: &mut Effects) {
    if matches!(
        state.mode,
        Mode::Ask(Question::Reload | Question::ReadAgain)
    ) {
        state.mode = Mode::Normal;
    }
    if !matches!(state.mode, Mode::Normal) {
        return;
    }
    let Some(content) = state.content() else {
        return;
    };
    let question = match &state.document().newer {
        Some(newer) if newer.bytes == content.saved.bytes => Some(Question::ReadAgain),
        // The question would hide the reason why a key was refused. It comes back with the next key.
        Some(_) if matches!(state.notice, Some(Notice::Problem(_))) => None,
        Some(_) => Some(Question::Reload),
        None => recovering::next_question(state, effects),
    };
    if let Some(question) = question {
        state.mode = Mode::Ask(question);
    }
}

/// The question has been taken out of the state. It stays open only if it is put back.
pub fn press(state: &mut State, question: Question, key: KeyEvent, effects: &mut Effects) -> Key {
    let reply = Reply::of(key);
    match question {
        Question::Quit => answer_quit(state, reply, effects),
        Question::Create => answer_create(state, reply, effects),
        // `n` is no answer here: the file can change at any moment, also while the user is stepping with `n`.
        Question::Reload => match reply {
            Reply::YES => opening::reload(state, effects),
            Reply::Escape => opening::keep_own_version(state),
            _ => return Key::NoAnswer,
        },
        Question::ReadAgain if reply == Reply::YES => opening::reload(state, effects),
        Question::ReadAgain => {
            opening::keep_old_roles(state);
            return taken_if_no(reply);
        }
        Question::Recover { fit, was_shown } => match reply {
            Reply::YES => recovering::restore(state, fit, effects),
            Reply::Letter('d') if was_shown => recovering::discard(state, effects),
            Reply::Letter('q') => recovering::postpone(state),
            _ => {
                recovering::postpone(state);
                return taken_if_no(reply);
            }
        },
        Question::Replace(mut save) if reply == Reply::YES => {
            save.may_replace = true;
            saving::write(state, *save, effects);
        }
        Question::Replace(save) => {
            state.inform(format!("Not saved: {} exists.", save.path.display()));
            return taken_if_no(reply);
        }
    }
    Key::Taken
}

fn taken_if_no(reply: Reply) -> Key {
    match reply {
        Reply::NO | Reply::Escape => Key::Taken,
        _ => Key::NoAnswer,
    }
}

fn answer_quit(state: &mut State, reply: Reply, effects: &mut Effects) {
    match reply {
        Reply::YES | Reply::Letter('q') => effects.push(Effect::Quit {
            keep_changes: false,
        }),
        Reply::Letter('w') => saving::save(state, effects),
        Reply::NO | Reply::Escape => {}
        _ => state.mode = Mode::Ask(Question::Quit),
    }
}

fn answer_create(state: &mut State, reply: Reply, effects: &mut Effects) {
    match reply {
        Reply::YES | Reply::Enter => state.inform(opening::FIRST_STEPS),
        Reply::NO | Reply::Escape | Reply::Letter('q') => {
            effects.push(Effect::Quit { keep_changes: true });
        }
        _ => state.mode = Mode::Ask(Question::Create),
    }
}
