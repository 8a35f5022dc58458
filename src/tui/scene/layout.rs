//! Where everything stands.
//!
//! ```text
//!  a small window                 a large window
//!  header                         header
//!  ┌ graph ──────────────────┐    ┌ floor, from 36 rows on ─┐
//!  └─────────────────────────┘    ├ graph ──────────────────┤
//!  tabs                           tabs
//!  ┌ chart ────┬ table or ───┐    ├ chart ──────┬ details ──┤
//!  │           │ details     │    ├ table ──────┴───────────┤
//!  └───────────┴─────────────┘    └─────────────────────────┘
//!  status                         status
//!  footer                         footer
//! ```

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect, Size};

use super::floor;
use super::viewpoint::Viewpoint;
use crate::tui::app::view::Pane;

pub const SMALLEST_WINDOW: Size = Size::new(60, 16);
/// From this size on, the details and the table are both shown.
const LARGE_WINDOW: Size = Size::new(100, 32);
/// The header, the tabs, the status line and the footer.
const SINGLE_LINES: u16 = 4;
/// A border takes a cell on each side.
const BORDERS: u16 = 2;
/// The rows of a list that hold no node: its borders, and the titles.
const LIST_FRAME: u16 = BORDERS + 1;
const LEAST_FLOOR_ROWS: u16 = 5;
const LEAST_TABLE_ROWS: u16 = 6;
const USUAL_TABLE_ROWS: u16 = 7;
const LEAST_CHART_ROWS: u16 = 10;
const USUAL_CHART_ROWS: u16 = 11;
const WIDEST_SIDE_PANE: u16 = 70;

#[derive(Clone, Copy)]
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

/// How the body is shared out.
pub struct Arrangement {
    /// The panes that are shown.
    pub panes: Vec<(Pane, Rect)>,
    /// The row for the names of the chart's views. It may be empty.
    pub tabs: Rect,
}

pub fn arrange(view: Viewpoint, body: Rect) -> Arrangement {
    let screen = &view.state.screen;
    let is_large =
        screen.window.width >= LARGE_WINDOW.width && screen.window.height >= LARGE_WINDOW.height;
    let mut arrangement = if screen.is_zoomed {
        zoomed(screen.focus, body)
    } else if is_large {
        large(view, body)
    } else {
        small(view, body)
    };
    arrangement.panes.retain(|(_, area)| !area.is_empty());
    arrangement
}

fn zoomed(pane: Pane, body: Rect) -> Arrangement {
    let has_tabs = matches!(pane, Pane::Chart | Pane::Floor);
    let [tabs, area] = Layout::vertical([Length(has_tabs.into()), Fill(1)]).areas(body);
    Arrangement {
        panes: vec![(pane, area)],
        tabs,
    }
}

/// Heights go by the window and not by the body, so that a longer status line moves only the chart's lower edge.
fn large(view: Viewpoint, body: Rect) -> Arrangement {
    let screen = &view.state.screen;
    let height = screen.window.height;
    let room = height - SINGLE_LINES;
    let least_floor_rows = if screen.floor_has_place() {
        LEAST_FLOOR_ROWS
    } else {
        0
    };

    // The list is served first. The floor then takes the largest scale that leaves the chart and the table their least.
    let above_chart = room - LEAST_CHART_ROWS - LEAST_TABLE_ROWS;
    let graph_rows = list_rows(view, height * 3 / 10).min(above_chart - least_floor_rows);
    let floor_rows = if screen.floor_has_place() {
        let most = (above_chart - graph_rows).min(height * 9 / 20);
        floor::height(view, body.width - BORDERS, most - BORDERS) + BORDERS
    } else {
        0
    };
    let below_tabs = room - graph_rows - floor_rows;
    let table_rows = list_rows(view, height.saturating_sub(24) / 3)
        .max(USUAL_TABLE_ROWS)
        .min(below_tabs.saturating_sub(USUAL_CHART_ROWS))
        .max(LEAST_TABLE_ROWS);

    let [floor, graph, tabs, middle, table] = Layout::vertical([
        Length(floor_rows),
        Length(graph_rows),
        Length(1),
        Fill(1),
        Length(table_rows),
    ])
    .areas(body);
    let details_width = (body.width * 2 / 5).min(WIDEST_SIDE_PANE);
    let [chart, details] = Layout::horizontal([Fill(1), Length(details_width)]).areas(middle);
    let panes = vec![
        (Pane::Floor, floor),
        (Pane::Graph, graph),
        (Pane::Chart, chart),
        (Pane::Details, details),
        (Pane::Table, table),
    ];
    Arrangement { panes, tabs }
}

fn small(view: Viewpoint, body: Rect) -> Arrangement {
    let screen = &view.state.screen;
    // That is 8 nodes in a window of 24 rows, and one more for every two further rows.
    let graph_rows = list_rows(view, screen.window.height / 2 - 4);
    let [graph, tabs, lower] =
        Layout::vertical([Length(graph_rows), Length(1), Fill(1)]).areas(body);

    let side_has_focus = matches!(screen.focus, Pane::Table | Pane::Details);
    let side_width = if screen.view.is_wide() && !side_has_focus {
        0
    } else {
        (body.width / 2 + 3).min(WIDEST_SIDE_PANE)
    };
    let [chart, side] = Layout::horizontal([Fill(1), Length(side_width)]).areas(lower);
    let side_pane = match screen.focus {
        Pane::Details => Pane::Details,
        _ => Pane::Table,
    };
    let panes = vec![
        (Pane::Graph, graph),
        (Pane::Chart, chart),
        (side_pane, side),
    ];
    Arrangement { panes, tabs }
}

/// The height of a pane that lists all nodes, or as many as `most_nodes`.
fn list_rows(view: Viewpoint, most_nodes: u16) -> u16 {
    view.model().node_count().min(most_nodes.into()) as u16 + LIST_FRAME
}
