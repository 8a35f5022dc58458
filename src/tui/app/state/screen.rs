//! What the user is looking at: the selected node, the chart's view and the pane in focus.

use ratatui::layout::{Position, Rect, Size};

use crate::model::{Key, NodeId};
use crate::tui::app::keys::Direction;
use crate::tui::app::view::{Pane, Pick, View};
use crate::tui::look::Look;

/// From this size on, the floor has a pane of its own. Below it, the floor is one of the chart's views.
const WINDOW_WITH_FLOOR: Size = Size::new(100, 36);

pub struct Screen {
    /// `None` stands for the final node.
    pub selected: Option<NodeId>,
    pub view: View,
    /// The key that the what-if view varies, where the selected node has it.
    pub what_if_key: Key,
    /// How many points the chart's cursor lies to the right of the model as it is.
    pub cursor: isize,
    pub focus: Pane,
    pub is_zoomed: bool,
    pub look: Look,
    /// The size of the latest frame.
    pub window: Rect,
    /// What can be clicked in that frame, with the topmost last.
    pub picks: Vec<(Rect, Pick)>,
}

impl Screen {
    pub fn new(look: Look) -> Self {
        Self {
            selected: None,
            view: View::Interval,
            what_if_key: Key::Time,
            cursor: 0,
            focus: Pane::Graph,
            is_zoomed: false,
            look,
            window: Rect::default(),
            picks: Vec::new(),
        }
    }

    pub fn floor_has_place(&self) -> bool {
        self.window.width >= WINDOW_WITH_FLOOR.width
            && self.window.height >= WINDOW_WITH_FLOOR.height
    }

    /// Takes a new size of the window, which may move the floor into the chart or out of it.
    pub fn resize(&mut self, window: Rect) {
        self.window = window;
        if self.floor_has_place() {
            if self.view == View::Floor {
                self.view = View::Interval;
            }
        } else if self.focus == Pane::Floor {
            self.focus = Pane::Chart;
            self.view = View::Floor;
        }
    }

    /// Shows a view in the chart. A floor that has its own pane is zoomed instead, or put back if it is zoomed.
    pub fn show(&mut self, view: View) {
        if view == View::Floor && self.floor_has_place() {
            self.is_zoomed = !(self.is_zoomed && self.focus == Pane::Floor);
            self.focus = Pane::Floor;
            return;
        }
        self.view = view;
        self.cursor = 0;
        if self.focus == Pane::Floor {
            self.is_zoomed = false;
        }
        if self.is_zoomed || self.focus != Pane::Graph {
            self.focus = Pane::Chart;
        }
    }

    pub fn show_next_view(&mut self) {
        let mut next = Direction::Up.neighbour(&View::ALL, self.view);
        if next == View::Floor && self.floor_has_place() {
            next = Direction::Up.neighbour(&View::ALL, next);
        }
        self.show(next);
    }

    pub fn move_focus(&mut self, direction: Direction) {
        self.focus = direction.neighbour(&Pane::ALL, self.focus);
        if self.focus == Pane::Floor && !self.floor_has_place() {
            self.focus = direction.neighbour(&Pane::ALL, self.focus);
        }
    }

    /// Brings the table of linearization into view, wherever another pane may have taken its place.
    pub fn reveal_table(&mut self) {
        if self.is_zoomed || self.focus == Pane::Details || self.view.is_wide() {
            self.focus = Pane::Table;
        }
    }

    pub fn pick_at(&self, cell: Position) -> Option<Pick> {
        let (_, pick) = self.picks.iter().rfind(|(area, _)| area.contains(cell))?;
        Some(*pick)
    }
}
