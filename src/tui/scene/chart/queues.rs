//! The length of the selected node's queues over time, against their size.

use ratatui::layout::Rect;

use super::axes::Axes;
use super::short_name;
use crate::model::{Inlet, Model, NodeId};
use crate::text::clipped;
use crate::time::{Cycle, Exact};
use crate::tui::look::{ACCENT, FAINT, PLAIN, WAITING};
use crate::tui::scene::grid::below;
use crate::tui::scene::parts::{Mark, Panel};
use crate::tui::scene::range::ValueRange;
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::ENDLESS;

/// Queues stand side by side while each has this many columns, but no more than `MOST_PLOTS` of them.
const PLOT_WIDTH: u16 = 30;
const MOST_PLOTS: usize = 3;
const COLUMNS_PER_ITEM: u32 = 3;
/// The scale reaches a queue's peak from the start, unless that is higher than this.
const HIGHEST_PEAK_IN_VIEW: Cycle = 100;

pub fn fill(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    panel.title = format!("{}: queue over time", short_name(view, panel));
    panel.set_legend(&["█ so far", "░ to come", "╌ size"]);

    let model = view.model();
    let inside = panel.inside();
    let most = usize::from(inside.width / PLOT_WIDTH).clamp(1, MOST_PLOTS);
    let inlets = queues_of(model, view.selected, most);
    match inlets[..] {
        [] => {
            let text = " A line of one node has no queue. i adds the next.";
            panel.label(inside, text, FAINT);
        }
        [inlet] => {
            panel.title = format!("Queue {}", heading(model, inlet));
            plot(view, panel, inlet, inside);
        }
        _ => {
            let width = inside.width / inlets.len() as u16;
            for (index, &inlet) in (0..).zip(&inlets) {
                let area = Rect::new(inside.x + index * width, inside.y, width, inside.height);
                let indented = Rect::new(area.x + 2, area.y, width - 2, area.height);
                panel.label(indented, heading(model, inlet), PLAIN);
                plot(view, panel, inlet, below(area, 1));
            }
        }
    }
    Some(())
}

/// The first few queues in front of a node or, for a source, those behind it.
fn queues_of(model: &Model, node: NodeId, most: usize) -> Vec<Inlet> {
    if !model.inputs(node).is_empty() {
        return model.inlets(node).take(most).collect();
    }
    let consumers = model.consumers(node).iter().take(most);
    consumers
        .flat_map(|&consumer| model.inlets(consumer))
        .filter(|&inlet| model.producer(inlet) == node)
        .take(most)
        .collect()
}

fn heading(model: &Model, inlet: Inlet) -> String {
    let from = clipped(model.name(model.producer(inlet)), 16);
    let to = clipped(model.name(inlet.node), 16);
    match model.buffer(inlet) {
        Some(0) => format!("from {from} to {to}: a hand-over, with no places"),
        _ => format!("from {from} to {to}"),
    }
}

fn plot(view: Viewpoint, panel: &mut Panel, inlet: Inlet, area: Rect) -> Option<()> {
    let axes = Axes::within(area)?;
    let across = view.time_axis(COLUMNS_PER_ITEM, axes.inside.width)?;
    let times = across.middles();
    let lengths: Vec<Cycle> = times
        .iter()
        .map(|&time| match view.trace.queue_length(inlet, time) {
            Some(length) if length < ENDLESS => length,
            _ => 0,
        })
        .collect();

    // A size far above the peak would flatten the bars, so it is not shown.
    let peak = view.results.original.peak(inlet).items().unwrap_or(0);
    let size = view.model().buffer(inlet).map(Cycle::from);
    let size = size.filter(|&size| size <= (4 * peak).max(20));
    let mut highest = lengths.iter().copied().chain(size).fold(1, Cycle::max);
    if peak <= HIGHEST_PEAK_IN_VIEW {
        highest = highest.max(peak);
    }
    let ruler = axes.ruler_for_counts(ValueRange::from_zero(Exact::whole(highest)))?;

    let mut marks = Vec::new();
    for (column, (time, length)) in (0..).zip(times.into_iter().zip(lengths)) {
        if let Some(size) = size {
            let height = ruler.height(Exact::whole(size));
            marks.push(Mark::sign(column, height, "╌", PLAIN));
        }
        if length == 0 {
            continue;
        }
        let top = ruler.height(Exact::whole(length));
        let is_full = Some(length) == size;
        if view.has_passed(time) {
            let style = if is_full { WAITING } else { ACCENT };
            marks.push(Mark::Bar { column, top, style });
        } else {
            marks.push(Mark::faint_bar(column, top));
        }
    }
    axes.add_to(panel, ruler, across.ticks(view.now), marks);
    Some(())
}
