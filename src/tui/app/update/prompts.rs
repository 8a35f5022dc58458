//! Keys while one line is being typed in the footer.

use crossterm::event::{KeyCode, KeyEvent};

use super::{edits, position, saving};
use crate::design::Target;
use crate::error::{Error, Result};
use crate::model::{Model, NodeId};
use crate::time::{DecimalMark, Quantity, parse_cycle};
use crate::tui::app::dialog::{ADDITIONS, Mode, Prompt, Purpose};
use crate::tui::app::event::Effects;
use crate::tui::app::state::{Notice, State};

pub fn open_find(state: &mut State) {
    if let Some(from) = state.selection() {
        state.mode = Mode::prompt(Purpose::Find { from }, String::new());
    }
}

/// Asks for a takt, and offers the one that the file names.
pub fn open_stations(state: &mut State) {
    let takt = state.content().and_then(|content| content.saved.found.takt);
    let offer = takt.map(|takt| takt.to_string()).unwrap_or_default();
    state.mode = Mode::prompt(Purpose::Stations { by_count: false }, offer);
}

/// The prompt has been taken out of the state. It stays open only if it is put back.
pub fn press(state: &mut State, mut prompt: Prompt, key: KeyEvent, effects: &mut Effects) {
    match (key.code, prompt.purpose) {
        (KeyCode::Esc, Purpose::Find { from }) => return position::select(state, from),
        (KeyCode::Esc, _) => return,
        (KeyCode::Enter, purpose) => {
            match enter(state, purpose, prompt.text.value().trim(), effects) {
                Ok(()) => return,
                // The text stays, so that it can be corrected.
                Err(error) => state.complain(&error),
            }
        }
        (KeyCode::Tab, Purpose::Insert(index)) => {
            prompt.purpose = Purpose::Insert((index + 1) % ADDITIONS.len());
        }
        (KeyCode::BackTab, Purpose::Insert(index)) => {
            prompt.purpose = Purpose::Insert(index.checked_sub(1).unwrap_or(ADDITIONS.len() - 1));
        }
        (KeyCode::Tab, Purpose::Stations { by_count }) => {
            prompt.purpose = Purpose::Stations {
                by_count: !by_count,
            };
        }
        (code, Purpose::Find { from }) => {
            prompt.text.type_key(key);
            let wants_next = matches!(code, KeyCode::Down | KeyCode::Tab);
            find(state, prompt.text.value(), from, wants_next);
        }
        _ => prompt.text.type_key(key),
    }
    state.mode = Mode::Prompt(prompt);
}

fn enter(state: &mut State, purpose: Purpose, text: &str, effects: &mut Effects) -> Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    match purpose {
        Purpose::SaveAs => saving::save_as(state, text.into(), effects),
        Purpose::Insert(index) => edits::insert(state, &ADDITIONS[index], text, effects)?,
        Purpose::GoTo => state.playback.pause_at(parse_cycle(text)?),
        Purpose::Stations { by_count: true } => match text.parse() {
            Ok(count) if count > 0 => state.mode = Mode::Grouping(Target::Count(count)),
            _ => {
                return Err(Error::new(
                    "that is no number of stations",
                    "type 1 or more",
                ));
            }
        },
        Purpose::Stations { by_count: false } => {
            let unit = state.model().and_then(Model::unit);
            let takt = Quantity::parse(text, DecimalMark::Point)?.in_unit(unit)?;
            state.mode = Mode::Grouping(Target::Takt(takt));
        }
        // The node was selected while its name was typed.
        Purpose::Find { .. } => {}
    }
    Ok(())
}

/// Selects the node with exactly that name, or else the first whose name contains it. With `wants_next`, it selects the
/// next such node after the selected one.
fn find(state: &mut State, text: &str, from: NodeId, wants_next: bool) {
    let Some(model) = state.model() else {
        return;
    };
    let Some(selected) = state.selection() else {
        return;
    };
    let found = if text.is_empty() {
        Some(from)
    } else if wants_next {
        first_containing(model, text, selected.index() + 1)
    } else {
        let exact = model.named(text);
        exact.or_else(|| first_containing(model, text, 0))
    };
    match found {
        Some(node) => position::select(state, node),
        None => state.notice = Some(Notice::Problem("No node has that in its name.".to_owned())),
    }
}

/// Searches from the row `start` to the end and then from the top, ignoring case.
fn first_containing(model: &Model, text: &str, start: usize) -> Option<NodeId> {
    let wanted = text.to_lowercase();
    let mut nodes = model.nodes().skip(start).chain(model.nodes().take(start));
    nodes.find(|&node| model.name(node).to_lowercase().contains(&wanted))
}
