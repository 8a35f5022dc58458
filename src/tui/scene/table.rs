//! Before and after linearization, and the three methods side by side.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::grid::{Column, EXTRA, Grid, scrolled};
use super::parts::{Panel, Part};
use super::viewpoint::Viewpoint;
use crate::design::Linearization;
use crate::model::NodeId;
use crate::report::Align::{Left, Right};
use crate::report::analyze::regime_cells;
use crate::report::linearize::changes;
use crate::report::words;
use crate::text::clipped;
use crate::time::Exact;
use crate::tui::look::{ACCENT, FAINT, PLAIN, SELECTED, STRONG};

const METHODS_WIDTH: u16 = 42;
/// From this width on the methods stand beside the nodes; below half of it, numbers are shortened.
const WIDE: u16 = 112;

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let title = format!(
        "Linearization: {}",
        view.results
            .linearized
            .unwrap_or(view.state.usable_method())
    );
    let after = match view.linearization() {
        Ok(after) => after,
        Err(error) => {
            return Panel::new(
                area,
                title,
                view.model().is_plain().then_some("m tries the next method"),
            )
            .saying(error.one_line(), PLAIN);
        }
    };
    let throughput = if after.throughput_loss.is_zero() {
        "kept".to_owned()
    } else {
        format!("-{}", after.throughput_loss.percent()).replace("-~", "~-")
    };
    let cost = format!(
        "throughput {throughput}, first item +{}",
        after.added_latency.within(8)
    );
    let spaces = [view.results.original.buffer_space(), after.buffer_space];
    let [before, now] = spaces.map(words::peak);
    let gain = (spaces[0] != spaces[1]).then(|| {
        format!(
            "queues {before} {} {now}, {cost}",
            view.state.screen.look.arrow()
        )
    });
    let mut panel = Panel::new(
        area,
        title,
        gain.into_iter().chain([format!("cost: {cost}"), cost]),
    );
    let inner = panel
        .inside()
        .inner(Margin::new(u16::from(area.width > 46), 0));
    if inner.width >= WIDE {
        let [left, right] = Layout::horizontal([Fill(1), Length(METHODS_WIDTH)])
            .spacing(2)
            .areas(inner);
        nodes(view, after, left, &mut panel);
        methods(view, right, &mut panel);
        return panel;
    }
    let all_methods = view.results.methods.results().count() as u16 + 2;
    let methods_height = if inner.height < all_methods + 2 {
        0
    } else {
        all_methods.min(inner.height / 2 + 1)
    };
    let rows =
        (view.model().node_count() + 1).min(inner.height.saturating_sub(methods_height + 1).into());
    let [upper, middle, lower] =
        Layout::vertical([Length(rows as u16), Fill(1), Length(methods_height)]).areas(inner);
    if !nodes(view, after, upper, &mut panel) {
        let change = changed(view, after, view.selected).unwrap_or_else(|| "no change".to_owned());
        panel.parts.push(Part::Label(
            middle,
            format!(
                "{}: {change}",
                clipped(view.model().name(view.selected), 12)
            ),
            ACCENT,
        ));
    }
    methods(
        view,
        Rect {
            width: lower.width.min(METHODS_WIDTH + 10),
            ..lower
        },
        &mut panel,
    );
    panel
}

fn changed(view: Viewpoint, after: &Linearization, node: NodeId) -> Option<String> {
    let changes = changes(&view.results.original, after, node, |time| time.within(7));
    (!changes.is_empty()).then(|| {
        changes
            .join(", ")
            .replace("->", view.state.screen.look.arrow())
    })
}

/// Returns whether there was room for the changes.
fn nodes(view: Viewpoint, after: &Linearization, area: Rect, panel: &mut Panel) -> bool {
    let (model, lines, arrow) = (view.model(), &after.lines, view.state.screen.look.arrow());
    let rows = scrolled(
        view.selected.index(),
        model.node_count(),
        area.height.saturating_sub(1),
    );
    let nodes = || rows.clone().map(NodeId::at);
    let is_narrow = area.width < WIDE / 2;
    let show = |number: Exact| number.within(if is_narrow { 5 } else { 8 });
    let before: Vec<[String; 6]> = nodes()
        .map(|node| regime_cells(&view.results.original, node, show))
        .collect();
    let of_before = |title, index: usize| {
        Column::new(
            title,
            Right,
            before.iter().map(|cells| (cells[index].clone(), PLAIN)),
        )
    };
    let name = |node| {
        (
            model.name(node).to_owned(),
            if node == view.selected {
                SELECTED
            } else {
                PLAIN
            },
        )
    };
    let columns = [
        Column::new("node", Left, nodes().map(name)).between(5, 20),
        of_before(if is_narrow { "cl" } else { "class" }, 0),
        of_before("f0", 1).rank(1),
        of_before("ks", 2),
        of_before("fs", 3).rank(3),
        of_before("D", 4).rank(2),
        of_before("T", 5).rank(2),
        Column::new(arrow, Left, nodes().map(|_| (arrow.to_owned(), FAINT))),
        Column::new(
            "f0",
            Right,
            nodes().map(|node| (show(lines[node].f0), STRONG)),
        ),
        Column::new(
            "d",
            Right,
            nodes().map(|node| (show(lines[node].d), STRONG)),
        ),
        Column::new(
            " change",
            Left,
            nodes().map(|node| {
                (
                    format!(" {}", changed(view, after, node).unwrap_or_default()),
                    PLAIN,
                )
            }),
        )
        .between(22, 60)
        .at_least(12)
        .rank(if is_narrow { EXTRA } else { 3 }),
    ];
    let (grid, [.., change]) = Grid::fit(columns, area);
    panel.parts.push(Part::Grid(grid));
    change.width > 0
}

fn methods(view: Viewpoint, area: Rect, panel: &mut Panel) {
    let (original, chosen) = (
        &view.results.original,
        view.linearization().ok().map(|it| it.method),
    );
    let (interval, first) = (
        original.rates.output_interval(),
        original.first_finish(original.model.final_node()),
    );
    let as_it_is = [
        " as is".to_owned(),
        interval.within(7),
        first.within(6),
        String::new(),
        words::peak(original.buffer_space()),
    ];
    let row = |it: &Linearization| {
        let (mark, style) = if Some(it.method) == chosen {
            ("▸", ACCENT.patch(STRONG))
        } else {
            (" ", PLAIN)
        };
        let (line, lost) = (it.output(), it.throughput_loss.percent());
        (
            [
                format!("{mark}{}", it.method),
                line.d.within(7),
                line.f0.within(6),
                lost,
                words::peak(it.buffer_space),
            ],
            style,
        )
    };
    let rows: Vec<_> = (usize::from(area.height) > view.results.methods.results().count() + 1)
        .then_some((as_it_is, PLAIN))
        .into_iter()
        .chain(view.results.methods.results().map(row))
        .collect();
    let column = |title, align, index: usize| {
        Column::new(
            title,
            align,
            rows.iter()
                .map(|(cells, style)| (cells[index].clone(), *style)),
        )
    };
    let columns = [
        column("method", Left, 0),
        column("interval", Right, 1),
        column("first", Right, 2).rank(2),
        column("lost", Right, 3),
        column("queues", Right, 4).rank(1),
    ];
    panel.parts.push(Part::Grid(Grid::fit(columns, area).0));
}
