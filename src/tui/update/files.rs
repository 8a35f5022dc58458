//! Opening, reloading, saving and recovering, as far as they are a matter of state.

use std::path::PathBuf;
use std::sync::Arc;

use super::actions::{pause_at, prompt};
use super::{Effects, holding, restudy};
use crate::design::Linearization;
use crate::error::Result;
use crate::formats::Format;
use crate::text::counted;
use crate::tui::document::{Content, Origin, Snapshot};
use crate::tui::event::{Effect, Errand, FileEffect, Saving, SavingKind};
use crate::tui::state::{Mode, Notice, Purpose, Question, State};

pub fn open(state: &mut State, document: usize) -> Effects {
    state.current = document;
    pause_at(state, 0);
    (state.selected, state.follow, state.linearized) = (None, false, false);
    state.notice = state.content().and_then(|content| content.model.about().description.clone()).map(Notice::Info);
    let mut effects = forget_results(state);
    effects.extend(restudy(state));
    effects.push(Effect::File(FileEffect::Read));
    effects
}

fn forget_results(state: &mut State) -> Effects {
    (state.study_error, state.position, state.words) = (None, None, None);
    state.study.take().map(Effect::Dispose).into_iter().collect()
}

pub fn take_read(state: &mut State, document: usize, result: Result<Snapshot>) -> Effects {
    state.errand.take_if(|errand| *errand == Errand::Reading);
    // Another model may have been opened meanwhile.
    let effects = if document == state.current { Effects::new() } else { vec![Effect::File(FileEffect::Read)] };
    let document = &mut state.documents[document];
    let is_new =
        |snapshot: &Snapshot| document.content.as_ref().is_none_or(|content| content.saved.bytes != snapshot.bytes);
    (document.newer, document.problem) = match result {
        Ok(snapshot) => (Some(snapshot).filter(is_new), None),
        Err(error) => (None, Some(error)),
    };
    effects
}

/// Takes up what is waiting, as far as the open dialog allows, and withdraws a question that no longer holds.
pub fn follow_up(state: &mut State) -> Effects {
    let can_reload = !state.document().is_unsaved() && !matches!(state.mode, Mode::Edit(_));
    let effects = if can_reload { reload(state) } else { Effects::new() };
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
    let Some(snapshot) = state.document_mut().newer.take() else { return Effects::new() };
    let old = state.document_mut().content.take();
    state.selected =
        old.as_ref().zip(state.selected).and_then(|(old, node)| snapshot.model.find(old.model.name(node)).ok());
    let mut effects = Effects::new();
    if !old.as_ref().is_some_and(|old| old.model.has_structure_of(&snapshot.model)) {
        effects = forget_results(state);
        if matches!(&state.mode, Mode::Prompt(prompt) if matches!(prompt.purpose, Purpose::Find { .. })) {
            state.mode = Mode::Normal;
        }
    }
    let news = old.map(|_| "Reloaded: the file changed on disk.".to_owned());
    let notes: Vec<String> =
        news.into_iter().chain(snapshot.notes.iter().map(|note| format!("Note: {note}."))).collect();
    if !notes.is_empty() {
        state.inform(notes.join(" "));
    }
    state.document_mut().content = Some(Content::new(snapshot));
    effects.extend(restudy(state));
    effects
}

pub fn keep_own(state: &mut State) {
    state.document_mut().newer = None;
    state.inform("Kept your version. W saves it under a new name.");
}

pub fn recover(state: &mut State) -> Effects {
    let Some(recovery) = state.document_mut().recoveries.pop() else { return Effects::new() };
    let Some(applied) = state.content_mut().map(|content| content.apply(&recovery.settings)) else {
        return Effects::new();
    };
    if let Err(error) = applied {
        state.complain(&error.about(format!("the changes no longer fit, and stay in {}", recovery.file.display())));
        return Effects::new();
    }
    state.inform(format!("Restored {}; w saves.", counted(recovery.settings.len(), "change")));
    let mut effects = restudy(state);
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
    let Some(content) = state.content() else { return Effects::new() };
    match &state.document().origin {
        Origin::File(path) if content.saved.format == Format::Yaml => {
            let saving = Saving {
                path: path.clone(),
                model: content.model.clone(),
                kind: SavingKind::InPlace,
                may_replace: true,
            };
            if !content.changes.is_empty() {
                return vec![Effect::File(FileEffect::Write(saving))];
            }
            state.inform("There is nothing to save.");
        }
        _ => ask_for_name(state),
    }
    Effects::new()
}

pub fn ask_for_name(state: &mut State) {
    let Some(content) = state.content() else { return };
    let path = match &state.document().origin {
        Origin::StandardInput(_) => PathBuf::from("line"),
        origin => origin.path().with_extension(""),
    };
    let is_model_file = matches!(state.document().origin, Origin::File(_)) && content.saved.format == Format::Yaml;
    let suffix =
        if state.linearized { format!("-{}", state.method) } else { if is_model_file { "-2" } else { "" }.to_owned() };
    prompt(state, Purpose::SaveAs, format!("{}{suffix}.yaml", path.display()));
}

pub fn save_as(state: &mut State, mut path: PathBuf) -> Effects {
    let Some(content) = state.content() else { return Effects::new() };
    let linearized = state
        .study
        .as_ref()
        .filter(|_| !state.working && state.study_error.is_none())
        .and_then(|study| study.methods.get(state.method).ok());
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
    vec![Effect::File(FileEffect::Write(Saving { path, model, kind, may_replace: false }))]
}

pub fn take_written(state: &mut State, saving: Saving, result: Result<Arc<[u8]>>) -> Effects {
    state.errand.take_if(|errand| *errand == Errand::Saving);
    match result {
        Err(error) => {
            holding::abandon(state);
            state.complain(&error);
        }
        Ok(_) if saving.kind == SavingKind::Linearized => {
            state.inform(format!("Saved the linearized line as {}.", saving.path.display()))
        }
        Ok(bytes) => {
            state.inform(format!("Saved {}.", saving.path.display()));
            let document = state.document_mut();
            (document.origin, document.problem, document.newer) = (Origin::File(saving.path), None, None);
            if let Some(content) = &mut document.content {
                content.mark_saved(bytes, saving.model);
            }
            return restudy(state);
        }
    }
    Effects::new()
}
