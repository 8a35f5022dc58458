//! The form for all of a node's keys.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::Span;

use super::draw::{self, Frame};
use crate::model::Key;
use crate::tui::app::form::{Form, Item};
use crate::tui::app::state::State;
use crate::tui::look::{ACCENT, FAINT, PLAIN, STRONG};
use crate::tui::scene::grid::scrolled;

pub fn draw(state: &State, form: &Form, body: Rect, buffer: &mut Buffer) {
    let (Some(model), shown) = (state.model(), form.shown()) else {
        return;
    };
    let frame = Frame::popup(body, 76, shown.len() as u16 + 2, buffer);
    let caption = format!("like {}", about(form.lines[form.active].item).1);
    let inner = frame
        .draw(
            &format!("Edit {}", model.name(form.node)),
            &[format!("{caption}; empty for none"), caption],
            buffer,
        )
        .inner(Margin::new(1, 0));
    let [labels, values, meanings] = Layout::horizontal([
        Length(8),
        Fill(1),
        Length(if inner.width > 60 { 32 } else { 0 }),
    ])
    .spacing(1)
    .areas(inner);
    let rows = scrolled(
        shown.iter().position(|&at| at == form.active).unwrap_or(0),
        shown.len(),
        inner.height,
    );
    for (row, &at) in (0..).zip(&shown[rows]) {
        let (line, is_active) = (&form.lines[at], at == form.active);
        draw::line(
            buffer,
            labels,
            row,
            line.item.label(),
            if is_active {
                ACCENT.patch(STRONG)
            } else {
                PLAIN
            },
        );
        let mut typed = draw::text_box(&line.text, is_active, values.width.into());
        if let Some(rest) = form.completion(model).filter(|_| is_active) {
            typed.spans.truncate(1);
            typed.spans.push(Span::styled(
                format!("{} (Tab)", crate::text::printable(&rest)),
                FAINT,
            ));
        }
        buffer.set_line(values.x, values.y + row, &typed, values.width);
        draw::line(buffer, meanings, row, about(line.item).0, FAINT);
    }
}

/// What it means, and how it is written.
fn about(item: Item) -> (&'static str, &'static str) {
    let Item::Key(key) = item else {
        return if item == Item::Name {
            ("what it is called", "paint")
        } else {
            ("how much the time varies", "0.5; ~ then shows it")
        };
    };
    match key {
        Key::Time => (
            "how long one item takes",
            "7/3, 90 s, [5, 5, 8] or {dist: exponential, mean: 4}",
        ),
        Key::First => ("cycle 0, set-up included", "12"),
        Key::Machines => ("working side by side", "2"),
        Key::Q => ("copies, or the batch size", "4 or [1, 1, 0]"),
        Key::Lane => ("which items, from 0", "0"),
        Key::Of => ("the number of lanes", "3"),
        Key::Buffer => ("places in front of it", "2 or {saw: 2, lids: 5}"),
        Key::Stock => ("items there at the start", "3 or {back: 3}"),
        Key::Pause => ("a tool change", "{every: 10, time: 12}"),
        Key::Wip => (
            "most items from here to the end",
            "4 or {limit: 4, until: pack}",
        ),
        Key::Mtbf => ("working time between failures", "120, together with mttr"),
        Key::Mttr => ("how long a repair takes", "10"),
        Key::Pace => ("a timetable for its finishes", "{start: 0, every: 5}"),
        Key::Note => ("your own words", "checked in May"),
        Key::Type => (
            "what kind of node it is",
            "op, delay, and, mul, div, get or put",
        ),
        Key::After => ("its inputs", "saw, drill"),
        other => (other.help(), other.example()),
    }
}
