//! Keys while one line is being typed.

use crossterm::event::{KeyCode, KeyEvent};

use super::position::{pause_at, select};
use super::{edits, files};
use crate::design::Target;
use crate::error::{Error, Result};
use crate::model::{Model, NodeId};
use crate::time::{DecimalMark, Quantity, parse_cycle};
use crate::tui::app::dialog::{ADDITIONS, Mode, Prompt, Purpose};
use crate::tui::app::event::Effects;
use crate::tui::app::state::{Notice, State};

pub fn press(state: &mut State, mut prompt: Prompt, key: KeyEvent) -> Effects {
    let text = prompt.text.input.value().trim().to_owned();
    match (key.code, prompt.purpose) {
        (KeyCode::Esc, Purpose::Find { from }) => {
            select(state, from);
            return Effects::new();
        }
        (KeyCode::Esc, _) => return Effects::new(),
        (KeyCode::Enter, _) if text.is_empty() => return Effects::new(),
        (KeyCode::Enter, purpose) => match enter(state, purpose, &text) {
            Ok(effects) => return effects,
            Err(error) => state.complain(&error),
        },
        (KeyCode::Tab, Purpose::Insert(at)) => {
            prompt.purpose = Purpose::Insert((at + 1) % ADDITIONS.len())
        }
        (KeyCode::BackTab, Purpose::Insert(at)) => {
            prompt.purpose = Purpose::Insert((at + ADDITIONS.len() - 1) % ADDITIONS.len())
        }
        (KeyCode::Tab, Purpose::Stations { by_count }) => {
            prompt.purpose = Purpose::Stations {
                by_count: !by_count,
            }
        }
        (code, purpose) => {
            prompt.text.type_key(key);
            if let Purpose::Find { from } = purpose {
                find(
                    state,
                    prompt.text.input.value(),
                    from,
                    matches!(code, KeyCode::Down | KeyCode::Tab),
                );
            }
        }
    }
    state.mode = Mode::Prompt(prompt);
    Effects::new()
}

fn enter(state: &mut State, purpose: Purpose, text: &str) -> Result<Effects> {
    match purpose {
        Purpose::SaveAs => return Ok(files::save_as(state, text.into())),
        Purpose::Insert(at) => return edits::insert(state, &ADDITIONS[at], text),
        Purpose::GoTo => pause_at(state, parse_cycle(text)?),
        Purpose::Stations { by_count: true } => {
            let count = text.parse().ok().filter(|&count| count > 0);
            state.mode =
                Mode::Grouping(Target::Count(count.ok_or_else(|| {
                    Error::new("that is no number of stations", "type 1 or more")
                })?));
        }
        Purpose::Stations { by_count: false } => {
            state.mode = Mode::Grouping(Target::Takt(
                Quantity::parse(text, DecimalMark::Point)?
                    .in_unit(state.model().and_then(Model::unit))?,
            ));
        }
        Purpose::Find { .. } => {}
    }
    Ok(Effects::new())
}

/// Selects the node of just that name, or else the first that contains it; with `next`, the one after this.
fn find(state: &mut State, text: &str, from: NodeId, next: bool) {
    let Some((model, selected)) = state.model().zip(state.selection()) else {
        return;
    };
    let (start, wanted) = (
        if next { selected.index() + 1 } else { 0 },
        text.to_lowercase(),
    );
    let matches = |&node: &NodeId| model.name(node).to_lowercase().contains(&wanted);
    let found = model.named(text).filter(|_| !next).or_else(|| {
        model
            .nodes()
            .skip(start)
            .chain(model.nodes().take(start))
            .find(matches)
    });
    match found {
        _ if text.is_empty() => select(state, from),
        Some(node) => select(state, node),
        None => state.notice = Some(Notice::Problem("No node has that in its name.".to_owned())),
    }
}
