//! The list of the best next changes, each with its gain.

use ratatui::layout::Rect;

use super::{centred, list_rows};
use crate::design::{Advice, Suggestion};
use crate::report::advise::what;
use crate::report::{Layout, Style};
use crate::tui::app::state::State;
use crate::tui::look::{self, ACCENT, ALERT, FAINT};
use crate::tui::scene::grid::{Column, EXTRA, Grid, scrolled};
use crate::tui::scene::parts::{Panel, Part, Styled};
use crate::tui::work::{Answer, Inquiry};

const TITLE: &str = "What to change";
const NUMBERS: Style = Style {
    layout: Layout::Table,
    exact: false,
};

pub fn panel(state: &State, selected: usize, body: Rect) -> Panel {
    let message = match state.answer(Inquiry::Advice) {
        Some(Ok(Answer::Advice(advice))) if advice.all().next().is_some() => {
            return list(advice, selected, state.variant.is_random, body);
        }
        Some(Ok(_)) => {
            Styled::plain("No change was found that raises the output, and nothing can be saved.")
        }
        Some(Err(error)) => Styled::new(error.one_line(), ALERT),
        None => match &state.analysis.failure {
            Some(error) => Styled::new(error.one_line(), ALERT),
            None => Styled::new("Trying each change...", FAINT),
        },
    };
    let mut panel = centred(body, TITLE, 78, 4);
    let texts = vec![Styled::plain(""), message];
    panel.parts.push(Part::Paragraphs(panel.text_area(), texts));
    panel
}

fn list(advice: &Advice, selected: usize, is_random: bool, body: Rect) -> Panel {
    let suggestions: Vec<&Suggestion> = advice.all().collect();
    // A simulated figure is longer, since it comes with its confidence interval.
    let width = if is_random { 100 } else { 80 };
    let mut panel = centred(body, TITLE, width, list_rows(suggestions.len()));
    let today = NUMBERS.figure(advice.interval);
    let how = if is_random {
        "simulated"
    } else {
        "each was tried"
    };
    let caption = format!("the interval is {today} now; {how}");
    panel.captions.push(caption);

    let area = panel.text_area();
    let mut gains = Vec::new();
    let mut intervals = Vec::new();
    let mut changes = Vec::new();
    for index in scrolled(selected, suggestions.len(), area.height.saturating_sub(1)) {
        let suggestion = suggestions[index];
        // The changes that raise the output come first, and then those that keep it with less.
        gains.push(if index < advice.gains.len() {
            Styled::new(NUMBERS.gain(suggestion.gain), ACCENT)
        } else {
            Styled::new("saves", FAINT)
        });
        intervals.push(Styled::plain(NUMBERS.figure(suggestion.interval)));
        let style = look::of_entry(index == selected);
        changes.push(Styled::new(what(suggestion, NUMBERS), style));
    }
    let columns = [
        Column::right("output", gains),
        Column::right("interval", intervals).rank(EXTRA),
        Column::left("with", changes).between(20, 90),
    ];
    panel.parts.push(Part::Grid(Grid::fit(columns, area)));
    panel
}
