//! The keys and the glossary.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::draw::{self, Frame};
use crate::text::width;
use crate::tui::app::keys::BINDINGS;
use crate::tui::look::{ACCENT, PLAIN, STRONG};

const GLOSSARY: [(&str, &str); 28] = [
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

const WIDTH: u16 = 80;

pub fn draw(page: usize, body: Rect, buffer: &mut Buffer) {
    let frame = Frame::popup(body, WIDTH, BINDINGS.len().div_ceil(2) as u16 + 2, buffer);
    let rows = usize::from(frame.area.height.saturating_sub(2)).max(1);
    let keys: Vec<_> = BINDINGS
        .iter()
        .map(|binding| (binding.label, binding.help))
        .collect();
    let key_columns = if frame.area.width == WIDTH { 2 } else { 1 };
    let key_pages = keys
        .chunks(rows * key_columns)
        .map(|keys| ("Keys", keys, key_columns));
    let pages: Vec<_> = key_pages
        .chain(GLOSSARY.chunks(rows).map(|terms| ("Glossary", terms, 1)))
        .collect();
    let (title, entries, columns) = pages[page % pages.len()];
    let caption = format!(
        "page {} of {}: keys, then a glossary",
        page % pages.len() + 1,
        pages.len()
    );
    let inner = frame.draw(title, &[caption], buffer);
    let spare_row = u16::from(entries.len().div_ceil(columns) < rows);
    let inner = Rect {
        x: inner.x + 1,
        y: inner.y + spare_row,
        width: inner.width - 1,
        height: inner.height - spare_row,
    };
    let areas = Layout::horizontal(vec![Fill(1); columns]).split(inner);
    entries
        .chunks(entries.len().div_ceil(columns))
        .zip(areas.iter())
        .for_each(|(entries, &area)| pairs(entries, area, buffer));
}

fn pairs(pairs: &[(&str, &str)], area: Rect, buffer: &mut Buffer) {
    let widest = pairs.iter().map(|(term, _)| width(term)).max().unwrap_or(0) as u16;
    let [terms, meanings] = Layout::horizontal([Length(widest + 1), Fill(1)]).areas(area);
    for (row, (term, meaning)) in (0..).zip(pairs) {
        draw::line(buffer, terms, row, term, ACCENT.patch(STRONG));
        draw::line(buffer, meanings, row, meaning, PLAIN);
    }
}
