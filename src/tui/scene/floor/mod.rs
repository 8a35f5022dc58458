//! The line as it stands at the time on the clock. Its stations are drawn as boxes if they all fit, and else smaller.
//!
//! - `fold`: breaks the floor plan into bands, which are rows of boxes that fit the width of the pane.
//! - `wiring`: goes through the visible bands, and joins their nodes with lines.
//! - `painter`: draws each node and queue with what it holds.
//! - `machines`: the inside of a station.
//! - `gauge`: the length of a queue.
//! - `chips`: the smaller scales, with one row of text for a node.

mod chips;
mod fold;
mod gauge;
mod machines;
mod painter;
mod wiring;

use ratatui::layout::Rect;

use super::parts::Panel;
use super::viewpoint::Viewpoint;
use crate::model::Moment;
use crate::report::unit_of;
use crate::time::{Cycle, Time};
use crate::tui::work::floor_plan::FloorPlan;
use chips::Chips;
use fold::Folded;

/// The rows that it takes in so many columns: those of the largest scale that shows all nodes within `most_rows`.
/// If none does, it takes them all and scrolls.
pub fn height(view: Viewpoint, columns: u16, most_rows: u16) -> u16 {
    if let Some(rows) = height_of_boxes(view, columns, most_rows) {
        return rows;
    }
    Chips::fitting(view, columns, most_rows).map_or(most_rows, |chips| chips.height())
}

/// `None` unless all boxes fit.
fn height_of_boxes(view: Viewpoint, columns: u16, most_rows: u16) -> Option<u16> {
    let plan = view.results.floor.as_ref()?;
    let rows = Folded::of(view.model(), plan, columns).height();
    u16::try_from(rows).ok().filter(|&rows| rows <= most_rows)
}

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let Some(now) = view.now else {
        return Panel::new(area, "Floor");
    };
    let mut panel = Panel::new(area, title(view, now));
    let inside = panel.inside();
    // A zoomed floor always has boxes, and scrolls if it must.
    if !view.state.screen.is_zoomed
        && height_of_boxes(view, inside.width, inside.height).is_none()
        && let Some(chips) = Chips::fitting(view, inside.width, inside.height)
    {
        chips.fill(&mut panel, view, now);
        return panel;
    }

    let mut legend = vec!["■ waiting", "□ free"];
    legend.push(match view.limiting_ring() {
        [] => "◆ bottleneck",
        _ => "━ the limiting ring",
    });

    // A plan that is more than two screens tall is easier to follow by neighbourhoods.
    let neighbourhood;
    let plan = match &view.results.floor {
        Some(whole) if whole.height() <= 2 * inside.height => whole,
        _ => {
            legend.push("near the selected node");
            neighbourhood = FloorPlan::around(view.model(), view.selected, inside.height);
            &neighbourhood
        }
    };
    let mut folded = Folded::of(view.model(), plan, inside.width);
    folded.scroll_to(view.selected, inside.height.into());
    if folded.top() < 0 {
        legend.push("↑ more");
    }
    if folded.bottom() > inside.height.into() {
        legend.push("↓ more");
    }
    panel.set_legend(&legend);
    wiring::fill(&mut panel, view, now, &folded);
    panel
}

fn title(view: Viewpoint, now: Time) -> String {
    let model = view.model();
    let mut title = format!("Floor at {}{}", now.within(12), unit_of(model));
    if let Some(count) = view.results.items_in_progress(now) {
        title += &format!(" · {count} in progress");
    }
    let final_node = model.final_node();
    if let Some(count) = view.trace.finite_count(final_node, Moment::Finish, now) {
        title += &format!(" · {count} made");
    }
    if model.is_plant() {
        let scrapped: Cycle = model
            .nodes()
            .filter_map(|node| view.trace.scrapped(node, now))
            .sum();
        if scrapped > 0 {
            title += &format!(" · {scrapped} scrapped");
        }
    }
    title
}
