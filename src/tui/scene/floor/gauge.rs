//! The length of a queue, as a row of places and in figures.

use ratatui::style::Style;

use crate::time::{Cycle, Exact};
use crate::tui::look::{ACCENT, FAINT, WAITING};
use crate::tui::work::ENDLESS;

pub struct Gauge {
    /// The length in figures.
    pub count: String,
    /// The same, followed by the size of the buffer if there is one: "2/3".
    pub label: String,
    pub style: Style,
    /// How many cells show items.
    pub filled: usize,
    /// How many cells show free places.
    pub free: usize,
}

impl Gauge {
    /// A gauge of at most so many `cells`. `size` is `None` for a queue with no limit.
    pub fn new(length: Option<Cycle>, size: Option<u32>, cells: i32) -> Self {
        let Some(length) = length else {
            return Self {
                count: "?".to_owned(),
                label: "?".to_owned(),
                style: FAINT,
                filled: 0,
                free: 0,
            };
        };
        let size = size.map(Cycle::from);
        let cells = Cycle::from(cells);
        let count = match length {
            ENDLESS => "all".to_owned(),
            _ => Exact::whole(length).within(5),
        };
        let label = match size {
            Some(size) => format!("{count}/{size}"),
            None => count.clone(),
        };
        let style = if length == 0 {
            FAINT
        } else if Some(length) == size {
            WAITING
        } else {
            ACCENT
        };
        let filled = filled_cells(length, size, cells);
        let free = size.map_or(0, |size| size.min(cells) - filled);
        Self {
            count,
            label,
            style,
            filled: filled as usize,
            free: free as usize,
        }
    }
}

/// A buffer with more places than there are cells is scaled, so that it looks empty or full only when it is.
fn filled_cells(length: Cycle, size: Option<Cycle>, cells: Cycle) -> Cycle {
    match size {
        Some(size) if size > cells && length < size => {
            let rounded_up = length * (cells - 1) + size - 2;
            rounded_up / (size - 1)
        }
        _ => length.min(cells),
    }
}
