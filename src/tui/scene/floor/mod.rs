//! The line as it stands at the time on the clock.
//!
//! `fold` breaks its plan into bands that fit the pane. `wiring` joins what stands in the visible ones, and `items`
//! says what each station, queue and belt holds.

mod fold;
mod items;
mod wiring;

use ratatui::layout::Rect;

use super::parts::{Panel, Part};
use super::viewpoint::Viewpoint;
use crate::model::Moment;
use crate::report::unit_of;
use crate::time::{Cycle, Time};
use crate::tui::work::floor_plan::FloorPlan;
use crate::tui::work::timetable::ENDLESS;
use fold::Folded;

/// Past this, counting all items would slow the frames.
const MOST_COUNTED: usize = 400;

/// The rows that it would like, in so many columns.
pub fn height(view: Viewpoint, width: u16) -> u16 {
    view.results.floor.as_ref().map_or(500, |plan| {
        Folded::of(view.model(), plan, width).height().min(500) as u16
    })
}

fn in_progress(view: Viewpoint, now: Time) -> Option<Cycle> {
    let (model, times) =
        Some((view.model(), view.times)).filter(|(model, _)| model.node_count() <= MOST_COUNTED)?;
    let held = model
        .nodes()
        .filter(|&node| model.rule(node).kind.takes_time())
        .map(|node| {
            Some(times.count(node, Moment::Start, now)? - times.count(node, Moment::Leave, now)?)
        });
    held.chain(
        model
            .all_inlets()
            .take(10 * MOST_COUNTED)
            .map(|inlet| times.level(inlet, now)),
    )
    .sum::<Option<Cycle>>()
    .filter(|&sum| sum < ENDLESS)
}

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let (model, mut panel) = (view.model(), Panel::new(area, "Floor", [""]));
    let (Some(now), inside) = (view.now, panel.inside()) else {
        return panel;
    };
    let made = view
        .times
        .count(model.final_node(), Moment::Finish, now)
        .filter(|&count| count < ENDLESS);
    let counts = [
        in_progress(view, now).map(|count| format!(" · {count} in progress")),
        made.map(|count| format!(" · {count} made")),
    ];
    panel.title = format!(
        "Floor at {}{}{}",
        now.within(12),
        unit_of(model),
        counts.into_iter().flatten().collect::<String>()
    );

    let nearby;
    let plan = match view
        .results
        .floor
        .as_ref()
        .filter(|plan| plan.height() <= 2 * inside.height)
    {
        Some(whole) => whole,
        None => {
            nearby = FloorPlan::around(model, view.selected, inside.height);
            &nearby
        }
    };
    let mut folded = Folded::of(model, plan, inside.width);
    let [has_above, has_below] = folded.scroll_to(view.selected, inside.height.into());
    let is_part = view
        .results
        .floor
        .as_ref()
        .is_none_or(|whole| !std::ptr::eq(whole, plan));
    let more = [
        (is_part, "near the selected node"),
        (has_above, "↑ more"),
        (has_below, "↓ more"),
    ]
    .into_iter()
    .filter_map(|(is_so, words)| is_so.then_some(words));
    let legend = [
        "■ waiting",
        "□ free",
        if view.results.shown.rates.limit.ring.is_some() && !view.is_random() {
            "━ the limiting ring"
        } else {
            "◆ bottleneck"
        },
    ]
    .into_iter()
    .chain(more)
    .collect::<Vec<_>>();
    panel.captions = (0..legend.len())
        .map(|skipped| legend[skipped..].join("  "))
        .collect();
    let floor = wiring::floor(view, now, &folded, inside, &mut panel.nodes);
    panel.parts.push(Part::Floor(floor));
    panel
}
