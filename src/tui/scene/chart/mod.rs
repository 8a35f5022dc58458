//! The chart, in one of its views: `by_cycle`, `over_time`, the `strips` of all operations, or the `choices`
//! that a designer has. Plots stand on `axes`.

mod axes;
mod by_cycle;
mod choices;
mod over_time;
mod strips;

use ratatui::layout::Rect;

use super::parts::Panel;
use super::viewpoint::Viewpoint;
use crate::text::clipped;
use crate::tui::app::view::View;

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let (name, other) = (
        clipped(
            view.model().name(view.selected),
            usize::from(area.width / 4),
        ),
        view.other_name(),
    );
    // A legend loses its first words where it does not fit.
    let titled = |title: String, legend: &[&str]| {
        Panel::new(
            area,
            title,
            (0..legend.len()).map(|skipped| legend[skipped..].join("  ")),
        )
    };
    let (mut panel, fill): (_, fn(Viewpoint, &mut Panel) -> Option<()>) =
        match view.state.screen.view {
            View::Interval if view.is_random() => (
                titled(
                    format!("{name}: interval by cycle"),
                    &["● this run", "─ mean", "░ 90% of runs"],
                ),
                by_cycle::random_intervals,
            ),
            View::Interval => (
                titled(
                    format!("{name}: interval by cycle"),
                    &["█ so far", "░ to come", &format!("╌ {other}")],
                ),
                by_cycle::intervals,
            ),
            View::Phase => (
                titled(
                    format!("{name}: phase by cycle"),
                    &["line: this run", &format!("dots: {other}")],
                ),
                by_cycle::phases,
            ),
            View::Cycles => (
                titled(
                    format!("{name}: cycle diagram"),
                    &[&format!("╌ {other} finish"), "█ start to finish"],
                ),
                by_cycle::diagram,
            ),
            View::Gantt => (
                titled(
                    "Gantt: all operations".to_owned(),
                    &[
                        &format!("╷ {other}"),
                        "× down",
                        "░ set-up",
                        "█ busy",
                        "▒ blocked",
                        "· idle",
                    ],
                ),
                strips::gantt,
            ),
            View::Shares => (
                titled(
                    "Time shares in the long run".to_owned(),
                    &["█ busy", "× down", "▒ blocked", "· idle"],
                ),
                strips::shares,
            ),
            View::Queue => (
                titled(
                    format!("{name}: queue over time"),
                    &["█ so far", "░ to come", "╌ size"],
                ),
                over_time::queues,
            ),
            View::Flow => (
                titled(
                    "Cumulative flow".to_owned(),
                    &["upper: started", "lower: finished"],
                ),
                over_time::flow,
            ),
            View::WhatIf => (titled(format!("What if: {name}"), &[]), choices::what_if),
            View::Buffers | View::Floor => (
                titled("Buffers: output by places".to_owned(), &[]),
                choices::front,
            ),
        };
    // Where there is no room for it, or no times are known, the pane stays empty.
    fill(view, &mut panel);
    panel
}
