//! All that the user can ask for on the main screen.

use crate::tui::app::view::View;

/// More or less of a value; forward or back in a sequence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

impl Direction {
    /// In a list on the screen the next row lies below, where `Up` would mislead.
    pub const NEXT: Self = Self::Up;
    pub const PREVIOUS: Self = Self::Down;

    /// The choice after `current`, or the one before it. The ends of the list join.
    pub fn neighbour<T: Copy + PartialEq>(self, choices: &[T], current: T) -> T {
        let index = choices.iter().position(|&choice| choice == current);
        let distance = match self {
            Self::Up => 1,
            Self::Down => choices.len() - 1,
        };
        choices[(index.unwrap_or(0) + distance) % choices.len()]
    }
}

/// What a key does on the main screen. The table of keys says each of them in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Step,
    Back,
    /// Moves through the cycles, or along a chart that has points.
    Along(Direction),
    Event(Direction),
    Play,
    Slower,
    Faster,
    Settle,
    GoTo,
    Reset,
    Follow,
    /// Moves the selection down by this many rows.
    Select(isize),
    Find,
    Time(Direction),
    First(Direction),
    Machines(Direction),
    Buffer(Direction),
    Edit,
    EditModel,
    Insert,
    Remove,
    Advise,
    Take,
    NextKey,
    Stations,
    Columns,
    Changes,
    Undo,
    Redo,
    Linearized,
    Method,
    Chance,
    AnotherRun,
    NextView,
    Show(View),
    Pane(Direction),
    Zoom,
    Models,
    New,
    Save,
    SaveAs,
    Palette,
    Help,
    Close,
    Quit,
    Interrupt,
    Suspend,
    Redraw,
}
