//! What each key and the mouse do on the main screen.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{analysis, dialogs, edits, form, menus, opening, position, prompts, saving};
use crate::text::counted;
use crate::tui::app::dialog::{ChangeList, Mode, Purpose};
use crate::tui::app::event::{Effect, Effects};
use crate::tui::app::keys::{Action, Direction};
use crate::tui::app::nudge::Value;
use crate::tui::app::question::Question;
use crate::tui::app::state::State;
use crate::tui::app::view::{Pick, View};
use crate::tui::work::{Inquiry, WhatIf};

pub fn perform(state: &mut State, action: Action, effects: &mut Effects) {
    match action {
        // Moving through time and through the nodes.
        Action::Along(direction) if state.screen.view.has_points() => move_cursor(state, direction),
        Action::Step | Action::Along(Direction::Up) => state.playback.step_forward(),
        Action::Back | Action::Along(Direction::Down) => state.playback.step_back(),
        Action::Event(direction) => position::go_to_event(state, direction),
        Action::Reset => state.playback.pause_at(0),
        Action::Settle => position::settle(state),
        Action::Play => state.playback.is_playing = !state.playback.is_playing,
        Action::Slower => change_speed(state, Direction::Down),
        Action::Faster => change_speed(state, Direction::Up),
        Action::GoTo => state.mode = Mode::prompt(Purpose::GoTo, String::new()),
        Action::Follow => position::toggle_following(state),
        Action::Select(rows) => position::move_selection(state, rows),
        Action::Find => prompts::open_find(state),

        // Changing the model.
        Action::Time(direction) => edits::nudge_value(state, Value::Time, direction, effects),
        Action::First(direction) => edits::nudge_value(state, Value::First, direction, effects),
        Action::Machines(direction) => {
            edits::nudge_value(state, Value::Machines, direction, effects);
        }
        Action::Buffer(direction) => edits::nudge_buffers(state, direction, effects),
        Action::Edit => form::open(state),
        Action::EditModel => form::open_at_model(state),
        Action::Insert => state.mode = Mode::prompt(Purpose::Insert(0), String::new()),
        Action::Remove => edits::remove(state, effects),
        Action::Advise => state.mode = Mode::Advice { selected: 0 },
        Action::Take => edits::take_point(state, effects),
        Action::Stations => prompts::open_stations(state),
        Action::Columns => dialogs::open_columns(state),
        Action::Changes => state.mode = Mode::Changes(ChangeList::default()),
        Action::Undo => edits::undo(state, effects),
        Action::Redo => edits::redo(state, effects),

        // Choosing which form of the model runs.
        Action::Linearized => {
            state.variant.is_linearized = !state.variant.is_linearized;
            analysis::request(state, effects);
        }
        Action::Method => next_method(state, effects),
        Action::Chance => {
            state.variant.is_random = !state.variant.is_random;
            analysis::request(state, effects);
        }
        Action::AnotherRun => {
            state.variant.draw_another_run();
            analysis::request(state, effects);
        }

        // Arranging the screen.
        Action::NextKey => next_what_if_key(state),
        Action::NextView => state.screen.show_next_view(),
        Action::Show(view) => state.screen.show(view),
        Action::Pane(direction) => state.screen.move_focus(direction),
        Action::Zoom => state.screen.is_zoomed = !state.screen.is_zoomed,
        Action::Close => state.screen.is_zoomed = false,
        Action::Help => {
            state.mode = Mode::Help {
                page: 0,
                search: None,
            }
        }
        Action::Palette => menus::open_palette(state),
        Action::Redraw => effects.push(Effect::Redraw),

        // Files, and leaving.
        Action::Models => menus::open_models(state, effects),
        Action::New => opening::open_blank(state, effects),
        Action::Save => saving::save(state, effects),
        Action::SaveAs => saving::ask_for_name(state),
        Action::Quit if state.documents.any_is_unsaved() => state.mode = Mode::Ask(Question::Quit),
        Action::Quit | Action::Interrupt => effects.push(Effect::Quit { keep_changes: true }),
        Action::Suspend => effects.push(Effect::Suspend),
    }
}

pub fn use_mouse(state: &mut State, mouse: MouseEvent) {
    if !state.mode.leaves_main_screen_usable() {
        return;
    }
    match mouse.kind {
        MouseEventKind::ScrollUp => position::move_selection(state, -1),
        MouseEventKind::ScrollDown => position::move_selection(state, 1),
        MouseEventKind::Down(MouseButton::Left) => {
            click(state, Position::new(mouse.column, mouse.row));
        }
        _ => {}
    }
}

fn click(state: &mut State, cell: Position) {
    match state.screen.pick_at(cell) {
        Some(Pick::Node(node)) => {
            // The frame may be older than the model, and show a node that has been removed.
            let node_count = state.model().map_or(0, |model| model.node_count());
            if node.index() < node_count {
                position::select(state, node);
            }
        }
        Some(Pick::View(view)) => state.screen.show(view),
        Some(Pick::Pane(pane)) => state.screen.focus = pane,
        None => {}
    }
}

fn change_speed(state: &mut State, direction: Direction) {
    match direction {
        Direction::Up => state.playback.speed_up(),
        Direction::Down => state.playback.slow_down(),
    }
    let cycles = counted(state.playback.cycles_a_second(), "cycle");
    state.inform(format!("Speed: {cycles} a second."));
}

fn next_method(state: &mut State, effects: &mut Effects) {
    if let Some(model) = state.model()
        && !model.is_plain()
    {
        let kind = if model.is_plant() {
            "A plant"
        } else {
            "A line with buffers, loops, caps or patterns"
        };
        let method = state.usable_method();
        state.inform(format!("{kind} has one method: {method}."));
        return;
    }
    state.variant.method = state.variant.method.next();
    if state.variant.is_linearized {
        analysis::request(state, effects);
    } else {
        // Only the table changes, and a key must not change only what cannot be seen.
        state.screen.reveal_table();
    }
}

fn move_cursor(state: &mut State, direction: Direction) {
    let Some(points) = state.chart_points() else {
        return;
    };
    let Some(index) = state.chart_point() else {
        return;
    };
    let moved = match direction {
        Direction::Up => (index + 1).min(points.count - 1),
        Direction::Down => index.saturating_sub(1),
    };
    state.screen.cursor = moved as isize - points.today as isize;
}

/// Shows the what-if view or, if that is shown already, moves it on to the node's next key.
fn next_what_if_key(state: &mut State) {
    if let Some(Inquiry::WhatIf(node, key)) = state.chart_inquiry()
        && let Some(model) = state.model()
    {
        state.screen.what_if_key = Direction::Up.neighbour(&WhatIf::keys(model, node), key);
    }
    state.screen.show(View::WhatIf);
}
