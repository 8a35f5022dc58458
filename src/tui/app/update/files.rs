//! Opening, reloading, saving and recovering, as far as they are a matter of state.

use std::path::PathBuf;
use std::sync::Arc;

use super::analysis::{forget, request};
use super::position::pause_at;
use super::{edits, holding};
use crate::design::Linearization;
use crate::error::Result;
use crate::formats::{ColumnChoice, Format, Role, yaml};
use crate::report::{self, Layout, Style};
use crate::tui::app::dialog::{Mode, Prompt, Purpose, Question, TextBox};
use crate::tui::app::event::{Effect, Effects, Errand, FileEffect};
use crate::tui::app::state::{Notice, State};
use crate::tui::store::content::{Content, Snapshot};
use crate::tui::store::disk::{Saving, SavingKind};
use crate::tui::store::document::{Document, Origin};
use crate::tui::work::inquiry::{Answer, Inquiry};

pub const FIRST_STEPS: &str = "A new line of one station. e edits it, i adds the next, B limits the queue in front of one, and w saves.";

pub fn open(state: &mut State, document: usize) -> Effects {
    state.current = document;
    pause_at(state, 0);
    (state.selected, state.follow, state.linearized) = (None, false, false);
    (state.failure, state.baseline, state.unproved) = (None, None, 0);
    state.notice = state
        .model()
        .and_then(|model| model.about().description.clone())
        .map(Notice::Info);
    let mut effects = forget(state);
    effects.extend(request(state));
    effects.push(Effect::File(FileEffect::Read));
    effects
}

/// Opens one more model, beside those that are open.
pub fn add(state: &mut State, origin: Origin, news: &str) -> Effects {
    state.documents.push(Document::new(origin, Vec::new()));
    let effects = open(state, state.documents.len() - 1);
    state.inform(news);
    effects
}

/// Opens the row of stations that was waited for, once it is there.
fn open_stations(state: &mut State) -> Effects {
    let Mode::Grouping(target) = state.mode else {
        return Effects::new();
    };
    let (text, news) = match state
        .answer(Inquiry::Stations(target))
        .map(Result::as_ref)
        .or(state.failure.as_ref().map(Err))
    {
        Some(Ok(Answer::Stations(grouping, line))) => (
            yaml::write(line),
            report::stations::verdict(
                line,
                grouping,
                Style {
                    layout: Layout::Table,
                    exact: false,
                },
            ),
        ),
        Some(Err(error)) => {
            state.complain(&error.clone());
            state.mode = Mode::Normal;
            return Effects::new();
        }
        _ => return Effects::new(),
    };
    state.mode = Mode::Normal;
    let path = format!("{}-stations.yaml", stem(state).display()).into();
    add(
        state,
        Origin::Unwritten {
            path,
            text: text.as_bytes().into(),
            is_chosen: false,
        },
        &format!("{news} w saves this line, and o goes back to the tasks."),
    )
}

/// Reads the table again, with the roles that differ from those that it was given.
pub fn read_with_roles(state: &mut State, roles: &[Option<Role>]) -> Effects {
    let Some(columns) = state
        .content()
        .map(|content| content.saved.found.columns.clone())
    else {
        return Effects::new();
    };
    for (number, ((title, old), &new)) in (1..)
        .zip(columns.iter().zip(roles))
        .filter(|(_, ((_, old), new))| old != *new)
    {
        let (choices, header) = (&mut state.document_mut().choices, format!("#{number}"));
        choices.retain(|it| {
            it.header != header && !(Some(it.role) == *old && it.header.eq_ignore_ascii_case(title))
        });
        choices.push(ColumnChoice {
            role: new.unwrap_or(Role::Ignore),
            header,
        });
    }
    vec![Effect::File(FileEffect::Read)]
}

pub fn take_read(state: &mut State, document: usize, result: Result<Snapshot>) -> Effects {
    state.errand.take_if(|errand| *errand == Errand::Reading);
    // Another model may have been opened meanwhile.
    let effects = if document == state.current {
        Effects::new()
    } else {
        vec![Effect::File(FileEffect::Read)]
    };
    let document = &mut state.documents[document];
    let is_new = |snapshot: &Snapshot| {
        document.content.as_ref().is_none_or(|content| {
            content.saved.bytes != snapshot.bytes || content.saved.choices != snapshot.choices
        })
    };
    (document.newer, document.problem) = match result {
        Ok(snapshot) => (Some(snapshot).filter(is_new), None),
        Err(error) => (None, Some(error)),
    };
    // Roles that give no model are taken back.
    if let Some(read_with) = document
        .content
        .as_ref()
        .map(|it| &it.saved)
        .filter(|it| it.format != Format::Yaml && it.choices != document.choices)
        && let Some(error) = document.problem.take()
    {
        document.choices.clone_from(&read_with.choices);
        state.complain(&error);
    }
    effects
}

/// Takes up what is waiting, as far as the open dialog allows, and withdraws a question that no longer holds.
pub fn follow_up(state: &mut State) -> Effects {
    let can_reload = !state.document().is_unsaved()
        && !matches!(state.mode, Mode::Edit(_) | Mode::Columns { .. });
    let mut effects = if can_reload {
        reload(state)
    } else {
        Effects::new()
    };
    effects.extend(open_stations(state));
    let document = state.document();
    let can_recover = document.content.is_some() && !document.recoveries.is_empty();
    match state.mode {
        Mode::Normal if document.newer.is_some() => state.mode = Mode::Ask(Question::Reload),
        Mode::Normal if can_recover => state.mode = Mode::Ask(Question::Recover),
        Mode::Ask(Question::Reload) if document.newer.is_none() => state.mode = Mode::Normal,
        _ => {}
    }
    effects
}

pub fn reload(state: &mut State) -> Effects {
    let Some(snapshot) = state.document_mut().newer.take() else {
        return Effects::new();
    };
    let old = state.document_mut().content.take();
    state.selected = old
        .as_ref()
        .zip(state.selected)
        .and_then(|(old, node)| snapshot.model.named(old.model.name(node)));
    let is_finding = matches!(&state.mode, Mode::Prompt(prompt) if matches!(prompt.purpose, Purpose::Find { .. }));
    if is_finding
        && !old
            .as_ref()
            .is_some_and(|old| old.model.has_structure_of(&snapshot.model))
    {
        state.mode = Mode::Normal;
    }
    let news = old.map(|old| {
        if old.saved.bytes == snapshot.bytes {
            "Read again."
        } else {
            "Reloaded: the file changed on disk."
        }
    });
    let guesses = snapshot
        .found
        .notes
        .iter()
        .cloned()
        .chain(snapshot.model.doubts())
        .map(|note| format!("Note: {note}."));
    let table = (!snapshot.found.columns.is_empty())
        .then_some("C shows how its columns were read, and S groups its tasks into stations.");
    let notes: Vec<String> = news
        .map(str::to_owned)
        .into_iter()
        .chain(guesses)
        .chain(table.map(str::to_owned))
        .collect();
    if !notes.is_empty() {
        state.inform(notes.join(" "));
    }
    state.document_mut().content = Some(Content::new(snapshot));
    (state.failure, state.baseline, state.unproved) = (None, None, 0);
    request(state)
}

pub fn keep_own(state: &mut State) {
    state.document_mut().newer = None;
    state.inform("Kept your version. W saves it under a new name.");
}

pub fn recover(state: &mut State) -> Effects {
    let Some(recovery) = state.document_mut().recoveries.pop() else {
        return Effects::new();
    };
    let edited = match state.model().map(|model| recovery.applied_to(model)) {
        Some(Ok(edited)) => edited,
        Some(Err(error)) => {
            state.complain(&error.about(format!(
                "the changes no longer fit, and stay in {}",
                recovery.file.display()
            )));
            return Effects::new();
        }
        None => return Effects::new(),
    };
    state.inform("Restored; w saves, and u takes it back.");
    let mut effects = edits::commit(state, edited).unwrap_or_default();
    // They are the user's work, whatever the analysis makes of them.
    state.unproved = 0;
    effects.push(Effect::File(FileEffect::Forget(recovery.file)));
    effects
}

pub fn discard_recovery(state: &mut State) -> Effects {
    state
        .document_mut()
        .recoveries
        .pop()
        .map(|recovery| Effect::File(FileEffect::Forget(recovery.file)))
        .into_iter()
        .collect()
}

pub fn save(state: &mut State) -> Effects {
    let Some(content) = state.content() else {
        return Effects::new();
    };
    match &state.document().origin {
        Origin::File(path) if content.saved.format == Format::Yaml => {
            let saving = Saving {
                path: path.clone(),
                model: content.model.clone(),
                kind: SavingKind::InPlace,
                may_replace: true,
            };
            if content.is_unsaved() {
                return vec![Effect::File(FileEffect::Write(saving))];
            }
            state.inform("There is nothing to save.");
        }
        Origin::Unwritten {
            path,
            is_chosen: true,
            ..
        } if !state.linearized => return save_as(state, path.clone()),
        _ => ask_for_name(state),
    }
    Effects::new()
}

fn stem(state: &State) -> PathBuf {
    match &state.document().origin {
        Origin::StandardInput(_) => PathBuf::from("line"),
        origin => origin.path().with_extension(""),
    }
}

pub fn ask_for_name(state: &mut State) {
    let Some(content) = state.content() else {
        return;
    };
    let is_model_file =
        matches!(state.document().origin, Origin::File(_)) && content.saved.format == Format::Yaml;
    let suffix = if state.linearized {
        format!("-{}", state.usable_method())
    } else {
        if is_model_file { "-2" } else { "" }.to_owned()
    };
    state.mode = Mode::Prompt(Prompt {
        purpose: Purpose::SaveAs,
        text: TextBox::offering(format!("{}{suffix}.yaml", stem(state).display())),
    });
}

pub fn save_as(state: &mut State, mut path: PathBuf) -> Effects {
    let Some(content) = state.content() else {
        return Effects::new();
    };
    let linearized = state
        .results
        .as_ref()
        .filter(|_| !state.working && state.failure.is_none())
        .and_then(|results| results.methods.get(state.usable_method()).ok());
    let (model, kind) = match (state.linearized, linearized) {
        (false, _) => (content.model.clone(), SavingKind::As),
        (true, Some(Linearization { model, .. })) => (model.clone(), SavingKind::Linearized),
        (true, None) => {
            state.inform("Not saved: the linearized line is not ready.");
            return Effects::new();
        }
    };
    if path.extension().is_none() {
        path.set_extension("yaml");
    }
    vec![Effect::File(FileEffect::Write(Saving {
        path,
        model,
        kind,
        may_replace: false,
    }))]
}

pub fn take_written(state: &mut State, saving: Saving, result: Result<Arc<[u8]>>) -> Effects {
    state.errand.take_if(|errand| *errand == Errand::Saving);
    match result {
        Err(error) => {
            holding::abandon(state);
            state.complain(&error);
        }
        Ok(_) if saving.kind == SavingKind::Linearized => state.inform(format!(
            "Saved the linearized line as {}.",
            saving.path.display()
        )),
        Ok(bytes) => {
            state.inform(format!("Saved {}.", saving.path.display()));
            let document = state.document_mut();
            (document.origin, document.problem, document.newer) =
                (Origin::File(saving.path), None, None);
            if let Some(content) = &mut document.content {
                content.mark_saved(bytes, saving.model);
            }
            state.baseline = None;
            return request(state);
        }
    }
    Effects::new()
}
