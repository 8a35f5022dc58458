//! The length of the selected node's queues over time, against their size.

use ratatui::layout::Rect;

use super::axes::Axes;
use super::short_name;
use crate::model::{Model, NodeId};
use crate::text::{clipped, listed};
use crate::time::{Cycle, Exact};
use crate::tui::look::{ACCENT, FAINT, PLAIN, WAITING};
use crate::tui::scene::grid::below;
use crate::tui::scene::parts::{Mark, Panel};
use crate::tui::scene::range::ValueRange;
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::ENDLESS;
use crate::tui::work::edges::Queue;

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
    let queues = queues_of(model, view.selected, most);
    match queues[..] {
        [] => {
            let text = " A line of one node has no queue. i adds the next.";
            panel.label(inside, text, FAINT);
        }
        [queue] => {
            panel.title = format!("Queue {}", heading(view, queue));
            plot(view, panel, queue, inside);
        }
        _ => {
            let width = inside.width / queues.len() as u16;
            for (index, &queue) in (0..).zip(&queues) {
                let area = Rect::new(inside.x + index * width, inside.y, width, inside.height);
                let indented = Rect::new(area.x + 2, area.y, width - 2, area.height);
                panel.label(indented, heading(view, queue), PLAIN);
                plot(view, panel, queue, below(area, 1));
            }
        }
    }
    Some(())
}

/// The first few queues in front of a node or, for a source, those behind it.
fn queues_of(model: &Model, node: NodeId, most: usize) -> Vec<Queue> {
    if !model.is_source(node) {
        return Queue::all_of(model, node).take(most).collect();
    }
    let successors = model.successors(node).iter().take(most);
    successors
        .flat_map(|&successor| Queue::all_of(model, successor))
        .filter(|queue| queue.producers(model).contains(&node))
        .take(most)
        .collect()
}

fn heading(view: Viewpoint, queue: Queue) -> String {
    let model = view.model();
    let producers = queue.producers(model).iter();
    let from = listed(producers.map(|&node| clipped(model.name(node), 16)));
    let to = clipped(model.name(queue.consumer()), 16);
    match view.results.shown.buffer(queue) {
        Some(0) => format!("from {from} to {to}: a hand-over, with no places"),
        _ => format!("from {from} to {to}"),
    }
}

fn plot(view: Viewpoint, panel: &mut Panel, queue: Queue, area: Rect) -> Option<()> {
    let axes = Axes::within(area)?;
    let across = view.time_axis(COLUMNS_PER_ITEM, axes.inside.width)?;
    let times = across.middles();
    let lengths: Vec<Cycle> = times
        .iter()
        .map(|&time| match view.trace.queue_length(queue, time) {
            Some(length) if length < ENDLESS => length,
            _ => 0,
        })
        .collect();

    // A size far above the peak would flatten the bars, so it is not shown.
    let peak = peak_of(view, queue).unwrap_or(0);
    let size = view.results.shown.buffer(queue).map(Cycle::from);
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

/// The peak in the original model, so that the scale stays as it is when the user switches to the linearized one.
fn peak_of(view: Viewpoint, queue: Queue) -> Option<Cycle> {
    let results = view.results;
    let is_added = results.original_node(queue.consumer()) != queue.consumer();
    let solution = if is_added {
        &results.shown
    } else {
        &results.original
    };
    solution.peak(queue).items()
}
