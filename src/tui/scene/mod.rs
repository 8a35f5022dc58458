//! The state sampled for one frame. What comes out is plain data, and drawing it takes no look at the schedule.
//!
//! `layout` gives each pane its place. The `graph`, `chart`, `floor`, `table` and `details` fill theirs with `parts`,
//! seen from one `viewpoint`; `grid` fits columns, and `status` is the line below them.

mod chart;
mod details;
mod floor;
mod graph;
pub mod grid;
mod layout;
pub mod parts;
mod status;
mod table;
mod viewpoint;

use ratatui::layout::Rect;
use ratatui::text::Line;

pub use layout::{Areas, SMALLEST};

use super::app::state::State;
use super::app::view::{Pane, Pick, View};
use crate::time::Time;
use parts::Panel;
use viewpoint::Viewpoint;

#[derive(Default)]
pub struct Scene {
    pub areas: Areas,
    pub now: Option<Time>,
    pub panels: Vec<(Pane, Panel)>,
    /// The names of the views, each with its place.
    pub tabs: Vec<(View, Rect)>,
    pub status: Vec<Line<'static>>,
    pub picks: Vec<(Rect, Pick)>,
}

impl Scene {
    pub fn of(state: &State) -> Self {
        if state.screen.window.width < SMALLEST.0 || state.screen.window.height < SMALLEST.1 {
            return Self::default();
        }
        let status = status::lines(state, state.screen.window.width);
        let mut scene = Self {
            areas: Areas::of(state.screen.window, status.len() as u16),
            status,
            ..Self::default()
        };
        let Some(view) = Viewpoint::of(state) else {
            return scene;
        };
        let (places, tabs) =
            layout::arrange(view, scene.areas.body, |width| floor::height(view, width));
        for (pane, area) in places {
            let panel = match pane {
                Pane::Graph => graph::panel(view, area),
                Pane::Floor => floor::panel(view, area),
                Pane::Chart if state.screen.view == View::Floor => floor::panel(view, area),
                Pane::Chart => chart::panel(view, area),
                Pane::Table => table::panel(view, area),
                Pane::Details => details::panel(view, area),
            };
            scene.picks.push((area, Pick::Pane(pane)));
            scene.picks.extend(
                panel
                    .nodes
                    .iter()
                    .map(|&(area, node)| (area, Pick::Node(node))),
            );
            scene.panels.push((pane, panel));
        }
        (scene.now, scene.tabs) = (view.now, layout::tabs(tabs));
        scene.picks.extend(
            scene
                .tabs
                .iter()
                .map(|&(view, area)| (area, Pick::View(view))),
        );
        scene
    }
}
