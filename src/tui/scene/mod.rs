//! All that one frame shows, as plain data. It is sampled from the state and the results, and `panes` draws it.
//!
//! What is on the screen:
//!
//! - `layout`: the place of everything.
//! - `header`, `tabs`, `status`, `footer`: the single lines.
//! - `answer`: the output, the lead time and the limit, for the header.
//! - `graph`, `chart`, `floor`, `table`, `details`: the panes.
//! - `sparkline`: the small charts in the rows of the graph.
//! - `popups`: what can be open over the panes.
//!
//! What those share:
//!
//! - `viewpoint`: the run, the selected node and the moment that all panes look at.
//! - `parts`, `styled`: the kinds of data that a scene is made of.
//! - `grid`: fitting columns of text into a pane.
//! - `range`, `time_axis`: the scales of drawings.
//! - `text_box`: text that is being typed.

mod answer;
mod chart;
mod details;
mod floor;
mod footer;
mod graph;
pub mod grid;
mod header;
mod layout;
pub mod parts;
mod popups;
mod range;
mod sparkline;
mod status;
mod styled;
mod table;
mod tabs;
mod text_box;
mod time_axis;
mod viewpoint;

use ratatui::layout::{Margin, Rect};

use super::app::state::State;
use super::app::view::{Pane, Pick};
use super::look::{self, ACCENT, ALERT, FAINT, Glyph, Look, PLAIN};
use super::work::{Holdup, Occupancy};
use layout::{Areas, SMALLEST_WINDOW};
use parts::{Panel, Part, Styled};
use viewpoint::Viewpoint;

pub struct Scene {
    pub window: Rect,
    pub look: Look,
    pub panels: Vec<Panel>,
    /// What stands outside the panels.
    pub parts: Vec<Part>,
    /// It lies over all else.
    pub popup: Option<Panel>,
    /// What a click can pick, with the topmost last.
    pub picks: Vec<(Rect, Pick)>,
}

impl Scene {
    pub fn of(state: &State) -> Self {
        let window = state.screen.window;
        let mut scene = Self {
            window,
            look: state.screen.look,
            panels: Vec::new(),
            parts: Vec::new(),
            popup: None,
            picks: Vec::new(),
        };
        if window.width < SMALLEST_WINDOW.width || window.height < SMALLEST_WINDOW.height {
            scene.parts.push(too_small(window));
            return scene;
        }

        let status = status::lines(state, window.width);
        let areas = Areas::of(window, status.len() as u16);
        let view = Viewpoint::of(state);
        match view {
            Some(view) => scene.add_panes(view, areas.body),
            None => {
                let area = areas.body.inner(Margin::new(2, 2));
                let texts = in_place_of_panes(state);
                scene.parts.push(Part::Paragraphs(area, texts));
            }
        }

        let header = header::line(state, view, window.width);
        scene.parts.push(Part::Line(areas.header, header));
        for (row, line) in areas.status.rows().zip(status) {
            scene.parts.push(Part::Line(row, line));
        }
        let footer = footer::line(state, window.width);
        scene.parts.push(Part::Line(areas.footer, footer));
        scene.popup = popups::panel(state, areas.body);
        scene
    }

    fn add_panes(&mut self, view: Viewpoint, body: Rect) {
        let screen = &view.state.screen;
        let arrangement = layout::arrange(view, body);
        for (pane, area) in arrangement.panes {
            let mut panel = match pane {
                Pane::Graph => graph::panel(view, area),
                Pane::Floor => floor::panel(view, area),
                Pane::Chart => chart::panel(view, area),
                Pane::Table => table::panel(view, area),
                Pane::Details => details::panel(view, area),
            };
            panel.has_focus = pane == screen.focus;
            self.picks.push((area, Pick::Pane(pane)));
            for &(area, node) in &panel.nodes {
                self.picks
                    .push((area, Pick::Node(view.results.original_node(node))));
            }
            self.panels.push(panel);
        }
        for tab in tabs::of(screen, arrangement.tabs) {
            self.picks.push((tab.area, Pick::View(tab.view)));
            self.parts.push(Part::Line(tab.area, tab.label));
        }
    }
}

/// What a machine that is not at work looks like, on the floor and in the Gantt chart alike.
fn without_work(occupancy: &Occupancy) -> Glyph {
    match occupancy.holdup {
        None => look::IDLE,
        Some(Holdup::Shift) => look::OFF_SHIFT,
        Some(_) => look::HELD_UP,
    }
}

fn too_small(window: Rect) -> Part {
    let text = format!(
        "The window is too small: {}x{}. It needs {}x{}. q quits.",
        window.width, window.height, SMALLEST_WINDOW.width, SMALLEST_WINDOW.height
    );
    Part::Paragraphs(window, vec![Styled::plain(text)])
}

/// Why there are no results to show: an error, or that they are still on their way.
fn in_place_of_panes(state: &State) -> Vec<Styled> {
    let problem = state.document().problem.as_ref();
    let Some(error) = problem.or(state.analysis.failure.as_ref()) else {
        let doing = match state.content() {
            Some(_) => "Analysing...",
            None => "Reading...",
        };
        return vec![Styled::new(doing, FAINT)];
    };

    // The first line of an error is its cause, and the rest its remedy.
    let mut texts = Vec::new();
    for line in error.to_string().lines() {
        let style = if texts.is_empty() { ALERT } else { PLAIN };
        texts.push(Styled::new(line.trim(), style));
    }
    if let Some(model) = state.model()
        && let Some(node) = state.selection()
    {
        let hint = format!(
            "You can repair it here. Selected: {}. j and k select, b adds a place in front, e edits.",
            model.name(node)
        );
        texts.extend([Styled::plain(""), Styled::new(hint, ACCENT)]);
    }
    texts
}
