//! Offering and restoring the changes that an earlier run left unsaved. One such set of changes is a recovery.

use std::sync::Arc;

use super::{edits, opening};
use crate::tui::app::event::{Effects, Immediate};
use crate::tui::app::question::Question;
use crate::tui::app::state::State;
use crate::tui::store::content::Content;
use crate::tui::store::document::Document;
use crate::tui::store::origin::Origin;
use crate::tui::store::recovery::Fit;

/// The question about the latest recovery of the current document, if one is left to offer.
pub fn next_question(state: &mut State, effects: &mut Effects) -> Option<Question> {
    let document = state.documents.current_mut();
    if document.recoveries.is_empty() {
        return None;
    }
    delete_what_is_saved(document, effects);
    let saved = &document.content.as_ref()?.saved;
    Some(Question::Recover {
        fit: document.recoveries.last()?.fit(&document.origin, saved),
        was_shown: false,
    })
}

/// Deletes the recoveries whose changes are all in the file, since they are no longer unsaved.
pub fn delete_what_is_saved(document: &mut Document, effects: &mut Effects) {
    if !matches!(document.origin, Origin::File(_)) {
        return;
    }
    let Some(content) = &document.content else {
        return;
    };
    for recoveries in [&mut document.recoveries, &mut document.postponed] {
        let saved = recoveries.extract_if(.., |recovery| recovery.is_part_of(&content.saved.model));
        for recovery in saved {
            effects.push(Immediate::DeleteRecovery(recovery.file).into());
        }
    }
}

/// Makes the latest recovery unsaved changes again. If that could undo newer work in the file, they go to a copy.
pub fn restore(state: &mut State, fit: Fit, effects: &mut Effects) {
    let Some(recovery) = state.documents.current_mut().recoveries.pop() else {
        return;
    };
    let Some(content) = state.content() else {
        return;
    };
    let restored = match recovery.applied_to(&content.model) {
        Ok(restored) => restored,
        Err(error) => {
            let file = recovery.file.display();
            state.complain(&error.about(format!("the changes no longer fit, and stay in {file}")));
            return;
        }
    };
    if fit == Fit::Conflict {
        let copy = copy_of(state.document(), content);
        opening::open_another(state, copy, effects);
        state
            .inform("Restored as a separate model; w saves it, and o goes back to the newer file.");
    } else {
        state.inform("Restored; w saves, and u takes it back.");
    }
    edits::commit(state, restored, effects);
    // These changes are the user's work, so they stay even if the analysis refuses them.
    state.analysis.unchecked_edits = 0;
    effects.push(Immediate::DeleteRecovery(recovery.file).into());
}

/// A document with the same content as the file, which will be saved under another name.
fn copy_of(document: &Document, content: &Content) -> Document {
    let origin = Origin::Unwritten {
        path: document.origin.name_with("-restored").into(),
        text: Arc::clone(&content.saved.bytes),
        is_chosen: false,
    };
    let mut copy = Document::new(origin, document.options.clone());
    copy.content = Some(Content::new(content.saved.clone()));
    copy
}

pub fn discard(state: &mut State, effects: &mut Effects) {
    if let Some(recovery) = state.documents.current_mut().recoveries.pop() {
        effects.push(Immediate::DeleteRecovery(recovery.file).into());
    }
}

pub fn postpone(state: &mut State) {
    let document = state.documents.current_mut();
    document.postponed.append(&mut document.recoveries);
    state.inform("The changes of the earlier run are kept, and offered again at the next start.");
}
