//! The form for a node's exact values.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::draw::{self, Frame};
use crate::model::Key;
use crate::tui::look::{ACCENT, FAINT, PLAIN, STRONG};
use crate::tui::state::{Editor, State};

pub fn draw(state: &State, editor: &Editor, body: Rect, buffer: &mut Buffer) {
    let Some(content) = state.content() else { return };
    let frame = Frame::popup(body, 60, editor.fields.len() as u16 + 4, buffer);
    let title = format!("Edit {}", content.model.name(editor.node));
    let inner =
        frame.draw(&title, &["write 2.5, 7/3 or 90 s; empty for none".to_owned()], buffer).inner(Margin::new(1, 1));
    let [keys, values, meanings] = Layout::horizontal([Length(11), Length(14), Fill(1)]).spacing(1).areas(inner);
    for (row, (key, field)) in (0..inner.height).zip(&editor.fields) {
        let is_active = usize::from(row) == editor.active;
        draw::line(buffer, keys, row, key.name(), if is_active { ACCENT.patch(STRONG) } else { PLAIN });
        buffer.set_line(values.x, values.y + row, &draw::field(field, is_active, values.width.into()), values.width);
        draw::line(buffer, meanings, row, meaning(*key), FAINT);
    }
}

fn meaning(key: Key) -> &'static str {
    match key {
        Key::Time => "how long one item takes",
        Key::First => "cycle 0, set-up included",
        Key::Machines => "working side by side",
        Key::Q => "copies, or the batch size",
        Key::Lane => "which items, from 0",
        Key::Of => "the number of lanes",
        _ => "",
    }
}
