//! Lines, paragraphs and tables. All of their text passes through `clipped`, which lets no control character out.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::text::clipped;
use crate::tui::scene::grid::{Grid, wrapped};
use crate::tui::scene::parts::Styled;

/// Draws each text on a row of its own, cut to the width of `area`, for as many rows as that has.
pub fn lines<'a>(texts: impl IntoIterator<Item = &'a Styled>, area: Rect, buffer: &mut Buffer) {
    for (y, styled) in (area.top()..area.bottom()).zip(texts) {
        let text = clipped(&styled.text, area.width.into());
        buffer.set_string(area.x, y, text, styled.style);
    }
}

pub fn paragraphs(texts: &[Styled], area: Rect, buffer: &mut Buffer) {
    let mut rows = Vec::new();
    for paragraph in texts {
        for row in wrapped(&paragraph.text, area.width) {
            rows.push(Styled::new(row, paragraph.style));
        }
    }
    lines(&rows, area, buffer);
}

pub fn grid(grid: &Grid, buffer: &mut Buffer) {
    for column in &grid.columns {
        lines(&column.cells, column.area, buffer);
    }
}
