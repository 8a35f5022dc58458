//! Keys while the help, a list or a question is open.

use crossterm::event::{KeyCode, KeyEvent};

use super::{edits, files, form, prompts};
use crate::formats::{Role, setting};
use crate::tui::app::dialog::{Mode, Question};
use crate::tui::app::event::{Effect, Effects, FileEffect};
use crate::tui::app::keys::{Action, Direction, Stroke};
use crate::tui::app::state::State;
use crate::tui::store::disk::Saving;
use crate::tui::work::inquiry::{Answer, Inquiry};

/// The dialog is taken out of the state, and each handler puts it back if it is to stay open.
pub fn press(state: &mut State, key: KeyEvent) -> Effects {
    let action = Stroke::from(key).action();
    let closes = |own| matches!(action, Some(Action::Close | Action::Quit)) || action == Some(own);
    let moved = |selected: usize, count: usize| {
        selected
            .saturating_add_signed(if let Some(Action::Select(rows)) = action {
                rows
            } else {
                0
            })
            .min(count.saturating_sub(1))
    };
    let advice = if let Some(Ok(Answer::Advice(advice))) = state.answer(Inquiry::Advice) {
        advice.all().map(|it| it.settings.clone()).collect()
    } else {
        Vec::new()
    };
    match std::mem::replace(&mut state.mode, Mode::Normal) {
        Mode::Help { page } if !closes(Action::Help) => state.mode = Mode::Help { page: page + 1 },
        Mode::Models { selected } if key.code == KeyCode::Enter => {
            return files::open(state, selected);
        }
        Mode::Models { selected } if !closes(Action::Models) => {
            state.mode = Mode::Models {
                selected: moved(selected, state.documents.len()),
            }
        }
        Mode::Advice { selected }
            if let Some(settings) = advice.get(selected).filter(|_| key.code == KeyCode::Enter) =>
        {
            return edits::attempt(state, "", |_, model, _| setting::apply(model, settings));
        }
        Mode::Advice { selected } if !closes(Action::Advise) => {
            state.mode = Mode::Advice {
                selected: moved(selected, advice.len()),
            }
        }
        Mode::Columns { roles, .. } if key.code == KeyCode::Enter => {
            return files::read_with_roles(state, &roles);
        }
        Mode::Columns {
            selected,
            mut roles,
        } if !closes(Action::Columns) => {
            if let Some(Action::Along(direction)) = action {
                let at = roles[selected].unwrap_or(Role::Ignore) as usize
                    + if direction == Direction::Up {
                        1
                    } else {
                        Role::ALL.len() - 1
                    };
                roles[selected] = Some(Role::ALL[at % Role::ALL.len()]);
            }
            state.mode = Mode::Columns {
                selected: moved(selected, roles.len()),
                roles,
            };
        }
        Mode::Grouping(target) if !closes(Action::Stations) => state.mode = Mode::Grouping(target),
        Mode::Prompt(prompt) => return prompts::press(state, prompt, key),
        Mode::Edit(form) => return form::press(state, form, key),
        Mode::Ask(question) => return answer(state, question, key),
        _ => {}
    }
    Effects::new()
}

/// Pasted text goes where one can type, or nowhere. Its letters must never act as keys.
pub fn paste(state: &mut State, text: &str) -> Effects {
    if !matches!(state.mode, Mode::Prompt(_) | Mode::Edit(_)) {
        state.inform("Pasted text goes only where you can type; e edits a node.");
        return Effects::new();
    }
    let line = crate::text::printable(text.trim());
    line.chars()
        .take(1000)
        .flat_map(|c| press(state, KeyCode::Char(c).into()))
        .collect()
}

fn answer(state: &mut State, question: Question, key: KeyEvent) -> Effects {
    let letter = match Stroke::from(key) {
        Stroke::Key(KeyCode::Char(letter)) => letter.to_ascii_lowercase(),
        Stroke::Key(KeyCode::Esc) => 'n',
        Stroke::Key(KeyCode::Enter) if matches!(question, Question::Create) => 'y',
        _ => ' ',
    };
    match (question, letter) {
        (Question::Quit, 'y' | 'q') | (Question::Create, 'n' | 'q') => {
            return vec![Effect::Quit {
                keep_changes: false,
            }];
        }
        (Question::Create, 'y') => state.inform(files::FIRST_STEPS),
        (Question::Quit, 'w') => return files::save(state),
        (Question::Reload, 'y') => return files::reload(state),
        (Question::Reload, 'n') => files::keep_own(state),
        (Question::Recover, 'y') => return files::recover(state),
        (Question::Recover, 'd') => return files::discard_recovery(state),
        (Question::Recover, 'n' | 'q') => state.document_mut().recoveries.clear(),
        (Question::Replace(saving), 'y') => {
            return vec![Effect::File(FileEffect::Write(Saving {
                may_replace: true,
                ..saving
            }))];
        }
        (Question::Quit | Question::Replace(_), 'n') => {}
        (question, _) => state.mode = Mode::Ask(question),
    }
    Effects::new()
}
