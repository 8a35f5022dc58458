//! The list of open models and of a folder's files, with the description of the selected model.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{add_search_line, centred, list_rows};
use crate::tui::app::picker::{Choice, Picker};
use crate::tui::app::state::{Documents, State};
use crate::tui::look::{self, ALERT, FAINT};
use crate::tui::scene::grid::{Column, Grid, scrolled};
use crate::tui::scene::parts::{Panel, Part, Styled};
use crate::tui::store::folder::name_of;

const DESCRIPTION_ROWS: u16 = 2;
/// The line that is typed in, and the empty one above the description.
const OTHER_ROWS: u16 = 2;

pub fn panel(state: &State, picker: &Picker, body: Rect) -> Panel {
    let documents = &state.documents;
    let filter = &picker.filter;
    let rows = list_rows(picker.choices.len()) + OTHER_ROWS + DESCRIPTION_ROWS;
    let mut panel = centred(body, "Models", 80, rows);
    panel
        .captions
        .push(format!("files in {}/", name_of(&picker.folder)));
    let [list, about] = Layout::vertical([Fill(1), Length(DESCRIPTION_ROWS)])
        .spacing(1)
        .areas(add_search_line(&mut panel, &filter.typed));

    let mut names = Vec::new();
    let mut paths = Vec::new();
    let mut conditions = Vec::new();
    for row in scrolled(
        filter.selected,
        filter.matches.len(),
        list.height.saturating_sub(1),
    ) {
        let choice = &picker.choices[filter.matches[row]];
        let is_current =
            matches!(*choice, Choice::Open(index) if index == documents.current_index());
        let mark = if is_current { "▸" } else { " " };
        let name = format!("{mark}{}", choice.name(documents));
        names.push(Styled::new(name, look::of_entry(row == filter.selected)));
        paths.push(Styled::new(source(documents, choice), FAINT));
        conditions.push(condition(documents, choice));
    }
    let columns = [
        Column::left(" name", names).between(20, 36),
        Column::left("", conditions),
        Column::left("from", paths).between(16, 60),
    ];
    panel.parts.push(Part::Grid(Grid::fit(columns, list)));
    let texts = Vec::from_iter(description(documents, picker));
    panel.parts.push(Part::Paragraphs(about, texts));
    panel
}

fn source(documents: &Documents, choice: &Choice) -> String {
    match *choice {
        Choice::Open(index) => documents.all()[index].origin.path().display().to_string(),
        _ => String::new(),
    }
}

fn condition(documents: &Documents, choice: &Choice) -> Styled {
    let Choice::Open(index) = *choice else {
        return Styled::plain("");
    };
    let document = &documents.all()[index];
    if document.problem.is_some() {
        Styled::new("cannot be read", ALERT)
    } else if document.is_unsaved() {
        Styled::plain("unsaved")
    } else {
        Styled::new("open", FAINT)
    }
}

fn description(documents: &Documents, picker: &Picker) -> Option<Styled> {
    if let Some(problem) = &picker.problem {
        return Some(Styled::new(
            format!("The folder cannot be read: {problem}"),
            ALERT,
        ));
    }
    match picker.chosen() {
        Some(&Choice::Open(index)) => {
            let model = &documents.all()[index].content.as_ref()?.model;
            Some(Styled::plain(model.about().description.as_ref()?))
        }
        Some(_) => None,
        None => Some(Styled::new("No name has these letters.", FAINT)),
    }
}
