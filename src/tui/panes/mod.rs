//! Drawing. A pane draws what the scene gives it, and neither samples nor changes anything.
//!
//! The main screen is the `header`, each `panel` with its `plot` or `floor`, and the `footer`. Over it may lie the
//! `help`, the `form` or one of the `lists`. `draw` has what they share.

mod draw;
mod floor;
mod footer;
mod form;
mod header;
mod help;
mod lists;
mod panel;
mod plot;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};

use super::app::dialog::Mode;
use super::app::state::State;
use super::app::view::{Pane, View};
use super::look::{ACCENT, ALERT, FAINT, PLAIN, SELECTED, STRONG};
use super::scene::{SMALLEST, Scene};

pub fn frame(state: &State, scene: &Scene) -> Buffer {
    let (window, mut buffer) = (state.screen.window, Buffer::empty(state.screen.window));
    if scene.areas.body.is_empty() {
        let text = format!(
            "The window is too small: {}x{}. It needs {}x{}. q quits.",
            window.width, window.height, SMALLEST.0, SMALLEST.1
        );
        draw::paragraphs(&mut buffer, window, [(text.as_str(), PLAIN)]);
    } else {
        screen(state, scene, &mut buffer);
    }
    state.screen.look.adapt(&mut buffer);
    buffer
}

fn screen(state: &State, scene: &Scene, buffer: &mut Buffer) {
    let areas = scene.areas;
    header::draw(state, scene.now, areas.header, buffer);
    scene.panels.iter().for_each(|(pane, it)| {
        panel::draw(it, *pane == state.screen.focus, state.screen.look, buffer)
    });
    if scene.panels.is_empty() {
        instead_of_panes(state, areas.body.inner(Margin::new(2, 2)), buffer);
    }
    tabs(state, scene, buffer);
    for (line, row) in scene.status.iter().zip(areas.status.rows()) {
        buffer.set_line(row.x, row.y, line, row.width);
    }
    footer::draw(state, areas.footer, buffer);
    match &state.mode {
        Mode::Help { page } => help::draw(*page, areas.body, buffer),
        Mode::Models { selected } => lists::models(state, *selected, areas.body, buffer),
        Mode::Advice { selected } => lists::advice(state, *selected, areas.body, buffer),
        Mode::Columns { selected, roles } => {
            lists::columns(state, roles, *selected, areas.body, buffer)
        }
        Mode::Edit(form) => form::draw(state, form, areas.body, buffer),
        Mode::Normal | Mode::Prompt(_) | Mode::Ask(_) | Mode::Grouping(_) => {}
    }
}

fn instead_of_panes(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some(error) = state
        .document()
        .problem
        .as_ref()
        .or(state.analysis.failure.as_ref())
    else {
        return draw::paragraphs(
            buffer,
            area,
            [(
                if state.content().is_some() {
                    "Analysing..."
                } else {
                    "Reading..."
                },
                FAINT,
            )],
        );
    };
    let selected = state.model().zip(state.selection()).map(|(model, node)| {
        format!(
            "You can mend it here. Selected: {}. j and k select, b adds a place in front, e edits.",
            model.name(node)
        )
    });
    let text = error.to_string();
    draw::paragraphs(
        buffer,
        area,
        text.lines().map(str::trim).zip([ALERT, PLAIN]).chain(
            selected
                .iter()
                .flat_map(|it| [("", PLAIN), (it.as_str(), ACCENT)]),
        ),
    );
}

fn tabs(state: &State, scene: &Scene, buffer: &mut Buffer) {
    let shown = if state.screen.is_zoomed && state.screen.focus == Pane::Floor {
        View::Floor
    } else {
        state.screen.view
    };
    for &(view, area) in &scene.tabs {
        let gap = if usize::from(area.width) > view.name().len() + 2 {
            " "
        } else {
            ""
        };
        let name: String = format!("{gap}{}", view.name())
            .chars()
            .take(usize::from(area.width) - 2)
            .collect();
        let (digit, word) = if view == shown {
            (ACCENT.patch(SELECTED), ACCENT.patch(SELECTED))
        } else {
            (ACCENT.patch(STRONG), FAINT)
        };
        buffer.set_string(area.x, area.y, view.digit().to_string(), digit);
        buffer.set_string(area.x + 1, area.y, name, word);
    }
}
