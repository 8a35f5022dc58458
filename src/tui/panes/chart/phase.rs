//! The paper's figures 2 and 4: the phase by cycle, before and after linearization.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Context, Line, Points};

use super::axes::Axes;
use crate::time::{Cycle, Time};
use crate::tui::look::{self, ACCENT, Look, Marker};
use crate::tui::series::{Series, Span};

const FEWEST_CYCLES: u16 = 12;

pub fn draw(series: Series, look: Look, area: Rect, buffer: &mut Buffer) {
    let Some(axes) = Axes::within(area, false) else { return };
    let plot = axes.plot;
    let cycles = series.page(series.story().clamp(FEWEST_CYCLES.min(plot.width).into(), plot.width.into()));
    let both = cycles.clone().flat_map(|cycle| [series.finish(cycle), series.other_finish(cycle)]);
    let Some(span) = Span::of(both.flatten()) else { return };
    let last_column = f64::from(plot.width - 1);
    let column = |cycle: Cycle| (cycle - cycles.start) as f64 * last_column / (cycles.end - cycles.start - 1) as f64;
    let point = |cycle, time: Option<Time>| Some((column(cycle), span.share(time?).unwrap_or(0.5)));

    let paint = |context: &mut Context| {
        let other: Vec<_> = cycles.clone().filter_map(|cycle| point(cycle, series.other_finish(cycle))).collect();
        context.draw(&Points { coords: &other, color: ACCENT.fg.unwrap_or_default() });
        for cycle in cycles.start..cycles.end.min(series.done) {
            let before = (cycle - 1).max(cycles.start);
            if let Some(((x1, y1), (x2, y2))) =
                point(before, series.finish(before)).zip(point(cycle, series.finish(cycle)))
            {
                let color = look::of_regime(series.is_settled_at(before)).fg.unwrap_or_default();
                context.draw(&Line { x1, y1, x2, y2, color });
            }
        }
    };
    let marker = match look.marker {
        _ if look.ascii => symbols::Marker::Dot,
        Marker::Braille => symbols::Marker::Braille,
        Marker::Block => symbols::Marker::Quadrant,
    };
    Canvas::default()
        .marker(marker)
        .x_bounds([0.0, last_column])
        .y_bounds([0.0, 1.0])
        .paint(paint)
        .render(plot, buffer);
    // With one ASCII marker for both, only colour would tell the dots from the line.
    for position in plot.positions().filter(|_| look.ascii) {
        if Some(buffer[position].fg) == ACCENT.fg {
            buffer[position].set_symbol("·");
        }
    }
    axes.draw_span(span, buffer);
    axes.draw_cycles(series, cycles.clone(), |cycle| plot.x + column(cycle).round() as u16, buffer);
}
