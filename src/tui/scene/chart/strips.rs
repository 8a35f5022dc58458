//! The frame that the Gantt chart and the time shares have in common: a name and a strip for each node.

use ratatui::layout::Rect;

use super::axes::SCALE_ROWS;
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::tui::look;
use crate::tui::scene::grid::scrolled;
use crate::tui::scene::parts::Panel;
use crate::tui::scene::viewpoint::Viewpoint;

const NARROWEST_STRIP: u16 = 4;

pub struct Strips {
    /// The nodes that are in view, each with the area of its strip.
    pub areas: Vec<(NodeId, Rect)>,
    /// The place for the horizontal axis, below the strips.
    pub scale: Rect,
}

impl Strips {
    /// Writes the names of those `nodes` that fit, around the selected one. A strip gets up to `most_rows` rows, and
    /// `right_margin` columns stay free beside it. `None` if there are no nodes or no room.
    pub fn lay_out(
        view: Viewpoint,
        panel: &mut Panel,
        nodes: &[NodeId],
        most_rows: u16,
        right_margin: u16,
    ) -> Option<Self> {
        let model = view.model();
        let inside = panel.inside();
        let rows = inside.height.saturating_sub(SCALE_ROWS);
        if nodes.is_empty() || rows == 0 {
            return None;
        }
        let nearest = nodes.partition_point(|&node| node < view.selected);
        let shown = &nodes[scrolled(nearest.min(nodes.len() - 1), nodes.len(), rows)];
        let height = (rows / shown.len() as u16).min(most_rows);

        let name_widths = shown.iter().map(|&it| width(&printable(model.name(it))));
        let name_width = name_widths.max()?.min(usize::from(inside.width / 4)) as u16;
        // There is a space before the name, after it, and after the strip.
        let strip_x = inside.x + name_width + 2;
        let strip_width = inside.width.saturating_sub(name_width + 3 + right_margin);
        if strip_width < NARROWEST_STRIP {
            return None;
        }

        let mut areas = Vec::new();
        let mut y = inside.y;
        for &node in shown {
            let name_area = Rect::new(inside.x + 1, y + height / 2, name_width, 1);
            let style = look::of_entry(node == view.selected);
            panel.label(name_area, model.name(node), style);
            let whole_row = Rect::new(inside.x, y, inside.width, height);
            panel.nodes.push((whole_row, node));
            areas.push((node, Rect::new(strip_x, y, strip_width, height)));
            y += height;
        }
        let scale = Rect::new(strip_x, y, strip_width, SCALE_ROWS);
        Some(Self { areas, scale })
    }
}
