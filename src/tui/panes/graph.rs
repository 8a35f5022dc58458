//! The list of nodes in the order of flow, with live sparklines.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::draw::{self, Frame};
use super::grid::{self, Column, EXTRA};
use crate::model::NodeId;
use crate::report::Align::{Left, Right};
use crate::text::clipped;
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{self, ACCENT, ALERT, EIGHTHS, FAINT, PLAIN, SELECTED, STRONG};
use crate::tui::series::{Scene, Series, levels};

/// Below the full block, so that the bars of two rows never touch.
const TOP_LEVEL: usize = 6;

pub fn draw(scene: Scene, frame: Frame, buffer: &mut Buffer) {
    let (model, analysis) = (scene.model(), &scene.study.shown);
    let rows = draw::scrolled(scene.selected.index(), model.node_count(), frame.area.height.saturating_sub(3));
    let nodes = || rows.clone().map(NodeId::at);
    let scroll = if rows.len() < model.node_count() {
        format!("  nodes {}-{} of {}", rows.start + 1, rows.end, model.node_count())
    } else {
        String::new()
    };
    let inner = frame.draw("Graph", &[format!("◆ bottleneck{scroll}")], buffer);

    // A change shows here at once, also while its analysis is still under way.
    let edited = scene.state.content().filter(|_| scene.study.linearized.is_none());
    let rule = |node| edited.map_or(model, |content| &content.model).rule(node);
    let is_changed = |node| edited.is_some_and(|content| content.saved.model.rule(node) != rule(node));
    let is_bottleneck = |node| analysis.rates.bottlenecks().binary_search(&node).is_ok();
    let column = |title, align, cell: &dyn Fn(Series) -> Option<String>| {
        Column::new(title, align, nodes().map(|node| (cell(scene.series(node)).unwrap_or_default(), PLAIN)))
    };
    let lead = |node: NodeId| {
        let structure = scene.study.gutter.as_ref().map_or("", |gutter: &Vec<String>| gutter[node].as_str());
        if node == scene.selected {
            (format!("▸{structure}"), ACCENT.patch(STRONG))
        } else {
            (format!(" {structure}"), PLAIN)
        }
    };
    let kind = |node| {
        let text = edited.map_or(model, |content| &content.model).behaviour(node).summary(|time| time.within(8))
            + if rule(node).pace.is_some() { " paced" } else { "" };
        if is_changed(node) { (text + "*", ACCENT) } else { (text, PLAIN) }
    };
    let load = |node| {
        let share = analysis.rates.load(node).map(|load| whole_percent(load)).unwrap_or_default();
        if is_bottleneck(node) { (format!("{share} ◆"), ALERT) } else { (format!("{share}  "), PLAIN) }
    };
    let after = |it: Series| {
        Some(
            model
                .inputs(it.node)
                .iter()
                .take(12)
                .map(|&input| clipped(model.name(input), 24))
                .collect::<Vec<_>>()
                .join(", "),
        )
    };
    let columns = [
        Column::new("", Left, nodes().map(lead)),
        Column::new(
            "node",
            Left,
            nodes().map(|node| (model.name(node).to_owned(), if node == scene.selected { SELECTED } else { PLAIN })),
        )
        .between(9, 24),
        Column::new("kind", Left, nodes().map(kind)).between(12, 28),
        column("after", Left, &after)
            .between(10, if scene.study.gutter.is_some() || inner.width > 100 { 18 } else { 10 })
            .rank(if scene.study.gutter.is_some() { EXTRA } else { 2 }),
        column("cycle", Right, &|it| (it.done > 0).then(|| Exact::whole(it.done - 1).within(8))).rank(EXTRA + 1),
        column("phase ", Right, &|it| Some(it.finish(it.done - 1)?.within(8) + " ")).at_least(7).rank(1),
        Column::blank("phase drift", 11, 40),
        Column::blank("interval", 11, 40).rank(1),
        column("last", Right, &|it| Some(it.interval(it.done - 1)?.within(8))).at_least(5).rank(EXTRA + 2),
        column("class", Right, &|it| Some(format!("{} ", it.regime.map_or("?", |regime| regime.class())))).rank(3),
        column("ks", Right, &|it| Some(Exact::whole(it.regime?.ks).within(7))).rank(EXTRA + 3),
        Column::new("load  ", Right, nodes().map(load)),
    ];
    let [.., drift, interval, _, _, _, _] =
        grid::draw(columns, Rect { width: inner.width.saturating_sub(1), ..inner }, buffer);
    for (row, series) in (0..).zip(nodes().map(|node| scene.series(node))) {
        sparkline(series, |cycle| series.drift(cycle), 0, drift, row, buffer);
        sparkline(series, |cycle| series.interval(cycle), 1, interval, row, buffer);
    }
}

fn whole_percent(share: Exact) -> String {
    share.times(100).map_or_else(|_| share.percent(), |hundredths| hundredths.rounded(0) + "%")
}

/// A value that looks `reach` cycles back is stationary only that many cycles after ks.
fn sparkline(
    series: Series,
    value: impl Fn(Cycle) -> Option<Time>,
    reach: Cycle,
    area: Rect,
    row: u16,
    buffer: &mut Buffer,
) {
    let cycles = series.latest(area.width.into());
    let mut bars = cycles.clone().zip(levels(series, value, cycles, TOP_LEVEL));
    for x in (area.left()..area.right()).filter(|_| row < area.height) {
        let (symbol, style) = match bars.next() {
            Some((cycle, Some(level))) => (EIGHTHS[level], look::of_regime(series.is_settled_at(cycle - reach))),
            _ => ("·", FAINT),
        };
        buffer[(x, area.y + row)].set_symbol(symbol).set_style(style);
    }
}
