//! Axes for a chart with cycles across: labels, and the mark at ks.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{ACCENT, FAINT, PLAIN, STRONG};
use crate::tui::series::{Series, Span};

/// The room that labels of values take, so that the plot does not shift as they grow.
const LABEL_WIDTH: usize = 8;
const NARROW_LABEL_WIDTH: usize = 5;
/// Below this, a plot shows nothing.
const SMALLEST: (u16, u16) = (6, 2);

pub struct Axes {
    area: Rect,
    pub plot: Rect,
    label_width: usize,
}

impl Axes {
    /// `has_fine_values` asks for wide labels even in a narrow pane.
    pub fn within(area: Rect, has_fine_values: bool) -> Option<Self> {
        let label_width = if area.width < 50 && !has_fine_values { NARROW_LABEL_WIDTH } else { LABEL_WIDTH };
        let left = label_width as u16 + 1;
        let plot = Rect::new(area.x + left, area.y, area.width.checked_sub(left + 1)?, area.height.checked_sub(2)?);
        (plot.width >= SMALLEST.0 && plot.height >= SMALLEST.1).then_some(Self { area, plot, label_width })
    }

    /// Draws both axes, with each value at its share of the height.
    pub fn draw_values(&self, values: impl IntoIterator<Item = (Time, f64)>, buffer: &mut Buffer) {
        let (axis, floor) = (self.plot.x - 1, self.plot.bottom());
        (self.plot.top()..floor).for_each(|y| put(buffer, axis, y, "│", FAINT));
        (self.plot.left()..self.plot.right()).for_each(|x| put(buffer, x, floor, "─", FAINT));
        put(buffer, axis, floor, "└", FAINT);
        for (value, share) in values {
            let y = self.row_of(share);
            if buffer[(axis, y)].symbol() == "│" {
                buffer.set_stringn(
                    self.area.x,
                    y,
                    format!("{:>1$}", value.within(self.label_width), self.label_width),
                    self.label_width,
                    PLAIN,
                );
                put(buffer, axis, y, "┤", FAINT);
            }
        }
    }

    pub fn draw_span(&self, span: Span, buffer: &mut Buffer) {
        self.draw_values([(span.high, 1.0), (span.low, 0.0)], buffer);
    }

    pub fn row_of(&self, share: f64) -> u16 {
        let from_floor = (share * f64::from(self.plot.height)).ceil() as u16;
        self.plot.bottom() - from_floor.clamp(1, self.plot.height)
    }

    /// Labels the cycles, of which `column` gives the places. Call it last: the mark at ks fills only empty cells.
    pub fn draw_cycles(
        &self,
        series: Series,
        cycles: Range<Cycle>,
        column: impl Fn(Cycle) -> u16,
        buffer: &mut Buffer,
    ) {
        let (floor, ks) = (self.plot.bottom(), series.regime.map(|regime| regime.ks).filter(|&ks| ks > 0));
        let short = |cycle| Exact::whole(cycle).within(if self.plot.width < 50 { 13 } else { 19 });
        let mut labels = Labels { area: Rect { y: floor + 1, height: 1, ..self.area }, taken: Vec::new() };
        if let Some(ks) = ks.filter(|ks| cycles.contains(ks)) {
            for y in self.plot.top()..floor {
                if buffer[(column(ks), y)].symbol() == " " {
                    put(buffer, column(ks), y, "┊", FAINT);
                }
            }
            put(buffer, column(ks), floor, "┴", STRONG);
            labels.place(column(ks), &format!("ks {}", short(ks)), STRONG, buffer);
        }
        labels.place(column(cycles.start), &short(cycles.start), PLAIN, buffer);
        match ks.filter(|&ks| ks >= cycles.end) {
            Some(ks) => labels.place(self.plot.right(), &format!("ks {} →", short(ks)), STRONG, buffer),
            None => labels.place(column(cycles.end - 1), &short(cycles.end - 1), PLAIN, buffer),
        }
        if cycles.contains(&(series.done - 1)) {
            put(buffer, column(series.done - 1), floor, "▲", ACCENT);
        }
    }
}

/// A row of labels that never overlap.
pub struct Labels {
    pub area: Rect,
    pub taken: Vec<Range<u16>>,
}

impl Labels {
    /// Centres `text` on `x`, unless an earlier label is in the way.
    pub fn place(&mut self, x: u16, text: &str, style: Style, buffer: &mut Buffer) {
        let Some(last_start) =
            self.area.right().checked_sub(text.chars().count() as u16).filter(|&it| it >= self.area.x)
        else {
            return;
        };
        let start = x.saturating_sub(text.chars().count() as u16 / 2).clamp(self.area.x, last_start);
        let columns = start..start + text.chars().count() as u16;
        if self.taken.iter().all(|other| other.end < columns.start || columns.end < other.start) {
            buffer.set_string(start, self.area.y, text, style);
            self.taken.push(columns);
        }
    }
}

pub fn put(buffer: &mut Buffer, x: u16, y: u16, symbol: &str, style: Style) {
    buffer[(x, y)].set_symbol(symbol).set_style(Style::reset().patch(style));
}
