//! The list of unsaved changes, each with the figures without it and with it.

use ratatui::layout::Rect;

use super::{centred, list_rows};
use crate::evaluate::{Figure, Outcome};
use crate::report::{Layout, Style};
use crate::tui::app::dialog::ChangeList;
use crate::tui::app::state::State;
use crate::tui::look::{self, ACCENT, FAINT, PLAIN};
use crate::tui::scene::grid::{Column, Grid, scrolled};
use crate::tui::scene::parts::{Panel, Part, Styled};
use crate::tui::scene::status::change_in_words;

const TITLE: &str = "Changes since the file was saved";
const WIDTH: u16 = 80;
const NUMBERS: Style = Style {
    layout: Layout::Table,
    exact: false,
};

pub fn panel(state: &State, list: &ChangeList, body: Rect) -> Option<Panel> {
    let content = state.content()?;
    let changes = &content.changes;
    let mut panel = centred(body, TITLE, WIDTH, list_rows(changes.len()));
    let area = panel.text_area();
    if changes.is_empty() {
        let message = if content.is_unsaved() {
            "Only the model's name, description, unit or final node has changed."
        } else {
            "There are no unsaved changes."
        };
        panel.label(area, message, PLAIN);
        return Some(panel);
    }
    let arrow = state.screen.look.arrow();
    let caption = format!("without that change {arrow} with it, at the mean times");
    panel.captions.push(caption);

    let mut names = Vec::new();
    let mut intervals = Vec::new();
    let mut lead_times = Vec::new();
    for index in scrolled(list.selected, changes.len(), area.height.saturating_sub(1)) {
        let name = change_in_words(&changes[index], arrow);
        names.push(Styled::new(name, look::of_entry(index == list.selected)));
        match outcomes(list, index) {
            Ok((without, with)) => {
                intervals.push(compared(Some(without.interval), Some(with.interval), arrow));
                lead_times.push(compared(without.lead_time, with.lead_time, arrow));
            }
            Err(reason) => {
                intervals.push(Styled::new(reason, FAINT));
                lead_times.push(Styled::plain(""));
            }
        }
    }
    let columns = [
        Column::left("change", names).between(20, 60),
        Column::left("interval", intervals),
        Column::left("lead time", lead_times),
    ];
    panel.parts.push(Part::Grid(Grid::fit(columns, area)));
    Some(panel)
}

/// The outcome without a change and the one with it, or a few words on why they are not known.
fn outcomes(list: &ChangeList, index: usize) -> Result<(&Outcome, &Outcome), &'static str> {
    let impacts = list.impacts.as_ref().ok_or("...")?;
    let with = impacts.with_all.as_ref().ok_or("does not run")?;
    let without = impacts.without_each.get(index).ok_or("out of time")?;
    Ok((without.as_ref().ok_or("needed by others")?, with))
}

/// A figure is `None` where it grows without end.
fn compared(without: Option<Figure>, with: Option<Figure>, arrow: &str) -> Styled {
    let in_words = |figure: Option<Figure>| match figure {
        Some(figure) => NUMBERS.figure(figure),
        None => "grows".to_owned(),
    };
    if without == with {
        Styled::new(format!("{}, the same", in_words(with)), FAINT)
    } else {
        Styled::new(
            format!("{} {arrow} {}", in_words(without), in_words(with)),
            ACCENT,
        )
    }
}
