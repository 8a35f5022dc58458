//! The screen. Each pane draws from the state and changes nothing.
//!
//! ```text
//!  short                          tall
//!  header                         header
//!  ┌ graph ──────────────────┐    ┌ graph ──────────────────┐
//!  ├ chart ────┬ table or ───┤    ├ chart ──────┬ details ──┤
//!  │           │ details     │    ├ table ──────┴───────────┤
//!  └───────────┴─────────────┘    └─────────────────────────┘
//!  status                         status
//!  footer                         footer
//! ```

mod chart;
mod details;
mod draw;
mod editor;
mod footer;
mod graph;
mod grid;
mod header;
mod help;
mod models;
mod status;
mod table;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Margin, Rect};

use super::look::{ALERT, FAINT, PLAIN};
use super::series::Scene;
use super::state::{Mode, Pane, State};

const SMALLEST: (u16, u16) = (60, 16);
/// From this size on, all four panes are shown.
const TALL: (u16, u16) = (100, 32);
/// A border above and below, and a row of titles.
const LIST_FRAME: u16 = 3;

pub fn frame(state: &State, area: Rect) -> Buffer {
    let mut buffer = Buffer::empty(area);
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let text = format!(
            "The window is too small: {}x{}. It needs {}x{}. q quits.",
            area.width, area.height, SMALLEST.0, SMALLEST.1
        );
        draw::paragraphs(&mut buffer, area, [(text.as_str(), PLAIN)]);
    } else {
        screen(state, area, &mut buffer);
    }
    state.look.adapt(&mut buffer);
    buffer
}

fn screen(state: &State, area: Rect, buffer: &mut Buffer) {
    let status_lines = status::lines(state, area.width);
    let [top, body, status, bottom] =
        Layout::vertical([Length(1), Fill(1), Length(status_lines.len() as u16), Length(1)]).areas(area);
    header::draw(state, top, buffer);
    match (Scene::of(state), state.document().problem.as_ref().or(state.study_error.as_ref())) {
        (Some(scene), _) => {
            arrange(scene, area, body).into_iter().for_each(|(pane, area)| draw_pane(scene, pane, area, buffer))
        }
        (None, Some(error)) => {
            let text = error.to_string();
            draw::paragraphs(buffer, body.inner(Margin::new(2, 2)), text.lines().map(str::trim).zip([ALERT, PLAIN]));
        }
        (None, None) => {
            let text = if state.content().is_some() { "Analysing..." } else { "Reading..." };
            draw::paragraphs(buffer, body.inner(Margin::new(2, 2)), [(text, FAINT)]);
        }
    }
    for (line, row) in status_lines.iter().zip(status.rows()) {
        buffer.set_line(row.x, row.y, line, row.width);
    }
    footer::draw(state, bottom, buffer);
    match &state.mode {
        Mode::Help { page } => help::draw(*page, body, buffer),
        Mode::Models { selected } => models::draw(state, *selected, body, buffer),
        Mode::Edit(editor) => editor::draw(state, editor, body, buffer),
        Mode::Normal | Mode::Prompt(_) | Mode::Ask(_) => {}
    }
}

fn arrange(scene: Scene, window: Rect, body: Rect) -> Vec<(Pane, Rect)> {
    let state = scene.state;
    if state.zoomed {
        return vec![(state.focus, body)];
    }
    let rows_for = |most: u16| scene.model().node_count().min(most.into()) as u16 + LIST_FRAME;
    if window.width >= TALL.0 && window.height >= TALL.1 {
        let table_rows = rows_for(window.height / 6).max(table::FULL_HEIGHT);
        let [graph, middle, table] =
            Layout::vertical([Length(rows_for(window.height * 3 / 10)), Fill(1), Length(table_rows)]).areas(body);
        let [chart, details] = Layout::horizontal([Fill(1), Percentage(40)]).areas(middle);
        return vec![(Pane::Graph, graph), (Pane::Chart, chart), (Pane::Details, details), (Pane::Table, table)];
    }
    let [graph, lower] = Layout::vertical([Length(rows_for(window.height * 2 / 5 - LIST_FRAME)), Fill(1)]).areas(body);
    let [chart, side] = Layout::horizontal([Fill(1), Length((window.width / 2 + 3).min(70))]).areas(lower);
    vec![
        (Pane::Graph, graph),
        (Pane::Chart, chart),
        (if state.focus == Pane::Details { Pane::Details } else { Pane::Table }, side),
    ]
}

fn draw_pane(scene: Scene, pane: Pane, area: Rect, buffer: &mut Buffer) {
    let frame = draw::Frame { area, has_focus: pane == scene.state.focus };
    match pane {
        Pane::Graph => graph::draw(scene, frame, buffer),
        Pane::Chart => chart::draw(scene, frame, buffer),
        Pane::Table => table::draw(scene, frame, buffer),
        Pane::Details => details::draw(scene, frame, buffer),
    }
}
