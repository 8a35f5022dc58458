//! Keys while the help, the model list, a prompt, the editor or a question is open.

use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::backend::crossterm::EventHandler;

use super::actions::{pause_at, select};
use super::{Effects, files, restudy};
use crate::formats::setting::Setting;
use crate::model::{Key, NodeId};
use crate::time::parse_cycle;
use crate::tui::event::{Effect, FileEffect, Saving};
use crate::tui::keys::{Action, Stroke};
use crate::tui::state::{Editor, Field, Mode, Notice, Prompt, Purpose, Question, State};

/// The dialog is taken out of the state, and each handler puts it back if it is to stay open.
pub fn press(state: &mut State, key: KeyEvent) -> Effects {
    let action = Stroke::from(key).action();
    let closes = |own| matches!(action, Some(Action::Close | Action::Quit)) || action == Some(own);
    match std::mem::replace(&mut state.mode, Mode::Normal) {
        Mode::Help { page } if !closes(Action::Help) => state.mode = Mode::Help { page: page + 1 },
        Mode::Models { selected } if key.code == KeyCode::Enter => return files::open(state, selected),
        Mode::Models { selected } if !closes(Action::Models) => {
            let rows = if let Some(Action::Select(rows)) = action { rows } else { 0 };
            state.mode = Mode::Models { selected: selected.saturating_add_signed(rows).min(state.documents.len() - 1) };
        }
        Mode::Prompt(prompt) => return in_prompt(state, prompt, key),
        Mode::Edit(editor) => return in_editor(state, editor, key),
        Mode::Ask(question) => return answer(state, question, key),
        Mode::Normal | Mode::Help { .. } | Mode::Models { .. } => {}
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
    line.chars().take(1000).flat_map(|c| press(state, KeyCode::Char(c).into())).collect()
}

fn type_into(field: &mut Field, key: KeyEvent) {
    let is_typing = matches!(Stroke::from(key), Stroke::Key(KeyCode::Char(_) | KeyCode::Backspace | KeyCode::Delete));
    if std::mem::take(&mut field.is_offer) && is_typing {
        field.input.reset();
    }
    field.input.handle_event(&Event::Key(key));
}

fn in_prompt(state: &mut State, mut prompt: Prompt, key: KeyEvent) -> Effects {
    let text = prompt.field.input.value().trim().to_owned();
    match (key.code, prompt.purpose) {
        (KeyCode::Esc, Purpose::Find { from }) => select(state, from),
        (KeyCode::Esc, _) | (KeyCode::Enter, Purpose::Find { .. }) => {}
        (KeyCode::Enter, _) if text.is_empty() => {}
        (KeyCode::Enter, Purpose::SaveAs) => return files::save_as(state, text.into()),
        (KeyCode::Enter, Purpose::GoTo) => match parse_cycle(&text) {
            Ok(cycle) => pause_at(state, cycle),
            Err(error) => {
                state.complain(&error);
                state.mode = Mode::Prompt(prompt);
            }
        },
        (code, purpose) => {
            type_into(&mut prompt.field, key);
            if let Purpose::Find { from } = purpose {
                find(state, prompt.field.input.value(), from, matches!(code, KeyCode::Down | KeyCode::Tab));
            }
            state.mode = Mode::Prompt(prompt);
        }
    }
    Effects::new()
}

/// Selects the node of just that name, or else the first that contains it; with `next`, the one after this.
fn find(state: &mut State, text: &str, from: NodeId, next: bool) {
    let Some((content, selected)) = state.content().zip(state.selection()) else { return };
    let (model, wanted) = (&content.model, text.to_lowercase());
    let start = if next { selected.index() + 1 } else { 0 };
    let matches = |&node: &NodeId| model.name(node).to_lowercase().contains(&wanted);
    let exact = || model.nodes().find(|&node| !next && model.name(node) == text);
    let found = exact().or_else(|| model.nodes().skip(start).chain(model.nodes().take(start)).find(matches));
    match found {
        _ if text.is_empty() => select(state, from),
        Some(node) => select(state, node),
        None => state.notice = Some(Notice::Problem("No node has that in its name.".to_owned())),
    }
}

fn in_editor(state: &mut State, mut editor: Editor, key: KeyEvent) -> Effects {
    let count = editor.fields.len();
    match key.code {
        KeyCode::Esc => return Effects::new(),
        KeyCode::Tab | KeyCode::Down => editor.active = (editor.active + 1) % count,
        KeyCode::BackTab | KeyCode::Up => editor.active = (editor.active + count - 1) % count,
        KeyCode::Enter => {
            let Some(content) = state.content_mut() else { return Effects::new() };
            let node = content.model.name(editor.node);
            let typed = editor.fields.iter().filter(|(_, field)| !field.is_offer);
            let setting = |(key, field): &(Key, Field)| Setting {
                node: node.into(),
                key: key.name().into(),
                value: field.input.value().into(),
            };
            match content.apply(&typed.map(setting).collect::<Vec<_>>()) {
                Ok(true) => return restudy(state),
                Ok(false) => return Effects::new(),
                Err(error) => state.complain(&error),
            }
        }
        _ => type_into(&mut editor.fields[editor.active].1, key),
    }
    state.mode = Mode::Edit(editor);
    Effects::new()
}

fn answer(state: &mut State, question: Question, key: KeyEvent) -> Effects {
    let letter = match Stroke::from(key) {
        Stroke::Key(KeyCode::Char(letter)) => letter.to_ascii_lowercase(),
        Stroke::Key(KeyCode::Esc) => 'n',
        _ => ' ',
    };
    match (question, letter) {
        (Question::Quit, 'y' | 'q') => return vec![Effect::Quit { keep_changes: false }],
        (Question::Quit, 'w') => return files::save(state),
        (Question::Reload, 'y') => return files::reload(state),
        (Question::Reload, 'n') => files::keep_own(state),
        (Question::Recover, 'y') => return files::recover(state),
        (Question::Recover, 'd') => return files::discard_recovery(state),
        (Question::Recover, 'n' | 'q') => state.document_mut().recoveries.clear(),
        (Question::Replace(saving), 'y') => {
            return vec![Effect::File(FileEffect::Write(Saving { may_replace: true, ..saving }))];
        }
        (Question::Quit | Question::Replace(_), 'n') => {}
        (question, _) => state.mode = Mode::Ask(question),
    }
    Effects::new()
}
