//! Opening a document, and reading it again when its file or the roles of its columns change.

use super::{analysis, edits};
use crate::error::Result;
use crate::formats::{ColumnChoice, Format, Options, Role, yaml};
use crate::model::Model;
use crate::report::{self, Layout, Style};
use crate::tui::app::dialog::{Mode, Purpose};
use crate::tui::app::event::{Effect, Effects};
use crate::tui::app::question::Question;
use crate::tui::app::state::{Notice, State};
use crate::tui::store::content::{Content, Snapshot};
use crate::tui::store::disk::Job;
use crate::tui::store::document::Document;
use crate::tui::store::origin::{Origin, Stamp};
use crate::tui::work::{Answer, Inquiry};

pub const FIRST_STEPS: &str = "A new line of one station. e edits it, i adds the next, \
    B limits the queue in front of one, and w saves.";
const TABLE_HINT: &str = "C shows how its columns were read, and S groups its tasks into stations.";

/// Puts the document with this index on the screen, at cycle 0.
pub fn open(state: &mut State, index: usize, effects: &mut Effects) {
    state.documents.switch_to(index);
    state.documents.current_mut().needs_reading = true;
    state.playback.pause_at(0);
    state.playback.follows_selection = false;
    state.screen.selected = None;
    state.variant.is_linearized = false;
    state.analysis.start_afresh();
    state.notice = match state.model() {
        Some(model) => model.about().description.clone().map(Notice::Info),
        None => None,
    };
    analysis::discard_results(state, effects);
    analysis::request(state, effects);
}

/// Opens one more document, beside those that are open.
pub fn open_another(state: &mut State, document: Document, effects: &mut Effects) {
    let index = state.documents.add(document);
    open(state, index, effects);
}

pub fn open_blank(state: &mut State, effects: &mut Effects) {
    let origin = Origin::blank("line.yaml".into(), false);
    open_another(state, Document::new(origin, Options::default()), effects);
    state.inform(FIRST_STEPS);
}

/// Applies what the command line asked for, once the first document has been read.
pub fn start(
    state: &mut State,
    edited: Option<Box<Model>>,
    reminder: Option<String>,
    effects: &mut Effects,
) {
    if let Some(edited) = edited
        && edits::commit(state, *edited, effects)
        && let Some(content) = state.content()
        && content.saved.found.warnings.is_empty()
        && content.saved.found.notes.is_empty()
    {
        // What the changes did matters more than a general hint, though not more than a guess of the reader.
        state.notice = None;
    }
    if let Origin::Unwritten { is_chosen, .. } = state.document().origin
        && is_chosen
        && matches!(state.mode, Mode::Normal)
    {
        state.mode = Mode::Ask(Question::Create);
    }
    if let Some(reminder) = reminder {
        state.inform(reminder);
    }
}

/// Opens the line of stations that the user is waiting for, once the tasks have been grouped.
pub fn open_grouped_line(state: &mut State, effects: &mut Effects) {
    let Mode::Grouping(target) = state.mode else {
        return;
    };
    let answer = state.answer(Inquiry::Stations(target));
    match (answer, &state.analysis.failure) {
        (Some(Ok(Answer::Stations(grouping, line))), _) => {
            let style = Style {
                layout: Layout::Table,
                exact: false,
            };
            let verdict = report::stations::verdict(line, grouping, style);
            let origin = Origin::Unwritten {
                path: state.document().origin.name_with("-stations").into(),
                text: yaml::write(line).as_bytes().into(),
                is_chosen: false,
            };
            open_another(state, Document::new(origin, Options::default()), effects);
            state.inform(format!(
                "{verdict} w saves this line, and o goes back to the tasks."
            ));
        }
        (Some(Err(error)), _) | (None, Some(error)) => state.complain(&error.clone()),
        _ => return,
    }
    state.mode = Mode::Normal;
}

/// Has the table read again, with those of the `roles` that differ from the ones that it was read with.
pub fn read_with_roles(state: &mut State, roles: &[Option<Role>]) {
    let document = state.documents.current_mut();
    let Some(content) = &document.content else {
        return;
    };
    let Some(table) = &content.saved.found.table else {
        return;
    };
    for (index, (column, &new_role)) in table.columns.iter().zip(roles).enumerate() {
        if new_role == column.role {
            continue;
        }
        // A choice can name its column by number or by title, and the old one must go in either form.
        let by_number = format!("#{}", index + 1);
        document.options.columns.retain(|choice| {
            let is_by_title = Some(choice.role) == column.role
                && choice.header.eq_ignore_ascii_case(&column.title);
            choice.header != by_number && !is_by_title
        });
        document.options.columns.push(ColumnChoice {
            role: new_role.unwrap_or(Role::Ignore),
            header: by_number,
        });
        document.needs_reading = true;
    }
}

pub fn read_if_needed(state: &mut State, effects: &mut Effects) {
    if !state.document().needs_reading || state.documents.is_disk_busy() {
        return;
    }
    effects.push(Effect::Disk(Box::new(Job::Read {
        document: state.documents.current_index(),
        origin: state.document().origin.clone(),
        known: state
            .content()
            .map(|content| Box::new(content.saved.clone())),
        options: state.document().options.clone(),
    })));
    state.documents.current_mut().needs_reading = false;
    state.documents.is_reading = true;
}

/// Records what was read. It becomes the content later, when that loses nothing or the user has agreed.
pub fn take_read(
    state: &mut State,
    index: usize,
    stamp: Option<Stamp>,
    read: Result<Box<Snapshot>>,
) {
    state.documents.is_reading = false;
    let document = state.documents.at_mut(index);
    document.stamp = stamp;
    document.newer = None;
    document.problem = None;
    let saved = document.content.as_ref().map(|content| &content.saved);
    match (read, saved) {
        (Ok(read), Some(saved)) if read.bytes == saved.bytes && read.choices == saved.choices => {}
        (Ok(read), _) => {
            document.newer = Some(*read);
            // The question about the new version matters more than an earlier refusal, which would hide it.
            if matches!(state.notice, Some(Notice::Problem(_))) {
                state.notice = None;
            }
        }
        // New roles that give no model are taken back.
        (Err(error), Some(saved))
            if saved.format != Format::Yaml && saved.choices != document.options.columns =>
        {
            document.options.columns.clone_from(&saved.choices);
            state.complain(&error);
        }
        (Err(error), _) => document.problem = Some(error),
    }
}

/// Takes what was read, unless there are unsaved changes or a dialog is working on the old version.
pub fn reload_if_harmless(state: &mut State, effects: &mut Effects) {
    let is_in_use = matches!(state.mode, Mode::Edit(_) | Mode::Columns { .. });
    if !is_in_use && !state.document().is_unsaved() {
        reload(state, effects);
    }
}

/// Makes what was read the content. Undo brings the model before it back.
pub fn reload(state: &mut State, effects: &mut Effects) {
    let Some(snapshot) = state.documents.current_mut().newer.take() else {
        return;
    };
    let news = news_of(state.content(), &snapshot);
    if !news.is_empty() {
        state.inform(news.join(" "));
    }
    carry_selection_over(state, &snapshot.model);
    match &mut state.documents.current_mut().content {
        Some(content) => content.reload(snapshot),
        unread => *unread = Some(Content::new(snapshot)),
    }
    state.analysis.start_afresh();
    analysis::request(state, effects);
}

/// The sentences that tell the user about a version that has just been read.
fn news_of(old: Option<&Content>, new: &Snapshot) -> Vec<String> {
    let mut news = Vec::new();
    if let Some(old) = old {
        if old.saved.bytes == new.bytes {
            news.push("Read again.".to_owned());
        } else {
            news.push("Reloaded: the file changed on disk.".to_owned());
        }
        if old.is_unsaved() {
            news.push("u brings your version back.".to_owned());
        }
    }
    // The status line has few rows, so what may make the model wrong comes first.
    for warning in &new.found.warnings {
        news.push(format!("Warning: {warning}."));
    }
    if let Some(table) = &new.found.table {
        news.push(format!("Table: {}.", table.summary()));
    }
    for note in new.found.notes.iter().cloned().chain(new.model.doubts()) {
        news.push(format!("Note: {note}."));
    }
    if new.found.table.is_some() {
        news.push(TABLE_HINT.to_owned());
    }
    news
}

/// Nodes may have other positions in the new model, so the selection goes by name.
fn carry_selection_over(state: &mut State, new: &Model) {
    let Some(old) = state.model() else {
        return;
    };
    let has_same_nodes = old.has_structure_of(new);
    let selected = state.screen.selected;
    state.screen.selected = selected.and_then(|node| new.named(old.name(node)));
    // A search remembers a position to return to, which now means nothing.
    if let Mode::Prompt(prompt) = &state.mode
        && matches!(prompt.purpose, Purpose::Find { .. })
        && !has_same_nodes
    {
        state.mode = Mode::Normal;
    }
}

pub fn keep_own_version(state: &mut State) {
    state.documents.current_mut().newer = None;
    state.inform("Kept your version. W saves it under a new name.");
}

pub fn keep_old_roles(state: &mut State) {
    let document = state.documents.current_mut();
    document.newer = None;
    if let Some(content) = &document.content {
        document.options.columns.clone_from(&content.saved.choices);
    }
    state.inform("Kept the old roles, and your changes.");
}
