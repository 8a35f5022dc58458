//! The help: the keys in their groups and then a glossary, on as many pages as the window needs. A search shows only
//! the entries that have the word.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::glossary::GLOSSARY;
use super::{add_search_line, centred};
use crate::tui::app::keys::GROUPS;
use crate::tui::app::text_box::TextBox;
use crate::tui::look::{FAINT, PLAIN, STRONG, STRONG_ACCENT};
use crate::tui::scene::grid::below;
use crate::tui::scene::parts::Panel;

/// At this width, the keys stand in two columns.
const FULL_WIDTH: u16 = 80;
/// With this many rows, all keys fit on one page.
const ROWS: u16 = 31;
const TERM_WIDTH: u16 = 12;

#[derive(Clone, Copy)]
enum Row {
    Heading(&'static str),
    /// A key or a term, and what it means.
    Entry(&'static str, &'static str),
}

struct Page {
    title: &'static str,
    columns: Vec<Vec<Row>>,
    /// How many columns share the width, be they filled or not.
    column_count: usize,
}

/// `page` counts on without end, and the pages go round.
pub fn panel(page: usize, search: Option<&TextBox>, body: Rect) -> Panel {
    let mut panel = centred(body, "Search the help", FULL_WIDTH, ROWS);
    let area = match search {
        Some(typed) => add_search_line(&mut panel, typed),
        None => panel.text_area(),
    };
    // A column has room for a heading and an entry at least.
    let height = usize::from(area.height).max(2);
    let pages = match search {
        Some(typed) => paginate("Search the help", &found(typed.value()), height, 1),
        None => {
            let key_columns = if panel.area.width == FULL_WIDTH { 2 } else { 1 };
            let mut pages = paginate("Keys", &key_rows(), height, key_columns);
            pages.extend(paginate("Glossary", &glossary_rows(), height, 1));
            pages
        }
    };
    if pages.is_empty() {
        panel.label(area, "No key and no term has this word.", FAINT);
        return panel;
    }

    let index = page % pages.len();
    let page = &pages[index];
    panel.title = page.title.to_owned();
    let caption = format!(
        "page {} of {}: keys, then a glossary",
        index + 1,
        pages.len()
    );
    panel.captions.push(caption);
    let areas = Layout::horizontal(vec![Fill(1); page.column_count]).split(area);
    for (rows, &area) in page.columns.iter().zip(areas.iter()) {
        add_rows(&mut panel, rows, area);
    }
    panel
}

fn key_rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for group in GROUPS {
        rows.push(Row::Heading(group.title));
        for binding in group.bindings {
            rows.push(Row::Entry(binding.label, binding.help));
        }
    }
    rows
}

fn glossary_rows() -> Vec<Row> {
    let entries = GLOSSARY.iter();
    entries
        .map(|&(term, meaning)| Row::Entry(term, meaning))
        .collect()
}

/// The keys and the terms that have `word`, in any case.
fn found(word: &str) -> Vec<Row> {
    let word = word.trim().to_lowercase();
    let mut rows = [key_rows(), glossary_rows()].concat();
    rows.retain(|row| match row {
        Row::Heading(_) => false,
        Row::Entry(term, meaning) => format!("{term} {meaning}").to_lowercase().contains(&word),
    });
    rows
}

fn paginate(title: &'static str, rows: &[Row], height: usize, column_count: usize) -> Vec<Page> {
    let mut columns: Vec<Vec<Row>> = Vec::new();
    for &row in rows {
        // A heading is never left alone at the foot of a column.
        let needed = match row {
            Row::Heading(_) => 2,
            Row::Entry(..) => 1,
        };
        match columns.last_mut() {
            Some(column) if column.len() + needed <= height => column.push(row),
            _ => columns.push(vec![row]),
        }
    }
    let page = |columns: &[Vec<Row>]| Page {
        title,
        columns: columns.to_vec(),
        column_count,
    };
    columns.chunks(column_count).map(page).collect()
}

fn add_rows(panel: &mut Panel, rows: &[Row], area: Rect) {
    let [terms, meanings] = Layout::horizontal([Length(TERM_WIDTH), Fill(1)]).areas(area);
    for (line, &row) in (0..).zip(rows) {
        match row {
            Row::Heading(title) => panel.label(below(area, line), title.to_uppercase(), STRONG),
            Row::Entry(term, meaning) => {
                panel.label(below(terms, line), term, STRONG_ACCENT);
                panel.label(below(meanings, line), meaning, PLAIN);
            }
        }
    }
}
