//! The list of open models, with the description of the selected one.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{centred, list_rows};
use crate::tui::app::state::State;
use crate::tui::look::{self, ALERT, FAINT};
use crate::tui::scene::grid::{Column, Grid, scrolled};
use crate::tui::scene::parts::{Panel, Part, Styled};
use crate::tui::store::document::Document;

const DESCRIPTION_ROWS: u16 = 2;

pub fn panel(state: &State, selected: usize, body: Rect) -> Panel {
    let documents = state.documents.all();
    let rows = list_rows(documents.len()) + 1 + DESCRIPTION_ROWS;
    let mut panel = centred(body, "Models", 80, rows);
    let caption = format!("{} of {}", selected + 1, documents.len());
    panel.captions.push(caption);
    let [list, about] = Layout::vertical([Fill(1), Length(DESCRIPTION_ROWS)])
        .spacing(1)
        .areas(panel.text_area());

    let mut titles = Vec::new();
    let mut paths = Vec::new();
    let mut conditions = Vec::new();
    for index in scrolled(selected, documents.len(), list.height.saturating_sub(1)) {
        let document = &documents[index];
        let is_current = index == state.documents.current_index();
        let mark = if is_current { "▸" } else { " " };
        let title = format!("{mark}{}", document.title());
        titles.push(Styled::new(title, look::of_entry(index == selected)));
        let path = document.origin.path().display().to_string();
        paths.push(Styled::new(path, FAINT));
        conditions.push(condition(document));
    }
    let columns = [
        Column::left(" model", titles).between(20, 36),
        Column::left("from", paths).between(16, 60),
        Column::left("", conditions),
    ];
    panel.parts.push(Part::Grid(Grid::fit(columns, list)));

    if let Some(content) = &documents[selected].content
        && let Some(description) = &content.model.about().description
    {
        let texts = vec![Styled::plain(description)];
        panel.parts.push(Part::Paragraphs(about, texts));
    }
    panel
}

fn condition(document: &Document) -> Styled {
    if document.problem.is_some() {
        Styled::new("cannot be read", ALERT)
    } else if document.is_unsaved() {
        Styled::plain("unsaved")
    } else {
        Styled::plain("")
    }
}
