//! The paper's figures, with the cycles of the selected node across.

use std::ops::Range;

use super::axes::{Axes, Ruler};
use super::short_name;
use crate::model::{Moment, NodeId};
use crate::report::plot::round_ticks;
use crate::simulation::Spread;
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{ACCENT, Glyph, PLAIN, STRONG};
use crate::tui::scene::parts::{Mark, Panel, PlotPoint, Tick};
use crate::tui::scene::range::ValueRange;
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::{Answer, BAND_RUNS, Inquiry};

/// A plot of phases shows at least this many cycles, so that its slope can be seen.
const FEWEST_PHASES: u16 = 12;

/// The paper's figure 1: a bar for the interval of each cycle.
pub fn intervals(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let node = view.selected;
    panel.title = format!("{}: interval by cycle", short_name(view, panel));
    let reference = format!("╌ {}", view.reference().name());
    panel.set_legend(&["█ so far", "░ to come", &reference]);

    let axes = Axes::within(panel.inside())?;
    let has_room_for_gaps = view.cycles_of_interest(node) <= Cycle::from(axes.inside.width / 2);
    let pitch = if has_room_for_gaps { 2 } else { 1 };
    let across = CycleAxis::with_pitch(view, axes.inside.width / pitch, pitch);

    let mut values = Vec::new();
    for cycle in view.landmarks(node).into_iter().chain(across.cycles()) {
        values.extend(view.trace.interval(node, cycle));
        values.extend(reference_interval(view, node, cycle));
    }
    let ruler = axes.ruler(ValueRange::of(values)?.for_bars())?;

    let mut marks = Vec::new();
    for cycle in across.cycles() {
        let column = across.column(cycle);
        if let Some(interval) = reference_interval(view, node, cycle) {
            for column in column..column + pitch {
                marks.push(Mark::sign(column, ruler.height(interval), "╌", ACCENT));
            }
        }
        let Some(interval) = view.trace.interval(node, cycle) else {
            continue;
        };
        let top = ruler.height(interval);
        if cycle < view.done(node) {
            let style = view.style_at(node, cycle - 1);
            marks.push(Mark::Bar { column, top, style });
        } else {
            marks.push(Mark::faint_bar(column, top));
        }
    }
    across.add_plot(view, panel, axes, ruler, marks);
    Some(())
}

/// Cycle 0 has no interval, so it repeats that of cycle 1 and the dashed line starts at the axis.
fn reference_interval(view: Viewpoint, node: NodeId, cycle: Cycle) -> Option<Time> {
    let cycle = cycle.max(1);
    let finish = view.reference().finish(node, cycle)?;
    let previous = view.reference().finish(node, cycle - 1)?;
    finish.minus(previous).ok()
}

/// The intervals of one random run, in front of the band of many.
pub fn random_intervals(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let node = view.selected;
    let band = Band::best_so_far(view);
    panel.title = format!("{}: interval by cycle", short_name(view, panel));
    if band.runs > 0 {
        panel.title += &format!(", {} runs", band.runs);
    }
    panel.set_legend(&["● this run", "─ mean", "░ 90% of runs"]);

    let axes = Axes::within(panel.inside())?;
    let across = CycleAxis::with_pitch(view, axes.inside.width, 1);
    let mut values = vec![Exact::ZERO];
    for cycle in across.cycles() {
        values.extend(view.trace.interval(node, cycle));
        values.extend(band.at(cycle).and_then(|spread| Exact::near(spread.high)));
    }
    let ruler = axes.ruler(ValueRange::of(values)?)?;

    let mut marks = Vec::new();
    for cycle in across.cycles() {
        let column = across.column(cycle);
        if let Some(spread) = band.at(cycle) {
            let from = ruler.height_of_float(spread.low);
            let to = ruler.height_of_float(spread.high);
            let mean = ruler.height_of_float(spread.mean);
            marks.push(Mark::Shade { column, from, to });
            marks.push(Mark::sign(column, mean, "─", PLAIN));
        }
        if cycle < view.done(node)
            && let Some(interval) = view.trace.interval(node, cycle)
        {
            marks.push(Mark::sign(column, ruler.height(interval), "●", ACCENT));
        }
    }
    across.add_plot(view, panel, axes, ruler, marks);
    Some(())
}

/// How the intervals of the selected node spread over many random runs.
#[derive(Default)]
struct Band<'a> {
    runs: u64,
    first_cycles: &'a [Spread],
    /// For all cycles after those: the mean over their second half.
    later: Option<Spread>,
}

impl<'a> Band<'a> {
    /// The band of the most runs that have come in. It is empty before the first.
    fn best_so_far(view: Viewpoint<'a>) -> Self {
        let node = view.selected;
        for runs in BAND_RUNS.into_iter().rev() {
            if let Some(Ok(Answer::Band(spreads))) = view.state.answer(Inquiry::Band { node, runs })
            {
                return Self {
                    runs,
                    first_cycles: spreads,
                    later: mean_spread(&spreads[spreads.len() / 2..]),
                };
            }
        }
        Self::default()
    }

    fn at(&self, cycle: Cycle) -> Option<Spread> {
        if cycle == 0 {
            return None;
        }
        let own = self.first_cycles.get(usize::try_from(cycle).ok()?);
        own.copied().or(self.later)
    }
}

fn mean_spread(spreads: &[Spread]) -> Option<Spread> {
    if spreads.is_empty() {
        return None;
    }
    let mean_of =
        |part: fn(&Spread) -> f64| spreads.iter().map(part).sum::<f64>() / spreads.len() as f64;
    Some(Spread {
        low: mean_of(|spread| spread.low),
        mean: mean_of(|spread| spread.mean),
        high: mean_of(|spread| spread.high),
    })
}

/// The paper's figures 2 and 4: the phase by cycle, before and after linearization.
pub fn phases(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let node = view.selected;
    let reference = view.reference();
    panel.title = format!("{}: phase by cycle", short_name(view, panel));
    panel.set_legend(&["line: this run", &format!("dots: {}", reference.name())]);

    let axes = Axes::within(panel.inside())?;
    let width = axes.inside.width;
    let count = view.cycles_of_interest(node).min(width.into()) as u16;
    let count = count.max(FEWEST_PHASES.min(width));
    let across = CycleAxis::spanning(view, count, width - 1);

    let mut values = Vec::new();
    for cycle in across.cycles() {
        values.extend(view.trace.finish(node, cycle));
        values.extend(reference.finish(node, cycle));
    }
    let ruler = axes.ruler(ValueRange::of(values)?)?;
    let point = |cycle: Cycle, finish: Option<Time>| {
        Some(PlotPoint {
            column: across.position(cycle),
            height: ruler.height(finish?),
        })
    };

    let dots = across
        .cycles()
        .filter_map(|cycle| point(cycle, reference.finish(node, cycle)));
    let mut marks = vec![Mark::Dots {
        points: dots.collect(),
        style: ACCENT,
    }];
    // Each piece of the curve is a mark of its own, since its colour changes where the node settles.
    for cycle in across.cycles().take_while(|&cycle| cycle < view.done(node)) {
        let previous = (cycle - 1).max(across.cycles.start);
        let ends = [previous, cycle].map(|end| point(end, view.trace.finish(node, end)));
        let style = if view.is_random() {
            PLAIN
        } else {
            view.style_at(node, previous)
        };
        let points = ends.into_iter().flatten().collect();
        marks.push(Mark::Curve { points, style });
    }
    across.add_plot(view, panel, axes, ruler, marks);
    Some(())
}

/// The paper's cycle diagram: time runs up, and a stroke goes from each start to its finish.
pub fn diagram(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let node = view.selected;
    let reference = view.reference();
    panel.title = format!("{}: cycle diagram", short_name(view, panel));
    let dashes = format!("╌ {} finish", reference.name());
    panel.set_legend(&[&dashes, "█ start to finish"]);

    let axes = Axes::within(panel.inside())?;
    // More cycles than rows would leave every stroke too short to see.
    let count = (axes.inside.width / 3).min(axes.inside.height);
    let mut across = CycleAxis::with_pitch(view, count, axes.inside.width / count);
    across.margin = 1.0;

    // The scale has room for the strokes of both runs, so that it stays as it is when the user switches.
    let mut values = Vec::new();
    for cycle in across.cycles() {
        let length = view.results.shown.duration(node, cycle);
        let finishes = [
            view.trace.finish(node, cycle),
            reference.finish(node, cycle),
        ];
        for finish in finishes.into_iter().flatten() {
            values.push(finish);
            let start = finish.minus(length.unwrap_or_default());
            values.extend(start.map(|start| start.max(Time::ZERO)));
        }
    }
    let ruler = axes.ruler(ValueRange::of(values)?)?;

    let mut marks = Vec::new();
    for cycle in across.cycles() {
        let column = across.column(cycle);
        if let Some(finish) = reference.finish(node, cycle) {
            marks.push(Mark::sign(column + 1, ruler.height(finish), "╌", ACCENT));
        }
        marks.extend(stroke(view, cycle, column, ruler));
    }
    across.add_plot(view, panel, axes, ruler, marks);
    Some(())
}

fn stroke(view: Viewpoint, cycle: Cycle, column: u16, ruler: Ruler) -> Option<Mark> {
    let node = view.selected;
    let from = ruler.height(view.trace.time(node, Moment::Start, cycle)?);
    let to = ruler.height(view.trace.finish(node, cycle)?);
    let style = view.style_at(node, cycle);
    Some(if cycle >= view.done(node) {
        Mark::Shade { column, from, to }
    } else if from == to {
        // A trigger function takes no time, and the paper draws it as a point.
        Mark::sign(column, to, "•", style)
    } else {
        Mark::Stroke {
            column,
            from,
            to,
            style,
        }
    })
}

/// A page of the selected node's cycles, laid across the columns of a plot.
struct CycleAxis {
    cycles: Range<Cycle>,
    /// The columns before the first cycle.
    margin: f64,
    /// The columns from the first cycle to the last.
    span: f64,
}

impl CycleAxis {
    /// `pitch` is the columns from one cycle to the next.
    fn with_pitch(view: Viewpoint, count: u16, pitch: u16) -> Self {
        Self::spanning(view, count, pitch * (count - 1))
    }

    fn spanning(view: Viewpoint, count: u16, span: u16) -> Self {
        Self {
            cycles: view.page(view.selected, count.into()),
            margin: 0.0,
            span: span.into(),
        }
    }

    fn cycles(&self) -> Range<Cycle> {
        self.cycles.clone()
    }

    fn position(&self, cycle: Cycle) -> f64 {
        let gaps = (self.cycles.end - self.cycles.start - 1).max(1);
        self.margin + (cycle - self.cycles.start) as f64 * self.span / gaps as f64
    }

    fn column(&self, cycle: Cycle) -> u16 {
        self.position(cycle).round() as u16
    }

    /// Adds the plot to its panel, with ticks at ks, at round cycles and at the latest one.
    fn add_plot(
        &self,
        view: Viewpoint,
        panel: &mut Panel,
        axes: Axes,
        ruler: Ruler,
        mut marks: Vec<Mark>,
    ) {
        let width = axes.inside.width;
        let digits = if width < 50 { 13 } else { 19 };
        let mut ticks = Vec::new();

        let ks = view.regime(view.selected).map_or(0, |regime| regime.ks);
        let ks_label = format!("ks {}", Exact::whole(ks).within(digits));
        if ks >= self.cycles.end {
            let glyph = Glyph::new("─", STRONG);
            ticks.push(Tick::new(width - 1, ks_label + " →", glyph));
        } else if ks > 0 && ks >= self.cycles.start {
            let column = self.column(ks);
            marks.push(Mark::Rule { column });
            ticks.push(Tick::new(column, ks_label, Glyph::new("┴", STRONG)));
        }

        let first = Exact::whole(self.cycles.start);
        let last = Exact::whole(self.cycles.end - 1);
        let room_per_label = Exact::whole(self.cycles.end).within(digits).len() as u32 + 5;
        let gaps = (self.cycles.end - self.cycles.start - 1) as u32;
        for round in round_ticks(first, last, (u32::from(width) / room_per_label).min(gaps)) {
            let cycle = round.floor();
            let label = Exact::whole(cycle).within(digits);
            ticks.push(Tick::round(self.column(cycle), label));
        }

        let latest = view.done(view.selected) - 1;
        if self.cycles.contains(&latest) {
            ticks.push(Tick::cursor(self.column(latest)));
        }
        axes.add_to(panel, ruler, ticks, marks);
    }
}
