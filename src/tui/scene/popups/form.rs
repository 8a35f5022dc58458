//! The form: each key with its name, its value, and what it means.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::centred;
use crate::model::Model;
use crate::text::printable;
use crate::tui::app::form::{Form, Row};
use crate::tui::look::{FAINT, PLAIN, STRONG_ACCENT};
use crate::tui::scene::grid::{below, scrolled};
use crate::tui::scene::parts::{Panel, Part};
use crate::tui::scene::text_box;

const WIDTH: u16 = 96;
const LABEL_WIDTH: u16 = 11;
/// In a form of up to this width, the meanings give their room to the values.
const NARROW: u16 = 60;

pub fn panel(model: &Model, form: &Form, body: Rect) -> Panel {
    let rows = form.rows();
    let title = format!("Edit {}", model.name(form.node));
    let height = rows.len().min(body.height.into()) as u16;
    let mut panel = centred(body, title, WIDTH, height);
    // The meaning is repeated here, since its column may cut it short.
    let meaning = form.active().help();
    let example = format!("like {}", form.active().example());
    panel.captions = vec![format!("{meaning}, {example}"), example];

    let inside = panel.text_area();
    let meaning_width = if inside.width > NARROW {
        inside.width * 2 / 5
    } else {
        0
    };
    let [labels, values, meanings] =
        Layout::horizontal([Length(LABEL_WIDTH), Fill(1), Length(meaning_width)])
            .spacing(1)
            .areas(inside);

    let is_active = |row: &Row| {
        matches!(
            row,
            Row::Field {
                is_active: true,
                ..
            }
        )
    };
    let active_row = rows.iter().position(is_active);
    let in_view = scrolled(active_row.unwrap_or(0), rows.len(), inside.height);
    for (line, row) in (0..).zip(&rows[in_view]) {
        let (field, is_active) = match *row {
            Row::Field { field, is_active } => (field, is_active),
            Row::Heading(heading) => {
                panel.label(below(inside, line), format!("── {heading}"), FAINT);
                continue;
            }
        };
        if is_active {
            panel.label(below(labels, line), field.label(), STRONG_ACCENT);
            let typed = active_value(model, form, values.width.into());
            panel.parts.push(Part::Line(below(values, line), typed));
        } else {
            panel.label(below(labels, line), field.label(), PLAIN);
            panel.label(below(values, line), field.text.value(), PLAIN);
        }
        panel.label(below(meanings, line), field.help(), FAINT);
    }
    panel
}

/// The value that is being typed. What Tab would add to it takes the place of the cursor.
fn active_value(model: &Model, form: &Form, columns: usize) -> Line<'static> {
    let mut spans = text_box::with_cursor(&form.active().text, columns);
    if let Some(completion) = form.completion(model) {
        spans.truncate(1);
        let offer = format!("{} (Tab)", printable(&completion));
        spans.push(Span::styled(offer, FAINT));
    }
    Line::from(spans)
}
