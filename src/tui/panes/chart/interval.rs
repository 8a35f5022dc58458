//! The paper's figure 1: a bar for the interval of each cycle.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::axes::{Axes, put};
use crate::time::{Cycle, Time};
use crate::tui::look::{self, ACCENT, EIGHTHS, FAINT};
use crate::tui::series::{Series, Span};

/// Where the axis does not start at 0, the shortest bar still has this share of the height.
const SHORTEST_BAR: f64 = 0.2;

pub fn draw(series: Series, area: Rect, buffer: &mut Buffer) {
    let is_fine = |interval: Time| interval.as_decimal().is_some_and(|(_, places)| (3..=6).contains(&places));
    let has_fine_values = series.landmarks().filter_map(|cycle| series.interval(cycle)).any(is_fine);
    let Some(axes) = Axes::within(area, has_fine_values) else { return };
    let plot = axes.plot;
    let pitch = if series.story() <= Cycle::from(plot.width / 2) { 2 } else { 1 };
    let cycles = series.page((plot.width / pitch).into());
    let column = |cycle: Cycle| plot.x + (cycle - cycles.start) as u16 * pitch;

    let sampled = series.landmarks().chain(cycles.clone());
    let Some(span) =
        Span::of(sampled.flat_map(|cycle| [series.interval(cycle), series.other_interval(cycle)]).flatten())
    else {
        return;
    };
    // From 0 the bars are true to size, but then 10 and 10.001 would look alike.
    let from_zero = Span { low: Time::ZERO, ..span };
    let is_close = span.low < span.high && from_zero.share(span.low) > Some(0.75);
    let headroom = if span.low == span.high { 0.6 } else { 1.0 };
    let share = |value| match is_close {
        true => SHORTEST_BAR + (1.0 - SHORTEST_BAR) * span.share(value).unwrap_or(0.0),
        false => headroom * from_zero.share(value).unwrap_or(0.0),
    };
    let marked = [Some(span.high), Some(span.low), series.other_interval(cycles.end)];
    axes.draw_values(marked.into_iter().flatten().map(|value| (value, share(value))), buffer);

    for cycle in cycles.clone() {
        if let Some(other) = series.other_interval(cycle.max(1)) {
            (column(cycle)..column(cycle) + pitch).for_each(|x| put(buffer, x, axes.row_of(share(other)), "╌", ACCENT));
        }
        let Some(height) = series.interval(cycle).map(share) else { continue };
        let eighths = ((height * f64::from(plot.height) * 8.0).round() as usize).max(1);
        if cycle >= series.done {
            (plot.top()..plot.bottom())
                .rev()
                .take((eighths + 4) / 8)
                .for_each(|y| put(buffer, column(cycle), y, "░", FAINT));
            continue;
        }
        for (y, below) in (plot.top()..plot.bottom()).rev().zip((0..eighths).step_by(8)) {
            put(
                buffer,
                column(cycle),
                y,
                EIGHTHS[(eighths - below).min(8) - 1],
                look::of_regime(series.is_settled_at(cycle - 1)),
            );
        }
    }
    axes.draw_cycles(series, cycles.clone(), column, buffer);
}
