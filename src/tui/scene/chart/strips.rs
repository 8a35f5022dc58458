//! The frame that the Gantt chart and the time shares have in common: a name and a strip for each node, and
//! below those for people and shared machines.

use ratatui::layout::Rect;

use super::axes::SCALE_ROWS;
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::tui::look;
use crate::tui::scene::grid::scrolled;
use crate::tui::scene::parts::Panel;
use crate::tui::scene::viewpoint::Viewpoint;

const NARROWEST_STRIP: u16 = 4;

/// What a strip is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Node(NodeId),
    /// The position of its name among the names of resources.
    Resource(usize),
}

pub struct Strips {
    /// What is in view, each with the area of its strip.
    pub areas: Vec<(Subject, Rect)>,
    /// The place for the horizontal axis, below the strips.
    pub scale: Rect,
}

impl Strips {
    /// Writes the names of those `nodes` and `resources` that fit, around the selected node. A strip gets up to
    /// `most_rows` rows, and
    /// `right_margin` columns stay free beside it. `None` if there are no nodes or no room.
    pub fn lay_out(
        view: Viewpoint,
        panel: &mut Panel,
        nodes: &[NodeId],
        resources: &[&str],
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
        let mut subjects: Vec<Subject> = nodes.iter().copied().map(Subject::Node).collect();
        subjects.extend((0..resources.len()).map(Subject::Resource));
        let shown = &subjects[scrolled(nearest.min(nodes.len() - 1), subjects.len(), rows)];
        let name = |subject| match subject {
            Subject::Node(node) => model.name(node),
            Subject::Resource(index) => resources[index],
        };
        let height = (rows / shown.len() as u16).min(most_rows);

        let name_widths = shown.iter().map(|&it| width(&printable(name(it))));
        let name_width = name_widths.max()?.min(usize::from(inside.width / 4)) as u16;
        // There is a space before the name, after it, and after the strip.
        let strip_x = inside.x + name_width + 2;
        let strip_width = inside.width.saturating_sub(name_width + 3 + right_margin);
        if strip_width < NARROWEST_STRIP {
            return None;
        }

        let mut areas = Vec::new();
        let mut y = inside.y;
        for &subject in shown {
            let name_area = Rect::new(inside.x + 1, y + height / 2, name_width, 1);
            if let Subject::Node(node) = subject {
                let style = look::of_entry(node == view.selected);
                panel.label(name_area, name(subject), style);
                let whole_row = Rect::new(inside.x, y, inside.width, height);
                panel.nodes.push((whole_row, node));
            } else {
                panel.label(name_area, name(subject), look::ACCENT);
            }
            areas.push((subject, Rect::new(strip_x, y, strip_width, height)));
            y += height;
        }
        let scale = Rect::new(strip_x, y, strip_width, SCALE_ROWS);
        Some(Self { areas, scale })
    }
}
