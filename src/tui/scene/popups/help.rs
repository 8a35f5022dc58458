//! The help: first the keys, then a glossary, on as many pages as the window needs.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::centred;
use crate::text::width;
use crate::tui::app::keys::BINDINGS;
use crate::tui::look::{PLAIN, STRONG_ACCENT};
use crate::tui::scene::grid::below;
use crate::tui::scene::parts::Panel;

/// At this width, the keys stand in two columns.
const FULL_WIDTH: u16 = 80;

/// A key or a term, and what it means.
type Entry = (&'static str, &'static str);

const GLOSSARY: &[Entry] = &[
    ("cycle", "one run of a node, counted from 0"),
    (
        "phase",
        "the time at which a cycle finishes; f0 is that of cycle 0",
    ),
    (
        "interval",
        "the time from one finish to the next; d when constant",
    ),
    (
        "drift",
        "the phase less its steady slope: level once settled",
    ),
    (
        "transient",
        "the warm-up, before the intervals start to repeat",
    ),
    ("ks, fs", "the first stationary cycle, and its phase"),
    (
        "T, D",
        "the cycles in one repeat, and the time that they take",
    ),
    (
        "class",
        "two digits: has a transient, oscillates. 00 is linear",
    ),
    ("first", "how long cycle 0 takes, set-up included"),
    (
        "load",
        "the share of a station's capacity that the output needs",
    ),
    ("slack", "how much a time can grow before the output slows"),
    (
        "pace",
        "a timetable: no finish before start + cycle x every",
    ),
    (
        "buffer",
        "the places in front of a node; without one, there is no limit",
    ),
    (
        "blocked",
        "done, but holding its item, since there is no room ahead",
    ),
    (
        "idle",
        "waiting for an item, or held back by a pace or a cap",
    ),
    ("stock", "the items that wait at the start, such as pallets"),
    ("wip", "work in progress; as a key, a cap on it"),
    (
        "lead time",
        "how long an item takes from its start until it comes out",
    ),
    (
        "ring",
        "nodes that wait for each other; it can limit the line",
    ),
    ("knee", "where more of a change buys nothing"),
    (
        "queues",
        "in the table: the room that all queues need together",
    ),
    (
        "mtbf, mttr",
        "the mean working time between failures; the mean repair",
    ),
    ("±", "a simulated figure, with its 95% confidence interval"),
    ("mul, div", "one item becomes q; q items become one"),
    ("get, put", "deal items out to lanes; collect them in turn"),
    (
        "and, delay",
        "wait for all inputs; a belt on which items overlap",
    ),
    (
        "method",
        "paper as published; tight loses nothing; sync stops queues",
    ),
    ("~", "before a number, it marks a rounded value"),
];

struct Page<'a> {
    title: &'static str,
    entries: &'a [Entry],
    columns: usize,
}

/// `page` counts on without end, and the pages go round.
pub fn panel(page: usize, body: Rect) -> Panel {
    let mut panel = centred(body, "", FULL_WIDTH, BINDINGS.len().div_ceil(2) as u16);
    let inside = panel.inside();
    let rows = usize::from(inside.height).max(1);
    let keys: Vec<Entry> = BINDINGS.iter().map(|it| (it.label, it.help)).collect();
    let key_columns = if panel.area.width == FULL_WIDTH { 2 } else { 1 };
    let mut pages = paginate("Keys", &keys, rows, key_columns);
    pages.extend(paginate("Glossary", GLOSSARY, rows, 1));

    let index = page % pages.len();
    let page = &pages[index];
    panel.title = page.title.to_owned();
    panel.captions.push(format!(
        "page {} of {}: keys, then a glossary",
        index + 1,
        pages.len()
    ));

    let rows_used = page.entries.len().div_ceil(page.columns);
    let top_margin = u16::from(rows_used < rows);
    let [_, area] = Layout::horizontal([Length(1), Fill(1)]).areas(below(inside, top_margin));
    let columns = Layout::horizontal(vec![Fill(1); page.columns]).split(area);
    for (entries, &column) in page.entries.chunks(rows_used).zip(columns.iter()) {
        add_entries(&mut panel, entries, column);
    }
    panel
}

fn paginate<'a>(
    title: &'static str,
    entries: &'a [Entry],
    rows: usize,
    columns: usize,
) -> Vec<Page<'a>> {
    let page = |entries| Page {
        title,
        entries,
        columns,
    };
    entries.chunks(rows * columns).map(page).collect()
}

fn add_entries(panel: &mut Panel, entries: &[Entry], area: Rect) {
    let widest = entries.iter().map(|(term, _)| width(term)).max();
    let term_width = widest.unwrap_or(0) as u16 + 1;
    let [terms, meanings] = Layout::horizontal([Length(term_width), Fill(1)]).areas(area);
    for (row, &(term, meaning)) in (0..).zip(entries) {
        panel.label(below(terms, row), term, STRONG_ACCENT);
        panel.label(below(meanings, row), meaning, PLAIN);
    }
}
