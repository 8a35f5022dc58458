//! Counts of items, with time across.

use ratatui::layout::Rect;

use super::axes::Axes;
use crate::model::{Inlet, Moment};
use crate::text::clipped;
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{ACCENT, FAINT, PLAIN, WAITING, WORKING};
use crate::tui::scene::parts::{Mark, Panel, Part};
use crate::tui::scene::viewpoint::{Span, Viewpoint};
use crate::tui::work::timetable::ENDLESS;

/// The queues in front of the selected node, side by side, or for a source those behind it.
pub fn queues(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let (model, inside) = (view.model(), panel.inside());
    let behind = model
        .consumers(view.selected)
        .iter()
        .take(8)
        .flat_map(|&it| model.inlets(it))
        .filter(|&it| model.producer(it) == view.selected);
    let most = usize::from(inside.width / 30).clamp(1, 3);
    let inlets: Vec<Inlet> = if model.inputs(view.selected).is_empty() {
        behind.take(most).collect()
    } else {
        model.inlets(view.selected).take(most).collect()
    };
    if inlets.is_empty() {
        panel.parts.push(Part::Label(
            inside,
            " A line of one node has no queue. i adds the next.".to_owned(),
            FAINT,
        ));
    }
    let width = inside.width / inlets.len().max(1) as u16;
    for (at, &inlet) in (0..).zip(&inlets) {
        let area = Rect {
            x: inside.x + at * width,
            width,
            ..inside
        };
        let [from, to] =
            [model.producer(inlet), inlet.node].map(|node| clipped(model.name(node), 16));
        let title = format!(
            "from {from} to {to}{}",
            if model.buffer(inlet) == Some(0) {
                ": a hand-over, with no places"
            } else {
                ""
            }
        );
        if inlets.len() == 1 {
            panel.title = format!("Queue {title}");
        } else {
            panel.parts.push(Part::Label(
                Rect {
                    x: area.x + 2,
                    width: width - 2,
                    ..area
                },
                title,
                PLAIN,
            ));
        }
        let heading = u16::from(inlets.len() > 1).min(area.height);
        queue(
            view,
            inlet,
            Axes::within(Rect {
                y: area.y + heading,
                height: area.height - heading,
                ..area
            })?,
            panel,
        );
    }
    Some(())
}

fn queue(view: Viewpoint, inlet: Inlet, axes: Axes, panel: &mut Panel) -> Option<()> {
    let window = view.window(3, axes.inside.width)?;
    let levels: Vec<(Time, Option<Cycle>)> = window
        .middles()
        .into_iter()
        .map(|time| {
            (
                time,
                view.times.level(inlet, time).filter(|&it| it < ENDLESS),
            )
        })
        .collect();
    let peak = view.results.original.queue(inlet).peak.items();
    let size = view
        .model()
        .buffer(inlet)
        .map(Cycle::from)
        .filter(|&size| size <= 20.max(4 * peak.unwrap_or(0)));
    let highest = levels
        .iter()
        .filter_map(|it| it.1)
        .chain(size)
        .chain(peak.filter(|&peak| peak <= 100))
        .fold(1, Cycle::max);
    let (ruler, mut marks) = (
        axes.ruler(
            Span {
                low: Exact::ZERO,
                high: Exact::whole(highest),
            },
            Exact::ONE,
        )?,
        Vec::new(),
    );
    for (column, (time, level)) in (0..).zip(levels) {
        marks.extend(size.map(|size| Mark::Sign {
            column,
            height: ruler.height(Exact::whole(size)),
            glyph: ("╌", PLAIN),
        }));
        let top = level
            .filter(|&level| level > 0)
            .map(|level| ruler.height(Exact::whole(level)));
        let style = if level == size { WAITING } else { ACCENT };
        marks.extend(top.map(|top| {
            if Some(time) <= view.now {
                Mark::Bar { column, top, style }
            } else {
                Mark::Shade {
                    column,
                    from: 0.0,
                    to: top,
                }
            }
        }));
    }
    axes.finish(panel, ruler, window.ticks(view.now), marks)
}

/// Items started at the head of the line and finished at its end, both counted as the final node counts them.
pub fn flow(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let (axes, model) = (Axes::within(panel.inside())?, view.model());
    let earlier = |&node: &crate::model::NodeId| {
        model
            .inputs(node)
            .iter()
            .copied()
            .find(|&input| input < node)
    };
    let (head, last) = (
        std::iter::successors(Some(view.selected), earlier).last()?,
        model.final_node(),
    );
    let (window, demand) = (
        view.window(5, axes.inside.width)?,
        view.results.shown.rates.demand(head),
    );
    let count = |node, moment, time| {
        view.times
            .count(node, moment, time)
            .filter(|&count| count < ENDLESS)
            .map(Exact::whole)
    };
    let counts = |time| {
        Some([
            count(head, Moment::Start, time)?.over(demand).ok()?,
            count(last, Moment::Finish, time)?,
        ])
    };
    let samples: Vec<(Time, [Exact; 2])> = window
        .middles()
        .into_iter()
        .map_while(|time| Some((time, counts(time)?)))
        .collect();
    let ruler = axes.ruler(
        Span::of(samples.iter().flat_map(|sample| sample.1))?,
        Exact::ONE,
    )?;
    let (past, mut marks) = (
        samples.partition_point(|sample| Some(sample.0) <= view.now),
        Vec::new(),
    );
    for (which, style) in [ACCENT, WORKING].into_iter().enumerate() {
        let points: Vec<(f64, f64)> = samples
            .iter()
            .zip(0..)
            .map(|(sample, column)| (f64::from(column), ruler.height(sample.1[which])))
            .collect();
        marks.extend([
            Mark::Dots {
                points: points[past..].to_vec(),
                style: FAINT,
            },
            Mark::Curve {
                points: points[..past].to_vec(),
                style,
            },
        ]);
    }
    panel.title = format!(
        "Cumulative flow from {} to {}",
        clipped(model.name(head), 16),
        clipped(model.name(last), 16)
    );
    let gaps = view.now.and_then(|now| {
        let [started, made] = counts(now)?;
        let began = view.times.time(
            head,
            Moment::Start,
            made.minus(Exact::ONE).ok()?.times(demand).ok()?.floor(),
        )?;
        let lead_time = view
            .times
            .finish(last, made.floor() - 1)?
            .minus(began)
            .ok()?;
        Some(format!(
            "gap up: {} in progress  gap across: lead time {}",
            started.minus(made).ok()?.within(6),
            lead_time.within(7)
        ))
    });
    panel.captions.splice(
        ..0,
        gaps.iter()
            .flat_map(|gaps| [format!("started over finished  {gaps}"), gaps.clone()]),
    );
    axes.finish(panel, ruler, window.ticks(view.now), marks)
}
