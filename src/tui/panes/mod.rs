//! Draws a scene into a buffer of cells. Nothing here sees the state or the results.
//!
//! - `panel`: a border with its title, and the choice of how to draw each part inside it.
//! - `text`: lines, paragraphs and tables.
//! - `plot`: axes, bars and curves.
//! - `floor`: stations, and the lines between them.

mod floor;
mod panel;
mod plot;
mod text;

use ratatui::buffer::Buffer;
use ratatui::style::Style;

use super::look::Glyph;
use super::scene::Scene;

pub fn frame(scene: &Scene) -> Buffer {
    let mut buffer = Buffer::empty(scene.window);
    for panel in &scene.panels {
        panel::draw(panel, scene.look, &mut buffer);
    }
    for part in &scene.parts {
        panel::draw_part(part, scene.window, scene.look, &mut buffer);
    }
    if let Some(popup) = &scene.popup {
        panel::clear(popup.area, &mut buffer);
        panel::draw(popup, scene.look, &mut buffer);
    }
    scene.look.adapt(&mut buffer);
    buffer
}

/// Replaces one cell, with its style.
fn put(buffer: &mut Buffer, x: u16, y: u16, glyph: Glyph) {
    buffer[(x, y)]
        .set_symbol(glyph.symbol)
        .set_style(only(glyph.style));
}

/// A style that keeps nothing of what a cell had before.
fn only(style: Style) -> Style {
    Style::reset().patch(style)
}
