//! Cumulative flow: the items started at the head of the line and those finished at its end, over time.
//!
//! Both are counted in items of the final node. On a line, the gap between the two curves is the work in progress, read
//! upward, and the lead time, read across.

use ratatui::style::Style;

use super::axes::{Axes, Ruler};
use crate::model::{Model, Moment, NodeId};
use crate::text::clipped;
use crate::time::{Exact, Time};
use crate::tui::look::{ACCENT, FAINT, WORKING};
use crate::tui::scene::parts::{Mark, Panel, PlotPoint};
use crate::tui::scene::range::ValueRange;
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::edges::predecessors;

const COLUMNS_PER_ITEM: u32 = 5;

struct Counts {
    started: Exact,
    finished: Exact,
}

pub fn fill(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    panel.title = "Cumulative flow".to_owned();
    panel.set_legend(&["upper: started", "lower: finished"]);

    let model = view.model();
    let head = source_of(model, view.selected);
    let axes = Axes::within(panel.inside())?;
    let across = view.time_axis(COLUMNS_PER_ITEM, axes.inside.width)?;
    let mut started = Vec::new();
    let mut finished = Vec::new();
    let mut past_columns = 0;
    for time in across.middles() {
        let Some(counts) = counts_at(view, head, time) else {
            break;
        };
        started.push(counts.started);
        finished.push(counts.finished);
        if view.has_passed(time) {
            past_columns += 1;
        }
    }
    let range = ValueRange::of(started.iter().chain(&finished).copied())?;
    let ruler = axes.ruler_for_counts(range)?;
    let mut marks = Vec::new();
    marks.extend(curve(&started, past_columns, ruler, ACCENT));
    marks.extend(curve(&finished, past_columns, ruler, WORKING));

    let from = clipped(model.name(head), 16);
    let to = clipped(model.name(model.final_node()), 16);
    panel.title = format!("Cumulative flow from {from} to {to}");
    if let Some(gaps) = gaps_in_words(view, head) {
        let with_legend = format!("started over finished  {gaps}");
        panel.captions.splice(..0, [with_legend, gaps]);
    }
    axes.add_to(panel, ruler, across.ticks(view.now), marks);
    Some(())
}

/// Goes upstream by each node's first input, but never round a loop.
fn source_of(model: &Model, mut node: NodeId) -> NodeId {
    while let Some(input) = predecessors(model, node).find(|&input| input < node) {
        node = input;
    }
    node
}

fn counts_at(view: Viewpoint, head: NodeId, time: Time) -> Option<Counts> {
    let final_node = view.model().final_node();
    let starts = view.trace.finite_count(head, Moment::Start, time)?;
    let finishes = view.trace.finite_count(final_node, Moment::Finish, time)?;
    let starts_per_item = view.results.shown.cycles_per_item(head);
    Some(Counts {
        started: Exact::whole(starts).over(starts_per_item).ok()?,
        finished: Exact::whole(finishes),
    })
}

/// A line up to now, and faint dots for what is to come.
fn curve(counts: &[Exact], past_columns: usize, ruler: Ruler, style: Style) -> [Mark; 2] {
    let mut past = Vec::new();
    for (column, &count) in counts.iter().enumerate() {
        past.push(PlotPoint {
            column: column as f64,
            height: ruler.height(count),
        });
    }
    let to_come = past.split_off(past_columns);
    [
        Mark::Dots {
            points: to_come,
            style: FAINT,
        },
        Mark::Curve {
            points: past,
            style,
        },
    ]
}

/// The work in progress now, and the lead time of the item that came out last.
fn gaps_in_words(view: Viewpoint, head: NodeId) -> Option<String> {
    // In a plant items overtake, are scrapped or come from other sources, so the gaps do not tell these.
    if view.model().is_plant() {
        return None;
    }

    let counts = counts_at(view, head, view.now?)?;
    let in_progress = counts.started.minus(counts.finished).ok()?;

    let last_item = counts.finished.floor() - 1;
    let starts_per_item = view.results.shown.cycles_per_item(head);
    let its_first_cycle = Exact::whole(last_item).times(starts_per_item).ok()?.floor();
    let began = view.trace.time(head, Moment::Start, its_first_cycle)?;
    let came_out = view.trace.finish(view.model().final_node(), last_item)?;
    let lead_time = came_out.minus(began).ok()?;
    Some(format!(
        "gap up: {} in progress  gap across: lead time {}",
        in_progress.within(6),
        lead_time.within(7)
    ))
}
