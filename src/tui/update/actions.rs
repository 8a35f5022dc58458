//! What each key does on the main screen.

use super::position::{go_to, keeping_place};
use super::{Effects, files, restudy};
use crate::error::Result;
use crate::model::{Behaviour, Key, NodeId};
use crate::text::counted;
use crate::time::Cycle;
use crate::tui::document::{Content, Document};
use crate::tui::event::Effect;
use crate::tui::keys::{Action, Direction};
use crate::tui::nudge;
use crate::tui::state::{Editor, Field, Mode, Pane, Prompt, Purpose, Question, SPEEDS, State, View};

const PANES: [Pane; 4] = [Pane::Graph, Pane::Chart, Pane::Table, Pane::Details];
const VIEWS: [View; 4] = [View::Interval, View::Phase, View::Cycles, View::Gantt];

pub fn perform(state: &mut State, action: Action) -> Effects {
    match action {
        Action::Step => pause_at(state, state.cycle + 1),
        Action::Back => pause_at(state, state.cycle - 1),
        Action::Reset => pause_at(state, 0),
        Action::Settle => settle(state),
        Action::Play => state.playing = !state.playing,
        Action::Slower => set_speed(state, state.speed.saturating_sub(1)),
        Action::Faster => set_speed(state, (state.speed + 1).min(SPEEDS.len() - 1)),
        Action::GoTo => prompt(state, Purpose::GoTo, String::new()),
        Action::Follow => keeping_place(state, |state| state.follow = !state.follow),
        Action::Select(rows) => select_by(state, rows),
        Action::Find => {
            state.selection().into_iter().for_each(|from| prompt(state, Purpose::Find { from }, String::new()))
        }

        Action::Time(direction) => return tweak(state, nudge::time, direction),
        Action::First(direction) => return tweak(state, nudge::first, direction),
        Action::Machines(direction) => return tweak(state, nudge::machines, direction),
        Action::Edit => open_editor(state),
        Action::Undo => return revise(state, Content::undo, "Nothing to undo."),
        Action::Redo => return revise(state, Content::redo, "Nothing to redo."),

        Action::Linearized => {
            state.linearized = !state.linearized;
            return restudy(state);
        }
        Action::Method => {
            state.method = state.method.next();
            if state.linearized {
                return restudy(state);
            }
            reveal(state, Pane::Table);
        }
        Action::View => {
            state.view = VIEWS[(state.view as usize + 1) % VIEWS.len()];
            reveal(state, Pane::Chart);
        }
        Action::NextPane => state.focus = PANES[(state.focus as usize + 1) % PANES.len()],
        Action::PreviousPane => state.focus = PANES[(state.focus as usize + PANES.len() - 1) % PANES.len()],
        Action::Zoom => state.zoomed = !state.zoomed,
        Action::Close => state.zoomed = false,
        Action::Models => state.mode = Mode::Models { selected: state.current },
        Action::Help => state.mode = Mode::Help { page: 0 },

        Action::Save => return files::save(state),
        Action::SaveAs => files::ask_for_name(state),
        Action::Quit if state.documents.iter().any(Document::is_unsaved) => state.mode = Mode::Ask(Question::Quit),
        Action::Quit | Action::Interrupt => return vec![Effect::Quit { keep_changes: true }],
        Action::Suspend => return vec![Effect::Suspend],
        Action::Redraw => return vec![Effect::Redraw],
    }
    Effects::new()
}

pub fn pause_at(state: &mut State, cycle: Cycle) {
    (state.playing, state.settle_next) = (false, false);
    go_to(state, cycle);
}

pub fn prompt(state: &mut State, purpose: Purpose, offer: String) {
    state.mode = Mode::Prompt(Prompt { purpose, field: Field::offering(offer) });
}

pub fn select(state: &mut State, node: NodeId) {
    keeping_place(state, |state| state.selected = Some(node));
}

/// A key must not change only what cannot be seen.
fn reveal(state: &mut State, pane: Pane) {
    if state.zoomed || (pane, state.focus) == (Pane::Table, Pane::Details) {
        state.focus = pane;
    }
}

pub fn settle(state: &mut State) {
    state.settle_next = state.working;
    if state.working {
        return;
    }
    let Some((study, leader)) = state.study.as_ref().zip(state.leader()) else { return };
    match study.shown.regime(leader).map(|regime| regime.ks) {
        Some(0) => {
            pause_at(state, 0);
            state.inform("There is no transient: it is stationary from cycle 0.");
        }
        Some(ks) => pause_at(state, ks),
        None => state.inform("The period is too long to tell where it settles."),
    }
}

fn set_speed(state: &mut State, speed: usize) {
    state.speed = speed;
    state.inform(format!("Speed: {} a second.", counted(SPEEDS[speed], "cycle")));
}

fn select_by(state: &mut State, rows: isize) {
    let Some((content, node)) = state.content().zip(state.selection()) else { return };
    let index = node.index().saturating_add_signed(rows).min(content.model.node_count() - 1);
    select(state, NodeId::at(index));
}

fn tweak(
    state: &mut State,
    nudged: impl Fn(Behaviour, &Behaviour, Direction) -> Result<Behaviour>,
    direction: Direction,
) -> Effects {
    let Some((node, content)) = state.selection().zip(state.content_mut()) else { return Effects::new() };
    match nudged(content.model.behaviour(node).clone(), content.saved.model.behaviour(node), direction)
        .map_err(content.model.blame(node))
    {
        Ok(rule) if content.edit(vec![(node, rule.clone())]) => return restudy(state),
        Ok(_) => state.inform("It can go no lower."),
        Err(error) => state.complain(&error),
    }
    Effects::new()
}

fn revise(state: &mut State, revision: fn(&mut Content) -> Option<NodeId>, otherwise: &str) -> Effects {
    let Some(node) = state.content_mut().and_then(revision) else {
        state.inform(otherwise);
        return Effects::new();
    };
    select(state, node);
    restudy(state)
}

fn open_editor(state: &mut State) {
    let Some((content, node)) = state.content().zip(state.selection()) else { return };
    let draft = content.model.draft(node);
    let keys = Key::ALL.into_iter().filter(|&key| {
        key.suits(draft.behaviour.rule.kind.node_type()) && !matches!(key, Key::Type | Key::After | Key::Note)
    });
    let field = |key| {
        (key, Field::offering(draft.value(key, "").as_ref().map(crate::formats::yaml::inline).unwrap_or_default()))
    };
    state.mode = Mode::Edit(Editor { node, fields: keys.map(field).collect(), active: 0 });
}
