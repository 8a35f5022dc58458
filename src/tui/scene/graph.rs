//! The list of nodes in the order of flow, with live sparklines.

use ratatui::layout::Rect;

use super::grid::{Column, EXTRA, Grid, scrolled};
use super::parts::{Glyph, Panel, Part};
use super::viewpoint::{Span, Viewpoint};
use crate::model::{Moment, NodeId};
use crate::report::Align::{Left, Right};
use crate::text::clipped;
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{ACCENT, ALERT, EIGHTHS, FAINT, PLAIN, SELECTED, STRONG};
use crate::tui::work::timetable::ENDLESS;

/// Below the full block, so that the bars of two rows never touch.
const TOP_LEVEL: usize = 6;

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let (model, analysis, times) = (view.model(), &view.results.shown, view.times);
    let rows = scrolled(
        view.selected.index(),
        model.node_count(),
        area.height.saturating_sub(3),
    );
    let nodes = || rows.clone().map(NodeId::at);
    let scroll = (rows.len() < model.node_count()).then(|| {
        format!(
            "  nodes {}-{} of {}",
            rows.start + 1,
            rows.end,
            model.node_count()
        )
    });
    let mut panel = Panel::new(
        area,
        "Graph",
        [format!("◆ bottleneck{}", scroll.unwrap_or_default())],
    );

    // A change shows here at once, also while its analysis is still under way.
    let content = view
        .state
        .content()
        .filter(|_| view.results.linearized.is_none());
    let edited = content.map_or(model, |content| &content.model);
    let is_changed = |node| {
        content.is_some_and(|it| {
            it.saved
                .model
                .named(model.name(node))
                .map(|old| it.saved.model.behaviour(old))
                != Some(edited.behaviour(node))
        })
    };
    let column = |title, align, cell: &dyn Fn(NodeId) -> Option<String>| {
        Column::new(
            title,
            align,
            nodes().map(|node| (cell(node).unwrap_or_default(), PLAIN)),
        )
    };
    let lead = |node: NodeId| {
        let structure = view
            .results
            .gutter
            .as_ref()
            .map_or("", |gutter: &Vec<String>| gutter[node].as_str());
        if node == view.selected {
            (format!("▸{structure}"), ACCENT.patch(STRONG))
        } else {
            (format!(" {structure}"), PLAIN)
        }
    };
    let kind = |node| {
        let text = edited.behaviour(node).summary(|time| time.within(8))
            + if edited.rule(node).pace.is_some() {
                " paced"
            } else {
                ""
            };
        if is_changed(node) {
            (text + "*", ACCENT)
        } else {
            (text, PLAIN)
        }
    };
    let load = |node| {
        let share = analysis
            .rates
            .load(node)
            .map(Exact::whole_percent)
            .unwrap_or_default();
        if view.is_bottleneck(node) {
            (format!("{share} ◆"), ALERT)
        } else {
            (format!("{share}  "), PLAIN)
        }
    };
    let after = |node| {
        Some(
            model
                .inputs(node)
                .iter()
                .take(12)
                .map(|&input| clipped(model.name(input), 24))
                .collect::<Vec<_>>()
                .join(", "),
        )
    };
    let buffer = |node| {
        let sizes: Vec<String> = edited
            .inlets(node)
            .take(3)
            .map(|inlet| {
                edited
                    .buffer(inlet)
                    .map_or("-".to_owned(), |it| it.to_string())
            })
            .collect();
        Some(sizes.join(","))
    };
    let (latest, has_gutter) = (
        |node| view.position.done[node] - 1,
        view.results.gutter.is_some(),
    );
    let columns = [
        Column::new("", Left, nodes().map(lead)),
        Column::new(
            "node",
            Left,
            nodes().map(|node| {
                (
                    model.name(node).to_owned(),
                    if node == view.selected {
                        SELECTED
                    } else {
                        PLAIN
                    },
                )
            }),
        )
        .between(9, 24),
        Column::new("kind", Left, nodes().map(kind)).between(16, 32),
        column("after", Left, &after)
            .between(
                10,
                if has_gutter || area.width > 100 {
                    18
                } else {
                    10
                },
            )
            .rank(if has_gutter { EXTRA + 1 } else { 2 }),
        column("buffer", Right, &buffer)
            .rank(2)
            .only_if(edited.has_buffers()),
        column("cycle", Right, &|node| {
            (latest(node) >= 0).then(|| Exact::whole(latest(node)).within(8))
        })
        .rank(EXTRA),
        column("phase", Right, &|node| {
            Some(times.finish(node, latest(node))?.within(8))
        })
        .at_least(6)
        .rank(3),
        Column::blank("phase drift", 11, 40),
        Column::blank("interval", 11, 40).rank(1),
        column("last", Right, &|node| {
            Some(times.interval(node, latest(node))?.within(8))
        })
        .at_least(5)
        .rank(EXTRA + 2),
        column("class", Right, &|node| {
            Some(
                analysis
                    .regime(node)
                    .map_or("?", |regime| regime.class())
                    .to_owned(),
            )
        })
        .rank(3),
        column("ks", Right, &|node| {
            Some(Exact::whole(analysis.regime(node)?.ks).within(7))
        })
        .rank(EXTRA + 3),
        Column::new("load  ", Right, nodes().map(load)),
    ];
    let inside = panel.inside();
    let (grid, [.., drifts, intervals, _, _, _, _]) = Grid::fit(
        columns,
        Rect {
            width: inside.width.saturating_sub(1),
            ..inside
        },
    );
    panel.parts.push(Part::Grid(grid));
    let edges = view
        .window(1, drifts.width)
        .map(|window| window.edges())
        .unwrap_or_default();
    for ((node, drift_row), interval_row) in nodes()
        .zip(drifts.rows())
        .zip(intervals.rows().map(Some).chain(std::iter::repeat(None)))
    {
        let (cycles, slope) = (
            cycles_by_column(view, node, &edges, drifts.width),
            slope(view, node),
        );
        let drift = |cycle| {
            times
                .finish(node, cycle)?
                .minus(slope.times(Exact::whole(cycle)).ok()?)
                .ok()
        };
        panel.parts.push(Part::Glyphs(
            drift_row,
            sparkline(view, node, &cycles, drift, 0),
        ));
        panel.parts.extend(interval_row.map(|row| {
            Part::Glyphs(
                row,
                sparkline(view, node, &cycles, |cycle| times.interval(node, cycle), 1),
            )
        }));
        panel.nodes.push((
            Rect {
                y: drift_row.y,
                height: 1,
                ..inside
            },
            node,
        ));
    }
    panel
}

/// The mean interval. A random run has its own.
fn slope(view: Viewpoint, node: NodeId) -> Time {
    let of_run = view.results.run.as_ref().and_then(|run| {
        let last = run.sample.times(node, Moment::Finish).len() as Cycle - 1;
        view.times
            .finish(node, last)?
            .over(Exact::whole(last + 1))
            .ok()
    });
    of_run.unwrap_or(view.results.shown.rates.interval(node))
}

/// All rows share one stretch of time. A column shows the last cycle that finishes in it, or else the one under way,
/// and whether it is past.
fn cycles_by_column(
    view: Viewpoint,
    node: NodeId,
    edges: &[Time],
    columns: u16,
) -> Vec<Option<(Cycle, bool)>> {
    let counts: Option<Vec<Cycle>> = edges
        .iter()
        .map(|&time| {
            view.times
                .count(node, Moment::Finish, time)
                .filter(|&count| count < ENDLESS)
        })
        .collect();
    let Some(counts) = counts.filter(|counts| !counts.is_empty()) else {
        // Cycles that cannot be counted by time are shown one by one.
        let done = view.position.done[node];
        return ((done - Cycle::from(columns)).max(0)..done)
            .map(|cycle| Some((cycle, true)))
            .collect();
    };
    let shown = |(counts, &begins): (&[Cycle], &Time)| {
        (counts[1] > 0).then(|| {
            (
                counts[1] - Cycle::from(counts[1] > counts[0]),
                Some(begins) < view.now,
            )
        })
    };
    counts.windows(2).zip(edges).map(shown).collect()
}

/// A value that looks `reach` cycles back is stationary only that many cycles after ks.
fn sparkline(
    view: Viewpoint,
    node: NodeId,
    cycles: &[Option<(Cycle, bool)>],
    value: impl Fn(Cycle) -> Option<Time>,
    reach: Cycle,
) -> Vec<Glyph> {
    let values: Vec<Option<Time>> = cycles
        .iter()
        .map(|cycle| value(cycle.as_ref()?.0))
        .collect();
    let Some(seen) = Span::of(values.iter().flatten().copied()) else {
        return vec![("·", FAINT); values.len()];
    };
    let whole = Span::of(
        view.landmarks(node)
            .filter(|_| !view.is_random())
            .filter_map(&value)
            .chain([seen.low, seen.high]),
    )
    .unwrap_or(seen);
    let level = |value| {
        whole.share(value).map_or(TOP_LEVEL / 3, |share| {
            (share * TOP_LEVEL as f64).round() as usize
        })
    };
    let (lowest, highest) = (level(seen.low), level(seen.high));
    // What differs must never look flat, however wide the whole scale is.
    let shown = |value| {
        if lowest == highest && seen.low < seen.high {
            lowest.min(TOP_LEVEL - 1) + usize::from(seen.share(value) > Some(0.5))
        } else {
            level(value)
        }
    };
    let glyph = |(value, cycle): (Option<Time>, &Option<(Cycle, bool)>)| match value.zip(*cycle) {
        Some((value, (cycle, is_past))) => (
            EIGHTHS[shown(value)],
            if is_past {
                view.style_at(node, cycle - reach)
            } else {
                FAINT
            },
        ),
        None => ("·", FAINT),
    };
    values.into_iter().zip(cycles).map(glyph).collect()
}
