//! A border with a title and a caption, and the parts inside it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::{floor, only, plot, put, text};
use crate::text::{clipped, printable, width};
use crate::tui::look::{ACCENT, FAINT, Look, PLAIN, SELECTED_ACCENT, STRONG};
use crate::tui::scene::parts::{Panel, Part};

/// At each end of a title or caption there is a corner, a piece of border and a space.
const TITLE_MARGIN: u16 = 3;

pub fn draw(panel: &Panel, look: Look, buffer: &mut Buffer) {
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(if panel.has_focus { ACCENT } else { FAINT })
        .render(panel.area, buffer);
    draw_title_and_caption(panel, buffer);
    for part in &panel.parts {
        draw_part(part, panel.inside(), look, buffer);
    }
}

fn draw_title_and_caption(panel: &Panel, buffer: &mut Buffer) {
    let area = panel.area;
    let room = usize::from(area.width.saturating_sub(2 * TITLE_MARGIN));
    if area.height < 2 || room == 0 {
        return;
    }
    let title = format!(" {} ", clipped(&panel.title, room));
    let style = if panel.has_focus {
        SELECTED_ACCENT
    } else {
        STRONG
    };
    buffer.set_string(area.x + TITLE_MARGIN - 1, area.y, title, only(style));

    let mut captions = panel.captions.iter().map(|caption| printable(caption));
    if let Some(caption) = captions.find(|caption| (1..=room).contains(&width(caption))) {
        let x = area.right() - TITLE_MARGIN - width(&caption) as u16 - 1;
        buffer.set_string(x, area.bottom() - 1, format!(" {caption} "), only(PLAIN));
    }
}

/// `bounds` is the inside of the panel that the part belongs to.
pub fn draw_part(part: &Part, bounds: Rect, look: Look, buffer: &mut Buffer) {
    match part {
        Part::Grid(grid) => text::grid(grid, buffer),
        Part::Label(area, label) => text::lines([label], *area, buffer),
        Part::Paragraphs(area, texts) => text::paragraphs(texts, *area, buffer),
        Part::Line(area, line) => {
            buffer.set_line(area.x, area.y, line, area.width);
        }
        Part::Glyphs(area, glyphs) => {
            for (cell, &glyph) in area.positions().zip(glyphs) {
                put(buffer, cell.x, cell.y, glyph);
            }
        }
        Part::Plot(it) => plot::draw(it, look, buffer),
        Part::Scale(area, ticks) => plot::draw_scale(*area, bounds, ticks, buffer),
        Part::Floor(it) => floor::draw(it, buffer),
    }
}

/// Empties the place of a popup.
pub fn clear(area: Rect, buffer: &mut Buffer) {
    // A wide character that starts just outside would reach into the border.
    if area.x > 0 {
        for y in area.top()..area.bottom() {
            let neighbour = &mut buffer[(area.x - 1, y)];
            if width(neighbour.symbol()) > 1 {
                neighbour.reset();
            }
        }
    }
    Clear.render(area, buffer);
}
