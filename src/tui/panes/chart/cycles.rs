//! The paper's cycle diagram: cycles across, time up, and a stroke from each start to its finish.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::axes::{Axes, put};
use crate::time::Cycle;
use crate::tui::look::{self, ACCENT, FAINT};
use crate::tui::series::{Series, Span};

pub fn draw(series: Series, area: Rect, buffer: &mut Buffer) {
    let Some(axes) = Axes::within(area, false) else { return };
    let plot = axes.plot;
    // More cycles than rows would leave every stroke too short to see.
    let count = (plot.width / 3).min(plot.height);
    let (cycles, pitch) = (series.page(count.into()), plot.width / count);
    let column = |cycle: Cycle| plot.x + 1 + (cycle - cycles.start) as u16 * pitch;
    let Some(span) = Span::of(cycles.clone().flat_map(|cycle| [series.start(cycle), series.finish(cycle)]).flatten())
    else {
        return;
    };
    let halves = 2 * plot.height;
    let half_row = |time| (span.share(time).unwrap_or(0.5) * f64::from(halves)).round() as u16;

    for cycle in cycles.clone() {
        if let Some(other) = series.other_finish(cycle).filter(|&other| other >= span.low) {
            let symbol = if other > span.high { "↑" } else { "╌" };
            put(buffer, column(cycle) + 1, axes.row_of(span.share(other).unwrap_or(0.5).min(1.0)), symbol, ACCENT);
        }
        let Some((start, finish)) = series.start(cycle).zip(series.finish(cycle)) else { continue };
        let style = if cycle < series.done { look::of_regime(series.is_settled_at(cycle)) } else { FAINT };
        let end = half_row(finish).max(1);
        let stroke = half_row(start).min(end - 1)..end;
        for row in stroke.start / 2..stroke.end.div_ceil(2) {
            let symbol = match (stroke.contains(&(2 * row)), stroke.contains(&(2 * row + 1))) {
                _ if cycle >= series.done => "░",
                // A trigger function takes no time, and the paper draws it as a point.
                _ if start == finish => "•",
                (true, true) => "█",
                (true, false) => "▄",
                _ => "▀",
            };
            put(buffer, column(cycle), plot.bottom() - 1 - row, symbol, style);
        }
    }
    axes.draw_span(span, buffer);
    axes.draw_cycles(series, cycles.clone(), column, buffer);
}
