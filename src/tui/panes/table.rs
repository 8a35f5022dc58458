//! Before and after linearization, and the three methods side by side.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::draw::{self, Frame};
use super::grid::{self, Column, EXTRA};
use crate::design::Linearization;
use crate::model::NodeId;
use crate::report::Align::{Left, Right};
use crate::report::analyze::regime_cells;
use crate::report::linearize::changes;
use crate::report::words;
use crate::text::clipped;
use crate::time::Exact;
use crate::tui::look::{ACCENT, ALERT, FAINT, PLAIN, SELECTED, STRONG};
use crate::tui::series::Scene;

/// The borders, and the methods with their titles and the line as it is.
pub const FULL_HEIGHT: u16 = 7;
const METHODS_WIDTH: u16 = 39;
/// From this width on the methods stand beside the nodes; below half of it, numbers are shortened.
const WIDE: u16 = 112;

pub fn draw(scene: Scene, frame: Frame, buffer: &mut Buffer) {
    let title = format!("Linearization: {}", scene.method());
    let after = match scene.linearization() {
        Ok(after) => after,
        Err(error) => {
            let inner = frame.draw(&title, &["m tries the next method".to_owned()], buffer).inner(Margin::new(1, 0));
            return draw::paragraphs(buffer, inner, [(error.one_line().as_str(), ALERT)]);
        }
    };
    let throughput = if after.throughput_loss.is_zero() {
        "kept".to_owned()
    } else {
        format!("-{}", after.throughput_loss.percent())
    };
    let cost = format!("throughput {throughput}, first item +{}", after.added_latency.within(8));
    let inner = frame.draw(&title, &[format!("cost: {cost}"), cost], buffer);
    let inner = inner.inner(Margin::new(u16::from(inner.width > 44), 0));
    if inner.width >= WIDE {
        let [left, right] = Layout::horizontal([Fill(1), Length(METHODS_WIDTH)]).spacing(2).areas(inner);
        nodes(scene, after, left, buffer);
        methods(scene, right, buffer);
        return;
    }
    let methods_height = match inner.height {
        ..7 => 0,
        7..12 => 4,
        _ => 5,
    };
    let rows = (scene.model().node_count() + 1).min(inner.height.saturating_sub(methods_height + 1).into());
    let [upper, middle, lower] = Layout::vertical([Length(rows as u16), Fill(1), Length(methods_height)]).areas(inner);
    if !nodes(scene, after, upper, buffer) {
        let change = changed(scene, after, scene.selected).unwrap_or_else(|| "no change".to_owned());
        draw::line(
            buffer,
            middle,
            0,
            &format!("{}: {change}", clipped(scene.model().name(scene.selected), 12)),
            ACCENT,
        );
    }
    methods(scene, Rect { width: lower.width.min(METHODS_WIDTH + 10), ..lower }, buffer);
}

fn changed(scene: Scene, after: &Linearization, node: NodeId) -> Option<String> {
    let changes = changes(&scene.study.original, after, node, |time| time.within(7));
    (!changes.is_empty()).then(|| changes.join(", ").replace("->", scene.state.look.arrow()))
}

/// Returns whether there was room for the changes.
fn nodes(scene: Scene, after: &Linearization, area: Rect, buffer: &mut Buffer) -> bool {
    let (model, lines, arrow) = (scene.model(), &after.lines, scene.state.look.arrow());
    let rows = draw::scrolled(scene.selected.index(), model.node_count(), area.height.saturating_sub(1));
    let nodes = || rows.clone().map(NodeId::at);
    let is_narrow = area.width < WIDE / 2;
    let show = |number: Exact| number.within(if is_narrow { 5 } else { 8 });
    let before: Vec<[String; 6]> = nodes().map(|node| regime_cells(&scene.study.original, node, show)).collect();
    let of_before =
        |title, index: usize| Column::new(title, Right, before.iter().map(|cells| (cells[index].clone(), PLAIN)));
    let name = |node| (model.name(node).to_owned(), if node == scene.selected { SELECTED } else { PLAIN });
    let columns = [
        Column::new("node", Left, nodes().map(name)).between(5, 20),
        of_before(if is_narrow { "cl" } else { "class" }, 0),
        of_before("f0", 1).rank(1),
        of_before("ks", 2),
        of_before("fs", 3).rank(3),
        of_before("D", 4).rank(2),
        of_before("T", 5).rank(2),
        Column::new(arrow, Left, nodes().map(|_| (arrow.to_owned(), FAINT))),
        Column::new("f0", Right, nodes().map(|node| (show(lines[node].f0), STRONG))),
        Column::new("d", Right, nodes().map(|node| (show(lines[node].d), STRONG))),
        Column::new(
            " change",
            Left,
            nodes().map(|node| (format!(" {}", changed(scene, after, node).unwrap_or_default()), PLAIN)),
        )
        .between(22, 60)
        .at_least(12)
        .rank(if is_narrow { EXTRA } else { 3 }),
    ];
    let [.., change] = grid::draw(columns, area, buffer);
    change.width > 0
}

fn methods(scene: Scene, area: Rect, buffer: &mut Buffer) {
    let (original, chosen) = (&scene.study.original, scene.method());
    let (interval, first) = (original.rates.output_interval(), original.first_finish(original.model.final_node()));
    let as_it_is =
        [" as is".to_owned(), interval.within(7), first.within(6), String::new(), words::peak(original.buffer_space())];
    let row = |it: &Linearization| {
        let (mark, style) = if it.method == chosen { ("▸", ACCENT.patch(STRONG)) } else { (" ", PLAIN) };
        let (line, lost) = (it.output(), it.throughput_loss.percent());
        (
            [format!("{mark}{}", it.method), line.d.within(7), line.f0.within(6), lost, words::peak(it.buffer_space)],
            style,
        )
    };
    let rows: Vec<_> = (area.height > 4)
        .then_some((as_it_is, PLAIN))
        .into_iter()
        .chain(scene.study.methods.results().map(row))
        .collect();
    let column = |title, align, index: usize| {
        Column::new(title, align, rows.iter().map(|(cells, style)| (cells[index].clone(), *style)))
    };
    let columns = [
        column("method", Left, 0),
        column("interval", Right, 1),
        column("first", Right, 2).rank(1),
        column("lost", Right, 3),
        column("buffer", Right, 4).rank(2),
    ];
    grid::draw(columns, area, buffer);
}
