//! Axes and marks.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Context, Line, Points};

use super::draw::put;
use crate::text::width;
use crate::tui::look::{EIGHTHS, FAINT, Look, Marker, PLAIN, STRONG};
use crate::tui::scene::parts::{Glyph, Mark, Plot, Tick};

pub fn draw(plot: &Plot, look: Look, buffer: &mut Buffer) {
    let (inside, axis) = (plot.inside, plot.inside.x - 1);
    (inside.top()..inside.bottom()).for_each(|y| put(buffer, axis, y, ("│", FAINT)));
    put(buffer, axis, inside.bottom(), ("└", FAINT));
    for (row, label) in &plot.ticks {
        let room = usize::from(plot.label_width);
        buffer.set_stringn(
            axis - plot.label_width,
            inside.bottom() - row,
            format!("{label:>room$}"),
            room,
            PLAIN,
        );
        put(
            buffer,
            axis,
            inside.bottom() - row,
            (if *row == 0 { "┴" } else { "┤" }, FAINT),
        );
    }
    plot.marks
        .iter()
        .for_each(|it| mark(it, inside, look, buffer));
}

/// A value lies in the row that a bar up to it would end in.
fn mark(mark: &Mark, inside: Rect, look: Look, buffer: &mut Buffer) {
    let mut set = |column: u16, row: usize, glyph: Glyph| {
        if column < inside.width && row < inside.height.into() {
            put(
                buffer,
                inside.x + column,
                inside.bottom() - 1 - row as u16,
                glyph,
            );
        }
    };
    let in_parts =
        |height: f64, parts: f64| (height.min(inside.height.into()) * parts).round() as usize;
    match *mark {
        Mark::Bar { column, top, style } => {
            let eighths = in_parts(top, 8.0).max(1);
            (0..eighths.div_ceil(8)).for_each(|row| {
                set(
                    column,
                    row,
                    (EIGHTHS[(eighths - 8 * row).min(8) - 1], style),
                )
            });
        }
        Mark::Shade { column, from, to } => {
            let end = in_parts(to, 1.0).max(usize::from(to > 0.0));
            (in_parts(from, 1.0).min(end.saturating_sub(1))..end)
                .for_each(|row| set(column, row, ("░", FAINT)));
        }
        Mark::Stroke {
            column,
            from,
            to,
            style,
        } => {
            let end = in_parts(to, 2.0).max(1);
            let halves = in_parts(from, 2.0).min(end - 1)..end;
            let symbol = |row: usize| {
                [["", "▀"], ["▄", "█"]][usize::from(halves.contains(&(2 * row)))]
                    [usize::from(halves.contains(&(2 * row + 1)))]
            };
            (halves.start / 2..halves.end.div_ceil(2))
                .for_each(|row| set(column, row, (symbol(row), style)));
        }
        Mark::Sign {
            column,
            height,
            glyph,
        } => set(column, in_parts(height, 8.0).max(1).div_ceil(8) - 1, glyph),
        Mark::Rule { column } => {
            for y in (inside.top()..inside.bottom()).filter(|_| column < inside.width) {
                if buffer[(inside.x + column, y)].symbol() == " " {
                    put(buffer, inside.x + column, y, ("┊", FAINT));
                }
            }
        }
        Mark::Curve { ref points, style } => fine(points, true, style, inside, look, buffer),
        Mark::Dots { ref points, style } => fine(points, false, style, inside, look, buffer),
    }
}

/// Points finer than a cell, where the terminal has characters for that.
fn fine(
    points: &[(f64, f64)],
    is_joined: bool,
    style: Style,
    inside: Rect,
    look: Look,
    buffer: &mut Buffer,
) {
    let (top, color) = (f64::from(inside.height), style.fg.unwrap_or_default());
    let points: Vec<(f64, f64)> = points
        .iter()
        .map(|&(x, y)| (x, y.clamp(0.0, top)))
        .collect();
    let paint = |context: &mut Context| {
        context.draw(&Points {
            coords: &points,
            color,
        });
        for pair in points.windows(2).filter(|_| is_joined) {
            context.draw(&Line {
                x1: pair[0].0,
                y1: pair[0].1,
                x2: pair[1].0,
                y2: pair[1].1,
                color,
            });
        }
    };
    let marker = match look.marker {
        _ if look.ascii => symbols::Marker::Dot,
        Marker::Braille => symbols::Marker::Braille,
        Marker::Block => symbols::Marker::Quadrant,
    };
    let mut layer = Buffer::empty(inside);
    Canvas::default()
        .marker(marker)
        .x_bounds([0.0, f64::from(inside.width - 1)])
        .y_bounds([0.0, top])
        .paint(paint)
        .render(inside, &mut layer);
    for at in inside.positions().filter(|&at| layer[at].symbol() != " ") {
        // With one ASCII marker for both, only colour would tell the dots from a line.
        buffer[at]
            .set_symbol(if look.ascii && !is_joined {
                "·"
            } else {
                layer[at].symbol()
            })
            .set_style(Style::reset().patch(style));
    }
}

/// Labels may reach beyond the scale, as far as the `pane` goes.
pub fn scale(area: Rect, pane: Rect, ticks: &[Tick], buffer: &mut Buffer) {
    (area.left()..area.right()).for_each(|x| put(buffer, x, area.y, ("─", FAINT)));
    let mut taken: Vec<std::ops::Range<u16>> = Vec::new();
    for tick in ticks.iter().filter(|tick| tick.column < area.width) {
        let (x, length) = (area.x + tick.column, width(&tick.label) as u16);
        let Some(last_start) = pane.right().checked_sub(length).filter(|&it| it >= pane.x) else {
            continue;
        };
        let start = x.saturating_sub(length / 2).clamp(pane.x, last_start);
        if length == 0
            || taken
                .iter()
                .all(|other| other.end < start || start + length < other.start)
        {
            buffer.set_string(
                start,
                area.y + 1,
                &tick.label,
                if tick.glyph.1 == STRONG {
                    STRONG
                } else {
                    PLAIN
                },
            );
            put(buffer, x, area.y, tick.glyph);
            taken.extend((length > 0).then_some(start..start + length));
        }
    }
}
