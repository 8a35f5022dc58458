//! The lists that open over the main screen: the models, the advice, and a table's columns.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::draw::{self, Frame};
use crate::design::Suggestion;
use crate::formats::Role;
use crate::report::Align::{Left, Right};
use crate::report::{self, Style};
use crate::tui::app::state::State;
use crate::tui::look::{ACCENT, ALERT, FAINT, PLAIN, SELECTED};
use crate::tui::scene::grid::{Column, Grid, scrolled};
use crate::tui::store::document::Document;
use crate::tui::work::inquiry::{Answer, Inquiry};

const DESCRIPTION_ROWS: u16 = 2;

pub fn models(state: &State, selected: usize, body: Rect, buffer: &mut Buffer) {
    let documents = state.documents.all();
    let frame = Frame::popup(
        body,
        80,
        documents.len().min(100) as u16 + 4 + DESCRIPTION_ROWS,
        buffer,
    );
    let inner = frame
        .draw(
            "Models",
            &[format!("{} of {}", selected + 1, documents.len())],
            buffer,
        )
        .inner(Margin::new(1, 0));
    let [list, about] = Layout::vertical([Fill(1), Length(DESCRIPTION_ROWS)])
        .spacing(1)
        .areas(inner);
    let rows = scrolled(selected, documents.len(), list.height.saturating_sub(1));
    let title = |index: usize| {
        let mark = if index == state.documents.current_index() {
            "▸"
        } else {
            " "
        };
        (
            format!("{mark}{}", documents[index].title()),
            if index == selected { SELECTED } else { PLAIN },
        )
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
            documents[rows.clone()]
                .iter()
                .map(|it| (it.origin.path().display().to_string(), FAINT)),
        )
        .between(16, 60),
        Column::new("", Left, documents[rows].iter().map(condition)),
    ];
    draw::grid(&Grid::fit(columns, list).0, buffer);
    let description = documents[selected]
        .content
        .as_ref()
        .and_then(|content| content.model.about().description.as_deref());
    draw::paragraphs(buffer, about, description.map(|text| (text, PLAIN)));
}

pub fn advice(state: &State, selected: usize, body: Rect, buffer: &mut Buffer) {
    let mut say = |text: &str, style| {
        let inner = Frame::popup(body, 78, 6, buffer).draw("What to change", &[], buffer);
        draw::paragraphs(
            buffer,
            inner.inner(Margin::new(1, 0)),
            [("", PLAIN), (text, style)],
        );
    };
    let advice = match state.answer(Inquiry::Advice).map(Result::as_ref).or(state
        .analysis
        .failure
        .as_ref()
        .map(Err))
    {
        Some(Ok(Answer::Advice(advice))) if advice.all().next().is_some() => advice,
        Some(Ok(_)) => {
            return say(
                "No change was found that raises the output, and nothing can be saved.",
                PLAIN,
            );
        }
        Some(Err(error)) => return say(&error.one_line(), ALERT),
        None => return say("Trying each change...", FAINT),
    };
    let (all, style): (Vec<&Suggestion>, _) = (
        advice.all().collect(),
        Style {
            layout: report::Layout::Table,
            exact: false,
        },
    );
    let frame = Frame::popup(
        body,
        if state.variant.is_random { 100 } else { 80 },
        all.len().min(100) as u16 + 3,
        buffer,
    );
    let how = if state.variant.is_random {
        "simulated"
    } else {
        "each was tried"
    };
    let inner = frame
        .draw(
            "What to change",
            &[format!(
                "the interval is {} now; {how}",
                style.figure(advice.interval)
            )],
            buffer,
        )
        .inner(Margin::new(1, 0));
    let rows = scrolled(selected, all.len(), inner.height.saturating_sub(1));
    let gain = |at: usize| {
        if at < advice.gains.len() {
            (style.gain(all[at].gain), ACCENT)
        } else {
            ("saves".to_owned(), FAINT)
        }
    };
    let columns = [
        Column::new("output", Right, rows.clone().map(gain)),
        Column::new(
            "interval",
            Right,
            rows.clone()
                .map(|at| (style.figure(all[at].interval), PLAIN)),
        )
        .rank(crate::tui::scene::grid::EXTRA),
        Column::new(
            "with",
            Left,
            rows.map(|at| {
                (
                    report::advise::what(all[at], style),
                    if at == selected { SELECTED } else { PLAIN },
                )
            }),
        )
        .between(20, 90),
    ];
    draw::grid(&Grid::fit(columns, inner).0, buffer);
}

pub fn columns(
    state: &State,
    roles: &[Option<Role>],
    selected: usize,
    body: Rect,
    buffer: &mut Buffer,
) {
    let Some(found) = state
        .content()
        .map(|content| &content.saved.found)
        .filter(|found| found.columns.len() == roles.len())
    else {
        return;
    };
    let (listed, notes) = (
        roles.len().min(100) as u16 + 1,
        (2 * found.notes.len()).min(6) as u16,
    );
    let inner = Frame::popup(body, 76, listed + notes + 3, buffer)
        .draw("How the columns were read", &[], buffer)
        .inner(Margin::new(1, 0));
    let [list, about] = Layout::vertical([Fill(1), Length(notes.min(inner.height / 3))])
        .spacing(1)
        .areas(inner);
    let rows = scrolled(selected, roles.len(), list.height.saturating_sub(1));
    let role = |at: usize| {
        let style = if roles[at] != found.columns[at].1 {
            ACCENT
        } else if roles[at].is_some() {
            PLAIN
        } else {
            FAINT
        };
        (
            roles[at].map_or("not used", Role::name).to_owned(),
            if at == selected {
                style.patch(SELECTED)
            } else {
                style
            },
        )
    };
    let columns = [
        Column::new(
            "",
            Right,
            rows.clone().map(|at| ((at + 1).to_string(), FAINT)),
        ),
        Column::new(
            "column",
            Left,
            rows.clone().map(|at| (found.columns[at].0.clone(), PLAIN)),
        )
        .between(20, 44),
        Column::new("role", Left, rows.map(role)).at_least(12),
    ];
    draw::grid(&Grid::fit(columns, list).0, buffer);
    draw::paragraphs(
        buffer,
        about,
        found.notes.iter().map(|note| (note.as_str(), FAINT)),
    );
}
