//! The row above the chart that names its views, each with its digit.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::tui::app::state::Screen;
use crate::tui::app::view::{Pane, View};
use crate::tui::look::{FAINT, SELECTED_ACCENT, STRONG_ACCENT};

pub struct Tab {
    pub view: View,
    pub area: Rect,
    pub label: Line<'static>,
}

/// How much room each tab gets besides its digit.
#[derive(Clone, Copy)]
struct Spacing {
    letters: usize,
    spaces: usize,
}

/// The first of these that fits is used for all tabs.
const SPACINGS: [Spacing; 5] = [
    Spacing::new(8, 3),
    Spacing::new(8, 2),
    Spacing::new(8, 1),
    Spacing::new(5, 1),
    Spacing::new(3, 1),
];

impl Spacing {
    const fn new(letters: usize, spaces: usize) -> Self {
        Self { letters, spaces }
    }

    fn name(self, view: View) -> &'static str {
        &view.name()[..view.name().len().min(self.letters)]
    }

    fn width(self, view: View) -> u16 {
        (1 + self.name(view).len() + self.spaces) as u16
    }

    fn fits(self, row: Rect) -> bool {
        let widths = View::ALL.map(|view| self.width(view));
        !row.is_empty() && widths.iter().sum::<u16>() < row.width
    }
}

pub fn of(screen: &Screen, row: Rect) -> Vec<Tab> {
    let Some(spacing) = SPACINGS.into_iter().find(|spacing| spacing.fits(row)) else {
        return Vec::new();
    };
    let shown = if screen.is_zoomed && screen.focus == Pane::Floor {
        View::Floor
    } else {
        screen.view
    };
    let mut tabs = Vec::new();
    let mut x = row.x + 1;
    for view in View::ALL {
        let area = Rect::new(x, row.y, spacing.width(view), 1);
        let label = label(view, spacing, view == shown);
        tabs.push(Tab { view, area, label });
        x = area.right();
    }
    tabs
}

fn label(view: View, spacing: Spacing, is_shown: bool) -> Line<'static> {
    let gap = if spacing.spaces > 1 { " " } else { "" };
    let digit = view.digit().to_string();
    let name = format!("{gap}{}", spacing.name(view));
    if is_shown {
        Line::from(Span::styled(digit + &name, SELECTED_ACCENT))
    } else {
        Line::from(vec![
            Span::styled(digit, STRONG_ACCENT),
            Span::styled(name, FAINT),
        ])
    }
}
