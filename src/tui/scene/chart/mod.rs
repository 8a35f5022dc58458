//! The chart, in one of its views.
//!
//! - `by_cycle`: the paper's three figures, with the cycles of the selected node across.
//! - `queues`, `flow`: counts of items over time.
//! - `gantt`, `shares`: one horizontal bar for each operation, over time or over the long run.
//! - `choices`: the output for values that a designer could choose.
//! - `axes`: the frame and the vertical scale of a plot.
//! - `strips`: the names and places of the horizontal bars.
//!
//! Each view has a function that names its panel and fills it. Where there is no room for a drawing, or no times are
//! known, that function stops early with `None` and the panel stays empty.

mod axes;
mod by_cycle;
mod choices;
mod flow;
mod gantt;
mod queues;
mod shares;
mod strips;

use ratatui::layout::Rect;

use super::parts::Panel;
use super::viewpoint::Viewpoint;
use crate::text::clipped;
use crate::tui::app::view::View;

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let mut panel = Panel::new(area, "");
    match view.state.screen.view {
        View::Interval if view.is_random() => by_cycle::random_intervals(view, &mut panel),
        View::Interval => by_cycle::intervals(view, &mut panel),
        View::Phase => by_cycle::phases(view, &mut panel),
        View::Cycles => by_cycle::diagram(view, &mut panel),
        View::Gantt => gantt::fill(view, &mut panel),
        View::Shares => shares::fill(view, &mut panel),
        View::Queue => queues::fill(view, &mut panel),
        View::Flow => flow::fill(view, &mut panel),
        View::WhatIf => choices::what_if(view, &mut panel),
        View::Buffers => choices::buffers(view, &mut panel),
        View::Floor => return super::floor::panel(view, area),
    };
    panel
}

/// The name of the selected node, short enough for the title of this panel.
fn short_name(view: Viewpoint, panel: &Panel) -> String {
    let room = usize::from(panel.area.width / 4);
    clipped(view.model().name(view.selected), room)
}
