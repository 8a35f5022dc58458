//! What each key and the mouse do on the main screen.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};

use super::analysis::request;
use super::position::{self, keeping_place, pause_at, select};
use super::{edits, files, form};
use crate::model::NodeId;
use crate::text::counted;
use crate::tui::app::dialog::{Mode, Prompt, Purpose, Question, TextBox};
use crate::tui::app::event::{Effect, Effects};
use crate::tui::app::keys::{Action, Direction};
use crate::tui::app::nudge;
use crate::tui::app::state::{SPEEDS, State};
use crate::tui::app::view::{Pane, Pick, View};
use crate::tui::store::content::Content;
use crate::tui::store::document::{Document, Origin};
use crate::tui::work::WhatIf;
use crate::tui::work::inquiry::Inquiry;

pub fn perform(state: &mut State, action: Action) -> Effects {
    match action {
        Action::Along(direction) if state.view.has_points() => move_cursor(state, direction),
        Action::Step | Action::Along(Direction::Up) => pause_at(state, state.cycle + 1),
        Action::Back | Action::Along(Direction::Down) => position::step_back(state),
        Action::Event(direction) => position::go_to_event(state, direction == Direction::Up),
        Action::Reset => pause_at(state, 0),
        Action::Settle => position::settle(state),
        Action::Play => state.playing = !state.playing,
        Action::Slower => set_speed(state, state.speed.saturating_sub(1)),
        Action::Faster => set_speed(state, (state.speed + 1).min(SPEEDS.len() - 1)),
        Action::GoTo => prompt(state, Purpose::GoTo, String::new()),
        Action::Follow => keeping_place(state, |state| state.follow = !state.follow),
        Action::Select(rows) => select_by(state, rows),
        Action::Find => state
            .selection()
            .into_iter()
            .for_each(|from| prompt(state, Purpose::Find { from }, String::new())),

        Action::Time(direction) => return edits::tweak(state, nudge::time, direction),
        Action::First(direction) => return edits::tweak(state, nudge::first, direction),
        Action::Machines(direction) => return edits::tweak(state, nudge::machines, direction),
        Action::Buffer(direction) => return edits::tweak_buffers(state, direction),
        Action::Edit => form::open(state),
        Action::Insert => prompt(state, Purpose::Insert(0), String::new()),
        Action::Remove => return edits::remove(state),
        Action::Advise => state.mode = Mode::Advice { selected: 0 },
        Action::Take => return edits::take_point(state),
        Action::NextKey => try_next_key(state),
        Action::Stations => {
            let takt = state.content().and_then(|content| content.saved.found.takt);
            prompt(
                state,
                Purpose::Stations { by_count: false },
                takt.map(|takt| takt.to_string()).unwrap_or_default(),
            );
        }
        Action::Columns => {
            match state
                .content()
                .map(|content| &content.saved.found.columns)
                .filter(|it| !it.is_empty())
            {
                Some(columns) => {
                    state.mode = Mode::Columns {
                        selected: 0,
                        roles: columns.iter().map(|(_, role)| *role).collect(),
                    }
                }
                None => state.inform("This model was not read from a table, so it has no columns."),
            }
        }
        Action::Undo => return edits::revise(state, Content::undo, "Nothing to undo."),
        Action::Redo => return edits::revise(state, Content::redo, "Nothing to redo."),

        Action::Linearized => {
            state.linearized = !state.linearized;
            return request(state);
        }
        Action::Method if state.model().is_some_and(|model| !model.is_plain()) => {
            state.inform("A line with buffers, loops, caps or patterns has one method: sync.");
        }
        Action::Method => {
            state.method = state.method.next();
            if state.linearized {
                return request(state);
            }
            reveal(state, Pane::Table);
        }
        Action::Chance | Action::AnotherRun => {
            state.seed += u64::from(action == Action::AnotherRun && state.random);
            state.random = action == Action::AnotherRun || !state.random;
            return request(state);
        }
        Action::NextView => {
            let count = View::ALL.len() - usize::from(state.floor_has_place());
            show(state, View::ALL[(state.view as usize + 1) % count]);
        }
        Action::Show(view) => show(state, view),
        Action::Pane(direction) => {
            let count = Pane::ALL.len() - usize::from(!state.floor_has_place());
            state.focus = Pane::ALL[(state.focus as usize
                + if direction == Direction::Up {
                    1
                } else {
                    count - 1
                })
                % count];
        }
        Action::Zoom => state.zoomed = !state.zoomed,
        Action::Close => state.zoomed = false,
        Action::Models => {
            state.mode = Mode::Models {
                selected: state.current,
            }
        }
        Action::Help => state.mode = Mode::Help { page: 0 },

        Action::New => {
            return files::add(
                state,
                Origin::blank("line.yaml".into(), false),
                files::FIRST_STEPS,
            );
        }
        Action::Save => return files::save(state),
        Action::SaveAs => files::ask_for_name(state),
        Action::Quit if state.documents.iter().any(Document::is_unsaved) => {
            state.mode = Mode::Ask(Question::Quit)
        }
        Action::Quit | Action::Interrupt => return vec![Effect::Quit { keep_changes: true }],
        Action::Suspend => return vec![Effect::Suspend],
        Action::Redraw => return vec![Effect::Redraw],
    }
    Effects::new()
}

pub fn point(state: &mut State, mouse: MouseEvent) -> Effects {
    let under = state
        .picks
        .iter()
        .rev()
        .find(|(area, _)| area.contains((mouse.column, mouse.row).into()))
        .map(|&(_, pick)| pick);
    match (mouse.kind, under) {
        _ if !matches!(state.mode, Mode::Normal) => {}
        (MouseEventKind::ScrollUp, _) => select_by(state, -1),
        (MouseEventKind::ScrollDown, _) => select_by(state, 1),
        (MouseEventKind::Down(MouseButton::Left), Some(pick)) => match pick {
            // The frame may be older than the model.
            Pick::Node(node)
                if state
                    .model()
                    .is_some_and(|model| node.index() < model.node_count()) =>
            {
                select(state, node)
            }
            Pick::Node(_) => {}
            Pick::View(view) => show(state, view),
            Pick::Pane(pane) => state.focus = pane,
        },
        _ => {}
    }
    Effects::new()
}

fn prompt(state: &mut State, purpose: Purpose, offer: String) {
    state.mode = Mode::Prompt(Prompt {
        purpose,
        text: TextBox::offering(offer),
    });
}

fn show(state: &mut State, view: View) {
    if view == View::Floor && state.floor_has_place() {
        (state.zoomed, state.focus) = (!state.zoomed || state.focus != Pane::Floor, Pane::Floor);
        return;
    }
    (state.view, state.cursor) = (view, 0);
    state.zoomed &= state.focus != Pane::Floor;
    reveal(state, Pane::Chart);
}

/// A key must not change only what cannot be seen.
fn reveal(state: &mut State, pane: Pane) {
    if state.zoomed
        || (pane == Pane::Table
            && (state.focus == Pane::Details || state.view as usize > View::Cycles as usize))
        || (pane == Pane::Chart && state.focus != Pane::Graph)
    {
        state.focus = pane;
    }
}

fn move_cursor(state: &mut State, direction: Direction) {
    if let Some((today, count)) = state.chart_points() {
        let moved = state.cursor + if direction == Direction::Up { 1 } else { -1 };
        state.cursor = moved.clamp(-(today as isize), (count - 1 - today) as isize);
    }
}

fn try_next_key(state: &mut State) {
    if let (Some(Inquiry::WhatIf(node, key)), Some(model)) = (state.chart_inquiry(), state.model())
    {
        let keys = WhatIf::keys(model, node);
        state.tried_key =
            keys[(keys.iter().position(|&it| it == key).unwrap_or(0) + 1) % keys.len()];
    }
    show(state, View::WhatIf);
}

fn set_speed(state: &mut State, speed: usize) {
    state.speed = speed;
    state.inform(format!(
        "Speed: {} a second.",
        counted(SPEEDS[speed], "cycle")
    ));
}

fn select_by(state: &mut State, rows: isize) {
    let Some((model, node)) = state.model().zip(state.selection()) else {
        return;
    };
    select(
        state,
        NodeId::at(
            node.index()
                .saturating_add_signed(rows)
                .min(model.node_count() - 1),
        ),
    );
}
