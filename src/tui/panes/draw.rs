//! What all panes draw with. Every user's text passes through `printable` here or in `clipped`.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::Length;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use crate::text::{clipped, printable, width};
use crate::tui::app::dialog::TextBox;
use crate::tui::look::{ACCENT, FAINT, PLAIN, SELECTED, STRONG};
use crate::tui::scene::grid::{Grid, wrapped};
use crate::tui::scene::parts::Glyph;

/// A pane's place on the screen.
#[derive(Clone, Copy)]
pub struct Frame {
    pub area: Rect,
    pub has_focus: bool,
}

impl Frame {
    /// A frame in the middle of `body`, over whatever is there.
    pub fn popup(body: Rect, columns: u16, rows: u16, buffer: &mut Buffer) -> Self {
        let area = body.centered(Length(columns), Length(rows));
        // A wide character that starts just outside would reach into the border.
        for y in (area.top()..area.bottom()).filter(|_| area.x > 0) {
            if width(buffer[(area.x - 1, y)].symbol()) > 1 {
                buffer[(area.x - 1, y)].reset();
            }
        }
        Clear.render(area, buffer);
        Self {
            area,
            has_focus: true,
        }
    }

    /// Draws the border with a title above and the first of `captions` that fits below. Returns the inside.
    pub fn draw(self, title: &str, captions: &[String], buffer: &mut Buffer) -> Rect {
        let room = usize::from(self.area.width.saturating_sub(6));
        let (border, heading) = if self.has_focus {
            (ACCENT, ACCENT.patch(SELECTED))
        } else {
            (FAINT, STRONG)
        };
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(border)
            .render(self.area, buffer);
        let mut write = |x, y, text: &str, style| {
            buffer.set_string(x, y, format!(" {text} "), Style::reset().patch(style));
        };
        if self.area.height >= 2 && room > 0 {
            write(self.area.x + 2, self.area.y, &clipped(title, room), heading);
            if let Some(caption) = captions
                .iter()
                .map(|caption| printable(caption))
                .find(|it| (1..=room).contains(&width(it)))
            {
                write(
                    self.area.right() - 4 - width(&caption) as u16,
                    self.area.bottom() - 1,
                    &caption,
                    PLAIN,
                );
            }
        }
        self.area.inner(Margin::new(1, 1))
    }
}

/// `text` on row `row` of `area`, if there is such a row.
pub fn line(buffer: &mut Buffer, area: Rect, row: u16, text: &str, style: Style) {
    if row < area.height {
        buffer.set_string(
            area.x,
            area.y + row,
            clipped(text, area.width.into()),
            style,
        );
    }
}

/// Wraps each text, and stops at the bottom of `area`.
pub fn paragraphs<'t>(
    buffer: &mut Buffer,
    area: Rect,
    texts: impl IntoIterator<Item = (&'t str, Style)>,
) {
    let lines = texts.into_iter().flat_map(|(text, style)| {
        wrapped(text, area.width)
            .into_iter()
            .map(move |line| (line, style))
    });
    for (row, (text, style)) in (0..area.height).zip(lines) {
        line(buffer, area, row, &text, style);
    }
}

/// Typed text with its cursor, cut from the left to fit.
pub fn text_box(typed: &TextBox, is_active: bool, columns: usize) -> Line<'static> {
    let text = printable(typed.input.value());
    if !is_active {
        return Line::raw(clipped(&text, columns));
    }
    if typed.is_offer && width(&text) < columns {
        return Line::styled(text.into_owned(), SELECTED);
    }
    let mut chars = text.chars();
    let mut before: String = chars.by_ref().take(typed.input.cursor()).collect();
    while width(&before) + 2 > columns && !before.is_empty() {
        before.remove(0);
    }
    let cursor = chars.next().unwrap_or(' ').to_string();
    Line::from(vec![
        Span::raw(before),
        Span::styled(cursor, SELECTED),
        Span::raw(chars.collect::<String>()),
    ])
}

pub fn grid(grid: &Grid, buffer: &mut Buffer) {
    for (area, cells) in &grid.0 {
        (0..area.height)
            .zip(cells)
            .for_each(|(row, (text, style))| line(buffer, *area, row, text, *style));
    }
}

pub fn put(buffer: &mut Buffer, x: u16, y: u16, (symbol, style): Glyph) {
    buffer[(x, y)]
        .set_symbol(symbol)
        .set_style(Style::reset().patch(style));
}
