//! Each node before and after linearization, and the methods side by side.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;

use super::grid::{Column, EXTRA, Grid, scrolled};
use super::parts::{Panel, Part, Styled};
use super::viewpoint::{Viewpoint, line_of};
use crate::analysis::Regime;
use crate::design::Linearization;
use crate::model::NodeId;
use crate::report::words;
use crate::text::clipped;
use crate::time::{Exact, Time};
use crate::tui::look::{self, ACCENT, FAINT, PLAIN, STRONG, STRONG_ACCENT};

const METHODS_WIDTH: u16 = 42;
/// From this width on, the methods stand beside the nodes and not below them.
const WIDE: u16 = 112;
/// Below this width, numbers and titles are shortened.
const NARROW: u16 = WIDE / 2;
/// A pane of up to this width cannot spare a margin.
const CRAMPED: u16 = 46;
const CHANGE: &str = " change";

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let mut panel = Panel::new(area, format!("Linearization: {}", view.method()));
    let after = match view.linearization() {
        Ok(after) => after,
        Err(error) => {
            if view.model().is_plain() {
                panel.captions.push("m tries the next method".to_owned());
            }
            panel.say(error.one_line(), PLAIN);
            return panel;
        }
    };
    panel.captions = costs(view, after);

    let inside = if area.width > CRAMPED {
        panel.text_area()
    } else {
        panel.inside()
    };
    if inside.width >= WIDE {
        let [left, right] = Layout::horizontal([Fill(1), Length(METHODS_WIDTH)])
            .spacing(2)
            .areas(inside);
        panel.parts.push(Part::Grid(nodes(view, after, left)));
        panel.parts.push(Part::Grid(methods(view, right)));
    } else {
        stack(&mut panel, view, after, inside);
    }
    panel
}

/// What the linearization costs, in the longest wording first.
fn costs(view: Viewpoint, after: &Linearization) -> Vec<String> {
    let throughput = if after.throughput_loss.is_zero() {
        "kept".to_owned()
    } else {
        // The mark of a rounded value goes before the sign.
        format!("-{}", after.throughput_loss.percent()).replace("-~", "~-")
    };
    let latency = after.added_latency.within(8);
    let cost = format!("throughput {throughput}, first item +{latency}");

    let mut captions = Vec::new();
    let space_before = view.results.original.buffer_space();
    if let Some(stored) = after.stored {
        captions.push(format!("stores {stored}, {cost}"));
    } else if space_before != after.buffer_space {
        let from = words::peak(space_before);
        let to = words::peak(after.buffer_space);
        let arrow = view.state.screen.look.arrow();
        captions.push(format!("queues {from} {arrow} {to}, {cost}"));
    }
    captions.push(format!("cost: {cost}"));
    captions.push(cost);
    captions
}

/// The nodes above the methods, which are left out where there are too few rows.
fn stack(panel: &mut Panel, view: Viewpoint, after: &Linearization, inside: Rect) {
    // The titles and the model as it is take a row each.
    let wanted = view.results.linearizations().len() as u16 + 2;
    let method_rows = if inside.height < wanted + 2 {
        0
    } else {
        wanted.min(inside.height / 2 + 1)
    };
    let room = inside.height.saturating_sub(method_rows + 1);
    let node_rows = (view.model().node_count() + 1).min(room.into()) as u16;
    let [upper, between, mut lower] =
        Layout::vertical([Length(node_rows), Fill(1), Length(method_rows)]).areas(inside);

    let nodes = nodes(view, after, upper);
    let shows_changes = nodes.area_below(CHANGE).is_some();
    panel.parts.push(Part::Grid(nodes));
    if !shows_changes {
        let name = clipped(view.model().name(view.selected), 12);
        let text = match changes(view, after, view.selected).as_str() {
            "" => format!("{name}: no change"),
            changes => format!("{name}: {changes}"),
        };
        panel.label(between, text, ACCENT);
    }
    lower.width = lower.width.min(METHODS_WIDTH + 10);
    panel.parts.push(Part::Grid(methods(view, lower)));
}

fn changes(view: Viewpoint, after: &Linearization, node: NodeId) -> String {
    let changes = view.results.original.changes(after, node).join(", ");
    changes.replace("->", view.state.screen.look.arrow())
}

/// A node of a plant that no item passes, or whose cycles end, lacks some times.
fn within(time: Option<Time>, digits: usize) -> String {
    time.map_or("-".to_owned(), |time| time.within(digits))
}

/// The cells of one node: its five-tuple and class before, and its f0 and d after.
struct NodeRow {
    name: Styled,
    class: Styled,
    f0: Styled,
    ks: Styled,
    fs: Styled,
    rise: Styled,
    period: Styled,
    new_f0: Styled,
    new_interval: Styled,
    changes: Styled,
}

impl NodeRow {
    fn of(view: Viewpoint, after: &Linearization, node: NodeId, digits: usize) -> Self {
        let before = &view.results.original;
        let regime = before.regime(node);
        let of_regime = |figure: fn(Regime) -> Exact| match regime {
            Some(regime) => Styled::plain(figure(regime).within(digits)),
            None => Styled::plain("?"),
        };
        let line = line_of(after, node);
        let style = look::of_entry(node == view.selected);
        Self {
            name: Styled::new(view.model().name(node), style),
            class: Styled::plain(regime.map_or("?", |regime| regime.class())),
            f0: Styled::plain(within(before.first_finish(node), digits)),
            ks: of_regime(|regime| Exact::whole(regime.ks)),
            fs: of_regime(|regime| regime.fs),
            rise: of_regime(|regime| regime.rise),
            period: of_regime(|regime| Exact::whole(regime.period)),
            new_f0: Styled::new(within(line.map(|it| it.f0), digits), STRONG),
            new_interval: Styled::new(within(line.map(|it| it.d), digits), STRONG),
            changes: Styled::plain(format!(" {}", changes(view, after, node))),
        }
    }
}

fn nodes(view: Viewpoint, after: &Linearization, area: Rect) -> Grid {
    let is_narrow = area.width < NARROW;
    let digits = if is_narrow { 5 } else { 8 };
    let count = view.results.original.model().node_count();
    let rows: Vec<NodeRow> = scrolled(view.selected.index(), count, area.height.saturating_sub(1))
        .map(|index| NodeRow::of(view, after, NodeId::at(index), digits))
        .collect();

    let cells = |cell: fn(&NodeRow) -> &Styled| rows.iter().map(cell).cloned();
    let class_title = if is_narrow { "cl" } else { "class" };
    let arrow = view.state.screen.look.arrow();
    let columns = [
        Column::left("node", cells(|row| &row.name)).between(5, 20),
        Column::right(class_title, cells(|row| &row.class)),
        Column::right("f0", cells(|row| &row.f0)).rank(1),
        Column::right("ks", cells(|row| &row.ks)),
        Column::right("fs", cells(|row| &row.fs)).rank(3),
        Column::right("D", cells(|row| &row.rise)).rank(2),
        Column::right("T", cells(|row| &row.period)).rank(2),
        Column::left(arrow, vec![Styled::new(arrow, FAINT); rows.len()]),
        Column::right("f0", cells(|row| &row.new_f0)),
        Column::right("d", cells(|row| &row.new_interval)),
        Column::left(CHANGE, cells(|row| &row.changes))
            .between(22, 60)
            .at_least(12)
            .rank(if is_narrow { EXTRA } else { 3 }),
    ];
    Grid::fit(columns, area)
}

/// What comes out of the final node by one method, or with none.
struct MethodRow {
    name: String,
    interval: String,
    first_finish: String,
    throughput_lost: String,
    buffer_space: String,
    style: Style,
}

impl MethodRow {
    fn as_it_is(view: Viewpoint) -> Self {
        let summary = &view.results.summary;
        Self {
            name: " as is".to_owned(),
            interval: summary.interval.within(7),
            first_finish: within(summary.first_finish, 6),
            throughput_lost: String::new(),
            buffer_space: words::peak(view.results.original.buffer_space()),
            style: PLAIN,
        }
    }

    fn of(view: Viewpoint, after: &Linearization) -> Self {
        let is_chosen = after.method == view.method();
        // A store at the end comes on top of the queues, which stay as they are.
        let buffer_space = match after.stored {
            Some(_) => view
                .results
                .original
                .buffer_space()
                .plus(after.buffer_space),
            None => after.buffer_space,
        };
        let mark = if is_chosen { "▸" } else { " " };
        Self {
            name: format!("{mark}{}", after.method),
            interval: after.output().d.within(7),
            first_finish: after.output().f0.within(6),
            throughput_lost: after.throughput_loss.percent(),
            buffer_space: words::peak(buffer_space),
            style: if is_chosen { STRONG_ACCENT } else { PLAIN },
        }
    }
}

fn methods(view: Viewpoint, area: Rect) -> Grid {
    let mut rows: Vec<MethodRow> = view
        .results
        .linearizations()
        .into_iter()
        .map(|after| MethodRow::of(view, after))
        .collect();
    let has_spare_row = usize::from(area.height) > rows.len() + 1;
    if has_spare_row {
        rows.insert(0, MethodRow::as_it_is(view));
    }

    let cells = |cell: fn(&MethodRow) -> &String| {
        rows.iter()
            .map(move |row| Styled::new(cell(row), row.style))
    };
    let columns = [
        Column::left("method", cells(|row| &row.name)),
        Column::right("interval", cells(|row| &row.interval)),
        Column::right("first", cells(|row| &row.first_finish)).rank(2),
        Column::right("lost", cells(|row| &row.throughput_lost)),
        Column::right("queues", cells(|row| &row.buffer_space)).rank(1),
    ];
    Grid::fit(columns, area)
}
