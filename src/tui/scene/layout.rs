//! Where everything stands.
//!
//! ```text
//!  short                          tall
//!  header                         header
//!  ┌ graph ──────────────────┐    ┌ floor, from 36 rows on ─┐
//!  └─────────────────────────┘    ├ graph ──────────────────┤
//!  views                          views
//!  ┌ chart ────┬ table or ───┐    ├ chart ──────┬ details ──┤
//!  │           │ details     │    ├ table ──────┴───────────┤
//!  └───────────┴─────────────┘    └─────────────────────────┘
//!  status                         status
//!  footer                         footer
//! ```

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::viewpoint::Viewpoint;
use crate::tui::app::view::{Pane, View};

pub const SMALLEST: (u16, u16) = (60, 16);
/// From this size on, the details and the table are both shown.
const TALL: (u16, u16) = (100, 32);
/// A border above and below, and a row of titles.
const LIST_FRAME: u16 = 3;
const LEAST_TABLE: u16 = 7;
const LEAST_CHART: u16 = 11;

#[derive(Default, Clone, Copy)]
pub struct Areas {
    pub header: Rect,
    pub body: Rect,
    pub status: Rect,
    pub footer: Rect,
}

impl Areas {
    pub fn of(window: Rect, status_rows: u16) -> Self {
        let [header, body, status, footer] =
            Layout::vertical([Length(1), Fill(1), Length(status_rows), Length(1)]).areas(window);
        Self {
            header,
            body,
            status,
            footer,
        }
    }
}

/// The panes, and the row for the names of the views. `floor_rows` tells how many the floor wants in so many columns.
pub fn arrange(
    view: Viewpoint,
    body: Rect,
    floor_rows: impl Fn(u16) -> u16,
) -> (Vec<(Pane, Rect)>, Rect) {
    let (state, window) = (view.state, view.state.screen.window);
    if state.screen.is_zoomed {
        let [tabs, pane] = Layout::vertical([
            Length(matches!(state.screen.focus, Pane::Chart | Pane::Floor).into()),
            Fill(1),
        ])
        .areas(body);
        return (vec![(state.screen.focus, pane)], tabs);
    }
    let rows_for = |most: u16| view.model().node_count().min(most.into()) as u16 + LIST_FRAME;
    if window.width >= TALL.0 && window.height >= TALL.1 {
        // By the window, so that a longer status line moves nothing but the chart's lower edge.
        let table = rows_for(window.height.saturating_sub(24) / 3).max(LEAST_TABLE);
        let upper = (window.height - 4 - table - LEAST_CHART).min(window.height * 3 / 5);
        let floor = if state.screen.floor_has_place() {
            (floor_rows(body.width - 2) + 2).min(upper - rows_for(window.height / 10))
        } else {
            0
        };
        let graph = rows_for((upper - floor - LIST_FRAME).min(window.height * 3 / 10));
        let [floor, graph, tabs, middle, table] = Layout::vertical([
            Length(floor),
            Length(graph),
            Length(1),
            Fill(1),
            Length(table),
        ])
        .areas(body);
        let [chart, details] =
            Layout::horizontal([Fill(1), Length((window.width * 2 / 5).min(70))]).areas(middle);
        let panes = [
            (Pane::Floor, floor),
            (Pane::Graph, graph),
            (Pane::Chart, chart),
            (Pane::Details, details),
            (Pane::Table, table),
        ];
        return (
            panes
                .into_iter()
                .filter(|(_, area)| !area.is_empty())
                .collect(),
            tabs,
        );
    }
    let is_wide =
        state.screen.view.is_wide() && !matches!(state.screen.focus, Pane::Table | Pane::Details);
    let [graph, tabs, lower] = Layout::vertical([
        Length(rows_for(window.height * 2 / 5 - LIST_FRAME)),
        Length(1),
        Fill(1),
    ])
    .areas(body);
    let [chart, side] = Layout::horizontal([
        Fill(1),
        Length(if is_wide {
            0
        } else {
            (window.width / 2 + 3).min(70)
        }),
    ])
    .areas(lower);
    let panes = [
        (Pane::Graph, graph),
        (Pane::Chart, chart),
        (
            if state.screen.focus == Pane::Details {
                Pane::Details
            } else {
                Pane::Table
            },
            side,
        ),
    ];
    (
        panes
            .into_iter()
            .filter(|(_, area)| !area.is_empty())
            .collect(),
        tabs,
    )
}

/// Each has room for its digit and as much of its name as all can have.
pub fn tabs(row: Rect) -> Vec<(View, Rect)> {
    let widths = |(letters, air): (usize, usize)| {
        View::ALL.map(|view| (view.name().len().min(letters) + 1 + air) as u16)
    };
    let fitting = [(8, 3), (8, 2), (8, 1), (5, 1), (3, 1)]
        .map(widths)
        .into_iter()
        .find(|widths| widths.iter().sum::<u16>() < row.width);
    let place = |x: &mut u16, (view, width)| {
        Some((
            view,
            Rect {
                x: std::mem::replace(x, *x + width),
                width,
                ..row
            },
        ))
    };
    View::ALL
        .into_iter()
        .zip(fitting.filter(|_| !row.is_empty()).into_iter().flatten())
        .scan(row.x + 1, place)
        .collect()
}
