//! Changes to the model. Each can be undone, and one that the analysis refuses is withdrawn.

use super::{analysis, position};
use crate::analysis::Knob;
use crate::error::{Error, Result};
use crate::formats::setting;
use crate::model::{Draft, Key, Model, NodeId, Written};
use crate::text::{clipped, quoted};
use crate::tui::app::dialog::Addition;
use crate::tui::app::event::Effects;
use crate::tui::app::keys::Direction;
use crate::tui::app::nudge::{self, Value};
use crate::tui::app::state::State;
use crate::tui::store::content::Content;
use crate::tui::work::edges::Queue;
use crate::tui::work::{Answer, Inquiry, WhatIf};

pub const AS_IT_IS: &str = "That is the line as it is.";
const NO_LOWER: &str = "It can go no lower.";

/// Makes `edited` the model and has it analysed. Returns whether it differs from the model before.
pub fn commit(state: &mut State, edited: Model, effects: &mut Effects) -> bool {
    if !position::keeping_selection(state, |content| content.edit(edited)) {
        return false;
    }
    // A model that is broken already may need several edits to repair it, so those are never withdrawn.
    if state.analysis.failure.is_none() {
        state.analysis.unchecked_edits += 1;
    }
    analysis::request(state, effects);
    true
}

/// Commits an edit, or says in the status line why nothing happened.
pub fn commit_or_explain(
    state: &mut State,
    edited: Result<Model>,
    if_unchanged: &str,
    effects: &mut Effects,
) {
    match edited {
        Ok(edited) => {
            if !commit(state, edited, effects) {
                state.inform(if_unchanged);
            }
        }
        Err(error) => state.complain(&error),
    }
}

pub fn nudge_value(state: &mut State, value: Value, direction: Direction, effects: &mut Effects) {
    let Some(content) = state.content() else {
        return;
    };
    let Some(node) = state.selection() else {
        return;
    };
    let edited = nudge::value(&content.model, &content.saved.model, node, value, direction);
    commit_or_explain(state, edited, NO_LOWER, effects);
}

pub fn nudge_buffers(state: &mut State, direction: Direction, effects: &mut Effects) {
    let Some(model) = state.model() else {
        return;
    };
    let Some(node) = state.selection() else {
        return;
    };
    let edited = nudge::buffers(model, node, |queue| peak_of(state, queue), direction);
    commit_or_explain(state, edited, NO_LOWER, effects);
}

fn peak_of(state: &State, queue: Queue) -> Option<u32> {
    let results = state.analysis.results.as_ref()?;
    let items = results.original.peak(queue).items()?;
    u32::try_from(items).ok()
}

pub fn remove(state: &mut State, effects: &mut Effects) {
    let Some(model) = state.model() else {
        return;
    };
    let Some(node) = state.selection() else {
        return;
    };
    let refusal = format!("{} stays", clipped(model.name(node), 30));
    let edited = model.without_node(node);
    let edited = edited.map_err(|error| error.after(refusal));
    commit_or_explain(state, edited, AS_IT_IS, effects);
}

/// Adds a node beside the selected one, and selects it. `text` is its name and then a value, as in `paint 90 s`.
pub fn insert(
    state: &mut State,
    addition: &Addition,
    text: &str,
    effects: &mut Effects,
) -> Result<()> {
    let Some(model) = state.model() else {
        return Ok(());
    };
    let Some(node) = state.selection() else {
        return Ok(());
    };
    let draft = read_addition(model, addition, text)?;
    let name = draft.name.clone();
    let edited = model.with_node(draft, addition.spot, node)?;
    let added = edited.named(&name);
    commit(state, edited, effects);
    state.screen.selected = added;
    Ok(())
}

/// A name may hold spaces and numbers, as in `press 2 45 s`. So each space before something that looks like a value is
/// tried from the left, and the first that gives a valid node is taken.
fn read_addition(model: &Model, addition: &Addition, text: &str) -> Result<Draft> {
    let mut first_error = None;
    for (space, _) in text.match_indices(' ') {
        let (name, value) = text.split_at(space);
        if !looks_like_a_value(value.trim_start()) {
            continue;
        }
        match draft_of(model, addition, name.trim(), value) {
            Ok(draft) => return Ok(draft),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| {
        Error::new(
            format!("{} has no {} after the name", quoted(text), addition.key),
            format!("type it like `{}`", addition.example),
        )
    }))
}

fn looks_like_a_value(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit() || "-.[{".contains(first))
}

fn draft_of(model: &Model, addition: &Addition, name: &str, value: &str) -> Result<Draft> {
    let node_type = Written::scalar(addition.node_type.name());
    let value = setting::value_of(addition.key, value)?.unwrap_or(Written::Null);
    let entries = [
        (Key::Type.name().into(), node_type),
        (addition.key.name().into(), value),
    ];
    Draft::read(name, &entries, model.unit()).map_err(|refusal| refusal.error)
}

pub fn undo(state: &mut State, effects: &mut Effects) {
    if move_in_history(state, Content::undo, effects) {
        // The edits before the undone one may still be waiting for the analysis.
        state.analysis.unchecked_edits = state.analysis.unchecked_edits.saturating_sub(1);
    } else {
        state.inform("Nothing to undo.");
    }
}

pub fn redo(state: &mut State, effects: &mut Effects) {
    if !move_in_history(state, Content::redo, effects) {
        state.inform("Nothing to redo.");
    } else if state.analysis.unchecked_edits > 0 {
        state.analysis.unchecked_edits += 1;
    }
}

/// Undoes or redoes one step, and selects the node that it changed. Returns whether there was a step to make.
fn move_in_history(
    state: &mut State,
    step: fn(&mut Content) -> bool,
    effects: &mut Effects,
) -> bool {
    let Some(before) = state.model().cloned() else {
        return false;
    };
    if !position::keeping_selection(state, step) {
        return false;
    }
    analysis::request(state, effects);
    if let Some(model) = state.model()
        && let Some(node) = changed_node(&before, model)
    {
        position::select(state, node);
    }
    true
}

/// A node that has been added, or else one with a changed key.
fn changed_node(before: &Model, after: &Model) -> Option<NodeId> {
    let changes = after.changes_since(before);
    let whole_nodes = changes.iter().filter(|change| change.key.is_none());
    whole_nodes
        .chain(&changes)
        .find_map(|change| after.named(&change.node))
}

/// Makes the point under the chart's cursor the model.
pub fn take_point(state: &mut State, effects: &mut Effects) {
    if let Some(edited) = model_at_cursor(state) {
        commit_or_explain(state, edited, AS_IT_IS, effects);
    }
}

fn model_at_cursor(state: &State) -> Option<Result<Model>> {
    let model = state.model()?;
    let inquiry = state.chart_inquiry()?;
    let index = state.chart_point()?;
    match (inquiry, state.answer(inquiry)?) {
        (Inquiry::WhatIf(node, key), Ok(Answer::WhatIf(curve))) => {
            let value = curve.points[index].value;
            Some(WhatIf::with(model, node, key, value))
        }
        (_, Ok(Answer::Front(front))) => {
            let mut edited = model.clone();
            for (&inlet, &places) in front.inlets.iter().zip(&front.points[index].buffers) {
                Knob::Buffer(inlet).set(&mut edited, places);
            }
            Some(Ok(edited))
        }
        _ => None,
    }
}
