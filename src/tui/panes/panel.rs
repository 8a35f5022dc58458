//! A framed pane and its parts.

use ratatui::buffer::Buffer;

use super::draw::{self, Frame};
use super::{floor, plot};
use crate::tui::look::Look;
use crate::tui::scene::parts::{Panel, Part};

pub fn draw(panel: &Panel, has_focus: bool, look: Look, buffer: &mut Buffer) {
    let inside = Frame {
        area: panel.area,
        has_focus,
    }
    .draw(&panel.title, &panel.captions, buffer);
    for part in &panel.parts {
        match part {
            Part::Grid(grid) => draw::grid(grid, buffer),
            Part::Label(area, text, style) => draw::line(buffer, *area, 0, text, *style),
            Part::Paragraphs(area, texts) => draw::paragraphs(
                buffer,
                *area,
                texts.iter().map(|(text, style)| (text.as_str(), *style)),
            ),
            Part::Glyphs(area, glyphs) => area
                .positions()
                .zip(glyphs)
                .for_each(|(at, &glyph)| draw::put(buffer, at.x, at.y, glyph)),
            Part::Plot(it) => plot::draw(it, look, buffer),
            Part::Scale(area, ticks) => plot::scale(*area, inside, ticks, buffer),
            Part::Floor(it) => floor::draw(it, buffer),
        }
    }
}
