//! The form for all of a node's keys: each with its name, its value, and what it means.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::centred;
use crate::model::Model;
use crate::text::printable;
use crate::tui::app::form::{Form, Item};
use crate::tui::look::{FAINT, PLAIN, STRONG_ACCENT};
use crate::tui::scene::grid::{below, scrolled};
use crate::tui::scene::parts::{Panel, Part};
use crate::tui::scene::text_box;

const LABEL_WIDTH: u16 = 8;
const MEANING_WIDTH: u16 = 32;
/// In a form of up to this width, the meanings give their room to the values.
const NARROW: u16 = 60;

pub fn panel(model: &Model, form: &Form, body: Rect) -> Panel {
    let shown = form.shown();
    let title = format!("Edit {}", model.name(form.node));
    let mut panel = centred(body, title, 76, shown.len() as u16);
    let example = format!("like {}", example(form.lines[form.active].item));
    panel.captions = vec![format!("{example}; empty for none"), example];

    let inside = panel.text_area();
    let meaning_width = if inside.width > NARROW {
        MEANING_WIDTH
    } else {
        0
    };
    let [labels, values, meanings] =
        Layout::horizontal([Length(LABEL_WIDTH), Fill(1), Length(meaning_width)])
            .spacing(1)
            .areas(inside);

    let active_row = shown.iter().position(|&index| index == form.active);
    let in_view = scrolled(active_row.unwrap_or(0), shown.len(), inside.height);
    for (row, &index) in (0..).zip(&shown[in_view]) {
        let line = &form.lines[index];
        if index == form.active {
            panel.label(below(labels, row), line.item.label(), STRONG_ACCENT);
            let typed = active_value(model, form, values.width.into());
            panel.parts.push(Part::Line(below(values, row), typed));
        } else {
            panel.label(below(labels, row), line.item.label(), PLAIN);
            panel.label(below(values, row), line.text.value(), PLAIN);
        }
        panel.label(below(meanings, row), meaning(line.item), FAINT);
    }
    panel
}

/// The value that is being typed. What Tab would add to it takes the place of the cursor.
fn active_value(model: &Model, form: &Form, columns: usize) -> Line<'static> {
    let mut spans = text_box::with_cursor(&form.lines[form.active].text, columns);
    if let Some(completion) = form.completion(model) {
        spans.truncate(1);
        let offer = format!("{} (Tab)", printable(&completion));
        spans.push(Span::styled(offer, FAINT));
    }
    Line::from(spans)
}

fn meaning(item: Item) -> &'static str {
    match item {
        Item::Key(key) => key.help(),
        Item::Spread => "how much the time varies",
        Item::Name => "what it is called",
    }
}

fn example(item: Item) -> &'static str {
    match item {
        Item::Key(key) => key.example(),
        Item::Spread => "0.5; ~ then shows it",
        Item::Name => "paint",
    }
}
