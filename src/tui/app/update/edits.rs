//! Changes to the model. Each can be undone, and one that the analysis refuses is withdrawn.

use super::analysis::request;
use super::position::{keeping_selection, select};
use crate::analysis::Knob;
use crate::error::{Error, Result};
use crate::formats::setting;
use crate::model::{Behaviour, Draft, Key, Model, NodeId, Written};
use crate::text::{clipped, quoted};
use crate::tui::app::dialog::Addition;
use crate::tui::app::event::Effects;
use crate::tui::app::keys::Direction;
use crate::tui::app::nudge;
use crate::tui::app::state::State;
use crate::tui::store::content::Content;
use crate::tui::work::WhatIf;
use crate::tui::work::inquiry::{Answer, Inquiry};

/// `None` if it is no change.
pub fn commit(state: &mut State, edited: Model) -> Option<Effects> {
    keeping_selection(state, |content| content.edit(edited)).then(|| {
        // A line that is broken already may need several edits to mend it.
        state.unproved += usize::from(state.failure.is_none());
        request(state)
    })
}

/// Makes a change at the selected node, or says why not.
pub fn attempt(
    state: &mut State,
    unchanged: &str,
    change: impl FnOnce(&State, &Model, NodeId) -> Result<Model>,
) -> Effects {
    let Some((model, node)) = state.model().zip(state.selection()) else {
        return Effects::new();
    };
    match change(state, model, node).map(|edited| commit(state, edited)) {
        Ok(Some(effects)) => return effects,
        Ok(None) => state.inform(unchanged),
        Err(error) => state.complain(&error),
    }
    Effects::new()
}

fn with_behaviour(model: &Model, node: NodeId, behaviour: Result<Behaviour>) -> Result<Model> {
    let mut edited = model.clone();
    edited.set_behaviour(node, behaviour.map_err(model.blame(node))?);
    Ok(edited)
}

pub fn tweak(
    state: &mut State,
    nudged: fn(Behaviour, &Behaviour, Direction) -> Result<Behaviour>,
    direction: Direction,
) -> Effects {
    attempt(state, "It can go no lower.", |state, model, node| {
        let saved = state.content().and_then(|it| {
            Some(
                it.saved
                    .model
                    .behaviour(it.saved.model.named(model.name(node))?),
            )
        });
        with_behaviour(
            model,
            node,
            nudged(
                model.behaviour(node).clone(),
                saved.unwrap_or(model.behaviour(node)),
                direction,
            ),
        )
    })
}

pub fn tweak_buffers(state: &mut State, direction: Direction) -> Effects {
    attempt(state, "It can go no lower.", |state, model, node| {
        let peak =
            |inlet| u32::try_from(state.results.as_ref()?.original.queue(inlet).peak.items()?).ok();
        let peaks: Vec<_> = model
            .inlets(node)
            .filter(|&inlet| model.can_block(inlet))
            .map(|inlet| (inlet.position, peak(inlet)))
            .collect();
        with_behaviour(
            model,
            node,
            nudge::buffers(model.behaviour(node).clone(), &peaks, direction),
        )
    })
}

pub fn remove(state: &mut State) -> Effects {
    attempt(state, "", |_, model, node| {
        model
            .without_node(node)
            .map_err(|error| error.after(format!("{} stays", clipped(model.name(node), 30))))
    })
}

/// `text` is a name and then a value, which may have a unit.
pub fn insert(state: &mut State, addition: &Addition, text: &str) -> Result<Effects> {
    let Some((model, node)) = state.model().zip(state.selection()) else {
        return Ok(Effects::new());
    };
    let starts_value = |&(at, _): &(usize, &str)| {
        text[at..]
            .trim_start()
            .starts_with(|c: char| c.is_ascii_digit() || "-.[{".contains(c))
    };
    let mut splits = text
        .match_indices(' ')
        .filter(starts_value)
        .map(|(at, _)| text.split_at(at));
    let drafted = |(name, value): (&str, &str)| {
        let value = setting::value_of(addition.key, value)?.unwrap_or(Written::Null);
        let entries = [
            (
                Key::Type.name().into(),
                Written::scalar(addition.node_type.name()),
            ),
            (addition.key.name().into(), value),
        ];
        Draft::read(name.trim(), &entries, model.unit()).map_err(|refusal| refusal.error)
    };
    let no_value = || {
        Error::new(
            format!("{} has no {} after the name", quoted(text), addition.key),
            format!("type it like `{}`", addition.example),
        )
    };
    let draft = splits
        .clone()
        .find_map(|split| drafted(split).ok())
        .map_or_else(|| drafted(splits.next().ok_or_else(no_value)?), Ok)?;
    let (name, edited) = (
        draft.name.clone(),
        model.with_node(draft, addition.spot, node)?,
    );
    let (added, effects) = (edited.named(&name), commit(state, edited));
    state.selected = added;
    Ok(effects.unwrap_or_default())
}

pub fn revise(state: &mut State, revision: fn(&mut Content) -> bool, otherwise: &str) -> Effects {
    let before = state.model().cloned();
    if !keeping_selection(state, revision) {
        state.inform(otherwise);
        return Effects::new();
    }
    state.unproved = 0;
    let effects = request(state);
    let changed = state.model().zip(before).and_then(|(model, before)| {
        let changes = model.changes_since(&before);
        changes
            .iter()
            .filter(|it| it.key.is_none())
            .chain(&changes)
            .find_map(|it| model.named(&it.node))
    });
    changed.into_iter().for_each(|node| select(state, node));
    effects
}

/// The point under the chart's cursor becomes the model.
pub fn take_point(state: &mut State) -> Effects {
    let Some((inquiry, at)) = state.chart_inquiry().zip(state.chart_point()) else {
        return Effects::new();
    };
    attempt(
        state,
        "That is the line as it is.",
        |state, model, _| match (inquiry, state.answer(inquiry)) {
            (Inquiry::WhatIf(node, key), Some(Ok(Answer::WhatIf(curve)))) => {
                WhatIf::with(model, (node, key), curve.points[at].0)
            }
            (_, Some(Ok(Answer::Front(front)))) => {
                let mut edited = model.clone();
                front
                    .inlets
                    .iter()
                    .zip(&front.points[at].buffers)
                    .for_each(|(&inlet, &buffer)| Knob::Buffer(inlet).set(&mut edited, buffer));
                Ok(edited)
            }
            _ => Ok(model.clone()),
        },
    )
}
