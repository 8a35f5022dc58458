//! The palette: the commands that fit what is typed, each with its key.

use ratatui::layout::Rect;

use super::{add_search_line, centred};
use crate::tui::app::filter::Filter;
use crate::tui::app::keys::{self, Command};
use crate::tui::look::{self, FAINT, STRONG_ACCENT};
use crate::tui::scene::grid::{Column, Grid, scrolled};
use crate::tui::scene::parts::{Panel, Part, Styled};

/// The size is fixed, so that the line that is typed in does not move.
const WIDTH: u16 = 70;
const ROWS: u16 = 16;

pub fn panel(filter: &Filter, body: Rect) -> Panel {
    let mut panel = centred(body, "Commands", WIDTH, ROWS);
    let list = add_search_line(&mut panel, &filter.typed);
    let commands: Vec<&Command> = keys::commands().collect();
    let caption = format!("{} of {}", filter.matches.len(), commands.len());
    panel.captions.push(caption);
    if filter.matches.is_empty() {
        panel.label(list, "No command has these letters.", FAINT);
        return panel;
    }

    let mut strokes = Vec::new();
    let mut names = Vec::new();
    for row in scrolled(
        filter.selected,
        filter.matches.len(),
        list.height.saturating_sub(1),
    ) {
        let command = commands[filter.matches[row]];
        let stroke = command.strokes.first().map(ToString::to_string);
        strokes.push(Styled::new(stroke.unwrap_or_default(), STRONG_ACCENT));
        names.push(Styled::new(
            command.name,
            look::of_entry(row == filter.selected),
        ));
    }
    let columns = [
        Column::left("key", strokes).at_least(9),
        Column::left("command", names).between(20, WIDTH.into()),
    ];
    panel.parts.push(Part::Grid(Grid::fit(columns, list)));
    panel
}
