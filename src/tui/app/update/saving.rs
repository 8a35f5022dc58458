//! Saving: from the key to the job for the disk, and from its outcome back to the state.

use std::path::PathBuf;
use std::sync::Arc;

use super::{analysis, holding, recovering};
use crate::error::Result;
use crate::formats::{self, Format};
use crate::model::Model;
use crate::tui::app::dialog::{Mode, Purpose};
use crate::tui::app::event::{Effect, Effects, Immediate};
use crate::tui::app::question::Question;
use crate::tui::app::state::State;
use crate::tui::store::disk::{Job, Save, SaveKind, Template};
use crate::tui::store::origin::Origin;

/// Whether the user has asked for a save that has not yet ended, or been called off.
pub fn is_under_way(state: &State) -> bool {
    state.documents.is_saving || matches!(state.mode, Mode::Ask(Question::Replace(_)))
}

/// Saves into the document's own file, or asks for a name if it has none.
pub fn save(state: &mut State, effects: &mut Effects) {
    let document = state.document();
    let path = document.origin.path().to_owned();
    match document.origin {
        _ if document.is_model_file() => save_in_place(state, path, effects),
        Origin::Unwritten { is_chosen, .. } if is_chosen && !state.variant.is_linearized => {
            save_as(state, path, effects);
        }
        _ => ask_for_name(state),
    }
}

fn save_in_place(state: &mut State, path: PathBuf, effects: &mut Effects) {
    match state.content() {
        Some(content) if content.is_unsaved() => {
            let save = new_save(state, path, &content.model, SaveKind::InPlace);
            write(state, save, effects);
        }
        _ => state.inform("There is nothing to save."),
    }
}

pub fn ask_for_name(state: &mut State) {
    if state.content().is_none() {
        return;
    }
    let suffix = if state.variant.is_linearized {
        format!("-{}", state.usable_method())
    } else if state.document().is_model_file() {
        "-2".to_owned()
    } else {
        String::new()
    };
    let offer = state.document().origin.name_with(&suffix);
    state.mode = Mode::prompt(Purpose::SaveAs, offer);
}

/// Saves the line that is shown, be it the model or its linearized form, under a new name.
pub fn save_as(state: &mut State, mut path: PathBuf, effects: &mut Effects) {
    let Some(model) = state.model() else {
        return;
    };
    if path.extension().is_none() {
        path.set_extension("yaml");
    }
    if let Err(error) = formats::refuse_import_name(&path) {
        state.complain(&error);
        return;
    }
    let save = if !state.variant.is_linearized {
        new_save(state, path, model, SaveKind::NewName)
    } else if let Some(linearized) = linearized_model(state) {
        new_save(state, path, linearized, SaveKind::Linearized)
    } else {
        state.inform("Not saved: the linearized line is not ready.");
        return;
    };
    state.documents.is_saving = true;
    effects.push(Immediate::CheckPath(Box::new(save)).into());
}

fn linearized_model(state: &State) -> Option<&Model> {
    let results = state.analysis.current_results()?;
    let linearization = results.linearization(state.usable_method()).ok()?;
    Some(&linearization.model)
}

fn new_save(state: &State, path: PathBuf, model: &Model, kind: SaveKind) -> Save {
    Save {
        path,
        model: model.clone(),
        kind,
        may_replace: false,
        is_analysed: state.analysis.current_results().is_some(),
    }
}

pub fn take_path_check(state: &mut State, save: Box<Save>, is_taken: bool, effects: &mut Effects) {
    if is_taken {
        state.documents.is_saving = false;
        state.mode = Mode::Ask(Question::Replace(save));
    } else {
        write(state, *save, effects);
    }
}

/// Hands a save to the disk.
pub fn write(state: &mut State, save: Save, effects: &mut Effects) {
    let mut template = None;
    if let Some(content) = state.content()
        && content.saved.format == Format::Yaml
        && save.kind != SaveKind::Linearized
    {
        template = Some(Box::new(Template {
            opened: content.opened.clone(),
            saved: content.saved.clone(),
        }));
    }
    effects.push(Effect::Disk(Box::new(Job::Write {
        save,
        template,
        options: state.document().options.clone(),
    })));
    state.documents.is_saving = true;
}

pub fn take_written(
    state: &mut State,
    save: Save,
    bytes: Result<Arc<[u8]>>,
    effects: &mut Effects,
) {
    state.documents.is_saving = false;
    let bytes = match bytes {
        Ok(bytes) => bytes,
        Err(error) => {
            holding::drop_held_input(state);
            state.complain(&error);
            return;
        }
    };
    let path = save.path.display();
    if save.kind == SaveKind::Linearized {
        state.inform(format!("Saved the linearized line as {path}."));
        return;
    }
    state.inform(format!("Saved {path}."));
    let document = state.documents.current_mut();
    document.origin = Origin::File(save.path);
    document.problem = None;
    document.newer = None;
    if let Some(content) = &mut document.content {
        content.mark_saved(bytes, save.model);
    }
    recovering::delete_what_is_saved(document, effects);
    // Changes are now compared with the new file.
    state.analysis.baseline = None;
    analysis::request(state, effects);
}
