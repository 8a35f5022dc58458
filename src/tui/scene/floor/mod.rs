//! The line as it stands at the time on the clock.
//!
//! `fold` breaks the floor plan into bands that fit the pane. `wiring` goes through the visible bands and joins what
//! stands in them. It has a `painter` draw each node as the trace finds it, with the `machines` of a station and the
//! `gauge` of each queue.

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
use fold::Folded;

/// More rows than any window has.
const ALL_ROWS: u16 = 500;

/// The rows that it would like to have, in so many columns.
pub fn height(view: Viewpoint, columns: u16) -> u16 {
    let Some(plan) = &view.results.floor else {
        return ALL_ROWS;
    };
    let folded = Folded::of(view.model(), plan, columns);
    folded.height().min(ALL_ROWS.into()) as u16
}

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let Some(now) = view.now else {
        return Panel::new(area, "Floor");
    };
    let mut panel = Panel::new(area, title(view, now));
    let inside = panel.inside();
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
