//! The axes of a plot, and its marks, as finely as block and braille characters allow.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Context, Line, Points};

use super::{only, put};
use crate::text::width;
use crate::tui::look::{EIGHTHS, FAINT, Glyph, Look, Marker, PLAIN, STRONG};
use crate::tui::scene::parts::{Mark, Plot, PlotPoint, Tick};

pub fn draw(plot: &Plot, look: Look, buffer: &mut Buffer) {
    draw_vertical_axis(plot, buffer);
    let mut painter = Painter {
        area: plot.inside,
        look,
        buffer,
    };
    for mark in &plot.marks {
        painter.mark(mark);
    }
}

fn draw_vertical_axis(plot: &Plot, buffer: &mut Buffer) {
    let x = plot.inside.x - 1;
    let bottom = plot.inside.bottom();
    for y in plot.inside.top()..bottom {
        put(buffer, x, y, Glyph::new("│", FAINT));
    }
    put(buffer, x, bottom, Glyph::new("└", FAINT));

    let room = usize::from(plot.label_width);
    for tick in &plot.ticks {
        let y = bottom - tick.row;
        let label = format!("{:>room$}", tick.label);
        buffer.set_stringn(x - plot.label_width, y, label, room, PLAIN);
        let symbol = if tick.row == 0 { "┴" } else { "┤" };
        put(buffer, x, y, Glyph::new(symbol, FAINT));
    }
}

/// Draws a horizontal axis, with labels in the row below. Those may reach beyond it, as far as `bounds` go.
pub fn draw_scale(area: Rect, bounds: Rect, ticks: &[Tick], buffer: &mut Buffer) {
    for x in area.left()..area.right() {
        put(buffer, x, area.y, Glyph::new("─", FAINT));
    }
    let mut labels: Vec<Range<u16>> = Vec::new();
    for tick in ticks {
        let length = width(&tick.label) as u16;
        if tick.column >= area.width || length > bounds.width {
            continue;
        }
        let x = area.x + tick.column;
        if length > 0 {
            let centred = x.saturating_sub(length / 2);
            let start = centred.clamp(bounds.x, bounds.right() - length);
            let end = start + length;
            if labels.iter().any(|it| it.start <= end && start <= it.end) {
                continue;
            }
            let is_strong = tick.glyph.style == STRONG;
            let style = if is_strong { STRONG } else { PLAIN };
            buffer.set_string(start, area.y + 1, &tick.label, style);
            labels.push(start..end);
        }
        put(buffer, x, area.y, tick.glyph);
    }
}

/// Draws inside the axes, where rows count up from the bottom.
struct Painter<'a> {
    area: Rect,
    look: Look,
    buffer: &'a mut Buffer,
}

impl Painter<'_> {
    fn mark(&mut self, mark: &Mark) {
        match *mark {
            Mark::Bar { column, top, style } => self.bar(column, top, style),
            Mark::Shade { column, from, to } => self.shade(column, from, to),
            Mark::Stroke {
                column,
                from,
                to,
                style,
            } => self.stroke(column, from, to, style),
            Mark::Sign {
                column,
                height,
                glyph,
            } => {
                // A value lies in the row in which a bar up to it would end.
                let rows = self.in_parts(height, 8).max(1).div_ceil(8);
                self.set(column, rows - 1, glyph);
            }
            Mark::Rule { column } => self.rule(column),
            Mark::Curve { ref points, style } => self.points(points, true, style),
            Mark::Dots { ref points, style } => self.points(points, false, style),
        }
    }

    fn set(&mut self, column: u16, row: usize, glyph: Glyph) {
        if column < self.area.width && row < self.area.height.into() {
            let y = self.area.bottom() - 1 - row as u16;
            put(self.buffer, self.area.x + column, y, glyph);
        }
    }

    /// A height, counted in so many parts to a row.
    fn in_parts(&self, height: f64, parts: u8) -> usize {
        (height.min(self.area.height.into()) * f64::from(parts)).round() as usize
    }

    fn bar(&mut self, column: u16, top: f64, style: Style) {
        let eighths = self.in_parts(top, 8).max(1);
        for row in 0..eighths.div_ceil(8) {
            let in_this_row = (eighths - 8 * row).min(8);
            self.set(column, row, Glyph::new(EIGHTHS[in_this_row - 1], style));
        }
    }

    /// Whatever is above 0 shades at least one row.
    fn shade(&mut self, column: u16, from: f64, to: f64) {
        if to <= 0.0 {
            return;
        }
        let end = self.in_parts(to, 1).max(1);
        let start = self.in_parts(from, 1).min(end - 1);
        for row in start..end {
            self.set(column, row, Glyph::new("░", FAINT));
        }
    }

    fn stroke(&mut self, column: u16, from: f64, to: f64, style: Style) {
        let end = self.in_parts(to, 2).max(1);
        let halves = self.in_parts(from, 2).min(end - 1)..end;
        for row in halves.start / 2..halves.end.div_ceil(2) {
            let has_lower = halves.contains(&(2 * row));
            let has_upper = halves.contains(&(2 * row + 1));
            let symbol = if has_lower && has_upper {
                "█"
            } else if has_lower {
                "▄"
            } else {
                "▀"
            };
            self.set(column, row, Glyph::new(symbol, style));
        }
    }

    fn rule(&mut self, column: u16) {
        if column >= self.area.width {
            return;
        }
        let x = self.area.x + column;
        for y in self.area.top()..self.area.bottom() {
            if self.buffer[(x, y)].symbol() == " " {
                put(self.buffer, x, y, Glyph::new("┊", FAINT));
            }
        }
    }

    /// The points are drawn on a layer of their own, so that its empty cells do not cover earlier marks.
    fn points(&mut self, points: &[PlotPoint], is_joined: bool, style: Style) {
        let layer = self.layer_with(points, is_joined, style);
        for cell in self.area.positions() {
            let symbol = match layer[cell].symbol() {
                " " => continue,
                // ASCII has one marker, and only colour would tell dots from a curve.
                _ if self.look.ascii && !is_joined => "·",
                symbol => symbol,
            };
            self.buffer[cell].set_symbol(symbol).set_style(only(style));
        }
    }

    fn layer_with(&self, points: &[PlotPoint], is_joined: bool, style: Style) -> Buffer {
        let top = f64::from(self.area.height);
        let color = style.fg.unwrap_or_default();
        let coords: Vec<(f64, f64)> = points
            .iter()
            .map(|point| (point.column, point.height.clamp(0.0, top)))
            .collect();
        let paint = |context: &mut Context| {
            context.draw(&Points::new(&coords, color));
            if is_joined {
                for (&(x1, y1), &(x2, y2)) in coords.iter().zip(coords.iter().skip(1)) {
                    context.draw(&Line::new(x1, y1, x2, y2, color));
                }
            }
        };
        let marker = match self.look.marker {
            _ if self.look.ascii => symbols::Marker::Dot,
            Marker::Braille => symbols::Marker::Braille,
            Marker::Block => symbols::Marker::Quadrant,
        };
        let mut layer = Buffer::empty(self.area);
        Canvas::default()
            .marker(marker)
            .x_bounds([0.0, f64::from(self.area.width - 1)])
            .y_bounds([0.0, top])
            .paint(paint)
            .render(self.area, &mut layer);
        layer
    }
}
