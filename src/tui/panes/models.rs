//! The list of open models.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::draw::{self, Frame};
use super::grid::{self, Column};
use crate::report::Align::Left;
use crate::tui::document::Document;
use crate::tui::look::{ALERT, FAINT, PLAIN, SELECTED};
use crate::tui::state::State;

const DESCRIPTION_ROWS: u16 = 2;

pub fn draw(state: &State, selected: usize, body: Rect, buffer: &mut Buffer) {
    let documents = &state.documents;
    let frame = Frame::popup(body, 80, documents.len().min(100) as u16 + 4 + DESCRIPTION_ROWS, buffer);
    let inner =
        frame.draw("Models", &[format!("{} of {}", selected + 1, documents.len())], buffer).inner(Margin::new(1, 0));
    let [list, about] = Layout::vertical([Fill(1), Length(DESCRIPTION_ROWS)]).spacing(1).areas(inner);
    let rows = draw::scrolled(selected, documents.len(), list.height.saturating_sub(1));
    let title = |index: usize| {
        let mark = if index == state.current { "▸" } else { " " };
        (format!("{mark}{}", documents[index].title()), if index == selected { SELECTED } else { PLAIN })
    };
    let condition = |document: &Document| match document {
        _ if document.problem.is_some() => ("cannot be read".to_owned(), ALERT),
        _ if document.is_unsaved() => ("unsaved".to_owned(), PLAIN),
        _ => (String::new(), PLAIN),
    };
    let columns = [
        Column::new(" model", Left, rows.clone().map(title)).between(20, 36),
        Column::new(
            "from",
            Left,
            documents[rows.clone()].iter().map(|it| (it.origin.path().display().to_string(), FAINT)),
        )
        .between(16, 60),
        Column::new("", Left, documents[rows].iter().map(condition)),
    ];
    grid::draw(columns, list, buffer);
    let description =
        documents[selected].content.as_ref().and_then(|content| content.model.about().description.as_deref());
    draw::paragraphs(buffer, about, description.map(|text| (text, PLAIN)));
}
