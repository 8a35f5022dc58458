//! The columns of an imported table, each with its role, and the notes on how it was read.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{centred, list_rows};
use crate::formats::Role;
use crate::tui::app::state::State;
use crate::tui::look::{ACCENT, ALERT, FAINT, PLAIN};
use crate::tui::scene::grid::{Column, Grid, scrolled};
use crate::tui::scene::parts::{Panel, Part, Styled};

const MOST_NOTE_ROWS: usize = 8;

/// `roles` are those that the user has chosen so far. `None` if the table no longer has that many columns.
pub fn panel(state: &State, roles: &[Option<Role>], selected: usize, body: Rect) -> Option<Panel> {
    let found = &state.content()?.saved.found;
    let table = found.table.as_ref()?;
    if table.columns.len() != roles.len() {
        return None;
    }
    let mut notes = Vec::new();
    let flags = state.document().options.flags();
    if !flags.is_empty() {
        notes.push(Styled::new(
            format!("To read it this way again: {flags}"),
            ACCENT,
        ));
    }
    notes.push(Styled::plain(table.summary()));
    notes.extend(found.warnings.iter().map(|it| Styled::new(it, ALERT)));
    notes.extend(found.notes.iter().map(|it| Styled::new(it, FAINT)));
    let note_rows = (2 * notes.len()).min(MOST_NOTE_ROWS) as u16;
    let rows = list_rows(roles.len()) + 1 + note_rows;
    let mut panel = centred(body, "How the columns were read", 76, rows);
    let inside = panel.text_area();
    let [list, about] = Layout::vertical([Fill(1), Length(note_rows.min(inside.height / 3))])
        .spacing(1)
        .areas(inside);

    let mut numbers = Vec::new();
    let mut headers = Vec::new();
    let mut role_names = Vec::new();
    for index in scrolled(selected, roles.len(), list.height.saturating_sub(1)) {
        let column = &table.columns[index];
        numbers.push(Styled::new((index + 1).to_string(), FAINT));
        headers.push(Styled::plain(&column.title));
        role_names.push(role_cell(roles[index], column.role, index == selected));
    }
    let columns = [
        Column::right("", numbers),
        Column::left("column", headers).between(20, 44),
        Column::left("role", role_names).at_least(12),
    ];
    panel.parts.push(Part::Grid(Grid::fit(columns, list)));

    panel.parts.push(Part::Paragraphs(about, notes));
    Some(panel)
}

fn role_cell(role: Option<Role>, role_as_read: Option<Role>, is_selected: bool) -> Styled {
    let mut style = if role != role_as_read {
        ACCENT
    } else if role.is_some() {
        PLAIN
    } else {
        FAINT
    };
    if is_selected {
        style = style.reversed();
    }
    Styled::new(role.map_or("not used", Role::name), style)
}
