//! The questions that the status line asks, with their words and the keys that answer them.

use super::state::State;
use crate::formats::setting::Setting;
use crate::text::{clipped, counted, listed};
use crate::tui::store::disk::Save;
use crate::tui::store::document::Document;
use crate::tui::store::recovery::Fit;

pub enum Question {
    /// Whether to quit though changes are unsaved.
    Quit,
    /// Whether to start a model where a file is missing.
    Create,
    /// Whether to take the file's new content in place of the unsaved changes.
    Reload,
    /// Whether to read a table with other roles for its columns, in place of the unsaved changes.
    ReadAgain,
    /// Whether to restore what an earlier run left unsaved.
    Recover {
        fit: Fit,
        /// Whether a frame has shown the question. Until then, no key can be meant to discard the changes.
        was_shown: bool,
    },
    /// Whether to save over a file that exists.
    Replace(Box<Save>),
}

impl Question {
    /// Whether it can come up when the user does not expect it. They may then be typing something else, so a key that
    /// is no answer closes the question and does its usual work.
    pub fn lets_keys_pass(&self) -> bool {
        !matches!(self, Self::Quit | Self::Create)
    }

    pub fn text(&self, state: &State) -> String {
        match self {
            Self::Quit => about_quitting(state.documents.all()),
            Self::Create => {
                let path = state.document().origin.path().display();
                format!("{path} does not exist. Start a new model there?")
            }
            Self::Reload => {
                "The file changed on disk. Reload it, and lose your unsaved changes?".to_owned()
            }
            Self::ReadAgain => {
                "Read the table with the new roles, and lose your unsaved changes?".to_owned()
            }
            Self::Recover { fit, .. } => about_recovery(state.document(), *fit),
            Self::Replace(save) => format!("{} exists. Replace it?", save.path.display()),
        }
    }

    /// For the footer: each answer's keys, and what they do.
    pub fn answers(&self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Quit => &[("y or q", "quit"), ("w", "save"), ("n", "stay")],
            Self::Create => &[("y", "start it"), ("n", "quit")],
            Self::Reload => &[("y", "reload"), ("Esc", "keep mine")],
            Self::ReadAgain => &[("y", "read again"), ("n", "keep the old roles")],
            Self::Recover { .. } => &[("y", "restore"), ("d", "discard"), ("n", "not now")],
            Self::Replace(_) => &[("y", "replace"), ("n", "cancel")],
        }
    }
}

fn about_quitting(documents: &[Document]) -> String {
    let unsaved = documents.iter().filter(|document| document.is_unsaved());
    let titles: Vec<String> = unsaved
        .map(|document| clipped(&document.title(), 30))
        .collect();
    let titles = listed(titles.iter());
    format!("There are unsaved changes to {titles}. Quit and lose them?")
}

fn about_recovery(document: &Document, fit: Fit) -> String {
    let what = match document.recoveries.last() {
        Some(recovery) if recovery.model.is_none() => {
            let count = counted(recovery.settings.len(), "unsaved change");
            let changes = listed(recovery.settings.iter().map(in_words));
            format!("{count}: {changes}")
        }
        _ => "an unsaved version of this model".to_owned(),
    };
    let question = match fit {
        Fit::SameFile => "Restore?",
        Fit::NewerFile => "The file is newer, and its changes will stay. Restore?",
        Fit::Conflict => "The file is newer, and stays as it is. Restore as a separate model?",
    };
    format!("An earlier run left {what}. {question}")
}

fn in_words(setting: &Setting) -> String {
    let value = match setting.value.as_str() {
        "" => "none",
        value => value,
    };
    let value = clipped(value, 40);
    match setting.node.as_str() {
        "" => format!("{} {value}", setting.key),
        name => format!("{} {} {value}", clipped(name, 20), setting.key),
    }
}
